"""The index for small sets of shapes, in plain NumPy, so that they never wait for a compiler."""

from collections.abc import Iterator

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index, Shapes

QUERIES_PER_BLOCK = 64


class BoundedShapes(Shapes):
    """Shapes that can touch only if their bounding boxes do. They never load compiled code."""

    is_large = False
    bounds: tuple[Floats, Floats]  # the lower ends and the upper ends, with a row for each axis

    def index(self, members: Ints) -> Index:
        return BlockIndex(self, members)


class BlockIndex(Index):
    """Tests each block of nearby queries at once, against the members that can reach it."""

    shapes: BoundedShapes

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
        low, high = (ends.take(queries, axis=1) for ends in self.shapes.bounds)
        own_low, own_high = (ends.take(self.members, axis=1) for ends in self.shapes.bounds)
        for block in _nearby_blocks(*(low + high)[[0, -1]]):
            progress.report("Finding neighbours")
            least, most = low[:, block].min(1, keepdims=True), high[:, block].max(1, keepdims=True)
            candidates = self.members[((own_low <= most) & (least <= own_high)).all(axis=0)]
            asked = queries[block, None]
            yield block, candidates, self.shapes.touching(asked, candidates) & (asked != candidates)


def _nearby_blocks(x: Floats, y: Floats) -> Iterator[Ints]:
    """Positions in blocks that are compact: vertical strips, each cut across."""
    strip_size = QUERIES_PER_BLOCK * max(1, int(np.sqrt(len(x) / QUERIES_PER_BLOCK)))
    by_x = np.argsort(x)
    for start in range(0, len(x), strip_size):
        strip = by_x[start : start + strip_size]
        yield from np.split(
            strip[np.argsort(y[strip])], range(QUERIES_PER_BLOCK, len(strip), QUERIES_PER_BLOCK)
        )
