"""What TikZ and Ipe share: a drawing whose objects keep their layer and role, to be edited."""

import re
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor

from algorithms.arrays import Floats
from viewer.export.latex import label_latex, latex
from viewer.marks import Mark, Role
from viewer.marks import tween as row
from viewer.marks.tween import Layer
from viewer.render.canvas.detail import Placed
from viewer.render.canvas.names import NAMES
from viewer.render.canvas.painting import MAX_ROUND, paint_layer
from viewer.render.canvas.placing import font_of
from viewer.render.polylines import Polylines
from viewer.render.surface import BASELINE, Align, Colour, Font, Stroke, Surface
from viewer.render.theme import Theme

OVERHANG = 1.0  # pixels by which an object may pass a clip without being cut


class EditableSurface(Surface):
    """Collects (layer name, source code) pairs in `objects`. `scale` is points per pixel."""

    def __init__(self, size: QSize, scale: float, theme: Theme) -> None:
        self.size, self.scale, self.theme = size, scale, theme
        self.objects: list[tuple[str, str]] = []
        self.layer = "background"
        self.kind: Mark | None = None
        self.role: Role | None = None
        self.colours: dict[str, int] = {}  # as 0xRRGGBB
        self._origin = np.zeros(2)
        self._extent_points: list[Floats] = []

    @abstractmethod
    def circle(
        self, x: float, y: float, r: float, stroke: Stroke | None, fill: Colour | None
    ) -> None: ...

    @abstractmethod
    def curves(self, lines: list[Floats], stroke: Stroke | None, fill: Colour | None) -> None:
        """Add the lines as one object. Filled lines are closed, and a ring in a ring is a hole."""

    @abstractmethod
    def rectangle(
        self, rect: QRectF, corner: float, stroke: Stroke | None, fill: Colour | None
    ) -> None: ...

    @abstractmethod
    def source_text(
        self, x: float, y: float, source: str, font: Font, colour: Colour, align: Align
    ) -> None:
        """Add text given as LaTeX source, vertically centred on y."""

    @abstractmethod
    def group(self, sources: list[str], clip: QRectF | None) -> str: ...

    def marks(self, name: str, layer: Layer, placed: Placed) -> None:
        self.layer, self.kind = re.sub(r"[^a-z0-9]+", " ", name.lower()).strip(), layer.kind
        roles = layer.rows[:, row.ROLE]
        batch = 1 if layer.kind >= Mark.NUMBER else MAX_ROUND  # more dots would become squares
        for role in np.unique(roles):
            self.role, indices = Role(int(role)), np.flatnonzero(roles == role)
            for start in range(0, len(indices), batch):
                part, first = layer.only(indices[start : start + batch]), len(self.objects)
                if (layer.kind, name) == NAMES:
                    x, y = (part.rows[0, :2] + part.rows[0, 2:4]) / 2
                    self.label(int(part.keys[0]), x, y, part.texts[0], font_of(part.rows[0]))
                else:
                    paint_layer(self, part, self.theme)
                if batch == 1 and len(self.objects) > first + 1:  # group a text with its backing
                    self._group_from(first, None)
        self.layer, self.kind, self.role = "captions", None, None

    def label(self, shape: int, x: float, y: float, label: str, font: Font) -> None:
        self.source_text(x, y, label_latex(label), font, self.theme.ink, "center")

    def circles(self, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        self._extent_points += [xyr[:, :2] - xyr[:, 2:], xyr[:, :2] + xyr[:, 2:]]
        for x, y, r in xyr.tolist():
            self.circle(x, y, r, stroke, fill)

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        for segment in segments:
            self.path(segment.reshape(2, 2), stroke)

    def polylines(
        self, lines: Polylines, stroke: Stroke | None, fill: Colour | None = None
    ) -> None:
        self._extent_points.append(lines.points)
        self.curves(lines.split(), stroke, fill)

    def box(
        self, rect: QRectF, fill: Colour, stroke: Stroke | None = None, corner: float = 0
    ) -> None:
        self._extent_points.append(corners(rect))
        self.rectangle(rect, corner, stroke, fill if QColor(fill).alpha() else None)

    def text(
        self, x: float, y: float, text: str, font: Font, colour: Colour, align: Align = "left"
    ) -> None:
        self.source_text(x, y, latex(text), font, colour, align)

    @contextmanager
    def clipped(self, rect: QRectF) -> Iterator[None]:
        """Add a clip only if something extends past `rect`, since clips get in an editor's way."""
        first, reached = len(self.objects), len(self._extent_points)
        yield
        points = np.vstack([np.zeros((0, 2)), *self._extent_points[reached:]])
        low, high = corners(rect)
        if ((points < low - OVERHANG) | (points > high + OVERHANG)).any() and self.objects[first:]:
            self._group_from(first, rect)

    @contextmanager
    def shifted(self, dx: float, dy: float) -> Iterator[None]:
        self._origin += dx, dy
        yield
        self._origin -= dx, dy

    def add(self, source: str) -> None:
        self.objects.append((self.layer, source))

    def to_points(self, x: float, y: float) -> tuple[float, float]:
        """Convert pixels to points, measured from the lower left corner."""
        x, y = x + self._origin[0], self.size.height() - y - self._origin[1]
        return x * self.scale, y * self.scale

    def baseline(self, y: float, font: Font) -> float:
        return y + BASELINE * font.size

    def colour_name(self, colour: Colour) -> str:
        """Name the colour, after the current role if it matches, and record it in `colours`."""
        rgb, theme = QColor(colour).rgb(), self.theme
        known = {"ink": theme.ink, "paper": theme.card, "muted": theme.muted}
        if self.role is not None and self.role < Role.FOCUS:
            known = {self.role.name.lower(): theme.of(self.role)} | known
        names = (name for name, each in known.items() if QColor(each).rgb() == rgb)
        name = next(names, f"tint{rgb & 0xFFFFFF:06X}")
        self.colours[name] = rgb & 0xFFFFFF
        return name

    def _group_from(self, first: int, clip: QRectF | None) -> None:
        layers, sources = zip(*self.objects[first:], strict=True)
        self.objects[first:] = [(layers[0], self.group(list(sources), clip))]


def corners(rect: QRectF) -> Floats:
    return np.array([rect.topLeft().toTuple(), rect.bottomRight().toTuple()])


def short(number: float, decimals: int = 2) -> str:
    return f"{round(number, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
