"""The geometry for section 2.2: circles in whole numbers, in general position.

Each radius grows by the slack of the touching rule, and then by a random amount that is too small
to see. So disks that touch overlap, equal circles nest, a point becomes a small circle, and no
three circles meet in a point. The grid is so fine that rounding a crossing to it changes the order
of two events only with a negligible probability.
"""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats

RANDOM_BITS = 128  # below the last digit of any input, at the least
ROUNDING = 48  # the touching rule, in floats, errs by far less than 2⁻⁴⁸ of a radius
MIN_EXPONENT = -1074  # of a float


class Arc(NamedTuple):
    """The upper or lower half of a circle. A vertical line meets it at most once."""

    disk: int
    upper: bool


class Circles:
    def __init__(self, x: Floats, y: Floats, r: Floats, slack: float) -> None:
        values = np.concatenate([x, y, r])
        exponents = np.frexp(values[values != 0] if values.any() else [1.0])[1]
        finest = max(int(exponents.min()) - 64, MIN_EXPONENT)
        # Near its ends an arc is so steep that x needs twice the digits of y.
        bits = max(int(exponents.max()) - 2 * finest + RANDOM_BITS, RANDOM_BITS - finest, 0)
        self._one, least, rng = 1 << bits, 1 << bits + finest, random.Random(0)
        self.x, self.y = ([self._whole(value) for value in column.tolist()] for column in (x, y))
        radii = (int(self._whole(value) * Fraction(slack)) for value in r.tolist())
        margins = ((radius, (radius >> ROUNDING) + least) for radius in radii)
        self.r = [radius + rng.randrange(margin, 2 * margin) for radius, margin in margins]

    def __len__(self) -> int:
        return len(self.r)

    def to_float(self, whole: int) -> float:
        return whole / self._one

    def is_under(self, arc: Arc, x: int, y: int) -> bool:
        """Whether the arc passes under a point within its range of x. It is exact."""
        dx, dy, r = x - self.x[arc.disk], y - self.y[arc.disk], self.r[arc.disk]
        return not arc.upper if dx * dx + dy * dy < r * r else dy > 0

    def crossings(self, u: int, v: int) -> Iterator[tuple[int, int, Arc, Arc]]:
        """The two points in which two circles cross, if they do, each with its arcs."""
        x, y, r, s = self.x[u], self.y[u], self.r[u], self.r[v]
        dx, dy = self.x[v] - x, self.y[v] - y
        apart = dx * dx + dy * dy
        if not (r - s) ** 2 < apart < (r + s) ** 2:
            return
        along = apart + r * r - s * s  # from u's centre, in units of (dx, dy) / (2·apart)
        across = math.isqrt(4 * apart * r * r - along * along)
        for side in across, -across:
            px, py = (
                (along * dx - side * dy) // (2 * apart),
                (along * dy + side * dx) // (2 * apart),
            )
            yield x + px, y + py, Arc(u, py > 0), Arc(v, py > dy)

    def _whole(self, value: float) -> int:
        top, bottom = value.as_integer_ratio()
        return top * self._one // bottom
