"""Section 3: from reporting to approximate counting and near-uniform sampling.

Every object gets a random string of bits. A node of the random tree is a prefix, and its cell
holds the objects that begin with it. A cell at level j holds each object with probability 2⁻ʲ, so
2ʲ times the number of a query's neighbours in it estimates the query's degree.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms import progress, work
from algorithms.arrays import Ints
from algorithms.paper.reporting import NO_LIMIT, Objects, Reporter

BITS = 40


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

    def __getitem__(self, some: Ints) -> "Estimates":
        return Estimates(self.levels[some], self.cells[some], self.found[some])


class Estimator:
    """The random binary tree over `members`, with a reporter built for each node that is asked."""

    def __init__(
        self,
        objects: Objects,
        members: Ints,
        psi: int,
        rng: np.random.Generator,
        on_probe: Callable[[Probe], None] = lambda probe: None,
    ) -> None:
        self.objects, self.members, self.on_probe = objects, members, on_probe
        # A stream of its own: in a scene made from the same seed, the bits would spell out x.
        self.rng = rng = np.random.default_rng(rng.integers(2**63))
        self.psi = min(psi, NO_LIMIT)
        self.bits = rng.integers(2**BITS, size=len(members))
        self.leaf = int(rng.integers(2**BITS))  # fixes the path, without a look at any query
        self._cells: dict[tuple[int, int], Ints] = {(0, 0): np.arange(len(members))}
        self._reporters: dict[tuple[int, int], Reporter] = {}

    def cell(self, level: int, prefix: int) -> Ints:
        """The objects whose first `level` bits spell `prefix`."""
        return self.members[self._positions(level, prefix)]

    def on_path(self, level: int) -> int:
        """The prefix of the path's node at a level."""
        return self.leaf >> (BITS - level)

    def height(self) -> int:
        """The level at which the path ends, in a cell of at most one object."""
        small = (j for j in range(BITS) if len(self._positions(j, self.on_path(j))) <= 1)
        return next(small, BITS)

    def estimate(self, queries: Ints) -> Estimates:
        """Estimate how many members touch each query. At level 0 the count is exact."""
        levels, cells = np.zeros((2, len(queries)), np.int64)
        found = self._probe(queries, levels, self.psi)
        crowded = found > self.psi
        if crowded.any():
            levels[crowded] = self._search(queries[crowded])
            cells[crowded] = self.rng.integers(1 << levels[crowded])  # empty cells are drawn too
            found[crowded] = self._count(queries[crowded], levels[crowded], cells[crowded])
        return Estimates(levels, cells, found)

    def draw(self, queries: Ints, estimates: Estimates, which: Ints) -> Ints:
        """A random neighbour of queries[i] for each i in `which`. Each must have a neighbour.

        A try draws a cell, then one of a fixed number of slots, and succeeds if the cell has a
        neighbour for that slot. So a cell counts in proportion to |S|, and the draw is uniform
        unless a cell overflows the slots, which ψ makes improbable.
        """
        slots = self._slots(queries, estimates)
        asked, levels = queries[which], estimates.levels[which]
        cells, ranks = np.zeros_like(which), self.rng.integers(slots[which])
        pending, tries = np.flatnonzero(levels), 1  # at the root, every slot has a neighbour
        while len(pending):
            progress.report("Drawing edges", 1 - len(pending) / len(which))
            tried = np.repeat(pending, tries)
            cell = self.rng.integers(1 << levels[tried])
            sizes = self._count(asked[tried], levels[tried], cell)
            rank = self.rng.integers(np.maximum(sizes, slots[which[tried]]))
            hits = (rank < sizes).reshape(-1, tries)
            first = np.arange(len(pending)) * tries + hits.argmax(axis=1)
            cells[pending], ranks[pending] = cell[first], rank[first]
            pending = pending[~hits.any(axis=1)]
            tries = min(2 * tries, len(which) // max(len(pending), 1))  # the unlucky try harder
        drawn = np.empty(len(which), np.int64)
        for reporter, group in self._by_node(levels, cells):
            drawn[group] = reporter.pick(asked[group], ranks[group])
        work.charge(len(drawn), len(drawn))
        return drawn

    def _search(self, queries: Ints) -> Ints:
        """The deepest level j of the path with more than ψ neighbours, given that the root has."""
        # A binary search with cheap reports, which give up at log n ...
        cheap = min(self.psi, math.ceil(math.log2(len(self.members))))
        level, below = np.zeros(len(queries), np.int64), np.full(len(queries), self.height())
        while len(unsure := np.flatnonzero(below - level > 1)):
            middle = (level[unsure] + below[unsure]) // 2
            gave_up = self._probe(queries[unsure], middle, cheap) > cheap
            level[unsure[gave_up]], below[unsure[~gave_up]] = middle[gave_up], middle[~gave_up]
        # ... then up the path, until a report gives up at ψ.
        climbing = np.flatnonzero((level > 0) & (cheap < self.psi))
        while len(climbing):
            climbing = climbing[
                self._probe(queries[climbing], level[climbing], self.psi) <= self.psi
            ]
            level[climbing] -= 1
            climbing = climbing[level[climbing] > 0]
        return level

    def _slots(self, queries: Ints, estimates: Estimates) -> Ints:
        """For each query, a size that no cell of its level is likely to exceed."""
        slots, deep = estimates.found.copy(), estimates.levels > 0
        levels = estimates.levels[deep]
        on_path = self._count(queries[deep], levels, self.leaf >> (BITS - levels))
        slots[deep] = 2 * on_path + 8  # the 8 covers the wide spread at a teaching-size ψ
        return slots

    def _probe(self, queries: Ints, levels: Ints, limit: int) -> Ints:
        counts = self._count(queries, levels, self.leaf >> (BITS - levels), limit)
        for level in np.flatnonzero(np.bincount(levels)):
            self.on_probe(Probe(int(level), limit, counts[levels == level]))
        return counts

    def _count(self, queries: Ints, levels: Ints, cells: Ints, limit: int = NO_LIMIT) -> Ints:
        counts = np.zeros(len(queries), np.int64)
        for reporter, group in self._by_node(levels, cells):
            counts[group] = reporter.count(queries[group], limit)
        work.charge_reports(counts)
        return counts

    def _by_node(self, levels: Ints, cells: Ints) -> Iterator[tuple[Reporter, Ints]]:
        """The reporter of each node that is named, with the positions that name it."""
        nodes = (1 << levels) + cells
        order = np.argsort(nodes.astype(np.min_scalar_type(nodes.max(initial=0))), kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(nodes[order])) + 1):
            if len(group):
                node = int(levels[group[0]]), int(cells[group[0]])
                if node not in self._reporters:
                    self._reporters[node] = self.objects.index(self.cell(*node))
                yield self._reporters[node], group

    def _positions(self, level: int, prefix: int) -> Ints:
        if (level, prefix) not in self._cells:
            parent = self._positions(level - 1, prefix >> 1)
            self._cells[level, prefix] = parent[self.bits[parent] >> (BITS - level) == prefix]
        return self._cells[level, prefix]
