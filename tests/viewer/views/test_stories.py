"""What the frames say is true of the run, on any scene."""

import re
from dataclasses import replace

import numpy as np
import pytest

from algorithms import Disks, progress, solver
from algorithms.shapes.disks import touching
from algorithms.solvers import auto
from viewer.files.examples import example, random_scene
from viewer.marks import Role, histogram
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import options_for, record
from viewer.views.runs.table import NAMES, tell
from viewer.views.table import Query, tell_view
from viewer.wording import how_surely, share, threshold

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
    return tell_view(SceneFacts(scene), view, Settings(**settings), Query())


def check(frame, scene):
    assert frame.headline and frame.reason
    assert not re.search(
        r"\b(nan|inf|None)\b|(?<![\d,.])1 (disks|edges)", frame.headline + frame.reason
    )
    assert set(frame.roles.tolist()) <= {*frame.legend, Role.FADED}
    assert frame.code.current is None or frame.code.lines[frame.code.current]
    for edges in frame.edges:
        assert touching(scene.disks, edges.u, edges.v).all()
        assert (edges.u != edges.v).all()


@pytest.mark.parametrize("name", SCENES)
@pytest.mark.parametrize(
    ("algorithm", "provable"),
    [*((name, False) for name in NAMES), ("peel", True), ("sample", True)],
)
def test_every_frame_is_whole_and_every_question_can_be_marked(name, algorithm, provable):
    run = told(SCENES[name], algorithm=algorithm, provable=provable)
    for frame in frames(run.story):
        check(frame, SCENES[name])
    assert np.array_equal(np.flatnonzero(frame.roles == Role.ANSWER), run.result.members)
    for question in [beat.question() for beat in run.story.steps if beat.question][-6:]:
        if question.choices:
            assert sum(question.mark(np.array([choice])).right for choice in (0, 1)) == 1
            continue
        shown = question.mark(np.arange(0)).frame
        truth = np.flatnonzero(shown.roles == Role.ACTIVE) if shown.rings is None else shown.rings
        assert question.mark(truth[:1] if question.single else truth).right


@pytest.mark.parametrize("name", list(SCENES)[2:])
@pytest.mark.parametrize("view", ["estimator", "proof", "depth"])
def test_the_inside_views_work_on_any_scene_with_an_edge(name, view):
    for frame in frames(told(SCENES[name], view).story):
        check(frame, SCENES[name])


def test_a_draw_tries_as_many_cells_as_its_cap_makes_likely():
    facts, tries, expected = SceneFacts(example("giant").scene), 0, 0
    for seed in range(150):
        story = tell_view(facts, "estimator", Settings(seed=seed), Query(psi=4)).finished().story
        frame = story.frame(len(story) - 1)
        if cap := re.search(r"cap of (\d+)", frame.reason):
            tries += int(re.search(r"at try (\d+)", frame.headline)[1])
            expected += int(cap[1]) * int(frame.values["cells"]) / int(frame.values["degree"])
    assert tries == pytest.approx(expected, rel=0.15)
    assert tries > 300


@pytest.mark.parametrize("name", list(SCENES)[2:])
def test_sampled_edges_appear_wherever_there_are_edges(name):
    story = told(SCENES[name], algorithm="sample").story
    complete = next(
        frame for frame in frames(story) if frame.headline.startswith("The sample H is complete")
    )
    assert len(complete.edges[0].u)
    assert complete.notice.startswith("Teaching size")


def test_peeling_shows_true_degrees_and_exactly_the_low_disks_leave():
    scene, seen = SCENES["two crowds"], 0
    for frame in frames(told(scene).story):
        if Role.LEAVING in frame.roles:
            members, degrees = frame.badges.members, frame.badges.numbers
            assert (
                touching(scene.disks, members[:, None], members).sum(axis=1) - 1 == degrees
            ).all()
            limit = float(frame.chart.marker[1].split()[1])
            assert ((frame.roles[members] == Role.LEAVING) == (degrees < limit)).all()
            assert sum(map(sum, frame.chart.heights.values())) == len(members)
            seen += 1
    assert seen > 10


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_nothing_is_promised_where_teaching_sizes_void_the_proof(algorithm):
    voided = frames(told(SCENES["random"], algorithm=algorithm, psi=2).story)
    assert all("Promised" not in [meter.label for meter in frame.meters] for frame in voided)
    assert all(frame.notice for frame in voided)
    assert "promises nothing" in voided[-1].reason
    proven = frames(told(SCENES["random"], algorithm=algorithm, provable=True).story)[-1]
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
    run = tell_view(large, "run", Settings(algorithm), Query())
    for frame in frames(run.story)[-30:]:
        check(frame, large.scene)
    assert "shown" in frame.edges_note
    assert np.array_equal(np.flatnonzero(frame.roles == Role.ANSWER), run.result.members)


def test_auto_shows_survivors_a_sample_and_closing_bounds(large, monkeypatch):
    monkeypatch.setattr(auto, "QUICK_PAIRS", 0)
    story = tell_view(large, "run", Settings("auto", eps=0.1), Query()).story
    assert [chapter.label for chapter in story.chapters] == [
        "start",
        "pruning",
        "sampling",
        "answer",
    ]
    (_, _, upper), (_, _, lower) = story.frame(len(story) - 1).chart.series
    assert lower[-1] <= upper[-1] <= 1.1 * lower[-1] < upper[0]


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
    *before, last = frames(tell(recording))
    assert not any("succeeds" in frame.headline or "solved" in frame.headline for frame in before)
    assert last.reason.startswith("Stopped early")
    assert [meter.label for meter in last.meters] == ["Found", "Optimum ≤"]
    assert last.meters[1].value >= large.optimum.density


def test_a_histogram_says_when_its_last_bar_holds_more():
    chart = histogram("Degrees", {Role.ACTIVE: np.array([0, 2, 3, 900])}, most=3)
    assert chart.title == "Degrees (last: 3+)"
    assert chart.heights[Role.ACTIVE].tolist() == [1, 0, 1, 2]
