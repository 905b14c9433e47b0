"""Splitting each edge between its ends so that the loads are as even as possible.

The largest load bounds the density, and the vertices with the highest loads are a dense subset.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from algorithms import work
from algorithms.arrays import Ints
from algorithms.graphs.graph import densest_count
from algorithms.jit import kernel, parallel, patiently
from algorithms.shapes.compiled import search
from algorithms.shapes.compiled.tree import LEAF, Tree

UNIT = 2**14  # an edge, in the whole numbers that keep the bound free of rounding
EDGES_PER_PART, MOST_PARTS = 1_500_000, 16
SERIAL = 40_000  # edges in a round: below this, threads cost more than they save
LAYERS = 7  # a sweep crosses the scene this often, on a part of the edges, so load travels farther


class Piece(NamedTuple):
    """Some edges, and how much of each its end u carries."""

    u: Ints
    v: Ints
    share: Ints

    @staticmethod
    def of(u: Ints, v: Ints) -> "Piece":
        return Piece(u.astype(np.int32), v.astype(np.int32), np.empty(len(u), np.int16))


Tile = list[Piece]


class Balance:
    """Edges in rounds of tiles.

    The tiles of a round share no vertex, so threads work on them at once, always with one outcome.
    """

    def __init__(self, n: int, rounds: list[list[Tile]]) -> None:
        self.n, self._rounds = n, [_fewer_threads(tiles) for tiles in rounds if tiles]
        self.pieces = [piece for tiles in rounds for tile in tiles for piece in tile]
        self.edges = sum(len(piece.u) for piece in self.pieces)
        self.loads = np.zeros(n, np.int64)
        self.each(lambda piece: _halve(*piece, self.loads))

    @property
    def largest(self) -> float:
        return int(self.loads.max()) / UNIT

    def sweep(self, times: int) -> None:
        """Split each edge in turn so that its two ends are as even as it can make them."""
        for _ in range(times):
            self.each(lambda piece: _sweep(*piece, self.loads))

    def densest_prefix(self) -> tuple[Ints, int]:
        """The densest set of the most loaded vertices, and how many of these edges it holds."""
        order = patiently("Balancing loads", lambda: np.argsort(-self.loads, kind="stable"))
        rank, joining = np.empty(self.n, np.int32), np.zeros(self.n, np.int64)
        rank[order] = np.arange(self.n)
        self.each(lambda piece: _join(piece.u, piece.v, rank, joining))
        size, edges = densest_count(joining[order])
        return order[:size], edges

    def some(self, most: int) -> tuple[Ints, Ints]:
        """The ends of at most that many edges, at random."""
        places = np.random.default_rng(0).choice(self.edges, min(most, self.edges), replace=False)
        ends, start = np.empty((2, len(places)), np.int64), 0
        for u, v, _ in self.pieces:
            here = (start <= places) & (places < start + len(u))
            ends[:, here] = u[places[here] - start], v[places[here] - start]
            start += len(u)
        return ends[0], ends[1]

    def each(self, visit: Callable[[Piece], object], stage: str = "Balancing loads") -> None:
        """Visit every piece, never two at once that share a vertex."""
        for tiles in self._rounds:
            parallel(stage, lambda tile: [visit(piece) for piece in tile], tiles)


def _fewer_threads(tiles: list[Tile]) -> list[Tile]:
    pieces = [piece for tile in tiles for piece in tile]
    return tiles if sum(len(piece.u) for piece in pieces) > SERIAL else [pieces]


def thinned(tree: Tree, pairs: int, stride: int, rng: np.random.Generator) -> Balance:
    """Each of the tree's touching pairs with probability 1/stride. Vertices are positions in it.

    The vertices are cut into parts, and round k holds the edges between parts a and a xor k.
    """
    parts = min(2 << (pairs // stride // EDGES_PER_PART).bit_length(), MOST_PARTS)
    leaves = [len(tree.leaves) * part // parts for part in range(parts + 1)]
    tiles = [(a, a ^ k) for k in range(parts) for a in range(parts) if a <= a ^ k]

    def draw(task: tuple[tuple[int, int], np.random.Generator]) -> list[Tile]:
        (a, b), own = task
        leaf, others = leaves[a], (leaves[b] * LEAF, leaves[b + 1] * LEAF)
        layers: list[Tile] = [[] for _ in range(LAYERS)]
        most_of_a_leaf = min(LEAF * (others[1] - others[0]) // stride + 1, pairs)
        out = np.empty((2, search.PIECE + most_of_a_leaf + 1), np.int32)
        while leaf < leaves[a + 1]:
            seed = int(own.integers(2**63))
            leaf, size = search.thin(tree, leaf, leaves[a + 1], others, stride, seed, out)
            for first, layer in enumerate(layers[:size]):
                layer.append(Piece.of(*out[:, first:size:LAYERS]))
        return layers

    stage = "Listing pairs" if stride == 1 else "Drawing edges"
    drawn = parallel(stage, draw, zip(tiles, rng.spawn(len(tiles)), strict=True))
    rounds: list[list[Tile]] = [[] for _ in range(LAYERS * parts)]
    for (a, b), layers in zip(tiles, drawn, strict=True):
        for layer, tile in enumerate(layers):
            rounds[layer * parts + (a ^ b)] += [tile] if tile else []
    balance = Balance(len(tree.ids), rounds)
    work.charge(balance.n, balance.edges)
    return balance


@kernel
def _halve(u: Ints, v: Ints, share: Ints, loads: Ints) -> None:
    for edge in range(len(u)):
        share[edge] = UNIT // 2
        loads[np.uint32(u[edge])] += UNIT // 2
        loads[np.uint32(v[edge])] += UNIT // 2


@kernel
def _sweep(u: Ints, v: Ints, share: Ints, loads: Ints) -> None:
    for edge in range(len(u)):
        a, b, old = np.uint32(u[edge]), np.uint32(v[edge]), share[edge]
        at_a, at_b = loads[a], loads[b]
        # Clamping whole numbers would compile to branches, which nothing can predict.
        new = int(min(max((at_b - at_a) * 0.5 + (old + 0.5), 0.0), float(UNIT)))
        share[edge], loads[a], loads[b] = new, at_a + (new - old), at_b - (new - old)


@kernel
def _join(u: Ints, v: Ints, rank: Ints, joining: Ints) -> None:
    """Count each edge at the end that joins a prefix later."""
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        later = rank[a] > rank[b]
        joining[a] += later
        joining[b] += 1 - later
