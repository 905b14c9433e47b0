"""SVG, with each line of text whole and anchored.

Qt's generator cuts a line wherever the script changes and fixes each piece's place, which falls
apart on a machine with other fonts.
"""

import base64
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QFontInfo, QImage, QImageWriter

from algorithms.arrays import Floats
from viewer.export.deck import Deck
from viewer.render.polylines import Polylines
from viewer.render.surface import BASELINE, SERIF_FAMILIES, Align, Colour, Font, Stroke, Surface

ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def write_svg(deck: Deck, path: Path) -> None:
    drawing = svg(deck.size, deck.paint, deck.width, deck.notice)
    path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>\n{drawing}', encoding="utf-8")


def svg(
    size: QSize, paint: Callable[[Surface], None], points: float | None = None, notice: str = ""
) -> str:
    """Return SVG source. A width in `points` means print, in serif. `notice` goes in <desc>."""
    surface = SvgSurface()
    if notice:
        surface.add(f"<desc>{escape(notice)}</desc>")
    paint(surface)
    width, height = size.width(), size.height()
    shown, families = f'width="{width}" height="{height}"', font_families()
    if points:
        shown = f'width="{points:.6g}pt" height="{points * height / width:.6g}pt"'
        families = ", ".join([*map(repr, SERIF_FAMILIES), "serif"])
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f'{shown} viewBox="0 0 {width} {height}" '
        f"font-family={quoteattr(families)}>\n" + "\n".join(surface.parts) + "\n</svg>\n"
    )


def font_families() -> str:
    return f"{QFontInfo(QFont()).family()!r}, sans-serif"


class SvgSurface(Surface):
    circle = '<circle cx="{:.3f}" cy="{:.3f}" r="{:.3f}"/>'

    def __init__(self) -> None:
        self.parts: list[str] = []

    def add(self, element: str) -> None:
        """Add an element that may be large. A web page overrides this to store it only once."""
        self.parts.append(element)

    def circles(self, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None) -> None:
        shapes = "".join(self.circle.format(*row) for row in xyr.tolist())
        self.add(f"<g {_style(stroke, fill)}>{shapes}</g>")

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        shapes = (
            '<path d="M{:.1f} {:.1f} {:.1f} {:.1f}"/>'.format(*row) for row in segments.tolist()
        )
        self.add(f"<g {_style(stroke, None)}>{''.join(shapes)}</g>")

    def polylines(
        self, lines: Polylines, stroke: Stroke | None, fill: Colour | None = None
    ) -> None:
        """Write relative coordinates, which are shorter than absolute ones."""
        words = []
        for points in lines.split():
            tenths = np.round(points * 10)
            steps = (f"{step:g}" for step in np.diff(tenths, axis=0).ravel() / 10)
            words += ["M{:g} {:g}l".format(*tenths[0] / 10), " ".join(steps).replace(" -", "-")]
            words += "" if fill is None else "z"
        rules = 'fill-rule="evenodd" stroke-linejoin="round"'
        self.add(f'<path d="{"".join(words)}" {rules} {_style(stroke, fill)}/>')

    def box(
        self, rect: QRectF, fill: Colour, stroke: Stroke | None = None, corner: float = 0
    ) -> None:
        self.parts.append(f'<rect {_xywh(rect)} rx="{corner:g}" {_style(stroke, fill)}/>')

    def text(
        self, x: float, y: float, text: str, font: Font, colour: Colour, align: Align = "left"
    ) -> None:
        face = ' font-weight="bold"' if font.bold else ""
        face += ' font-style="italic"' if font.italic else ""
        face += ' font-family="monospace"' if font.monospace else ""
        self.parts.append(
            f'<text x="{x:.1f}" y="{y + BASELINE * font.size:.1f}" font-size="{font.size}"'
            f'{face} text-anchor="{ANCHORS[align]}" {_style(None, colour)}>{escape(text)}</text>'
        )

    def outline(self, x: float, y: float, scale: float, outline: str, fill: Colour) -> None:
        place = f"translate({x:.1f} {y:.1f}) scale({scale:.4g})"
        self.parts.append(f'<path transform="{place}" d="{outline}" {_style(None, fill)}/>')

    def image(self, rect: QRectF, image: QImage) -> None:
        kind, data = self.encoded(image)
        address = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
        self.add(f'<image {_xywh(rect)} xlink:href="{address}"/>')

    def encoded(self, image: QImage) -> tuple[str, bytes]:
        """Return (format name, encoded bytes)."""
        QImageWriter(buffer := QBuffer(), b"png").write(image)
        return "png", bytes(buffer.data().data())

    @contextmanager
    def clipped(self, rect: QRectF) -> Iterator[None]:
        # All SVGs on a web page share one id namespace, so the id includes the rectangle's hash.
        name = f"clip{len(self.parts)}-{zlib.crc32(_xywh(rect).encode()):x}"
        self.parts.append(f'<clipPath id="{name}"><rect {_xywh(rect)}/></clipPath>')
        self.parts.append(f'<g clip-path="url(#{name})">')
        yield
        self.parts.append("</g>")

    @contextmanager
    def shifted(self, dx: float, dy: float) -> Iterator[None]:
        self.parts.append(f'<g transform="translate({dx:g} {dy:g})">')
        yield
        self.parts.append("</g>")


def _xywh(rect: QRectF) -> str:
    size = f'width="{rect.width():.2f}" height="{rect.height():.2f}"'
    return f'x="{rect.x():.2f}" y="{rect.y():.2f}" {size}'


def _style(stroke: Stroke | None, fill: Colour | None) -> str:
    style = 'fill="none"' if fill is None else _paint("fill", QColor(fill))
    if stroke:
        style += f' {_paint("stroke", QColor(stroke.colour))} stroke-width="{stroke.width:.3g}"'
        if stroke.dashes:
            dashes = " ".join(f"{dash * stroke.width:.3g}" for dash in stroke.dashes)
            style += f' stroke-dasharray="{dashes}"'
    return style


def _paint(part: str, colour: QColor) -> str:
    opacity = "" if colour.alpha() == 255 else f' {part}-opacity="{colour.alphaF():.3f}"'
    return f'{part}="{colour.name()}"{opacity}'
