"""Scenes whose pairs are nearly tangent: the index stays exact, and tests few of them."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from algorithms import Disks
from algorithms.kernels import separators
from algorithms.kernels.kdtree import build
from algorithms.kernels.search import ALL_TOUCH
from algorithms.kernels.separators import separate
from algorithms.shapes import kdindex
from algorithms.shapes.disks import SLACK
from algorithms.shapes.kdindex import DisksInKdTree
from tests.algorithms.scenes import KINDS, awkward, matrix
from tests.benchmarks.workloads import NEAR_MISSES, near_misses, placed

PLACES = (0, 0, 1), (1, 1e5, 1e-200), (2.5, -3, 1e250), (4, 1e9, 7), (5, 0, 1e-305)


@pytest.fixture(autouse=True)
def always_separating(monkeypatch):
    monkeypatch.setattr(separators, "FEWEST_PAIRS", 0)


def verdicts(tree):
    """The disks of each pair of nodes that has a separator, and whether they touch."""
    first, rows = separate(tree, tree)
    for a in np.flatnonzero(first):
        row = first[a]
        while row:
            b, verdict, row = rows[row]
            yield (
                tree.ids[slice(*tree.span[a])],
                tree.ids[slice(*tree.span[b])],
                verdict == ALL_TOUCH,
            )


def assert_verdicts_hold(disks, touches):
    """Returns how many there were."""
    found = list(verdicts(build(disks.x, disks.y, disks.r)))
    or_same = touches | np.eye(len(disks), dtype=bool)
    for some, others, touch in found:
        assert (or_same[np.ix_(some, others)] == touch).all()
    return len(found)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", NEAR_MISSES)
def test_counts_lists_and_parts_are_those_of_the_touching_rule(kind, side):
    everything = np.arange(1024)
    for place in PLACES:
        disks = Disks(*placed(near_misses(kind, 1024, side), *place))
        touches, scene = matrix(disks), DisksInKdTree(disks)
        assert_verdicts_hold(disks, touches)
        assert (scene.index(everything).degrees() == touches.sum(axis=1)).all()
        assert (scene.index(everything[::2]).count(everything) == touches[:, ::2].sum(axis=1)).all()
        graph = scene.all_pairs()
        assert graph.edges == touches.sum() // 2 and touches[graph.u, graph.v].all()
        parts = scene.index(everything).connected_parts()
        count, wanted = connected_components(touches)
        assert len({*zip(parts, wanted, strict=True)}) == len({*parts}) == count


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", NEAR_MISSES)
def test_a_few_picks_from_long_reports_have_their_ranks(kind, side, monkeypatch):
    """Such reports are shared between queries, and never listed."""
    monkeypatch.setattr(kdindex, "FEWEST_PAIRS", 0)
    rng = np.random.default_rng(0)
    columns = np.hstack([near_misses(kind, 1024, side), rng.normal(size=(3, 40)) ** 2])
    disks = Disks(*rng.permutation(columns, axis=1))
    for members in np.arange(1064), np.arange(0, 1064, 2):
        touches = matrix(disks)[:, members]
        queries = np.repeat(np.flatnonzero(touches.any(axis=1)), 8)
        ranks = rng.integers(touches.sum(axis=1)[queries])
        expected = members[(touches.cumsum(axis=1)[queries] > ranks[:, None]).argmax(axis=1)]
        assert np.array_equal(DisksInKdTree(disks).index(members).pick(queries, ranks), expected)


@pytest.mark.parametrize("shape", ["nests", "ring"])
def test_no_verdict_is_wrong_within_roundings_of_the_slack(shape):
    """The gaps shrink from what a separator can prove to nothing, and one disk may stray across."""
    rng, found = np.random.default_rng(0), 0
    for trial in range(120):
        r = rng.uniform(1, 3, 512) if shape == "nests" else np.repeat([1e-3, 1.0], 256)
        gap = np.full(512, rng.choice([-1, 1]) * 10 ** rng.uniform(-17, -11))
        gap[rng.integers(512, size=trial % 2)] *= -3
        if shape == "nests":
            centres = np.repeat([1, -1], 256) * (r * SLACK + gap) + 0j
        else:
            centres = np.exp(1j * rng.random(512) / 5) * (1.001 * SLACK + gap) * (r < 1)
        place = rng.random() * 7, rng.choice([0, 10]), 10.0 ** rng.choice([-270, 0, 0, 290])
        disks = Disks(*placed(np.array([centres.real, centres.imag, r]), *place))
        found += assert_verdicts_hold(disks, matrix(disks))
    assert found >= 20


@pytest.mark.parametrize("kind", KINDS)
def test_no_verdict_is_wrong_in_awkward_scenes(kind):
    disks = awkward(kind, 1100, 0)
    assert_verdicts_hold(disks, matrix(disks))


@pytest.mark.parametrize("place", PLACES[:3])
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", ["halo", "kissing", "shore"])
def test_most_pairs_between_the_halves_are_separated(kind, side, place):
    half = 16_000
    tree = build(*placed(near_misses(kind, 2 * half, side), *place))
    across = sum((some < half).sum() * (others >= half).sum() for some, others, _ in verdicts(tree))
    assert across > 0.8 * half * half
