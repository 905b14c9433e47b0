"""The picture of the random tree: its cells are small copies of the scene, under its branches."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.tree import BITS, RandomTree
from viewer.marks import (
    SCENE,
    Centres,
    Mark,
    Marks,
    Points,
    Role,
    Space,
    Style,
    in_turn,
    texts,
)
from viewer.marks.marks import Box
from viewer.scene.figures import Figures

LEVELS = 3  # that fit on the stage. Deeper down, it shows the cells under one node.
MOST_NEAR, MOST_OTHERS = 160, 80  # shapes in all the cells together
CELLS_TOP = 0.77  # of the height of the stage
NOTICE, LABEL, LEGEND = 36, 26, 40  # pixels over the tree, under a cell, and under them all

Node = tuple[int, int]  # a level of the tree, and a prefix


class TreeCells:
    """The tree as one query sees it. Each picture shows the cells of one node's level."""

    def __init__(self, tree: RandomTree, disks: Figures, query: int, neighbours: Ints) -> None:
        self.tree, self.query, self.neighbours = tree, np.array([query]), neighbours
        low = np.array([disks.x - disks.half_width, disks.y - disks.half_height])
        high = np.array([disks.x + disks.half_width, disks.y + disks.half_height])
        group = np.append(neighbours, query)
        start, end = low[:, group].min(axis=1), high[:, group].max(axis=1)
        spare = np.maximum(0.04 * (end - start), 1e-9 * (1 + np.abs(end)))
        start, end = start - spare, end + spare
        self.box: Box = start[0], start[1], end[0], end[1]
        inside = ((start <= low.T) & (end >= high.T)).all(axis=1)
        inside[group] = False
        self.others = np.flatnonzero(inside)

    def prefixes(self, disks: Ints, level: int) -> Ints:
        return np.asarray(self.tree.bits[disks] >> (BITS - level))

    def near(self, node: Node) -> Ints:
        """The query's neighbours in a cell."""
        return np.extract(self.prefixes(self.neighbours, node[0]) == node[1], self.neighbours)

    def siblings(self, node: Node) -> list[Node]:
        """The cells that are shown with it, from left to right."""
        level, depth = node[0], min(node[0], LEVELS)
        first = node[1] >> depth << depth
        return [(level, first + slot) for slot in range(2**depth)]

    def space(self, node: Node) -> Space:
        """Eight cells stand in two rows, so that each is twice as wide."""
        depth = min(node[0], LEVELS)
        slot, top = node[1] % 2**depth, CELLS_TOP
        if depth == 0:
            return SCENE
        left, right, low = slot / 2**depth, (slot + 1) / 2**depth, 0.0
        if depth == LEVELS:
            left, right, middle = slot / 9, (slot + 2) / 9, top / 2 + 0.04
            low, top = (low, middle) if slot % 2 else (middle, top)
        return Space(
            "scene", (left, low, right, top), (9, 0, 9, LABEL + LEGEND * (low == 0)), self.box
        )

    def layers(self, node: Node, dimmed: bool) -> list[Marks]:
        """The cells of the node's level. If the others are `dimmed`, this one stands out."""
        near = self._shown(node, self.neighbours)
        others = self._shown(node, self.others, MOST_OTHERS)
        layers = self._branches(node)
        for cell in self.siblings(node):
            space, strength = self.space(cell), 0.35 if dimmed and cell != node else 1
            for disks, role in (others, Role.FADED), (near, Role.RELATED):
                own = disks[self.prefixes(disks, cell[0]) == cell[1]]
                turns = in_turn(self.tree.bits[own] % 64 / 63, 0.05, 0.9, each=0.6)
                shapes = Marks("shapes", Mark.SHAPE, own, Centres(own, space), None, role)
                style = Style.BOLD if role == Role.RELATED else Style.PLAIN
                layers.append(replace(shapes, opacity=strength, when=turns, style=style))
            layers += self._outline(cell, strength, dimmed and cell == node)
        total = sum(len(self.near(cell)) for cell in self.siblings(node))
        notes = [f"{len(near):,} of {total:,} neighbours shown"] if len(near) < total else []
        if node[0] > LEVELS:
            notes.append(f"{2**LEVELS} of the level's {2 ** node[0]:,} cells")
        return [replace(layers[0], note=", ".join(notes)), *layers[1:]]

    def query_in(self, cell: Node) -> Marks:
        """The query is in every cell: a left one keeps its parent's, and a right one a copy."""
        depth = min(cell[0], LEVELS)
        key = np.array([cell[1] % 2**depth << LEVELS - depth])
        at = Centres(self.query, self.space(cell))
        parent = Centres(self.query, self.space((depth - 1, cell[1] >> 1))) if depth else at
        return (
            Marks("query", Mark.SHAPE, key, at, style=Style.HOLLOW)
            .entering(at=parent)
            .leaving(opacity=0)
        )

    def under(self, cell: Node) -> Points:
        return Points(0.5, 0, self.space(cell), dy=-13)

    def label(self, name: str, cell: Node, text: str, role: Role = Role.FOCUS) -> Marks:
        marks = texts(name, self.under(cell), text, role, 17, Style.BOLD | Style.BACKED)
        return replace(marks, keys=np.array([(1 << cell[0]) + cell[1]]))

    def frame(self, name: str, cell: Node, role: Role, width: float) -> Marks:
        space, key = self.space(cell), np.array([(1 << cell[0]) + cell[1]])
        corners = Points(0, 0, space), Points(1, 1, space)
        return Marks(name, Mark.BOX, key, *corners, role, width, style=Style.HOLLOW)

    def coins(self, node: Node) -> list[Marks]:
        """On the neighbours in each cell of a level: the side to which the next flip sends them."""
        near, layers = self._shown((node[0] + 1, 2 * node[1]), self.neighbours), []
        for cell in self.siblings(node):
            own = near[self.prefixes(near, cell[0]) == cell[1]]
            bits, at = self.prefixes(own, cell[0] + 1) & 1, Centres(own, self.space(cell))
            faces = np.where(bits, Role.ACTIVE, Role.FOCUS).astype(np.uint8)
            coins = Marks("coins", Mark.NUMBER, own, at, None, faces, 17 - 2 * cell[0])
            coins = replace(coins, text=["←→"[bit] for bit in bits], when=in_turn(len(own)))
            coins = coins.entering(at=replace(at, dy=26), opacity=0)  # as if tossed
            layers.append(coins.leaving(opacity=0, when=(0.05, 0.3)))
        return layers

    def _shown(self, node: Node, disks: Ints, most: int = MOST_NEAR) -> Ints:
        """Those in the cells on stage. Of too many, a random few that stay at every level."""
        top = node[0] - min(node[0], LEVELS)
        disks = disks[self.prefixes(disks, top) == node[1] >> (node[0] - top)]
        return np.sort(disks[np.argsort(self.tree.bits[disks] % 2**16, kind="stable")[:most]])

    def _outline(self, cell: Node, strength: float, chosen: bool) -> list[Marks]:
        frame = self.frame(
            "cells", cell, Role.FOCUS if chosen else Role.FADED, 3 if chosen else 1.2
        )
        return [frame.during(0, 0.5), replace(self.query_in(cell), opacity=strength, when=(0, 0.6))]

    def _branches(self, node: Node) -> list[Marks]:
        """From the root, or from the node that is `LEVELS` above, to the top of each cell."""
        depth, layers = min(node[0], LEVELS), []
        stage = Space("scene", (0, CELLS_TOP, 1, 1), (0, NOTICE, 0, 0))

        def fork(level: int, slot: int) -> Points:
            cells = self.siblings(node)[slot << depth - level : slot + 1 << depth - level]
            parts = np.array([self.space(cell).part for cell in cells])
            y = 1 - level / depth
            return Points(parts[:, ::2].mean(), y, stage)

        for level in range(1, depth + 1):
            for slot in range(2**level):
                on_path = slot == node[1] % 2**depth >> depth - level
                key = np.array([2**level + slot])
                ends = (fork(level - 1, slot >> 1), fork(level, slot))
                branch = Marks("branches", Mark.LINE, key, *ends, Role.NOTE, 1.5 + on_path)
                layers.append(branch.growing((0, 0.5)).during(0, 0.5))
        for slot, cell in enumerate(self.siblings(node)[1::2] if depth == LEVELS else ()):
            ends = fork(depth, 2 * slot + 1), Points(0.5, 1, self.space(cell))  # to the lower row
            stem = Marks("stems", Mark.LINE, np.array([slot]), *ends, Role.NOTE, 1.5)
            layers.append(stem.growing((0.4, 0.7)))
        at = Points(0, 0.6, stage, 16)
        return [
            texts("level", at, f"level {node[0]}", Role.FOCUS, 17, Style.LEFT | Style.BOLD),
            *layers,
        ]
