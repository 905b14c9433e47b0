"""Greedy peeling, one object at a time.

Charikar, "Greedy Approximation Algorithms for Finding Dense Components in a Graph", APPROX 2000.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.graphs.compiled.graph import LargeGraph
from algorithms.graphs.graph import Graph, Listed
from algorithms.graphs.listing import all_pairs
from algorithms.paper.reporting import Objects
from algorithms.steps import Options, Result, Step, no_edges


@dataclass(frozen=True, eq=False)
class Removed(Step):
    """The objects in the order in which they left, and the degree that each had then."""

    order: Ints
    degrees: Ints


def greedy(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/2: the densest one met while removing the least degree."""
    graph = all_pairs(objects)
    yield Listed(graph.shown())
    if not graph.edges:
        yield no_edges()
        return
    removed = remove_least(graph)
    yield removed
    members, edges = graph.densest_prefix(removed.order[::-1])
    # The first member of the optimum to leave still had d neighbours.
    yield Result(members, edges, float(removed.degrees.max()), 1.0)


def remove_least(graph: Graph) -> Removed:
    """Empty a simple graph, always taking the first vertex of least degree."""
    if isinstance(graph, LargeGraph):
        return Removed(*graph.remove_least())
    degrees = graph.degrees()
    by_vertex = np.argsort(np.concatenate([graph.u, graph.v]), kind="stable")
    neighbours = np.split(np.concatenate([graph.v, graph.u])[by_vertex], np.cumsum(degrees))
    order, left_with = np.empty((2, graph.n), np.int64)
    for turn in range(graph.n):
        progress.report("Removing disks", turn / graph.n)
        least = np.argmin(degrees)
        order[turn], left_with[turn] = least, degrees[least]
        degrees[least] = 2 * graph.n  # stays out of reach, whatever its neighbours subtract
        degrees[neighbours[least]] -= 1
    return Removed(order, left_with)
