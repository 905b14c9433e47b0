"""The index for large sets of disks: a kd-tree, searched on all cores."""

import numpy as np

from algorithms import work
from algorithms.arrays import Floats, Ints, Mask, spans
from algorithms.graphs.compiled.balance import Balance
from algorithms.jit import parallel, run_cancellably
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index, Shapes
from algorithms.shapes.compiled import search
from algorithms.shapes.compiled.thinning import thinned
from algorithms.shapes.compiled.tree import LEAF, Tree, build
from algorithms.shapes.disks import Disks, subset, touching

# A task is cut to take a fifth of a second at worst, when every disk has to be tested.
COUNTED_PER_TASK, LISTED_PER_TASK = 2**29, 2**24
MOST_PER_TASK = 4096  # queries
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
        found = np.arange(_search(self.tree, query, nobody)[0])
        _search(self.tree, query, nobody, np.array([0, len(found)]), found)
        return found


class TreeIndex(Index):
    """To count, it puts the queries in a tree of their own, so that nearby ones share a search."""

    def __init__(self, shapes: DisksInTree, members: Ints) -> None:
        super().__init__(shapes, members)
        self.disks = shapes.disks
        self.tree = shapes.tree if len(members) == len(shapes) else build(*self._values(members))

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        queries = np.array([query])
        return self.lists(queries)[1] if self.count(queries, limit)[0] <= limit else None

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        own = self._own(queries)
        if len(queries) * len(self.members) <= FEW_PAIRS:
            return np.minimum(_search(self.tree, self._values(queries), own), limit + 1)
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

    @property
    def order(self) -> Ints:
        return self.tree.ids

    def thinned(self, pairs: int, stride: int, rng: np.random.Generator) -> Balance:
        balance = thinned(self.tree, pairs, stride, rng)
        work.charge(balance.n, balance.edges)
        return balance

    def connected_parts(self) -> Ints:
        by_leaf, labels = np.empty((2, len(self.members)), np.int64)
        run_cancellably("Finding connected parts", lambda: search.flood(self.tree, by_leaf))
        labels[self.tree.ids] = by_leaf
        return labels

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        sizes = self.count(queries)
        firsts = np.concatenate([[0], sizes.cumsum()])
        ranks = np.arange(firsts[-1]) - np.repeat(firsts[:-1], sizes)
        return sizes, self._pick(queries, firsts, ranks)

    def pick(self, queries: Ints, ranks: Ints) -> Ints:
        """Equal queries in a row share their report."""
        new = np.ones(len(queries) + 1, bool)
        new[1:-1] = queries[1:] != queries[:-1]
        firsts = np.flatnonzero(new)
        return self._pick(queries[firsts[:-1]], firsts, ranks.astype(np.int64))

    def _pick(self, queries: Ints, firsts: Ints, ranks: Ints) -> Ints:
        _search(self.tree, self._values(queries), self._own(queries), firsts, ranks)
        return self.members[ranks]

    def _count(self, asking: Tree, most: int) -> tuple[Ints, int]:
        """The counts, in which a member counts itself, and how many were tested one by one."""
        by_leaf, counts = np.empty((2, len(asking.ids)), np.int64)
        tasks = spans(len(asking.leaves), -(-_per_task(COUNTED_PER_TASK, self.tree) // LEAF))

        def task(leaves: tuple[int, int]) -> int:
            return search.count(self.tree, asking, *leaves, int(most), by_leaf)

        tested = sum(parallel("Counting neighbours", task, tasks))
        counts[asking.ids] = by_leaf
        return counts, tested

    def _values(self, chosen: Ints) -> Floats:
        return np.array([self.disks.x[chosen], self.disks.y[chosen], self.disks.r[chosen]])

    def _own(self, queries: Ints) -> Ints:
        """Each query's position among the members, or −1."""
        if not len(self.members):
            return np.full(len(queries), -1)
        at = self.members.searchsorted(queries)
        return np.where(self.members.take(at, mode="clip") == queries, at, -1)


def _search(
    tree: Tree, queries: Floats, own: Ints, firsts: Ints | None = None, ranks: Ints | None = None
) -> Ints:
    """`search.pick` on all cores. Returns the sizes, which is all it does without ranks."""
    sizes = np.empty(len(own), np.int64)
    if firsts is None or ranks is None:
        firsts = ranks = np.zeros(len(own) + 1, np.int64)

    def task(span: tuple[int, int]) -> None:
        search.pick(tree, queries, own, firsts, ranks, sizes, *span)

    parallel("Finding neighbours", task, spans(len(own), _per_task(LISTED_PER_TASK, tree)))
    return sizes


def _per_task(tests: int, tree: Tree) -> int:
    return min(tests // (len(tree.ids) + 1) + 1, MOST_PER_TASK)
