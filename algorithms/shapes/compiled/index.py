"""The index for large sets of disks: a kd-tree, searched on all cores."""

from functools import cached_property, reduce

import numpy as np

from algorithms import jit, work
from algorithms.arrays import Floats, Ints, Mask, spans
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
        n, same = len(asking.ids), asking is self.tree
        settled = self._settled if same else settle(self.tree, asking)
        tasks = spans(len(asking.leaves), -(-per_task(COUNTED_PER_TASK, self.tree) // LEAF))
        sums = [np.zeros((2, n + 1), np.int32) for _ in range(min(jit.CORES, max(len(tasks), 1)))]

        def task(leaves: tuple[int, int]) -> int:
            out, mirrored = sums.pop(), same and most >= n  # no other thread has these sums
            tested = search.count(settled, self.tree, asking, leaves, int(most), mirrored, out)
            sums.append(out)
            return tested

        tested = sum(jit.parallel("Counting neighbours", task, tasks))
        single, steps = reduce(np.add, sums)[:, :n]
        counts = np.empty(n, np.int64)
        counts[asking.ids] = single + steps.cumsum()
        return counts, tested

    def _values(self, chosen: Ints) -> Floats:
        return np.array([self.disks.x[chosen], self.disks.y[chosen], self.disks.r[chosen]])
