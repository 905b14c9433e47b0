"""Run an algorithm once and keep its steps, so that every frame can be made from them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from algorithms.progress import Cancelled
from algorithms.solver import ALGORITHMS
from algorithms.steps import Options, Result, Step
from viewer.scene import Settings
from viewer.views.facts import SceneFacts

TEACHING_PSI = 32
TEACHING_DRAWS_PER_DISK = 10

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

    def every(self, kind: type[Kind]) -> list[Kind]:
        return [step for step in self.steps if isinstance(step, kind)]


def options_for(settings: Settings, n: int, delta: float = Options.delta) -> Options:
    """With the provable sizes no classroom scene ever samples, so the default is teaching sizes."""
    algorithm = ALGORITHMS[settings.algorithm]
    if settings.provable or not (algorithm.takes_psi or algorithm.takes_samples):
        return Options(settings.eps, settings.seed, delta)
    samples = settings.samples or teaching_samples(n)
    return Options(settings.eps, settings.seed, delta, settings.psi or TEACHING_PSI, samples)


def teaching_samples(n: int) -> int:
    return TEACHING_DRAWS_PER_DISK * max(n, 1)


def record(facts: SceneFacts, algorithm: str, options: Options) -> Recording:
    steps, stopped = _keep(ALGORITHMS[algorithm](facts.objects, options))
    result = steps[-1]
    assert isinstance(result, Result)
    # On a large scene a second run would only repeat a bound that is already close.
    own_proof = ALGORITHMS[algorithm].bounds_closely and not facts.small
    optimum = result
    if not (own_proof or stopped):
        with suppress(Cancelled):  # the run is worth keeping without its yardstick
            optimum = facts.optimum
    return Recording(facts, algorithm, options, tuple(steps), result, optimum, stopped)


def _keep(run: Iterator[Step]) -> tuple[list[Step], bool]:
    steps: list[Step] = []
    try:
        steps.extend(run)
    except Cancelled:
        answers = [step.best for step in steps if hasattr(step, "best")]
        if not answers:
            raise
        return [*steps, answers[-1]], True
    return steps, False
