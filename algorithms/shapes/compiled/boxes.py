"""The index for large sets of boxes or intervals: a sweep to count, and a kd-tree to list."""

from functools import cached_property

import numpy as np

from algorithms import work
from algorithms.arrays import Floats, Ints
from algorithms.jit import parallel
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index
from algorithms.shapes.boxes import BoxShapes
from algorithms.shapes.compiled import boxsearch
from algorithms.shapes.compiled.boxsearch import BoxTree
from algorithms.shapes.compiled.kdindex import KdIndex, ask
from algorithms.shapes.compiled.tree import arrange

LEFT, BOTTOM, RIGHT, TOP = range(4)
TESTS_PER_RANK = 256  # a sweep's cost for each box of the scene, in tests of a pair


class BoxesInTree(BoxShapes):
    """Boxes whose index is compiled. Nothing in it changes, so threads may share it."""

    is_large = True

    def index(self, members: Ints) -> "BoxIndex":
        return BoxIndex(self, members)

    @cached_property
    def ranks(self) -> Ints:
        """A row of four sides for each box, as whole numbers that touch just as the boxes do.

        An interval becomes the square that has it for both axes.
        """
        axes = parallel(
            "Building the index", lambda ends: _ranks(*ends), zip(self.low, self.high, strict=True)
        )
        (left, right), (bottom, top) = axes[0], axes[-1]
        return np.column_stack([left, bottom, right, top])


class BoxIndex(KdIndex):
    """Counts for many queries take time n log n however the boxes lie, and need no tree."""

    shapes: BoxesInTree
    kernels = boxsearch

    @cached_property
    def tree(self) -> BoxTree:  # type: ignore[override]
        rows = self.shapes.ranks.take(self.members, axis=0)
        by_left = np.empty(len(self.shapes), np.int64)  # no two have the same left side
        by_left[rows[:, LEFT]] = np.arange(len(rows))
        nodes = arrange(rows, axes=4)
        return BoxTree(by_left[rows[:, LEFT]], rows.T.copy(), *nodes)

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        own = self._own(queries)
        if len(queries) * min(len(queries), len(self.members)) > TESTS_PER_RANK * len(self.shapes):
            counts = self._swept(queries) - (own >= 0)
        else:
            counts = ask(boxsearch, self.tree, self._values(queries), own)
        return np.minimum(counts, limit + 1)

    def degrees(self) -> Ints:
        work.charge(len(self.members), 0)
        return self._swept(self.members) - 1

    def count_for(self, others: Index) -> Ints:
        work.charge(len(others.members), 0)
        return self._swept(others.members)

    def _swept(self, queries: Ints) -> Ints:
        """The members that begin by each query's right side, less those that end before its left.

        Of boxes, only those count that overlap the query from bottom to top. Each counts itself.
        """
        n, size = len(self.shapes), len(self.members)
        rows = self.shapes.ranks.take(np.concatenate([self.members, queries]), axis=0)
        begun = rows[:size, LEFT], rows[size:, RIGHT] + 1
        ended = rows[:size, RIGHT], rows[size:, LEFT]
        heights = rows[:, BOTTOM::2].copy() if len(self.shapes.low) > 1 else None

        def count_before(task: tuple[Ints, Ints]) -> Ints:
            places, limits = task
            if heights is None:
                return np.bincount(places + 1, minlength=n + 1).cumsum()[limits]
            keys = np.concatenate([2 * places + 1, 2 * limits], dtype=np.int64) << 32
            events = np.sort(keys | np.arange(len(keys))) & 2**32 - 1
            counts = np.empty(len(limits), np.int64)
            boxsearch.sweep(events, heights, size, np.zeros((2, n), np.int32), counts)
            return counts

        return np.subtract(*parallel("Counting neighbours", count_before, [begun, ended]))

    def _values(self, chosen: Ints) -> Ints:
        return self.shapes.ranks.take(chosen, axis=0).T.copy()


def _ranks(low: Floats, high: Floats) -> Ints:
    """The place of each lower end among them all, and of the last that each upper end reaches."""
    order, ranks = np.argsort(low), np.empty((2, len(low)), np.int32)
    ranks[:, order] = np.arange(len(low)), low[order].searchsorted(high[order], "right") - 1
    return ranks
