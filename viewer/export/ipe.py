"""A figure for the Ipe editor: layers, true circles and marks, and text that LaTeX typesets."""

import base64
import re
import zlib
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainterPath

from algorithms.arrays import Floats
from viewer.export.deck import Deck
from viewer.export.editable import EditableSurface, short
from viewer.export.images import pillow_image
from viewer.export.latex import UNICODE_MACRO
from viewer.marks import Mark
from viewer.render.surface import Align, Colour, Font, Stroke, commands_of
from viewer.render.theme import Theme, mixed

_PATH_OPERATORS = {"M": "m", "L": "l", "Q": "q", "C": "c", "Z": "h"}  # Ipe's, by SVG's letter
PREAMBLE = rf"""\usepackage{{amsmath,amssymb}}
\IfFileExists{{lmodern.sty}}{{\usepackage{{lmodern}}}}{{}}
{UNICODE_MACRO}"""
SANS_SERIF = r"\renewcommand\familydefault\sfdefault"
# Under this name, Ipe's "Update style sheets" brings in the rest of its own basic sheet.
BASIC_STYLE = """<ipestyle name="basic">
<symbol name="mark/disk(sx)" transformations="translations">
<path fill="sym-stroke">0.6 0 0 0.6 0 0 e</path></symbol>
<symbol name="mark/circle(sx)" transformations="translations">
<path fill="sym-stroke">0.6 0 0 0.6 0 0 e 0.4 0 0 0.4 0 0 e</path></symbol>
</ipestyle>"""
MARK_RADIUS = 0.6  # as a fraction of an Ipe mark's size
LARGEST_RING_MARK = 4  # radius in pixels; a ring mark's line thickens with its size


def write_ipe(deck: Deck, path: Path) -> None:
    surface = IpeSurface(deck.size, deck.scale if deck.width else 1, deck.theme)
    deck.paint(surface)
    path.write_text(surface.document(bool(deck.width), deck.notice), encoding="utf-8")


