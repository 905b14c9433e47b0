"""Greedy peeling, one object at a time.

Charikar, "Greedy Approximation Algorithms for Finding Dense Components in a Graph", APPROX 2000.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.reporting import Objects
from algorithms.steps import Options, Result, Step, no_edges


@dataclass(frozen=True, eq=False)
class Removed(Step):
    """The objects in the order in which they left, and the degree that each had then."""

    order: Ints
    degrees: Ints


def greedy(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/2: the densest one met while removing the least degree."""
    graph = objects.all_pairs()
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
    return Removed(*graph.remove_least())
