"""Disks in the plane, and the rule for when two of them touch."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.blocks import BoundedShapes
from algorithms.shapes.columns import LARGEST as LARGEST
from algorithms.shapes.columns import checked_columns, require

SLACK = 1 + 1e-9  # keeps disks tangent whose decimals were rounded to binary


def touch(dx: Floats, dy: Floats, radii: Floats) -> Mask:
    """Whether closed disks touch, given the offset of their centres and the sum of their radii."""
    return np.hypot(dx, dy) <= radii * SLACK


class Disks:
    """An immutable set of closed disks with centres (x, y) and radii r.

    >>> len(Disks([0, 3], [0, 4], [2, 3]))
    2
    """

    __slots__ = ("r", "x", "y")

    def __init__(self, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> None:
        self.x, self.y, self.r = checked_columns("disk", x=x, y=y, r=r)
        require(self.r >= 0, "r", self.r, "a radius cannot be negative")

    def __len__(self) -> int:
        return len(self.r)

    def __repr__(self) -> str:
        return f"<{len(self)} disks>"


def touching(disks: Disks, u: Ints | int, v: Ints | int) -> Mask:
    """Whether disk u touches disk v, broadcast over arrays of indices."""
    x, y, r = disks.x, disks.y, disks.r
    return touch(x[u] - x[v], y[u] - y[v], r[u] + r[v])


class DiskShapes(BoundedShapes):
    """`Disks` as `Shapes`, with an index in plain NumPy."""

    def __init__(self, disks: Disks) -> None:
        self.disks = disks

    def __len__(self) -> int:
        return len(self.disks)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:  # type: ignore[override]
        centres = np.array([self.disks.x, self.disks.y])
        reach = self.disks.r * SLACK**2 + 1e-300  # more than the touching rule allows or rounds
        return centres - reach, centres + reach

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        return touching(self.disks, u, v)

    def subset(self, members: Ints) -> "DiskShapes":
        disks = self.disks
        return type(self)(Disks(disks.x[members], disks.y[members], disks.r[members]))

    def near(self, x: float, y: float, r: float) -> Ints:
        """The disks that touch any given disk, ascending."""
        return np.flatnonzero(touch(self.disks.x - x, self.disks.y - y, self.disks.r + r))
