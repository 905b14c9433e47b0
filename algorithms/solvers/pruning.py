"""Dropping the shapes that can be in no densest subset (the lemma of section 2.1)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.arrays import Ints, Mask
from algorithms.kernels.balance import Balance
from algorithms.shapes.base import Index, Shapes
from algorithms.steps import Result, Step

FIRST_SAMPLE_EDGES = 6  # for each shape: enough to find a dense set to prune by
FIRST_SAMPLE_SWEEPS = 6
MIN_DROP = 0.03  # the share of the edges that another pass must drop


@dataclass(frozen=True, eq=False)
class Pruned(Step):
    """Shapes with fewer than `threshold` neighbours among the survivors so far were dropped."""

    survivors: Ints
    threshold: float
    best: Result


class Survivors:
    """The shapes that may be in a densest subset, their degrees among them, and the best answer.

    Only exact counts drop a shape. Chance decides how many are dropped, but every optimum stays.
    """

    def __init__(self, shapes: Shapes, rng: np.random.Generator) -> None:
        self.shapes, self.rng, self.members = shapes, rng, np.arange(len(shapes))
        self.degrees = self.index.degrees()
        self.best = Result(self.members, self.pairs, int(self.degrees.max(initial=0)) / 2, 1.0)

    @cached_property
    def index(self) -> Index:
        return self.shapes.index(self.members)

    @property
    def pairs(self) -> int:
        return int(self.degrees.sum()) // 2

    def draw(self, stride: int) -> Balance:
        """Each of the survivors' edges with probability 1/stride, to be balanced."""
        return self.index.thinned(self.pairs, stride, self.rng)

    def shapes_at(self, vertices: Ints) -> Ints:
        """The shapes that these vertices of a `draw` stand for."""
        return self.members[self.index.order[vertices]]

    def find_dense_set(self) -> None:
        """Find a dense set in a small sample, to have a density to prune by."""
        balance = self.draw(max(self.pairs // (FIRST_SAMPLE_EDGES * len(self.members)), 1))
        balance.sweep(FIRST_SAMPLE_SWEEPS)
        self.offer(balance.densest_prefix()[0])

    def offer(self, vertices: Ints, edges: int | None = None) -> None:
        """Keep these vertices of a `draw` if they are the densest yet, counting their edges."""
        inside = np.zeros(len(self.members), bool)
        inside[self.index.order[vertices]] = True
        self._keep_if_denser(
            self.members[inside], self._edges_of(inside) if edges is None else edges
        )

    def bound(self, upper: float, confidence: float = 1.0) -> None:
        """Keep a bound on the optimum if it is the lowest yet."""
        if upper < (self.best.upper_bound or np.inf):
            upper = max(upper, self.best.density)
            self.best = replace(self.best, upper_bound=upper, confidence=confidence)

    def prune(self) -> Iterator[Pruned]:
        """Drop the shapes whose degree is below the best density, while that drops enough."""
        while True:
            threshold = self.best.density
            low = self.degrees * len(self.best.members) < self.best.edges
            few_shapes = low.sum() <= MIN_DROP * len(low)
            if few_shapes and self.degrees[low].sum() <= MIN_DROP * self.pairs:
                return
            best = self.best
            self._drop(low)
            yield Pruned(self.members, threshold, best)

    def _drop(self, low: Mask) -> None:
        dropped, self.members = self.members[low], self.members[~low]
        lost, self.degrees = self.degrees[low].sum(), self.degrees[~low]
        vars(self).pop("index", None)
        if lost < self.degrees.sum():
            self.degrees -= self.shapes.index(dropped).count_for(self.index)
        else:
            self.degrees = self.index.degrees()
        self._keep_if_denser(self.members, self.pairs)
        self.bound(int(self.degrees.max()) / 2)  # the largest load, with every edge split evenly

    def _edges_of(self, inside: Mask) -> int:
        """The edges inside. They follow from those outside, if these are fewer to count."""
        outside = int(self.degrees[~inside].sum())
        if outside < self.pairs:
            return self.pairs - outside + self._count_edges(~inside)
        return self._count_edges(inside)

    def _count_edges(self, among: Mask) -> int:
        return int(self.shapes.index(self.members[among]).degrees().sum()) // 2

    def _keep_if_denser(self, members: Ints, edges: int) -> None:
        if edges * len(self.best.members) > self.best.edges * len(members):
            upper = max(self.best.upper_bound or 0, edges / len(members))
            self.best = Result(members, edges, upper, self.best.confidence)
