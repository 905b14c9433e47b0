"""How many shapes cover each pixel, as levels on a logarithmic scale of one byte.

A disk adds 1 where each of its scanlines starts and subtracts 1 where it ends, so the cost is in
scanlines and not in area. Small scenes use NumPy, and large ones use compiled code.
"""

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints, Mask
from algorithms.jit import kernel
from algorithms.shapes.base import SMALL_COUNT
from viewer.render.viewport import Viewport
from viewer.scene.figures import DiskFigures, Figures

Levels = NDArray[np.uint8]
_Mapping = tuple[float, float, float, float, float]  # view x, y, scale, y_scale; minimum size

PER_DOUBLING = 12
MAX_PLAIN = SMALL_COUNT  # larger scenes load Numba to be solved, so drawing may use it too
_LEVELS = np.round(np.log2(1 + np.arange(2**17)) * PER_DOUBLING).astype(np.uint8)
_SCANLINES_AT_ONCE = 2**21


def depth_of_levels() -> Floats:
    return np.round(np.exp2(np.arange(256) / PER_DOUBLING) - 1)


def _levels_of(depths: Ints) -> Levels:
    return np.asarray(_LEVELS.take(depths, mode="clip"))


def prepare(n: int) -> None:
    """Load the compiled code if n disks need it, so that no frame waits for it."""
    if n > MAX_PLAIN:
        _cover_compiled(DiskFigures([0], [0], [1]), np.ones(1, bool), Viewport(0, 0, 1, 4, 4), 1)


