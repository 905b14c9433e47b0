"""Measurements over whole runs: one for Compare, many for Experiment, and a query repeated."""

import time
from dataclasses import dataclass, replace

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Floats, Ints
from algorithms.paper.estimator import Estimator
from algorithms.paper.sampling import SamplingPlanned
from algorithms.solver import ALGORITHMS, last_result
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
        raise ValueError(facts.noun.fill("No two {disks} touch, so there is no edge to sample."))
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


@dataclass(frozen=True, eq=False)
class Repeats:
    """The estimates of many independent trees, and how often each neighbour was drawn."""

    estimates: Ints
    draws: Ints


def repeat_query(facts: SceneFacts, disk: int, psi: int, seed: int, times: int) -> Repeats:
    query, rng = np.array([disk]), np.random.default_rng([seed, 1])  # not the coins on screen
    neighbours = facts.reporter.lists(query)[1]
    estimates, draws = np.zeros(times, np.int64), np.zeros(len(neighbours), np.int64)
    for turn in range(times if len(neighbours) else 0):
        progress.report("Repeating the query", turn / times)
        # Disks that miss the query change no report, and leaving them out keeps large scenes quick.
        tree = Estimator(facts.objects, neighbours, psi, rng)
        estimate = tree.estimate(query)
        estimates[turn] = estimate.degrees[0]
        draws[np.searchsorted(neighbours, tree.draw(query, estimate, np.array([0])))] += 1
    return Repeats(estimates, draws)
