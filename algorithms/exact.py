"""The exact answer: list the pairs, then cut."""

from collections.abc import Iterator

from algorithms.cuts import cuts
from algorithms.graph import Listed
from algorithms.reporting import Objects, touching_pairs
from algorithms.steps import Options, Result, Step, no_edges


def exact(objects: Objects, options: Options) -> Iterator[Step]:
    """The union of all densest subsets, which is densest too (Goldberg, 1984)."""
    graph = touching_pairs(objects)
    yield Listed(graph)
    if not graph.edges:
        yield no_edges()
        return
    for cut in cuts(graph):
        yield cut
    yield Result(cut.members, cut.edges, cut.edges / len(cut.members), 1.0)
