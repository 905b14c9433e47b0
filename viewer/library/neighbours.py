"""Section 3 of the paper on its own: count and sample a query's neighbours without listing them."""

from copy import copy, deepcopy
from functools import cached_property

import numpy as np

from algorithms import Disks
from algorithms.arrays import Ints
from algorithms.paper.estimator import Estimator, provable_psi
from algorithms.paper.reporting import Reporter
from algorithms.shapes.base import SMALL_PAIRS, Index, Shapes
from algorithms.shapes.disks import DiskShapes
from algorithms.solver import AnyShapes, as_objects
from algorithms.steps import MIN_EPS, Options, require_whole
from viewer.library.shapes import SceneShapes, ShapeSet, as_shape_set, on_sphere
from viewer.library.solving import Seed, whole_seed
from viewer.scene import Scene, shapes_of
from viewer.scene.groups import moved_apart


class NeighbourIndex:
    """Estimates how many of the shapes touch a query, and draws some of those at random.

    Queries are shapes of the same kind. One that equals a shape of the set touches that shape too.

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
        """Each query's number of neighbours. All are within 1±eps, with probability 1 − 10⁻⁶."""
        estimator, asked = self._estimator(queries)
        return estimator.estimate(asked).degrees

    def sample(self, queries: ShapeSet, size: int) -> Ints:
        """For each query, a row of `size` neighbours, drawn uniformly and with replacement.

        A query with no neighbour gets `len(shapes)` throughout, as in SciPy's `KDTree.query`.
        """
        require_whole("size", size, least=0)
        estimator, asked = self._estimator(queries)
        estimates = estimator.estimate(asked)
        estimator.rng = self._rng  # the same tree in each call, but fresh draws
        drawn, some = np.full((len(asked), size), len(self._shapes)), estimates.degrees > 0
        if size and some.any():
            which = np.repeat(np.flatnonzero(some), size)
            drawn[some] = estimator.draw(asked, estimates, which).reshape(-1, size)
        return drawn

    def _estimator(self, queries: ShapeSet) -> tuple[Estimator, Ints]:
        """Return an estimator over the shapes, and the queries' indices, which follow theirs."""
        queries, options = as_shape_set(queries, "queries"), self._options
        n, both = len(self._shapes), _concatenate(self._shapes, queries)
        psi = provable_psi(max(options.eps, MIN_EPS), (n + 1) * (len(queries) + 1), options.delta)
        asked = n + np.arange(len(queries))
        if isinstance(both, Disks) and self._cached_tree.can_answer(both):
            return self._cached_tree.for_queries(both, psi), asked
        rng = np.random.default_rng(options.seed)
        return Estimator(as_objects(both), np.arange(n), psi, rng), asked

    @cached_property
    def _cached_tree(self) -> "_CachedTree":
        everything, rng = np.arange(len(self._shapes)), np.random.default_rng(self._options.seed)
        return _CachedTree(self._shapes._objects, everything, 0, rng)


class _CachedTree(Estimator):
    """A tree over disks, whose cells and indexes are built once for all the calls.

    Boxes cannot be cached so: their index holds ranks that depend on the queries too.
    """

    _both: DiskShapes  # its own disks, and then the queries of one call

    def can_answer(self, both: Disks) -> bool:
        """False if groups or a new projection moved the disks, or the queries need a kd-tree."""
        own, n = self.objects, len(self.members)
        return (
            isinstance(own, DiskShapes)
            and (own.is_large or n * (len(both) - n) <= SMALL_PAIRS)
            and all(np.array_equal(getattr(own.disks, c), getattr(both, c)[:n]) for c in "xyr")
        )

    def for_queries(self, both: Disks, psi: int) -> Estimator:
        estimator = copy(self)
        estimator._both, estimator.psi, estimator.rng = DiskShapes(both), psi, deepcopy(self.rng)
        return estimator

    def reporter(self, level: int, prefix: int) -> Reporter:
        index = copy(super().reporter(level, prefix))
        assert isinstance(index, Index)
        index.shapes = self._both  # the index looks queries up here
        return index


def _concatenate(shapes: ShapeSet, queries: ShapeSet) -> AnyShapes:
    """Concatenate the shapes and the queries, in the form that the algorithms take."""
    if type(queries) is not type(shapes):
        ours, theirs = type(shapes).__name__, type(queries).__name__
        raise TypeError(f"the queries must be {ours}, as the shapes are, but are {theirs}")
    if isinstance(shapes, SceneShapes) and isinstance(queries, SceneShapes):
        _require_comparable(shapes, queries)
        return _concatenate_scenes(shapes._scene, queries._scene)
    names = "_rows", *shapes._names
    both = {name: np.append(getattr(shapes, name), getattr(queries, name)) for name in names}
    return shapes._copy_with(**both)._plain()


def _concatenate_scenes(ours: Scene, theirs: Scene) -> AnyShapes:
    caps = ours.geography and ours.geography.with_caps(*theirs.columns())
    if caps and not (caps.mapped and caps.is_projectable()):
        scene = on_sphere(caps.body, *map(np.append, ours.columns(), theirs.columns()))
    else:
        added = caps.disks() if caps else theirs.disks
        scene = Scene(ours.kind(*map(np.append, ours.disks.columns, added.columns)))
    both = shapes_of(scene)
    if not (ours.groups and theirs.groups):
        return both
    if isinstance(both, Shapes):
        raise ValueError("the disks cover the whole sphere, so choose one group with where")
    names = [np.asarray(each.names)[each.codes] for each in (ours.groups, theirs.groups)]
    return moved_apart(both, np.unique(np.concatenate(names), return_inverse=True)[1])


def _require_comparable(shapes: SceneShapes, queries: SceneShapes) -> None:
    ours, theirs = shapes._scene, queries._scene
    for one, other in (_space(ours), _space(theirs)), (shapes._times, queries._times):
        if one and other and one != other:
            raise ValueError(f"the shapes are {one}, but the queries are {other}")
    if ours.grid and theirs.grid and ours.grid.crs != theirs.grid.crs:
        raise ValueError("the shapes and the queries are in different coordinate systems")


def _space(scene: Scene) -> str:
    """Describe the space that the shapes lie in. Two sets are comparable only if these match."""
    where = f"by longitude and latitude ({scene.geography.body})" if scene.geography else ""
    ends = "with open ends" if scene.kind.open_ends else ""
    groups = "in groups" if scene.groups else ""
    return " ".join(filter(None, (scene.kind.name, where, ends, groups)))
