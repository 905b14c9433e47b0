"""What ε buys: each of the paper's three short cuts saves time, and widens the factor of 2."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.peeling import Pass, PeelingPlanned, RoundStarted
from algorithms.steps import Options
from viewer.marks import Code, Frame, Role, Words, assign_roles
from viewer.marks.argument import Band, Bands, argument
from viewer.scene import Settings
from viewer.views.drawing import shapes
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import record
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import DRAWN, argued
from viewer.views.why.subset import Subset, Thresholds
from viewer.wording import at_most, size, threshold

LINES = (
    "exact peeling: 2",
    "thresholds in steps: ÷ (1−ϑ)",
    "estimated degrees: × (1+ϑ)/(1−ϑ)",
    "the early stop: ÷ (1−ϑ)",
    "together within 2+ε",
)
MILLION = 1_000_000  # disks, at which the savings are quoted


@dataclass(frozen=True)
class Variant:
    """Peeling with the short cuts so far: its promise, its answer, and the disks to point out."""

    name: str
    factor: float
    answer: Subset
    words: Words
    marked: tuple[Ints, str] | None = None


def shortcuts_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, DRAWN, partial(_story, eps=settings.eps, seed=settings.seed))


def _story(facts: SceneFacts, eps: float, seed: int) -> Story:
    run = record(facts, "peel", Options(eps, seed))
    theta, peeled = run.every(PeelingPlanned)[0].theta, Thresholds(facts)
    stepped = _first_threshold_within(peeled.highest, facts.n, theta)
    variants = (
        _exact(peeled),
        _in_steps(peeled, stepped, theta),
        _estimated(peeled, stepped, theta),
        _stopped_early(facts, run.every(Pass)[-1], run.every(RoundStarted)[-1], theta),
    )
    frames = (_frame(variants[:count], eps, theta) for count in range(1, len(variants) + 1))
    return Story([*map(StoryStep.of, (each.name for each in variants), frames)], is_slider=True)


def _exact(peeled: Thresholds) -> Variant:
    words = peeled.facts.say(
        "shortcut.none",
        "Try every threshold, count every degree, peel to the end: a factor of 2, but slow.",
        "A million {disks} could need a million thresholds, a million passes for each, and a "
        "million neighbours counted for each {disk}.",
    )
    return Variant("no short cut", 2, peeled.survivors(peeled.highest), words)


def _in_steps(peeled: Thresholds, stepped: float, theta: float) -> Variant:
    words = peeled.facts.say(
        "shortcut.steps",
        "Lower the threshold {theta} at a time. It first leaves survivors at {threshold}; "
        "the highest that does is {highest}.",
        "That can miss the best threshold by one step. "
        "In return, {rounds} such steps lead from a million down to 1.",
        theta=_percent(theta),
        threshold=threshold(stepped),
        highest=peeled.highest,
        rounds=size(math.ceil(math.log(MILLION * (1 + theta)) / -math.log1p(-theta))),
    )
    return Variant("thresholds in steps", 2 / (1 - theta), peeled.survivors(stepped), words)


def _estimated(peeled: Thresholds, stepped: float, theta: float) -> Variant:
    left = peeled.survivors(stepped)
    doubtful = left.members[left.degrees * (1 - theta) < stepped]
    words = peeled.facts.say(
        "shortcut.estimates",
        "Let each degree be {theta} off. That could misjudge {doubtful:disk} of these.",
        "{A_disk} may be wrongly kept or wrongly removed, so the error counts twice. In return, "
        "a degree need not be counted in full, which would list every edge.",
        theta=_percent(theta),
        doubtful=len(doubtful),
    )
    factor, marked = 2 * (1 + theta) / (1 - theta) ** 2, (doubtful, "could be misjudged")
    return Variant("estimated degrees", factor, left, words, marked)


def _stopped_early(facts: SceneFacts, last: Pass, round_: RoundStarted, theta: float) -> Variant:
    low = last.members[last.low]
    words = facts.say(
        "shortcut.stop",
        "Stop when under {theta} would leave. A round may then succeed sooner: here at "
        + (
            "{threshold}, with {low:disk} below it."
            if len(low)
            else "{threshold}, with none below it."
        ),
        "Keeping under {theta} cannot lower the density much. In return, every pass removes "
        "{theta} or more, so {passes} passes empty a million {disks}.",
        theta=_percent(theta),
        threshold=threshold(round_.threshold),
        low=len(low),
        passes=size(math.ceil(math.log(MILLION) / -math.log1p(-theta)) + 1),
    )
    factor, marked = 2 * (1 + theta) / (1 - theta) ** 3, (low, "below the threshold, but kept")
    return Variant("the early stop", factor, Subset(facts, last.members), words, marked)


def _frame(variants: tuple[Variant, ...], eps: float, theta: float) -> Frame:
    now, facts = variants[-1], variants[-1].answer.facts
    d = facts.optimum.density
    members = now.answer.members
    marked, meaning = now.marked or (np.arange(0), "")
    roles = assign_roles(facts.n, Role.FADED, (members, Role.ACTIVE), (marked, Role.LEAVING))
    edges = [facts.edges(roles)] if len(members) <= 100 else []  # more would hide the marks
    rows = [
        Band(f"{v.name}: ÷ {at_most(v.factor)}", d / v.factor, d, v.answer.density)
        for v in variants
    ]
    conclusion = f"The factor is at most {at_most(now.factor)}, within 2+ε = {2 + eps:g}."
    chart = argument("Where the answer must lie", (), conclusion, Bands(rows, d, (0.3 * d, d), 4))
    code = Code("What ε buys", LINES, len(variants) - 1, note=f"ϑ = ε/15 = {theta:.2g}")
    layers = [shapes(roles), *edges, now.answer.in_play.numbers(roles), *chart]
    frame = now.answer.frame(layers, now.words, code)
    return replace(
        frame,
        legend={**frame.legend, Role.LEAVING: meaning} if meaning else frame.legend,
        values={**frame.values, "theta": _percent(theta), "factor": at_most(now.factor)},
    )


def _first_threshold_within(degree: int, n: int, theta: float) -> float:
    """The first of the paper's thresholds, (1+ϑ)·n(1−ϑ)ⁱ, that is at most `degree`."""
    number = np.ceil(math.log(degree / ((1 + theta) * n)) / math.log1p(-theta))
    return min((1 + theta) * n * math.exp(number * math.log1p(-theta)), degree)


def _percent(theta: float) -> str:
    return f"{100 * theta:.2g}%"
