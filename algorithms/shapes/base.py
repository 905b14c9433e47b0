"""What a kind of shape must implement, and the default methods built on that.

A new shape needs only `__len__`, `touching` and `subset` for every algorithm to run on it, at any
size. To make them fast, it gives an `Index` of its own that replaces the plain methods here.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np

from algorithms import memory, progress, work
from algorithms.arrays import Ints, Mask, spans
from algorithms.graphs.graph import Graph
from algorithms.kernels.balance import Balance
from algorithms.kernels.large_graph import BYTES_PER_LISTED_EDGE, LargeGraph
from algorithms.paper.reporting import NO_LIMIT, Reporter, edges_among, touching_pairs

# Up to these sizes, NumPy has the answer about as soon as the compiled code has loaded.
SMALL_COUNT, SMALL_PAIRS = 20_000, 300_000
RANDOM_PAIRS = 200_000  # are tested for a rough count of the touching ones
QUERIES_PER_BATCH = 1024


class Shapes(ABC):
    """Shapes of one kind, numbered from 0. They are the `Objects` of the paper's algorithms."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        """Whether shape u touches shape v, broadcast over arrays of numbers."""

    @abstractmethod
    def subset(self, members: Ints) -> "Shapes":
        """These shapes alone, numbered afresh from 0."""

    def index(self, members: Ints) -> "Index":
        return Index(self, members)

    @cached_property
    def is_large(self) -> bool:
        """Whether their graph is large enough to be worth pruning, and loading compiled code."""
        return not self.are_within(SMALL_COUNT, SMALL_PAIRS)

    def are_within(self, most_shapes: int, most_pairs: int) -> bool:
        """Whether the pairs are surely few enough, or seem so among few enough shapes."""
        n = len(self)
        return n * n / 2 <= most_pairs or (n <= most_shapes and self.rough_pairs()[0] <= most_pairs)

    def rough_pairs(self) -> tuple[float, float]:
        """About how many pairs touch, going by random ones, and six standard errors of that.

        It decides how to work, and never an answer.
        """
        n = len(self)
        u, v = np.random.default_rng(0).integers(max(n, 1), size=(2, RANDOM_PAIRS if n else 0))
        hits, each = np.count_nonzero(self.touching(u, v) & (u != v)), n * n / 2 / RANDOM_PAIRS
        return hits * each, 6 * math.sqrt(hits) * each

    def require_memory(self, most: float = math.inf) -> None:
        """Raise a MemoryError if a rough count shows that the pairs, or `most`, will not fit."""
        if self.is_large:
            rough, margin = self.rough_pairs()
            memory.require_memory(min(rough - margin, most), BYTES_PER_LISTED_EDGE)

    def all_pairs(self) -> Graph:
        """The whole intersection graph, if it fits in memory."""
        if not self.is_large:
            return touching_pairs(self)
        self.require_memory()
        everything = np.arange(len(self))
        index, pairs = self.index(everything), edges_among(self, everything)

        def batches() -> Iterator[tuple[Ints, Ints]]:
            order, pieces = index.order, index.thinned(pairs, 1, np.random.default_rng(0)).pieces
            for done, piece in enumerate(pieces):
                progress.report("Sorting the edges", done / len(pieces))
                yield order[piece.u], order[piece.v]

        return self.multigraph(pairs, batches())

    def multigraph(self, total: int, batches: Iterable[tuple[Ints, Ints]]) -> Graph:
        """The graph of that many pairs, which come in batches, on the back end for this size."""
        memory.require_memory(total, BYTES_PER_LISTED_EDGE)
        return (LargeGraph if self.is_large else Graph).of_batches(len(self), total, batches)


class Index(Reporter):
    """A reporter that also answers for all its members at once, which the fast solvers need."""

    def __init__(self, shapes: Shapes, members: Ints) -> None:
        super().__init__(members)
        self.shapes = shapes

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        found = self.members[self.shapes.touching(query, self.members) & (self.members != query)]
        return found if len(found) <= limit else None

    def batches(self, queries: Ints) -> Iterator[tuple[int, Ints, Ints]]:
        """`lists` a little at a time, each with the position of its first query."""
        for start, stop in spans(len(queries), QUERIES_PER_BATCH):
            progress.report("Finding neighbours", start / len(queries))
            yield start, *self.lists(queries[start:stop])

    def degrees(self) -> Ints:
        """How many other members touch each member."""
        return self.count_for(self)

    def count_for(self, others: "Index") -> Ints:
        """`count` for the members of this index, or of another that has none of them."""
        counts = self.count(others.members)
        work.charge_reports(counts)
        return counts

    @property
    def order(self) -> Ints:
        """Vertex i of `thinned` is members[order[i]]. Keeping neighbours near speeds it up."""
        return np.arange(len(self.members))

    def thinned(self, pairs: int, stride: int, rng: np.random.Generator) -> Balance:
        """Each of the members' touching pairs, of which there are `pairs`, one time in `stride`."""

        def kept() -> Iterator[tuple[Ints, Ints]]:
            for u, v in self._pairs():
                chosen = rng.choice(len(u), rng.binomial(len(u), 1 / stride), replace=False)
                yield u[chosen], v[chosen]

        work.charge(len(self.members), pairs)
        return Balance.of_batches(len(self.members), kept())

    def connected_parts(self) -> Ints:
        """A label for each member, equal for those that a chain of touching members joins."""
        from scipy.sparse import coo_array  # slow to import, so not at start-up
        from scipy.sparse.csgraph import connected_components

        n = len(self.members)
        labels: Ints = np.arange(n)
        for u, v in self._pairs():
            joins = coo_array((np.ones(len(u)), (labels[u], labels[v])), shape=(n, n))
            labels = connected_components(joins, directed=False)[1][labels]
        return labels

    def _pairs(self) -> Iterator[tuple[Ints, Ints]]:
        """The touching pairs u < v, as positions among the members, in batches."""
        for start, sizes, found in self.batches(self.members):
            u, v = np.repeat(start + np.arange(len(sizes)), sizes), self.members.searchsorted(found)
            yield u[u < v], v[u < v]
