"""The exact optimum of any listed graph, by the flow that suits its size."""

from collections.abc import Iterator

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, spans
from algorithms.graphs.cuts import cuts, fits_32_bits
from algorithms.graphs.graph import Graph
from algorithms.kernels.flow import BYTES_PER_FLOW_EDGE, Flow
from algorithms.memory import require_memory

# SciPy's flow needs no compiler, but it is slower and cannot be cancelled.
MAX_SCIPY_VERTICES, MAX_SCIPY_EDGES = 20_000, 400_000
EDGES_PER_BATCH = 2**20


def optimum(graph: Graph, edges: int, size: int) -> tuple[Ints, int]:
    """The union of the densest subsets, and its edges. Some set has the density edges/size."""
    small = graph.n <= MAX_SCIPY_VERTICES and graph.distinct <= MAX_SCIPY_EDGES
    if small and fits_32_bits(graph):
        *_, last = cuts(graph)
        return last.members, last.edges
    require_memory(graph.edges, BYTES_PER_FLOW_EDGE)
    *_, (_, members, edges) = Flow.of_batches(graph.n, _every_copy(graph)).cuts(edges, size)
    return members, edges


def _every_copy(graph: Graph) -> Iterator[tuple[Ints, Ints]]:
    for start, stop in spans(graph.distinct, EDGES_PER_BATCH):
        progress.report("Cutting")
        copies = graph.copies[start:stop]
        yield np.repeat(graph.u[start:stop], copies), np.repeat(graph.v[start:stop], copies)
