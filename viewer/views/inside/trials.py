"""Measurements over whole runs: Compare's, Experiment's, a query repeated, and peeling's rounds."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Floats, Ints
from algorithms.paper.estimator import Estimates, Estimator
from algorithms.paper.peeling import Pass, PeelingPlanned, RoundFailed, RoundStarted, peel
from algorithms.paper.sampling import SamplingPlanned, sample
from algorithms.solver import last_result
from algorithms.steps import Options
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import Recording, record

SEEDS, SIZES = 20, 8


@dataclass(frozen=True)
class Trial:
    """A run with its time, and the touching pairs that it looked at."""

    recording: Recording
    seconds: float
    pairs: int


def measure(facts: SceneFacts, algorithm: str, options: Options) -> Trial:
    _ = facts.optimum  # found beforehand, so that it is not timed
    start = time.perf_counter()
    with work.counting() as tally:
        recording = record(facts, algorithm, options)
    return Trial(recording, time.perf_counter() - start, tally.pairs)


def experiment(facts: SceneFacts, options: Options) -> tuple[Ints, Floats, int]:
    """Return sample sizes, density ÷ optimum for each size and seed, and the provable size.

    ψ is the provable one, so only the sample size varies.
    """
    optimum, options = facts.optimum, replace(options, psi=None, samples=None)
    facts.require(optimum.edges, "No two {disks} touch, so there is no edge to sample.")
    plan = next(sample(facts.objects, options))
    assert isinstance(plan, SamplingPlanned)
    most = min(plan.provable_samples, max(100_000, 10 * facts.n))
    sizes = np.unique(np.geomspace(max(facts.n // 4, 1), most, SIZES).round().astype(np.int64))
    found = np.empty((len(sizes), SEEDS))
    for done, (row, column) in enumerate(np.ndindex(found.shape)):
        each = replace(options, seed=options.seed + column, samples=int(sizes[row]))
        with progress.within(f"Run {done + 1} of {found.size}", done / found.size):
            found[row, column] = last_result(sample(facts.objects, each)).density
    return sizes, found / (optimum.upper_bound or optimum.density), plan.provable_samples


def repeat_query(
    facts: SceneFacts, disk: int, psi: int, seed: int, times: int
) -> Iterator[tuple[Estimator, Estimates]]:
    """Independent trees, each with its estimate."""
    query, rng = np.array([disk]), np.random.default_rng([seed, 1])  # not the coins on screen
    _, neighbours = facts.reporter.lists(query)
    for turn in range(times):
        progress.report("Repeating the query", turn / times)
        # Disks that miss the query change no report, and leaving them out keeps large scenes quick.
        tree = Estimator(facts.objects, neighbours if len(neighbours) else query, psi, rng)
        yield tree, tree.estimate(query)


@dataclass
class Round:
    """A round of peeling, with each pass's query count. Later rounds up to `last` repeat it."""

    number: int
    last: int
    passes: list[int] = field(default_factory=list)

    @property
    def queries(self) -> int:
        return sum(self.passes)


def count_rounds(facts: SceneFacts, options: Options) -> tuple[float, list[Round]]:
    """The ϑ and the rounds of a run of peeling."""
    rounds: list[Round] = []
    for step in peel(facts.objects, options):
        if isinstance(step, PeelingPlanned):
            theta = step.theta
        elif isinstance(step, RoundStarted):
            rounds.append(Round(step.number, step.number))
        elif isinstance(step, Pass):
            rounds[-1].passes.append(step.size)
        elif isinstance(step, RoundFailed):
            rounds[-1].last = step.last
    return theta, rounds
