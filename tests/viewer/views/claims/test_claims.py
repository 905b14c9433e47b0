"""Nothing on screen is false: every frame, on random scenes and with a small ψ."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from algorithms import Boxes, Disks, Intervals
from algorithms.graphs import bahmani
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solvers import auto
from algorithms.steps import Options
from tests.viewer.views.claims import inside, runs  # noqa: F401 (they register their claims)
from tests.viewer.views.claims.checking import CLAIMS, NUMBER, Step, Truth, about_disks
from tests.viewer.views.claims.marks import check_marks
from viewer.marks import Role
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import options_for, record
from viewer.views.runs.table import NAMES, tell
from viewer.views.table import Query, tell_view

VIEWS = "estimator", "proof", "depth"
SEEDS = range(18)
LONGEST_HEADLINE, LONGEST_REASON = 88, 175


@cache
def world(seed):
    """Sparse or crowded, on a grid for some tangent disks. The first has no edge.

    From 12 on they are boxes and intervals in turn.
    """
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 16) if seed % 3 else rng.integers(25, 40)
    x, y = rng.integers(rng.integers(15, 60), size=(2, n))
    scene = Scene(Disks(x, y, rng.integers(2, 12, n)) if seed else Disks([0, 9], [0, 0], [1, 1]))
    if seed >= 12:
        right, top = rng.integers(0, 24, (2, n)) + np.array([x, y])
        scene = Scene(Intervals(2 * x, x + right) if seed % 2 else Boxes(x, y, right, top))
    return SceneFacts(scene), Truth(scene)


def chained(story, truth, recording=None):
    steps = []
    for beat in story.steps:
        steps.append(Step(beat.frame(), truth, steps[-1] if steps else None, recording))
    return steps


def run(algorithm, seed):
    facts, truth = world(seed)
    eps, psi = (0.95, 0.5, 0.2)[seed % 3], (1, 2, 4, 64)[seed % 4]
    samples, provable = (2, 30, 200)[seed // 4 % 3], seed % 5 == 0
    settings = Settings(algorithm, eps, seed, 0, provable, psi, samples)
    recording = record(facts, algorithm, options_for(settings, facts))
    return tell(recording), truth, recording


@cache
def steps_of(name, seed):
    if name in NAMES:
        return chained(*run(name, seed))
    facts, truth = world(seed)
    if not truth.m:
        return []
    query = Query(psi=(1, 2, None, 7, 40)[seed % 5])
    return chained(tell_view(facts, name, Settings(seed=seed), query).story, truth)


def every_step(*names):
    return [step for name in names for seed in SEEDS for step in steps_of(name, seed)]


@pytest.mark.parametrize("name", [*NAMES, *VIEWS])
def test_every_frame_is_true(name):
    for step in every_step(name):
        step.check_sentences()
        check_marks(step)


@cache
def rare_steps():
    """Of a scene that is treated as a large one, and of a sample that cuts have to finish."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bahmani, "MOST_PASSES", 1)
        steps = chained(*run("sample", 9))
        patch.setattr("viewer.views.facts.as_objects", DisksInKdTree)
        patch.setattr(auto, "QUICK_PAIRS", 0)
        patch.setattr(auto, "LEAST_PER_SHAPE", 1)
        scene = Scene(Disks(*np.random.default_rng(0).normal(size=(2, 90)), np.full(90, 0.5)))
        facts, truth = SceneFacts(scene), Truth(scene)
        for algorithm in ("auto", "exact", "greedy"):
            recording = record(facts, algorithm, Options(eps=0.3, delta=0.2))
            steps += chained(tell(recording), truth, recording)
    return steps


def test_the_sentences_of_large_scenes_and_of_cuts_on_a_sample_are_true():
    for step in rare_steps():
        step.check_sentences()


def test_every_claim_is_met_and_notices_a_wrong_number():
    """The checks can fail: each rejects some frame in which one of its numbers was changed."""
    unproven = set(CLAIMS)
    for step in every_step(*NAMES, *VIEWS) + rare_steps():
        text = f"{step.frame.headline} {step.frame.reason}"
        for pattern in [each for each in unproven if each.search(text)]:
            said = pattern.search(text)[0]
            wrong = re.sub(NUMBER, lambda n: f"{float(n[0].replace(',', '')) + 101:.0f}", said)
            frame = replace(step.frame, headline=wrong, reason="")
            try:
                replace(step, frame=frame).check_sentences()
            except (AssertionError, ValueError):
                unproven.remove(pattern)
            else:
                unproven -= {pattern} if wrong == said else set()
    assert not unproven


def test_the_words_are_short_and_plain():
    for step in every_step(*NAMES, *VIEWS):
        frame = step.frame
        assert len(about_disks(frame.headline)) <= LONGEST_HEADLINE, frame.headline
        assert len(about_disks(frame.reason)) <= LONGEST_REASON, frame.reason
        assert not re.search("[Ͱ-Ͽ]", frame.headline + frame.reason)
    for step in every_step("peel", "sample"):
        assert not re.search(r"\b(tree|root|cell)", step.frame.headline + step.frame.reason)


@pytest.mark.parametrize("algorithm", ["peel", "sample", "greedy", "exact"])
def test_predict_marks_by_what_is_on_screen_and_gives_nothing_away(algorithm):
    for seed in SEEDS:
        story, truth, _ = run(algorithm, seed)
        for question in [beat.question() for beat in story.steps if beat.question]:
            asked, told = question.frame, question.mark(np.array([0])).frame
            assert asked.rings is None
            assert not {meter.label for meter in asked.meters} & {"Optimum", "Promised"}
            if question.choices:
                assert told.roles.tolist() == asked.roles.tolist()
            if "Count the lines" in asked.reason:
                members = np.flatnonzero(asked.roles != Role.FADED)
                degrees = truth.degrees_in(members)
                best = members[degrees.argmax() if algorithm == "sample" else degrees.argmin()]
                assert question.mark(np.array([best])).right
