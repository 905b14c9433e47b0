"""Measurements over whole runs: one for Compare, many for Experiment."""

import time
from dataclasses import dataclass, replace

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints
from algorithms.paper.reporting import NO_LIMIT, Objects, Reporter
from algorithms.paper.sampling import SamplingPlanned
from algorithms.solver import ALGORITHMS, last_result
from algorithms.steps import Options, Result
from viewer.story.facts import SceneFacts
from viewer.story.runs.recording import Recording, record

SEEDS, SIZES = 20, 8


@dataclass(frozen=True)
class Trial:
    """A run with its cost. `pairs` is None on a large scene, whose index counts them in bulk."""

    recording: Recording
    seconds: float
    pairs: int | None


def measure(facts: SceneFacts, algorithm: str, options: Options) -> Trial:
    _ = facts.optimum  # found beforehand, so that it is not timed
    start = time.perf_counter()
    recording = record(facts, algorithm, options)
    seconds = time.perf_counter() - start
    return Trial(recording, seconds, _pairs(facts, algorithm, options) if facts.small else None)


def _pairs(facts: SceneFacts, algorithm: str, options: Options) -> int:
    """The touching pairs that the index reports in a run, up to the recount of its answer."""
    tally = _Tally(facts.objects)
    before_result = 0
    for step in ALGORITHMS["exact" if algorithm == "auto" else algorithm](tally, options):
        if not isinstance(step, Result):
            before_result = tally.pairs
    return before_result


@dataclass(frozen=True, eq=False)
class Experiment:
    """quality[i, s] is the density that seed s found with sizes[i] draws, over the optimum."""

    sizes: Ints
    quality: Floats
    promised: float
    provable_samples: int


def experiment(facts: SceneFacts, options: Options) -> Experiment:
    """Sample with ever more draws. ψ is the provable one, so only the sample size varies."""
    optimum, sample = facts.optimum, ALGORITHMS["sample"]
    if not optimum.edges:
        raise ValueError("No two disks touch, so there is no edge to sample.")
    options = replace(options, psi=None, samples=None)
    plan = next(sample(facts.objects, options))
    assert isinstance(plan, SamplingPlanned)
    most = min(plan.provable_samples, max(100_000, 10 * facts.n))
    sizes = np.unique(np.geomspace(max(facts.n // 4, 1), most, SIZES).round().astype(np.int64))
    quality = np.empty((len(sizes), SEEDS))
    for done, (row, column) in enumerate(np.ndindex(quality.shape)):
        each = replace(options, seed=options.seed + column, samples=int(sizes[row]))
        with progress.within(f"Run {done + 1} of {quality.size}", done / quality.size):
            found = last_result(sample(facts.objects, each))
        quality[row, column] = found.density / (optimum.upper_bound or optimum.density)
    return Experiment(sizes, quality, 1 / (1 + options.eps), plan.provable_samples)


class _Tally:
    """Objects whose indexes add up the pairs that they report."""

    def __init__(self, objects: Objects) -> None:
        self.objects, self.pairs = objects, 0

    def __len__(self) -> int:
        return len(self.objects)

    def index(self, members: Ints) -> Reporter:
        return _TalliedReporter(self.objects.index(members), self)


class _TalliedReporter(Reporter):
    def __init__(self, reporter: Reporter, tally: _Tally) -> None:
        super().__init__(reporter.members)
        self.reporter, self.tally = reporter, tally

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        self.count(np.array([query]), limit)
        return self.reporter.report(query, limit)

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        counts = self.reporter.count(queries, limit)
        self.tally.pairs += int(counts.sum())
        return counts

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        sizes, found = self.reporter.lists(queries)
        self.tally.pairs += len(found)
        return sizes, found
