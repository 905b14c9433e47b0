"""Disks in the plane, and the rule for when two of them touch."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints, Mask

SLACK = 1 + 1e-9  # keeps disks tangent whose decimals were rounded to binary
LARGEST = 1e300  # sums and differences of such values cannot overflow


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
        self.x, self.y, self.r = _column("x", x), _column("y", y), _column("r", r)
        if not len(self.x) == len(self.y) == len(self.r):
            lengths = f"{len(self.x)}, {len(self.y)} and {len(self.r)}"
            raise ValueError(f"x, y and r must be equally long, but have {lengths} values")
        _require(self.r >= 0, "r", self.r, "a radius cannot be negative")

    def __len__(self) -> int:
        return len(self.r)

    def __repr__(self) -> str:
        return f"<{len(self)} disks>"


def touching(disks: Disks, u: Ints | int, v: Ints | int) -> Mask:
    """Whether disk u touches disk v, broadcast over arrays of indices."""
    x, y, r = disks.x, disks.y, disks.r
    return touch(x[u] - x[v], y[u] - y[v], r[u] + r[v])


def subset(disks: Disks, members: Ints) -> Disks:
    return Disks(disks.x[members], disks.y[members], disks.r[members])


def _column(name: str, values: ArrayLike) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers are no lengths")
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None
    if column.ndim != 1:
        raise ValueError(f"{name} must hold one number for each disk, but has shape {column.shape}")
    _require(np.abs(column) <= LARGEST, name, column, f"it must be finite, within ±{LARGEST:g}")
    column.flags.writeable = False
    return column


def _require(holds: Mask, name: str, column: Floats, reason: str) -> None:
    if not holds.all():
        first = int(np.argmin(holds))
        raise ValueError(f"{name}[{first}] is {column[first]:g}, but {reason}")
