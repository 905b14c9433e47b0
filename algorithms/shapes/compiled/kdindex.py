"""What the kd-trees of all shapes do alike: run their kernels on all cores."""

from abc import abstractmethod
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms import work
from algorithms.arrays import Ints, spans
from algorithms.graphs.compiled.balance import Balance
from algorithms.jit import parallel, run_cancellably
from algorithms.paper.reporting import NO_LIMIT
from algorithms.shapes.base import Index
from algorithms.shapes.compiled.thinning import thinned
from algorithms.shapes.compiled.tree import AnyTree

# A task is cut to take a fifth of a second at worst, when every shape has to be tested.
COUNTED_PER_TASK, LISTED_PER_TASK = 2**29, 2**24
MOST_PER_TASK = 4096  # queries


class KdIndex(Index):
    """Each shape supplies a tree, `count`, and the kernels `pick`, `thin` and `flood`."""

    tree: AnyTree
    kernels: ModuleType

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        queries = np.array([query])
        return self.lists(queries)[1] if self.count(queries, limit)[0] <= limit else None

    @property
    def order(self) -> Ints:
        return self.tree.ids

    def thinned(self, pairs: int, stride: int, rng: np.random.Generator) -> Balance:
        thin = partial(self.kernels.thin, *self._extras)
        balance = thinned(self.tree, thin, pairs, stride, rng)
        work.charge(balance.n, balance.edges)
        return balance

    def connected_parts(self) -> Ints:
        by_leaf, labels = np.empty((2, len(self.members)), np.int64)
        flood = partial(self.kernels.flood, *self._extras, self.tree, by_leaf)
        run_cancellably("Finding connected parts", flood)
        labels[self.tree.ids] = by_leaf
        return labels

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        sizes = self.count(queries)
        firsts = np.concatenate([[0], sizes.cumsum()])
        ranks = np.arange(firsts[-1]) - np.repeat(firsts[:-1], sizes)
        return sizes, self._pick(queries, firsts, ranks)

    def pick(self, queries: Ints, ranks: Ints) -> Ints:
        """Equal queries in a row share their report."""
        new = np.ones(len(queries) + 1, bool)
        new[1:-1] = queries[1:] != queries[:-1]
        firsts = np.flatnonzero(new)
        return self._pick(queries[firsts[:-1]], firsts, ranks.astype(np.int64))

    @property
    def _extras(self) -> tuple[Any, ...]:
        """What this shape's `thin` and `flood` take ahead of the tree."""
        return ()

    def _pick(self, queries: Ints, firsts: Ints, ranks: Ints) -> Ints:
        ask(self.kernels, self.tree, self._values(queries), self._own(queries), firsts, ranks)
        return self.members[ranks]

    @abstractmethod
    def _values(self, chosen: Ints) -> NDArray[Any]:
        """These shapes as the queries of the `pick` kernel."""

    def _own(self, queries: Ints) -> Ints:
        """Each query's position among the members, or −1."""
        if not len(self.members):
            return np.full(len(queries), -1)
        at = self.members.searchsorted(queries)
        return np.where(self.members.take(at, mode="clip") == queries, at, -1)


def ask(
    kernels: ModuleType,
    tree: AnyTree,
    queries: NDArray[Any],
    own: Ints,
    firsts: Ints | None = None,
    ranks: Ints | None = None,
) -> Ints:
    """`kernels.pick` on all cores. Returns the sizes, which is all it does without ranks."""
    sizes = np.empty(len(own), np.int64)
    if firsts is None or ranks is None:
        firsts = ranks = np.zeros(len(own) + 1, np.int64)

    def task(span: tuple[int, int]) -> None:
        kernels.pick(tree, queries, own, firsts, ranks, sizes, *span)

    parallel("Finding neighbours", task, spans(len(own), per_task(LISTED_PER_TASK, tree)))
    return sizes


def per_task(tests: int, tree: AnyTree) -> int:
    return min(tests // (len(tree.ids) + 1) + 1, MOST_PER_TASK)
