"""Counted work means the same on the NumPy path and on the compiled one."""

import numpy as np
import pytest

from algorithms import Disks, work
from algorithms.shapes.disks import DiskShapes
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solver import ALGORITHMS, last_result
from algorithms.steps import Options


def clique(n):
    return Disks(np.linspace(0, 1, n), np.zeros(n), np.ones(n))


def counted(objects, algorithm, **options):
    with work.counting() as tally:
        last_result(ALGORITHMS[algorithm](objects, Options(**options)))
    return tally


@pytest.mark.parametrize("path", [DiskShapes, DisksInKdTree])
def test_listing_charges_each_pair_once_and_a_report_each_end(path):
    assert counted(path(clique(50)), "greedy") == work.Tally(50, 1225)
    assert counted(path(clique(50)), "peel") == work.Tally(50, 2450)
    assert counted(path(clique(50)), "sample", samples=70) == work.Tally(50 + 70, 2450 + 70)


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
def test_reports_that_give_up_cost_far_less_than_the_pairs(algorithm):
    small, large = (
        counted(path(clique(2000)), algorithm, eps=0.9, psi=4, samples=2000)
        for path in (DiskShapes, DisksInKdTree)
    )
    assert small == large
    assert 2000 * 5 <= small.pairs < 2000 * 1999 / 2


def test_whole_nodes_cost_nothing():
    assert counted(DisksInKdTree(clique(3000)), "auto").pairs < 3000 * 7  # the first sample alone
    assert counted(DisksInKdTree(clique(300)), "exact").pairs >= 300 * 299 / 2


def test_the_tally_grows_between_steps_and_stops_with_the_block():
    steps = ALGORITHMS["sample"](DiskShapes(clique(50)), Options(samples=70))
    with work.counting() as tally:
        next(steps)
        assert tally.pairs == 2450
    last_result(steps)
    assert tally.pairs == 2450
