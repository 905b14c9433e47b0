"""The index for small sets of shapes, in plain NumPy, so that they never wait for a compiler."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import TypeVar

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index, Shapes
from algorithms.shapes.disks import SLACK, Disks, touch, touching

QUERIES_PER_BLOCK = 64

D = TypeVar("D", bound="DiskShapes")


class DiskShapes(Shapes):
    """`Disks` as `Shapes`. A subclass adds the index."""

    def __init__(self, disks: Disks) -> None:
        self.disks = disks

    def __len__(self) -> int:
        return len(self.disks)

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        return touching(self.disks, u, v)

    def subset(self: D, members: Ints) -> D:
        disks = self.disks
        return type(self)(Disks(disks.x[members], disks.y[members], disks.r[members]))


class DisksInBlocks(DiskShapes):
    """Disks whose index is plain NumPy. They never load compiled code, however many they are."""

    is_large = False

    def index(self, members: Ints) -> Index:
        return DiskBlockIndex(self, members)

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        return np.flatnonzero(touch(self.disks.x - x, self.disks.y - y, self.disks.r + r))


class BlockIndex(Index):
    """Tests each block of nearby queries at once, against the members that can reach it."""

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        counts = np.zeros(len(queries), np.int64)
        for block, _, touches in self._tests(queries):
            counts[block] = np.count_nonzero(touches, axis=1)
        return np.minimum(counts, limit + 1)

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        rows_by_block, found = [np.arange(0)], [self.members[:0]]
        for block, candidates, touches in self._tests(queries):
            rows, columns = np.nonzero(touches)
            rows_by_block.append(block[rows])
            found.append(candidates[columns])
        row = np.concatenate(rows_by_block)
        sizes = np.bincount(row, minlength=len(queries))
        return sizes, np.concatenate(found)[np.argsort(row, kind="stable")]

    def _tests(self, queries: Ints) -> Iterator[tuple[Ints, Ints, Mask]]:
        """Blocks of positions in `queries`, each with its candidates and which pairs touch."""
        for block, candidates in self._blocks(queries):
            progress.report("Finding neighbours")
            asked = queries[block, None]
            yield block, candidates, self.shapes.touching(asked, candidates) & (asked != candidates)

    @abstractmethod
    def _blocks(self, queries: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Blocks of positions in `queries`, each with the members that may touch one, ascending."""


class DiskBlockIndex(BlockIndex):
    shapes: DisksInBlocks

    def _blocks(self, queries: Ints) -> Iterator[tuple[Ints, Ints]]:
        disks, members = self.shapes.disks, self.members
        x, y, r = disks.x[members], disks.y[members], disks.r[members]
        for block in nearby_blocks(disks.x[queries], disks.y[queries]):
            asked = queries[block]
            gap = np.maximum(_gap(x, disks.x[asked]), _gap(y, disks.y[asked]))
            yield block, members[gap <= (r + disks.r[asked].max()) * SLACK]


def nearby_blocks(x: Floats, y: Floats) -> Iterator[Ints]:
    """Positions in blocks that are compact: vertical strips, each cut across."""
    strip_size = QUERIES_PER_BLOCK * max(1, int(np.sqrt(len(x) / QUERIES_PER_BLOCK)))
    by_x = np.argsort(x)
    for start in range(0, len(x), strip_size):
        strip = by_x[start : start + strip_size]
        yield from np.split(
            strip[np.argsort(y[strip])], range(QUERIES_PER_BLOCK, len(strip), QUERIES_PER_BLOCK)
        )


def _gap(values: Floats, span: Floats) -> Floats:
    return np.asarray(np.maximum(span.min() - values, values - span.max()))
