"""Deciding pairs of nodes whose disks all miss, or all touch, by too little for bboxes to tell.

A few passes over the two nodes look for a line or a circle between them, or for a point through
which they all reach each other. Each is a proof by the triangle inequality, with every rounding
counted against it. Guesses decide only where to look, so a bad one costs time and never a pair.
"""

import math
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.jit import helper, kernel, run_cancellably
from algorithms.kernels.kdtree import LEAF, DiskTree
from algorithms.kernels.search import ALL_TOUCH, NONE_TOUCH, UNDECIDED
from algorithms.shapes.disks import SLACK

LINE, CIRCLE, MEETING_POINT = range(3)
FEWEST_PAIRS = 2**22  # between two trees; fewer are soon tested one by one
MAX_QUICK_PAIRS = 2**28  # so few are searched without a thread, and cannot be cancelled
SMALL_NODE = 4096  # disks: a pair of such nodes is split further only if nearly tangent
TRIAL_PAIRS = 8
MAX_SCANS, DISKS_PER_SCAN = 128, 64  # a search may scan two nodes once for so many in the smaller
# As shares of how much the trial disks differ: the range of similar gaps, and a tiny gap.
ALIKE, NEARLY_TANGENT = 1 / 4, 1 / 2000
ROUNDING = 1e-14  # of a length: over ten times what this file and the touching rule can lose
UNDERFLOW = 1e-290  # shorter lengths prove nothing

Semiaxes = tuple[complex, complex]  # points and directions of the plane are complex numbers here


class Separated(NamedTuple):
    """For each node of the query tree, a linked list of the other tree's nodes with a verdict.

    The list of node a begins at row first[a]. A row is (node, verdict, next row), and 0 ends it.
    """

    first: Ints
    rows: Ints


def separate(tree: DiskTree, queries: DiskTree) -> Separated:
    """The pairs of nodes that a separator decides. An ordinary scene has almost none."""
    most_rows = len(tree.ids) + len(queries.ids)
    separated = Separated(np.zeros(len(queries.span), np.int32), np.empty((most_rows, 3), np.int32))
    pairs = len(tree.ids) * len(queries.ids)
    if pairs > MAX_QUICK_PAIRS:
        run_cancellably("Counting neighbours", lambda: _search_node_pairs(tree, queries, separated))
    elif pairs > FEWEST_PAIRS:
        _search_node_pairs(tree, queries, separated)
    return separated


@kernel
def _search_node_pairs(tree: DiskTree, queries: DiskTree, separated: Separated) -> None:
    """Visit pairs of nodes from the roots down, always splitting the one with more disks."""
    first, rows = separated
    stack, size, row = np.empty((128, 2), np.int64), 1, 1
    stack[0, 0] = stack[0, 1] = 1
    while size and row < len(rows):
        size -= 1
        a, b = stack[size, 0], stack[size, 1]
        if _bboxes_decide(queries.bbox[a], tree.bbox[b]):
            continue
        verdict, nearly_tangent = _guess(queries, a, tree, b)
        if verdict != UNDECIDED and _proven(queries, a, tree, b, verdict):
            rows[row, 0], rows[row, 1], rows[row, 2] = b, verdict, first[a]
            first[a], row = row, row + 1
        elif max(_size(queries, a), _size(tree, b)) > (LEAF if nearly_tangent else SMALL_NODE):
            split_a = _size(queries, a) >= _size(tree, b)
            for child in range(2):
                stack[size, 0] = 2 * a + child if split_a else a
                stack[size, 1] = b if split_a else 2 * b + child
                size += 1


@helper
def _size(tree: DiskTree, node: int) -> int:
    return int(tree.span[node, 1] - tree.span[node, 0])


@helper
def _width(tree: DiskTree, node: int) -> float:
    """The longest side of a node's bbox."""
    bbox = tree.bbox
    x, y = bbox[node, 3] - bbox[node, 0], bbox[node, 4] - bbox[node, 1]
    return float(max(x, y, bbox[node, 5] - bbox[node, 2]))


@helper
def _bboxes_decide(a: Floats, b: Floats) -> bool:
    """Whether the search by leaves will need no help with these two nodes."""
    x0, x1, y0, y1 = a[0] - b[3], b[0] - a[3], a[1] - b[4], b[1] - a[4]
    if math.hypot(max(x0, x1, 0.0), max(y0, y1, 0.0)) > (a[5] + b[5]) * SLACK:
        return True
    return bool(math.hypot(min(x0, x1), min(y0, y1)) <= (a[2] + b[2]) * SLACK)


