"""Boxes on the canvas."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from algorithms import Boxes
from algorithms.arrays import Floats, Ints
from algorithms.shapes.boxes import BoxShapes, corners
from viewer.scene.figures.base import Columns, Figures, Point, growth_along, short_of, stretched
from viewer.wording import Noun

CORNER = 0.3  # a grip within this fraction of a box's half size from two sides moves both


class BoxFigures(Boxes, Figures):
    name, fields = "boxes", ("xmin", "ymin", "xmax", "ymax")
    ordered, rule = ((0, 2), (1, 3)), "no maximum below its minimum"
    how_to_draw = "Click for a box, or drag from corner to corner."
    noun, size_noun = Noun("box", "boxes"), Noun("size", "sizes")
    length_noun = Noun("diagonal", "diagonals")

    @cached_property
    def x(self) -> Floats:
        return (self.xmin + self.xmax) / 2

    @cached_property
    def y(self) -> Floats:
        return (self.ymin + self.ymax) / 2

    @cached_property
    def half_width(self) -> Floats:
        return (self.xmax - self.xmin) / 2

    @cached_property
    def half_height(self) -> Floats:
        return (self.ymax - self.ymin) / 2

    @cached_property
    def r(self) -> Floats:
        return np.hypot(self.half_width, self.half_height)

    @property
    def shapes(self) -> Boxes:
        return self

    def in_blocks(self) -> BoxShapes:
        return BoxShapes(*corners(self.shapes))

    @staticmethod
    def around(x: Floats, y: Floats, half_width: Floats, half_height: Floats) -> Columns:
        return x - half_width, y - half_height, x + half_width, y + half_height

    @staticmethod
    def drawn(start: Point, end: Point) -> Sequence[float]:
        return *map(min, start, end), *map(max, start, end)

    @staticmethod
    def scaled(parts: Columns, k: float) -> Columns:
        left, right = stretched(parts[0], parts[2], k)
        low, high = stretched(parts[1], parts[3], k)
        return left, low, right, high

    def shifted(self, members: Ints, dx: float, dy: float) -> Columns:
        moves = zip(self.columns, (dx, dy, dx, dy), strict=True)
        return tuple(column[members] + move for column, move in moves)

    def resized(self, member: int, grip: Point, to: Point) -> Sequence[float]:
        """The side that was gripped follows the pointer, or both sides near a corner."""
        sides = np.array([column[member] for column in self.columns]).reshape(2, 2)
        gaps = np.abs(sides - grip)
        near_corner = CORNER * min(self.half_width[member], self.half_height[member])
        for axis in np.flatnonzero(gaps.min(axis=0) <= max(gaps.min(), near_corner)):
            sides[gaps[:, axis].argmin(), axis] = to[axis]
        return self.drawn(*sides)

    def rim_distances(self, members: Ints, at: Point) -> Floats:
        across = np.abs(self.x[members] - at[0]) - self.half_width[members]
        up = np.abs(self.y[members] - at[1]) - self.half_height[members]
        return np.asarray(np.abs(np.maximum(across, up)))

    def growth_to_touch(self, u: Ints, v: Ints) -> Floats:
        across = growth_along(self.x, self.half_width, u, v)
        return np.maximum(across, growth_along(self.y, self.half_height, u, v))

    def describe(self, member: int) -> str:
        left, low, right, high = (self.brief(column[member], 6) for column in self.columns)
        return f"x {left} to {right}, y {low} to {high}"


class OpenBoxFigures(BoxFigures):
    open_ends = True

    @property
    def shapes(self) -> Boxes:
        left, low, right, high = self.columns
        return Boxes(left, low, short_of(left, right), short_of(low, high))
