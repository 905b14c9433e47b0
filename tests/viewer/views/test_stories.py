"""What the frames say is true of the run, on any scene."""

import re
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

from algorithms import Disks, progress, solver
from algorithms.paper.estimator import Estimator
from algorithms.shapes.disks import touching
from algorithms.solvers import auto
from tests.viewer.views.claims.marks import check_layers
from viewer.files.examples import example, random_scene
from viewer.marks import Role, assign_roles
from viewer.scene import Scene, Settings
from viewer.views.degrees import DegreeAxis, InPlay
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import options_for, record
from viewer.views.runs.table import NAMES, story_of
from viewer.views.story import Query
from viewer.views.table import VIEWS
from viewer.wording import Noun, how_surely, share, threshold

SCENES = {
    "empty": Scene(Disks([], [], [])),
    "apart": Scene(Disks([0, 5], [0, 0], [1, 1])),
    "one edge": Scene(Disks([0, 1], [0, 0], [1, 1])),
    "identical points": Scene(Disks([2] * 40, [2] * 40, [0] * 40)),
    "two crowds": example("two-crowds").scene,
    "random": random_scene(300, 0).scene,
}


def frames(story):
    return [story.frame(step) for step in range(len(story))]


def told(scene, view="run", **settings):
    return VIEWS[view].build(SceneFacts(scene), Settings(**settings), Query())


def having(frame, role):
    return np.flatnonzero(frame.layer("shapes").role == role)


def check(frame, scene):
    assert not re.search(
        r"\b(nan|inf|None)\b|(?<![\d,.])1 (disks|edges)", frame.headline + frame.reason
    )
    u, v = check_layers(frame)
    assert touching(scene.disks, u, v).all()
    assert (u != v).all()


