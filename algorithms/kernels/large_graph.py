"""A listed graph with up to a billion edges. It gives the same answers as `Graph`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, spans
from algorithms.graphs.graph import Excerpt, Graph, densest_count
from algorithms.jit import CORES, kernel, on_threads, parallel, run_cancellably
from algorithms.kernels.large_weights import LargeWeights

BYTES_PER_LISTED_EDGE = 40  # with its weights
EDGES_PER_TASK = 2**22
REMOVED = 2**62  # the key of a vertex that has been removed


@dataclass(frozen=True, eq=False)
class LargeGraph(Graph):
    """Its arrays hold 32-bit numbers, sorted by u and then v."""

    @staticmethod
    def of_batches(n: int, total: int, batches: Iterable[tuple[Ints, Ints]]) -> "LargeGraph":
        keys, done = np.empty(total, np.int64), 0
        for u, v in batches:
            _pack(u.astype(np.int64, copy=False), v.astype(np.int64, copy=False), keys[done:])
            done += len(u)
        run_cancellably("Sorting the edges", keys.sort)
        u, v, copies = np.empty((3, total), np.int32)
        distinct = run_cancellably("Sorting the edges", lambda: _merge_repeats(keys, u, v, copies))
        return LargeGraph(n, u[:distinct], v[:distinct], copies[:distinct])

    def degrees(self) -> Ints:
        return self._sum_by_vertex(_add)

    def densest_prefix(self, order: Ints) -> tuple[Ints, int]:
        rank = np.empty(self.n, np.int32)
        rank[order] = np.arange(self.n)
        joining = self._sum_by_vertex(_join, rank)
        size, edges = densest_count(joining[order])
        return np.flatnonzero(rank < size), edges

    def ascending(self, scores: Ints) -> Ints:
        return run_cancellably("Sorting by weight", lambda: np.argsort(scores, kind="stable"))

    def weights(self) -> LargeWeights:
        return LargeWeights(self)

    def shown(self) -> Excerpt:
        u, v, copies = (row.astype(np.int64) for row in self._part(slice(None, None, self.stride)))
        return Excerpt(self.n, u, v, copies, (self.edges, self.distinct))

    def _sum_by_vertex(self, add: Callable[..., None], *more: Ints) -> Ints:
        """The sum of what add(u, v, copies, *more, out) adds to `out`, over slices of the edges."""
        step = max(-(-self.distinct // CORES), EDGES_PER_TASK // 16, self.n)
        tasks = spans(self.distinct, min(step, max(EDGES_PER_TASK, 16 * self.n)))

        def task(edges: tuple[int, int]) -> Ints:
            out = np.zeros(self.n, np.int64)
            add(*self._part(slice(*edges)), *more, out)
            return out

        return sum(parallel("Counting edges", task, tasks), np.zeros(self.n, np.int64))

    @cached_property
    def starts(self) -> tuple[Ints, Ints]:
        """Where each vertex begins among the edges by u, and in what `by_v` returns."""
        by_u, by_v = np.zeros((2, self.n + 1), np.int64)
        parallel("Sorting the edges", lambda job: _count(*job), [(self.u, by_u), (self.v, by_v)])
        return by_u.cumsum(), by_v.cumsum()

    def by_v(self, *columns: Ints) -> list[Ints]:
        """Columns with a value for each edge, sorted by the end v."""

        def sort(column: Ints) -> Ints:
            out = np.empty_like(column)
            _scatter(self.v, column, self.starts[1].copy(), out)
            return out

        return on_threads("Sorting the edges", sort, list(columns))

    def remove_least(self) -> tuple[Ints, Ints]:
        """A tournament tree finds the least degree."""
        leaves = 1 << self.n.bit_length()
        tournament = np.full(2 * leaves, REMOVED)
        tournament[leaves : leaves + self.n] = self.degrees() << 32 | np.arange(self.n)
        while leaves := leaves // 2:
            children = tournament[2 * leaves : 4 * leaves].reshape(-1, 2)
            tournament[leaves : 2 * leaves] = np.minimum(*children.T)
        neighbours = (self.starts[0], self.v), (self.starts[1], self.by_v(self.u)[0])
        left, done = np.empty(self.n, np.int64), 0
        while done < self.n:
            progress.report("Removing the weakest", done / self.n)
            done = _remove(tournament, neighbours, left, done)
        return left & 2**32 - 1, left >> 32

    def _part(self, span: slice) -> tuple[Ints, Ints, Ints]:
        return self.u[span], self.v[span], self.copies[span]


@kernel
def _pack(u: Ints, v: Ints, keys: Ints) -> None:
    for i in range(len(u)):
        keys[i] = min(u[i], v[i]) << 32 | max(u[i], v[i])


@kernel
def _merge_repeats(keys: Ints, u: Ints, v: Ints, copies: Ints) -> int:
    """Turn sorted keys into distinct edges, and return how many there are."""
    size, last, repeats = 0, -1, 0
    for key in keys:  # with no branch, since nothing can predict a repeat
        size, repeats, last = size + (key != last), repeats * (key == last) + 1, key
        at = np.uint64(size - 1)
        u[at], v[at], copies[at] = key >> 32, key & 2**32 - 1, repeats
    return size


@kernel
def _add(u: Ints, v: Ints, copies: Ints, out: Ints) -> None:
    for edge in range(len(u)):
        out[np.uint32(u[edge])] += copies[edge]
        out[np.uint32(v[edge])] += copies[edge]


@kernel
def _join(u: Ints, v: Ints, copies: Ints, rank: Ints, out: Ints) -> None:
    """Count each edge at the end that joins a prefix later."""
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        at_b = copies[edge] * (np.uint32(rank[a] - rank[b]) >> np.uint32(31))
        out[b] += at_b
        out[a] += copies[edge] - at_b


@kernel
def _count(ends: Ints, out: Ints) -> None:
    for end in ends:
        out[np.uint32(end + 1)] += 1


@kernel
def _scatter(ends: Ints, values: Ints, free: Ints, out: Ints) -> None:
    for edge in range(len(ends)):
        end = np.uint32(ends[edge])
        out[np.uint64(free[end])] = values[edge]
        free[end] += 1


@kernel
def _remove(
    tournament: Ints, neighbours: tuple[tuple[Ints, Ints], ...], left: Ints, done: int
) -> int:
    """Remove some more. A node holds the least degree·2³² + vertex below it, as `left` will."""
    leaves, work = len(tournament) // 2, 0
    while done < len(left) and work < EDGES_PER_TASK:
        left[done], least = tournament[1], tournament[1] & 2**32 - 1
        node = leaves + least
        tournament[node] = REMOVED
        while node := node >> 1:
            tournament[node] = min(tournament[2 * node], tournament[2 * node + 1])
        for starts, ends in neighbours:
            for other in ends[starts[least] : starts[least + 1]]:
                node = leaves + other
                key = tournament[node] - 2**32 if tournament[node] < REMOVED else REMOVED
                while node and key < tournament[node]:
                    tournament[node] = key
                    node >>= 1
            work += starts[least + 1] - starts[least] + 16
        done += 1
    return done
