"""The picture of the random tree: its cells are small copies of the scene, under its branches.

Nodes are numbered as in a heap: the root is 1, and the children of i are 2i and 2i + 1.
"""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.tree import BITS, RandomTree
from viewer.marks import SCENE, Centres, Mark, Marks, Points, Role, Space, Style, in_turn, texts
from viewer.views.facts import SceneFacts
from viewer.views.story import Query

TOP = 1  # the root
LEVELS = 3  # levels that fit on the stage; deeper down, only one subtree is shown
MAX_NEAR, MAX_OTHERS = 160, 80  # the most shapes drawn, over all the cells together
CELLS_TOP = 0.77  # as a fraction of the stage's height
UNDER_CELL, UNDER_ALL = 26, 40  # bottom margins in pixels: for a cell's label, and the legend
BRANCHES = Space("scene", (0, CELLS_TOP, 1, 1), (0, 36, 0, 0))  # under the notice
LEGEND = {Role.FOCUS: "asked about", Role.RELATED: "neighbour", Role.FADED: "other"}


def asked_about(facts: SceneFacts, query: Query) -> int:
    """The chosen disk, or else the one with the most edges on show."""
    if query.disk is None or query.disk >= facts.n:
        return int(facts.graph.degrees().argmax())
    return query.disk


def level_of(node: int) -> int:
    return node.bit_length() - 1


def siblings(node: int) -> range:
    """The nodes shown in one level with `node`, itself included, from left to right."""
    depth = _depth(node)
    first = node >> depth << depth
    return range(first, first + 2**depth)


