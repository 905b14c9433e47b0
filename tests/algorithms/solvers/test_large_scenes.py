"""Pruning, sampling and cutting on the compiled path, and what a window needs of them."""

import re
import tracemalloc

import numpy as np
import pytest
from scipy.stats import chisquare

from algorithms import Disks, densest, memory, progress, trace
from algorithms.graphs.cuts import Cut
from algorithms.graphs.graph import EDGES_SHOWN, Listed
from algorithms.kernels import balance, flow, thinning
from algorithms.shapes.disks import DiskShapes
from algorithms.shapes.kdindex import DisksInKdTree
from algorithms.solver import as_objects
from algorithms.solvers import auto
from algorithms.solvers.pruning import Pruned, Survivors
from tests.algorithms.scenes import (
    KINDS,
    answer,
    assert_recounted,
    awkward,
    matrix,
    solve,
    steps_of,
)
from tests.benchmarks.workloads import workload


@pytest.fixture(scope="module")
def cities():
    return Disks(*workload("cities", 10_000, 200))


@pytest.fixture
def sampling_forced(monkeypatch):
    monkeypatch.setattr(auto, "QUICK_PAIRS", 0)
    monkeypatch.setattr(auto, "MIN_PER_SHAPE", 2)


def crowd(seed):
    """Dense enough for a sample to prove something."""
    rng = np.random.default_rng(seed)
    x, y, r = rng.random((3, int(rng.integers(300, 1000)))) ** rng.uniform(1, 3, (3, 1))
    return Disks(x, y, r * rng.uniform(0.1, 0.5))


@pytest.mark.parametrize("kind, edges, size", [("uniform", 526533, 5098), ("heavy", 308574, 2724)])
def test_exact_finds_the_optima_that_or_tools_found(kind, edges, size):
    result = densest(Disks(*workload(kind, 10_000, 200)), "exact")
    assert (result.edges, len(result.members)) == (edges, size)


def test_auto_is_exact_where_that_is_quick(cities):
    result = densest(cities)
    assert (result.edges, len(result.members), result.confidence) == (377715, 1299, 1)


@pytest.mark.parametrize("kind", KINDS)
def test_pruning_keeps_the_optimum_and_cutting_finds_it(kind, monkeypatch):
    monkeypatch.setattr(thinning, "EDGES_PER_PART", 2000)
    monkeypatch.setattr(flow, "VERTICES_PER_TASK", 50)
    monkeypatch.setattr(flow, "CORES", 7)
    disks = awkward(kind, 900, 11)
    optimum, steps = solve(DiskShapes(disks), "exact"), steps_of(DisksInKdTree(disks), "exact")
    assert answer(steps[-1]) == answer(optimum)
    for step in steps:
        if isinstance(step, Pruned | Cut):
            kept = step.survivors if isinstance(step, Pruned) else step.members
            assert np.isin(optimum.members, kept).all()


@pytest.mark.parametrize("borderline", [0, 0.2])
def test_cuts_are_exact_however_few_edges_become_arcs(borderline, monkeypatch):
    monkeypatch.setattr(flow, "DENSE", 0)
    monkeypatch.setattr(flow, "BORDERLINE", borderline)
    for disks in [*map(crowd, range(6)), *(awkward(kind, 400, 5) for kind in KINDS)]:
        optimum = solve(DiskShapes(disks), "exact")
        assert answer(solve(DisksInKdTree(disks), "exact")) == answer(optimum)


@pytest.mark.parametrize("shape", [(60_000, 1), (250, 250)])
def test_exact_copes_with_long_paths(shape):
    x, y = np.indices(shape).reshape(2, -1)
    result = densest(Disks(x, y, np.full(len(x), 0.5)), "exact")
    assert (len(result.members), result.edges) == (len(x), 2 * len(x) - sum(shape))


def test_the_bounds_of_auto_are_true_and_close_when_it_samples(sampling_forced):
    by_chance = 0
    for seed in range(60):
        disks, eps = crowd(seed), (0.05, 0.15, 0.5)[seed % 3]
        scene = DisksInKdTree(disks)
        optimum = solve(scene, "exact").density
        *steps, result = steps_of(scene, "auto", eps=eps, seed=seed)
        for best in [result, *(step.best for step in steps if hasattr(step, "best"))]:
            assert best.density <= optimum <= best.upper_bound
        assert_recounted(result, matrix(disks))
        assert result.upper_bound <= (1 + eps) * result.density
        by_chance += result.confidence < 1
    assert by_chance >= 30


