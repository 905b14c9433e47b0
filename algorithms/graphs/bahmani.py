"""The solver for H: multiplicative weights on the dual linear program.

Bahmani, Goel and Munagala, "Efficient Primal-Dual Graph Algorithms for MapReduce", WAW 2014.
No subset is denser than D if every edge can be split between its ends with no load above D.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from algorithms.graphs.optimum import optimum
from algorithms.graphs.weights import ONE, weights_of
from algorithms.steps import Step

MOST_PASSES = 400  # passes grow as 1/α², so for a tiny α cuts finish the work
SOLVER_STAGE = "Solving the sample"


@dataclass(frozen=True, eq=False)
class Weighed(Step):
    """One pass with the guess D. `members` is the densest set so far, with `edges` in H.

    `weights` holds y for every `stride`-th edge of `H.shown()`, and `upper` bounds H's density.
    It is the largest load when each edge's end u carries `shares` of it; None for a large H.
    """

    guess: float
    weights: Floats
    stride: int
    members: Ints
    edges: int
    upper: float
    shares: Floats | None


@dataclass(frozen=True, eq=False)
class FinishedByCuts(Step):
    """The bounds had not met after `MOST_PASSES`, so H was solved exactly."""

    members: Ints
    edges: int


def solve(H: Graph, alpha: float) -> Generator[Step, None, tuple[Ints, int, float]]:
    """Members, their edges in H, and a bound on H's density that they reach within 1−α."""
    weights = H.weights()
    members, edges = _round(H, -H.degrees())
    upper, shares, closeness = np.inf, None, 0.0
    for _ in range(MOST_PASSES):
        guess = edges / len(members) * (1 + alpha / 2)
        with progress.within(SOLVER_STAGE, closeness):
            cutoffs, largest = weights.hand_out(round(guess * ONE))
            rounded, their_edges = _round(H, cutoffs)
        if largest < upper:
            upper, shares = largest, weights.shares()
        if their_edges * len(members) > edges * len(rounded):
            members, edges = rounded, their_edges
        y = weights_of(weights.total[:: H.stride])
        yield Weighed(guess, y, H.stride_in_shown, members, edges, upper, shares)
        closeness = edges / len(members) / ((1 - alpha) * upper)
        if closeness >= 1:
            return members, edges, upper
    del weights
    with progress.within(SOLVER_STAGE):
        members, edges = optimum(H, edges, len(members))
    yield FinishedByCuts(members, edges)
    return members, edges, edges / len(members)


def _round(H: Graph, scores: Ints) -> tuple[Ints, int]:
    """The densest set of the vertices with the least scores."""
    return H.densest_prefix(H.ascending(scores))