class TreeCells:
    """The tree as one query sees it. Each picture shows the cells of one node's level."""

    def __init__(self, facts: SceneFacts, tree: RandomTree, disk: int) -> None:
        self.bits, self.query, disks = tree.bits, np.array([disk]), facts.scene.disks
        _, self.neighbours = facts.reporter.lists(self.query)
        centres, halves = np.c_[disks.x, disks.y], np.c_[disks.half_width, disks.half_height]
        low, high, group = centres - halves, centres + halves, np.append(self.neighbours, disk)
        start, end = low[group].min(axis=0), high[group].max(axis=0)
        margin = np.maximum(0.04 * (end - start), 1e-9 * (1 + np.abs(end)))
        start, end = start - margin, end + margin
        self.box = (*start, *end)
        inside = ((start <= low) & (end >= high)).all(axis=1)
        inside[group] = False
        self.others = np.flatnonzero(inside)

    def nodes(self, disks: Ints, level: int) -> Ints:
        """The cell of each of the disks at a level."""
        return np.asarray((1 << level) + (self.bits[disks] >> (BITS - level)))

    def within(self, node: int, disks: Ints) -> Ints:
        return np.extract(self.nodes(disks, level_of(node)) == node, disks)

    def near(self, node: int) -> Ints:
        """The query's neighbours in a cell."""
        return self.within(node, self.neighbours)

    def space(self, node: int) -> Space:
        """Where a node's cell is drawn. Eight cells take two rows, so each is twice as wide."""
        if node == TOP:
            return SCENE
        count = len(siblings(node))
        slot, low, top = node % count, 0.0, CELLS_TOP
        left, right = slot / count, (slot + 1) / count
        if count == 8:
            left, right, middle = slot / 9, (slot + 2) / 9, top / 2 + 0.04
            low, top = (low, middle) if slot % 2 else (middle, top)
        margins = 9, 0, 9, UNDER_CELL + (UNDER_ALL if low == 0 else 0)
        return Space("scene", (left, low, right, top), margins, self.box)

    def layers(self, node: int, dimmed: bool) -> list[Marks]:
        """The cells of the node's level. If the others are `dimmed`, this one stands out."""
        near = self._shown(node, self.neighbours)
        others = self._shown(node, self.others, MAX_OTHERS)
        kinds = (others, Role.FADED, Style.PLAIN), (near, Role.RELATED, Style.BOLD)
        layers = [self._level_label(node, len(near)), *self._branches(node)]
        for cell in siblings(node):
            opacity = 0.35 if dimmed and cell != node else 1
            for disks, role, style in kinds:
                own = self.within(cell, disks)
                at, turns = Centres(own, self.space(cell)), self.bits[own] % 64 / 63
                shapes = Marks("shapes", Mark.SHAPE, own, at, None, role, 1, opacity, style=style)
                layers.append(shapes.during(*in_turn(turns, 0.05, 0.9, each=0.6)))
            layers += [
                self.outline("cells", cell, dimmed and cell == node).during(0, 0.5),
                replace(self.query_in(cell), opacity=opacity, when=(0, 0.6)),
            ]
        return layers

    def query_in(self, cell: int) -> Marks:
        """The query in a cell. A left child reuses its parent's mark, and a right one a copy."""
        depth, number = _depth(cell), _stage_number(cell)
        key = np.array([cell % 2**depth << LEVELS - depth])
        at, parent = (Centres(self.query, self.space(each)) for each in (cell, number // 2 or TOP))
        query = Marks("query", Mark.SHAPE, key, at, style=Style.HOLLOW)
        return query.entering(at=parent).leaving(opacity=0)

    def under(self, cell: int) -> Points:
        return Points(0.5, 0, self.space(cell), dy=-13)

    def label(self, name: str, cell: int, text: str, role: Role = Role.FOCUS) -> Marks:
        marks = texts(name, self.under(cell), text, role, 17, Style.BOLD | Style.BACKED)
        return replace(marks, keys=np.array([cell]))

    def outline(self, name: str, cell: int, is_chosen: bool) -> Marks:
        low, high = (Points(corner, corner, self.space(cell)) for corner in (0, 1))
        role, width = (Role.FOCUS, 3) if is_chosen else (Role.FADED, 1.2)
        return Marks(name, Mark.BOX, np.array([cell]), low, high, role, width, style=Style.HOLLOW)

    def coins(self, node: int) -> list[Marks]:
        """An arrow on each neighbour at this level, to the side where its next coin sends it."""
        near, level, layers = self._shown(2 * node, self.neighbours), level_of(node), []
        for cell in siblings(node):
            own = self.within(cell, near)
            sides, at = self.nodes(own, level + 1) % 2, Centres(own, self.space(cell))
            roles = np.where(sides, Role.ACTIVE, Role.FOCUS)
            coins = Marks("coins", Mark.NUMBER, own, at, None, roles, 17 - 2 * level)
            coins = replace(coins, text=["←→"[side] for side in sides], when=in_turn(len(own)))
            coins = coins.entering(at=replace(at, dy=26), opacity=0)  # as if tossed
            layers.append(coins.leaving(opacity=0, when=(0.05, 0.3)))
        return layers

    def _shown(self, node: int, disks: Ints, most: int = MAX_NEAR) -> Ints:
        """Up to `most` of `disks` in the visible cells, sampled the same way at every level."""
        disks = self.within(node >> _depth(node), disks)
        return np.sort(disks[np.argsort(self.bits[disks] % 2**16, kind="stable")[:most]])

    def _level_label(self, node: int, shown: int) -> Marks:
        """The label "level n", with a note for the legend on what is not shown."""
        level, total = level_of(node), len(self.near(node >> _depth(node)))
        notes = [f"{shown:,} of {total:,} neighbours shown"] if shown < total else []
        if level > LEVELS:
            notes.append(f"{2**LEVELS} of the level's {2**level:,} cells")
        at, style = Points(0, 0.6, BRANCHES, 16), Style.LEFT | Style.BOLD
        label = texts("level", at, f"level {level}", Role.FOCUS, 17, style)
        return replace(label, note=", ".join(notes))

    def _branches(self, node: int) -> list[Marks]:
        """The tree's branches, from the root or the ancestor `LEVELS` up, to each cell's top."""
        depth = _depth(node)
        keys = np.arange(2, 2 << depth)
        widths = 1.5 + np.isin(keys, _stage_number(node) >> np.arange(depth))  # wider on the path
        ends = _fork_points(keys // 2, depth), _fork_points(keys, depth)
        branches = Marks("branches", Mark.LINE, keys, *ends, Role.NOTE, widths, when=(0, 0.5))
        layers = [branches.growing((0, 0.5))]
        for cell in range(9, 16, 2) if depth == LEVELS else ():  # stems down to the lower row
            key, top = np.array([cell]), Points(0.5, 1, self.space(cell))
            stem = Marks("stems", Mark.LINE, key, _fork_points(key, depth), top, Role.NOTE, 1.5)
            layers.append(stem.growing((0.4, 0.7)))
        return layers


def _depth(node: int) -> int:
    """The node's depth below the top of the stage."""
    return min(level_of(node), LEVELS)


def _stage_number(node: int) -> int:
    """The node's heap number, taking the node at the top of the stage as the root."""
    count = len(siblings(node))
    return count + node % count


def _fork_points(nodes: Ints, depth: int) -> Points:
    """Each node's point, centred above its cells. Two rows of cells need wider side margins."""
    levels = np.floor(np.log2(nodes))
    x = (nodes + 0.5) / 2**levels - 1
    return Points((8 * x + 0.5) / 9 if depth == LEVELS else x, 1 - levels / depth, BRANCHES)
