"""The formulas of docs/paper.md. The proofs have so much slack that no answer would show a slip.

Each is written out again here from the docs, and compared with what a run really uses.
"""

from itertools import pairwise
from math import ceil, exp, log, sqrt

import numpy as np
import pytest
from numpy.random import default_rng

from algorithms import Disks
from algorithms.graphs import bahmani
from algorithms.paper import passes, peeling, sampling
from algorithms.paper.estimator import Estimates, Estimator
from algorithms.paper.peeling import Pass, RoundFailed, RoundStarted
from algorithms.paper.sampling import Budget, Sampled
from algorithms.shapes.disks import DiskShapes
from algorithms.steps import Options
from tests.algorithms.scenes import awkward, steps_of

SCENE = DiskShapes(awkward("scattered", 120, 0))
SETTINGS = pytest.mark.parametrize("eps, delta", [(0.9, 0.3), (0.5, 1e-6), (0.05, 1e-3)])


def psi_for(theta, Q, delta):
    return ceil(3 * (1 + theta) / theta**2 * log(4 * Q / delta))


def draws_for(n, a, delta):
    return ceil(n * (2 + 2 * a / 3) / a**2 * (log(n) + log(2 / delta) / 2))


def last(steps, kind):
    return [step for step in steps if isinstance(step, kind)][-1]


@pytest.fixture
def small_psi_counts_as_provable(monkeypatch):
    """The real one exceeds every degree of a scene that is quick to solve."""
    for module in peeling, sampling:
        monkeypatch.setattr(module, "provable_psi", lambda *_: 12)


@SETTINGS
def test_the_sizes_of_peel(eps, delta):
    plan, theta = next(peeling.peel(SCENE, Options(eps, delta=delta))), eps / 15
    Q = (log(2 * 120 + 2) / theta + 1) * (120 + 1) / theta
    assert plan.theta == theta
    assert plan.psi == plan.provable_psi == psi_for(theta, Q, delta)


@SETTINGS
@pytest.mark.parametrize("psi", [None, 4])
def test_the_sizes_of_sample(eps, delta, psi):
    plan = next(sampling.sample(SCENE, Options(eps, delta=delta, psi=psi)))
    loss = eps / (1 + eps)
    a = loss - loss / 6 - (2 * loss / 10 if psi else 0)
    assert plan.exact == (psi is None)
    assert plan.provable_psi == psi_for(loss / 10, 121**2, delta / 2)
    assert plan.samples == plan.provable_samples == draws_for(120, a, delta / 2)


def test_the_sizes_that_the_docs_quote():
    few, many = (Budget(n, Options(0.5)) for n in (40, 100_000))
    assert round(few.provable_samples(exact=True) / 40) == 320
    assert round(many.provable_samples(exact=True) / 100_000) == 541
    assert few.provable_psi > 60_000 < peeling._plan(40, Options(0.5)).psi
    assert round(Budget(10**6, Options(0.5)).provable_samples(exact=True), -8) == 600_000_000
    assert many.provable_psi > 100_000 < peeling._plan(100_000, Options(0.5)).psi


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("delta", [0.99, 1e-6, 1e-200])
@pytest.mark.parametrize("eps", [0.999, 0.5, 0.01])
def test_the_draws_pay_for_an_overrated_set_and_an_underrated_optimum(eps, delta, exact):
    """Works the proof through with a run's sizes, for the sparsest scenes that are sampled."""
    for n in 200, 10**4, 10**9:
        budget = Budget(n, Options(eps, delta=delta))
        r, skew = budget.provable_samples(exact), 0 if exact else budget.theta
        p, d = 1, r / (1 + skew) / n  # as m̄ > r, and d ≥ m/n
        optimum_in_H = p * (1 - skew) * d - sqrt(p * log(2 / delta))  # fails with δ/2
        poor_in_H = p * (1 + skew) * d / (1 + eps)  # the mean of a set that misses the factor
        gain = (1 - budget.alpha) * optimum_in_H - poor_in_H
        assert gain > 0
        per_member = n * exp(-(gain**2) / (2 * poor_in_H + 2 * gain / 3))  # Bernstein, times n
        # There are under nᵏ/k! sets of k members, and k! ≥ 2·3^(k−2). Sum over k ≥ 2.
        assert 0 <= per_member**2 / 2 / (1 - per_member / 3) <= 0.18 * delta


