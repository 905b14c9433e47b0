"""Section 2.2: all touching pairs of disks, from the vertical decomposition of their circles.

The paper builds the decomposition by random insertion, in expected time O(n log n + k) for k pairs.
Here a sweep (Bentley and Ottmann) builds the same one, in O((n + k) log n).
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from algorithms.paper.circles import Arc, Circles
from algorithms.paper.skiplist import Node, SkipList
from algorithms.steps import Step

NO_ARC = Arc(-1, False)  # the floor or ceiling of a cell that has none


@dataclass(eq=False, slots=True)
class Cell:
    """A vertical trapezoid. Each neighbour comes with the arc between them, or None for a wall."""

    floor: Arc
    ceiling: Arc
    left: float
    right: float = math.inf
    neighbours: "list[tuple[Cell, Arc | None]]" = field(default_factory=list, repr=False)
    represents: int | None = None  # the disk in whose rightmost point it ends


@dataclass(frozen=True)
class Wall(Step):
    """From a point on these arcs, a wall goes down to `floor` and up to `ceiling`."""

    x: float
    y: float
    arcs: tuple[Arc, Arc]
    floor: Arc
    ceiling: Arc

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """Circles that cross are a pair. At an extreme point, both arcs are one disk's."""
        u, v = sorted(arc.disk for arc in self.arcs)
        return [(u, v)] * (u != v)


@dataclass(frozen=True)
class Entered(Step):
    """The walk came to a cell from an earlier one: across an arc, or else through a wall."""

    cell: Cell
    source: Cell
    arc: Arc | None


@dataclass(frozen=True)
class Scanned(Step):
    """In the representative cell of a disk, the walk's list held these others."""

    disk: int
    others: tuple[int, ...]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return [(min(self.disk, other), max(self.disk, other)) for other in self.others]


def report_pairs(circles: Circles) -> Iterator[Wall | Entered | Scanned]:
    """The lemma of section 2.2. The steps' `pairs` hold each overlapping pair, at most 4 times."""
    sweep = Sweep(circles)
    yield from sweep.walls()  # the pairs whose circles cross
    yield from walk(sweep.first_cell)  # the pairs of which one contains the other


def walk(outside: Cell) -> Iterator[Entered | Scanned]:
    """Traverse the dual graph depth first, with the list L of the disks that contain the cell."""
    L, seen = _DiskList(), {outside}
    path: list[tuple[Cell, Arc | None, Iterator[tuple[Cell, Arc | None]]]]
    path = [(outside, None, iter(outside.neighbours))]
    while path:
        source, way_in, neighbours = path[-1]
        cell, arc = next((each for each in neighbours if each[0] not in seen), (None, None))
        if cell is None:
            L.cross(way_in)
            path.pop()
            continue
        L.cross(arc)
        seen.add(cell)
        path.append((cell, arc, iter(cell.neighbours)))
        yield Entered(cell, source, arc)
        if (disk := cell.represents) is not None:
            yield Scanned(disk, tuple(other for other in L.disks if other != disk))


class _DiskList:
    """Unlike a `set`, it is scanned in the time of its length, however long it once was."""

    def __init__(self) -> None:
        self.disks, self._places = list[int](), dict[int, int]()

    def cross(self, arc: Arc | None) -> None:
        """A step across an arc enters its disk or leaves it."""
        if arc is None:
            return
        if arc.disk in self._places:
            last, place = self.disks[-1], self._places[arc.disk]
            self.disks[place], self._places[last] = last, place
            del self.disks[-1], self._places[arc.disk]
        else:
            self._places[arc.disk] = len(self.disks)
            self.disks.append(arc.disk)


class Sweep:
    """A vertical line moves right, and holds the cells that it meets from the bottom up.

    At each extreme point and crossing, a wall ends the cells around the point and begins new ones.
    """

    def __init__(self, circles: Circles) -> None:
        self.circles, self.first_cell = circles, Cell(NO_ARC, NO_ARC, -math.inf)
        self._line = SkipList(self.first_cell)
        self._over: dict[Arc, Node[Cell]] = {}  # the cell on the line whose floor an arc is
        self._tested = set[tuple[int, int]]()
        self._events = sorted(
            (circles.x[disk] + side * r, circles.y[disk], Arc(disk, False), Arc(disk, True))
            for disk, r in enumerate(circles.r)
            for side in (-1, 1)
        )

    def walls(self) -> Iterator[Wall]:
        while self._events:
            x, y, a, b = heapq.heappop(self._events)
            if a not in self._over:
                floor, ceiling = self._begin(x, y, a, b)
            elif a.disk == b.disk:
                floor, ceiling = self._end(x, a, b)
            else:
                floor, ceiling = self._cross(x, a, b)
            yield Wall(self.circles.to_float(x), self.circles.to_float(y), (a, b), floor, ceiling)

    def _begin(self, x: int, y: int, lower: Arc, upper: Arc) -> tuple[Arc, Arc]:
        """A leftmost point: one cell ends, and three begin."""
        node = self._line.last(lambda cell: self.circles.is_under(cell.floor, x, y))
        old = node.value
        self._line.insert_after(self._line.insert_after(node, old), old)
        new = self._replace(x, [old], node, [old.floor, lower, upper, old.ceiling])
        _join(old, new[0])
        _join(old, new[2])
        return old.floor, old.ceiling

    def _end(self, x: int, lower: Arc, upper: Arc) -> tuple[Arc, Arc]:
        """A rightmost point: three cells end, and one begins."""
        inside, above = self._over.pop(lower), self._over.pop(upper)
        node = inside.previous
        old = [node.value, inside.value, above.value]
        inside.value.represents = lower.disk
        inside.remove()
        above.remove()
        (new,) = self._replace(x, old, node, [old[0].floor, old[2].ceiling])
        _join(old[0], new)
        _join(old[2], new)
        return new.floor, new.ceiling

    def _cross(self, x: int, a: Arc, b: Arc) -> tuple[Arc, Arc]:
        """A crossing: the arcs change places, so three cells end and three begin."""
        lower, upper = (a, b) if self._over[a].value.ceiling == b else (b, a)
        node = self._over[lower].previous
        old = [node.value, self._over[lower].value, self._over[upper].value]
        new = self._replace(x, old, node, [old[0].floor, upper, lower, old[2].ceiling])
        _join(old[0], new[0])
        _join(old[2], new[2])
        return old[0].floor, old[2].ceiling

    def _replace(self, x: int, old: list[Cell], node: Node[Cell], arcs: list[Arc]) -> list[Cell]:
        """End the old cells, and from this node up begin one between each two of the arcs."""
        left, new = self.circles.to_float(x), []
        for cell in old:
            cell.right = left
        for floor, ceiling in pairwise(arcs):
            node.value, self._over[floor] = Cell(floor, ceiling, left), node
            new.append(node.value)
            if floor != NO_ARC:
                _join(node.previous.value, node.value, floor)
            self._expect_crossings(floor.disk, ceiling.disk)
            node = node.next
        if arcs[-1] != NO_ARC:
            _join(new[-1], node.value, arcs[-1])
        return new

    def _expect_crossings(self, u: int, v: int) -> None:
        """Circles are next to each other on the line before they first cross, so none is missed."""
        pair = min(u, v), max(u, v)
        if 0 <= pair[0] < pair[1] and pair not in self._tested:
            self._tested.add(pair)
            for event in self.circles.crossings(u, v):
                heapq.heappush(self._events, event)


def _join(one: Cell, other: Cell, arc: Arc | None = None) -> None:
    one.neighbours.append((other, arc))
    other.neighbours.append((one, arc))
