"""The point that lies in the most disks, which bounds the density (the paper's conclusions)."""

from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.paper.reporting import Reporter
from algorithms.shapes.disks import SLACK, Disks

MOST_WALKS = 5000  # round a circle; after so many the search is cut off


@dataclass(frozen=True, eq=False)
class Deepest:
    """A point and the disks that hold it. It is `proven` deepest unless the search was cut off."""

    x: float
    y: float
    members: Ints
    proven: bool


def deepest(disks: Disks, reporter: Reporter, degrees: Ints) -> Deepest:
    """Walk round each circle, most neighbours first: a deepest point lies on one of them."""
    best = 0.0, 0.0, np.arange(0)
    for tried, disk in enumerate(np.argsort(-degrees, kind="stable")):
        if degrees[disk] < len(best[2]):
            break
        if tried == MOST_WALKS:
            return Deepest(*best, proven=False)
        progress.report("Finding the deepest point", tried / min(len(disks), MOST_WALKS))
        _, neighbours = reporter.lists(np.array([disk]))
        best = max(best, _deepest_on(disks, int(disk), neighbours), key=lambda at: len(at[2]))
    return Deepest(*best, proven=True)


def _deepest_on(disks: Disks, disk: int, others: Ints) -> tuple[float, float, Ints]:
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
        opened = np.sort(starts)
        depths = np.arange(len(opened)) - np.searchsorted(np.sort(ends), opened)
        first = opened[np.argmax(depths)]
        inside = (starts <= first) & (first <= ends)
        angle, arcs = (first + ends[inside].min()) / 2, np.tile(arcs, 2)[inside]
    members = np.unique(np.concatenate([[disk], others[holds_all], arcs]))
    return float(x + r * np.cos(angle)), float(y + r * np.sin(angle)), members
