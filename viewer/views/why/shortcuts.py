"""What ε buys: each of the paper's three short cuts saves time, and widens the factor of 2."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.peeling import Pass, PeelingPlanned, RoundStarted, first_round_within
from algorithms.steps import Options
from viewer.marks import Code, Frame, Role, Words, assign_roles
from viewer.marks.argument import Band, Bands, argument
from viewer.scene import Settings
from viewer.views.drawing import shapes
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import Recording, record
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import DRAWN, argued
from viewer.views.why.subset import Subset, Thresholds
from viewer.wording import at_most, percent, size, threshold

LINES = (
    "exact peeling: 2",
    "thresholds in steps: ÷ (1−ϑ)",
    "estimated degrees: × (1+ϑ)/(1−ϑ)",
    "the early stop: ÷ (1−ϑ)",
    "together within 2+ε",
)
MILLION = 1_000_000  # the number of disks for which the savings are quoted


class Variant(NamedTuple):
    """Peeling with the short cuts so far: its promise, its answer, and the disks to point out."""

    name: str
    factor: float
    answer: Subset
    words: Words
    marked: Ints = np.arange(0)
    meaning: str = ""


def shortcuts_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, DRAWN, partial(_story, Options(settings.eps, settings.seed)))


def _story(options: Options, facts: SceneFacts) -> Story:
    run = record(facts, "peel", options)
    theta, variants, steps = run.every(PeelingPlanned)[0].theta, [], []
    for variant in _variants(run, theta):
        variants.append(variant)
        steps.append(StoryStep.of(variant.name, _frame(variants, options.eps, theta)))
    return Story(steps, is_slider=True)


def _variants(run: Recording, theta: float) -> Iterator[Variant]:
    """The variants in order. Only the last is the paper's algorithm, which `run` recorded."""
    facts, peeled = run.facts, Thresholds(run.facts)
    say = partial(facts.say, theta=percent(theta))
    words = say(
        "shortcut.none",
        "Try every threshold, count every degree, peel to the end: a factor of 2, but slow.",
        "A million {disks} could need a million thresholds, a million passes for each, and a "
        "million neighbours counted for each {disk}.",
    )
    yield Variant("no short cut", 2, peeled.survivors(peeled.highest), words)

    first = first_round_within(peeled.highest, facts.n, theta)
    stepped = min((1 + theta) * facts.n * math.exp(first * math.log1p(-theta)), peeled.highest)
    words = say(
        "shortcut.steps",
        "Lower the threshold {theta} at a time. It first leaves survivors at {threshold}; "
        "the highest that does is {highest}.",
        "That can miss the best threshold by one step. "
        "In return, {rounds} such steps lead from a million down to 1.",
        threshold=threshold(stepped),
        highest=peeled.highest,
        rounds=size(first_round_within(1, MILLION, theta)),
    )
    left, factor = peeled.survivors(stepped), 2 / (1 - theta)
    yield Variant("thresholds in steps", factor, left, words)

    doubtful = left.members[left.degrees * (1 - theta) < stepped]
    words = say(
        "shortcut.estimates",
        "Let each degree be {theta} off. That could misjudge {doubtful:disk} of these.",
        "{A_disk} may be wrongly kept or wrongly removed, so the error counts twice. In return, "
        "a degree need not be counted in full, which would list every edge.",
        doubtful=len(doubtful),
    )
    factor *= (1 + theta) / (1 - theta)
    yield Variant("estimated degrees", factor, left, words, doubtful, "could be misjudged")

    last = run.every(Pass)[-1]
    low, answer = last.members[last.low], Subset(facts, last.members)
    words = say(
        "shortcut.stop",
        "Stop when under {theta} would leave. A round may then succeed sooner: here at "
        "{threshold}, with " + ("{low:disk}" if len(low) else "none") + " below it.",
        "Keeping under {theta} cannot lower the density much. In return, every pass removes "
        "{theta} or more, so {passes} passes empty a million {disks}.",
        threshold=threshold(run.every(RoundStarted)[-1].threshold),
        low=len(low),
        passes=size(math.ceil(math.log(MILLION) / -math.log1p(-theta)) + 1),
    )
    factor /= 1 - theta
    yield Variant("the early stop", factor, answer, words, low, "below the threshold, but kept")


def _frame(variants: Sequence[Variant], eps: float, theta: float) -> Frame:
    _, factor, answer, words, marked, meaning = variants[-1]
    facts, d = answer.facts, answer.facts.optimum.density
    roles = assign_roles(facts.n, Role.FADED, (answer.members, Role.ACTIVE), (marked, Role.LEAVING))
    # More edges would hide the marks.
    scene = facts.layers(roles) if len(answer.members) <= 100 else [shapes(roles)]
    rows = [
        Band(f"{v.name}: ÷ {at_most(v.factor)}", d / v.factor, d, v.answer.density)
        for v in variants
    ]
    conclusion = f"The factor is at most {at_most(factor)}, within 2+ε = {2 + eps:g}."
    chart = argument("Where the answer must lie", (), conclusion, Bands(rows, d, (0.3 * d, d), 4))
    code = Code("What ε buys", LINES, len(variants) - 1, note=f"ϑ = ε/15 = {theta:.2g}")
    frame = answer.frame([*scene, answer.in_play.numbers(roles), *chart], words, code)
    return replace(
        frame,
        legend={**frame.legend, Role.LEAVING: meaning} if meaning else frame.legend,
        values={**frame.values, "theta": percent(theta), "factor": at_most(factor)},
    )
