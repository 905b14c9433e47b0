"""The part of the plane that is on screen."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QRectF

from algorithms import Disks
from algorithms.arrays import Floats, Ints

Length = TypeVar("Length", float, Floats)
SIDE, TOP, BOTTOM = 18, 34, 48  # pixels left free around a fitted scene, for notice and legend
CHUNK = 2**15
MOST_PIXELS = 1e13  # from the origin to any disk; beyond that, rounding shows


@dataclass(frozen=True)
class View:
    """The point (x, y) is in the middle of width × height pixels, at `scale` pixels to a unit.

    Offsets from that point are taken before scaling, which keeps scenes far from the origin exact.
    """

    x: float
    y: float
    scale: float
    width: float
    height: float

    @staticmethod
    def fitting(disks: Disks, width: float, height: float, members: Ints | None = None) -> "View":
        part = slice(None) if members is None else members
        x, y, r = disks.x[part], disks.y[part], disks.r[part]
        if not len(x):
            return View(0, 0, 5, width, height)
        spare = 0 if members is None else len(x) // 50  # so that a few giants do not hide the rest
        left, right = _least(x - r, spare), -_least(-r - x, spare)
        low, high = _least(y - r, spare), -_least(-r - y, spare)
        room = max(width - 2 * SIDE, 10), max(height - TOP - BOTTOM, 10)
        unit = max((right - left) / room[0], (high - low) / room[1]) or 0.2
        scale = min(1 / max(unit, 1e-300), closest_scale(disks))
        middle = (low + high) / 2 - (BOTTOM - TOP) / 2 / scale
        return View((left + right) / 2, middle, scale, width, height)

    @staticmethod
    def framing(points: Floats, width: float, height: float) -> "View":
        """Showing the points, such as a region's outline, with their surroundings."""
        view = View.fitting(Disks(points[:, 0], points[:, 1], np.zeros(len(points))), width, height)
        return view.zoomed(0.8 * view.scale, width / 2, (height + TOP - BOTTOM) / 2)

    @staticmethod
    def of_box(box: tuple[float, float, float, float], width: float, height: float) -> "View":
        """The closest view that shows all of xmin, ymin, xmax, ymax."""
        left, low, right, high = box
        scale = min(width / (right - left), height / (high - low))
        return View((left + right) / 2, (low + high) / 2, scale, width, height)

    @property
    def box(self) -> tuple[float, float, float, float]:
        """The xmin, ymin, xmax and ymax in view."""
        return *self.to_plane(0.0, self.height), *self.to_plane(self.width, 0.0)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def to_pixels(self, x: Length, y: Length) -> tuple[Length, Length]:
        return self.width / 2 + (x - self.x) * self.scale, self.height / 2 - (
            y - self.y
        ) * self.scale

    def to_plane(self, px: Length, py: Length) -> tuple[Length, Length]:
        dx, dy = px - self.width / 2, self.height / 2 - py
        return self.x + dx / self.scale, self.y + dy / self.scale

    def centres(self, disks: Disks, members: Ints) -> Floats:
        return np.column_stack(self.to_pixels(disks.x[members], disks.y[members]))

    def circles(self, disks: Disks, members: Ints, least: float = 2) -> Floats:
        """Rows of x, y and r in pixels, with r at least so large that the disk can be seen."""
        radii = np.maximum(disks.r[members] * self.scale, least)
        return np.column_stack([self.centres(disks, members), radii])

    def visible(self, disks: Disks, enough: float = np.inf) -> Ints:
        """The disks whose boxes are in view. The search may stop once it has found enough."""
        across, up = (self.width / 2 + 3) / self.scale, (self.height / 2 + 3) / self.scale
        found = [np.arange(0)]
        for start in range(0, len(disks), CHUNK):
            x, y, r = (column[start : start + CHUNK] for column in (disks.x, disks.y, disks.r))
            near = (np.abs(x - self.x) - r <= across) & (np.abs(y - self.y) - r <= up)
            found.append(start + np.flatnonzero(near))
            if sum(map(len, found)) >= enough:
                break
        return np.concatenate(found)

    def panned(self, dx: float, dy: float) -> "View":
        return replace(self, x=self.x - dx / self.scale, y=self.y + dy / self.scale)

    def zoomed(self, scale: float, px: float, py: float) -> "View":
        """At another scale, with the same point under that pixel."""
        dx, dy = px - self.width / 2, py - self.height / 2
        return replace(self.panned(-dx, -dy), scale=scale).panned(dx, dy)

    def resized(self, width: float, height: float) -> "View":
        """Showing as much as before."""
        scale = self.scale * min(width / self.width, height / self.height)
        return replace(self, scale=scale, width=width, height=height)


@lru_cache(1)
def closest_scale(disks: Disks) -> float:
    extent = max(float(np.abs(column).max(initial=0)) for column in (disks.x, disks.y, disks.r))
    return MOST_PIXELS / max(extent or 1, 1e-290)


def _least(values: Floats, spare: int) -> float:
    return float(np.partition(values, spare)[spare] if spare else values.min())
