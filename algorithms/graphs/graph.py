"""A multigraph whose edges are listed, for the solvers that need them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.graphs.weights import PlainWeights, Weights
from algorithms.steps import Step

EDGES_SHOWN = 4000  # in a step, so that the recording of a large scene stays small


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices 0 to n−1. Edge e joins u[e] < v[e] and is present copies[e] times.

    This is the back end in plain NumPy. `LargeGraph` gives the same answers with compiled code.
    """

    n: int
    u: Ints
    v: Ints
    copies: Ints

    @staticmethod
    def of(n: int, u: Ints, v: Ints) -> "Graph":
        """The multigraph of the given pairs, in which a repeated pair counts each time."""
        keys = np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v)
        keys, copies = np.unique(keys, return_counts=True)
        return Graph(n, keys // max(n, 1), keys % max(n, 1), copies)

    @staticmethod
    def of_batches(n: int, total: int, batches: Iterable[tuple[Ints, Ints]]) -> "Graph":
        """`of` for that many pairs in all, which come in batches."""
        u, v = zip(*batches, strict=True)
        return Graph.of(n, np.concatenate(u), np.concatenate(v))

    @property
    def edges(self) -> int:
        return int(self.copies.sum())

    @property
    def distinct(self) -> int:
        return len(self.u)

    @property
    def stride(self) -> int:
        """Every so many edges are few enough to show."""
        return self.distinct // EDGES_SHOWN + 1

    def shown(self) -> "Graph":
        """What a step keeps of this graph: all of it, or every `stride`-th edge of a large one."""
        return self

    def loads(self, at_u: Floats | Ints, at_v: Floats | Ints) -> Floats:
        """For each vertex, the sum of what its edges hold at its end."""
        return np.add(
            np.bincount(self.u, at_u, self.n), np.bincount(self.v, at_v, self.n), dtype=float
        )

    def degrees(self) -> Ints:
        return self.loads(self.copies, self.copies).astype(np.int64)

    def among(self, kept: Mask) -> "Graph":
        """The edges with both ends kept. The vertices keep their numbers."""
        inside = kept[self.u] & kept[self.v]
        return Graph(self.n, self.u[inside], self.v[inside], self.copies[inside])

    def densest_prefix(self, order: Ints) -> tuple[Ints, int]:
        """The members and edge count of the densest prefix of an order of all the vertices."""
        rank = np.empty(self.n, np.int64)
        rank[order] = np.arange(self.n)
        joined = np.maximum(rank[self.u], rank[self.v])  # an edge joins with its later end
        size, edges = densest_count(np.bincount(joined, self.copies, self.n))
        return np.flatnonzero(rank < size), edges

    def ascending(self, scores: Ints) -> Ints:
        """The vertices in the order of their scores, the lower number first among equals."""
        return np.argsort(scores, kind="stable")

    def weights(self) -> Weights:
        """Fresh weights on the edges, for the solver of Bahmani, Goel and Munagala."""
        return PlainWeights(self)

    def remove_least(self) -> tuple[Ints, Ints]:
        """Empty a simple graph, always taking the first vertex of least degree.

        Returns the vertices in the order in which they left, and the degree that each had then.
        """
        degrees = self.degrees()
        by_vertex = np.argsort(np.concatenate([self.u, self.v]), kind="stable")
        neighbours = np.split(np.concatenate([self.v, self.u])[by_vertex], np.cumsum(degrees))
        order, left_with = np.empty((2, self.n), np.int64)
        for turn in range(self.n):
            progress.report("Removing the weakest", turn / self.n)
            least = np.argmin(degrees)
            order[turn], left_with[turn] = least, degrees[least]
            degrees[least] = 2 * self.n  # stays out of reach, whatever its neighbours subtract
            degrees[neighbours[least]] -= 1
        return order, left_with


def densest_count(joining: Ints | Floats) -> tuple[int, int]:
    """The size and edges of the densest prefix, given the edges that each vertex adds to it."""
    edges = joining.cumsum()
    last = int(np.argmax(edges / np.arange(1, len(edges) + 1)))
    return last + 1, int(edges[last])


@dataclass(frozen=True, eq=False)
class Excerpt(Graph):
    """A few of the edges of a large graph, to show. `edges` and `distinct` count the whole."""

    whole: tuple[int, int]

    @property
    def edges(self) -> int:
        return self.whole[0]

    @property
    def distinct(self) -> int:
        return self.whole[1]


@dataclass(frozen=True, eq=False)
class Listed(Step):
    """Every touching pair was listed. Of a large scene, the step keeps only an `Excerpt`."""

    graph: Graph