@pytest.mark.parametrize("kind", KINDS)
def test_auto_ends_in_certainty_when_no_sample_will_do(kind, sampling_forced):
    scene = DisksInKdTree(awkward(kind, 400, 0))
    result = solve(scene, "auto", eps=1e-12)
    assert (result.density, result.confidence) == (solve(scene, "exact").density, 1)


def test_auto_repeats_its_run_on_any_number_of_cores(sampling_forced, monkeypatch):
    monkeypatch.setattr(thinning, "EDGES_PER_PART", 2000)
    monkeypatch.setattr(balance, "SERIAL_EDGES", 0)
    scene = DisksInKdTree(crowd(1))
    first = solve(scene, "auto", eps=0.2, seed=4)
    monkeypatch.setattr("algorithms.jit.CORES", 7)
    assert answer(solve(scene, "auto", eps=0.2, seed=4)) == answer(first)
    assert solve(scene, "auto", eps=0.2, seed=5).upper_bound != first.upper_bound


@pytest.mark.parametrize("stride", [3, 50])
def test_thinning_keeps_every_pair_equally_often(stride):
    disks = awkward("scattered", 150, 0)
    touches, counts = np.triu(matrix(disks)), np.zeros((150, 150), int)
    survivors = Survivors(DisksInKdTree(disks), np.random.default_rng(0))
    for _ in range(10 * stride):
        for u, v, _ in survivors.draw(stride).pieces:
            ends = np.sort([survivors.shapes_at(u), survivors.shapes_at(v)], axis=0)
            np.add.at(counts, tuple(ends), 1)
    assert not counts[~touches].any()
    assert counts[touches].mean() == pytest.approx(10, rel=0.03)
    assert counts[touches].var() == pytest.approx(10 * (1 - 1 / stride), rel=0.15)
    assert chisquare(counts[touches]).pvalue > 1e-3


@pytest.mark.parametrize("algorithm", ["exact", "greedy", "sample"])
def test_what_would_not_fit_is_refused_with_a_pointer_to_auto(algorithm, cities, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 5_000_000)
    with pytest.raises(MemoryError, match=r'only 5 MB can be used\. The algorithm "auto"'):
        densest(cities, algorithm)


def test_auto_needs_no_list_of_a_trillion_pairs():
    x = np.linspace(0, 1, 100_000)
    disks = Disks(x, x, x + 1)
    for algorithm, samples in ("exact", None), ("greedy", None), ("sample", 10**12):
        with pytest.raises(MemoryError, match='"auto"'):
            densest(disks, algorithm, samples=samples)
    assert answer(densest(disks))[1:] == (100_000 * 99_999 // 2, 99_999 / 2, 1)


def test_auto_says_what_it_knows_when_its_sample_would_not_fit(cities, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 1_000_000)
    with pytest.raises(MemoryError, match="A larger eps") as refusal:
        densest(cities, eps=1e-4)
    low, high = re.search(r"between ([\d.]+) and ([\d.]+)\.", str(refusal.value)).groups()
    assert float(low) <= 377715 / 1299 <= float(high)
    assert densest(cities, eps=0.5).density >= 377715 / 1299 / 1.5


@pytest.mark.parametrize("algorithm", ["auto", "exact", "greedy", "peel", "sample"])
def test_a_watcher_can_cancel_at_any_report(algorithm, cities):
    def run(reports):
        def watcher(stage, fraction):
            assert fraction is None or 0 <= fraction <= 1
            if next(reports, None) is None:
                raise progress.Cancelled

        with progress.watching(watcher):
            densest(cities, algorithm, eps=0.9, samples=50_000)

    for reports in 0, 5, 20:
        with pytest.raises(progress.Cancelled):
            run(iter(range(reports)))


@pytest.mark.parametrize("algorithm", ["exact", "greedy", "peel", "sample"])
def test_a_recording_is_far_smaller_than_the_graph(algorithm, cities):
    densest(cities, algorithm, eps=0.9, samples=20_000)  # so that no code is loaded meanwhile
    tracemalloc.start()
    steps = list(trace(cities, algorithm, eps=0.5, samples=20_000))
    size, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert size < 3_000_000  # its million pairs would take 8 MB
    for step in steps:
        if isinstance(step, Listed):
            assert len(step.graph.u) <= EDGES_SHOWN < step.graph.edges


def test_the_path_goes_by_disks_and_pairs(cities):
    assert isinstance(as_objects(cities), DisksInKdTree)
    assert isinstance(as_objects(Disks(cities.x, cities.y, cities.r / 5)), DiskShapes)
    assert isinstance(
        as_objects(Disks(*np.arange(90_000.0).reshape(3, -1) * [[1], [1], [0]])), DisksInKdTree
    )
