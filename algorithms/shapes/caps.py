"""Caps on a sphere, for when they cover all of it and no projection can turn them into disks."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index, Shapes
from algorithms.shapes.disks import SLACK

CANDIDATES_PER_BATCH = 2**19
FIRST_BATCH = 8  # queries; later batches grow while their candidates stay few


class Caps(Shapes):
    """Closed caps, each given by a unit vector and an angular radius."""

    def __init__(self, centres: Floats, angles: Floats) -> None:
        self.centres, self.angles = centres, angles

    def __len__(self) -> int:
        return len(self.angles)

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        a, b = self.centres[u], self.centres[v]
        # Unlike an arc cosine, this is accurate at every distance.
        apart = 2 * np.arctan2(np.linalg.norm(a - b, axis=-1), np.linalg.norm(a + b, axis=-1))
        return np.asarray(apart <= (self.angles[u] + self.angles[v]) * SLACK)

    def subset(self, members: Ints) -> "Caps":
        return Caps(self.centres[members], self.angles[members])

    def index(self, members: Ints) -> Index:
        return CapIndex(self, members)


class CapIndex(Index):
    """A kd-tree for each class of sizes, so that one huge cap does not widen every search."""

    def __init__(self, caps: Caps, members: Ints) -> None:
        from scipy.spatial import KDTree  # slow to import, so not at start-up

        super().__init__(caps, members)
        self.caps = caps
        sizes = np.frexp(np.maximum(caps.angles[members], 1e-4))[1] // 2
        classes = [members[sizes == size] for size in np.unique(sizes)]
        self.trees = [(KDTree(caps.centres[c]), c, caps.angles[c].max()) for c in classes]

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        sizes = [sizes for _, sizes, _ in self.batches(queries)]
        return np.concatenate([np.arange(0), *sizes]).clip(max=limit + 1)

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        nothing = np.arange(0)
        _, sizes, found = zip((0, nothing, nothing), *self.batches(queries), strict=True)
        return np.concatenate(sizes), np.concatenate(found)

    def pick(self, queries: Ints, ranks: Ints) -> Ints:
        distinct, which = np.unique(queries, return_inverse=True)
        picked = np.empty(len(queries), np.int64)
        for start, sizes, found in self.batches(distinct):
            here = (start <= which) & (which < start + len(sizes))
            picked[here] = found[(sizes.cumsum() - sizes)[which[here] - start] + ranks[here]]
        return picked

    def batches(self, queries: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        start, size = 0, FIRST_BATCH
        while start < len(queries):
            progress.report("Finding neighbours on the sphere", start / len(queries))
            asked = self._next_batch(queries[start : start + size])
            row, near = self._candidates(asked)
            touch = self.caps.touching(asked[row], near) & (asked[row] != near)
            row, near = row[touch], near[touch]
            yield start, np.bincount(row, minlength=len(asked)), near[np.lexsort((near, row))]
            start, size = start + len(asked), min(2 * len(asked), CANDIDATES_PER_BATCH // 64)

    def _next_batch(self, queries: Ints) -> Ints:
        """As many of the first queries as fit in one batch, and at least one."""
        centres, lengths = self.caps.centres[queries], np.zeros(len(queries), np.int64)
        for tree, _, widest in self.trees:
            reach = self._reach(queries, widest)
            lengths += tree.query_ball_point(centres, reach, return_length=True)
        return queries[: max(np.count_nonzero(lengths.cumsum() <= CANDIDATES_PER_BATCH), 1)]

    def _candidates(self, queries: Ints) -> tuple[Ints, Ints]:
        """Pairs that may touch, each as a position in `queries` and a member."""
        centres, rows, near = self.caps.centres[queries], [np.arange(0)], [np.arange(0)]
        for tree, members, widest in self.trees:
            found = tree.query_ball_point(centres, self._reach(queries, widest))
            rows.append(np.repeat(np.arange(len(queries)), [len(each) for each in found]))
            near.append(members[np.fromiter(chain.from_iterable(found), np.int64)])
        return np.concatenate(rows), np.concatenate(near)

    def _reach(self, queries: Ints, widest: float) -> Floats:
        """A chord is shorter than its arc, so a search this far misses nothing."""
        return (self.caps.angles[queries] + widest) * SLACK**2
