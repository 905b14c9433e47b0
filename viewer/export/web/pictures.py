"""Pictures for the script: placed marks, which it moves, between two SVGs, which fade.

They are made of numbered pieces, each stored once, which assets/web/tween.js reads back. Each
column of a layer is a piece, so a step or a phone's copy adds only the columns that differ.
"""

import base64
import io
import json
import zlib
from dataclasses import astuple
from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from algorithms.arrays import Floats, Ints
from viewer.export.images import fingerprint, lines_image, pillow_image
from viewer.export.svg import SvgSurface
from viewer.marks import Frame, Mark, Picture, Style
from viewer.marks import tween as row
from viewer.marks.tween import Layer
from viewer.render.canvas.camera import Screen
from viewer.render.canvas.detail import place
from viewer.render.canvas.painting import paint_layer
from viewer.render.canvas.picture import paint_background, paint_captions
from viewer.render.canvas.placing import font_of
from viewer.render.labels import label_pieces
from viewer.render.surface import Stroke
from viewer.render.text import TextPiece

Data = dict[str, Any]
MIN_LINES_FOR_IMAGE = 200  # this many background lines in one style become an image
MIN_SHARED = 200  # characters; a shorter element is cheaper to repeat
MAX_MOVING_LINES = 2500  # in one layer; more are part of the background
# Numbers are stored as whole multiples of these. A colour is not stored: it follows from the role.
UNITS = np.full(row.COLUMNS, 0.01)
UNITS[: row.RED], UNITS[row.START :], UNITS[row.STYLE : row.START] = 0.1, 0.001, 1
UNITS[row.RED : row.OPACITY] = 1e9


class Pieces:
    """A deduplicated, numbered store of JSON values, and of large SVG elements in backgrounds."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {'""': 0}
        self._shapes: dict[str, int] = {}
        self._encoded: dict[bytes, bytes] = {}

    def add(self, value: object) -> int:
        return self._numbers.setdefault(_json(value), len(self._numbers))

    def svg(self, rect: QRectF, surface: SvgSurface, label: str = "") -> int:
        """Store the surface as an SVG and return its number. `label` is for screen readers."""
        box = f"{rect.x():.1f} {rect.y():.1f} {rect.width():.1f} {rect.height():.1f}"
        name = f' role="img" aria-label="{escape(label)}"' if label else ""
        return self.add(f'<svg viewBox="{box}"{name}>{"".join(surface.parts)}</svg>')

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


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


class _BackgroundSurface(SvgSurface):
    """For what lies under the marks, which may be large."""

    circle = '<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>'

    def __init__(self, pieces: Pieces, vector: bool) -> None:
        super().__init__()
        self.pieces, self.vector = pieces, vector

    def add(self, element: str) -> None:
        super().add(element if len(element) < MIN_SHARED else self.pieces.share(element))

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        if len(segments) >= MIN_LINES_FOR_IMAGE:
            self.image(*lines_image(segments, stroke))
        else:
            super().lines(segments, stroke)

    def encoded(self, image: QImage) -> tuple[str, bytes]:
        return "webp", self.pieces.webp(image)


def pictures_of(frame: Frame, screen: Screen, pieces: Pieces) -> list[int]:
    """The piece numbers of the frame's keyframes, and then of the frame itself."""
    return [pieces.add(_picture(each, frame, screen, pieces)) for each in (*frame.keyframes, frame)]


def _picture(picture: Picture, frame: Frame, screen: Screen, pieces: Pieces) -> Data:
    placed, rect = place(picture, screen), QRectF(0, 0, screen.width, screen.height)
    moving = {name: layer for name, layer in placed.layers.items() if _moves(layer)}
    background, captions = _BackgroundSurface(pieces, screen.vector), SvgSurface()
    paint_background(background, placed, screen.theme)
    for name, layer in placed.layers.items():
        if name not in moving:
            paint_layer(background, layer, screen.theme)
    paint_captions(captions, placed, frame, screen)
    return {
        "size": [screen.width, screen.height],
        "seconds": picture.seconds,
        "view": pieces.add(astuple(placed.view)),
        "background": pieces.svg(rect, background),
        "layers": [pieces.add(_layer(name, layer, pieces)) for (_, name), layer in moving.items()],
        "captions": pieces.svg(rect, captions),
    }


def _moves(layer: Layer) -> bool:
    return layer.kind != Mark.LINE or len(layer.keys) <= MAX_MOVING_LINES


def _layer(name: str, layer: Layer, pieces: Pieces) -> Data:
    """`enter` and `leave` are stored as differences from `rows`, and the keys are delta-encoded."""
    rows = _quantised(layer.rows)
    tables = {
        "rows": rows,
        "enter": _quantised(layer.enter) - rows,
        "leave": _quantised(layer.leave) - rows,
    }
    return {
        "name": f"{layer.kind:d} {name}",
        "kind": int(layer.kind),
        "keys": pieces.add(np.diff(layer.keys.astype(np.int64), prepend=0).tolist()),
        "texts": pieces.add(layer.texts.tolist() if any(layer.texts) else []),
        "maths": _maths(layer),
        "clip": np.round(layer.clip, 1).tolist(),
        "reach": np.round(layer.reach, 1).tolist(),
        "transient": layer.is_transient,
    } | {part: pieces.add(_columns(table, pieces)) for part, table in tables.items()}


def _maths(layer: Layer) -> dict[str, list[Data]]:
    """Map each label that holds a formula to its runs of text and maths."""
    return {
        text: [_run(piece) for piece in label_pieces(text, font_of(mark))]
        for mark, text in zip(layer.rows, layer.texts, strict=True)
        if "$" in text and int(mark[row.STYLE]) & Style.MATHS
    }


def _run(piece: TextPiece) -> Data:
    if isinstance(piece.content, str):
        return {"x": piece.x, "text": piece.content}
    return {"x": piece.x, "scale": piece.scale, "outline": piece.content.outline}


def _quantised(rows: Floats) -> Ints:
    """The rows in UNITS. The second point becomes an offset, since many marks have one size."""
    relative = rows.copy()
    relative[:, row.XY2] -= rows[:, row.XY]
    return np.asarray(np.rint(relative / UNITS), np.int64)


def _columns(table: Ints, pieces: Pieces) -> list[int | list[int]]:
    """Encode a constant column as its value, and any other as [its piece number]."""
    return [
        [pieces.add(column.tolist())] if (column != column[0]).any() else int(column[0])
        for column in table.T
        if len(column)
    ]
