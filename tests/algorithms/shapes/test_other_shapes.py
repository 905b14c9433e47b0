"""Shapes that are no disks get every algorithm, on the small path and on the large one."""

import numpy as np
import pytest

from algorithms import densest, regions, trace
from algorithms.shapes import base, caps
from algorithms.shapes.caps import Caps
from algorithms.solver import ALGORITHMS
from algorithms.solvers import auto
from algorithms.solvers.pruning import Pruned
from tests.algorithms.scenes import BareIntervals, answer, assert_recounted


def random_caps(n, widest, seed=0):
    rng = np.random.default_rng(seed)
    centres = rng.normal(size=(n, 3))
    return Caps(centres / np.linalg.norm(centres, axis=1)[:, None], widest * rng.random(n) ** 3)


def caps_and_matrix():
    shapes = random_caps(300, 0.9)
    apart = np.arccos(np.clip(shapes.centres @ shapes.centres.T, -1, 1))
    return shapes, (apart <= shapes.angles + shapes.angles[:, None]) & ~np.eye(300, dtype=bool)


def intervals_and_matrix():
    low, length = np.random.default_rng(0).random((2, 300)) ** 2
    high = low + length / 5
    meets = (low <= high[:, None]) & (low[:, None] <= high)
    return BareIntervals(low, high), meets & ~np.eye(300, dtype=bool)


MAKERS = caps_and_matrix, intervals_and_matrix


def make_everything_large(monkeypatch):
    monkeypatch.setattr(base, "SMALL_PAIRS", -1)
    monkeypatch.setattr(base, "QUERIES_PER_BATCH", 70)
    monkeypatch.setattr(caps, "CANDIDATES_PER_BATCH", 3000)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_algorithms_work_on_intervals(algorithm):
    low = np.concatenate([np.arange(20.0) * 3, np.full(7, -9.0)])
    assert densest(BareIntervals(low, low + 4), algorithm).members.tolist() == list(range(20, 27))


@pytest.mark.parametrize("make", MAKERS)
def test_reports_are_those_of_the_matrix(make, monkeypatch):
    make_everything_large(monkeypatch)
    (shapes, touches), rng = make(), np.random.default_rng(0)
    members, queries = np.flatnonzero(rng.random(300) < 0.6), rng.integers(300, size=400)
    index, wanted = shapes.index(members), touches[np.ix_(queries, members)]
    counts, found = wanted.sum(axis=1), members[wanted.nonzero()[1]]
    assert np.array_equal(index.count(queries, 9), np.minimum(counts, 10))
    assert all(map(np.array_equal, index.lists(queries), (counts, found)))
    which = np.flatnonzero(counts)
    ranks = rng.integers(counts[which])
    picked = found[(counts.cumsum() - counts)[which] + ranks]
    assert np.array_equal(index.pick(queries[which], ranks), picked)


@pytest.mark.parametrize("make", MAKERS)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_both_paths_give_the_same_regions(algorithm, make, monkeypatch):
    shapes, touches = make()
    small = regions(shapes, 2, algorithm, eps=0.5)
    assert not shapes.is_large
    make_everything_large(monkeypatch)
    assert make()[0].is_large
    assert list(map(answer, regions(make()[0], 2, algorithm, eps=0.5))) == list(map(answer, small))
    for region in small:
        assert_recounted(region, touches)


@pytest.mark.parametrize("make", MAKERS)
def test_auto_prunes_and_samples_any_large_shapes(make, monkeypatch):
    optimum = densest(make()[0], "exact").density
    make_everything_large(monkeypatch)
    monkeypatch.setattr(auto, "QUICK_PAIRS", 0)
    monkeypatch.setattr(auto, "MIN_PER_SHAPE", 2)
    *steps, result = trace(make()[0], eps=0.4, delta=0.01)
    assert any(isinstance(step, Pruned) for step in steps)
    assert any(getattr(step, "samples", 0) for step in steps)
    assert result.density <= optimum <= result.upper_bound <= 1.4 * result.density


def test_plain_thinning_keeps_one_pair_in_so_many():
    shapes, touches = intervals_and_matrix()
    pairs = touches.sum() // 2
    balance = shapes.index(np.arange(300)).thinned(pairs, 4, np.random.default_rng(0))
    assert balance.edges == pytest.approx(pairs / 4, rel=0.06)
    assert all(touches[u, v].all() for u, v, _ in balance.pieces)


def test_two_caps_that_cover_the_sphere_do_not_overflow_the_flow():
    """Each has every other cap for a neighbour, so n times the degree passes 2³⁰."""
    shapes = random_caps(34_000, 1e-7)
    shapes.angles[:2] = np.pi
    result = densest(shapes, "exact")
    assert (len(result.members), result.edges) == (34_000, 2 * 33_998 + 1)
