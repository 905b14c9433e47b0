"""The crowded regions: find a dense connected set, remove it, and repeat."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import count

import numpy as np

from algorithms.shapes.base import Shapes
from algorithms.steps import Options, Result, Step, last_result

Solver = Callable[[Shapes, Options], Iterator[Step]]


def find_regions(shapes: Shapes, algorithm: Solver, options: Options) -> Iterator[Result]:
    """Yield each region as it is found, until no two of the shapes that are left touch."""
    left = np.arange(len(shapes))
    for number in count(1):
        answer = last_result(algorithm(shapes, _options_for(number, options)))
        if not answer.edges:
            return
        region = _densest_part(shapes, answer)
        by_chance = region.confidence not in (None, 1)
        confidence = options.confidence if by_chance else region.confidence
        yield replace(region, members=left[region.members], confidence=confidence)
        rest = np.delete(np.arange(len(left)), region.members)
        left, shapes = left[rest], shapes.subset(rest)


def _options_for(number: int, options: Options) -> Options:
    """Region i may fail with probability δ/(i(i+1)), which sums to δ however many follow.

    What is left depends on the earlier regions' random choices, so each needs a fresh seed.
    """
    delta = max(options.delta / (number * (number + 1)), math.ulp(0))
    seed = int(np.random.default_rng([options.seed, number]).integers(2**63))
    return replace(options, delta=delta, seed=seed)


def _densest_part(shapes: Shapes, answer: Result) -> Result:
    """The answer's densest connected part; among equals the largest, then the first.

    It is at least as dense as the whole, so the factor holds. The parts of an optimum all tie.
    """
    index = shapes.index(answer.members)
    _, firsts, part, sizes = np.unique(
        index.connected_parts(), return_index=True, return_inverse=True, return_counts=True
    )
    if len(sizes) == 1:
        return answer
    edges = np.bincount(part, index.degrees()).astype(np.int64) // 2
    densities = edges / sizes
    best = max(
        np.flatnonzero(densities == densities.max()),  # fractions settle what rounding ties
        key=lambda p: (Fraction(int(edges[p]), int(sizes[p])), sizes[p], -firsts[p]),
    )
    upper = answer.upper_bound and max(answer.upper_bound, float(densities[best]))
    return Result(answer.members[part == best], int(edges[best]), upper, answer.confidence)
