"""The pieces that the states of a web page are put together from. Each is stored once."""

import io
from collections.abc import Callable
from html import escape

from PIL import Image
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from algorithms.arrays import Floats
from viewer.export.images import LineImages, fingerprint
from viewer.export.svg import SvgSurface, image_element
from viewer.render.surface import Stroke, Surface

MOST_WEB_LINES = 2500  # of one kind in one picture; more become an image
LEAST_SHARED = 200  # characters; a shorter element is cheaper to repeat


class Pieces:
    """HTML fragments by number, and the large shapes that their pictures have in common."""

    def __init__(self) -> None:
        self.lines = LineImages()
        self._fragments: dict[str, int] = {"": 0}
        self._shapes: dict[str, int] = {}
        self._encoded: dict[bytes, bytes] = {}

    def add(self, html: str) -> int:
        return self._fragments.setdefault(html, len(self._fragments))

    def picture(
        self, room: QRectF, paint: Callable[[Surface], None], label: str, vector: bool = True
    ) -> str:
        """An `<svg>` of what is painted in that room. `label` is for those who cannot see it."""
        paint(surface := _WebSurface(self, vector))
        box = f"{room.x():.1f} {room.y():.1f} {room.width():.1f} {room.height():.1f}"
        opening = f'<svg viewBox="{box}" role="img" aria-label="{escape(label)}">'
        return f"{opening}{''.join(surface.parts)}</svg>"

    def share(self, element: str) -> str:
        return f'<use href="#s{self._shapes.setdefault(element, len(self._shapes))}"/>'

    def webp(self, image: QImage) -> bytes:
        rgba = image.convertToFormat(QImage.Format.Format_RGBA8888)
        if (key := fingerprint(rgba.constBits())) not in self._encoded:
            dots = Image.frombytes("RGBA", (rgba.width(), rgba.height()), bytes(rgba.constBits()))
            dots.save(file := io.BytesIO(), "WEBP", quality=80, alpha_quality=60, method=2)
            self._encoded[key] = file.getvalue()
        return self._encoded[key]

    def html(self) -> str:
        shapes = "\n".join(f'<g id="s{at}">{shape}</g>' for shape, at in self._shapes.items())
        fragments = "\n".join(f"<template>{fragment}</template>" for fragment in self._fragments)
        return f'<svg id="shapes" aria-hidden="true"><defs>{shapes}</defs></svg>\n{fragments}'


class _WebSurface(SvgSurface):
    circle = '<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>'

    def __init__(self, pieces: Pieces, vector: bool) -> None:
        super().__init__()
        self.pieces, self.vector = pieces, vector

    def add(self, element: str) -> None:
        super().add(element if len(element) < LEAST_SHARED else self.pieces.share(element))

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        if len(segments) > MOST_WEB_LINES:
            self.image(*self.pieces.lines.of(segments, stroke))
        else:
            super().lines(segments, stroke)

    def image(self, rect: QRectF, image: QImage) -> None:
        self.add(image_element(rect, "webp", self.pieces.webp(image)))
