"""The picture of the real kd-tree, with small leaves, as it answers one query level by level."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Ints, Mask
from algorithms.kernels.disksearch import visits
from algorithms.kernels.kdtree import DiskTree, build
from algorithms.kernels.search import NONE_TOUCH
from algorithms.shapes.disks import touch
from viewer.marks import (
    SCENE,
    TWIN,
    Centres,
    InPlane,
    Mark,
    Marks,
    Role,
    Space,
    Style,
    assign_roles,
    paths,
)
from viewer.marks.charts import ONE
from viewer.scene.figures import Figures
from viewer.views import drawing
from viewer.views.inside.cells import level_of

LEAF, PER_CORNER = 2, 7  # disks in a leaf, and points on each rounded corner of a box


class QueryDisk(NamedTuple):
    x: float
    y: float
    r: float

    def circle(self, name: str, r: float, space: Space = SCENE) -> Marks:
        """A filled circle of radius r around the query's centre."""
        low, high = (InPlane(self.x + side, self.y + side, space) for side in (-r, r))
        return Marks(name, Mark.BOX, ONE, low, high, style=Style.ROUND)

    def marks(self, space: Space = SCENE) -> list[Marks]:
        rim = self.circle("query", self.r, space)
        centre = Marks("query", Mark.DOT, ONE, InPlane(self.x, self.y, space), size=3.5)
        return [replace(rim, size=2.8, style=Style.ROUND | Style.HOLLOW), centre]

    def touches(self, disks: Figures) -> Mask:
        return touch(disks.x - self.x, disks.y - self.y, disks.r + self.r)


class KdSearch:
    """One query's search. `tested` holds the disks in boxes that it neither skips nor splits."""

    def __init__(self, disks: Figures, query: QueryDisk, space: Space = TWIN) -> None:
        self.disks, self.query, self.space, self.tree = disks, query, space, _tree_of(disks)
        self.verdicts = verdicts = visits(self.tree, LEAF, query)
        self.depth = level_of(max(verdicts))
        self.ends = {node for node in verdicts if 2 * node not in verdicts}
        self.skipped = {node for node in verdicts if verdicts[node] == NONE_TOUCH}
        self.tested = self._disks_in(self.ends - self.skipped)

    def layers(self, level: int) -> list[Marks]:
        """The search down to `level`. At −1 no box is tested yet; past `depth` the disks are."""
        nodes = [
            node
            for node in self.verdicts
            if level_of(node) == max(level, 0) or (level_of(node) < level and node in self.ends)
        ]
        skipped = self.skipped.intersection(nodes if level >= 0 else ())
        roles = assign_roles(len(self.disks), Role.ACTIVE, (self._disks_in(skipped), Role.FADED))
        if level > self.depth:
            touches = self.query.touches(self.disks)[self.tested]
            roles[self.tested] = np.where(touches, Role.RELATED, Role.LEAVING)
        shapes = drawing.shapes(roles)
        copies = replace(shapes, name="copies", at=Centres(shapes.keys, self.space))
        queries = zip(self.query.marks(self.space), self.query.marks(), strict=True)
        return [
            copies.entering(at=shapes.at),
            *(self._box(node, node in skipped) for node in nodes),
            *(replace(m, name="query copy").entering(at=old.at, to=old.to) for m, old in queries),
        ]

    def _box(self, node: int, is_skipped: bool) -> Marks:
        """A node's outline, which enters by shrinking from its parent's."""
        role, width = (Role.NOTE, 1.2) if is_skipped else (Role.ACTIVE, 2.2)
        box = paths(f"box {node}", self._outline(node), role, width)
        if node == 1:
            return box.during(0.6, 1)
        parent = paths("parent", self._outline(node // 2), role)
        return box.entering(at=parent.at, to=parent.to, role=Role.ACTIVE, when=(0, 0.8))

    def _outline(self, node: int) -> InPlane:
        """The box of the centres, widened by the largest radius: just what the search tests."""
        left, low, _, right, high, r = self.tree.bbox[node]
        corner, along = np.divmod(np.arange(4 * PER_CORNER + 1), PER_CORNER)
        angle = (corner + along / (PER_CORNER - 1)) * np.pi / 2
        x, y = np.array([[right, left, left, right], [high, high, low, low]])[:, corner % 4]
        return InPlane(x + r * np.cos(angle), y + r * np.sin(angle), self.space)

    def _disks_in(self, nodes: set[int]) -> Ints:
        parts = (self.tree.ids[slice(*self.tree.span[node])] for node in nodes)
        return np.concatenate([np.arange(0), *parts])


@lru_cache(4)
def _tree_of(disks: Figures) -> DiskTree:
    return build(disks.x, disks.y, disks.r, LEAF)
