"""Groups, such as chromosomes or images. Shapes of different groups never touch."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from algorithms import Boxes, Disks, Intervals
from algorithms.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Groups:
    column: str  # the name of the column that gives each row's group
    names: Sequence[str]
    codes: Ints  # for each disk, an index into `names`

    def title(self, code: int) -> str:
        """Such as "chr1", or "frame 7" where the name alone would say little."""
        name = " ".join(self.names[code].split()) or "(blank)"
        return name if any(map(str.isalpha, name)) else f"{self.column} {name}"

    def fullest(self) -> int:
        return int(np.bincount(self.codes, minlength=1).argmax())


def moved_apart(shapes: Disks | Boxes | Intervals, codes: Ints) -> Disks | Boxes | Intervals:
    """Move the groups apart, so that shapes touch only if they did and are in the same group."""
    if isinstance(shapes, Intervals):
        return Intervals(*_ranks(shapes.start, shapes.end, codes))
    if isinstance(shapes, Boxes):
        left, right = _ranks(shapes.xmin, shapes.xmax, codes)
        low, high = _ranks(shapes.ymin, shapes.ymax, codes)
        return Boxes(left, low, right, high)
    if not codes.any():
        return shapes
    # Tiling the groups in a square keeps the offsets, and so the rounding errors, small.
    side = 2 * (max(np.ptp(shapes.x), np.ptp(shapes.y)) + 2 * shapes.r.max()) or 1
    rows, columns = np.divmod(codes, math.isqrt(codes.max()) + 1)
    x, y = shapes.x - shapes.x.min(), shapes.y - shapes.y.min()
    return Disks(x + side * columns, y + side * rows, shapes.r)


def _ranks(low: Floats, high: Floats, codes: Ints) -> list[Ints]:
    """The ends' ranks by group and then by value. Unlike an offset, this rounds nothing."""
    values, ranks = np.unique(np.append(low, high), return_inverse=True)
    return np.split(np.tile(codes, 2) * len(values) + ranks, 2)
