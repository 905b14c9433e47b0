from itertools import combinations

import numpy as np
import pytest

from algorithms import Disks, densest
from algorithms.shapes.disks import DiskShapes
from algorithms.solvers import depth


def deepest(disks):
    everything = np.arange(len(disks))
    reporter = DiskShapes(disks).index(everything)
    return depth.deepest(disks, reporter, reporter.count(everything))


def holding(disks, x, y):
    return np.flatnonzero(np.hypot(disks.x - x, disks.y - y) <= disks.r + 1e-7)


def corners(disks):
    """The centres and the crossings of circles, one of which is deepest."""
    centres = disks.x + 1j * disks.y
    yield from centres
    for (a, r), (b, s) in combinations(zip(centres, disks.r, strict=True), 2):
        if abs(r - s) <= (d := abs(b - a)) <= r + s and d:
            along = (d * d + r * r - s * s) / (2 * d)
            across = np.sqrt(max(r * r - along * along, 0))
            yield from (a + (b - a) / d * (along + side * across) for side in (1j, -1j))


@pytest.mark.parametrize("seed", range(60))
def test_the_point_is_deepest_and_bounds_the_optimum(seed):
    rng = np.random.default_rng(seed)
    rows = rng.uniform(0, (9, 9, 4), (14, 3))
    disks = Disks(
        *(np.floor(rows) if seed % 2 else rows).T
    )  # whole numbers give tangents and twins
    found = deepest(disks)
    most = max(len(holding(disks, at.real, at.imag)) for at in corners(disks))
    assert found.proven
    assert len(found.members) == len(holding(disks, found.x, found.y)) == most
    assert (most - 1) / 2 <= densest(disks).density <= 9 * most - 1


def test_a_search_that_is_cut_off_says_so(monkeypatch):
    monkeypatch.setattr(depth, "MAX_OUTLINES", 3)
    assert not deepest(Disks(np.arange(9), np.zeros(9), np.full(9, 0.6))).proven
