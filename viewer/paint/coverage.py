"""How many disks cover each pixel: +1 where a disk's scanline starts, −1 where it ends, summed.

The cost is in scanlines, not in area. Depths come as levels, on a logarithmic scale of one byte.
"""

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats
from algorithms.compiled.jit import kernel

Levels = NDArray[np.uint8]

PER_DOUBLING = 12
MOST_PLAIN = 50_000  # more disks than this are drawn by compiled code
_LEVELS = np.round(np.log2(1 + np.arange(2**17)) * PER_DOUBLING).astype(np.uint8)
_SCANLINES_AT_ONCE = 2**21


def depth_of_levels() -> Floats:
    return np.round(np.exp2(np.arange(256) / PER_DOUBLING) - 1)


def prepare(n: int) -> None:
    """Load the compiled code if n disks need it, so that no frame waits for it."""
    if n > MOST_PLAIN:
        cover(np.ones((1, 3)), 4, 4, compiled=True)


def cover(xyr: Floats, width: int, height: int, compiled: bool) -> Levels:
    """The level at the middle of each pixel."""
    if compiled:
        levels = np.empty((height, width), np.uint8)
        _cover_compiled(np.ascontiguousarray(xyr), _LEVELS, levels)
        return levels
    rows = max(1, _SCANLINES_AT_ONCE // max(len(xyr), 1))
    bands = (
        _cover_band(xyr, width, top, min(top + rows, height)) for top in range(0, height, rows)
    )
    return np.concatenate(list(bands))


def _cover_band(xyr: Floats, width: int, top: int, bottom: int) -> Levels:
    """Sorts the scanlines' ends, so that the work for each pixel is one copy."""
    x, y, r = xyr.T
    first = np.clip(np.ceil(y - r - 0.5), top, bottom).astype(np.int64)
    counts = np.clip(np.ceil(y + r - 0.5), top, bottom).astype(np.int64) - first
    row = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    dy = row + np.repeat(0.5 - y, counts)
    half, middle = (
        np.sqrt(np.maximum(np.repeat(r * r, counts) - dy * dy, 0)),
        np.repeat(x + 0.5, counts),
    )
    offset = ((row - top) * width).astype(np.int32)
    starts = offset + np.clip(middle - half, 0, width).astype(np.int32)
    stops = offset + np.clip(middle + half, 0, width).astype(np.int32)
    ends = np.sort(np.concatenate([2 * starts, 2 * stops + 1]))
    depths = np.concatenate([[0], np.cumsum(1 - 2 * (ends & 1))])
    runs = np.diff(ends >> 1, prepend=0, append=(bottom - top) * width)
    return np.repeat(_LEVELS[depths], runs).reshape(bottom - top, width)


@kernel
def _cover_compiled(xyr: Floats, table: Levels, levels: Levels) -> None:
    height, width = levels.shape
    changes = np.zeros((height, width + 1), np.int32)
    for disk in range(len(xyr)):
        x, y, r = xyr[disk, 0] + 0.5, xyr[disk, 1], xyr[disk, 2]
        first, stop = np.ceil(y - r - 0.5), np.ceil(y + r - 0.5)
        for row in range(int(min(max(first, 0), height)), int(min(max(stop, 0), height))):
            dy = row + (0.5 - y)
            half = np.sqrt(max(r * r - dy * dy, 0))
            changes[row, int(min(max(x - half, 0), width))] += 1
            changes[row, int(min(max(x + half, 0), width))] -= 1
    for row in range(height):
        depth = 0
        for column in range(width):
            depth += changes[row, column]
            levels[row, column] = table[min(depth, len(table) - 1)]
