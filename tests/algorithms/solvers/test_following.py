"""The kept proof against `exact`, over long random runs of edits."""

import numpy as np
import pytest

from algorithms import Boxes, Disks, Intervals, densest
from algorithms.solver import as_objects
from algorithms.solvers import following
from algorithms.solvers.following import KeptProof

KINDS = {
    "disks": lambda x, y, a, b: Disks(x, y, a),
    "boxes": lambda x, y, a, b: Boxes(x, y, x + 2 * a, y + 2 * b),
    "intervals": lambda x, y, a, b: Intervals(x, x + a),
}
CLIQUE = np.array([np.arange(10) / 100, np.zeros(10), np.ones(10)])


def random_columns(n, rng):
    """On a coarse grid, so that many shapes are tangent or identical."""
    return np.floor(rng.random((4, n)) ** 2 * [[12], [12], [4], [4]])


def edited(columns, earlier, rng):
    n, count = columns.shape[1], rng.choice([1, 1, 1, 2, 5])
    chosen, columns = rng.choice(n, min(count, n), replace=False), columns.copy()
    match rng.choice(["move", "move", "add", "copy", "delete", "delete", "undo", "shuffle"]):
        case "move":
            columns[:, chosen] = random_columns(len(chosen), rng)
        case "add":
            return np.hstack([columns, random_columns(count, rng)])
        case "copy":
            return np.hstack([columns[:, chosen], columns])
        case "delete":
            return np.delete(columns, chosen, axis=1)
        case "undo":
            return earlier
        case "shuffle":
            return rng.permutation(columns, axis=1)
    return columns


def solved(scene):
    return KeptProof.of(scene, densest(scene, "exact"))


@pytest.mark.parametrize("n, eps", [(4, 0.9), (50, 0.1), (50, 0.9)])
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_stays_between_the_bounds(kind, n, eps):
    rng, make, solves = np.random.default_rng(n), KINDS[kind], 0
    columns = earlier = random_columns(n, rng)
    proof = solved(make(*columns))
    for _ in range(150):
        columns, earlier = edited(columns, earlier, rng), columns
        proof, fresh = proof.after(scene := make(*columns)), solved(scene)
        members = proof.members
        assert (np.diff(members) > 0).all()
        assert (
            proof.edges == np.triu(as_objects(scene).touching(members[:, None], members), 1).sum()
        )
        assert proof.best.density <= fresh.best.density <= proof.upper_bound
        if proof.is_worn(eps):
            proof, solves = fresh, solves + 1
    assert 0 < solves < (40 if (n, eps) == (50, 0.9) else 150)


def test_a_long_drag_counts_once_and_a_drag_back_not_at_all():
    proof, dragged = solved(Disks(*CLIQUE)), CLIQUE.copy()
    for dragged[0, 3] in range(3, 40):
        proof = proof.after(Disks(*dragged))
    assert (proof.best.density, proof.upper_bound, 3 in proof.members) == (4, 5.5, False)
    proof = proof.after(Disks(*CLIQUE))
    assert (proof.best.density, proof.upper_bound, proof.is_worn(1e-9)) == (4.5, 4.5, False)


def test_a_deletion_keeps_the_bound_and_renumbers_the_answer():
    scene = np.hstack([[[50], [0], [1]], CLIQUE, CLIQUE])
    proof = solved(Disks(*scene)).after(Disks(*scene[:, 1:]))
    assert (proof.members.tolist(), proof.edges, proof.upper_bound) == ([*range(20)], 190, 9.5)


def test_a_shape_that_would_thin_the_answer_stays_out():
    proof = solved(Disks(*CLIQUE)).after(Disks(*np.hstack([CLIQUE, [[-1.985], [0], [1]]])))
    assert (len(proof.members), proof.new_count) == (10, 1)


def test_shapes_with_one_hash_are_still_told_apart(monkeypatch):
    monkeypatch.setattr(following, "HASH_MULTIPLIER", np.uint64(0))
    assert solved(Disks(*CLIQUE)).after(Disks(*CLIQUE + 1)).new_count == 10


def test_a_huge_edit_loses_the_answer_and_keeps_the_bound(monkeypatch):
    monkeypatch.setattr(following, "MAX_TESTS", 50)
    proof = solved(Disks(*CLIQUE)).after(Disks(*2 * CLIQUE))
    assert (proof.edges, proof.upper_bound, proof.is_worn(0.9)) == (0, 14.5, True)


def test_nothing_is_proven_of_another_kind_of_shape():
    assert solved(Disks(*CLIQUE)).after(Intervals([0], [1])).upper_bound == np.inf
