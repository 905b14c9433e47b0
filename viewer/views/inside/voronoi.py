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

DIRECTIONS, PLAIN_STRIDE = 1440, 30  # that are tried, and how few are kept away from a corner


class Voronoi:
    """Points round each cell, as a disk, a direction and a `reach`. A frame cuts cells off."""

    def __init__(self, disks: Figures) -> None:
        self.disks, self.frame = disks, disks.frame(0.025)
        rows = np.hstack([self._border(disk) for disk in range(len(disks))])
        self.owner, self.turn, self.reach = rows[0].astype(np.int64), rows[1], rows[2]
        self.pieces = np.flatnonzero(self.owner[1:] == self.owner[:-1])
        self.growth = self.reach - disks.r[self.owner]  # at which the disk arrives at the point

    def fronts(self, growth: float) -> Marks:
        """The outlines of the disks, all grown by so much, each stopped by the others."""
        x, y, r = (column[self.owner] for column in self.disks.columns)
        reach, first = np.minimum(r + growth, self.reach), self.pieces
        x, y = x + reach * np.cos(self.turn), y + reach * np.sin(self.turn)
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
        turn = np.linspace(0, 2 * np.pi, DIRECTIONS + 1)
        u, v, others = np.cos(turn), np.sin(turn), excess > 1e-200
        along = np.outer(dx[others], u) + np.outer(dy[others], v) + w[others, None]
        sides = [
            *(u / ((at - x) / unit) for at in (left, right)),
            *(v / ((at - y) / unit) for at in (low, high)),
        ]
        inverse = np.vstack([sides, 2 * along / excess[others, None]])
        nearest = inverse.argmax(axis=0)
        reach = unit / inverse.max(axis=0)
        kept = np.arange(len(turn)) % PLAIN_STRIDE == 0
        (corners,) = np.nonzero(np.diff(nearest))
        kept[corners] = kept[corners + 1] = True
        return np.array([np.full(len(turn), disk), turn, reach])[:, kept]


voronoi_of = lru_cache(2)(Voronoi)  # it stays while the query is dragged
