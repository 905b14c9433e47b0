"""Section 4: the (2+ε)-approximation, by peeling off objects of low degree."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.estimator import provable_psi
from algorithms.paper.passes import Pass as Pass
from algorithms.paper.passes import Passes
from algorithms.paper.reporting import Objects
from algorithms.steps import MIN_EPS, Options, Step, no_edges


@dataclass(frozen=True)
class PeelingPlanned(Step):
    """ϑ, and the ψ in use beside the one that the proof needs."""

    theta: float
    psi: int
    provable_psi: int


@dataclass(frozen=True)
class RoundStarted(Step):
    number: int
    beta: float
    threshold: float


@dataclass(frozen=True)
class RoundFailed(Step):
    """No object left with a degree above `highest`, so all rounds up to `last` run the same."""

    highest: int
    last: int


def peel(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/(2+ε), with probability 1−δ."""
    n, plan = len(objects), _plan(len(objects), options)
    yield plan
    passes = Passes(objects, plan.psi, options.seed, partial(_upper_bound, n, plan, options))
    if not passes.first.degrees.any():
        yield no_edges()  # the rounds would never end
        return

    i, theta = 1, plan.theta
    while (L := (yield from _round(passes, i, n, theta))) is None:
        passes.fail_round()
        i = max(i + 1, first_round_within(passes.highest, n, theta))  # skip those that must fail
        yield RoundFailed(passes.highest, i - 1)
    yield passes.answer(L)


def _round(passes: Passes, i: int, n: int, theta: float) -> Generator[Step, None, Ints | None]:
    """Round i of section 4.1. Returns the dense set L, or None if the round fails."""
    passes.start_round(i)
    beta = n * math.exp(i * math.log1p(-theta))  # n(1−ϑ)ⁱ, accurate for a tiny ϑ too
    threshold = min((1 + theta) * beta, passes.highest)  # min: against rounding only
    yield RoundStarted(i, beta, threshold)
    L: Ints = np.arange(n)
    while True:
        estimates = passes.estimate(L)  # I
        low = estimates.degrees < threshold  # II
        yield from passes.record(L, estimates, low)
        if low.all():  # III
            return None
        if low.sum() < theta * len(L):  # IV
            return L
        L = L[~low]  # V


def _plan(n: int, options: Options) -> PeelingPlanned:
    theta = max(options.eps, MIN_EPS) / 15
    rounds = math.log(2 * n + 2) / theta + 1  # until the threshold is below 1
    estimates = min(rounds * (n + 1) / theta, 1e300)  # each pass shrinks L by ϑ|L| or more
    needed = provable_psi(theta, estimates, options.delta)
    return PeelingPlanned(theta, options.psi or needed, needed)


def first_round_within(degree: int, n: int, theta: float) -> int:
    """The first round whose threshold (1+ϑ)·n(1−ϑ)ⁱ is at most `degree`."""
    return math.ceil(math.log(degree / ((1 + theta) * n)) / math.log1p(-theta))


def _upper_bound(
    n: int, plan: PeelingPlanned, options: Options, highest: int, exact: bool
) -> tuple[float | None, float | None]:
    """The bound on d that a failed round proves, and its confidence.

    The first member of the optimum to leave still had d neighbours (the lemma of section 2.1),
    and nothing left with a degree above `highest`. An estimate may be too low by the factor 1−ϑ.
    """
    clique = (n - 1) / 2
    if exact:
        return float(min(highest, clique)), 1.0
    if plan.psi < plan.provable_psi:
        return None, None
    return min(highest / (1 - plan.theta), clique), options.confidence
