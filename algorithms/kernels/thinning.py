"""Drawing a share of a tree's touching pairs, laid out so that threads can balance them."""

import threading
from collections.abc import Callable

import numpy as np

from algorithms.arrays import Ints
from algorithms.jit import parallel
from algorithms.kernels.balance import Balance, Piece, Tile
from algorithms.kernels.kdtree import LEAF, KdTree
from algorithms.kernels.search import PAIRS_PER_CALL

EDGES_PER_PART, MAX_PARTS = 1_500_000, 16
LAYERS = 7  # a sweep crosses the scene this often, on a part of the edges, so load travels farther


class PieceBuffer:
    """One block of memory for all the pieces. Freed, it goes back to the system.

    Small arrays would stay in the heap of the thread that made them, and the next solve may not
    run on that thread.
    """

    def __init__(self, edges: int) -> None:
        u, v = np.empty((2, edges), np.int32)
        self._block = Piece(u, v, np.empty(edges, np.int16))
        self._used, self._lock = 0, threading.Lock()

    def piece(self, u: Ints, v: Ints) -> Piece:
        with self._lock:
            span = slice(self._used, self._used + len(u))
            self._used = span.stop
        if span.stop > len(self._block.u):  # chance drew more edges than were expected
            return Piece.of(u, v)
        piece = Piece(*(column[span] for column in self._block))
        piece.u[:], piece.v[:] = u, v
        return piece


def thinned(
    tree: KdTree,
    thin: Callable[..., tuple[int, int]],
    pairs: int,
    stride: int,
    rng: np.random.Generator,
) -> Balance:
    """Each of the tree's touching pairs with probability 1/stride. Vertices are positions in it.

    The vertices are cut into parts, and round k holds the edges between parts a and a xor k.
    """
    parts = min(2 << (pairs // stride // EDGES_PER_PART).bit_length(), MAX_PARTS)
    leaves = [len(tree.leaves) * part // parts for part in range(parts + 1)]
    tiles = [(a, a ^ k) for k in range(parts) for a in range(parts) if a <= a ^ k]
    buffer = PieceBuffer(pairs // stride)

    def draw(task: tuple[tuple[int, int], np.random.Generator]) -> list[Tile]:
        (a, b), own = task
        leaf, others = leaves[a], (leaves[b] * LEAF, leaves[b + 1] * LEAF)
        layers: list[Tile] = [[] for _ in range(LAYERS)]
        most_of_a_leaf = min(LEAF * ((others[1] - others[0]) // stride + 1), pairs)
        out = np.empty((2, PAIRS_PER_CALL + most_of_a_leaf + 1), np.int32)
        while leaf < leaves[a + 1]:
            seed = int(own.integers(2**63))
            leaf, size = thin(tree, leaf, leaves[a + 1], others, stride, seed, out)
            for first, layer in enumerate(layers[:size]):
                layer.append(buffer.piece(*out[:, first:size:LAYERS]))
        return layers

    stage = "Listing pairs" if stride == 1 else "Drawing edges"
    drawn = parallel(stage, draw, zip(tiles, rng.spawn(len(tiles)), strict=True))
    rounds: list[list[Tile]] = [[] for _ in range(LAYERS * parts)]
    for (a, b), layers in zip(tiles, drawn, strict=True):
        for layer, tile in enumerate(layers):
            rounds[layer * parts + (a ^ b)] += [tile] if tile else []
    return Balance(len(tree.ids), rounds)
