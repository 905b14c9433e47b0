"""What ε buys: each of the paper's three short cuts saves time, and widens the factor of 2."""

import math
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.peeling import Pass, PeelingPlanned, RoundStarted
from algorithms.steps import Options
from viewer.marks.frame import Argument, Band, Code, Frame, Role
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import record
from viewer.views.story import Story, StoryStep
from viewer.views.why.subset import Subset, Thresholds
from viewer.wording import at_most, counted, size, threshold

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
    headline: str
    reason: str
    marked: tuple[Ints, Role, str] | None = None


def tell_shortcuts(facts: SceneFacts, eps: float, seed: int) -> Story:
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
    return Story(map(StoryStep.of, (variant.name for variant in variants), frames), is_slider=True)


def _exact(peeled: Thresholds) -> Variant:
    return Variant(
        "no short cut",
        2,
        peeled.survivors(peeled.highest),
        "Try every threshold, count every degree, peel to the end: a factor of 2, but slow.",
        "A million disks could need a million thresholds, a million passes for each, and a "
        "million neighbours counted for each disk.",
    )


def _in_steps(peeled: Thresholds, stepped: float, theta: float) -> Variant:
    rounds = math.ceil(math.log(MILLION * (1 + theta)) / -math.log1p(-theta))
    return Variant(
        "thresholds in steps",
        2 / (1 - theta),
        peeled.survivors(stepped),
        f"Lower the threshold {_percent(theta)} at a time. It first leaves survivors at "
        f"{threshold(stepped)}; the highest that does is {peeled.highest:,}.",
        f"That can miss the best threshold by one step. "
        f"In return, {size(rounds)} such steps lead from a million down to 1.",
    )


def _estimated(peeled: Thresholds, stepped: float, theta: float) -> Variant:
    left = peeled.survivors(stepped)
    doubtful = left.members[left.degrees * (1 - theta) < stepped]
    return Variant(
        "estimated degrees",
        2 * (1 + theta) / (1 - theta) ** 2,
        left,
        f"Let each degree be {_percent(theta)} off. "
        f"That could misjudge {counted(len(doubtful), 'disk')} of these.",
        "A disk may be wrongly kept or wrongly removed, so the error counts twice. In return, "
        "a degree need not be counted in full, which would list every edge.",
        (doubtful, Role.LEAVING, "could be misjudged"),
    )


def _stopped_early(facts: SceneFacts, last: Pass, round_: RoundStarted, theta: float) -> Variant:
    low, passes = last.members[last.low], math.ceil(math.log(MILLION) / -math.log1p(-theta)) + 1
    return Variant(
        "the early stop",
        2 * (1 + theta) / (1 - theta) ** 3,
        Subset(facts, last.members),
        f"Stop when under {_percent(theta)} would leave. A round may then succeed sooner: here at "
        f"{threshold(round_.threshold)}, with {counted(len(low), 'disk')} below it.",
        f"They are too few to lower the density much. In return, every pass removes "
        f"{_percent(theta)} or more, so {size(passes)} passes empty a million disks.",
        (low, Role.LEAVING, "below the threshold, but kept"),
    )


def _frame(variants: tuple[Variant, ...], eps: float, theta: float) -> Frame:
    now, d = variants[-1], variants[-1].answer.facts.optimum.density
    code = Code("What ε buys", LINES, len(variants) - 1, note=f"ϑ = ε/15 = {theta:.2g}")
    marked = [now.marked[:2]] if now.marked else []
    frame = now.answer.frame(now.headline, now.reason, code, Role.ACTIVE, *marked)
    bands = tuple(
        Band(f"{v.name}: ÷ {at_most(v.factor)}", d / v.factor, d, v.answer.density)
        for v in variants
    )
    conclusion = f"The factor is at most {at_most(now.factor)}, within 2+ε = {2 + eps:g}."
    return replace(
        frame,
        legend={**frame.legend, **dict([now.marked[1:]] if now.marked else [])},
        chart=Argument("Where the answer must lie", (), conclusion, bands, d, (0.3 * d, d), 4),
        rings=None,
        edges=frame.edges if len(now.answer.members) <= 100 else (),  # more would hide the marks
        edges_note="",
        values={**frame.values, "theta": _percent(theta), "factor": at_most(now.factor)},
    )


def _first_threshold_within(degree: int, n: int, theta: float) -> float:
    """The first of the paper's thresholds, (1+ϑ)·n(1−ϑ)ⁱ, that is at most `degree`."""
    number = np.ceil(math.log(degree / ((1 + theta) * n)) / math.log1p(-theta))
    return min((1 + theta) * n * math.exp(number * math.log1p(-theta)), degree)


def _percent(theta: float) -> str:
    return f"{100 * theta:.2g}%"
