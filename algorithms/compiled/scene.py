"""The reporter for large sets of disks: a kd-tree, searched on all cores."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from algorithms.arrays import Ints, Mask
from algorithms.compiled import search
from algorithms.compiled.jit import parallel, spans
from algorithms.compiled.tree import LEAF, Tree, build
from algorithms.disks import Disks
from algorithms.reporting import NO_LIMIT, Reporter

LEAVES_PER_TASK = 128
TESTS_PER_TASK = 2**29  # at worst, which takes a fifth of a second
PAIRS_PER_TASK = 2**18
ID = 2**32 - 1  # the low bits of what `search.collect` writes


class LargeScene:
    """Disks as `Objects`. Nothing in it changes, so threads may share it."""

    def __init__(self, disks: Disks) -> None:
        self.disks = disks
        self.tree = build(disks.x, disks.y, disks.r)
        self.near(0, 0, 0)  # loads the kernel now, so that no later call waits for it

    def __len__(self) -> int:
        return len(self.disks)

    def index(self, members: Ints) -> "TreeReporter":
        return TreeReporter(self, members)

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        asking = build(*np.array([[x], [y], [r]], float))
        return _collect(self.tree, asking, 0, 1, len(self))


class TreeReporter(Reporter):
    """Puts the queries in a tree of their own, so that nearby ones share their search."""

    def __init__(self, scene: LargeScene, members: Ints) -> None:
        super().__init__(members)
        self.disks = scene.disks
        self.tree = scene.tree if len(members) == len(scene) else self._tree_of(members)

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        queries = np.array([query])
        return self.lists(queries)[1] if self.count(queries, limit)[0] <= limit else None

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        counts = self._count_in_order(self._asking(queries), limit + 1)
        return np.minimum(counts - self._holds(queries), limit + 1)

    def count_for(self, others: "TreeReporter") -> Ints:
        """`count` for the members of another reporter, which shares none with this one."""
        return self._count_in_order(others.tree, NO_LIMIT)

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        sizes = self.count(queries)
        found, starts = np.empty(sizes.sum(), np.int64), np.cumsum(sizes) - sizes

        def store(asked: Ints, lengths: Ints, reports: Ints) -> None:
            found[_ranges(starts[asked], lengths)] = reports

        self._each_batch(queries, store)
        return sizes, found

    def pick(self, queries: Ints, ranks: Ints) -> Ints:
        order = np.argsort(queries, kind="stable")
        firsts = np.flatnonzero(np.diff(queries[order], prepend=-1))
        repeats, picked = np.diff(firsts, append=len(order)), np.empty(len(order), np.int64)

        def take(asked: Ints, sizes: Ints, reports: Ints) -> None:
            times = repeats[asked]
            wanted = order[_ranges(firsts[asked], times)]
            picked[wanted] = reports[np.repeat(np.cumsum(sizes) - sizes, times) + ranks[wanted]]

        self._each_batch(queries[order[firsts]], take)
        return picked

    def _each_batch(self, queries: Ints, use: Callable[[Ints, Ints, Ints], None]) -> None:
        """Call use(positions in `queries`, sizes, reports) on batches that fit in the cache."""
        asking = self._asking(queries)
        counts, held = self._count(asking, NO_LIMIT), self._holds(queries)

        def batch(leaves: tuple[int, int]) -> None:
            part = slice(leaves[0] * LEAF, leaves[1] * LEAF)
            asked, sizes = asking.ids[part], counts[part]
            found = self.members[_collect(self.tree, asking, *leaves, int(sizes.sum())) & ID]
            use(asked, sizes - held[asked], found[found != np.repeat(queries[asked], sizes)])

        before = (np.cumsum(counts) - counts)[::LEAF] // PAIRS_PER_TASK
        cuts = [*np.flatnonzero(np.diff(before, prepend=-1)).tolist(), len(before)]
        parallel("Finding neighbours", batch, pairwise(cuts))

    def _count_in_order(self, asking: Tree, most: int) -> Ints:
        counts = np.empty(len(asking.ids), np.int64)
        counts[asking.ids] = self._count(asking, most)
        return counts

    def _count(self, asking: Tree, most: int) -> Ints:
        """Counts in the order of `asking`, each with the query itself if it is a member."""
        counts = np.empty(len(asking.ids), np.int64)
        short = TESTS_PER_TASK // (LEAF * len(self.members) + 1)
        tasks = spans(len(asking.leaves), min(max(short, 1), LEAVES_PER_TASK))

        def task(leaves: tuple[int, int]) -> None:
            search.count(self.tree, asking, *leaves, int(most), counts)

        parallel("Counting neighbours", task, tasks)
        return counts

    def _asking(self, queries: Ints) -> Tree:
        return self.tree if np.array_equal(queries, self.members) else self._tree_of(queries)

    def _tree_of(self, some: Ints) -> Tree:
        """A tree whose ids are positions in `some`."""
        disks = self.disks
        return build(disks.x[some], disks.y[some], disks.r[some])

    def _holds(self, queries: Ints) -> Mask:
        if not len(self.members):
            return np.zeros(len(queries), bool)
        held: Mask = self.members.take(self.members.searchsorted(queries), mode="clip") == queries
        return held


def _collect(tree: Tree, asking: Tree, first: int, last: int, most: int) -> Ints:
    """The sorted pairs of `search.collect`, of which there are at most `most`."""
    pairs = np.empty(most + 1, np.int64)
    return np.sort(pairs[: search.collect(tree, asking, first, last, pairs)])


def _ranges(starts: Ints, lengths: Ints) -> Ints:
    """The ranges with these starts and lengths, end to end."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
