"""Intervals on the canvas: in lanes over an axis, so that none hides another."""

import heapq
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from algorithms import Intervals
from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.boxes import BoxShapes, corners
from viewer.scene import times
from viewer.scene.figures.base import Columns, Figures, Point, growth_along, short_of, stretched
from viewer.wording import Noun

THICKNESS = 0.6  # of a bar, as a fraction of a lane
MAX_SETTLED = 200  # intervals in one edit; after a larger one, all lanes are assigned again
MAX_REASSIGNED = 20_000  # intervals in a scene; with more, that would take too long for an edit
PROPORTIONS = 2.2  # the canvas's width over its height, roughly


def assign_lanes(starts: Floats, ends: Floats) -> Floats:
    """From left to right, give each interval the lowest free lane, so height shows depth."""
    order = np.argsort(starts, kind="stable")
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    assigned = []
    for start, end in zip(starts[order].tolist(), ends[order].tolist(), strict=True):
        while busy and busy[0][0] < start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        assigned.append(heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (end, assigned[-1]))
    lanes = np.empty(len(starts))
    lanes[order] = assigned
    return lanes


class IntervalFigures(Intervals, Figures):
    """The lanes are y. Unless they are given, they are assigned when first needed."""

    name, fields = "intervals", ("start", "end")
    ordered, rule = ((0, 1),), "no end before its start"
    how_to_draw = "Click for an interval, or drag from its start to its end."
    noun, size_noun = Noun("interval", "intervals", "an"), Noun("length", "lengths")
    length_noun = size_noun
    axes, lane = ("at",), 1

    def __init__(self, start: ArrayLike, end: ArrayLike, lanes: ArrayLike | None = None) -> None:
        super().__init__(start, end)
        if lanes is not None:
            self.y = np.round(np.asarray(lanes, float))

    @cached_property
    def x(self) -> Floats:
        return (self.start + self.end) / 2

    @cached_property
    def y(self) -> Floats:
        return assign_lanes(self.start, self.end)

    @cached_property
    def r(self) -> Floats:
        return (self.end - self.start) / 2

    @cached_property
    def half_width(self) -> Floats:
        return self.r

    @cached_property
    def half_height(self) -> Floats:
        return np.full(len(self), THICKNESS / 2)

    @property
    def shapes(self) -> Intervals:
        return Intervals(self.start, short_of(self.start, self.end)) if self.open_ends else self

    def in_blocks(self) -> BoxShapes:
        return BoxShapes(*corners(self.shapes))

    @property
    def parts(self) -> Columns:
        return self.start, self.end, self.y

    def only(self, kept: Ints | Mask) -> Figures:
        """A subset that keeps its lanes, unless many are removed and few enough remain to redo."""
        start, end = self.start[kept], self.end[kept]
        reassign = len(self) - len(start) > MAX_SETTLED and len(start) <= MAX_REASSIGNED
        stay = "y" in vars(self) and not reassign
        return type(self)(start, end, self.y[kept] if stay else None)

    def settled(self, edited: Ints) -> Figures:
        """Move each edited interval to the nearest free lane, the upper one on a tie."""
        if len(edited) > MAX_SETTLED:
            lifted = self._lanes_with_group_on_top(edited) if len(self) > MAX_REASSIGNED else None
            return type(self)(self.start, self.end, lifted)
        lanes = self.y.copy()
        lanes[edited] = np.nan
        for i in edited:
            taken = lanes[(self.start <= self.end[i]) & (self.start[i] <= self.end)]
            nearby = self.y[i] + np.arange(len(taken), -len(taken) - 1, -1)
            free = nearby[~np.isin(nearby, taken) & (nearby >= min(self.y[i], 0))]
            lanes[i] = free[np.argmin(np.abs(free - self.y[i]))]
        return type(self)(self.start, self.end, lanes)

    def _lanes_with_group_on_top(self, group: Ints) -> Floats:
        """The lanes, with the group raised as a whole above the other intervals in its span."""
        in_way = (self.start <= self.end[group].max()) & (self.start[group].min() <= self.end)
        in_way[group] = False
        lanes = self.y.copy()
        lanes[group] += lanes[in_way].max(initial=-1) + 1 - lanes[group].min()
        return lanes

    @staticmethod
    def around(x: Floats, y: Floats, half_width: Floats, half_height: Floats) -> Columns:
        return x - half_width, x + half_width, y

    @staticmethod
    def drawn(start: Point, end: Point) -> Sequence[float]:
        return *sorted((start[0], end[0])), start[1]

    @staticmethod
    def scaled(parts: Columns, k: float) -> Columns:
        return *stretched(parts[0], parts[1], k), *parts[2:]

    def shifted(self, members: Ints, dx: float, dy: float) -> Columns:
        return self.start[members] + dx, self.end[members] + dx, self.y[members] + round(dy)

    def resized(self, member: int, grip: Point, to: Point) -> Sequence[float]:
        fixed = self.start if grip[0] > self.x[member] else self.end
        return self.drawn((fixed[member], self.y[member]), to)

    def rim_distances(self, members: Ints, at: Point) -> Floats:
        return np.asarray(np.abs(np.abs(self.x[members] - at[0]) - self.r[members]))

    def growth_to_touch(self, u: Ints, v: Ints) -> Floats:
        return growth_along(self.x, self.r, u, v)

    def flatness(self, members: Ints) -> float:
        span = self.end[members].max() - self.start[members].min()
        return float(span / (np.ptp(self.y[members]) + 1) / PROPORTIONS) or 1.0


class TimeFigures(IntervalFigures):
    """Intervals whose ends are seconds since 1970."""

    name = "times"
    spelt = staticmethod(times.spelt)
    parse = staticmethod(times.parse_iso)
    length = staticmethod(times.duration)

    @staticmethod
    def brief(value: float, digits: int = 9) -> str:
        return times.brief(value)


class OpenIntervalFigures(IntervalFigures):
    open_ends = True


class OpenTimeFigures(TimeFigures):
    open_ends = True
