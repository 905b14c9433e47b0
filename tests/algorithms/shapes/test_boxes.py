"""Boxes and intervals against their definition, on the NumPy index and on the compiled one."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from algorithms import Boxes, Intervals, densest, regions
from algorithms.kernels import thinning
from algorithms.shapes import kdindex
from algorithms.shapes.boxes import BoxShapes, corners
from algorithms.shapes.kdindex import BoxesInKdTree
from algorithms.solver import ALGORITHMS, as_objects
from algorithms.solvers.depth import deepest
from tests.algorithms.scenes import answer, assert_recounted

KINDS = "scattered", "grid", "points", "identical", "strips", "last digit", "extreme", "apart"
FACTORS = {"exact": 1, "auto": 1.5, "sample": 1.5, "greedy": 2, "peel": 2.5}  # at ε = 0.5
both_paths = pytest.mark.parametrize("path", [BoxShapes, BoxesInKdTree])
both_shapes = pytest.mark.parametrize("axes", [1, 2], ids=["intervals", "boxes"])
every_kind = pytest.mark.parametrize("kind", KINDS)


def awkward(kind, axes, n, seed=0):
    rng = np.random.default_rng(seed)
    low, size = rng.random((axes, n)) ** 2, rng.random((axes, n)) ** 2 * 0.12 * axes
    if kind in ("grid", "points", "last digit"):  # they meet only at their ends, or nearly meet
        low, size = np.floor(low * 40 / axes**2), np.floor(size * 25 / axes) * (kind != "points")
    elif kind == "identical":
        low, size = np.array([low, size])[:, :, rng.integers(n // 6 + 1, size=n)]
    elif kind == "strips":
        size = 3 * size * (rng.integers(2, size=n) == np.arange(axes)[:, None])
    elif kind == "apart":
        low = np.array([rng.permutation(n) for _ in range(axes)], float)
    ends = np.array([low, low + size])
    if kind == "last digit":
        ends = 1 + ends * 2.0**-52
    elif kind == "extreme":
        ends = rng.choice([-1e300, -1, -5e-324, -0.0, 0.0, 5e-324, 1e-300, 1e300], ends.shape)
    return np.sort(ends, axis=0)


def public(low, high):
    return Boxes(*low, *high) if len(low) == 2 else Intervals(*low, *high)


def matrix(low, high):
    """The touching rule as the docs state it, for every pair."""
    starts_in_time = (low[:, :, None] <= high[:, None, :]).all(axis=0)
    return starts_in_time & starts_in_time.T & ~np.eye(low.shape[1], dtype=bool)


def by_linear_program(touches):
    """The optimum, as the least that the largest load can be when each edge is split."""
    n, (u, v) = len(touches), np.triu(touches).nonzero()
    ends = sparse.eye(n, format="csc")
    loads = sparse.hstack([ends[:, u] - ends[:, v], -np.ones((n, 1))])
    cost, bounds = [0] * len(u) + [1], [(0, 1)] * len(u) + [(0, None)]
    return linprog(cost, loads, -np.bincount(v, minlength=n), bounds=bounds).fun


@both_paths
@both_shapes
@every_kind
def test_all_five_algorithms_keep_their_promise(kind, axes, path):
    ends = awkward(kind, axes, 90)
    optimum = densest(path(*ends), "exact").density
    assert optimum == pytest.approx(by_linear_program(matrix(*ends)))
    for algorithm in ALGORITHMS:
        result = densest(path(*ends), algorithm, eps=0.5)
        assert_recounted(result, matrix(*ends))
        assert optimum / FACTORS[algorithm] <= result.density <= optimum <= result.upper_bound


@both_shapes
@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_estimates_and_draws_are_the_same_on_both_paths(algorithm, axes):
    ends, sizes = awkward("scattered", axes, 200), {"eps": 0.9, "psi": 8, "samples": 2000}
    small, large = (densest(path(*ends), algorithm, **sizes) for path in (BoxShapes, BoxesInKdTree))
    assert small.edges and answer(small) == answer(large)


@both_paths
@both_shapes
@every_kind
def test_the_index_agrees_with_the_touching_rule(kind, axes, path, monkeypatch):
    monkeypatch.setattr(thinning, "EDGES_PER_PART", 2000)
    for n in 0, 1, 33, 400:
        ends, rng = awkward(kind, axes, n, n), np.random.default_rng(n)
        shapes, touches = path(*ends), matrix(*ends)
        graph = shapes.all_pairs()
        assert np.array_equal([graph.u, graph.v], np.triu(touches).nonzero())
        chosen, queries = rng.random(n) < 0.6, rng.integers(max(n, 1), size=n)
        members = np.flatnonzero(chosen)
        index, wanted = shapes.index(members), touches[:, members]
        counts, found = wanted[queries].sum(axis=1), members[wanted[queries].nonzero()[1]]
        assert all(map(np.array_equal, index.lists(queries), (counts, found)))
        assert np.array_equal(index.degrees(), wanted[chosen].sum(axis=1))
        others = shapes.index(np.flatnonzero(~chosen))
        assert np.array_equal(index.count_for(others), wanted[~chosen].sum(axis=1))
        for cost_of_a_sweep in 0, 10**9:
            monkeypatch.setattr(kdindex, "TESTS_PER_BOX", cost_of_a_sweep)
            assert np.array_equal(index.count(queries, 5), np.minimum(counts, 6))


@both_shapes
@every_kind
def test_both_paths_find_the_same_connected_parts(kind, axes):
    ends, members = awkward(kind, axes, 3000), np.arange(0, 3000, 10)
    ends[1] = ends[0] + (ends[1] - ends[0]) / 4
    small, large = (p(*ends).index(members).connected_parts() for p in (BoxShapes, BoxesInKdTree))
    assert np.array_equal(small == small[:, None], large == large[:, None])


@both_shapes
def test_thinning_keeps_every_pair_equally_often(axes):
    ends, rng = awkward("scattered", axes, 150), np.random.default_rng(0)
    index, touches = BoxesInKdTree(*ends).index(np.arange(150)), matrix(*ends)
    times = np.zeros((150, 150))
    for _ in range(200):
        for u, v, _ in index.thinned(int(touches.sum()) // 2, 4, rng).pieces:
            np.add.at(times, (index.order[u], index.order[v]), 1)
    times += times.T
    assert not times[~touches].any()
    assert times[touches].min() > 20 and times[touches].max() < 80
    assert times[touches].mean() == pytest.approx(50, rel=0.02)


@both_paths
@both_shapes
def test_regions_are_the_crowds_in_turn(axes, path):
    low = np.tile(np.repeat([0.0, 10, 20, 30], [3, 6, 1, 4]), (axes, 1))
    found = regions(path(low, low + 1), 9)
    assert [(r.members[0], len(r.members)) for r in found] == [(3, 6), (10, 4), (0, 3)]


@both_shapes
@every_kind
def test_no_corner_is_deeper_than_the_deepest_point(kind, axes):
    low, high = awkward(kind, axes, 60)
    shapes = BoxShapes(low, high)
    index = shapes.index(np.arange(60))
    point = deepest(public(low, high), index, index.degrees())
    holds = ((low[:, None] <= low[:, :, None]) & (low[:, :, None] <= high[:, None])).astype(int)
    assert point.proven and len(point.members) == (holds[0] @ holds[-1].T).max()
    assert np.array_equal(shapes.near(point.x, point.y, 0), point.members)


def test_near_measures_from_the_nearest_point():
    box, interval = as_objects(Boxes([0], [0], [1], [1])), as_objects(Intervals([0], [1]))
    assert [len(box.near(4, 5, r)) for r in (4.9, 5)] == [0, 1]
    assert [len(interval.near(-3, 99, r)) for r in (2.9, 3)] == [0, 1]


@both_shapes
def test_only_large_scenes_get_the_compiled_index(axes):
    assert not as_objects(public(*awkward("identical", axes, 700))).is_large
    assert isinstance(as_objects(public(*np.zeros((2, axes, 900)))), BoxesInKdTree)


def test_times_of_any_unit_become_seconds():
    start = np.array(["1970-01-01T00:01", "1970-01-02"], "datetime64[m]")
    low, high = corners(Intervals(start, start.astype("datetime64[ns]")))
    assert low.tolist() == high.tolist() == [[60, 86400]]


@pytest.mark.parametrize(
    "kind, columns, message",
    [
        (Boxes, ([0], [2], [1], [1]), r"ymax\[0\] is 1.0, but it cannot be below ymin\[0\], 2.0"),
        (Boxes, ([2], [0], [1], [1]), r"xmax\[0\] is 1.0"),
        (Boxes, ([0], [0], [1, 2], [1]), "xmin, ymin, xmax and ymax .* 1, 1, 2 and 1 values"),
        (Boxes, ([0], [0], [np.inf], [1]), r"xmax\[0\] is inf"),
        (Intervals, ([0, 1e9 + 1], [0, 1e9]), r"end\[1\] is 1000000000.0, .* 1000000001.0"),
        (Intervals, (0, [1]), "start must hold one number for each interval"),
        (Intervals, ([0, [1]], [1, 2]), "start must hold real numbers"),
        (Intervals, (np.array(["NaT"], "datetime64[s]"), [1]), r"start\[0\] is missing"),
    ],
)
def test_bad_shapes_are_named(kind, columns, message):
    with pytest.raises(ValueError, match=message):
        kind(*columns)
