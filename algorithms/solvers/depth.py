"""The point that lies in the most shapes, which bounds the density (the paper's conclusions)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.paper.reporting import Reporter
from algorithms.shapes.boxes import Boxes, Intervals
from algorithms.shapes.disks import SLACK, Disks

MAX_OUTLINES = 5000  # after so many the search is cut off
PointInShapes = tuple[float, float, Ints]  # x, y, and the shapes that hold it


@dataclass(frozen=True, eq=False)
class Deepest:
    """A point and the shapes that hold it. It is `proven` deepest unless the search was cut off."""

    x: float
    y: float
    members: Ints
    proven: bool


def deepest(shapes: Disks | Boxes | Intervals, reporter: Reporter, degrees: Ints) -> Deepest:
    """A deepest point lies on some circle, or on some box's left side. For intervals y is 0."""
    if isinstance(shapes, Disks):
        return _search_outlines(partial(_deepest_on_circle, shapes), reporter, degrees)
    if isinstance(shapes, Boxes):
        return _search_outlines(partial(_deepest_on_side, shapes), reporter, degrees)
    if not len(shapes):
        return Deepest(0.0, 0.0, np.arange(0), proven=True)
    x, holding = _deepest_on_line(shapes.start, shapes.end)
    return Deepest(x, 0.0, np.flatnonzero(holding), proven=True)


def _search_outlines(
    deepest_on: Callable[[int, Ints], PointInShapes], reporter: Reporter, degrees: Ints
) -> Deepest:
    """Search each shape's outline, most neighbours first, until the rest have too few."""
    best: PointInShapes = 0.0, 0.0, np.arange(0)
    for tried, shape in enumerate(np.argsort(-degrees, kind="stable")):
        if degrees[shape] < len(best[2]):
            break
        if tried == MAX_OUTLINES:
            return Deepest(*best, proven=False)
        progress.report("Finding the deepest point", tried / min(len(degrees), MAX_OUTLINES))
        _, neighbours = reporter.lists(np.array([shape]))
        best = max(best, deepest_on(int(shape), neighbours), key=lambda at: len(at[2]))
    return Deepest(*best, proven=True)


def _deepest_on_line(starts: Floats, ends: Floats) -> tuple[float, Mask]:
    """The middle of a stretch that lies in the most intervals, and which those are."""
    opened = np.sort(starts)
    first = opened[np.argmax(np.arange(len(opened)) - np.searchsorted(np.sort(ends), opened))]
    holding = (starts <= first) & (first <= ends)
    return float(first + ends[holding].min()) / 2, holding


def _deepest_on_side(boxes: Boxes, box: int, others: Ints) -> PointInShapes:
    """The most boxes that share a point of this one's left side, and their overlap's middle."""
    left, bottom = boxes.xmin[box], boxes.ymin[box]
    crossing = np.sort(np.append(others[boxes.xmin[others] <= left], box))
    starts = np.maximum(boxes.ymin[crossing], bottom)
    y, holding = _deepest_on_line(starts, np.minimum(boxes.ymax[crossing], boxes.ymax[box]))
    members = crossing[holding]
    return float(left + boxes.xmax[members].min()) / 2, y, members


def _deepest_on_circle(disks: Disks, disk: int, others: Ints) -> PointInShapes:
    """Each neighbour covers an arc of the circle. Find the direction that lies in the most arcs."""
    x, y, r = disks.x[disk], disks.y[disk], disks.r[disk]
    dx, dy, reach = disks.x[others] - x, disks.y[others] - y, disks.r[others] * SLACK
    apart = np.hypot(dx, dy)
    holds_all = apart + r <= reach
    crosses = ~holds_all & (apart + reach >= r) & (apart > 0) & (r > 0)
    angle, arcs = 0.0, others[crosses]
    if len(arcs):
        apart, reach = apart[crosses], reach[crosses]
        cosine = ((apart - reach) / r * (1 + reach / apart) + r / apart) / 2  # the law of cosines
        half = np.arccos(np.clip(cosine, -1, 1))
        starts = (np.arctan2(dy, dx)[crosses] - half) % (2 * np.pi)
        starts = np.concatenate([starts, starts + 2 * np.pi])  # twice round, for arcs that wrap
        ends = starts + 2 * np.tile(half, 2)
        angle, inside = _deepest_on_line(starts, ends)
        arcs = np.tile(arcs, 2)[inside]
    members = np.unique(np.concatenate([[disk], others[holds_all], arcs]))
    return float(x + r * np.cos(angle)), float(y + r * np.sin(angle)), members
