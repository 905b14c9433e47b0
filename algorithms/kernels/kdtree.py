"""A kd-tree over shapes as points, such as disks as (x, y, r), held in flat arrays."""

from functools import partial
from inspect import unwrap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.jit import helper, kernel, parallel

LEAF = 32  # a power of 2
SUBTREE = 10  # levels
SERIAL_ROWS = 20_000  # below this, threads cost more than they save


class DiskTree(NamedTuple):
    """Node 1 is the root, and node i has children 2i and 2i+1 unless it holds at most LEAF disks.

    The disks are sorted so that node i holds the positions from span[i, 0] up to span[i, 1], and
    leaf j, which is node leaves[j], those from j·LEAF on. `ids` says where each stood before.
    A bbox is the least x, y and r in a node, then the greatest.
    """

    ids: Ints
    x: Floats
    y: Floats
    r: Floats
    span: Ints
    bbox: Floats
    leaves: Ints


class BoxTree(NamedTuple):
    """The same over boxes, as points of four coordinates. `sides` has a row for each of these."""

    ids: Ints
    sides: Ints
    span: Ints
    bbox: Ints
    leaves: Ints


KdTree = DiskTree | BoxTree


def build(x: Floats, y: Floats, r: Floats, leaf: int = LEAF) -> DiskTree:
    """A tree with another size of leaf is only to be looked at, and is built without compiling."""
    ids = np.arange(len(r))
    rows = np.empty((len(ids), 4))
    rows[:, 0], rows[:, 1], rows[:, 2], rows[:, 3] = x, y, r, ids
    span, bbox, leaves = arrange(rows, 3, leaf)
    x, y, r = (rows[:, column].copy() for column in range(3))
    return DiskTree(rows[:, 3].astype(np.int64), x, y, r, span, bbox, leaves)


def arrange(rows: NDArray[Any], axes: int, leaf: int = LEAF) -> tuple[Ints, NDArray[Any], Ints]:
    """Sort rows of four numbers into a tree by their first `axes`: its span, bbox and leaves."""
    leaves = np.empty(-(-len(rows) // leaf), np.int64)
    depth = max(len(leaves) - 1, 0).bit_length()
    span, bbox = np.zeros((2 << depth, 2), np.int64), np.zeros((2 << depth, 2 * axes), rows.dtype)
    span[1, 1] = len(rows)

    def split(node: int, levels: int = 1) -> None:
        for level in range(levels):
            _split(rows, span, bbox, leaves, leaf, node << level, (node + 1) << level)

    if leaf != LEAF:
        unwrap(_split)(rows, span, bbox, leaves, leaf, 1, len(span))
    elif len(rows) < SERIAL_ROWS:
        _split(rows, span, bbox, leaves, leaf, 1, len(span))
    else:  # node by node at the top, and then a subtree for each task
        top = max(depth - SUBTREE, 1)
        for level in range(top + 1):
            task = partial(split, levels=1 if level < top else depth + 1 - top)
            parallel("Building the index", task, range(1 << level, 2 << level))
    return span, bbox, leaves


@kernel
def _split(
    rows: Floats, span: Ints, bbox: Floats, leaves: Ints, leaf: int, first: int, last: int
) -> None:
    """Measure each of these nodes, and halve it across its longest side."""
    axes = bbox.shape[1] // 2
    for node in range(first, last):
        start, stop = span[node, 0], span[node, 1]
        if start == stop:
            continue
        a0 = a1 = rows[start, 0]
        b0 = b1 = rows[start, 1]
        c0 = c1 = rows[start, 2]
        d0 = d1 = rows[start, 3]
        for i in range(np.uint64(start), np.uint64(stop)):
            a, b, c, d = rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]
            a0, b0, c0, d0 = min(a0, a), min(b0, b), min(c0, c), min(d0, d)
            a1, b1, c1, d1 = max(a1, a), max(b1, b), max(c1, c), max(d1, d)
        least, most, axis = (a0, b0, c0, d0), (a1, b1, c1, d1), 0
        for each in range(axes):
            bbox[node, each], bbox[node, axes + each] = least[each], most[each]
            if most[each] - least[each] > most[axis] - least[axis]:
                axis = each
        if stop - start <= leaf:
            leaves[start // leaf] = node
            continue
        middle = start + (stop - start + 2 * leaf - 1) // (2 * leaf) * leaf
        _select(rows, axis, start, stop, middle)
        span[2 * node, 0], span[2 * node, 1] = start, middle
        span[2 * node + 1, 0], span[2 * node + 1, 1] = middle, stop


@helper
def _select(rows: Floats, axis: int, start: int, stop: int, middle: int) -> None:
    """Quickselect: no row before `middle` is left with a greater value than one after it."""
    scatter = start
    while start < middle < stop:
        scatter = (scatter * 1103515245 + 12345) & 0x7FFFFFFF  # no order of input is slow
        at, size = scatter >> 4, stop - start
        a, b = rows[start + at % size, axis], rows[start + (at + size // 3) % size, axis]
        c = rows[start + (at + 2 * size // 3) % size, axis]
        pivot = max(min(a, b), min(max(a, b), c))
        cut = _partition(rows, axis, start, stop, pivot, False)
        if cut == start:  # the pivot is the least value: set its equals aside
            start = _partition(rows, axis, start, stop, pivot, True)
        elif cut <= middle:
            start = cut
        else:
            stop = cut


@helper
def _partition(rows: Floats, axis: int, start: int, stop: int, pivot: float, equal: bool) -> int:
    """Move the lesser rows to the front. Swapping every row is faster than guessing a branch."""
    cut = np.uint64(start)
    for i in range(np.uint64(start), np.uint64(stop)):
        lesser = rows[i, axis] <= pivot if equal else rows[i, axis] < pivot
        for column in range(4):
            rows[i, column], rows[cut, column] = rows[cut, column], rows[i, column]
        cut += np.uint64(lesser)
    return int(np.int64(cut))
