"""Disks in the plane, and the rule for when two of them touch."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints, Mask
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
