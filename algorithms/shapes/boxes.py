"""Boxes and intervals, and when two of them touch. An interval is a box of one axis."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.blocks import BoundedShapes
from algorithms.shapes.columns import checked_columns, require_ordered
from algorithms.shapes.times import ends_as_numbers


class Boxes:
    """An immutable set of closed boxes whose sides are parallel to the axes.

    >>> Boxes(xmin=[0, 2], ymin=[0, 1], xmax=[2, 3], ymax=[1, 5])
    <2 boxes>
    """

    __slots__ = ("xmax", "xmin", "ymax", "ymin")

    def __init__(self, xmin: ArrayLike, ymin: ArrayLike, xmax: ArrayLike, ymax: ArrayLike) -> None:
        xmin, xmax = ends_as_numbers("xmin", xmin, "xmax", xmax)
        ymin, ymax = ends_as_numbers("ymin", ymin, "ymax", ymax)
        columns = checked_columns("box", xmin=xmin, ymin=ymin, xmax=xmax, ymax=ymax)
        self.xmin, self.ymin, self.xmax, self.ymax = columns
        require_ordered("xmin", self.xmin, "xmax", self.xmax)
        require_ordered("ymin", self.ymin, "ymax", self.ymax)

    def __len__(self) -> int:
        return len(self.xmin)

    def __repr__(self) -> str:
        return f"<{len(self)} boxes>"


class Intervals:
    """An immutable set of closed intervals. Times become seconds since 1970.

    >>> Intervals(start=[0, 2], end=[2, 3])
    <2 intervals>
    """

    __slots__ = ("end", "start")

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        start, end = ends_as_numbers("start", start, "end", end)
        self.start, self.end = checked_columns("interval", start=start, end=end)
        require_ordered("start", self.start, "end", self.end)

    def __len__(self) -> int:
        return len(self.start)

    def __repr__(self) -> str:
        return f"<{len(self)} intervals>"


def corners(shapes: Boxes | Intervals) -> tuple[Floats, Floats]:
    """The lower ends and the upper ends, each with a row for each axis."""
    if isinstance(shapes, Intervals):
        return shapes.start[None], shapes.end[None]
    return np.array([shapes.xmin, shapes.ymin]), np.array([shapes.xmax, shapes.ymax])


class BoxShapes(BoundedShapes):
    """Boxes of one axis or two, given by their `corners`. Their index is plain NumPy."""

    def __init__(self, low: Floats, high: Floats) -> None:
        self.low, self.high = self.bounds = low, high

    def __len__(self) -> int:
        return int(self.low.shape[1])

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        touches = np.asarray(True)
        for low, high in zip(self.low, self.high, strict=True):
            touches = touches & (low[u] <= high[v]) & (low[v] <= high[u])
        return touches

    def subset(self, members: Ints) -> "BoxShapes":
        return type(self)(self.low[:, members], self.high[:, members])

    def near(self, x: float, y: float, r: float) -> Ints:
        """The boxes within r of a point, ascending. Intervals take no notice of y."""
        point = np.array([[x], [y]])[: len(self.low)]
        close = np.flatnonzero((self.low[0] <= x + 2 * r) & (x - 2 * r <= self.high[0]))
        gaps = np.maximum(self.low[:, close] - point, point - self.high[:, close]).clip(min=0)
        return close.compress(np.hypot.reduce(gaps, axis=0) <= r)
