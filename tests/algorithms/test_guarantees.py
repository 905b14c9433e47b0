"""Every algorithm against the truth, on both paths."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from algorithms import Disks, Result
from algorithms.paper import passes
from algorithms.paper.peeling import Pass, RoundFailed, RoundStarted
from algorithms.paper.sampling import Sampled, SamplingPlanned, bound_from_sample
from algorithms.shapes.disks import DiskShapes
from algorithms.shapes.kdindex import DisksInKdTree
from tests.algorithms.scenes import (
    KINDS,
    PATHS,
    answer,
    assert_recounted,
    awkward,
    by_all_subsets,
    matrix,
    solve,
    steps_of,
)

FACTORS = {"auto": 1, "exact": 1, "greedy": 2, "peel": 2, "sample": 1}
lengths = st.integers(0, 8).map(lambda i: i / 2) | st.floats(0, 4) | st.floats(0, 1e300)


def check_exact(disks):
    optimum, union = by_all_subsets(matrix(disks))
    for path in PATHS:
        result = solve(path(disks), "exact")
        assert answer(result) == (union.tolist(), optimum * len(union), float(optimum), 1)


@pytest.mark.parametrize("kind", KINDS)
def test_exact_is_the_union_of_the_densest_of_all_subsets(kind):
    for seed in range(8):
        check_exact(awkward(kind, 4 + seed, seed))


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.lists(st.tuples(lengths, lengths, lengths), min_size=1, max_size=9))
def test_exact_on_any_numbers(rows):
    x, y, r = np.array(rows).T
    check_exact(Disks(x, y, r / 4))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("eps, n", [(0.05, 30), (0.3, 120), (0.9, 300)])
def test_every_algorithm_meets_its_factor_with_a_true_bound_on_both_paths(kind, eps, n):
    disks = awkward(kind, n, n)
    touches, optimum = matrix(disks), solve(DiskShapes(disks), "exact").density
    for algorithm, factor in FACTORS.items():
        result = solve(DiskShapes(disks), algorithm, eps=eps)
        factor += eps * (algorithm in ("peel", "sample"))
        assert_recounted(result, touches)
        assert optimum / factor <= result.density <= optimum <= result.upper_bound
        assert answer(solve(DisksInKdTree(disks), algorithm, eps=eps)) == answer(result)


@pytest.mark.parametrize("algorithm", ["peel", "sample"])
@pytest.mark.parametrize("kind", ["clusters", "giants", "identical"])
def test_both_paths_make_the_same_random_choices(kind, algorithm):
    disks = awkward(kind, 300, 5)
    small, large = (solve(path(disks), algorithm, eps=0.6, psi=6, samples=3000) for path in PATHS)
    assert_recounted(small, matrix(disks))
    assert answer(small) == answer(large)


@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_from_a_sample_of_any_size_is_true(kind):
    scene = DiskShapes(awkward(kind, 100, 7))
    optimum = solve(scene, "exact").density
    for seed, samples in enumerate([1, 30, 1000, 30_000]):
        result = solve(scene, "sample", eps=0.3, seed=seed, samples=samples)
        assert result.density <= optimum <= result.upper_bound
    assert result.density >= optimum / 1.3


def test_the_bound_from_a_sample_fails_no_oftener_than_it_may():
    """The worst case is a clique, whose sampled edges are binomial."""
    size, p, delta = 41, 0.05, 0.1
    in_sample = np.random.default_rng(0).binomial(size * (size - 1) // 2, p, 20_000) / size
    assert 0 < np.mean(bound_from_sample(in_sample, p, delta) < 20) <= delta


def test_the_provable_sizes_sample_a_dense_scene_and_meet_the_factor():
    x, y = np.random.default_rng(3).random((2, 1200))
    scene = DisksInKdTree(Disks(x, y, np.where(x < 0.8, 0.4, 0.01)))
    plan, sampled, *_, result = steps_of(scene, "sample", eps=0.9)
    assert isinstance(plan, SamplingPlanned) and isinstance(sampled, Sampled)
    assert sampled.H.edges == plan.samples == plan.provable_samples
    optimum = solve(scene, "exact").density
    assert optimum / 1.9 <= result.density <= optimum <= result.upper_bound


@pytest.mark.parametrize("algorithm, factor", [("peel", 2.9), ("sample", 1.9)])
def test_the_bounds_hold_where_degrees_are_estimated(algorithm, factor, monkeypatch):
    """The provable ψ is too large for a quick test, so a smaller one stands in for it."""
    for module in ("peeling", "sampling"):
        monkeypatch.setattr(f"algorithms.paper.{module}.provable_psi", lambda *_: 100)
    x, y = np.random.default_rng(3).random((2, 800))
    scene = DisksInKdTree(Disks(x, y, x * y))
    result, optimum = solve(scene, algorithm, eps=0.9, samples=20_000), solve(scene, "exact")
    assert result.confidence == 1 - 1e-6
    assert optimum.density / factor <= result.density <= optimum.density <= result.upper_bound


def peel_as_printed(touches, theta):
    """Section 4 with exact degrees, and no round folded."""
    for i in range(1, 10_000):
        beta, L = len(touches) * (1 - theta) ** i, np.arange(len(touches))
        while not (low := touches[np.ix_(L, L)].sum(axis=1) < (1 + theta) * beta).all():
            if low.sum() < theta * len(L):
                return i, L.tolist()
            L = L[~low]
    raise AssertionError("the rounds never ended")


@pytest.mark.parametrize("kind", KINDS)
def test_folding_equal_rounds_changes_nothing(kind):
    disks = awkward(kind, 80, 9)
    steps = steps_of(DiskShapes(disks), "peel", eps=0.45)
    starts = [step.number for step in steps if isinstance(step, RoundStarted)]
    assert (starts[-1], steps[-1].members.tolist()) == peel_as_printed(matrix(disks), 0.03)
    assert starts[1:] == [step.last + 1 for step in steps if isinstance(step, RoundFailed)]


def test_a_pass_gives_back_the_estimates_that_it_acted_on():
    estimated = 0
    for step in steps_of(DiskShapes(awkward("clusters", 150, 0)), "peel", eps=0.6, psi=4):
        if isinstance(step, RoundStarted):
            threshold, L = step.threshold, np.arange(150)
        elif isinstance(step, Pass):
            assert np.array_equal(step.members, L)
            assert np.array_equal(step.low, step.degrees < threshold)
            L, estimated = L[~step.low], estimated + (not step.exact)
    assert estimated > 20


@pytest.mark.parametrize("algorithm", ["auto", "exact", "peel", "sample"])
def test_a_long_run_keeps_true_answers_on_the_way(algorithm, monkeypatch):
    monkeypatch.setattr(passes, "LONG_RUN", 0)
    disks = awkward("clusters", 600, 0)
    touches, optimum = matrix(disks), solve(DiskShapes(disks), "exact").density
    steps = steps_of(DisksInKdTree(disks), algorithm, eps=0.3, samples=6000)
    kept = [step.best for step in steps if hasattr(step, "best")]
    assert len(kept) >= 2
    for best in kept:
        assert isinstance(best, Result)
        assert_recounted(best, touches)
        assert best.density <= optimum <= best.upper_bound
