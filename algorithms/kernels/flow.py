"""Goldberg's cuts on a large graph: push and relabel, starting from loads that are nearly even.

A vertex above the guess pushes its parts of edges to their other ends, toward one below it.
Everything is counted in whole numbers, so the cut is exact.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Ints, Mask, spans
from algorithms.jit import CORES, helper, kernel, parallel, run_cancellably
from algorithms.kernels.balance import UNIT, Balance
from algorithms.memory import require_memory

BYTES_PER_FLOW_EDGE, BYTES_PER_DENSE_EDGE = 36, 15  # with the `Balance` that it starts from
DENSE = 2000  # edges for each vertex; from here on, sweeps leave the flow little to move
DENSE_STRIDE = 8  # a power of 2: in a dense graph, one edge in so many becomes arcs
BORDERLINE = 0.01  # of the vertices, on each side of the expected cut
MAX_ATTEMPTS = 4  # for one cut; then all the edges become arcs
UNREACHABLE = 2**30  # the label of a vertex that can reach no negative excess
REMOVED = UNREACHABLE + 1  # ... and of one that an earlier cut removed
VERTICES_PER_TASK = 4096


class Network(NamedTuple):
    """The arcs of vertex a run from starts[a] up to starts[a+1].

    Along each, a carries `carried` of the edge to `head`, and the arc `twin` carries the rest.
    A label is at most the number of arcs from its vertex to one whose excess is negative.
    """

    starts: Ints
    head: Ints
    twin: Ints
    carried: Ints
    excess: Ints
    label: Ints


class ArcChoice(NamedTuple):
    """The edges with arcs: one in `stride`, and all at a `borderline` vertex."""

    stride: int
    borderline: Mask


def bytes_per_edge(n: int, edges: int) -> int:
    """What a `Flow` takes at first for each of these edges among n vertices, with its `Balance`."""
    return BYTES_PER_DENSE_EDGE if _is_dense(n, edges) else BYTES_PER_FLOW_EDGE


def _is_dense(n: int, edges: int) -> bool:
    return edges >= DENSE * n


def _borderline(balance: Balance, stride: int) -> Mask:
    """The vertices ranked nearest the densest set's boundary, whose every edge may matter."""
    near = np.zeros(balance.n, bool)
    if stride > 1:
        size, reach = len(balance.densest_prefix()[0]), int(BORDERLINE * balance.n)
        near[balance.ranking()[max(size - reach, 0) : size + reach]] = True
    return near


