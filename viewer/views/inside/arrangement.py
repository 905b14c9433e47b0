"""The picture of section 2.2: arcs, walls and cells, cut off at a frame round the scene."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats
from algorithms.paper.circles import Arc
from algorithms.paper.decomposition import NO_ARC, Cell, Entered, Scanned, Wall
from viewer.marks import InPlane, Mark, Marks, Role, Style, When, paths
from viewer.marks.charts import ONE
from viewer.scene.figures import Figures

HATCHES = 160  # lines across the whole frame


class Arrangement:
    def __init__(self, disks: Figures) -> None:
        self.disks = disks
        self.left, self.low, self.right, self.high = disks.frame(0.025)

    def height(self, arc: Arc, x: Floats | float, otherwise: float) -> Floats:
        """The y of an arc at x, or `otherwise` (an edge of the frame) if there is no arc."""
        if arc == NO_ARC:
            return np.full(np.shape(x), otherwise)
        disks, side = self.disks, 1 if arc.upper else -1
        r, dx = disks.r[arc.disk], np.abs(x - disks.x[arc.disk])
        return np.asarray(
            disks.y[arc.disk] + side * np.sqrt(np.maximum(r - dx, 0)) * np.sqrt(r + dx)
        )

    def y_range(self, part: Cell | Wall, x: Floats | float) -> tuple[Floats, Floats]:
        return self.height(part.floor, x, self.low), self.height(part.ceiling, x, self.high)

    def arcs(self, offset: float) -> Iterator[Marks]:
        """The two arcs of each circle, shifted up and down by `offset` pixels."""
        x, y, r = (column[:, None] for column in self.disks.columns)
        turn = np.linspace(0, np.pi, 33)
        for name, up in ("upper arcs", 1), ("lower arcs", -1):
            through = InPlane(x + r * np.cos(turn), y + up * r * np.sin(turn), dy=up * offset)
            yield paths(name, through, Role.ACTIVE, 2)

    def walls(self, walls: Sequence[Wall], when: When, opacity: float) -> list[Marks]:
        """The walls, as lines that grow down and up from their points."""
        at, keys = self.points(walls), np.arange(len(walls))
        ends = np.transpose([self.y_range(wall, wall.x) for wall in walls])
        width = 1.3 if len(self.disks) <= 12 else 0.8
        lines = (
            Marks(name, Mark.LINE, keys, at, replace(at, y=y), Role.NOTE, width, opacity)
            for name, y in zip(("walls down", "walls up"), ends, strict=True)
        )
        return [marks.growing(when) for marks in lines]

    def sweep_line(self, x: float) -> Marks:
        ends = InPlane(x, self.low), InPlane(x, self.high)
        line = Marks("sweep", Mark.LINE, ONE, *ends, Role.FOCUS, 2, style=Style.DASHED)
        return line.entering(at=InPlane(self.left, self.low), to=InPlane(self.left, self.high))

    def cell(self, name: str, cell: Cell) -> list[Marks]:
        """The cell's hatching and outline."""
        left, right = self._span(cell)
        x = left + (right - left) * (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
        floor, ceiling = self.y_range(cell, x)
        around = InPlane(np.r_[x, x[::-1], left], np.r_[floor, ceiling[::-1], floor[0]])
        grid = np.linspace(self.left, self.right, HATCHES)
        (keys,) = np.nonzero((left < grid) & (grid < right))
        low, high = (InPlane(grid[keys], y) for y in self.y_range(cell, grid[keys]))
        hatching = Marks(f"{name} hatching", Mark.LINE, keys, low, high, Role.RELATED, 2, 0.55)
        return [hatching, paths(name, around, Role.RELATED, 2.5)]

    def middle(self, cell: Cell) -> tuple[float, float]:
        x = sum(self._span(cell)) / 2
        return x, float(np.mean(self.y_range(cell, x)))

    def route(self, step: Entered) -> list[tuple[float, float]]:
        """A move as three points: the old cell's middle, their border, the new cell's middle."""
        cells = step.source, step.cell
        lefts, rights = zip(*map(self._span, cells), strict=True)
        x = (max(lefts) + min(rights)) / 2
        floors, ceilings = np.transpose([self.y_range(cell, x) for cell in cells])
        border = x, (floors.max() + ceilings.min()) / 2
        return [self.middle(step.source), border, self.middle(step.cell)]

    def points(self, steps: Iterable[Wall | Scanned]) -> InPlane:
        """Where each wall starts, or the right end of each scanned disk."""
        x, y, r = self.disks.columns
        rows = [
            (s.x, s.y) if isinstance(s, Wall) else (x[s.disk] + r[s.disk], y[s.disk]) for s in steps
        ]
        return InPlane(*np.reshape(rows, (-1, 2)).T)

    def _span(self, cell: Cell) -> tuple[float, float]:
        return max(cell.left, self.left), min(cell.right, self.right)
