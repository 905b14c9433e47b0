"""Disks on the canvas."""

import math
from collections.abc import Sequence

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.disks import DiskShapes
from viewer.scene.figures.base import Columns, Figures, Point
from viewer.scene.rounding import multiplied
from viewer.wording import Noun


class DiskFigures(Disks, Figures):
    name, fields = "disks", ("x", "y", "r")
    rule = "a radius that is not negative"
    how_to_draw = "Click for a disk, or drag out its radius."
    noun, size_noun = Noun("disk", "disks"), Noun("radius", "radii")
    length_noun = size_noun
    depth_factor = 9

    @property
    def half_width(self) -> Floats:
        return self.r

    half_height = sizes = half_width

    @classmethod
    def valid(cls, columns: Sequence[Floats]) -> Mask:
        return columns[2] >= 0

    @property
    def shapes(self) -> Disks:
        return self

    def in_blocks(self) -> DiskShapes:
        return DiskShapes(self)

    @staticmethod
    def around(x: Floats, y: Floats, half_width: Floats, half_height: Floats) -> Columns:
        return x, y, half_width

    @staticmethod
    def drawn(start: Point, end: Point) -> Sequence[float]:
        return *start, math.dist(start, end)

    @staticmethod
    def scaled(parts: Columns, k: float) -> Columns:
        x, y, r = parts
        return x, y, multiplied(r, k)

    def shifted(self, members: Ints, dx: float, dy: float) -> Columns:
        return self.x[members] + dx, self.y[members] + dy, self.r[members]

    def resized(self, member: int, grip: Point, to: Point) -> Sequence[float]:
        return self.drawn((self.x[member], self.y[member]), to)

    def rim_distances(self, members: Ints, at: Point) -> Floats:
        distance = np.hypot(self.x[members] - at[0], self.y[members] - at[1])
        return np.asarray(np.abs(distance - self.r[members]))

    def growth_to_touch(self, u: Ints, v: Ints) -> Floats:
        distance = np.hypot(self.x[u] - self.x[v], self.y[u] - self.y[v])
        with np.errstate(all="ignore"):
            return np.asarray(distance / (self.r[u] + self.r[v]))

    def describe(self, member: int) -> str:
        return f"x {self.x[member]:.6g}, y {self.y[member]:.6g}, radius {self.r[member]:.4g}"
