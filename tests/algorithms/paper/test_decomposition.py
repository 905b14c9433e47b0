"""Section 2.2, against the touching rule."""

import json
import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from algorithms import Boxes, Disks, Intervals, pairs
from algorithms.paper.circles import Circles
from algorithms.paper.decomposition import Entered, Scanned, Wall, report_pairs
from algorithms.shapes.disks import SLACK
from algorithms.shapes.kdindex import DisksInKdTree
from tests.algorithms.scenes import KINDS, awkward, matrix
from viewer.files import ReadOptions, load_text

CASES = json.loads((Path(__file__).parents[2] / "cases.json").read_text())["scenes"]


def assert_agrees(disks):
    expected = np.argwhere(np.triu(matrix(disks))).tolist()
    assert pairs(disks, "decomposition").tolist() == pairs(disks).tolist() == expected


def steps_of(disks):
    return list(report_pairs(Circles(disks.x, disks.y, disks.r, SLACK)))


def through_one_point(rng, n):
    """The 3-4-5 triangle keeps every coordinate exact."""
    spokes = np.array([(3, 4), (4, 3), (5, 0), (0, 5)])[rng.integers(4, size=n)]
    scale = rng.integers(3, size=n)
    return *(spokes * rng.choice([-1, 1], (n, 2))).T * scale, 5 * scale


def shared_x(rng, n):
    r = rng.integers(4, size=n)
    return r * rng.integers(-1, 2, size=n), rng.integers(8, size=n), r


def at_the_slack(rng, n):
    """Neighbours on a line, a few last digits on either side of the rule."""
    return np.cumsum(2 * SLACK + rng.integers(-9, 9, size=n) * 2e-15), np.zeros(n), np.ones(n)


def least_floats(rng, n):
    return rng.integers(6, size=(3, n)) // [[1], [1], [3]] * 5e-324


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_scenes(kind):
    for seed, n in enumerate((1, 2, 3, 5, 9, 14, 25)):
        assert_agrees(awkward(kind, n, seed))


@pytest.mark.parametrize("make", [through_one_point, shared_x, at_the_slack, least_floats])
def test_degenerate_scenes(make):
    for seed in range(12):
        assert_agrees(Disks(*make(np.random.default_rng(seed), 2 + 2 * seed)))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases_that_other_libraries_got_wrong(case):
    text = "\n".join(",".join(map(str, row)) for row in [case["columns"], *case["rows"]])
    assert_agrees(load_text(text, ReadOptions()).scene.disks)


def test_the_walk_enters_every_cell_once_and_scans_the_disks_over_each_rightmost_point():
    disks = awkward("scattered", 30, 0)
    steps = steps_of(disks)
    crossings = sum(len(step.pairs) for step in steps if isinstance(step, Wall))
    cells = [step.cell for step in steps if isinstance(step, Entered)]
    assert len(cells) == len(set(cells)) == 4 * 30 + 3 * crossings
    scans = {step.disk: set(step.others) for step in steps if isinstance(step, Scanned)}
    for disk in range(30):
        apart = np.hypot(disks.x - disks.x[disk] - disks.r[disk], disks.y - disks.y[disk])
        assert scans[disk] == set(np.flatnonzero(apart < disks.r)) - {disk}


def test_a_column_of_disks_takes_n_log_n_tests(monkeypatch):
    """All are on the sweep line at once."""
    calls, n = Counter(), 1000
    for name in "is_under", "crossings":

        def counted(*args, name=name, method=getattr(Circles, name)):  # noqa: B008
            calls[name] += 1
            return method(*args)

        monkeypatch.setattr(Circles, name, counted)
    steps_of(Disks(np.zeros(n), 3 * np.arange(n), np.ones(n)))
    assert n < calls["is_under"] < 3 * n * math.log2(n)
    assert calls["crossings"] < 4 * n


def test_the_index_lists_any_shapes_in_order():
    disks = awkward("scattered", 200, 0)
    assert pairs(DisksInKdTree(disks)).tolist() == np.argwhere(np.triu(matrix(disks))).tolist()
    assert pairs(Intervals([5, 0, 1], [6, 1, 5])).tolist() == [[0, 2], [1, 2]]
    assert pairs(Boxes([0, 1], [0, 2], [1, 2], [1, 3])).shape == (0, 2)
    for method in "index", "decomposition":
        assert pairs(Disks([], [], []), method).shape == (0, 2)


def test_bad_arguments():
    with pytest.raises(TypeError, match="shapes must be Disks"):
        pairs([[0, 0, 1]])
    with pytest.raises(ValueError, match="index or decomposition, but is 'sweep'"):
        pairs(Disks([0], [0], [1]), "sweep")
    with pytest.raises(TypeError, match="only for Disks in a plane"):
        pairs(Intervals([0], [1]), "decomposition")
    with pytest.raises(MemoryError):
        pairs(Disks(*np.ones((3, 10**6))), "decomposition")
