"""Awkward scenes, and answers found in ways too plain to be wrong."""

from fractions import Fraction

import numpy as np

from algorithms import Disks
from algorithms.shapes.base import Shapes
from algorithms.shapes.disks import DiskShapes
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solver import ALGORITHMS, last_result
from algorithms.steps import Options

PATHS = DiskShapes, DisksInKdTree
KINDS = (
    *("scattered", "clusters", "tangent", "decimals", "nested", "identical", "points"),
    *("giants", "far", "huge", "tiny", "chain"),
)


class BareIntervals(Shapes):
    """Shapes that are no disks, with nothing but what a new shape must have."""

    def __init__(self, low, high):
        self.low, self.high = low, high

    def __len__(self):
        return len(self.low)

    def touching(self, u, v):
        return (self.low[u] <= self.high[v]) & (self.low[v] <= self.high[u])

    def subset(self, members):
        return BareIntervals(self.low[members], self.high[members])


def awkward(kind, n, seed):
    rng = np.random.default_rng(seed)
    x, y = rng.random((2, n))
    r = rng.random(n) * 1.5 / n**0.4
    grid = rng.integers(2 + n**0.5, size=(2, n))
    if kind == "clusters":
        x, y, r = x**4 + rng.integers(3, size=n), y**3, r / 2
    elif kind == "tangent":
        (x, y), r = grid, rng.integers(6, size=n) / 2
    elif kind == "decimals":
        (x, y), r = grid * 0.1 + 0.7, rng.integers(6, size=n) * 0.05
    elif kind == "nested":
        x, y, r = rng.integers(3, size=n) * 2.0, y / 100, 1.1 * rng.random(n) ** 3
    elif kind == "identical":
        x, y, r = np.array([x, y, r])[:, rng.integers(n // 4 + 1, size=n)]
    elif kind == "points":
        (x, y), r = grid // 2, rng.random(n) < 0.1
    elif kind == "giants":
        r = r * 10.0 ** rng.choice([-200, -9, 0, 0, 0, 0, 0, 0, 0, 1, 9, 200], n) / 2
    elif kind == "far":
        x, y = x + 1e13, y - 1e13
    elif kind in ("huge", "tiny"):
        x, y, r = np.array([x, y, r]) * (1e299 if kind == "huge" else 1e-310)
    elif kind == "chain":
        x, y, r = rng.permutation(n), 0 * y, np.where(rng.random(n) < 0.02, 0.4, 0.5)
    return Disks(x, y, r)


def matrix(disks):
    """The touching rule as the docs state it, for every pair."""
    x, y, r = disks.x[:, None], disks.y[:, None], disks.r[:, None]
    touches = np.hypot(x - x.T, y - y.T) <= (r + r.T) * (1 + 1e-9)
    return touches & ~np.eye(len(disks), dtype=bool)


def by_all_subsets(touches):
    """The optimum, and the union of the subsets that reach it."""
    n = len(touches)
    subsets = np.arange(1, 2**n)[:, None] >> np.arange(n) & 1
    edges, sizes = (subsets @ touches * subsets).sum(axis=1) // 2, subsets.sum(axis=1)
    best = np.argmax(edges / sizes)
    densest = subsets[(edges * sizes[best] == edges[best] * sizes) & (edges > 0)]
    return Fraction(int(edges[best]), int(sizes[best])), np.flatnonzero(densest.any(axis=0))


def steps_of(objects, algorithm, **options):
    return list(ALGORITHMS[algorithm](objects, Options(**options)))


def solve(objects, algorithm, **options):
    return last_result(ALGORITHMS[algorithm](objects, Options(**options)))


def answer(result):
    return result.members.tolist(), result.edges, result.upper_bound, result.confidence


def assert_recounted(result, touches):
    assert (np.diff(result.members) > 0).all()
    assert result.edges == touches[np.ix_(result.members, result.members)].sum() // 2
