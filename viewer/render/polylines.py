"""Many lines at once, cut to a box so that what is inside it looks the same, filled or not."""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from viewer.marks.marks import Box


@dataclass(frozen=True, eq=False)
class Polylines:
    """The points of all lines in order, each with its line's number. A ring repeats its first."""

    x: Floats
    y: Floats
    line: Ints

    @staticmethod
    def through(points: Floats) -> "Polylines":
        """One line, through rows of x and y."""
        return Polylines(points[:, 0], points[:, 1], np.zeros(len(points), np.int64))

    def __len__(self) -> int:
        return len(self.line)

    def only(self, chosen: Mask) -> "Polylines":
        at = np.flatnonzero(chosen)
        return Polylines(self.x[at], self.y[at], self.line[at])

    def split(self) -> list[Floats]:
        """Each line, as rows of x and y."""
        return np.split(self.points, np.flatnonzero(~self.joined) + 1)

    @property
    def points(self) -> Floats:
        return np.column_stack([self.x, self.y])

    @property
    def joined(self) -> Mask:
        """For each point but the last, whether the next point is on the same line."""
        return np.equal(self.line[1:], self.line[:-1])

    @property
    def area(self) -> float:
        """The signed area of all the rings; clockwise ones count as negative."""
        return float((self.x[:-1] * self.y[1:] - self.x[1:] * self.y[:-1])[self.joined].sum() / 2)

    def framed(self, box: Box) -> "Polylines":
        """Add the box as one more ring, which swaps inside and outside."""
        left, low, right, high = box
        return Polylines(
            np.append(self.x, [left, right, right, left, left]),
            np.append(self.y, [low, low, high, high, low]),
            np.append(self.line, [self.line.max(initial=0) + 1] * 5),
        )

    def divided(self, longest: float) -> "Polylines":
        """Subdivide segments to at most `longest`, so that they can bend when reprojected."""
        lengths = np.hypot(np.diff(self.x), np.diff(self.y)) * self.joined
        pieces = np.append(np.maximum(np.ceil(lengths / longest), 1), 1).astype(int)[: len(self)]
        old, new = np.cumsum(pieces) - pieces, np.arange(pieces.sum())
        x, y = (np.interp(new, old, along) if len(self) else along for along in (self.x, self.y))
        return Polylines(x, y, np.repeat(self.line, pieces))

    def cropped(self, box: Box) -> "Polylines":
        """Clip to the box. A line that leaves it follows the box's edge until it comes back."""
        left, low, right, high = box
        lines = self.trimmed(box)
        for _ in range(2):  # once for x, and once for y
            for edge in left, right:
                lines = lines._with_crossings(edge)
            lines = Polylines(lines.y, np.clip(lines.x, left, right), lines.line)
            left, low, right, high = low, left, high, right
        return lines.trimmed(box)

    def trimmed(self, box: Box) -> "Polylines":
        """Drop the points that lie in the same zone outside the box as both their neighbours.

        This is quicker than cropping, but leaves ends that may reach far outside.
        """
        left, low, right, high = box
        sides = self.x <= left, self.y <= low, self.x >= right, self.y >= high
        zone = np.bitwise_or.reduce([side.view(np.uint8) << i for i, side in enumerate(sides)])
        matters = self.joined & ((zone[1:] != zone[:-1]) | (zone[1:] == 0))
        keep, ends = np.zeros(len(self), bool), np.ones(len(self), bool)
        keep[1:] = matters
        keep[:-1] |= matters
        ends[1:-1] = self.line[2:] != self.line[:-2]
        ends[ends] = np.isin(self.line[ends], self.line[keep])
        return self.only(keep | ends)

    def _with_crossings(self, x: float) -> "Polylines":
        """Insert a point wherever a segment crosses this x."""
        beyond = self.x > x
        at = np.flatnonzero((beyond[1:] != beyond[:-1]) & self.joined)
        t = (x - self.x[at]) / (self.x[at + 1] - self.x[at])
        y = self.y[at] + t * (self.y[at + 1] - self.y[at])
        return Polylines(
            np.insert(self.x, at + 1, x),
            np.insert(self.y, at + 1, y),
            np.insert(self.line, at + 1, self.line[at]),
        )