@pytest.mark.parametrize("psi", [None, 1000])
def test_the_bound_of_sample(psi, small_psi_counts_as_provable):
    steps = steps_of(SCENE, "sample", eps=0.5, delta=0.01, samples=3000, psi=psi)
    plan, U, result = steps[0], last(steps, bahmani.Weighed).upper, steps[-1]
    assert plan.exact == bool(psi)
    p = 3000 / (plan.degrees.sum() / 2) * (1 if plan.exact else 1 - 1 / 30)
    assert result.upper_bound == pytest.approx(U / p + sqrt(log(2 / 0.01) / p), rel=1e-12)
    assert result.confidence == 0.99


@pytest.mark.parametrize("samples, alpha", [(None, 1 / 3), (500, 1 / 18)])
def test_the_error_allowed_in_solving_H(samples, alpha, monkeypatch):
    allowed = []
    monkeypatch.setattr(sampling, "solve", lambda H, a: allowed.append(a) or bahmani.solve(H, a))
    steps_of(SCENE, "sample", eps=0.5, samples=samples)
    assert allowed == [pytest.approx(alpha)]


@pytest.mark.parametrize("draws, sampled", [(44, True), (45, False)])
def test_the_sparse_branch_is_for_no_more_edges_than_draws(draws, sampled, monkeypatch):
    monkeypatch.setattr(sampling, "provable_samples", lambda *_: draws)
    steps = steps_of(DiskShapes(Disks(*np.ones((3, 10)))), "sample")
    assert any(isinstance(step, Sampled) for step in steps) == sampled


def test_the_bound_of_peel_with_exact_degrees():
    steps = steps_of(SCENE, "peel", eps=0.9)
    assert (steps[-1].upper_bound, steps[-1].confidence) == (last(steps, RoundFailed).highest, 1)


def test_the_bound_of_peel_allows_for_estimates_that_are_too_low(small_psi_counts_as_provable):
    steps = steps_of(SCENE, "peel", eps=0.9, delta=0.01)
    assert steps[-1].upper_bound == last(steps, RoundFailed).highest / (1 - 0.9 / 15)
    assert steps[-1].confidence == 0.99


def test_one_estimate_voids_the_bound_of_peel_though_its_last_pass_is_exact():
    """A giant with 40 specks in it has its degree estimated, and is gone when a clique is left."""
    x = [*range(40), 20, *[500] * 5]
    steps = steps_of(DiskShapes(Disks(x, [0] * 46, [0] * 40 + [30] + [1] * 5)), "peel", psi=8)
    assert last(steps, Pass).exact and len(steps[-1].members) == 5
    assert steps[-1].upper_bound is None


def test_no_bound_of_peel_is_above_that_of_a_clique(small_psi_counts_as_provable):
    for n in 10, 60:
        clique = DiskShapes(Disks(*np.ones((3, n))))
        assert steps_of(clique, "peel", eps=0.9)[-1].upper_bound == (n - 1) / 2


def test_a_failed_round_names_the_highest_degree_that_left_in_it():
    for step in steps_of(SCENE, "peel", eps=0.9):
        if isinstance(step, RoundStarted):
            assert step.beta == pytest.approx(120 * 0.94**step.number)
            assert step.threshold == pytest.approx(1.06 * step.beta)
            left_with = []
        elif isinstance(step, Pass):
            left_with += step.degrees[step.low].tolist()
        elif isinstance(step, RoundFailed):
            assert step.highest == max(left_with)


def test_every_pass_but_the_first_of_a_round_draws_fresh_bits(monkeypatch):
    trees = []

    def spy(*arguments):
        trees.append(Estimator(*arguments))
        return trees[-1]

    monkeypatch.setattr(passes, "Estimator", spy)
    steps = steps_of(SCENE, "peel", eps=0.9, psi=4)
    later = sum(isinstance(step, Pass) and step.before is not None for step in steps)
    assert later > 10
    assert len({int(tree.bits[0]) for tree in trees}) == len(trees) == later + 1


def test_the_cell_is_drawn_among_all_the_prefixes_of_its_level():
    tree = Estimator(DiskShapes(Disks(*np.ones((3, 400)))), np.arange(400), 30, default_rng(0))
    estimates = tree.estimate(np.arange(400))
    level = int(np.median(estimates.levels))
    assert level >= 3
    assert set(estimates.cells[estimates.levels == level]) == set(range(2**level))


def test_a_query_that_left_the_root_is_estimated_at_one_or_more():
    levels, found = np.array([[0, 0, 3, 3], [0, 5, 0, 5]])
    assert Estimates(levels, 0 * levels, found).degrees.tolist() == [0, 5, 1, 40]


def test_the_solver_guesses_just_above_its_best():
    steps = list(bahmani.solve(SCENE.all_pairs(), 0.02))
    assert len(steps) > 3
    for before, step in pairwise(steps):
        assert step.guess == pytest.approx(1.01 * before.edges / len(before.members))
