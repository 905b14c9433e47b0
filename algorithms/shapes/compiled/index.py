"""The index for large sets of disks: a kd-tree, searched on all cores."""

from functools import cached_property

import numpy as np

from algorithms import work
from algorithms.arrays import Floats, Ints, Mask, spans
from algorithms.jit import parallel
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index, Shapes
from algorithms.shapes.compiled import search
from algorithms.shapes.compiled.kdindex import COUNTED_PER_TASK, KdIndex, ask, per_task
from algorithms.shapes.compiled.separators import Settled, settle
from algorithms.shapes.compiled.tree import LEAF, Tree, build
from algorithms.shapes.disks import Disks, subset, touching

FEW_PAIRS = 2**15  # testing so many takes less time than building a tree


class DisksInTree(Shapes):
    """Disks whose index is a compiled kd-tree. Nothing in it changes, so threads may share it."""

    is_large = True

    def __init__(self, disks: Disks) -> None:
        self.disks = disks
        self.tree = build(disks.x, disks.y, disks.r)
        self.near(0, 0, 0)  # loads the kernel now, so that no later call waits for it

    def __len__(self) -> int:
        return len(self.disks)

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        return touching(self.disks, u, v)

    def subset(self, members: Ints) -> "DisksInTree":
        return DisksInTree(subset(self.disks, members))

    def index(self, members: Ints) -> "TreeIndex":
        return TreeIndex(self, members)

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        query, nobody = np.array([[x], [y], [r]], float), np.array([-1])
        found = np.arange(ask(search, self.tree, query, nobody)[0])
        ask(search, self.tree, query, nobody, np.array([0, len(found)]), found)
        return found


class TreeIndex(KdIndex):
    """To count, it puts the queries in a tree of their own, so that nearby ones share a search."""

    tree: Tree
    kernels = search

    def __init__(self, shapes: DisksInTree, members: Ints) -> None:
        super().__init__(shapes, members)
        self.disks = shapes.disks
        self.tree = shapes.tree if len(members) == len(shapes) else build(*self._values(members))

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        own = self._own(queries)
        if len(queries) * len(self.members) <= FEW_PAIRS:
            return np.minimum(ask(search, self.tree, self._values(queries), own), limit + 1)
        same = np.array_equal(queries, self.members)
        counts, _ = self._count(self.tree if same else build(*self._values(queries)), limit + 1)
        return np.minimum(counts - (own >= 0), limit + 1)

    def degrees(self) -> Ints:
        counts, tested = self._count(self.tree, NO_LIMIT)
        work.charge(len(counts), max(tested - len(counts), 0))  # each disk also meets itself
        return counts - 1

    def count_for(self, others: Index) -> Ints:
        assert isinstance(others, TreeIndex)
        counts, tested = self._count(others.tree, NO_LIMIT)
        work.charge(len(counts), tested)
        return counts

    @cached_property
    def _settled(self) -> Settled:
        return settle(self.tree, self.tree)

    @property
    def _extras(self) -> tuple[Settled]:
        return (self._settled,)

    def _count(self, asking: Tree, most: int) -> tuple[Ints, int]:
        """The counts, in which a member counts itself, and how many were tested one by one."""
        by_leaf, counts = np.empty((2, len(asking.ids)), np.int64)
        tasks = spans(len(asking.leaves), -(-per_task(COUNTED_PER_TASK, self.tree) // LEAF))
        settled = self._settled if asking is self.tree else settle(self.tree, asking)

        def task(leaves: tuple[int, int]) -> int:
            return search.count(settled, self.tree, asking, *leaves, int(most), by_leaf)

        tested = sum(parallel("Counting neighbours", task, tasks))
        counts[asking.ids] = by_leaf
        return counts, tested

    def _values(self, chosen: Ints) -> Floats:
        return np.array([self.disks.x[chosen], self.disks.y[chosen], self.disks.r[chosen]])
