"""Run an algorithm once and keep its steps, so that every frame can be made from them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from algorithms.arrays import spans
from algorithms.progress import Cancelled
from algorithms.solver import ALGORITHMS
from algorithms.steps import Options, Result, Step
from viewer.scene import Settings
from viewer.scene.settings import DRAWS_PER_DISK
from viewer.views.facts import SceneFacts

TEACHING_PSI = 32
MAX_DRAWN = 0.75  # as a fraction of the edges, so that a sample is smaller than its graph

Kind = TypeVar("Kind", bound=Step)


@dataclass(frozen=True, eq=False)
class Recording:
    """The steps of a run. If it was `stopped`, the result is the best that it had by then."""

    facts: SceneFacts
    algorithm: str
    options: Options
    steps: tuple[Step, ...]
    result: Result
    optimum: Result
    stopped: bool = False
    default_draws: bool = False

    def every(self, kind: type[Kind]) -> list[Kind]:
        return [step for step in self.steps if isinstance(step, kind)]


def options_for(settings: Settings, facts: SceneFacts, delta: float = Options.delta) -> Options:
    """Teaching sizes are the default, since at the provable ones no classroom scene is sampled."""
    algorithm = ALGORITHMS[settings.algorithm]
    if settings.provable or not (algorithm.takes_psi or algorithm.takes_samples):
        return Options(settings.eps, settings.seed, delta)
    asked = settings.samples or (settings.draws_per_disk or 0) * facts.n
    samples = asked or (teaching_samples(facts) if algorithm.takes_samples else None)
    return Options(settings.eps, settings.seed, delta, settings.psi or TEACHING_PSI, samples)


def teaching_samples(facts: SceneFacts) -> int:
    """The default number of draws: fewer than the edges, but at least 1. Counting stops early."""
    most, degree_sum = DRAWS_PER_DISK * facts.n, 0
    for start, stop in spans(facts.n, 4096):
        degree_sum += int(facts.reporter.count(np.arange(start, stop)).sum())
        if MAX_DRAWN * degree_sum / 2 >= most:
            return most
    return max(int(MAX_DRAWN * degree_sum / 2), 1)


def record_run(facts: SceneFacts, settings: Settings, delta: float = Options.delta) -> Recording:
    recording = record(facts, settings.algorithm, options_for(settings, facts, delta))
    chosen = settings.provable or settings.samples or settings.draws_per_disk
    return replace(recording, default_draws=not chosen)


def record(facts: SceneFacts, algorithm: str, options: Options) -> Recording:
    steps, stopped = _collect_steps(ALGORITHMS[algorithm](facts.objects, options))
    result = steps[-1]
    assert isinstance(result, Result)
    # On a large scene a second run would only repeat a bound that is already close.
    own_proof = ALGORITHMS[algorithm].bounds_closely and not facts.small
    optimum = result
    if not (own_proof or stopped):
        with suppress(Cancelled):  # the run is worth keeping without the optimum
            optimum = facts.optimum
    return Recording(facts, algorithm, options, tuple(steps), result, optimum, stopped)


def _collect_steps(run: Iterator[Step]) -> tuple[list[Step], bool]:
    steps: list[Step] = []
    try:
        steps.extend(run)
    except Cancelled:
        answers = [step.best for step in steps if hasattr(step, "best")]
        if not answers:
            raise
        return [*steps, answers[-1]], True
    return steps, False
