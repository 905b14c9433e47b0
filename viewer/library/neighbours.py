"""Section 3 of the paper on its own: count and sample a query's neighbours without listing them."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.estimator import Estimator, provable_psi
from algorithms.solver import as_objects
from algorithms.steps import LEAST_EPS, Options, require_whole
from viewer.library.shapes import ShapeSet, as_shape_set
from viewer.library.solving import Seed, whole_seed


class NeighbourIndex:
    """Estimates how many of the shapes touch a query, and draws some of those at random.

    Queries are shapes of the same kind. One that equals a shape of the set touches that shape too.
    Each call builds the parts of the tree that it needs, so ask many queries at once.

    >>> from densedisks import Disks
    >>> NeighbourIndex(Disks([0, 1, 5], [0, 0, 0], 1)).count(Disks([0, 9], [1, 9], 1))
    array([2, 0])
    """

    def __init__(self, shapes: ShapeSet, eps: float = 0.1, seed: Seed = 0) -> None:
        self._shapes, self._options = as_shape_set(shapes), Options(eps, whole_seed(seed))
        self._rng = np.random.default_rng([self._options.seed, 1])

    def __repr__(self) -> str:
        return f"<NeighbourIndex of {len(self._shapes):,} shapes, eps={self._options.eps:g}>"

    def count(self, queries: ShapeSet) -> Ints:
        """For each query, its number of neighbours. All are within 1±eps, but once in a million."""
        estimator, asked = self._estimator(queries)
        return estimator.estimate(asked).degrees

    def sample(self, queries: ShapeSet, size: int) -> Ints:
        """For each query, a row of `size` neighbours, drawn uniformly and with replacement.

        A query with no neighbour gets `len(shapes)` throughout, as in SciPy's `KDTree.query`.
        """
        require_whole("size", size, least=0)
        estimator, asked = self._estimator(queries)
        estimates = estimator.estimate(asked)
        estimator.rng = self._rng  # the tree is the same in each call, but the draws go on
        drawn, some = np.full((len(asked), size), len(self._shapes)), estimates.degrees > 0
        if size and some.any():
            which = np.repeat(np.flatnonzero(some), size)
            drawn[some] = estimator.draw(asked, estimates, which).reshape(-1, size)
        return drawn

    def _estimator(self, queries: ShapeSet) -> tuple[Estimator, Ints]:
        """The queries are numbered after the shapes, and are no members of the tree."""
        shapes, queries, options = self._shapes, as_shape_set(queries, "queries"), self._options
        if type(queries) is not type(shapes):
            ours, theirs = type(shapes).__name__, type(queries).__name__
            raise TypeError(f"the queries must be {ours}, as the shapes are, but are {theirs}")
        n, objects = len(shapes), as_objects(shapes._followed_by(queries))
        psi = provable_psi(max(options.eps, LEAST_EPS), (n + 1) * (len(queries) + 1), options.delta)
        estimator = Estimator(objects, np.arange(n), psi, np.random.default_rng(options.seed))
        return estimator, n + np.arange(len(queries))
