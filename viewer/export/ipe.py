"""A figure for the Ipe editor: true circles, and text that LaTeX typesets."""

import base64
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage

from algorithms.arrays import Floats
from viewer.export.deck import Deck
from viewer.export.latex import latex, preamble
from viewer.render.map.cropping import Polylines
from viewer.render.slide import Layout
from viewer.render.surface import BASELINE, Align, Colour, Stroke, Type, commands_of

_PATH_OPERATORS = {"M": "m", "L": "l", "Q": "q", "C": "c", "Z": "h"}  # Ipe's, by SVG's letter


def write_ipe(deck: Deck, path: Path) -> None:
    surface = IpeSurface(deck.size)
    deck.paint(surface)
    path.write_text(surface.document(), encoding="utf-8")


class IpeSurface:
    """One pixel becomes one point."""

    vector, on_screen, resolution = True, False, 1.5

    def __init__(self, size: QSize = Layout.FIGURE.size) -> None:
        self.size = size
        self.objects: list[str] = []
        self.bitmaps: list[str] = []
        self.opacities: set[int] = set()

    def document(self) -> str:
        size, page = f"{self.size.width()} {self.size.height()}", "\n".join(self.objects)
        styles = (f'<opacity name="{p}%" value="{p / 100}"/>' for p in sorted(self.opacities))
        return "\n".join(
            [
                '<?xml version="1.0"?>',
                '<ipe version="70218" creator="densedisks">',
                f"<preamble>{escape(preamble(page))}</preamble>",
                *self.bitmaps,
                '<ipestyle name="densedisks">',
                f'<layout paper="{size}" origin="0 0" frame="{size}"/>',
                *styles,
                f"</ipestyle>\n<page>\n{page}\n</page>\n</ipe>\n",
            ]
        )

    def circles(self, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        for x, y, r in xyr:
            self._shape(f"{r:.4f} 0 0 {r:.4f} {self._point(x, y)} e", stroke, fill)

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        for segment in segments:
            self.path(segment.reshape(2, 2), stroke)

    def path(self, points: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        self._shape(self._through(points) + ("" if fill is None else " h"), stroke, fill)

    def shapes(self, lines: Polylines, stroke: Stroke, fill: Colour | None = None) -> None:
        ending = "" if fill is None else " h"
        self._shape(
            "\n".join(self._through(points) + ending for points in lines.split()), stroke, fill
        )

    def box(
        self, rect: QRectF, fill: Colour, stroke: Stroke | None = None, corner: float = 0
    ) -> None:
        self._shape(self._outline(rect, corner), stroke, fill)

    def text(
        self, x: float, y: float, text: str, type_: Type, colour: Colour, align: Align = "left"
    ) -> None:
        source = latex(text)
        for face, on in ("bf", type_.bold), ("it", type_.italic), ("tt", type_.monospace):
            source = rf"\text{face}{{{source}}}" if on else source
        self.objects.append(
            f'<text pos="{self._point(x, y + BASELINE * type_.size)}" stroke="{_rgb(colour)}" '
            f'type="label" size="{type_.size}" halign="{align}" valign="baseline">'
            f"{escape(source)}</text>"
        )

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        words = []
        for letter, numbers in commands_of(outline):
            points = np.reshape(numbers, (-1, 2)) * scale + (x, y)
            words += [*(self._point(*point) for point in points), _PATH_OPERATORS[letter]]
        self.objects.append(f'<path fill="{_rgb(fill)}" fillrule="wind">{" ".join(words)}</path>')

    def image(self, rect: QRectF, image: QImage) -> None:
        rgb, number = image.convertToFormat(QImage.Format.Format_RGB888), len(self.bitmaps) + 1
        rows = np.frombuffer(rgb.constBits(), np.uint8).reshape(rgb.height(), -1)
        data = zlib.compress(rows[:, : 3 * rgb.width()].tobytes())
        self.bitmaps.append(
            f'<bitmap id="{number}" width="{rgb.width()}" height="{rgb.height()}" '
            f'ColorSpace="DeviceRGB" BitsPerComponent="8" Filter="FlateDecode" '
            f'length="{len(data)}" encoding="base64">\n{base64.encodebytes(data).decode()}</bitmap>'
        )
        corners = (
            f"{self._point(rect.left(), rect.bottom())} {self._point(rect.right(), rect.top())}"
        )
        self.objects.append(f'<image rect="{corners}" bitmap="{number}"/>')

    @contextmanager
    def clipped(self, rect: QRectF) -> Iterator[None]:
        self.objects.append(f'<group clip="{self._outline(rect, 0)}">')
        yield
        self.objects.append("</group>")

    @contextmanager
    def shifted(self, dx: float, dy: float) -> Iterator[None]:
        self.objects.append(f'<group matrix="1 0 0 1 {dx:g} {-dy:g}">')
        yield
        self.objects.append("</group>")

    def _shape(self, shape: str, stroke: Stroke | None, fill: Colour | None) -> None:
        style = ""
        if fill is not None:
            style += f' fill="{_rgb(fill)}" opacity="{self._opacity(fill)}"'
        if stroke:
            style += f' stroke="{_rgb(stroke.colour)}" pen="{stroke.width:.3g}"'
            style += f' stroke-opacity="{self._opacity(stroke.colour)}"'
            if stroke.dashes:
                dashes = " ".join(f"{dash * stroke.width:.3g}" for dash in stroke.dashes)
                style += f' dash="[{dashes}] 0"'
        self.objects.append(f"<path{style}>{shape}</path>")

    def _opacity(self, colour: Colour) -> str:
        """Ipe takes an opacity only by a name from the style sheet."""
        percent = max(1, round(100 * QColor(colour).alphaF()))
        self.opacities.add(percent)
        return f"{percent}%"

    def _point(self, x: float, y: float) -> str:
        return f"{x:.4f} {self.size.height() - y:.4f}"

    def _through(self, points: Floats) -> str:
        return " ".join(
            f"{self._point(x, y)} {'l' if i else 'm'}" for i, (x, y) in enumerate(points)
        )

    def _outline(self, rect: QRectF, corner: float) -> str:
        inner = rect.adjusted(corner, corner, -corner, -corner)
        centres = inner.bottomRight(), inner.bottomLeft(), inner.topLeft(), inner.topRight()
        angles = np.linspace(0, np.pi / 2, 6 if corner else 1)
        points = [
            (centre.x() + corner * np.cos(angle), centre.y() + corner * np.sin(angle))
            for quarter, centre in enumerate(centres)
            for angle in angles + quarter * np.pi / 2
        ]
        return self._through(np.array(points)) + " h"


def _rgb(colour: Colour) -> str:
    c = QColor(colour)
    return f"{c.redF():.3f} {c.greenF():.3f} {c.blueF():.3f}"