class IpeSurface(EditableSurface):
    def __init__(self, size: QSize, scale: float, theme: Theme) -> None:
        super().__init__(size, scale, theme)
        self.bitmaps: list[str] = []
        self.opacities: set[int] = set()

    def document(self, serif: bool = False, notice: str = "") -> str:
        size = self._point(self.size.width(), 0)
        objects = [(layer.replace(" ", "-"), source) for layer, source in self.objects]
        layers = list(dict.fromkeys(layer for layer, _ in objects)) or ["alpha"]
        return "\n".join(
            [
                '<?xml version="1.0"?>',
                '<ipe version="70218" creator="densedisks">',
                *([f"<info subject={quoteattr(notice)}/>"] if notice else []),
                f"<preamble>{PREAMBLE}{'' if serif else SANS_SERIF}</preamble>",
                *self.bitmaps,
                BASIC_STYLE,
                '<ipestyle name="densedisks">',
                f'<layout paper="{size}" origin="0 0" frame="{size}" crop="no"/>',
                *(f'<color name="{name}" value="{_rgb(c)}"/>' for name, c in self.colours.items()),
                *(f'<opacity name="{p}%" value="{p / 100}"/>' for p in sorted(self.opacities)),
                "</ipestyle>\n<page>",
                *(f'<layer name="{layer}"/>' for layer in layers),
                f'<view layers="{" ".join(layers)}" active="{layers[-1]}"/>',
                *(_in_layer(source, layer) for layer, source in objects),
                "</page>\n</ipe>\n",
            ]
        )

    def circle(
        self, x: float, y: float, r: float, stroke: Stroke | None, fill: Colour | None
    ) -> None:
        if self.kind == Mark.DOT and fill is not None and not stroke:
            self._mark("disk", x, y, r, fill)
        elif self.kind == Mark.DOT and fill is None and stroke and r <= LARGEST_RING_MARK:
            self._mark("circle", x, y, r + stroke.width / 2, stroke.colour)
        else:
            radius = short(r * self.scale, 4)
            self._shape(f"{radius} 0 0 {radius} {self._point(x, y)} e", stroke, fill)

    def curves(self, lines: list[Floats], stroke: Stroke | None, fill: Colour | None) -> None:
        ending = "" if fill is None else " h"
        self._shape("\n".join(self._polyline(points) + ending for points in lines), stroke, fill)

    def rectangle(
        self, rect: QRectF, corner: float, stroke: Stroke | None, fill: Colour | None
    ) -> None:
        self._shape(self._outline(rect, corner), stroke, fill)

    def source_text(
        self, x: float, y: float, source: str, font: Font, colour: Colour, align: Align
    ) -> None:
        for face, on in ("bf", font.bold), ("it", font.italic), ("tt", font.monospace):
            source = rf"\text{face}{{{source}}}" if on else source
        self.add(
            f'<text pos="{self._point(x, self.baseline(y, font))}" type="label" '
            f'stroke="{self.colour_name(colour)}" size="{round(font.size * self.scale)}" '
            f'halign="{align}" valign="baseline" transformations="translations" '
            f'opacity="{self._opacity(colour)}">{escape(source)}</text>'
        )

    def group(self, sources: list[str], clip: QRectF | None) -> str:
        opening = "<group>" if clip is None else f'<group clip="{self._outline(clip, 0)}">'
        return "\n".join([opening, *sources, "</group>"])

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        words = []
        for letter, numbers in commands_of(outline):
            points = np.reshape(numbers, (-1, 2)) * scale + (x, y)
            words += [*(self._point(*point) for point in points), _PATH_OPERATORS[letter]]
        self.add(f'<path fill="{self.colour_name(fill)}" fillrule="wind">{" ".join(words)}</path>')

    def image(self, rect: QRectF, image: QImage) -> None:
        data = zlib.compress(pillow_image(image).convert("RGB").tobytes())
        number = len(self.bitmaps) + 1
        self.bitmaps.append(
            f'<bitmap id="{number}" width="{image.width()}" height="{image.height()}" '
            f'ColorSpace="DeviceRGB" BitsPerComponent="8" Filter="FlateDecode" '
            f'length="{len(data)}" encoding="base64">\n{base64.encodebytes(data).decode()}</bitmap>'
        )
        low, high = self._point(rect.left(), rect.bottom()), self._point(rect.right(), rect.top())
        self.add(f'<image rect="{low} {high}" bitmap="{number}"/>')

    def _mark(self, name: str, x: float, y: float, r: float, colour: Colour) -> None:
        """Ipe's marks are opaque, so imitate transparency with a paler colour."""
        colour = mixed(self.theme.card, colour, QColor(colour).alphaF())
        self.add(
            f'<use name="mark/{name}(sx)" pos="{self._point(x, y)}" '
            f'size="{short(r * self.scale / MARK_RADIUS)}" stroke="{self.colour_name(colour)}"/>'
        )

    def _shape(self, shape: str, stroke: Stroke | None, fill: Colour | None) -> None:
        style = ""
        if fill is not None:
            style += f' fill="{self.colour_name(fill)}" opacity="{self._opacity(fill)}"'
        if stroke:
            width = stroke.width * self.scale
            style += f' stroke="{self.colour_name(stroke.colour)}" pen="{short(width)}"'
            style += f' stroke-opacity="{self._opacity(stroke.colour)}"'
            if stroke.dashes:
                style += f' dash="[{" ".join(short(dash * width) for dash in stroke.dashes)}] 0"'
        self.add(f"<path{style}>{shape}</path>")

    def _opacity(self, colour: Colour) -> str:
        """Ipe takes an opacity only by a name from the style sheet."""
        percent = max(1, round(100 * QColor(colour).alphaF()))
        self.opacities.add(percent)
        return f"{percent}%"

    def _point(self, x: float, y: float) -> str:
        return " ".join(short(length, 4) for length in self.to_points(x, y))

    def _polyline(self, points: Floats) -> str:
        return " ".join(
            f"{self._point(x, y)} {'l' if i else 'm'}" for i, (x, y) in enumerate(points)
        )

    def _outline(self, rect: QRectF, corner: float) -> str:
        path = QPainterPath()
        path.addRoundedRect(rect, corner, corner)
        points = [point.toTuple() for point in path.toFillPolygon().toList()]
        return self._polyline(np.array(points[:-1])) + " h"


def _in_layer(source: str, layer: str) -> str:
    return re.sub(r"<\w+", rf'\g<0> layer="{layer}"', source, count=1)


def _rgb(rgb: int) -> str:
    return " ".join(f"{part / 255:.3f}" for part in rgb.to_bytes(3, "big"))
