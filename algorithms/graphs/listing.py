"""Graphs of a scene, on the path that suits its size, and only if they fit in memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.graphs.compiled.balance import thinned
from algorithms.graphs.compiled.graph import LargeGraph
from algorithms.graphs.graph import Graph
from algorithms.memory import require_room
from algorithms.paper.reporting import Objects, edges_among, touching_pairs
from algorithms.shapes.compiled.index import LargeScene
from algorithms.shapes.disks import rough_pairs

BYTES_PER_EDGE = 40


def refuse_early(objects: Objects, most: float = np.inf) -> None:
    """Raise a MemoryError if a glance shows that the pairs, or `most` of them, will not fit."""
    if isinstance(objects, LargeScene):
        rough, doubt = rough_pairs(objects.disks)
        require_room(min(rough - doubt, most), BYTES_PER_EDGE)


def all_pairs(objects: Objects) -> Graph:
    """The whole intersection graph."""
    if not isinstance(objects, LargeScene):
        return touching_pairs(objects)
    refuse_early(objects)
    pairs, ids = edges_among(objects, np.arange(len(objects))), objects.tree.ids

    def batches() -> Iterator[tuple[Ints, Ints]]:
        pieces = thinned(objects.tree, pairs, 1, np.random.default_rng(0)).pieces
        for done, piece in enumerate(pieces):
            progress.report("Sorting the edges", done / len(pieces))
            yield ids[piece.u], ids[piece.v]

    return multigraph(objects, pairs, batches())


def multigraph(objects: Objects, total: int, batches: Iterable[tuple[Ints, Ints]]) -> Graph:
    """The graph of that many pairs of the objects, which come in batches."""
    require_room(total, BYTES_PER_EDGE)
    if isinstance(objects, LargeScene):
        return LargeGraph.of_batches(len(objects), total, batches)
    u, v = zip(*batches, strict=True)
    return Graph.of(len(objects), np.concatenate(u), np.concatenate(v))
