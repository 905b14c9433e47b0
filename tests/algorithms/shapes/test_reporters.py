from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from algorithms import Disks
from tests.algorithms.scenes import KINDS, PATHS, awkward, matrix

pytestmark = pytest.mark.parametrize("path", PATHS)


@pytest.mark.parametrize("kind", KINDS)
def test_reports_are_those_of_the_touching_rule(kind, path):
    for n, seed in (1, 0), (33, 1), (700, 2):
        disks, rng = awkward(kind, n, seed), np.random.default_rng(seed)
        touches, everything = matrix(disks), np.arange(n)
        some = np.flatnonzero(rng.random(n) < 0.4)
        for members, queries in (everything, everything), (some, rng.integers(n, size=n)):
            reporter, wanted = path(disks).index(members), touches[np.ix_(queries, members)]
            counts, found = wanted.sum(axis=1), members[wanted.nonzero()[1]]
            assert (reporter.count(queries) == counts).all()
            assert (reporter.count(queries, 5) == np.minimum(counts, 6)).all()
            sizes, listed = reporter.lists(queries)
            assert (sizes == counts).all() and np.array_equal(listed, found)
            which = np.repeat(np.flatnonzero(counts), 2)
            ranks = rng.integers(counts[which])
            picked = found[(counts.cumsum() - counts)[which] + ranks]
            assert np.array_equal(reporter.pick(queries[which], ranks), picked)


@pytest.mark.parametrize("kind", KINDS)
def test_all_pairs_are_listed_once(kind, path):
    disks = awkward(kind, 500, 3)
    graph = path(disks).all_pairs()
    assert np.array_equal([graph.u, graph.v], np.triu(matrix(disks)).nonzero())
    assert (graph.copies == 1).all()


@pytest.mark.parametrize("scale", [1e-160, 1, 1e160])
def test_pairs_within_a_rounding_of_the_slack_are_decided_alike(scale, path):
    rng = np.random.default_rng(0)
    angle, r = rng.random(600) * 7, np.concatenate([np.ones(300), rng.random(300)])
    apart = (1 + r) * (1 + 1e-9) * (1 + rng.integers(-3, 4, 600) * 2e-16) * (np.arange(600) >= 300)
    disks = Disks(*np.array([apart * np.cos(angle), apart * np.sin(angle), r]) * scale)
    touches, everything = matrix(disks), np.arange(600)
    assert 50 < touches[0, 300:].sum() < 250
    assert (path(disks).index(everything).count(everything) == touches.sum(axis=1)).all()
    assert path(disks).all_pairs().edges == touches.sum() // 2


def test_a_report_gives_up_past_its_limit(path):
    reporter = path(Disks([0] * 5, [0] * 5, [1] * 5)).index(np.arange(5))
    assert reporter.report(2, 4).tolist() == [0, 1, 3, 4]
    assert reporter.report(2, 3) is None


def test_near_finds_the_disks_under_any_disk_from_many_threads(path):
    n = 70_000  # more than two bytes can number
    x, y, r = np.random.default_rng(0).random((3, n))
    scene = path(Disks(x, y, r / 50))

    def agrees(i):
        wanted = np.hypot(x - y[i], y - x[i]) <= (r / 50 + i / 1000) * (1 + 1e-9)
        return np.array_equal(scene.near(y[i], x[i], i / 1000), np.flatnonzero(wanted))

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(agrees, range(40)))
