"""Section 3.1: the random binary tree, with a reporter at each node.

Every object gets a random string of bits. A node is a prefix, and its cell holds the objects that
begin with it. So a cell at level j holds each object with probability 2⁻ʲ.
"""

from collections.abc import Iterator

import numpy as np

from algorithms import work
from algorithms.arrays import Ints
from algorithms.paper.reporting import NO_LIMIT, Objects, Reporter

BITS = 40  # for each object


class RandomTree:
    """The tree over `members`, and one path down it. Only the nodes that are asked get built."""

    def __init__(self, objects: Objects, members: Ints, rng: np.random.Generator) -> None:
        self.objects, self.members = objects, members
        # A separate stream, or a scene made from the same seed would have x equal to its bits.
        self.rng = np.random.default_rng(rng.integers(2**63))
        self.bits = self.rng.integers(2**BITS, size=len(members))
        self.leaf = int(self.rng.integers(2**BITS))  # fixes the path, without a look at any query
        self._cells: dict[tuple[int, int], Ints] = {(0, 0): np.arange(len(members))}
        self._reporters: dict[tuple[int, int], Reporter] = {}

    def cell(self, level: int, prefix: int) -> Ints:
        """The objects whose first `level` bits spell `prefix`."""
        return self.members[self._positions(level, prefix)]

    def reporter(self, level: int, prefix: int) -> Reporter:
        """The index over a cell."""
        if (level, prefix) not in self._reporters:
            self._reporters[level, prefix] = self.objects.index(self.cell(level, prefix))
        return self._reporters[level, prefix]

    def on_path(self, level: int) -> int:
        """The prefix of the path's node at a level."""
        return self.leaf >> (BITS - level)

    def height(self) -> int:
        """The level at which the path ends, in a cell of at most one object."""
        small = (j for j in range(BITS) if len(self._positions(j, self.on_path(j))) <= 1)
        return next(small, BITS)

    def count(self, queries: Ints, levels: Ints, cells: Ints, limit: int = NO_LIMIT) -> Ints:
        """The neighbours of queries[i] in cells[i] of levels[i]; limit + 1 if there are more."""
        counts = np.zeros(len(queries), np.int64)
        for reporter, group in self._by_node(levels, cells):
            counts[group] = reporter.count(queries[group], limit)
        work.charge_reports(counts)
        return counts

    def count_on_path(self, queries: Ints, levels: Ints, limit: int = NO_LIMIT) -> Ints:
        return self.count(queries, levels, self.leaf >> (BITS - levels), limit)

    def pick(self, queries: Ints, levels: Ints, cells: Ints, ranks: Ints) -> Ints:
        """The neighbour of queries[i] at ranks[i] in its report from cells[i] of levels[i]."""
        picked = np.empty(len(queries), np.int64)
        for reporter, group in self._by_node(levels, cells):
            picked[group] = reporter.pick(queries[group], ranks[group])
        work.charge(len(picked), len(picked))
        return picked

    def _by_node(self, levels: Ints, cells: Ints) -> Iterator[tuple[Reporter, Ints | slice]]:
        """The reporter of each distinct (level, cell), with the positions that ask for it."""
        if len(levels) and not levels.any():  # all ask the root, so there is nothing to sort
            yield self.reporter(0, 0), slice(None)
            return
        nodes = (1 << levels) + cells
        order = np.argsort(nodes.astype(np.min_scalar_type(nodes.max(initial=0))), kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(nodes[order])) + 1):
            if len(group):
                yield self.reporter(int(levels[group[0]]), int(cells[group[0]])), group

    def _positions(self, level: int, prefix: int) -> Ints:
        if (level, prefix) not in self._cells:
            parent = self._positions(level - 1, prefix >> 1)
            self._cells[level, prefix] = parent[self.bits[parent] >> (BITS - level) == prefix]
        return self._cells[level, prefix]
