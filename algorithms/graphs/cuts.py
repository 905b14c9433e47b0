"""Goldberg's minimum cuts ("Finding a Maximum Density Subgraph", 1984), on a listed graph.

Split every edge evenly between its ends, and let a flow shift load from the vertices above the
guess to those below it. The vertices that cannot reach one with room to spare form the largest
set that beats the guess by the most, or the largest that equals it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from algorithms import progress
from algorithms.arrays import Floats, Ints, Mask
from algorithms.graphs.graph import Graph
from algorithms.steps import Step

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Cut(Step):
    """With the density of the last set as the guess, these members remain."""

    guess: float
    members: Ints
    edges: int


def cuts(graph: Graph) -> Iterator[Cut]:
    """Ever denser sets. The last is the union of all densest subsets of a graph with edges."""
    size = graph.n
    while True:
        progress.report("Cutting")
        kept, guess = _overloaded(graph, graph.edges, size), graph.edges / size
        graph = graph.among(kept)
        yield Cut(guess, np.flatnonzero(kept), graph.edges)
        if kept.sum() == size:
            return
        size = int(kept.sum())


def split_edges(graph: Graph, edges: int, size: int) -> Floats:
    """The share of each edge that its end u carries, with no load above the optimum edges/size."""
    spare = _residual(graph, edges, size)
    return np.asarray(spare[graph.u, graph.v]).ravel() / (2 * size * graph.copies)


def fits_32_bits(graph: Graph) -> bool:
    """Whether the capacities fit in 32 bits. SciPy would truncate them silently."""
    return graph.n * int(graph.degrees().max(initial=0)) < 2**30


def _overloaded(graph: Graph, edges: int, size: int) -> Mask:
    from scipy.sparse.csgraph import breadth_first_order  # slow to import, so not at start-up

    spare = _residual(graph, edges, size)
    spare.eliminate_zeros()
    kept = np.ones(graph.n + 2, bool)
    kept[breadth_first_order(spare.T, graph.n + 1, return_predecessors=False)] = False
    return kept[: graph.n]


def _residual(graph: Graph, edges: int, size: int) -> "csr_array[np.int32]":
    """The capacity that a maximum flow leaves, in whole units of 1/(2·size) of an edge."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    n, vertices = graph.n, np.arange(graph.n)
    source, sink = n, n + 1
    excess, half = size * graph.degrees() - 2 * edges, size * graph.copies
    tails = np.concatenate([graph.u, graph.v, np.full(n, source), vertices]).astype(np.int32)
    heads = np.concatenate([graph.v, graph.u, vertices, np.full(n, sink)]).astype(np.int32)
    capacities = np.concatenate([half, half, np.maximum(excess, 0), np.maximum(-excess, 0)])
    if not fits_32_bits(graph):
        raise ValueError("the graph is too large for 32-bit flows")
    network = csr_array((capacities.astype(np.int32), (tails, heads)), shape=(n + 2, n + 2))
    return csr_array(network - maximum_flow(network, source, sink).flow)
