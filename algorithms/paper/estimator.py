"""Section 3: from reporting to approximate counting and near-uniform sampling.

A cell at level j of the random tree holds each object with probability 2⁻ʲ, so 2ʲ times the number
of a query's neighbours in it estimates the query's degree. Every function takes many queries at
once, and treats each as `query` treats one.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.paper.reporting import NO_LIMIT, Objects
from algorithms.paper.tree import RandomTree


def provable_psi(theta: float, estimates: float, delta: float) -> int:
    """A ψ that puts that many estimates all within 1±θ with probability 1−δ (Chernoff)."""
    chances = math.log(4 * estimates) - math.log(delta)
    return math.ceil(min(3 * (1 + theta) / theta / theta * chances, NO_LIMIT))


@dataclass(frozen=True, eq=False)
class Probe:
    """Reports asked of the path's node at `level`. A count above `limit` means that it gave up."""

    level: int
    limit: int
    counts: Ints


@dataclass(frozen=True, eq=False)
class Estimates:
    """For each query: the level j, the cell drawn at that level, and |S|, its neighbours there."""

    levels: Ints
    cells: Ints
    found: Ints

    @cached_property
    def degrees(self) -> Ints:
        # A search that left the root has seen neighbours, even if the drawn cell holds none.
        return np.where(self.levels > 0, np.maximum(self.found << self.levels, 1), self.found)

    @property
    def exact(self) -> bool:
        return not self.levels.any()

    def __getitem__(self, chosen: Ints) -> "Estimates":
        return Estimates(self.levels[chosen], self.cells[chosen], self.found[chosen])


class Estimator(RandomTree):
    """Answers the queries of section 3.1. `on_probe` is called for each report along the path."""

    def __init__(
        self,
        objects: Objects,
        members: Ints,
        psi: int,
        rng: np.random.Generator,
        on_probe: Callable[[Probe], None] = lambda probe: None,
    ) -> None:
        super().__init__(objects, members, rng)
        self.psi, self.on_probe = min(psi, NO_LIMIT), on_probe

    def estimate(self, queries: Ints) -> Estimates:
        """Estimate how many members touch each query. At level 0 the count is exact."""
        levels, cells = np.zeros((2, len(queries)), np.int64)
        found = self._probe(queries, levels, self.psi)  # list the neighbours, up to a limit ψ
        if (over_psi := found > self.psi).any():
            q = queries[over_psi]
            i = self._binary_search(q)  # search one path down the tree
            j = self._climb(q, i)  # its deepest level with over ψ neighbours
            cell = self.rng.integers(1 << j)  # a random cell of that level, empty or not
            levels[over_psi], cells[over_psi], found[over_psi] = j, cell, self.count(q, j, cell)
        return Estimates(levels, cells, found)  # the estimate is 2ʲ·|S|

    def draw(
        self,
        queries: Ints,
        estimates: Estimates,
        which: Ints,
        on_try: Callable[[Ints], None] = lambda sizes: None,
    ) -> Ints:
        """A random neighbour of queries[i] for each i in `which`. Each must have a neighbour.

        A try draws a cell, then one of a fixed number of slots, and succeeds if the cell has a
        neighbour for that slot. So a cell counts in proportion to |S|, and the draw is uniform
        unless a cell overflows the slots, which ψ makes improbable. `on_try` gets each try's |S|.
        """
        slots = self.slots(queries, estimates)[which]
        asked, levels = queries[which], estimates.levels[which]
        cells, ranks = np.zeros_like(which), self.rng.integers(slots)
        pending, tries = np.flatnonzero(levels), 1  # at the root, every slot has a neighbour
        while len(pending):
            progress.report("Drawing edges", 1 - len(pending) / len(which))
            tried = np.repeat(pending, tries)
            cell = self.rng.integers(1 << levels[tried])
            sizes = self.count(asked[tried], levels[tried], cell)
            on_try(sizes)
            rank = self.rng.integers(np.maximum(sizes, slots[tried]))
            hits = (rank < sizes).reshape(-1, tries)
            first = np.arange(len(pending)) * tries + hits.argmax(axis=1)
            cells[pending], ranks[pending] = cell[first], rank[first]
            pending = pending[~hits.any(axis=1)]
            tries = min(2 * tries, len(which) // max(len(pending), 1))  # more at once for the rest
        return self.pick(asked, levels, cells, ranks)

    def slots(self, queries: Ints, estimates: Estimates) -> Ints:
        """For each query, a size that no cell of its level is likely to exceed."""
        slots, deep = estimates.found.copy(), estimates.levels > 0
        on_path = self.count_on_path(queries[deep], estimates.levels[deep])
        slots[deep] = 2 * on_path + 8  # the 8 covers the wide spread at a teaching-size ψ
        return slots

    @property
    def _cheap_limit(self) -> int:
        """The binary search gives up at log n, so that its cost does not depend on ε."""
        return min(self.psi, math.ceil(math.log2(len(self.members))))

    def _binary_search(self, queries: Ints) -> Ints:
        """The deepest level i of the path with more neighbours than the cheap limit."""
        limit = self._cheap_limit
        i, below = np.zeros(len(queries), np.int64), np.full(len(queries), self.height())
        while len(unsure := np.flatnonzero(below - i > 1)):
            middle = (i[unsure] + below[unsure]) // 2
            gave_up = self._probe(queries[unsure], middle, limit) > limit
            i[unsure[gave_up]], below[unsure[~gave_up]] = middle[gave_up], middle[~gave_up]
        return i

    def _climb(self, queries: Ints, i: Ints) -> Ints:
        """From level i, go up the path to the first level j with more than ψ neighbours."""
        j = i.copy()
        climbing = np.flatnonzero((j > 0) & (self._cheap_limit < self.psi))
        while len(climbing):
            climbing = climbing[self._probe(queries[climbing], j[climbing], self.psi) <= self.psi]
            j[climbing] -= 1
            climbing = climbing[j[climbing] > 0]
        return j

    def _probe(self, queries: Ints, levels: Ints, limit: int) -> Ints:
        """Ask the path's nodes at these levels, and call `on_probe`."""
        counts = self.count_on_path(queries, levels, limit)
        for level in np.flatnonzero(np.bincount(levels)):
            self.on_probe(Probe(int(level), limit, counts[levels == level]))
        return counts