@pytest.mark.parametrize("name", SCENES)
@pytest.mark.parametrize(
    ("algorithm", "provable"),
    [*((name, False) for name in NAMES), ("peel", True), ("sample", True)],
)
def test_every_frame_is_whole_and_every_question_can_be_marked(name, algorithm, provable):
    story = told(SCENES[name], algorithm=algorithm, provable=provable)
    for step in [*story.steps[: -12 : len(story) // 20 + 1], *story.steps[-12:]]:
        check(frame := step.frame(), SCENES[name])
    assert np.array_equal(having(frame, Role.ANSWER), story.result.members)
    facts = SceneFacts(SCENES[name])
    for ask in [step.question for step in story.steps if step.question][-6:]:
        if (question := (prediction := ask()).question).choices:
            assert sum(question.mark_choice(at).right for at in (0, 1)) == 1
            continue
        shown = prediction.explain(question.mark_disks(np.arange(0), facts))
        truth = rings.keys if (rings := shown.layer("rings")) else having(shown, Role.ACTIVE)
        assert question.mark_disks(truth[:1] if question.single else truth, facts).right


@pytest.mark.parametrize("name", list(SCENES)[2:])
@pytest.mark.parametrize("view", ["estimator", "proof", "depth"])
def test_the_inside_views_work_on_any_scene_with_an_edge(name, view):
    for frame in frames(told(SCENES[name], view)):
        check(frame, SCENES[name])


def test_the_pile_of_estimates_draws_no_neighbour(monkeypatch):
    draw = Mock(wraps=Estimator.draw)
    monkeypatch.setattr(Estimator, "draw", lambda *arguments: draw(*arguments))
    assert len(told(SCENES["two crowds"], "estimator").frame(-2).layer("estimates").keys) == 50
    assert draw.call_count == 1  # for the last step


def test_a_draw_tries_as_many_cells_as_its_cap_makes_likely(monkeypatch):
    monkeypatch.setattr("viewer.views.inside.estimator.MAX_REPEATS", 1)
    facts, tries, expected = SceneFacts(example("giant").scene), 0, 0
    for seed in range(150):
        frame = VIEWS["estimator"].build(facts, Settings(seed=seed), Query(psi=4)).frame(-1)
        if cap := frame.words.values.get("cap"):
            tries += frame.words.values["tries"]
            expected += cap * int(frame.values["cells"]) / int(frame.values["degree"])
    assert tries == pytest.approx(expected, rel=0.15)
    assert tries > 300


@pytest.mark.parametrize("name", list(SCENES)[2:])
def test_sampled_edges_appear_wherever_there_are_edges(name):
    story = told(SCENES[name], algorithm="sample")
    complete = story.frame(story.start_of("the sample"))
    assert len(complete.layer("sample").keys)
    assert complete.notice.startswith("Teaching size")


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_nothing_is_promised_where_teaching_sizes_void_the_proof(algorithm):
    voided = frames(told(SCENES["two crowds"], algorithm=algorithm, psi=2))
    assert all("Promised" not in [meter.label for meter in frame.meters] for frame in voided)
    assert all(frame.notice for frame in voided)
    assert "promised" not in voided[-1].words.values
    proven = told(SCENES["random"], algorithm=algorithm, provable=True).frame(-1)
    found, _, promised = proven.meters
    assert (promised.label, proven.notice) == ("Promised", "")
    assert found.value >= promised.value


def test_rounding_never_changes_what_a_number_means():
    assert [threshold(value) for value in (4.003, 4.62, 5.98)] == ["4.003", "4.6", "6.0"]
    assert (share(9999, 10000), share(2, 5)) == ("99.9%", "40%")
    assert how_surely(1 - 1e-6) == ", with probability 99.9999%"
    assert how_surely(1 - 1e-15) == ", with probability 99.9999999999%"


@pytest.fixture(scope="module")
def large():
    facts = SceneFacts(random_scene(30_000, 0).scene)
    assert not facts.small
    return facts


@pytest.mark.parametrize("algorithm", NAMES)
def test_a_large_scene_is_told_with_a_stated_part_of_its_edges(large, algorithm):
    story = VIEWS["run"].build(large, Settings(algorithm), Query())
    for step in story.steps[::-2][:12][::-1]:
        check(frame := step.frame(), large.scene)
    assert "shown" in frame.layer("edges").note
    assert np.array_equal(having(frame, Role.ANSWER), story.result.members)


def test_the_views_of_a_large_scene_say_what_they_leave_out(large, monkeypatch):
    def last_frame(view):
        return VIEWS[view].build(large, Settings(), Query()).frame(-1)

    with pytest.raises(ValueError, match="too many to show"):
        last_frame("proof")
    assert last_frame("graph").notice == "The centres move only for up to 700 disks."
    assert "200 of the 30,000 disks" in last_frame("edges").notice
    monkeypatch.setattr("algorithms.solvers.depth.MAX_OUTLINES", 3)
    unproven = last_frame("depth")
    assert "upper" not in unproven.words.values
    assert "At most" not in [meter.label for meter in unproven.meters]


def test_the_chosen_disk_is_the_one_asked_about():
    facts = SceneFacts(Scene(Disks([0, 1, 9], [0, 0, 0], [1, 1, 1])))
    for view in "reporter", "estimator":
        assert VIEWS[view].build(facts, Settings(), Query(disk=2)).query[0] == 2
    with pytest.raises(ValueError, match="That disk has no neighbour"):
        VIEWS["fairness"].build(facts, Settings(), Query(disk=2))


def test_a_limit_that_the_proof_accepts_is_no_teaching_size():
    facts = SceneFacts(SCENES["two crowds"])
    for psi, is_small in (6233, True), (6234, False):
        frame = VIEWS["estimator"].build(facts, Settings(), Query(psi=psi)).frame(0)
        assert ("needs a limit of 6,234" in frame.notice) == is_small


def test_auto_shows_survivors_a_sample_and_closing_bounds(large, monkeypatch):
    monkeypatch.setattr(auto, "QUICK_PAIRS", 0)
    story = VIEWS["run"].build(large, Settings("auto", eps=0.1), Query())
    assert [chapter.label for chapter in story.chapters] == [
        "start",
        "pruning",
        "sampling",
        "answer",
    ]
    stages = [frame.words.values for frame in frames(story)[1:-1]]
    first, (lower, upper) = stages[0], (float(stages[-1][end]) for end in ("lower", "upper"))
    assert first["known"] <= lower + 0.01 <= upper <= 1.1 * lower + 0.03
    bounds = story.frame(-2).layer("Bounds on the optimum at most")
    assert bounds.to.y[-1] < bounds.at.y[0]


@pytest.mark.parametrize("algorithm", ["auto", "exact", "peel", "sample"])
@pytest.mark.parametrize("steps", [1, 2])
def test_a_cancelled_run_keeps_its_best_answer(large, monkeypatch, algorithm, steps):
    whole, _ = solver.ALGORITHMS[algorithm], large.optimum  # found while `auto` still finishes

    def cancelled(*arguments):
        kept = 0
        for step in whole(*arguments):
            yield step
            if (kept := kept + hasattr(step, "best")) == steps:
                raise progress.Cancelled

    monkeypatch.setitem(solver.ALGORITHMS, algorithm, replace(whole, run=cancelled))
    recording = record(large, algorithm, options_for(Settings(algorithm, psi=10**6), large))
    *before, last = frames(story_of(recording))
    assert not {"peel.stalled", "solve.solved"} & {frame.words.claim for frame in before}
    assert last.reason.startswith("Stopped early")
    assert [meter.label for meter in last.meters] == ["Found", "Optimum ≤"]
    assert last.meters[1].value >= large.optimum.density


def test_the_bars_of_many_disks_count_their_degrees_and_the_last_takes_the_rest():
    degrees = np.repeat([0, 2, 3, 900], [1000, 100, 10, 1])
    play, axis = InPlay(np.arange(1111), degrees), DegreeAxis(Noun("disk", "disks"), degrees, 3)
    chart = {marks.name: marks for marks in axis.chart(play, assign_roles(1111, Role.ACTIVE))}
    bars, ticks = chart["all degrees"], chart["degrees y"]
    counts = 10 ** np.interp(bars.to.y, ticks.at.y, np.log10([1, 100]), right=np.nan)
    assert (bars.keys.tolist(), list(ticks.text)) == ([0, 2, 3], ["1", "100"])
    assert counts[2] == pytest.approx(11)
    assert bars.to.y[0] > bars.to.y[1] == pytest.approx(ticks.at.y[1])
