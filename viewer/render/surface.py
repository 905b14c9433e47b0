"""What can be drawn, and how Qt draws it. Lengths are in pixels, with y down."""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib import resources
from typing import Literal, Protocol

import numpy as np
from pyqtgraph import arrayToQPath
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
)

from algorithms.arrays import Floats
from viewer.render.polylines import Polylines

Colour = QColor | str
Align = Literal["left", "center", "right"]
UNSTYLED = ..., ...
BASELINE = 0.36  # below the middle of a line of text, in font sizes
SERIF_FAMILIES = "LM Roman 10", "Latin Modern Roman", "CMU Serif", "STIX Two Math"


@dataclass(frozen=True)
class Stroke:
    colour: Colour
    width: float = 1.0
    dashes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Font:
    size: int
    bold: bool = False
    italic: bool = False
    monospace: bool = False
    serif: bool = False

    def qt(self) -> QFont:
        font = QFont()
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        font.setItalic(self.italic)
        if self.monospace:
            font.setFamilies(["DejaVu Sans Mono", "Menlo", "Consolas", "monospace"])
        elif self.serif:
            font.setFamilies(_serif_families())
        # Unhinted widths scale evenly, so that text fits at every magnification.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    def width(self, text: str) -> float:
        return _width(self, text)


@cache
def _serif_families() -> list[str]:
    """Font families for print: LaTeX's own if installed, or else the maths font from ziamath."""
    stix = resources.files("ziamath.fonts") / "STIXTwoMath-Regular.ttf"
    QFontDatabase.addApplicationFontFromData(stix.read_bytes())
    return [*SERIF_FAMILIES]


@lru_cache(4096)
def _width(font: Font, text: str) -> float:
    return QFontMetricsF(font.qt()).horizontalAdvance(text)


def commands_of(outline: str) -> Iterator[tuple[str, list[float]]]:
    """The letters and numbers of SVG path data, whose numbers must be split by spaces."""
    for letter, numbers in re.findall(r"([MLQCZ])([^MLQCZ]*)", outline):
        yield letter, [float(number) for number in numbers.split()]


@lru_cache(512)
def _painter_path(outline: str) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    adders: dict[str, Callable[..., None]] = {
        "M": path.moveTo,
        "L": path.lineTo,
        "Q": path.quadTo,
        "C": path.cubicTo,
        "Z": path.closeSubpath,
    }
    for letter, numbers in commands_of(outline):
        adders[letter](*numbers)
    return path


