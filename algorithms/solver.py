"""The entry point: choose an algorithm and an index, and run.

The public functions take `Disks`, `Boxes` or `Intervals`, and inside the project any `Shapes`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import overload

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph
from algorithms.memory import require_memory
from algorithms.paper.circles import Circles
from algorithms.paper.decomposition import Entered, report_pairs
from algorithms.paper.peeling import peel
from algorithms.paper.sampling import sample
from algorithms.shapes.base import SMALL_COUNT, SMALL_PAIRS, Shapes
from algorithms.shapes.boxes import Boxes, BoxShapes, Intervals, corners
from algorithms.shapes.disks import SLACK, Disks, DiskShapes, touching
from algorithms.shapes.kdindex import BoxesInKdTree, DisksInKdTree
from algorithms.solvers.auto import auto
from algorithms.solvers.exact import exact
from algorithms.solvers.greedy import greedy
from algorithms.solvers.top_k import Solver, find_regions
from algorithms.steps import Options, Result, Step, require_whole
from algorithms.steps import last_result as last_result

AnyShapes = Disks | Boxes | Intervals | Shapes
BYTES_PER_DECOMPOSED_PAIR = 4000  # two crossings, with three cells each


@dataclass(frozen=True)
class Algorithm:
    """A generator of steps, and what a caller may need to know about it."""

    run: Solver
    takes_psi: bool = False
    takes_samples: bool = False
    bounds_closely: bool = False  # its own bound is always within 1+ε of its answer

    def __call__(self, shapes: Shapes, options: Options) -> Iterator[Step]:
        return self.run(shapes, options)


ALGORITHMS = {
    "auto": Algorithm(auto, bounds_closely=True),
    "peel": Algorithm(peel, takes_psi=True),
    "sample": Algorithm(sample, takes_psi=True, takes_samples=True),
    "greedy": Algorithm(greedy),
    "exact": Algorithm(exact, bounds_closely=True),
}


def densest(
    disks: AnyShapes,
    algorithm: str = "auto",
    *,
    eps: float = 0.1,
    seed: int = 0,
    delta: float = 1e-6,
    psi: int | None = None,
    samples: int | None = None,
) -> Result:
    """Find a subset of the disks, boxes or intervals with the most touching pairs per member.

    With d the optimum, the density found is d for "exact", at least d/2 for "greedy", and with
    probability 1 − delta at least d/(1+eps) for "auto" and "sample" and d/(2+eps) for "peel".
    `psi` and `samples` replace the estimator's limit and the number of drawn edges that the proofs
    need. The same seed gives the same run.

    >>> result = densest(Disks([40, 0, 1.5, 0.7], [40, 0, 0, 1.2], [1, 1, 1, 1]))
    >>> result.members.tolist(), result.edges, result.density
    ([1, 2, 3], 3, 1.0)

    Har-Peled and Rahul, "Approximating Densest Subgraph in Geometric Intersection Graphs",
    STACS 2025.
    """
    steps = trace(disks, algorithm, eps=eps, seed=seed, delta=delta, psi=psi, samples=samples)
    return last_result(steps)


def trace(
    disks: AnyShapes,
    algorithm: str = "auto",
    *,
    eps: float = 0.1,
    seed: int = 0,
    delta: float = 1e-6,
    psi: int | None = None,
    samples: int | None = None,
) -> Iterator[Step]:
    """Yield the steps of `densest` as they happen. The last one is its result."""
    run, options = _checked(disks, algorithm), Options(eps, seed, delta, psi, samples)

    def steps() -> Iterator[Step]:  # bad arguments fail at once, but work waits for the first step
        yield from run(as_objects(disks), options)

    return steps()


def regions(
    disks: AnyShapes,
    count: int,
    algorithm: str = "auto",
    *,
    eps: float = 0.1,
    seed: int = 0,
    delta: float = 1e-6,
    psi: int | None = None,
    samples: int | None = None,
) -> list[Result]:
    """Find up to `count` crowded regions: connected, and with no disk in common.

    The first is the largest connected part of the densest subset. It is removed, and so on until
    no two disks touch. The keywords are those of `densest`. Each region's factor and bound hold
    for the disks that were left, all together with probability 1 − delta.

    >>> disks = Disks([40, 0, 1.5, 0.7, 41], [40, 0, 0, 1.2, 40], [1, 1, 1, 1, 1])
    >>> [(region.members.tolist(), region.density) for region in regions(disks, 5)]
    [([1, 2, 3], 1.0), ([0, 4], 0.5)]
    """
    require_whole("count", count, least=0)
    found = each_region(disks, algorithm, Options(eps, seed, delta, psi, samples))
    return list(islice(found, min(count, len(disks))))


def each_region(disks: AnyShapes, algorithm: str, options: Options) -> Iterator[Result]:
    """Yield the regions one at a time. A region does not depend on how many follow it."""
    run = _checked(disks, algorithm)

    def found() -> Iterator[Result]:  # as in `trace`, work waits for the first region
        yield from find_regions(as_objects(disks), run, options)

    return found()


def pairs(shapes: AnyShapes, method: str = "index") -> Ints:
    """The touching pairs, as rows u < v in ascending order.

    "index" asks the kd-tree or whichever index suits the shapes. "decomposition" is section 2.2 of
    the paper, for disks: much slower as a rule, but O((n + k) log n) for k pairs on every scene.

    >>> pairs(Disks([0, 9, 1, 0], [0, 0, 0, 0], [1, 1, 1, 0])).tolist()
    [[0, 2], [0, 3], [2, 3]]
    """
    _require_shapes("shapes", shapes)
    if method == "index":
        graph = as_objects(shapes).all_pairs()
    elif method != "decomposition":
        raise ValueError(f"method must be index or decomposition, but is {method!r}")
    elif isinstance(shapes, Disks):
        graph = _by_decomposition(shapes)
    else:
        raise TypeError('the decomposition is only for Disks in a plane: use the method "index"')
    return np.column_stack([graph.u, graph.v]).astype(np.int64, copy=False)  # they come sorted


def _by_decomposition(disks: Disks) -> Graph:
    rough, margin = DiskShapes(disks).rough_pairs()
    require_memory(rough - margin, BYTES_PER_DECOMPOSED_PAIR, 'The method "index" needs less.')
    steps = report_pairs(Circles(disks.x, disks.y, disks.r, SLACK))
    found = [pair for step in steps if not isinstance(step, Entered) for pair in step.pairs]
    u, v = np.array(found, np.int64).reshape(-1, 2).T
    real = touching(disks, u, v)  # the circles are larger than the rule's, by a rounding error
    return Graph.of(len(disks), u[real], v[real])


@overload
def as_objects(disks: Disks) -> DiskShapes: ...
@overload
def as_objects(disks: Boxes | Intervals) -> BoxShapes: ...
@overload
def as_objects(disks: Shapes) -> Shapes: ...
def as_objects(disks: AnyShapes) -> Shapes:
    """The shapes with the index that suits their size, unless they bring their own."""
    if isinstance(disks, Shapes):
        return disks
    plain = DiskShapes(disks) if isinstance(disks, Disks) else BoxShapes(*corners(disks))
    if plain.are_within(SMALL_COUNT, SMALL_PAIRS):
        return plain
    return DisksInKdTree(disks) if isinstance(disks, Disks) else BoxesInKdTree(*plain.bounds)


def _require_shapes(name: str, value: object) -> None:
    if not isinstance(value, AnyShapes):
        kinds = "Disks(x, y, r), Boxes(xmin, ymin, xmax, ymax) or Intervals(start, end)"
        raise TypeError(f"{name} must be {kinds} of `algorithms`, but is a {type(value).__name__}")


def _checked(disks: object, algorithm: str) -> Algorithm:
    _require_shapes("disks", disks)
    if algorithm not in ALGORITHMS:
        raise ValueError(f"algorithm must be one of {', '.join(ALGORITHMS)}, but is {algorithm!r}")
    return ALGORITHMS[algorithm]
