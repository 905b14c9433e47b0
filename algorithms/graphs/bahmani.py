"""The solver for H: multiplicative weights on the dual linear program.

Bahmani, Goel and Munagala, "Efficient Primal-Dual Graph Algorithms for MapReduce", WAW 2014.
No subset is denser than D if every edge can be split between its ends with no load above D.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from algorithms.graphs.optimum import optimum
from algorithms.graphs.weights import ONE
from algorithms.steps import Step

MAX_PASSES = 400  # passes grow as 1/α², so for a tiny α cuts finish the work
SOLVER_STAGE = "Solving the sample"


@dataclass(frozen=True, eq=False)
class Weighed(Step):
    """One pass with the guess D. `members` is the densest set so far, with `edges` in H.

    `upper` bounds H's density. It is the largest load when each edge's end u carries `shares` of
    it. `order` is this pass's ranking of the vertices. Both are None for a large H.
    """

    guess: float
    order: Ints | None
    members: Ints
    edges: int
    upper: float
    shares: Floats | None


@dataclass(frozen=True, eq=False)
class FinishedByCuts(Step):
    """The bounds had not met after `MAX_PASSES`, so H was solved exactly."""

    members: Ints
    edges: int
    upper: float


SolverStep = Weighed | FinishedByCuts


def solve(H: Graph, alpha: float) -> Iterator[SolverStep]:
    """The last step's members reach its bound on H's density within 1−α."""
    weights = H.weights()
    members, edges = H.densest_prefix(H.ascending(-H.degrees()))
    upper, shares, closeness = np.inf, None, 0.0
    for _ in range(MAX_PASSES):
        guess = edges / len(members) * (1 + alpha / 2)
        with progress.within(SOLVER_STAGE, closeness):
            cutoffs, largest = weights.hand_out(round(guess * ONE))
            order = H.ascending(cutoffs)
            rounded, their_edges = H.densest_prefix(order)
        if largest < upper:
            upper, shares = largest, weights.shares()
        if their_edges * len(members) > edges * len(rounded):
            members, edges = rounded, their_edges
        yield Weighed(guess, None if shares is None else order, members, edges, upper, shares)
        closeness = edges / len(members) / ((1 - alpha) * upper)
        if closeness >= 1:
            return
    del weights
    with progress.within(SOLVER_STAGE):
        members, edges = optimum(H, edges, len(members))
    yield FinishedByCuts(members, edges, edges / len(members))