def cover(disks: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    """The coverage level at the centre of each pixel. Radii are raised to `least` pixels."""
    if len(disks) > MAX_PLAIN:
        return _cover_compiled(disks, chosen, view, least)
    width, height, visible = int(view.width), int(view.height), view.visible(disks)
    xyr = view.circles(disks, visible[chosen[visible]], least)
    rows = max(1, _SCANLINES_AT_ONCE // max(len(xyr), 1))
    tops = range(0, height, rows)
    return np.concatenate([_cover_band(xyr, width, top, min(top + rows, height)) for top in tops])


def _cover_band(xyr: Floats, width: int, top: int, bottom: int) -> Levels:
    """The levels of rows `top` to `bottom`. Sorts scanline ends, so a pixel costs one copy."""
    x, y, r = xyr.T
    first = np.clip(np.ceil(y - r - 0.5), top, bottom).astype(np.int64)
    counts = np.clip(np.ceil(y + r - 0.5), top, bottom).astype(np.int64) - first
    row = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    dy = row + np.repeat(0.5 - y, counts)
    half = np.sqrt(np.maximum(np.repeat(r * r, counts) - dy * dy, 0))
    middle, offset = np.repeat(x + 0.5, counts), ((row - top) * width).astype(np.int32)
    starts = offset + np.clip(middle - half, 0, width).astype(np.int32)
    stops = offset + np.clip(middle + half, 0, width).astype(np.int32)
    ends = np.sort(np.concatenate([2 * starts, 2 * stops + 1]))
    depths = np.concatenate([[0], np.cumsum(1 - 2 * (ends & 1))])
    runs = np.diff(ends >> 1, prepend=0, append=(bottom - top) * width)
    return np.repeat(_LEVELS[depths], runs).reshape(bottom - top, width)


def _cover_compiled(disks: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    levels = np.empty((int(view.height), int(view.width)), np.uint8)
    _scan((disks.x, disks.y, disks.r), chosen, _mapping(view, least), _LEVELS, levels)
    return levels


def _mapping(view: Viewport, least: float) -> _Mapping:
    return float(view.x), float(view.y), float(view.scale), float(view.y_scale), float(least)


@kernel
def _scan(
    disks: tuple[Floats, Floats, Floats],
    chosen: Mask,
    mapping: _Mapping,
    table: Levels,
    levels: Levels,
) -> None:
    (xs, ys, rs), (height, width) = disks, levels.shape
    middle_x, middle_y, scale, y_scale, least = mapping
    changes = np.zeros((height, width + 1), np.int32)
    for disk in range(len(xs)):
        if not chosen[disk]:
            continue
        x, r = width / 2 + (xs[disk] - middle_x) * scale + 0.5, max(rs[disk] * scale, least)
        y = height / 2 - (ys[disk] - middle_y) * y_scale
        if x + r < 0 or x - r > width + 1:
            continue
        first, stop = np.ceil(y - r - 0.5), np.ceil(y + r - 0.5)
        for row in range(int(min(max(first, 0), height)), int(min(max(stop, 0), height))):
            dy = row + (0.5 - y)
            half = np.sqrt(max(r * r - dy * dy, 0))
            changes[np.uint32(row), np.uint32(min(max(x - half, 0), width))] += 1
            changes[np.uint32(row), np.uint32(min(max(x + half, 0), width))] -= 1
    for row in range(height):
        depth = 0
        for column in range(width):
            depth += changes[row, column]
            levels[row, column] = table[np.uint32(min(depth, len(table) - 1))]


def cover_rectangles(boxes: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    """Like `cover`, for boxes: add ±1 at each corner, then take prefix sums along both axes."""
    changes = np.zeros((int(view.height) + 1, int(view.width) + 1), np.int64)
    if len(boxes) > MAX_PLAIN:
        extents = boxes.x, boxes.y, boxes.half_width, boxes.half_height
        _mark_corners(extents, chosen, _mapping(view, least / 2), changes)
    else:
        corners = _corners(boxes, np.flatnonzero(chosen), view, least / 2)
        size = int(view.width), int(view.height)
        (left, top), (right, bottom) = (_first_pixel(at, size).T for at in corners)
        np.add.at(changes, (np.r_[top, bottom], np.r_[left, right]), 1)
        np.add.at(changes, (np.r_[top, bottom], np.r_[right, left]), -1)
    return _levels_of(changes.cumsum(axis=0).cumsum(axis=1)[:-1, :-1])


def cover_columns(bars: Figures, chosen: Mask, view: Viewport, least: float) -> Levels:
    """For each pixel on a bar, the level of the number of bars over its x, in all lanes.

    Bars are not widened to `least` for that count, or nearby ones would be counted too.
    """
    width, corners = int(view.width), _corners(bars, np.flatnonzero(chosen), view, 0)
    opened, closed = (np.bincount(_first_pixel(at[:, 0], width), None, width + 1) for at in corners)
    depths = np.maximum(np.cumsum(opened - closed)[:-1], 1)
    return _levels_of(depths * (cover_rectangles(bars, chosen, view, least) > 0))


@kernel
def _mark_corners(
    boxes: tuple[Floats, Floats, Floats, Floats], chosen: Mask, mapping: _Mapping, changes: Ints
) -> None:
    xs, ys, half_widths, half_heights = boxes
    middle_x, middle_y, scale, y_scale, least = mapping
    height, width = changes.shape[0] - 1, changes.shape[1] - 1
    for box in range(len(chosen)):
        if not chosen[box]:
            continue
        x = width / 2 + (xs[box] - middle_x) * scale - 0.5
        y = height / 2 - (ys[box] - middle_y) * y_scale - 0.5
        across, up = max(half_widths[box] * scale, least), max(half_heights[box] * y_scale, least)
        for side in (-1, 1):
            column = int(min(max(np.ceil(x + side * across), 0), width))
            changes[int(min(max(np.ceil(y - up), 0), height)), column] -= side
            changes[int(min(max(np.ceil(y + up), 0), height)), column] += side


def _corners(boxes: Figures, members: Ints, view: Viewport, least: float) -> tuple[Floats, Floats]:
    centres, halves = view.centres(boxes, members), view.halves(boxes, members, least)
    return centres - halves, centres + halves


def _first_pixel(at: Floats, size: int | tuple[int, int]) -> Ints:
    """The index of the first pixel whose centre is at or after each coordinate."""
    return np.asarray(np.clip(np.ceil(at - 0.5), 0, size), np.int64)
