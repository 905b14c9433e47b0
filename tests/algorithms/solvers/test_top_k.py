"""Regions against their definition, worked out on the matrix of all pairs."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from algorithms import Disks, progress, regions, solver, work
from algorithms.graphs.cuts import cuts
from algorithms.graphs.graph import Graph
from algorithms.steps import Options, Result
from tests.algorithms.scenes import KINDS, PATHS, answer, assert_recounted, awkward, matrix


def optimum(touches):
    *_, last = cuts(Graph.of(len(touches), *np.triu(touches).nonzero()))
    return last.members, last.edges / len(last.members)


def parts(touches, members):
    return connected_components(touches[np.ix_(members, members)], directed=False)[1]


def remove(touches, members):
    touches[members] = touches[:, members] = False


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("kind", KINDS)
def test_an_exact_region_is_the_largest_part_of_the_optimum_that_is_left(kind, path):
    disks = awkward(kind, 120, 4)
    touches, found = matrix(disks), regions(path(disks), 6, "exact")
    for region in found:
        members, density = optimum(touches)
        part = parts(touches, members)
        largest = members[part == part[np.argmax(np.bincount(part)[part])]]
        assert answer(region) == (largest.tolist(), round(density * len(largest)), density, 1)
        remove(touches, largest)
    assert len(found) == 6 or not touches.any()


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("kind", ["clusters", "identical", "chain"])
@pytest.mark.parametrize("algorithm, factor", [("peel", 2.5), ("sample", 1.5), ("greedy", 2)])
def test_other_regions_are_connected_and_meet_their_factor(algorithm, factor, kind, path):
    disks = awkward(kind, 100, 1)
    touches = matrix(disks)
    for region in regions(path(disks), 4, algorithm, eps=0.5):
        _, density = optimum(touches)
        assert_recounted(region, touches)
        assert not parts(touches, region.members).any()
        assert density / factor <= region.density <= density <= region.upper_bound
        remove(touches, region.members)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("kind", KINDS)
def test_connected_parts_are_those_of_the_matrix(kind, path, monkeypatch):
    monkeypatch.setattr("algorithms.shapes.base.QUERIES_PER_BATCH", 100)
    disks = awkward(kind, 600, 2)
    members = np.flatnonzero(np.random.default_rng(0).random(600) < 0.4)
    ours, theirs = path(disks).index(members).connected_parts(), parts(matrix(disks), members)
    assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)


def test_a_small_dense_part_beats_a_large_sparse_one(monkeypatch):
    """The largest part of a merely good answer could break the factor."""
    chain_and_clique = Disks([0, 2, 4, 6, 8, 50, 50, 50, 50], [0] * 9, [1] * 9)
    monkeypatch.setitem(solver.ALGORITHMS, "all", lambda *_: [Result(np.arange(9), 10, 2, 1)])
    assert answer(regions(chain_and_clique, 1, "all")[0]) == ([5, 6, 7, 8], 6, 2, 1)


def test_the_chances_of_failure_sum_to_delta_and_no_seed_is_used_twice(monkeypatch):
    runs = []

    def spy(shapes, options):
        runs.append(options)
        yield Result(np.arange(2), 1, 0.5, options.confidence)

    monkeypatch.setitem(solver.ALGORITHMS, "spy", spy)
    found = regions(Disks(np.arange(100) // 2 * 9, [0] * 100, [1] * 100), 50, "spy", delta=0.25)
    assert 0.2 < sum(run.delta for run in runs) <= 0.25
    assert len({run.seed for run in runs}) == 50
    assert {region.confidence for region in found} == {0.75}


def test_the_count_only_cuts_the_list_short():
    disks = awkward("clusters", 60, 0)
    every = [answer(region) for region in regions(disks, 10**30, "sample", samples=200)]
    assert len(every) > 3
    for count in 0, 3:
        assert list(map(answer, regions(disks, count, "sample", samples=200))) == every[:count]
    assert regions(Disks([], [], []), 3) == regions(Disks([0, 9], [0, 0], [1, 1]), 3) == []


@pytest.mark.parametrize("count", [-1, 2.5, None])
def test_a_bad_count_is_named(count):
    with pytest.raises(ValueError, match=f"count must .*but is {count!r}"):
        regions(awkward("clusters", 9, 0), count)


def test_two_cliques_of_billions_of_pairs_are_told_apart_without_a_list():
    x = np.linspace(0, 1, 100_000) + 50 * (np.arange(100_000) % 2)
    with work.counting() as tally:
        found = regions(Disks(x, 0 * x, 1 + 0 * x), 3)
    assert [region.members[:2].tolist() for region in found] == [[0, 2], [1, 3]]
    assert tally.pairs < 10**7


def test_cancelling_keeps_the_regions_that_were_yielded():
    def cancel(*_):
        raise progress.Cancelled

    disks = awkward("clusters", 60, 0)
    found = solver.each_region(disks, "auto", Options())
    first = next(found)
    with pytest.raises(progress.Cancelled), progress.watching(cancel):
        next(found)
    assert answer(first) == answer(regions(disks, 1)[0])
