"""Boxes, and the bars of intervals."""

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats, Ints, Mask
from algorithms.jit import kernel
from viewer.render.shapes.coverage import MOST_PLAIN, Levels, levels_of
from viewer.render.surface import Colour, Stroke, Surface
from viewer.render.theme import faded
from viewer.render.viewport import Viewport
from viewer.scene.figures import Figures

BEYOND = 20  # pixels outside the view at which a side is cut off: Qt dashes all of a long line


def paint_rectangles(
    surface: Surface,
    view: Viewport,
    boxes: Figures,
    members: Ints,
    stroke: Stroke,
    fill: Colour | None,
) -> None:
    size = np.array([view.width, view.height])
    low, high = (np.clip(at, -BEYOND, size + BEYOND) for at in _corners(boxes, members, view, 1))
    for row in np.hstack([low, high - low])[(high > low).all(axis=1)].tolist():
        surface.box(QRectF(*row), faded(stroke.colour, 0) if fill is None else fill, stroke)


def cover_rectangles(boxes: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    """±1 at each corner, summed down and across."""
    changes = np.zeros((int(view.height) + 1, int(view.width) + 1), np.int64)
    if len(boxes) > MOST_PLAIN:
        lens = float(view.x), float(view.y), float(view.scale), float(view.y_scale), least / 2
        _mark_corners(
            (boxes.x, boxes.y), (boxes.half_width, boxes.half_height), chosen, lens, changes
        )
    else:
        corners = _corners(boxes, np.flatnonzero(chosen), view, least / 2)
        size = int(view.width), int(view.height)
        (left, top), (right, bottom) = (_dot_after(at, size).T for at in corners)
        np.add.at(changes, (np.r_[top, bottom], np.r_[left, right]), 1)
        np.add.at(changes, (np.r_[top, bottom], np.r_[right, left]), -1)
    return levels_of(changes.cumsum(axis=0).cumsum(axis=1)[:-1, :-1])


def cover_columns(bars: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    """On the bars, how many of them lie over that x, whatever their lanes.

    In that count none is widened to `least`, which would add bars that only lie near.
    """
    width, corners = int(view.width), _corners(bars, np.flatnonzero(chosen), view, 0)
    opened, closed = (np.bincount(_dot_after(at[:, 0], width), None, width + 1) for at in corners)
    depths = np.maximum(np.cumsum(opened - closed)[:-1], 1)
    return levels_of(depths * (cover_rectangles(bars, chosen, view, least) > 0))


@kernel
def _mark_corners(
    centres: tuple[Floats, Floats],
    halves: tuple[Floats, Floats],
    chosen: Mask,
    lens: tuple[float, float, float, float, float],
    changes: Ints,
) -> None:
    middle_x, middle_y, scale, y_scale, least = lens
    height, width = changes.shape[0] - 1, changes.shape[1] - 1
    for box in range(len(chosen)):
        if not chosen[box]:
            continue
        x = width / 2 + (centres[0][box] - middle_x) * scale - 0.5
        y = height / 2 - (centres[1][box] - middle_y) * y_scale - 0.5
        across, up = max(halves[0][box] * scale, least), max(halves[1][box] * y_scale, least)
        for side in (-1, 1):
            column = int(min(max(np.ceil(x + side * across), 0), width))
            changes[int(min(max(np.ceil(y - up), 0), height)), column] -= side
            changes[int(min(max(np.ceil(y + up), 0), height)), column] += side


def _corners(boxes: Figures, members: Ints, view: Viewport, least: float) -> tuple[Floats, Floats]:
    centres, halves = view.centres(boxes, members), view.halves(boxes, members, least)
    return centres - halves, centres + halves


def _dot_after(at: Floats, size: int | tuple[int, int]) -> Ints:
    """The first dot whose middle is not before each place."""
    return np.asarray(np.clip(np.ceil(at - 0.5), 0, size), np.int64)