class Surface(Protocol):
    vector: bool = True  # keeps true circles, even of many disks
    on_screen: bool = False  # a screen, where speed matters more than detail
    resolution: float = 1.5  # device pixels per logical pixel

    def circles(self, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None: ...

    def lines(self, segments: Floats, stroke: Stroke) -> None: ...

    def path(self, points: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        """A line through the points, which is closed if it is filled."""
        self.polylines(Polylines.through(points), stroke, fill)

    def polylines(
        self, lines: Polylines, stroke: Stroke | None, fill: Colour | None = None
    ) -> None:
        """Many thin lines as one mark. A ring within a ring is a hole."""

    def box(
        self, rect: QRectF, fill: Colour, stroke: Stroke | None = None, corner: float = 0
    ) -> None: ...

    def text(
        self, x: float, y: float, text: str, font: Font, colour: Colour, align: Align = "left"
    ) -> None:
        """Draw one line of text, vertically centred on y."""

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        """Fill SVG path data of absolute M, L, Q, C and Z, scaled, with its origin at x, y."""

    def image(self, rect: QRectF, image: QImage) -> None:
        """An opaque image."""

    def clipped(self, rect: QRectF) -> AbstractContextManager[None]: ...

    def shifted(self, dx: float, dy: float) -> AbstractContextManager[None]: ...


class QtSurface(Surface):
    serif = False  # sets all text in the face for print

    def __init__(self, painter: QPainter, vector: bool = False, on_screen: bool = False) -> None:
        self.painter, self.vector, self.on_screen = painter, vector, on_screen
        if not vector:
            self.resolution = painter.deviceTransform().m11()
        self._fonts: dict[Font, QFont] = {}
        self._styled: tuple[object, object] = UNSTYLED  # what the painter was last set to
        hints = QPainter.RenderHint
        painter.setRenderHints(hints.Antialiasing | hints.SmoothPixmapTransform)

    def circles(self, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        self._style(stroke, fill)
        for x, y, r in xyr.tolist():
            self.painter.drawEllipse(QPointF(x, y), r, r)

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        self._style(stroke, None)
        if len(segments):  # in one array: making a QLineF takes longer than drawing it
            lines = PrimitiveArray(QLineF, 4)
            lines.resize(len(segments))
            lines.ndarray()[:] = segments
            self.painter.drawLines(*lines.drawargs())

    def path(self, points: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        self._style(stroke, fill)
        corners = [QPointF(x, y) for x, y in points.tolist()]
        if fill is None:
            self.painter.drawPolyline(corners)
        else:
            self.painter.drawPolygon(corners)

    def polylines(
        self, lines: Polylines, stroke: Stroke | None, fill: Colour | None = None
    ) -> None:
        path = arrayToQPath(lines.x, lines.y, np.append(lines.joined, False), finiteCheck=False)
        if fill is not None:
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the line hides it
            self.painter.fillPath(path, QColor(fill))
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if stroke:
            pen = QPen(QColor(stroke.colour), stroke.width)
            pen.setCosmetic(self.on_screen)  # Qt draws a one-pixel line many times faster
            self.painter.strokePath(path, pen)

    def box(
        self, rect: QRectF, fill: Colour, stroke: Stroke | None = None, corner: float = 0
    ) -> None:
        self._style(stroke, fill)
        self.painter.drawRoundedRect(rect, corner, corner)

    def text(
        self, x: float, y: float, text: str, font: Font, colour: Colour, align: Align = "left"
    ) -> None:
        font = replace(font, serif=True) if self.serif else font
        x -= {"left": 0, "center": 0.5, "right": 1}[align] * font.width(text)
        if font not in self._fonts:
            self._fonts[font] = font.qt()
        self.painter.setFont(self._fonts[font])
        self.painter.setPen(QColor(colour))
        self._styled = UNSTYLED
        self.painter.drawText(QPointF(x, y + BASELINE * font.size), text)

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        with self.shifted(x, y):
            self.painter.scale(scale, scale)
            self.painter.fillPath(_painter_path(outline), QColor(fill))

    def image(self, rect: QRectF, image: QImage) -> None:
        self.painter.drawImage(rect, image)

    @contextmanager
    def clipped(self, rect: QRectF) -> Iterator[None]:
        with self.shifted(0, 0):
            self.painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
            yield

    @contextmanager
    def shifted(self, dx: float, dy: float) -> Iterator[None]:
        """Translate within the block. All of the painter's state is restored afterwards."""
        self.painter.save()
        try:
            self.painter.translate(dx, dy)
            yield
        finally:
            self.painter.restore()
            self._styled = UNSTYLED

    def _style(self, stroke: Stroke | None, fill: Colour | None) -> None:
        if stroke is self._styled[0] and fill is self._styled[1]:
            return
        self._styled, pen = (stroke, fill), QPen(Qt.PenStyle.NoPen)
        if stroke:
            pen = QPen(QColor(stroke.colour), stroke.width, c=Qt.PenCapStyle.FlatCap)
            if stroke.dashes:
                pen.setDashPattern(list(stroke.dashes))
        self.painter.setPen(pen)
        self.painter.setBrush(QBrush() if fill is None else QBrush(QColor(fill)))


def painted_image(
    size: QSize, scale: float, paint: Callable[[Surface], None], on_screen: bool = False
) -> QImage:
    """Paint a transparent image of `size` device pixels, with `scale` of them per logical pixel."""
    # With an alpha channel, Qt antialiases text in grey, not by one kind of screen's subpixels.
    image = QImage(size, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        paint(QtSurface(painter, on_screen=on_screen))
    return image
