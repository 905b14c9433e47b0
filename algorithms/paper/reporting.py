"""The reporting structure that the paper takes as given (sections 2.2 and 3.1), for any shapes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Protocol

import numpy as np

from algorithms import work
from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph

NO_LIMIT = 2**62


class Reporter(ABC):
    """An index over some of the objects, its `members`. Objects are known by their numbers.

    Only `report` needs writing. The other methods repeat it over many queries, and an index may
    replace them with faster ones that give the same answers.
    """

    def __init__(self, members: Ints) -> None:
        self.members = members

    @abstractmethod
    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        """The members that touch `query`, ascending and without itself; None past `limit`."""

    def count(self, queries: Ints, limit: int = NO_LIMIT) -> Ints:
        """The length of each query's report, or limit + 1 where it gave up."""
        reports = (self.report(query, limit) for query in queries)
        return np.array([limit + 1 if found is None else len(found) for found in reports], np.int64)

    def pick(self, queries: Ints, ranks: Ints) -> Ints:
        """For each query, the entry of its report at the given rank."""
        distinct, which = np.unique(queries, return_inverse=True)
        sizes, found = self.lists(distinct)
        return found[(np.cumsum(sizes) - sizes)[which] + ranks]

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        """The lengths of the queries' reports, and the reports end to end."""
        reports = [found for query in queries if (found := self.report(query)) is not None]
        sizes = np.array([len(found) for found in reports], np.int64)
        return sizes, np.concatenate([self.members[:0], *reports])


class Objects(Protocol):
    """Shapes numbered from 0, any ascending subset of which can be indexed."""

    def __len__(self) -> int: ...

    def index(self, members: Ints) -> Reporter: ...

    @property
    def is_large(self) -> bool:
        """Whether a run may take long."""

    def all_pairs(self) -> Graph:
        """The whole intersection graph (section 2.2)."""

    def multigraph(self, total: int, batches: Iterable[tuple[Ints, Ints]]) -> Graph:
        """The graph of that many pairs, which come in batches and may repeat."""

    def require_memory(self, most: float) -> None:
        """Raise a MemoryError at once if the pairs, or `most` of them, will clearly not fit."""


def touching_pairs(objects: Objects) -> Graph:
    """The whole intersection graph, from one report for each object."""
    everything = np.arange(len(objects))
    sizes, v = objects.index(everything).lists(everything)
    u = np.repeat(everything, sizes)
    once = u < v
    work.charge(len(objects), len(u) // 2)
    return Graph(len(objects), u[once], v[once], np.ones(len(u) // 2, np.int64))


def edges_among(objects: Objects, members: Ints) -> int:
    """The exact number of touching pairs among the members, without listing them."""
    return int(objects.index(members).count(members).sum()) // 2
