"""Splitting each edge between its ends so that the loads are as even as possible.

The largest load bounds the density, and the vertices with the highest loads are a dense subset.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.graph import densest_count
from algorithms.jit import kernel, parallel, run_cancellably

UNIT = 2**14  # an edge, in the whole numbers that keep the bound free of rounding
MOMENTUM = 0.8  # the share of a vertex's past loads that is carried into the next sweep
BYTES_PER_BALANCED_EDGE = 11
SERIAL_EDGES = 40_000  # edges in a round: below this, threads cost more than they save
_STAGE = "Balancing loads"


class Piece(NamedTuple):
    """Some edges, and how much of each its end u carries."""

    u: Ints
    v: Ints
    share: Ints

    @staticmethod
    def of(u: Ints, v: Ints) -> "Piece":
        return Piece(u.astype(np.int32), v.astype(np.int32), np.empty(len(u), np.int16))


Tile = list[Piece]  # the edges between two parts of the vertices


class Balance:
    """Edges in rounds of tiles.

    The tiles of a round share no vertex, so threads may work on them in any order.
    """

    def __init__(self, n: int, rounds: list[list[Tile]]) -> None:
        self.n, self._rounds = n, [_fewer_threads(tiles) for tiles in rounds if tiles]
        self.pieces = [piece for tiles in rounds for tile in tiles for piece in tile]
        self.edges = sum(len(piece.u) for piece in self.pieces)
        self.loads = np.zeros(n, np.int64)
        self.run(_halve, self.loads)
        self._with_momentum = np.zeros(n, np.int64)

    @staticmethod
    def of_batches(n: int, batches: Iterable[tuple[Ints, Ints]]) -> "Balance":
        """Edges in no useful order, which one thread must balance alone."""
        return Balance(n, [[[Piece.of(u, v)]] for u, v in batches])

    @property
    def largest_load(self) -> float:
        return int(self.loads.max()) / UNIT

    def sweep(self, times: int) -> None:
        """Split each edge in turn so that its two ends are as even as it can make them.

        Alone, that moves load by one neighbourhood for each sweep. Momentum adds a vertex's recent
        loads to its own, which moves load farther. The last sweep evens out the true loads.
        """
        for left in reversed(range(times)):
            past = (self._with_momentum * MOMENTUM).astype(np.int64)
            loads = self.loads + past if left else self.loads
            self.run(_sweep, loads)
            self.loads = loads - past if left else loads
            self._with_momentum = self.loads + past

    def ranking(self) -> Ints:
        """The vertices, by their loads with momentum, the highest first."""
        return run_cancellably(_STAGE, lambda: np.argsort(-self._with_momentum, kind="stable"))

    def densest_prefix(self) -> tuple[Ints, int]:
        """The densest prefix of the `ranking`, and how many of these edges it holds."""
        order = self.ranking()
        rank, joining = np.empty(self.n, np.int32), np.zeros(self.n, np.int64)
        rank[order] = np.arange(self.n)
        self.run(_join, rank, joining)
        size, edges = densest_count(joining[order])
        return order[:size], edges

    def random_edges(self, most: int) -> tuple[Ints, Ints]:
        """The ends of at most that many edges, at random."""
        places = np.random.default_rng(0).choice(self.edges, min(most, self.edges), replace=False)
        ends, start = np.empty((2, len(places)), np.int64), 0
        for u, v, _ in self.pieces:
            here = (start <= places) & (places < start + len(u))
            ends[:, here] = u[places[here] - start], v[places[here] - start]
            start += len(u)
        return ends[0], ends[1]

    def run(self, visit: Callable[..., object], *more: object, stage: str = _STAGE) -> bool:
        """visit(u, v, share, *more) for every piece, never two at once that share a vertex.

        Returns whether any call returned True.
        """

        def visit_tile(tile: Tile) -> list[object]:
            return [visit(*piece, *more) for piece in tile]

        results = [tile for tiles in self._rounds for tile in parallel(stage, visit_tile, tiles)]
        return any(map(any, results))


def _fewer_threads(tiles: list[Tile]) -> list[Tile]:
    """Join a round's tiles into one if it has too few edges to be worth threads."""
    pieces = [piece for tile in tiles for piece in tile]
    return tiles if sum(len(piece.u) for piece in pieces) > SERIAL_EDGES else [pieces]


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
def _join(u: Ints, v: Ints, share: Ints, rank: Ints, joining: Ints) -> None:
    """Count each edge at the end that joins a prefix later."""
    for edge in range(len(u)):
        a, b = np.uint32(u[edge]), np.uint32(v[edge])
        later = rank[a] > rank[b]
        joining[a] += later
        joining[b] += 1 - later
