"""Pictures for the script: placed marks, which it moves, between two SVGs, which fade.

assets/web/tween.js reads the layers back. Each column is a piece, so a step or a phone's copy adds
only the columns in which it differs.
"""

from dataclasses import astuple

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats, Ints
from viewer.export.web.pieces import Data, Pieces
from viewer.marks import Frame, Mark, Picture, Style
from viewer.marks import tween as row
from viewer.marks.tween import Layer
from viewer.render.canvas.camera import Screen
from viewer.render.canvas.detail import place
from viewer.render.canvas.painting import paint_layer
from viewer.render.canvas.picture import paint_captions, paint_ground
from viewer.render.canvas.placing import type_of
from viewer.render.labels import label_pieces
from viewer.render.surface import Surface
from viewer.render.text import TextPiece

MOST_MOVING_LINES = 2500  # in one layer; more are part of the ground
# Numbers are stored as whole multiples of these. A colour is not stored: it follows from the role.
UNITS = np.full(row.COLUMNS, 0.01)
UNITS[: row.RED], UNITS[row.START :], UNITS[row.STYLE : row.START] = 0.1, 0.001, 1
UNITS[row.RED : row.OPACITY] = 1e9


def pictures_of(frame: Frame, screen: Screen, pieces: Pieces) -> list[int]:
    """Those of the frame's lead, and then its own."""
    return [pieces.add(_picture(each, frame, screen, pieces)) for each in (*frame.lead, frame)]


def _picture(picture: Picture, frame: Frame, screen: Screen, pieces: Pieces) -> Data:
    placed, rect = place(picture, screen), QRectF(0, 0, screen.width, screen.height)
    moving = {name: layer for name, layer in placed.layers.items() if _moves(layer)}

    def ground(surface: Surface) -> None:
        paint_ground(surface, placed, screen.theme)
        for name, layer in placed.layers.items():
            if name not in moving:
                paint_layer(surface, layer, screen.theme)

    return {
        "size": [screen.width, screen.height],
        "seconds": picture.seconds,
        "view": pieces.add(astuple(placed.view)),
        "ground": pieces.ground(rect, ground, screen.vector),
        "layers": [pieces.add(_layer(name, layer, pieces)) for (_, name), layer in moving.items()],
        "captions": pieces.svg(rect, lambda on: paint_captions(on, placed, frame, screen)),
    }


def _moves(layer: Layer) -> bool:
    return layer.kind != Mark.LINE or len(layer.keys) <= MOST_MOVING_LINES


def _layer(name: str, layer: Layer, pieces: Pieces) -> Data:
    """`enter` and `leave` are differences from `rows`, and each key from the one before."""
    rows = _whole(layer.rows)
    tables = {
        "rows": rows,
        "enter": _whole(layer.enter) - rows,
        "leave": _whole(layer.leave) - rows,
    }
    return {
        "name": f"{layer.kind:d} {name}",
        "kind": int(layer.kind),
        "keys": pieces.add(np.diff(layer.keys.astype(np.int64), prepend=0).tolist()),
        "texts": pieces.add(layer.texts.tolist() if any(layer.texts) else []),
        "maths": _maths(layer),
        "clip": np.round(layer.clip, 1).tolist(),
        "reach": np.round(layer.reach, 1).tolist(),
        "passing": layer.is_passing,
    } | {part: pieces.add(_columns(table, pieces)) for part, table in tables.items()}


def _maths(layer: Layer) -> dict[str, list[Data]]:
    """The labels that hold formulas, each as the runs that it is painted in."""
    return {
        text: [_run(piece) for piece in label_pieces(text, type_of(mark))]
        for mark, text in zip(layer.rows, layer.texts, strict=True)
        if "$" in text and int(mark[row.STYLE]) & Style.MATHS
    }


def _run(piece: TextPiece) -> Data:
    if isinstance(piece.content, str):
        return {"x": piece.x, "text": piece.content}
    return {"x": piece.x, "scale": piece.scale, "outline": piece.content.outline}


def _whole(rows: Floats) -> Ints:
    """With the second point as a step from the first, since many marks are of one size."""
    steps = rows.copy()
    steps[:, row.X2 : row.RED] -= rows[:, : row.X2]
    return np.asarray(np.rint(steps / UNITS), np.int64)


def _columns(table: Ints, pieces: Pieces) -> list[int | list[int]]:
    """For each column its one value, or else the number of its piece, in a list."""
    return [
        [pieces.add(column.tolist())] if (column != column[0]).any() else int(column[0])
        for column in table.T
        if len(column)
    ]
