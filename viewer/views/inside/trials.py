"""Measurements over whole runs: one for Compare, many for Experiment."""

import time
from dataclasses import dataclass, replace

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Floats, Ints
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
        raise ValueError(
            facts.scene.kind.worded("No two disks touch, so there is no edge to sample.")
        )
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
