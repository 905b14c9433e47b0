"""The additively weighted Voronoi diagram of some disks, as curves to draw.

A cell is star-shaped about its disk's centre. In the direction u, its border with another disk lies
at the distance (|D|² − w²) / 2(u·D + w), where D is the offset of the centres and w of the radii.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.marks import InPlane, Mark, Marks, Role, Roles
from viewer.scene.figures import Figures

DIRECTIONS, STRIDE = 1440, 30  # directions tried; away from corners, one in STRIDE is kept


class Voronoi:
    """Each cell's border points, as `owner`, `angle` and distance `reach`, clipped to a frame."""

    def __init__(self, disks: Figures) -> None:
        self.disks, self.frame = disks, disks.frame(0.025)
        rows = np.hstack([self._border(disk) for disk in range(len(disks))])
        self.owner, self.angle, self.reach = rows[0].astype(np.int64), rows[1], rows[2]
        self.pieces = np.flatnonzero(self.owner[1:] == self.owner[:-1])
        self.growth = self.reach - disks.r[self.owner]  # how far the disk grows to get there

    def fronts(self, growth: float) -> Marks:
        """The outlines of the disks with `growth` added to each radius, clipped to their cells."""
        x, y, r = (column[self.owner] for column in self.disks.columns)
        reach, first = np.minimum(r + growth, self.reach), self.pieces
        x, y = x + reach * np.cos(self.angle), y + reach * np.sin(self.angle)
        stopped = (self.growth[first] <= growth) & (self.growth[first + 1] <= growth)
        roles = np.where(stopped, Role.NOTE, Role.ACTIVE)
        ends = InPlane(x[first], y[first]), InPlane(x[first + 1], y[first + 1])
        return Marks("fronts", Mark.LINE, first, *ends, roles, np.where(stopped, 1.0, 2.0))

    def cells(self, members: Ints, roles: Roles) -> Marks:
        """The borders of these disks' cells, in the disks' roles."""
        owner = self.owner[self.pieces]
        borders = replace(self.fronts(np.inf), name="cells", role=roles[owner], size=2.5)
        return borders.only(np.flatnonzero(np.isin(owner, members)))

    def _border(self, disk: int) -> Floats:
        left, low, right, high = self.frame
        unit, x, y = right - left, self.disks.x[disk], self.disks.y[disk]
        dx, dy, w = ((column - column[disk]) / unit for column in self.disks.columns)
        excess = dx * dx + dy * dy - w * w  # not positive where one disk is inside the other
        earlier = np.arange(len(w)) < disk
        if ((excess <= 0) & ((w > 0) | ((w == 0) & earlier))).any():
            return np.empty((3, 0))
        angle = np.linspace(0, 2 * np.pi, DIRECTIONS + 1)
        u, v, others = np.cos(angle), np.sin(angle), excess > 1e-200
        along = np.outer(dx[others], u) + np.outer(dy[others], v) + w[others, None]
        sides = [
            *(u / ((at - x) / unit) for at in (left, right)),
            *(v / ((at - y) / unit) for at in (low, high)),
        ]
        inverse = np.vstack([sides, 2 * along / excess[others, None]])
        nearest = inverse.argmax(axis=0)
        reach = unit / inverse.max(axis=0)
        kept = np.arange(len(angle)) % STRIDE == 0
        (corners,) = np.nonzero(np.diff(nearest))
        kept[corners] = kept[corners + 1] = True
        return np.array([np.full(len(angle), disk), angle, reach])[:, kept]


voronoi_of = lru_cache(2)(Voronoi)  # cached, since dragging the query does not change it
