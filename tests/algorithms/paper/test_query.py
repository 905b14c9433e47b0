"""The batched `Estimator` against the short version for one query, on the same random choices."""

from collections import defaultdict

import numpy as np
import pytest

from algorithms.paper import query
from algorithms.paper.estimator import Estimator
from algorithms.paper.tree import RandomTree
from algorithms.shapes.disks import DiskShapes
from tests.algorithms.scenes import KINDS, BareIntervals, DisksInKdTree, awkward

N = 120
PSIS = 1, 2, 5, 7, 8, 20, 1000  # on both sides of log n, and above every degree


class Recorder:
    """A random generator that keeps each array of choices, as pairs (bound, choice)."""

    def __init__(self, rng):
        self.rng, self.calls = rng, []

    def integers(self, bounds):
        choices = self.rng.integers(bounds)
        self.calls.append(list(zip(bounds.tolist(), choices.tolist(), strict=True)))
        return choices


class Replay:
    """Makes the recorded choices again, and insists on their bounds."""

    def __init__(self, choices):
        self.choices = iter(choices)

    def integers(self, bound):
        recorded_bound, choice = next(self.choices)
        assert bound == recorded_bound
        return choice


def batched_draws(batched, queries, estimates):
    """A neighbour for each query, and the random choices that were made for each."""
    recorder, asked, count = Recorder(batched.rng), [], batched.count
    batched.rng = recorder
    batched.count = lambda queries, *rest: asked.append(queries) or count(queries, *rest)
    drawn = batched.draw(queries, estimates, np.arange(len(queries)))
    at_root, *tries = recorder.calls
    choices = defaultdict(list)
    for q, level, slot in zip(queries, estimates.levels, at_root, strict=True):
        if level == 0:
            choices[q] = [(1, 0), slot]
    for some, cells, slots in zip(asked[1:], tries[::2], tries[1::2], strict=True):
        for q, cell, slot in zip(some, cells, slots, strict=True):
            choices[q] += [cell, slot]
    return drawn.tolist(), choices


def assert_same(objects, members, psi, seed):
    """Compare the two on every object as a query, and return the short version's estimates."""
    batched = Estimator(objects, members, psi, np.random.default_rng(seed))
    tree, queries = RandomTree(objects, members, np.random.default_rng(seed)), np.arange(N)
    many, each = batched.estimate(queries), [query.estimate(tree, q, psi) for q in queries]
    rows = np.column_stack([many.levels, many.cells, many.found, many.degrees])
    assert rows.tolist() == [[one.j, one.u, len(one.S), one.degree] for one in each]

    (touching,) = many.degrees.nonzero()
    drawn, choices = batched_draws(batched, touching, many[touching])
    for q, neighbour in zip(touching, drawn, strict=True):
        tree.rng = Replay(choices[q])
        assert query.draw(tree, q, each[q].j) == neighbour
    return each


@pytest.mark.parametrize("kind", KINDS)
def test_they_agree_on_awkward_disks(kind):
    for seed, psi in enumerate(PSIS):
        assert_same(DiskShapes(awkward(kind, N, seed)), np.arange(N), psi, seed)


@pytest.mark.parametrize("psi", [2, 20])
def test_they_agree_on_the_compiled_index(psi):
    assert_same(DisksInKdTree(awkward("nested", N, 0)), np.arange(N), psi, 0)


@pytest.mark.parametrize("size", [1, 2, 3, 60])
def test_they_agree_on_a_tree_over_some_of_the_intervals(size):
    low, length = np.random.default_rng(0).random((2, N))
    for seed, psi in enumerate(PSIS):
        assert_same(BareIntervals(low, low + length), np.arange(size) * 2, psi, seed)


def test_they_agree_where_the_drawn_cell_is_empty():
    scene = DiskShapes(awkward("scattered", N, 0))
    each = [one for seed in range(5) for one in assert_same(scene, np.arange(N), 2, seed)]
    assert {one.degree for one in each if one.j > 0 and not len(one.S)} == {1}


def test_they_agree_where_a_cell_overflows_the_slots():
    scene = BareIntervals(np.zeros(N), np.ones(N))
    batched = Estimator(scene, np.arange(N), 1, np.random.default_rng(0))
    tree, queries = RandomTree(scene, np.arange(N), np.random.default_rng(0)), np.arange(N)
    for each in batched, tree:  # the path's cell holds three objects, and its sibling the rest
        each.leaf, each.bits = 0, np.where(queries < 3, 2**38, 2**39)
    estimates = batched.estimate(queries)
    assert (estimates.levels == 1).all()
    drawn, choices = batched_draws(batched, queries, estimates)
    for q in queries:
        tree.rng = Replay(choices[q])
        assert query.draw(tree, q, 1) == drawn[q]
