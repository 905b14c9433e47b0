"""`weights.Weights` for a large graph, with the same answers.

Both ends of an edge keep its total, so that a pass reads memory straight through.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.weights import LEFT_OVER, ONE
from algorithms.jit import helper, kernel, parallel

if TYPE_CHECKING:
    from algorithms.kernels.large_graph import LargeGraph

ARCS_PER_TASK = 2**18
VECTOR_WIDTH = 64  # a vectorised loop over a multiple of this has no slow remainder


class Adjacency(NamedTuple):
    """The edges by one of their ends: vertex a has those from starts[a] up to starts[a+1]."""

    starts: Ints
    other: Ints
    copies: Ints
    given: Ints
    total: Ints


class LargeWeights:
    def __init__(self, H: "LargeGraph") -> None:
        by_u, by_v = np.zeros((2, 2, H.distinct), np.int32)
        u, copies = H.by_v(H.u, H.copies)
        self._sides = (
            Adjacency(H.starts[0], H.v, H.copies, *by_u),
            Adjacency(H.starts[1], u, copies, *by_v),
        )
        self.n, self.total = H.n, self._sides[0].total
        task = (H.starts[0] + H.starts[1])[:-1] // ARCS_PER_TASK
        firsts = np.flatnonzero(np.diff(task, prepend=-1)).tolist()
        self._tasks = list(zip(firsts, [*firsts[1:], H.n], strict=True))

    def shares(self) -> None:
        return None

    def hand_out(self, D: int) -> tuple[Ints, float]:
        plans, sides, stage = np.empty((self.n, 2), np.int32), self._sides, "Handing out the guess"
        parallel(stage, lambda span: _plan(*sides, *span, D, plans), self._tasks)
        loads = parallel(stage, lambda span: _give(sides, *span, plans), self._tasks)
        return plans[:, 0], max(loads) / ONE


@kernel
def _plan(one: Adjacency, two: Adjacency, first: int, last: int, D: int, plans: Ints) -> None:
    """Write each vertex's cutoff, and what it gives to a copy of an edge with just that total."""
    needed = (D + 2 * ONE - 1) // (2 * ONE)
    capacity = _most_arcs(one, first, last) + _most_arcs(two, first, last) + VECTOR_WIDTH
    totals, copies = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
    for a in range(first, last):
        size = _append(two, a, totals, copies, _append(one, a, totals, copies, 0))
        while size % VECTOR_WIDTH:
            totals[size], copies[size], size = LEFT_OVER, 0, size + 1
        cutoff, high, heavier, reached = 0, LEFT_OVER, 0, needed
        while cutoff < high:
            above, below, count = _around(totals, copies, size, np.int32((cutoff + high) // 2))
            if count >= needed:  # a bisection that jumps to totals that occur
                high, reached = below, count
            else:
                cutoff, heavier = above, count
        plans[a, 0], plans[a, 1] = cutoff, (D - 2 * ONE * heavier) // (reached - heavier)


@helper
def _most_arcs(side: Adjacency, first: int, last: int) -> int:
    most = 0
    for a in range(first, last):
        most = max(most, side.starts[a + 1] - side.starts[a])
    return most


@helper
def _append(side: Adjacency, a: int, totals: Ints, copies: Ints, size: int) -> int:
    """Copy a vertex's arcs of one side behind the first `size`. Returns how many there are then."""
    start, count = np.uint64(side.starts[a]), side.starts[a + 1] - side.starts[a]
    for i in range(np.uint64(count)):
        totals[np.uint64(size) + i] = side.total[start + i]
        copies[np.uint64(size) + i] = side.copies[start + i]
    return int(size + count)


@helper
def _around(totals: Ints, copies: Ints, size: int, pivot: np.int32) -> tuple[int, int, int]:
    """The nearest totals above and up to the pivot, and the copies up to it. It must vectorise."""
    above, below, count = np.int32(LEFT_OVER), np.int32(0), np.int32(0)
    for i in range(np.uint64(size)):
        total = totals[i]
        within = np.int32(np.int32(total - pivot - 1) >> 31)  # all ones or none
        above = min(above, np.int32(total | within & LEFT_OVER))
        below = max(below, np.int32(total & within))
        count = np.int32(count + (copies[i] & within))
    return int(above), int(below), int(count)


@kernel
def _give(sides: tuple[Adjacency, Adjacency], first: int, last: int, plans: Ints) -> int:
    """Carry out the plans on the edges of these vertices, and return their largest load."""
    loads = np.zeros(last - first, np.int64)
    for side in sides:
        starts, other, copies, given, total = side
        capacity = _most_arcs(side, first, last)
        cutoffs, rests = np.empty(capacity, np.int32), np.empty(capacity, np.int32)
        for a in range(first, last):
            cutoff, rest, load = plans[a, 0], plans[a, 1], 0
            start, count = np.uint64(starts[a]), np.uint64(starts[a + 1] - starts[a])
            for i in range(count):  # apart from the next loop, so that it vectorises
                b = np.uint32(other[start + i])
                cutoffs[i], rests[i] = plans[b, 0], plans[b, 1]
            for i in range(count):
                arc = start + i
                old = total[arc]
                mine = _amount_given(old, cutoff, rest)
                given[arc] += mine
                total[arc] = old + mine + _amount_given(old, cutoffs[i], rests[i])
            for i in range(count):
                arc = start + i
                share = np.ceil((given[arc] + 0.5) / np.int32(total[arc] + 1) * ONE)
                load += copies[arc] * np.int32(share)
            loads[a - first] += load
    return int(loads.max())


@helper
def _amount_given(total: np.int32, cutoff: np.int32, rest: np.int32) -> np.int32:
    return np.int32(2 * ONE) if total < cutoff else rest if total == cutoff else np.int32(0)
