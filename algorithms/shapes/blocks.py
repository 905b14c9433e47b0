"""The reporter for small sets of disks, in plain NumPy, so that they never wait for a compiler."""

from collections.abc import Iterator

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.paper.reporting import NO_LIMIT, Reporter
from algorithms.shapes.disks import SLACK, Disks, touch, touching

BLOCK = 64


class SmallScene:
    """Disks as `Objects`."""

    def __init__(self, disks: Disks) -> None:
        self.disks = disks

    def __len__(self) -> int:
        return len(self.disks)

    def index(self, members: Ints) -> Reporter:
        return BlockReporter(self.disks, members)

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        return np.flatnonzero(touch(self.disks.x - x, self.disks.y - y, self.disks.r + r))


class BlockReporter(Reporter):
    """Tests each block of nearby queries at once, against the members that can reach it."""

    def __init__(self, disks: Disks, members: Ints) -> None:
        super().__init__(members)
        self.disks = disks

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        found = self.members[touching(self.disks, query, self.members) & (self.members != query)]
        return found if len(found) <= limit else None

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        counts = np.zeros(len(queries), np.int64)
        for block, _, touches in self._tests(queries):
            counts[block] = np.count_nonzero(touches, axis=1)
        return np.minimum(counts, limit + 1)

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        askers, found = [np.arange(0)], [self.members[:0]]
        for block, candidates, touches in self._tests(queries):
            rows, columns = np.nonzero(touches)
            askers.append(block[rows])
            found.append(candidates[columns])
        asker = np.concatenate(askers)
        sizes = np.bincount(asker, minlength=len(queries))
        return sizes, np.concatenate(found)[np.argsort(asker, kind="stable")]

    def _tests(self, queries: Ints) -> Iterator[tuple[Ints, Ints, Mask]]:
        """Blocks of positions in `queries`, each with its candidates and which pairs touch."""
        disks, members = self.disks, self.members
        x, y, r = disks.x[members], disks.y[members], disks.r[members]
        for block in _nearby_blocks(disks.x[queries], disks.y[queries]):
            progress.report("Finding neighbours")
            asked = queries[block]
            gap = np.maximum(_gap(x, disks.x[asked]), _gap(y, disks.y[asked]))
            candidates = members[gap <= (r + disks.r[asked].max()) * SLACK]
            column = asked[:, None]
            yield block, candidates, touching(disks, column, candidates) & (column != candidates)


def _nearby_blocks(x: Floats, y: Floats) -> Iterator[Ints]:
    """Positions in blocks that are compact: vertical strips, each cut across."""
    strip_size = BLOCK * max(1, int(np.sqrt(len(x) / BLOCK)))
    by_x = np.argsort(x)
    for start in range(0, len(x), strip_size):
        strip = by_x[start : start + strip_size]
        yield from np.split(strip[np.argsort(y[strip])], range(BLOCK, len(strip), BLOCK))


def _gap(values: Floats, span: Floats) -> Floats:
    return np.asarray(np.maximum(span.min() - values, values - span.max()))
