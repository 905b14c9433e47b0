"""Boxes, and the bars of intervals."""

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats, Ints, Mask
from viewer.paint.shapes.coverage import Levels, levels_of
from viewer.paint.surface import Colour, Stroke, Surface
from viewer.paint.theme import faded
from viewer.paint.view import View
from viewer.scene.figures import Figures

BEYOND = 20  # pixels outside the view at which a side is cut off: Qt dashes all of a long line


def paint_rectangles(
    surface: Surface, view: View, boxes: Figures, members: Ints, stroke: Stroke, fill: Colour | None
) -> None:
    size = np.array([view.width, view.height])
    low, high = (np.clip(at, -BEYOND, size + BEYOND) for at in _corners(boxes, members, view, 1))
    for row in np.hstack([low, high - low])[(high > low).all(axis=1)].tolist():
        surface.box(QRectF(*row), faded(stroke.colour, 0) if fill is None else fill, stroke)


def cover_rectangles(boxes: Figures, chosen: Mask, view: View, least: float) -> Levels:
    """±1 at each corner, summed down and across."""
    width, height = int(view.width), int(view.height)
    corners = _corners(boxes, np.flatnonzero(chosen), view, least / 2)
    (left, top), (right, bottom) = (_dot_after(at, (width, height)).T for at in corners)

    def count(rows: Ints, columns: Ints) -> Ints:
        return np.bincount(rows * (width + 1) + columns, minlength=(height + 1) * (width + 1))

    changes = count(np.r_[top, bottom], np.r_[left, right])
    changes -= count(np.r_[top, bottom], np.r_[right, left])
    return levels_of(changes.reshape(height + 1, -1).cumsum(axis=0).cumsum(axis=1)[:-1, :-1])


def cover_columns(bars: Figures, chosen: Mask, view: View, least: float) -> Levels:
    """How many bars lie over each x, whatever their lanes.

    None is widened to `least`, which would count bars that only lie near.
    """
    width, corners = int(view.width), _corners(bars, np.flatnonzero(chosen), view, 0)
    opened, closed = (np.bincount(_dot_after(at[:, 0], width), None, width + 1) for at in corners)
    return np.tile(levels_of(np.cumsum(opened - closed)[:-1]), (int(view.height), 1))


def _corners(boxes: Figures, members: Ints, view: View, least: float) -> tuple[Floats, Floats]:
    centres, halves = view.centres(boxes, members), view.halves(boxes, members, least)
    return centres - halves, centres + halves


def _dot_after(at: Floats, size: int | tuple[int, int]) -> Ints:
    """The first dot whose middle is not before each place."""
    return np.asarray(np.clip(np.ceil(at - 0.5), 0, size), np.int64)
