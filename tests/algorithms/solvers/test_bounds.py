"""The formulas of docs/paper.md for the algorithms that are not in the paper."""

from math import log, sqrt

import numpy as np
import pytest

from algorithms import Disks
from algorithms.paper.sampling import bound_from_sample
from algorithms.shapes.disks import DiskShapes
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solvers import auto
from algorithms.solvers.greedy import Removed
from algorithms.solvers.pruning import Survivors
from tests.algorithms.scenes import awkward, steps_of


def test_the_margin_of_a_bound_from_a_sample():
    assert bound_from_sample(30, 0.25, 1e-4) == pytest.approx(30 / 0.25 + sqrt(log(1e4) / 0.25))


def test_auto_halves_delta_and_grows_its_sample_from_stage_to_stage(monkeypatch):
    strides, stages, draw = [], {}, Survivors.draw

    def spy_on_draws(survivors, stride):
        strides.append(stride)
        return draw(survivors, stride)

    def spy_on_bounds(largest, p, delta):
        stride = strides[-1]
        assert p == 1 / stride
        stages.setdefault(stride, set()).add(delta)
        return bound_from_sample(largest, p, delta)

    monkeypatch.setattr(Survivors, "draw", spy_on_draws)
    monkeypatch.setattr(auto, "bound_from_sample", spy_on_bounds)
    monkeypatch.setattr(auto, "QUICK_PAIRS", 0)
    monkeypatch.setattr(auto, "_first_stride", lambda *_: 100)
    x, y = np.random.default_rng(0).random((2, 700))
    steps = steps_of(DisksInKdTree(Disks(x, y, 0 * x + 0.2)), "auto", eps=1e-3, delta=0.5)
    assert stages == {100: {1 / 4}, 40: {1 / 8}, 16: {1 / 16}, 6: {1 / 32}, 2: {1 / 64}}
    bounds = [step.best for step in steps if isinstance(step, auto.Bounded) and step.samples]
    assert {best.confidence for best in bounds[-2:]} == {0.5}


def test_a_disk_with_just_the_best_density_for_its_degree_is_not_pruned():
    """The tail of a triangle belongs to the union of the densest subsets."""
    disks = Disks([0, 1, 0.5, 2.9, 50, 51], [0, 0, 1, 0, 0, 0], [1] * 6)
    survivors = Survivors(DiskShapes(disks), np.random.default_rng(0))
    survivors.offer(np.arange(3))
    assert not list(survivors.prune())


def test_the_bound_of_greedy_is_the_highest_degree_that_left():
    *_, removed, result = steps_of(DiskShapes(awkward("scattered", 120, 0)), "greedy")
    assert isinstance(removed, Removed)
    assert result.upper_bound == removed.degrees.max() > result.density
