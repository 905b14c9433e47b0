"""The indexes for large scenes: kd-trees, searched by `kernels` on all cores."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, partial, reduce
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms import jit, work
from algorithms.arrays import Floats, Ints, spans
from algorithms.jit import parallel, run_cancellably
from algorithms.kernels import boxsearch, disksearch
from algorithms.kernels.balance import Balance
from algorithms.kernels.disksearch import Hints
from algorithms.kernels.kdtree import LEAF, BoxTree, DiskTree, KdTree, arrange, build
from algorithms.kernels.separators import FEWEST_PAIRS, Separated, separate
from algorithms.kernels.thinning import thinned
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index
from algorithms.shapes.boxes import BoxShapes
from algorithms.shapes.disks import Disks, DiskShapes

# A task is sized to take a fifth of a second at worst, when every shape has to be tested.
COUNTED_PER_TASK, LISTED_PER_TASK = 2**29, 2**24
MAX_PER_TASK = 4096  # queries
FEW_PAIRS = 2**15  # testing so many takes less time than building a tree
TESTS_PER_BOX = 256  # a plane sweep's cost for each box of the scene, in tests of a pair
LEFT, BOTTOM, RIGHT, TOP = range(4)


class KdIndex(Index):
    """Each shape supplies a tree, `count`, `_picker`, and the kernels `thin` and `flood`."""

    tree: KdTree
    kernels: ModuleType

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        queries = np.array([query])
        return self.lists(queries)[1] if self.count(queries, limit)[0] <= limit else None

    @property
    def order(self) -> Ints:
        return self.tree.ids

    def thinned(self, pairs: int, stride: int, rng: np.random.Generator) -> Balance:
        thin = partial(self.kernels.thin, *self._leading_arguments)
        balance = thinned(self.tree, thin, pairs, stride, rng)
        work.charge(balance.n, balance.edges)
        return balance

    def connected_parts(self) -> Ints:
        by_leaf, labels = np.full((2, len(self.members)), -1, np.int64)
        flood = partial(self.kernels.flood, *self._leading_arguments, self.tree, by_leaf)
        run_cancellably("Finding connected parts", flood)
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

    @property
    def _leading_arguments(self) -> tuple[Any, ...]:
        """What this shape's `thin` and `flood` take ahead of the tree."""
        return ()

    def _pick(self, queries: Ints, firsts: Ints, ranks: Ints) -> Ints:
        own = self._own(queries)
        _run_pick(self._picker(own), self.tree, self._values(queries), own, firsts, ranks)
        return self.members[ranks]

    @abstractmethod
    def _picker(self, own: Ints) -> Callable[..., None]:
        """The `pick` kernel, for queries at these positions among the members."""

    @abstractmethod
    def _values(self, chosen: Ints) -> NDArray[Any]:
        """These shapes as the queries of the `pick` kernel."""

    def _own(self, queries: Ints) -> Ints:
        """Each query's position among the members, or −1."""
        if not len(self.members):
            return np.full(len(queries), -1)
        at = self.members.searchsorted(queries)
        return np.where(self.members.take(at, mode="clip") == queries, at, -1)


def _run_pick(
    pick: Callable[..., None],
    tree: KdTree,
    queries: NDArray[Any],
    own: Ints,
    firsts: Ints | None = None,
    ranks: Ints | None = None,
) -> Ints:
    """A `pick` kernel on all cores. Returns the sizes, which is all it does without ranks."""
    sizes = np.empty(len(own), np.int64)
    if firsts is None or ranks is None:
        firsts = ranks = np.zeros(len(own) + 1, np.int64)

    def task(span: tuple[int, int]) -> None:
        pick(tree, queries, own, firsts, ranks, sizes, *span)

    parallel("Finding neighbours", task, spans(len(own), _per_task(LISTED_PER_TASK, tree)))
    return sizes