class Flow:
    """In a dense graph only some edges become arcs. The others stay split as they are.

    A cut is accepted once no member carries any part of an edge that leaves it, arc or not.
    """

    def __init__(self, balance: Balance, swept: bool = True) -> None:
        dense = swept and _is_dense(balance.n, balance.edges)
        self._make_arcs(balance, DENSE_STRIDE if dense else 1)

    def _make_arcs(self, balance: Balance, stride: int) -> None:
        n, self._unit = balance.n, UNIT
        self._arcs = arcs = ArcChoice(stride, _borderline(balance, stride))
        self._fixed = balance if stride > 1 else None
        degrees = np.zeros(n, np.int64)
        balance.run(_count, arcs, degrees, stage="Cutting")
        starts = np.concatenate([[0], degrees.cumsum()])
        head, twin, carried = np.empty((3, starts[-1]), np.int32)
        network = Network(starts, head, twin, carried, np.zeros(n, np.int64), np.zeros(n, np.int32))
        self._network, free = network, starts.copy()
        balance.run(_link, arcs, network, free, stage="Cutting")

    @staticmethod
    def of_batches(n: int, batches: Iterable[tuple[Ints, Ints]]) -> "Flow":
        return Flow(Balance.of_batches(n, batches), swept=False)

    def cuts(self, edges: int, size: int) -> Iterator[tuple[float, Ints, int]]:
        """Each guess with the members and edges that it leaves, from the density of some set."""
        while True:
            while (cut := self._cut(edges, size)) is None:
                self._make_all_arcs()
            members, inside = cut
            yield edges / size, members, inside
            if inside * size == edges * len(members):
                return
            edges, size = inside, len(members)

    def _make_all_arcs(self) -> None:
        assert self._fixed
        require_memory(self._fixed.edges, BYTES_PER_FLOW_EDGE - BYTES_PER_DENSE_EDGE)
        del self._network  # to free its memory
        self._make_arcs(self._fixed, 1)

    def _cut(self, edges: int, size: int) -> tuple[Ints, int] | None:
        """Keep only the largest set that beats the guess edges/size by the most, or equals it.

        Returns None if the arcs seem too few to find it.
        """
        network, finer = self._network, 2**30 // size
        units, self._unit = (self._unit, size * finer), size * finer
        tasks = spans(len(network.label), VERTICES_PER_TASK)
        parallel("Cutting", lambda span: _rescale(network, *span, *units, edges * finer), tasks)
        self._for_fixed_edges(_add_fixed_loads, network.excess)
        for _ in range(MAX_ATTEMPTS):
            while self._push_once():
                pass
            kept = network.label == UNREACHABLE
            if not self._for_fixed_edges(_give_to_outer_end, network.excess, kept):
                break
        else:
            return None
        network.label[:] = np.where(kept, 0, REMOVED)
        # The members carry their own edges and no others, or they could push those away.
        loads = network.excess[kept] + edges * finer
        return np.flatnonzero(kept), int(loads.sum()) // self._unit

    def _for_fixed_edges(self, visit: Callable[..., bool | None], *arrays: Ints | Mask) -> bool:
        """Run a kernel over the edges that are no arcs. Returns whether any call returned True."""
        if self._fixed is None:
            return False
        return self._fixed.run(visit, self._arcs, self._unit, *arrays, stage="Cutting")

    def _push_once(self) -> bool:
        """Relabel, and push within each block, then across. Returns whether any could push.

        Threads change the flow by which the cut is found, but never the cut.
        """
        network, n = self._network, len(self._network.label)
        order, waiting = np.empty(n, np.int32), np.zeros(n, bool)
        order = order[: run_cancellably("Cutting", lambda: _label(network, self._unit, order))]
        if not (network.excess[order] > 0).any():
            return False

        work = int(np.diff(network.starts)[order].sum()) + n  # as much as the labelling took

        def push_within(block: tuple[int, int]) -> None:
            inside = order[(block[0] <= order) & (order < block[1])]
            _push(network, inside, block, work * len(inside) // len(order), waiting)

        parallel("Cutting", push_within, spans(n, max(-(-n // CORES), VERTICES_PER_TASK)))
        run_cancellably(
            "Cutting", lambda: _push(network, order[waiting[order]], (0, n), work // 3, waiting)
        )
        return True


@helper
def _is_arc(arcs: ArcChoice, edge: int, a: np.uint32, b: np.uint32) -> bool:
    return bool((edge & (arcs.stride - 1) == 0) | arcs.borderline[a] | arcs.borderline[b])


@kernel
def _count(u: Ints, v: Ints, share: Ints, arcs: ArcChoice, degrees: Ints) -> None:
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        if _is_arc(arcs, edge, a, b):
            degrees[a] += 1
            degrees[b] += 1


@kernel
def _link(u: Ints, v: Ints, share: Ints, arcs: ArcChoice, network: Network, free: Ints) -> None:
    _, head, twin, carried, _, _ = network
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        if not _is_arc(arcs, edge, a, b):
            continue
        there, back = np.uint64(free[a]), np.uint64(free[b])
        head[there], twin[there], carried[there] = b, back, share[edge]
        head[back], twin[back], carried[back] = a, there, UNIT - share[edge]
        free[a] += 1
        free[b] += 1


@kernel
def _add_fixed_loads(
    u: Ints, v: Ints, share: Ints, arcs: ArcChoice, unit: int, excess: Ints
) -> None:
    """Add the edges that are no arcs to the loads of their ends."""
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        if not _is_arc(arcs, edge, a, b):
            part = share[edge] * unit // UNIT
            excess[a] += part
            excess[b] += unit - part


@kernel
def _give_to_outer_end(
    u: Ints, v: Ints, share: Ints, arcs: ArcChoice, unit: int, excess: Ints, kept: Mask
) -> bool:
    """Give each such edge that leaves the kept set to its outer end. Returns whether any moved."""
    any_moved = False
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        if kept[a] != kept[b] and share[edge] != UNIT * kept[b] and not _is_arc(arcs, edge, a, b):
            moved = unit * kept[b] - share[edge] * unit // UNIT
            share[edge], any_moved = UNIT * kept[b], True
            excess[a] += moved
            excess[b] -= moved
    return any_moved


@kernel
def _rescale(network: Network, first: int, last: int, old: int, new: int, allowed: int) -> None:
    """Change the unit of an edge. Both ends round the lower one's part, so that they agree."""
    starts, head, _, carried, excess, label = network
    ratio = new / old
    for a in range(first, last):
        if label[a] != REMOVED:
            load = 0
            for arc in range(np.uint64(starts[a]), np.uint64(starts[a + 1])):
                lower = a < head[arc]
                part = int((carried[arc] if lower else old - carried[arc]) * ratio + 0.5)
                carried[arc] = part if lower else new - part
                load += carried[arc]
            excess[a] = load - allowed


@kernel
def _push(
    network: Network, order: Ints, block: tuple[int, int], budget: int, waiting: Mask
) -> None:
    """Push from these vertices, the last first, until about `budget` arcs have been scanned.

    Only the block's vertices and arcs change. A vertex that must push out of it is `waiting`.
    """
    starts, head, twin, carried, excess, label = network
    n, next_arc = len(label), starts.copy()
    queue, queued = np.empty(n, np.int32), np.zeros(n, np.bool_)
    size, front, (first, last) = len(order), len(order) - 1, block
    for turn, a in enumerate(order):
        queue[turn], queued[a] = a, True
    while size and budget > 0:  # the queue is a ring, and runs backward
        a = queue[front]
        front, size, queued[a] = front - 1 if front else n - 1, size - 1, False
        while excess[a] > 0:
            arc = _admissible_arc(head, carried, label, label[a], next_arc[a], starts[a + 1])
            budget -= arc - next_arc[a] + 1
            if arc < starts[a + 1]:
                b, moved, next_arc[a] = head[arc], min(excess[a], carried[arc]), arc
                if not first <= b < last:
                    waiting[a] = True
                    break
                if not label[b] and moved >= -excess[b]:  # it reaches the guess, so relabel it now
                    moved, label[b] = -excess[b], 1
                carried[arc] -= moved
                carried[twin[arc]] += moved
                excess[a] -= moved
                excess[b] += moved
            else:
                b, next_arc[a] = a, starts[a]
                label[a] += 1
            if excess[b] > 0 and not queued[b]:
                queue[front - size], queued[b] = b, True
                size += 1
            if b == a:
                break


@helper
def _admissible_arc(
    head: Ints, carried: Ints, label: Ints, own_label: int, first: int, last: int
) -> int:
    """The first of these arcs that has something to push to a lower label, or `last`."""
    for arc in range(np.uint64(first), np.uint64(last)):
        if (label[np.uint32(head[arc])] - own_label) & -carried[arc] < 0:  # one branch for both
            return int(np.int64(arc))
    return last


@kernel
def _label(network: Network, unit: int, order: Ints) -> int:
    """Search breadth first from the vertices below the guess. Returns how many reach one."""
    starts, head, _, carried, excess, label = network
    size = 0
    for a in range(len(label)):
        if label[a] != REMOVED:
            label[a], order[size] = 0 if excess[a] < 0 else UNREACHABLE, a
            size += excess[a] < 0
    done = 0
    while done < size:
        a = order[done]
        for arc in range(np.uint64(starts[a]), np.uint64(starts[a + 1])):
            b = np.uint32(head[arc])
            # If b is unseen, and can push to a. One branch tests both.
            if ((label[b] ^ UNREACHABLE) - 1) & (carried[arc] - unit) < 0:
                label[b], order[size] = label[a] + 1, b
                size += 1
        done += 1
    return size
