"""The edge weights of Bahmani, Goel and Munagala, in whole numbers so that every path agrees."""

from typing import TYPE_CHECKING, Protocol

import numpy as np

from algorithms.arrays import Floats, Ints

if TYPE_CHECKING:
    from algorithms.graphs.graph import Graph

ONE = 2**18  # the whole number that stands for 1
LEFT_OVER = 2**31 - 1  # above any total, for up to 2,000 passes


class Weights(Protocol):
    """`total` is what a copy of each edge has received from its two ends.

    Its weight falls as exp(−η·total), so the heaviest edge is the one that has received least.
    Only that order is ever used.
    """

    total: Ints

    def shares(self) -> Floats | None:
        """The share of each edge that its end u carries; None if the graph is too large to show."""

    def hand_out(self, D: int) -> tuple[Ints, float]:
        """Each vertex hands out D: 2 to a copy of each heavy edge, and the rest to the next ones.

        Returns each vertex's cutoff, the total of those next edges, and a bound on the density:
        the largest load, with each edge split in proportion to what its ends have given it.
        """


class PlainWeights:
    """`Weights` in NumPy."""

    def __init__(self, H: "Graph") -> None:
        self.H, self.ends, self.degrees = H, np.array([H.u, H.v]), H.degrees()
        self.received, self.total = np.zeros_like(self.ends), np.zeros_like(H.u)

    def hand_out(self, D: int) -> tuple[Ints, float]:
        H, cutoffs = self.H, self._cutoffs(D)
        heavier, tied = self.total < cutoffs[self.ends], self.total == cutoffs[self.ends]
        left = D - 2 * ONE * H.loads(*H.copies * heavier)
        rest = (left // np.maximum(H.loads(*H.copies * tied), 1)).astype(np.int64)
        self.received += 2 * ONE * heavier + rest[self.ends] * tied
        self.total = self.received.sum(axis=0)
        rounded_up = np.ceil(self._split() * ONE)
        return cutoffs, float(H.loads(*H.copies * rounded_up).max()) / ONE

    def shares(self) -> Floats:
        return np.array(self._split()[0])

    def _split(self) -> Floats:
        """The share of each edge at u and at v. The halves split an edge that got nothing."""
        return np.asarray((self.received + 0.5) / (self.total + 1))

    def _cutoffs(self, D: int) -> Ints:
        """The total of the edge at which each vertex's D runs out, the heaviest coming first."""
        H, degrees, needed = self.H, self.degrees, -(-D // (2 * ONE))
        order = np.argsort(self.ends << 32 | self.total, axis=None) % H.distinct
        ahead = np.cumsum(degrees) - degrees
        last = np.searchsorted(np.cumsum(H.copies[order]), ahead + needed)
        return np.where(degrees >= needed, self.total[order.take(last, mode="clip")], LEFT_OVER)