def _per_task(tests: int, tree: KdTree) -> int:
    return min(tests // (len(tree.ids) + 1) + 1, MAX_PER_TASK)


class DisksInKdTree(DiskShapes):
    """Disks whose index is a compiled kd-tree. Nothing in it changes, so threads may share it."""

    is_large = True

    def __init__(self, disks: Disks) -> None:
        super().__init__(disks)
        self.tree = build(disks.x, disks.y, disks.r)
        self.near(0, 0, 0)  # loads the kernel now, so that no later call waits for it

    def index(self, members: Ints) -> "DiskKdIndex":
        return DiskKdIndex(self, members)

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        query, no_own = np.array([[x], [y], [r]], float), np.array([-1])
        pick = partial(disksearch.pick, Hints.none(1))
        found = np.arange(_run_pick(pick, self.tree, query, no_own)[0])
        _run_pick(pick, self.tree, query, no_own, np.array([0, len(found)]), found)
        return found


class DiskKdIndex(KdIndex):
    """To count, it puts the queries in a tree of their own, so that nearby ones share a search."""

    shapes: DiskShapes
    tree: DiskTree
    kernels = disksearch

    def __init__(self, shapes: DisksInKdTree, members: Ints) -> None:
        super().__init__(shapes, members)
        self.tree = shapes.tree if len(members) == len(shapes) else build(*self._values(members))

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        own = self._own(queries)
        if len(queries) * len(self.members) <= FEW_PAIRS:
            counts = _run_pick(self._picker(own), self.tree, self._values(queries), own)
            return np.minimum(counts, limit + 1)
        same = np.array_equal(queries, self.members)
        counts, _ = self._count(self.tree if same else build(*self._values(queries)), limit + 1)
        return np.minimum(counts - (own >= 0), limit + 1)

    def count_for(self, others: Index) -> Ints:
        assert isinstance(others, DiskKdIndex)
        counts, tested = self._count(others.tree, NO_LIMIT)
        itself = int(others is self)  # each disk also touches itself
        work.charge(len(counts), max(tested - itself * len(counts), 0))
        return counts - itself

    @cached_property
    def _separated(self) -> Separated:
        return separate(self.tree, self.tree)

    @property
    def _leading_arguments(self) -> tuple[Separated]:
        return (self._separated,)

    @cached_property
    def _positions(self) -> Ints:
        """Of each member in the tree."""
        positions = np.empty_like(self.tree.ids)
        positions[self.tree.ids] = np.arange(len(positions))
        return positions

    def _picker(self, own: Ints) -> Callable[..., None]:
        """Many queries go in the tree's order, and members have the separators of their leaves."""
        hints = Hints.none(len(own))
        if len(own) * len(self.members) > FEWEST_PAIRS and (own >= 0).any():
            positions = self._positions[own]
            nodes = np.where(own >= 0, self.tree.leaves[positions // LEAF], 0)
            hints = Hints(np.argsort(positions), nodes, self._separated)
        return partial(disksearch.pick, hints)

    def _count(self, queries: DiskTree, most: int) -> tuple[Ints, int]:
        """The counts, in which a member counts itself, and how many were tested one by one."""
        n, same = len(queries.ids), queries is self.tree
        separated = self._separated if same else separate(self.tree, queries)
        tasks = spans(len(queries.leaves), -(-_per_task(COUNTED_PER_TASK, self.tree) // LEAF))
        sums = [np.zeros((2, n + 1), np.int32) for _ in range(min(jit.CORES, max(len(tasks), 1)))]

        def task(leaves: tuple[int, int]) -> int:
            out, mirrored = sums.pop(), same and most >= n  # no other thread has these sums
            tested = disksearch.count(
                separated, self.tree, queries, leaves, int(most), mirrored, out
            )
            sums.append(out)
            return tested

        tested = sum(parallel("Counting neighbours", task, tasks))
        single, steps = reduce(np.add, sums)[:, :n]
        counts = np.empty(n, np.int64)
        counts[queries.ids] = single + steps.cumsum()
        return counts, tested

    def _values(self, chosen: Ints) -> Floats:
        disks = self.shapes.disks
        return np.array([disks.x[chosen], disks.y[chosen], disks.r[chosen]])


class BoxesInKdTree(BoxShapes):
    """Boxes whose index is compiled. Nothing in it changes, so threads may share it."""

    is_large = True

    def index(self, members: Ints) -> "BoxKdIndex":
        return BoxKdIndex(self, members)

    @cached_property
    def ranked_sides(self) -> Ints:
        """A row of four sides for each box, as whole numbers that touch just as the boxes do.

        An interval becomes the square that has it for both axes.
        """
        axes = parallel(
            "Building the index",
            lambda ends: _ranked_ends(*ends),
            zip(self.low, self.high, strict=True),
        )
        (left, right), (bottom, top) = axes[0], axes[-1]
        return np.column_stack([left, bottom, right, top])


class BoxKdIndex(KdIndex):
    """Counts for many queries take time n log n however the boxes lie, and need no tree."""

    shapes: BoxesInKdTree
    kernels = boxsearch

    @cached_property
    def tree(self) -> BoxTree:  # type: ignore[override]
        rows = self.shapes.ranked_sides.take(self.members, axis=0)
        by_left = np.empty(len(self.shapes), np.int64)  # no two have the same left side
        by_left[rows[:, LEFT]] = np.arange(len(rows))
        nodes = arrange(rows, axes=4)
        return BoxTree(by_left[rows[:, LEFT]], rows.T.copy(), *nodes)

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        own = self._own(queries)
        if len(queries) * min(len(queries), len(self.members)) > TESTS_PER_BOX * len(self.shapes):
            counts = self._by_plane_sweep(queries) - (own >= 0)
        else:
            counts = _run_pick(boxsearch.pick, self.tree, self._values(queries), own)
        return np.minimum(counts, limit + 1)

    def count_for(self, others: Index) -> Ints:
        work.charge(len(others.members), 0)
        return self._by_plane_sweep(others.members) - (others is self)

    def _by_plane_sweep(self, queries: Ints) -> Ints:
        """The members that begin by each query's right side, less those that end before its left.

        Of boxes, only those count that overlap the query from bottom to top. Each counts itself.
        """
        n, size = len(self.shapes), len(self.members)
        rows = self.shapes.ranked_sides.take(np.concatenate([self.members, queries]), axis=0)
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
            boxsearch.plane_sweep(events, heights, size, np.zeros((2, n), np.int32), counts)
            return counts

        return np.subtract(*parallel("Counting neighbours", count_before, [begun, ended]))

    def _picker(self, own: Ints) -> Callable[..., None]:
        return boxsearch.pick

    def _values(self, chosen: Ints) -> Ints:
        return self.shapes.ranked_sides.take(chosen, axis=0).T.copy()


def _ranked_ends(low: Floats, high: Floats) -> Ints:
    """The place of each lower end among them all, and of the last that each upper end reaches."""
    order, ranks = np.argsort(low), np.empty((2, len(low)), np.int32)
    ranks[:, order] = np.arange(len(low)), low[order].searchsorted(high[order], "right") - 1
    return ranks
