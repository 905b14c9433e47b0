"""Section 4: the (2+ε)-approximation, by peeling off objects of low degree."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, Mask
from algorithms.paper.estimator import Estimates, Estimator, provable_psi
from algorithms.paper.reporting import Objects, edges_among
from algorithms.steps import LEAST_EPS, Kept, Options, Result, Step, no_edges

WORTH_KEEPING = 1.1  # a set is recounted for `Kept` if it seems this much denser than the last
MANY = 20_000  # objects, with which a run is long enough for that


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


@dataclass(frozen=True, eq=False, repr=False)
class Pass(Step):
    """Steps I and II: the objects of L, their degrees in L, and which of them are low.

    A run has thousands of passes, so each holds one bit for each object of L. Its degrees are
    estimated again, from the same seed, when they are asked for.
    """

    size: int
    low_bits: bytes
    exact: bool
    before: "Pass | None"
    seed: int
    replay: "Callable[[Pass], Ints]"

    @property
    def members(self) -> Ints:
        earlier = [self]
        while before := earlier[-1].before:
            earlier.append(before)
        members = np.arange(earlier[-1].size)
        for each in earlier[:0:-1]:
            members = members[~each.low]
        return members

    @property
    def degrees(self) -> Ints:
        return self.replay(self)

    @property
    def low(self) -> Mask:
        return np.unpackbits(np.frombuffer(self.low_bits, np.uint8), count=self.size).view(bool)


@dataclass(frozen=True)
class RoundFailed(Step):
    """No object left with a degree above `highest`, so all rounds up to `last` run the same."""

    highest: int
    last: int


def peel(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/(2+ε), with probability 1−δ."""
    n, theta = len(objects), max(options.eps, LEAST_EPS) / 15
    needed = provable_psi(theta, _most_estimates(n, theta), options.delta)
    psi = options.psi or needed
    yield PeelingPlanned(theta, psi, needed)

    def estimate(L: Ints, seed: int) -> Estimates:  # step I, with fresh bits for every seed
        return Estimator(objects, L, psi, np.random.default_rng([options.seed, seed])).estimate(L)

    @lru_cache(4)
    def replay(step: Pass) -> Ints:
        return (estimate(step.members, step.seed) if step.before else first).degrees

    def answer(L: Ints) -> Result:
        bound = _bound(n, highest, exact, psi >= needed, theta, options)
        return Result(L, edges_among(objects, L), *bound)

    everything, seeds = np.arange(n), count(1)
    first = estimate(everything, 0)  # shared by all rounds
    if not first.degrees.any():
        yield no_edges()
        return

    number, highest, exact, kept = 1, n, first.exact, 0.0
    while True:
        progress.report(f"Peeling, round {number}")
        beta = n * math.exp(number * math.log1p(-theta))
        threshold = min((1 + theta) * beta, highest)  # min: against rounding only
        yield RoundStarted(number, beta, threshold)
        L, estimates, seed, step, left_with = everything, first, 0, None, 0
        while True:
            degrees = estimates.degrees
            low = degrees < threshold  # step II
            step = Pass(len(L), np.packbits(low).tobytes(), estimates.exact, step, seed, replay)
            yield step
            if n > MANY and degrees.mean() > WORTH_KEEPING * kept:
                kept = degrees.mean()
                yield Kept(answer(L))
            left_with = max(left_with, int(degrees[low].max(initial=0)))
            if low.all():  # step III
                break
            if low.sum() < theta * len(L):  # step IV
                yield answer(L)
                return
            L, seed = L[~low], next(seeds)  # step V
            with progress.within(f"Peeling, round {number}"):
                estimates = estimate(L, seed)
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
    n: int, highest: int, exact: bool, provable: bool, theta: float, options: Options
) -> tuple[float | None, float | None]:
    """What the last failed round proves, and how surely.

    The first member of the optimum to leave it still had d neighbours (the lemma of section 2.1),
    and nothing left with a degree above `highest`.
    """
    clique = (n - 1) / 2
    if exact:
        return float(min(highest, clique)), 1.0
    return (min(highest / (1 - theta), clique), options.confidence) if provable else (None, None)
