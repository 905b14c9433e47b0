"""The bookkeeping around peeling's passes, kept apart so that `peeling` reads like the paper."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, Mask
from algorithms.paper.estimator import Estimates, Estimator
from algorithms.paper.reporting import Objects, edges_among
from algorithms.steps import Kept, Result, Step

LONG_RUN = 20_000  # with more objects than this, a run keeps answers on the way
WORTH_KEEPING = 1.1  # a set is recounted for `Kept` if it seems this much denser than the last

# From the highest degree that left in a failed round, and whether all degrees were exact,
# to an upper bound and its confidence.
RoundBound = Callable[[int, bool], tuple[float | None, float | None]]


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


class Passes:
    """Estimates the degrees for each pass, makes its step, and remembers what the passes prove.

    `highest` is the highest degree with which an object left in the last failed round.
    """

    def __init__(self, objects: Objects, psi: int, seed: int, bound: RoundBound) -> None:
        self.objects, self._psi, self._run_seed, self._bound = objects, psi, seed, bound
        self.first = self._estimate(np.arange(len(objects)), 0)  # every round starts with these
        self.highest, self._all_exact = len(objects), self.first.exact
        self._last_seed, self._kept_mean = 0, 0.0
        self._replay = lru_cache(4)(self._degrees_of)

    def start_round(self, number: int) -> None:
        self._stage, self._highest_in_round = f"Peeling, round {number}", 0
        self._before: Pass | None = None
        progress.report(self._stage)

    def estimate(self, L: Ints) -> Estimates:
        """The degrees in L, by fresh random bits, since L depends on the last pass's errors."""
        if self._before is None:
            return self.first
        self._last_seed += 1
        with progress.within(self._stage):
            return self._estimate(L, self._last_seed)

    def record(self, L: Ints, estimates: Estimates, low: Mask) -> Iterator[Step]:
        """The step for a pass, and in a long run L as an answer if it seems the best so far."""
        degrees, seed = estimates.degrees, self._last_seed if self._before else 0
        low_bits = np.packbits(low).tobytes()
        self._before = Pass(len(L), low_bits, estimates.exact, self._before, seed, self._replay)
        self._all_exact &= estimates.exact
        self._highest_in_round = max(self._highest_in_round, int(degrees[low].max(initial=0)))
        yield self._before
        if len(self.objects) > LONG_RUN and degrees.mean() > WORTH_KEEPING * self._kept_mean:
            self._kept_mean = degrees.mean()
            yield Kept(self.answer(L))

    def fail_round(self) -> None:
        self.highest = self._highest_in_round

    def answer(self, L: Ints) -> Result:
        """L with its edges counted exactly, and the bound that the last failed round proves."""
        return Result(L, edges_among(self.objects, L), *self._bound(self.highest, self._all_exact))

    def _estimate(self, L: Ints, seed: int) -> Estimates:
        rng = np.random.default_rng([self._run_seed, seed])
        return Estimator(self.objects, L, self._psi, rng).estimate(L)

    def _degrees_of(self, step: Pass) -> Ints:
        return (self._estimate(step.members, step.seed) if step.before else self.first).degrees
