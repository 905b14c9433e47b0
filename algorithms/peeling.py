"""Section 4: the (2+ε)-approximation, by peeling off objects of low degree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, Mask
from algorithms.estimator import Estimator, provable_psi
from algorithms.reporting import Objects, edges_among
from algorithms.steps import Options, Result, Step, no_edges


@dataclass(frozen=True)
class PeelingPlanned(Step):
    theta: float
    psi: int
    provable_psi: int


@dataclass(frozen=True)
class RoundStarted(Step):
    number: int
    beta: float
    threshold: float


@dataclass(frozen=True, eq=False)
class Pass(Step):
    """Steps I and II: the objects of L, their degrees in L, and which of them are low."""

    members: Ints
    degrees: Ints
    low: Mask
    exact: bool


@dataclass(frozen=True)
class RoundFailed(Step):
    """No object left with a degree above `highest`, so all rounds up to `last` run the same."""

    highest: int
    last: int


def peel(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/(2+ε), with probability 1−δ."""
    n, theta = len(objects), options.eps / 15
    needed = provable_psi(theta, _most_estimates(n, theta), options.delta)
    psi = options.psi or needed
    rng = np.random.default_rng(options.seed)
    yield PeelingPlanned(theta, psi, needed)

    everything = np.arange(n)
    first = Estimator(objects, everything, psi, rng).estimate(everything)  # shared by all rounds
    if not first.degrees.any():
        yield no_edges()
        return

    number, highest, exact = 1, n, first.exact
    while True:
        progress.report(f"Peeling, round {number}")
        beta = n * math.exp(number * math.log1p(-theta))
        threshold = min((1 + theta) * beta, highest)  # min: against rounding only
        yield RoundStarted(number, beta, threshold)
        L, estimates, left_with = everything, first, 0
        while True:
            degrees = estimates.degrees
            low = degrees < threshold  # step II
            yield Pass(L, degrees, low, estimates.exact)
            left_with = max(left_with, int(degrees[low].max(initial=0)))
            if low.all():  # step III
                break
            if low.sum() < theta * len(L):  # step IV
                bound = _bound(n, highest, exact, psi >= needed, theta, options.delta)
                yield Result(L, edges_among(objects, L), *bound)
                return
            L = L[~low]  # step V
            estimates = Estimator(objects, L, psi, rng).estimate(L)  # step I, with fresh bits
            exact &= estimates.exact
        highest = left_with
        number = max(number + 1, _first_round_within(highest, n, theta))
        yield RoundFailed(highest, number - 1)


def _most_estimates(n: int, theta: float) -> float:
    """Rounds until the threshold is below 1, times the n/ϑ estimates of a round."""
    return min((math.log(2 * n + 2) / theta + 1) * (n + 1) / theta, 1e300)


def _first_round_within(degree: int, n: int, theta: float) -> int:
    """The first round whose threshold (1+ϑ)·n(1−ϑ)ⁱ is at most `degree`."""
    return math.ceil(math.log(degree / ((1 + theta) * n)) / math.log1p(-theta))


def _bound(
    n: int, highest: int, exact: bool, provable: bool, theta: float, delta: float
) -> tuple[float | None, float | None]:
    """What the last failed round proves, and how surely.

    The first member of the optimum to leave it still had d neighbours (the lemma of section 2.1),
    and nothing left with a degree above `highest`.
    """
    clique = (n - 1) / 2
    if exact:
        return float(min(highest, clique)), 1.0
    return (min(highest / (1 - theta), clique), 1 - delta) if provable else (None, None)
