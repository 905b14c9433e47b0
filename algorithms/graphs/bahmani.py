"""The solver for H: multiplicative weights on the dual linear program.

Bahmani, Goel and Munagala, "Efficient Primal-Dual Graph Algorithms for MapReduce", WAW 2014.
No subset is denser than D if every edge can be split between its ends with no load above D.
"""

from collections.abc import Generator
from dataclasses import dataclass
from functools import partial

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints
from algorithms.graphs.compiled.balance import Balance, Piece
from algorithms.graphs.compiled.flow import BYTES_PER_EDGE, Flow
from algorithms.graphs.compiled.graph import LargeGraph
from algorithms.graphs.compiled.weights import LargeWeights
from algorithms.graphs.cuts import cuts, fits
from algorithms.graphs.graph import Graph
from algorithms.graphs.weights import ONE, Weights, weights_of
from algorithms.jit import patiently, spans
from algorithms.memory import require_room
from algorithms.shapes.compiled.search import PIECE
from algorithms.steps import Step

MOST_PASSES = 400  # passes grow as 1/α², so for a tiny α cuts finish the work
STAGE = "Solving the sample"


@dataclass(frozen=True, eq=False)
class Weighed(Step):
    """One pass with the guess D. `members` is the densest set so far, with `edges` in H.

    `weights` holds y for every `stride`-th edge of `H.shown()`, and `upper` bounds H's density.
    """

    guess: float
    weights: Floats
    stride: int
    members: Ints
    edges: int
    upper: float


@dataclass(frozen=True, eq=False)
class FinishedByCuts(Step):
    """The bounds had not met after `MOST_PASSES`, so H was solved exactly."""

    members: Ints
    edges: int


def solve(H: Graph, alpha: float) -> Generator[Step, None, tuple[Ints, int, float]]:
    """Members, their edges in H, and a bound on H's density that they reach within 1−α."""
    large = isinstance(H, LargeGraph)
    weights = LargeWeights(H) if isinstance(H, LargeGraph) else Weights(H)
    members, edges = _round(H, -H.degrees())
    upper, closeness = np.inf, 0.0
    for _ in range(MOST_PASSES):
        guess = edges / len(members) * (1 + alpha / 2)
        with progress.within(STAGE, closeness):
            cutoffs, largest = weights.hand_out(round(guess * ONE))
            rounded, their_edges = _round(H, cutoffs)
        upper, y = min(upper, largest), weights_of(weights.total[:: H.stride])
        if their_edges * len(members) > edges * len(rounded):
            members, edges = rounded, their_edges
        yield Weighed(guess, y, 1 if large else H.stride, members, edges, upper)
        closeness = edges / len(members) / ((1 - alpha) * upper)
        if closeness >= 1:
            return members, edges, upper
    del weights
    members, edges = _cut(H, edges, len(members))
    yield FinishedByCuts(members, edges)
    return members, edges, edges / len(members)


def _round(H: Graph, scores: Ints) -> tuple[Ints, int]:
    """The densest set of the vertices with the least scores."""
    sort = partial(np.argsort, scores, kind="stable")
    return H.densest_prefix(patiently(STAGE, sort) if isinstance(H, LargeGraph) else sort())


def _cut(H: Graph, edges: int, size: int) -> tuple[Ints, int]:
    """The optimum of H, given the density of some set."""
    if not isinstance(H, LargeGraph) and fits(H):
        *_, last = cuts(H)
        return last.members, last.edges
    require_room(H.edges, BYTES_PER_EDGE)
    pieces = []
    for first, stop in spans(H.distinct, PIECE):
        progress.report(STAGE)
        u, v = (np.repeat(ends[first:stop], H.copies[first:stop]) for ends in (H.u, H.v))
        pieces.append(Piece.of(u, v))
    *_, (_, members, edges) = Flow(Balance(H.n, [[[piece]] for piece in pieces])).cuts(edges, size)
    return members, edges
