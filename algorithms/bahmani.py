"""The solver for H: multiplicative weights on the dual linear program.

Bahmani, Goel and Munagala, "Efficient Primal-Dual Graph Algorithms for MapReduce", WAW 2014.
No subset is denser than D if every edge can be split between its ends with no load above D.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints
from algorithms.cuts import cuts
from algorithms.graph import Graph
from algorithms.steps import Step

ETA = 0.1
MOST_PASSES = 400  # passes grow as 1/α², so for a tiny α cuts finish the work
WEIGHTS_KEPT = 4000  # in each step, so that the recording of a large H stays small


@dataclass(frozen=True, eq=False)
class Weighed(Step):
    """One pass with the guess D. `members` is the densest set so far, with `edges` in H.

    `weights` holds y for every `stride`-th edge, and `upper` bounds the density of H.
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
    members, edges = H.densest_prefix(np.argsort(-H.degrees(), kind="stable"))
    received = np.zeros((2, len(H.u)))  # by a copy of each edge, from each of its two ends
    upper, stride = np.inf, -(-len(H.u) // WEIGHTS_KEPT)
    for _ in range(MOST_PASSES):
        guess = edges / len(members) * (1 + alpha / 2)
        total = received.sum(axis=0)  # y = exp(−η·total/4), so the heaviest has received least
        given, cutoffs = _hand_out(H, total, guess)
        received += given
        rounded, their_edges = H.densest_prefix(np.argsort(cutoffs, kind="stable"))
        if their_edges * len(members) > edges * len(rounded):
            members, edges = rounded, their_edges
        upper = min(upper, _largest_load(H, received))
        shown = received[:, ::stride].sum(axis=0)
        yield Weighed(
            guess, np.exp(-ETA / 4 * (shown - shown.min())), stride, members, edges, upper
        )
        if edges / len(members) >= (1 - alpha) * upper:
            return members, edges, max(upper, edges / len(members))
        progress.report("Solving the sample", edges / len(members) / ((1 - alpha) * upper))
    *_, last = cuts(H)
    yield FinishedByCuts(last.members, last.edges)
    return last.members, last.edges, last.edges / len(last.members)


def _hand_out(H: Graph, total: Floats, guess: float) -> tuple[Floats, Floats]:
    """Each vertex hands out D to its heaviest edges, at most 2 to each copy.

    Returns what a copy of each edge gets from each end, and for each vertex the `total` of the
    edge at which its D runs out: its score for rounding, infinite where some of D is left over.
    """
    heaviest_first = np.argsort(total, kind="stable")
    ends = np.column_stack([H.u, H.v])[heaviest_first].ravel()
    order = np.argsort(ends, kind="stable")
    vertex, edge, side = ends[order], heaviest_first[order // 2], order % 2
    room = 2 * H.copies[edge]
    degrees = H.degrees()
    left = guess - (np.cumsum(room) - room - 2 * (np.cumsum(degrees) - degrees)[vertex])
    given = np.zeros((2, len(total)))
    given[side, edge] = np.clip(left, 0, room) / H.copies[edge]
    cutoffs, runs_out = np.full(H.n, np.inf), (left > 0) & (left <= room)
    cutoffs[vertex[runs_out]] = total[edge[runs_out]]
    return given, cutoffs


def _largest_load(H: Graph, received: Floats) -> float:
    """A bound on the density: split each edge in proportion to what its ends gave it."""
    total = received.sum(axis=0)
    share = np.divide(received[0], total, out=np.full(len(total), 0.5), where=total > 0)
    return float(H.loads(H.copies * share, H.copies * (1 - share)).max())
