"""The pieces that the states of a web page are put together from. Each is stored once."""

import base64
import io
import json
import zlib
from collections.abc import Callable
from html import escape
from typing import Any

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from algorithms.arrays import Floats
from viewer.export.images import fingerprint, lines_image, pillow_image
from viewer.export.svg import SvgSurface
from viewer.render.surface import Stroke, Surface

Data = dict[str, Any]
LEAST_IMAGED = 200  # lines of one look, of a layer that is too large to move
LEAST_SHARED = 200  # characters; a shorter element is cheaper to repeat


class Pieces:
    """HTML and other JSON values by number, and the large shapes that grounds have in common."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {'""': 0}
        self._shapes: dict[str, int] = {}
        self._encoded: dict[bytes, bytes] = {}

    def add(self, value: object) -> int:
        return self._numbers.setdefault(_json(value), len(self._numbers))

    def svg(self, rect: QRectF, paint: Callable[[Surface], None], label: str = "") -> int:
        """What is painted in that rectangle. `label` is for those who cannot see it."""
        paint(surface := SvgSurface())
        return self._svg(rect, surface, label)

    def ground(self, rect: QRectF, paint: Callable[[Surface], None], vector: bool) -> int:
        """Likewise, for what may be large."""
        paint(surface := _GroundSurface(self, vector))
        return self._svg(rect, surface, "")

    def share(self, element: str) -> str:
        return f'<use href="#s{self._shapes.setdefault(element, len(self._shapes))}"/>'

    def webp(self, image: QImage) -> bytes:
        if (key := fingerprint(image)) not in self._encoded:
            file = io.BytesIO()
            pillow_image(image).save(file, "WEBP", quality=80, alpha_quality=60, method=2)
            self._encoded[key] = file.getvalue()
        return self._encoded[key]

    def packed(self, data: Data) -> str:
        """The data with the `pieces` and `shapes`, as compressed JSON in base 64."""
        shapes = "".join(f'<g id="s{at}">{shape}</g>' for shape, at in self._shapes.items())
        text = f'{_json(data | {"shapes": shapes})[:-1]},"pieces":[{",".join(self._numbers)}]}}'
        return base64.b64encode(zlib.compress(text.encode())).decode()

    def _svg(self, rect: QRectF, surface: SvgSurface, label: str) -> int:
        box = f"{rect.x():.1f} {rect.y():.1f} {rect.width():.1f} {rect.height():.1f}"
        name = f' role="img" aria-label="{escape(label)}"' if label else ""
        return self.add(f'<svg viewBox="{box}"{name}>{"".join(surface.parts)}</svg>')


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


class _GroundSurface(SvgSurface):
    circle = '<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>'

    def __init__(self, pieces: Pieces, vector: bool) -> None:
        super().__init__()
        self.pieces, self.vector = pieces, vector

    def add(self, element: str) -> None:
        super().add(element if len(element) < LEAST_SHARED else self.pieces.share(element))

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        if len(segments) >= LEAST_IMAGED:
            self.image(*lines_image(segments, stroke))
        else:
            super().lines(segments, stroke)

    def encoded(self, image: QImage) -> tuple[str, bytes]:
        return "webp", self.pieces.webp(image)
