"""The picture of the real kd-tree, with small leaves, as it answers one query level by level."""

from functools import lru_cache

import numpy as np

from algorithms.arrays import Ints
from algorithms.kernels.disksearch import visits
from algorithms.kernels.kdtree import DiskTree, build
from algorithms.kernels.search import NONE_TOUCH
from algorithms.shapes.disks import touch
from viewer.marks import (
    Centres,
    InPlane,
    Mark,
    Marks,
    Role,
    Space,
    assign_roles,
    paths,
)
from viewer.scene.figures import Figures

LEAF, PER_CORNER = 2, 7


class KdSearch:
    """`tested` are the disks in the boxes that the search neither skips nor halves."""

    def __init__(self, disks: Figures, query: tuple[float, float, float]) -> None:
        self.n, self.tree = len(disks), _tree_of(disks)
        self.verdicts = visits(self.tree, LEAF, query)
        self.depth = max(self.verdicts).bit_length() - 1
        self.ends = [node for node in self.verdicts if 2 * node not in self.verdicts]
        reached = [node for node in self.ends if self.verdicts[node] != NONE_TOUCH]
        self.skipped, self.tested = len(self.ends) - len(reached), self._inside(reached)
        self.touches = touch(disks.x - query[0], disks.y - query[1], disks.r + query[2])

    def layers(self, level: int, space: Space) -> list[Marks]:
        """With the boxes judged down to a level. At −1 none is, and past the last the disks are."""
        nodes = [
            node
            for node in self.verdicts
            if (own := node.bit_length() - 1) == max(level, 0)
            or (own < level and node in self.ends)
        ]
        skipped = [node for node in nodes if level >= 0 and self.verdicts[node] == NONE_TOUCH]
        roles = assign_roles(self.n, Role.ACTIVE, (self._inside(skipped), Role.FADED))
        if level > self.depth:
            roles[self.tested] = np.where(self.touches[self.tested], Role.RELATED, Role.LEAVING)
        keys = np.arange(self.n)
        shapes = Marks("copies", Mark.SHAPE, keys, Centres(keys, space), None, roles, when=(0, 1))
        return [
            shapes.entering(at=Centres(keys)),
            *(self._box(node, node in skipped, space) for node in nodes),
        ]

    def _box(self, node: int, is_skipped: bool, space: Space) -> Marks:
        """It shrinks out of its parent's outline."""
        role = Role.NOTE if is_skipped else Role.ACTIVE
        box, parent = (
            paths(f"box {node}", self._outline(each, space), role, 1.2 if is_skipped else 2.2)
            for each in (node, max(node // 2, 1))
        )
        if node == 1:
            return box.during(0.6, 1)
        return box.entering(at=parent.at, to=parent.to, role=Role.ACTIVE, when=(0, 0.8))

    def _outline(self, node: int, space: Space) -> InPlane:
        """The box of the centres, widened by the largest radius: just what the search tests."""
        left, low, _, right, high, r = self.tree.bbox[node]
        corner = np.append(np.repeat(np.arange(4), PER_CORNER), 0)
        turn = (corner + np.append(np.tile(np.linspace(0, 1, PER_CORNER), 4), 0)) * np.pi / 2
        x, y = np.array([[right, left, left, right], [high, high, low, low]])[:, corner]
        return InPlane(x + r * np.cos(turn), y + r * np.sin(turn), space)

    def _inside(self, nodes: list[int]) -> Ints:
        parts = (self.tree.ids[slice(*self.tree.span[node])] for node in nodes)
        return np.concatenate([np.arange(0), *parts])


@lru_cache(4)
def _tree_of(disks: Figures) -> DiskTree:
    return build(disks.x, disks.y, disks.r, LEAF)
