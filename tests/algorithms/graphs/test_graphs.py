"""The solvers that take a list of edges."""

import json
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from algorithms.graphs import bahmani
from algorithms.graphs.cuts import cuts, split_edges
from algorithms.graphs.graph import Graph
from algorithms.graphs.weights import ONE
from algorithms.kernels.large_graph import LargeGraph

CASES = json.loads((Path(__file__).parents[2] / "cases.json").read_text())
BIPARTITE = list(
    zip(
        [(12, 300, 24), (5, 200, 7)],
        [case["density"] for case in CASES["graphs, for the solvers that take an edge list"]],
        strict=True,
    )
)


def large(n, u, v):
    return LargeGraph.of_batches(n, len(u), [(u, v)])


def bipartite_beside_cliques(a, b, clique):
    n = a + b + 2 * clique
    edges = [*product(range(a), range(a, a + b))]
    edges += [*combinations(range(a + b, n - clique), 2), *combinations(range(n - clique, n), 2)]
    return n, *np.array(edges).T


def random_multigraph(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 80))
    u, v = (n * rng.random((2, int(rng.integers(n, 12 * n)))) ** rng.uniform(1, 3)).astype(int)
    return n, u[u != v], v[u != v]


def optimum(graph):
    *_, last = cuts(graph)
    return Fraction(last.edges, len(last.members))


def solved(graph, alpha):
    steps = list(bahmani.solve(graph, alpha))
    members, edges, upper = steps[-1].members, steps[-1].edges, steps[-1].upper
    assert graph.among(np.isin(np.arange(graph.n), members)).copies.sum() == edges
    return steps, Fraction(edges, len(members)), upper


@pytest.mark.parametrize("make", [Graph.of, large])
@pytest.mark.parametrize("sizes, density", BIPARTITE)
def test_graphs_that_mislead_greedy_peeling(sizes, density, make, monkeypatch):
    edges, best = bipartite_beside_cliques(*sizes), Fraction(density)
    assert optimum(Graph.of(*edges)) == best
    graph = make(*edges)
    members, inside = graph.densest_prefix(graph.remove_least()[0][::-1])
    assert best / 2 <= Fraction(inside, len(members)) <= best
    assert solved(graph, 0.002)[1] == best
    monkeypatch.setattr(bahmani, "MAX_PASSES", 1)
    assert solved(graph, 1e-9)[1:] == (best, float(best))


@pytest.mark.parametrize("seed", range(25))
def test_the_weights_close_in_on_the_optimum_alike_on_both_paths(seed):
    edges = random_multigraph(seed)
    best = optimum(Graph.of(*edges))
    steps, found, upper = solved(Graph.of(*edges), 0.03)
    assert 0.97 * upper <= found <= best <= upper
    assert all(isinstance(step, bahmani.Weighed) for step in steps)
    for ours, theirs in zip(steps, solved(large(*edges), 0.03)[0], strict=True):
        assert (ours.guess, ours.upper, ours.edges) == (theirs.guess, theirs.upper, theirs.edges)
        assert np.array_equal(ours.members, theirs.members)
    plain, compiled = Graph.of(*edges).weights(), large(*edges).weights()
    for step in steps:
        cutoffs, _ = plain.hand_out(round(step.guess * ONE))
        assert np.array_equal(cutoffs, compiled.hand_out(round(step.guess * ONE))[0])
        assert np.array_equal(plain.total, compiled.total)


@pytest.mark.parametrize("seed", range(5))
def test_each_pass_keeps_the_split_that_proves_its_bound(seed):
    graph = Graph.of(*random_multigraph(seed))
    for step in solved(graph, 0.03)[0]:
        loads = graph.loads(graph.copies * step.shares, graph.copies * (1 - step.shares))
        assert step.upper - 1e-2 < loads.max() <= step.upper + 1e-9


@pytest.mark.parametrize("make", [Graph.of, large])
@pytest.mark.parametrize("most_for_scipy", [0, 10**6])
@pytest.mark.parametrize("seed", range(10))
def test_cuts_finish_what_the_weights_leave_open(seed, most_for_scipy, make, monkeypatch):
    monkeypatch.setattr("algorithms.graphs.optimum.MAX_SCIPY_EDGES", most_for_scipy)
    monkeypatch.setattr(bahmani, "MAX_PASSES", 2)
    edges = random_multigraph(seed)
    steps, found, _ = solved(make(*edges), 1e-9)
    assert isinstance(steps[-1], bahmani.FinishedByCuts)
    assert found == optimum(Graph.of(*edges))


def test_capacities_beyond_32_bits_are_never_truncated(monkeypatch):
    monkeypatch.setattr(bahmani, "MAX_PASSES", 1)
    graph = Graph(20_000, np.array([0, 1]), np.array([1, 2]), np.array([120_000, 70_001]))
    with pytest.raises(ValueError, match="32-bit"):
        optimum(graph)
    assert solved(graph, 1e-9)[1] == Fraction(190_001, 3)


@pytest.mark.parametrize("seed", range(10))
def test_the_edges_split_with_no_load_above_the_optimum(seed):
    graph = Graph.of(*random_multigraph(seed))
    *_, best = cuts(graph)
    shares = split_edges(graph, best.edges, len(best.members))
    loads = graph.loads(graph.copies * shares, graph.copies * (1 - shares))
    assert shares.min() >= 0 and shares.max() <= 1
    assert loads[best.members] == pytest.approx(best.edges / len(best.members))
    assert loads.max() == pytest.approx(best.edges / len(best.members))
