import numpy as np
import pytest

from algorithms import Disks
from viewer.lessons import Challenge
from viewer.scene import Scene
from viewer.views.facts import SceneFacts
from viewer.views.quiz import Choice, Question, Reply

VALUES = {"m": "1,720", "optimum": "2.67", "share": "68.4%"}


def test_a_choice_has_its_own_feedback_or_the_question_s():
    question = Question(
        "?", (Choice("a", True, "Own."), Choice("b")), if_right="Yes.", if_wrong="No."
    )
    assert [question.mark_choice(i) for i in (0, 1)] == [
        Reply(True, "Own.", (0,)),
        Reply(False, "No.", (1,)),
    ]


@pytest.mark.parametrize(
    ("answer", "tolerance", "typed", "right"),
    [
        ("m", 0, "1720", True),
        ("m", 0, "1,721", False),
        ("optimum", 0, "8/3", True),
        ("optimum", 0, "2.68", False),
        ("share", 1, "69 %", True),
        (1.25, 0, "1,25", True),
        (0.125, 0, "0,125", True),
        (0.3, 0.1, "0.4", True),
        (-2, 0, "−2", True),
        (1, 0, "one", None),
        (1, 0, "1/0", None),
        ("unknown", 0, "1", None),
    ],
)
def test_a_number_is_marked(answer, tolerance, typed, right):
    mark = Question(answer=answer, tolerance=tolerance).mark_number(typed, VALUES)
    assert mark.right is right


def test_any_densest_set_is_the_optimum():
    two_triangles = Disks([0, 1, 0.5, 10, 11, 10.5, 20], [0, 0, 1, 0, 0, 1, 0], [1] * 7)
    facts = SceneFacts(Scene(two_triangles))
    tries = [0, 1, 2], [3, 4, 5], range(6), [0, 1], range(7), []

    def is_right(selected, **question):
        return Question(**question).mark_disks(np.array(selected, int), facts).right

    marks = [is_right(selected, disks="optimum") for selected in tries]
    assert marks == [True, True, True, False, False, False]
    assert is_right([0, 1], disks=(1, 0))
    assert not is_right([0, 1, 2], disks=(1, 0))
    singles = [is_right(each, disks=(1, 0), single=True) for each in ([1], [2], [0, 1], [])]
    assert singles == [True, False, False, False]


def test_a_challenge_is_met_strictly_within_its_limits():
    assert Challenge(value="share", below=70).is_met(VALUES)
    assert Challenge(value="m", above=1000, below=2000).is_met(VALUES)
    assert not Challenge(value="m", above=1720).is_met(VALUES)
    assert not Challenge(value="unknown", below=70).is_met(VALUES)


@pytest.mark.parametrize(
    ("answer", "shown"),
    [
        (8 / 3, "8/3"),
        (-1 / 7, "-1/7"),
        (2.5, "2.5"),
        (3, "3"),
        (1234567, "1234567"),
        (1e-5, "0.00001"),
        (2**0.5, "1.4142135623730951"),
    ],
)
def test_a_revealed_number_is_marked_right(answer, shown):
    question = Question(answer=answer)
    assert f"It is {shown}." in question.reveal().feedback
    assert question.mark_number(shown, {}).right
