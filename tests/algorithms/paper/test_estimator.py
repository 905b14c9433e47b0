import numpy as np
import pytest
from scipy.stats import chisquare

from algorithms import Disks
from algorithms.paper.estimator import Estimator, provable_psi
from algorithms.paper.sampling import draw_edges
from algorithms.shapes.disks import DiskShapes
from tests.algorithms.scenes import PATHS, BareIntervals, awkward, matrix


def estimator(objects, psi, seed=0, **more):
    return Estimator(objects, np.arange(len(objects)), psi, np.random.default_rng(seed), **more)


def assert_uniform(counts):
    assert counts.min() > 0
    assert chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("path", PATHS)
def test_estimates_lie_within_their_error(path):
    x, y = np.random.default_rng(0).random((2, 8000))  # the same seed as the estimator's
    scene, queries = path(Disks(x, y, x / 2)), np.arange(100)
    truth = scene.index(np.arange(8000)).count(queries)
    psi = provable_psi(0.4, len(queries), 0.01)
    estimates = estimator(scene, psi).estimate(queries)
    assert estimates.levels.max() >= 4
    assert (abs(estimates.degrees - truth) <= 0.4 * truth).all()
    assert (estimates.degrees == truth)[estimates.levels == 0].all()


def test_the_level_is_the_deepest_of_the_path_with_more_than_psi():
    disks, probes = awkward("giants", 900, 0), []
    touches, tree = matrix(disks), estimator(DiskShapes(disks), 20, on_probe=probes.append)
    path = [tree.cell(level, tree.on_path(level)) for level in range(tree.height() + 1)]
    crowded = sum(touches[:, cell].sum(axis=1) > 20 for cell in path)
    assert (tree.estimate(np.arange(900)).levels == np.maximum(crowded - 1, 0)).all()
    assert {probe.limit for probe in probes} == {20, 10}  # ψ and log n


def test_estimates_are_centred_on_the_truth():
    scene = DiskShapes(Disks(*np.ones((3, 401))))
    degrees = [estimator(scene, 32, seed).estimate(np.arange(9)).degrees for seed in range(100)]
    assert np.std(degrees) > 20
    assert np.mean(degrees) == pytest.approx(400, rel=0.04)


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("psi", [8, 32, 1000])
def test_neighbours_are_drawn_uniformly(psi, path):
    disks = awkward("scattered", 900, 1)
    touches, tree = matrix(disks), estimator(path(disks), psi)
    query = touches.sum(axis=1).argmax(keepdims=True)
    estimates = tree.estimate(query)
    assert estimates.exact == (psi == 1000)
    counts = np.bincount(tree.draw(query, estimates, np.zeros(6000, int)), minlength=900)
    assert not counts[~touches[query[0]]].any()
    assert_uniform(counts[touches[query[0]]])


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("psi", [8, 1000])
def test_an_edge_is_drawn_as_often_as_the_estimates_of_its_ends_say(psi, path, monkeypatch):
    monkeypatch.setattr("algorithms.paper.sampling.DRAWS_PER_BATCH", 30_000)
    disks = awkward("clusters", 200, 2)
    touches, tree = matrix(disks), estimator(path(disks), psi)
    estimates = tree.estimate(np.arange(200))
    assert estimates.exact == (psi == 1000)
    counts = np.zeros((200, 200), int)
    for u, v in draw_edges(tree, estimates, 80_000):
        np.add.at(counts, (u, v), 1)
    assert counts[touches].sum() == 80_000
    skew = (estimates.degrees / np.maximum(touches.sum(axis=1), 1))[touches.nonzero()[0]]
    assert chisquare(counts[touches], skew / skew.sum() * 80_000).pvalue > 1e-3


def test_the_reduction_works_on_intervals():
    low, length = np.random.default_rng(0).random((2, 1500))
    tree, queries = estimator(BareIntervals(low, low + length), 150), np.arange(20)
    meets = (low <= (low + length)[queries, None]) & (low[queries, None] <= low + length)
    meets[queries, queries] = False
    estimates = tree.estimate(queries)
    assert estimates.levels.max() >= 2
    assert estimates.degrees == pytest.approx(meets.sum(axis=1), rel=0.3)
    deepest = int(estimates.levels.argmax())
    drawn = tree.draw(queries, estimates, np.full(15_000, deepest))
    assert_uniform(np.bincount(drawn, minlength=1500)[meets[deepest]])
