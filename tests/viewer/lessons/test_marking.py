import pytest

from algorithms import Disks
from viewer.lessons import (
    Challenge,
    Choice,
    ChoiceQuestion,
    DiskQuestion,
    NumberQuestion,
    Reply,
    is_met,
    mark_choice,
    mark_disks,
    mark_number,
)
from viewer.lessons.marking import reveal
from viewer.scene import Scene
from viewer.views.facts import SceneFacts

VALUES = {"m": "1,720", "optimum": "2.67", "share": "68.4%"}


def test_a_choice_has_its_own_feedback_or_the_question_s():
    question = ChoiceQuestion("?", (Choice("a", True, "Own."), Choice("b")), "Yes.", "No.")
    assert [mark_choice(question, i) for i in (0, 1)] == [
        Reply(True, "Own.", 0),
        Reply(False, "No.", 1),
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
    mark = mark_number(NumberQuestion("?", answer, tolerance), typed, VALUES)
    assert (mark and mark.right) is right


def test_any_densest_set_is_the_optimum():
    two_triangles = Disks([0, 1, 0.5, 10, 11, 10.5, 20], [0, 0, 1, 0, 0, 1, 0], [1] * 7)
    facts = SceneFacts(Scene(two_triangles))
    tries = [0, 1, 2], [3, 4, 5], range(6), [0, 1], range(7), []
    marks = [mark_disks(DiskQuestion(), selected, facts).right for selected in tries]
    assert marks == [True, True, True, False, False, False]
    assert mark_disks(DiskQuestion(disks=(1, 0)), [0, 1], facts).right
    assert not mark_disks(DiskQuestion(disks=(1, 0)), [0, 1, 2], facts).right


def test_a_challenge_is_met_strictly_within_its_limits():
    assert is_met(Challenge(value="share", below=70), VALUES)
    assert is_met(Challenge(value="m", above=1000, below=2000), VALUES)
    assert not is_met(Challenge(value="m", above=1720), VALUES)
    assert not is_met(Challenge(value="unknown", below=70), VALUES)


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
    question = NumberQuestion("?", answer)
    assert f"It is {shown}." in reveal(question).feedback
    assert mark_number(question, shown, {}).right
