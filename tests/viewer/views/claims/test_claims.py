"""Nothing on screen is false."""

import re
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from algorithms import Disks
from algorithms.graphs import bahmani
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solvers import auto
from algorithms.steps import Options
from tests.viewer.views.claims import inside, paper, runs, why  # noqa: F401 (for their claims)
from tests.viewer.views.claims.checking import CLAIMS, NUMBER, Step, Truth
from tests.viewer.views.claims.marks import check_marks
from tests.viewer.views.claims.own import own_steps
from tests.viewer.views.claims.steps import EVERY, chained, every_step, run, view_steps, world
from viewer.files.examples import example
from viewer.scene import Scene, Settings
from viewer.scene.regions import describe
from viewer.views.facts import SceneFacts
from viewer.views.inside import following, plots, trials
from viewer.views.regions import regions_frame
from viewer.views.runs.recording import record
from viewer.views.runs.table import NAMES, story_of
from viewer.views.sketch import live_optimum

LONGEST_HEADLINE, LONGEST_REASON = 88, 175


@pytest.mark.parametrize("name", EVERY)
def test_every_frame_is_true(name):
    for step in every_step(name):
        step.check_words()
        check_marks(step)


def test_an_empty_cell_gives_the_estimate_that_the_algorithm_uses():
    scene = example("two-crowds").scene
    facts, settings = SceneFacts(scene), Settings(seed=23)
    *_, step, _ = view_steps("estimator", facts, Truth(scene), settings, psi=2)
    step.check_words()
    assert (step.frame.values["in_cell"], step.frame.values["estimate"]) == ("0", "1")


@cache
def rare_steps():
    """Of a sample that cuts finish, a scene treated as large, and a round that stops early."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bahmani, "MAX_PASSES", 1)
        steps = chained(*run("sample", 9))
        patch.setattr("viewer.views.facts.as_objects", DisksInKdTree)
        patch.setattr(auto, "QUICK_PAIRS", 0)
        patch.setattr(auto, "MIN_PER_SHAPE", 1)
        scene = Scene(Disks(*np.random.default_rng(0).normal(size=(2, 90)), np.full(90, 0.5)))
        facts, truth = SceneFacts(scene), Truth(scene)
        for algorithm in ("auto", "exact", "greedy"):
            recording = record(facts, algorithm, Options(eps=0.3, delta=0.2))
            steps += chained(story_of(recording), truth, recording, Settings(eps=0.3))
    scene = Scene(Disks([*[0] * 30, 1.9, 3.8], np.zeros(32), [*[0.1] * 29, 1, 1, 1]))
    facts, settings = SceneFacts(scene), Settings(eps=0.99)
    recording = record(facts, "peel", Options(eps=0.99))
    return steps + chained(story_of(recording), Truth(scene), recording, settings)


@cache
def lone_steps():
    """The frames that belong to no story."""
    (facts, truth), settings, chosen = world(3), Settings(eps=0.5), np.arange(9)
    scene, region = facts.scene, describe(facts.scene, facts.optimum, 1)
    proof, options = following.fresh_proof(scene, 0.5), Options(0.5)
    made = [
        (live_optimum(scene, chosen), truth, chosen),
        (following.live_bounds(scene, proof, 0.5, chosen), truth, proof),
        (regions_frame(scene, [region]), truth, region),
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(trials, "SEEDS", 3)
        patch.setattr(plots, "REPEATS", 40)
        found = trials.experiment(facts, options)
        made.append((plots.experiment_frame(facts, options), truth, found))
        for facts, truth in world(3), world(0):
            disk = int(truth.degrees.argmax())
            estimates = np.hstack(
                [e.degrees for _, e in trials.repeat_query(facts, disk, 2, 0, 40)]
            )
            source = SimpleNamespace(disk=disk, psi=2, estimates=estimates)
            made.append((plots.repeats_frame(facts, disk, 2, 0), truth, source))
    return [Step(frame, truth, None, source, settings) for frame, truth, source in made]


@cache
def predict_steps():
    """Each question, with the verdicts on two answers."""
    steps = []
    for algorithm in "peel", "sample", "greedy", "exact":
        for seed in range(1, 18, 2):
            story, truth, recording, settings = run(algorithm, seed)
            facts = SceneFacts(truth.scene)
            for prediction in [step.question() for step in story.steps if step.question]:
                question = prediction.question
                steps.append(asked := Step(prediction.frame, truth, None, recording, settings))
                for chosen in np.array([1]), np.arange(1 if question.single else 3):
                    if question.choices:
                        reply = question.mark_choice(chosen[0])
                    else:
                        reply = question.mark_disks(chosen, facts)
                    steps.append(Step(prediction.explain(reply), truth, asked, chosen, settings))
    return steps


@pytest.mark.parametrize("steps", [rare_steps, lone_steps, predict_steps])
def test_the_words_of_the_other_frames_are_true(steps):
    for step in steps():
        step.check_words()


def test_every_frame_of_a_users_algorithm_is_true():
    for step in own_steps():
        step.check_words()
        check_marks(step)


def with_words(step, **words):
    return replace(step, frame=step.frame.saying(**words))


def test_every_claim_is_met_and_notices_any_wrong_number():
    steps = every_step(*EVERY) + rare_steps() + lone_steps() + predict_steps() + own_steps()
    assert {step.claim for step in steps} == set(CLAIMS)
    quoting = {(s.claim, k): s for s in steps for k, v in s.said.items() if NUMBER.search(str(v))}
    for (_, name), step in quoting.items():
        value = step.said[name]
        wrong = NUMBER.sub("7001", value) if isinstance(value, str) else value + 7001
        with pytest.raises(AssertionError, match=f"{name} is not"):
            with_words(step, values=step.said | {name: wrong}).check_words()


def test_a_claim_or_a_number_without_a_check_fails():
    step = every_step("proof")[0]
    for words in {"claim": "new"}, {"values": {"new": 7}}, {"reason": "There are 7."}:
        with pytest.raises(AssertionError, match=r"nothing checks|is no value"):
            with_words(step, **words).check_words()


def test_the_words_are_short_and_plain():
    for step in every_step(*NAMES, "estimator", "proof", "depth"):
        frame = step.frame
        if step.truth.scene.kind.name == "disks":
            assert len(frame.headline) <= LONGEST_HEADLINE, frame.headline
            assert len(frame.reason) <= LONGEST_REASON, frame.reason
        assert not re.search("[Ͱ-Ͽ]", frame.headline + frame.reason)
    for step in every_step("peel", "sample"):
        assert not re.search(r"\b(tree|root|cell)", step.frame.headline + step.frame.reason)
