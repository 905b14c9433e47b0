"""The part of the plane that is on screen."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats, Ints
from viewer.marks.marks import Box
from viewer.scene.figures import Figures

Length = TypeVar("Length", float, Floats)
SIDE, TOP, BOTTOM = 18, 34, 48  # pixels left free around a fitted scene, for notice and legend
CHUNK = 2**15
MAX_PIXELS = 1e13  # from the origin to any disk; beyond that, rounding shows
AXIS = 24  # pixels high, under lanes
LEGIBLE_LANE, TALLEST_LANE = 16, 44  # pixels


@dataclass(frozen=True)
class LaneZoom:
    """The scale of y is `ratio` times that of x, but stays from `least` to `most`."""

    ratio: float
    least: float
    most: float

    @staticmethod
    def starting_at(scale: float, y_scale: float) -> "LaneZoom":
        """Zooming in heightens the lanes only until they are legible."""
        return LaneZoom(y_scale / scale, y_scale, max(y_scale, LEGIBLE_LANE))

    def times(self, k: float) -> "LaneZoom":
        return LaneZoom(self.ratio, k * self.least, k * self.most)


@dataclass(frozen=True)
class Viewport:
    """The point (x, y) is in the middle of width × height pixels, at `scale` pixels to a unit.

    Offsets from that point are taken before scaling, which keeps scenes far from the origin exact.
    """

    x: float
    y: float
    scale: float
    width: float
    height: float
    lanes: LaneZoom | None = None  # without it, y has the scale of x

    @staticmethod
    def fitting(
        disks: Figures, width: float, height: float, members: Ints | None = None
    ) -> "Viewport":
        part = slice(None) if members is None else members
        x, y, across, up = (column[part] for column in _extents(disks))
        if not len(x):
            empty = Viewport.containing(disks, (0, 0, 100, 0), width, height)
            return empty if disks.lane else Viewport(0, 0, 5, width, height)
        spare = 0 if members is None else len(x) // 50  # so that a few giants do not hide the rest
        left, right = _nth_smallest(x - across, spare), -_nth_smallest(-across - x, spare)
        low, high = _nth_smallest(y - up, spare), -_nth_smallest(-up - y, spare)
        return Viewport.containing(disks, (left, low, right, high), width, height)

    @staticmethod
    def containing(disks: Figures, box: Box, width: float, height: float) -> "Viewport":
        """A view of the box, with margins for the notice, the legend and any axis."""
        left, low, right, high = box
        bottom = BOTTOM + (AXIS if disks.lane else 0)
        room = max(width - 2 * SIDE, 10), max(height - TOP - bottom, 10)
        unit = max((right - left) / room[0], 0 if disks.lane else (high - low) / room[1]) or 0.2
        scale = min(1 / max(unit, 1e-300), closest_scale(disks))
        view = Viewport((left + right) / 2, 0, scale, width, height)
        if disks.lane:  # lanes sit on the axis, with room above to draw more
            y_scale = min(room[1] / (high - low + disks.lane), TALLEST_LANE / disks.lane)
            view = replace(view, lanes=LaneZoom.starting_at(scale, y_scale))
            high = low + room[1] / y_scale
        return replace(view, y=(low + high) / 2 - (bottom - TOP) / 2 / view.y_scale)

    @staticmethod
    def framing(disks: Figures, points: Floats, width: float, height: float) -> "Viewport":
        """A view of the points, such as a region's outline, with some of their surroundings."""
        (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
        view = Viewport.containing(disks, (left, low, right, high), width, height)
        return view.zoomed(0.8 * view.scale, width / 2, (height + TOP - BOTTOM) / 2)

    @staticmethod
    def of_box(disks: Figures, box: Box, width: float, height: float) -> "Viewport":
        """The closest view that shows all of the box."""
        left, low, right, high = box
        closest = closest_scale(disks)
        scales = min(width / (right - left), closest), min(height / (high - low), closest)
        view = Viewport((left + right) / 2, (low + high) / 2, min(scales), width, height)
        if disks.lane:
            return replace(view, scale=scales[0], lanes=LaneZoom.starting_at(*scales))
        return view

    @property
    def y_scale(self) -> float:
        if lanes := self.lanes:
            return min(max(self.scale * lanes.ratio, lanes.least), lanes.most)
        return self.scale

    @property
    def box(self) -> Box:
        return *self.to_plane(0.0, self.height), *self.to_plane(self.width, 0.0)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def to_pixels(self, x: Length, y: Length) -> tuple[Length, Length]:
        dx, dy = (x - self.x) * self.scale, (y - self.y) * self.y_scale
        return self.width / 2 + dx, self.height / 2 - dy

    def to_plane(self, px: Length, py: Length) -> tuple[Length, Length]:
        dx, dy = px - self.width / 2, self.height / 2 - py
        return self.x + dx / self.scale, self.y + dy / self.y_scale

    def centres(self, disks: Figures, members: Ints) -> Floats:
        return np.column_stack(self.to_pixels(disks.x[members], disks.y[members]))

    def circles(self, disks: Figures, members: Ints, least: float = 2) -> Floats:
        """Rows of x, y and r in pixels. r is at least `least`, so that the disk can be seen."""
        radii = np.maximum(disks.r[members] * self.scale, least)
        return np.column_stack([self.centres(disks, members), radii])

    def halves(self, disks: Figures, members: Ints, least: float = 2) -> Floats:
        """Rows of half the width and half the height, in pixels, each at least `least`."""
        sizes = disks.half_width[members] * self.scale, disks.half_height[members] * self.y_scale
        return np.maximum(np.column_stack(sizes), least)

    def visible(self, disks: Figures, enough: float = np.inf) -> Ints:
        """The disks whose boxes are in view. The search may stop once it has found enough."""
        across, up = (self.width / 2 + 3) / self.scale, (self.height / 2 + 3) / self.y_scale
        found = [np.arange(0)]
        for start in range(0, len(disks), CHUNK):
            x, y, w, h = (column[start : start + CHUNK] for column in _extents(disks))
            near = (np.abs(x - self.x) - w <= across) & (np.abs(y - self.y) - h <= up)
            found.append(start + np.flatnonzero(near))
            if sum(map(len, found)) >= enough:
                break
        return np.concatenate(found)

    def panned(self, dx: float, dy: float) -> "Viewport":
        return replace(self, x=self.x - dx / self.scale, y=self.y + dy / self.y_scale)

    def zoomed(self, scale: float, px: float, py: float) -> "Viewport":
        """Change the scale, keeping the same point under the pixel (px, py)."""
        dx, dy = px - self.width / 2, py - self.height / 2
        return replace(self.panned(-dx, -dy), scale=scale).panned(dx, dy)

    def extended(self, width: float, height: float) -> "Viewport":
        """Change the size, keeping every point at the same pixel."""
        x, y = self.to_plane(width / 2, height / 2)
        return replace(self, x=x, y=y, width=width, height=height)

    def toward(self, other: "Viewport", t: float) -> "Viewport":
        """Interpolate to `other`, so that each point's pixel moves linearly with t."""
        sizes = [(view.scale, view.y_scale, view.width, view.height) for view in (self, other)]
        scale, y_scale, width, height = (a + (b - a) * t for a, b in zip(*sizes, strict=True))
        x = self.x + (other.x - self.x) * t * other.scale / scale
        y = self.y + (other.y - self.y) * t * other.y_scale / y_scale
        return Viewport(x, y, scale, width, height, self.lanes and LaneZoom(1, y_scale, y_scale))

    def resized(self, width: float, height: float) -> "Viewport":
        """Change the size and the scale, so that all that was in view still is."""
        k = min(width / self.width, height / self.height)
        lanes = self.lanes and self.lanes.times(k)
        return Viewport(self.x, self.y, self.scale * k, width, height, lanes)


@lru_cache(1)
def closest_scale(disks: Figures) -> float:
    extent = max(float(np.abs(column).max(initial=0)) for column in disks.columns)
    return MAX_PIXELS / max(extent or 1, 1e-290)


def _extents(disks: Figures) -> tuple[Floats, Floats, Floats, Floats]:
    return disks.x, disks.y, disks.half_width, disks.half_height


def _nth_smallest(values: Floats, n: int) -> float:
    return float(np.partition(values, n)[n] if n else values.min())