@helper
def _guess(one: DiskTree, a: int, two: DiskTree, b: int) -> tuple[int, bool]:
    """The verdict of a few pairs, if their gaps are similar; and whether any is nearly tangent."""
    least, most, closest, width = np.inf, -np.inf, np.inf, 0.0
    for trial in range(TRIAL_PAIRS):
        i = one.span[a, 0] + _size(one, a) * (3 * trial % TRIAL_PAIRS) // TRIAL_PAIRS
        j = two.span[b, 1] - 1 - _size(two, b) * (5 * trial % TRIAL_PAIRS) // TRIAL_PAIRS
        gap = math.hypot(one.x[i] - two.x[j], one.y[i] - two.y[j]) - (one.r[i] + two.r[j]) * SLACK
        least, most, closest = min(least, gap), max(most, gap), min(closest, abs(gap))
        differences = _difference(one, i, one.span[a, 0]) + _difference(two, j, two.span[b, 0])
        width += differences / TRIAL_PAIRS
    alike = most - least <= ALIKE * width and not least <= 0 < most
    verdict = UNDECIDED if not alike else ALL_TOUCH if most <= 0 else NONE_TOUCH
    return verdict, closest < NEARLY_TANGENT * width


@helper
def _difference(tree: DiskTree, i: int, j: int) -> float:
    """The most by which two disks differ in x, y or r."""
    x, y, r = tree.x[i] - tree.x[j], tree.y[i] - tree.y[j], tree.r[i] - tree.r[j]
    return float(max(abs(x), abs(y), abs(r)))


@helper
def _proven(one: DiskTree, a: int, two: DiskTree, b: int, verdict: int) -> bool:
    """Search for a separator from between a disk of each node, and from the narrower node."""
    i, j = one.span[a, 0] + _size(one, a) // 2, two.span[b, 0] + _size(two, b) // 2
    here, there = complex(one.x[i], one.y[i]), complex(two.x[j], two.y[j])
    apart, radii = abs(there - here), one.r[i] + two.r[j]
    if min(apart, radii) < UNDERFLOW:
        return False
    between = here + (there - here) * (one.r[i] / radii)
    scans = min(min(_size(one, a), _size(two, b)) // DISKS_PER_SCAN + 1, MAX_SCANS)
    for attempt in range(2):
        kind = MEETING_POINT if verdict == ALL_TOUCH else (CIRCLE, LINE)[attempt]
        if attempt == 0 and _width(one, a) < _width(two, b):
            p, reach, side = here, 2 * _width(one, a), 1.0
        elif attempt == 0:
            p, reach, side = there, 2 * _width(two, b), -1.0
        elif kind == LINE:
            p, reach, side = (there - here) * (1 / apart), 0.7, 1.0
        else:
            p, reach, side = between, apart, 1.0
        axes = complex(reach, 0), complex(0, reach)  # of an ellipse round p, in which to search
        for _ in range(scans):
            first, first_slope = _excess(one, a, kind, side, p, between)
            second, second_slope = _excess(two, b, kind, -side, p, between)
            if first + second < -UNDERFLOW:
                return True
            # A circle's sum is not quite convex, so a full cut might exclude the solution.
            excess = (first + second) * (0.7 if kind == CIRCLE else 1.0)
            left, p, axes = _cut_ellipse(p, axes, excess, first_slope + second_slope)
            if not left:
                break
    return False


@helper
def _excess(
    tree: DiskTree, node: int, kind: int, side: float, p: complex, origin: complex
) -> tuple[float, complex]:
    """A node's half of a sum that proves the verdict if negative, rounded up, and its slope in p.

    `side` is 1 for one node and −1 for the other. The half is the greatest, over the disks:
    for a line with the normal p, of how far a disk extends along side·p;
    for a circle round p, of radius + side·distance, so that the node with side 1 lies inside;
    for a meeting point p, of distance − radius.
    """
    outward = 1.0 if kind == MEETING_POINT else side
    growth = -1.0 if kind == MEETING_POINT else abs(p) if kind == LINE else 1.0
    most, worst, worst_r = -np.inf, 0j, 0.0
    for i in range(tree.span[node, 0], tree.span[node, 1]):
        offset = complex(tree.x[i], tree.y[i]) - (origin if kind == LINE else p)
        r = tree.r[i] * SLACK
        distance = _dot(offset, p) if kind == LINE else abs(offset)
        error = ROUNDING * (abs(offset.real) + abs(offset.imag) + r) * abs(growth)
        excess = outward * distance + growth * r + error
        if not abs(excess) < np.inf:  # p is so far away that a sum overflows
            return np.inf, 0j
        if excess > most:
            most, worst, worst_r = excess, offset, r
    if kind == LINE:
        return most, side * worst + p * (worst_r / growth)
    return most, worst * (-outward / max(abs(worst), UNDERFLOW))


@helper
def _cut_ellipse(
    p: complex, axes: Semiaxes, excess: float, slope: complex
) -> tuple[bool, complex, Semiaxes]:
    """A step of the ellipsoid method: enclose the part where the excess may yet be negative.

    Returns whether such a part is left, and the centre and axes of the smaller ellipse.
    """
    rise = complex(_dot(axes[0], slope), _dot(axes[1], slope))
    if not 0 <= excess < abs(rise) < np.inf:
        return False, p, axes
    depth, x, y = excess / abs(rise), rise.real / abs(rise), rise.imag / abs(rise)
    uphill, level = axes[0] * x + axes[1] * y, axes[1] * x - axes[0] * y
    shrunk = uphill * (2 * (1 - depth) / 3), level * math.sqrt(4 * (1 - depth * depth) / 3)
    return True, p - uphill * ((1 + 2 * depth) / 3), shrunk


@helper
def _dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag
