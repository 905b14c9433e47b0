"""The fastest way to a proven answer: exact where that is quick, else prune and sample."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import count

from algorithms.kernels.balance import BYTES_PER_BALANCED_EDGE, Balance
from algorithms.kernels.flow import bytes_per_edge
from algorithms.memory import fits_in_memory, require_memory
from algorithms.paper.sampling import bound_from_sample
from algorithms.shapes.base import Shapes
from algorithms.solvers.exact import Bounded, after_pruning, cut_survivors, edges_to_show, exact
from algorithms.solvers.pruning import Survivors
from algorithms.steps import Options, Result, Step

QUICK_PAIRS = 2_000_000  # this many are cut in a fraction of a second
# Edges in the first sample. With fewer, chance makes some set look dense; more delay the bound.
MIN_PER_SHAPE, MAX_PER_SHAPE = 16, 150
MARGIN_SHARE = 0.65  # the part of ε that the first sample spends on its margin of error
SAMPLE_GROWTH = 2.5  # of each sample over the last
SWEEPS_BETWEEN_CHECKS = 6, 6, 6, 6, 12, 24, 48, 96


def auto(shapes: Shapes, options: Options) -> Iterator[Step]:
    """A subset whose density is proven to be at least d/(1+ε), with probability 1−δ."""
    if shapes.is_large:
        return after_pruning(shapes, options, partial(_sample_until_proven, options=options))
    return exact(shapes, options)


def _sample_until_proven(survivors: Survivors, options: Options) -> Iterator[Step]:
    """Sample more and more, until the bounds meet or cutting all the edges is no more work."""
    stride = math.inf  # a sample keeps one pair in so many
    for stage in count(1):
        to_cut = survivors.pairs, bytes_per_edge(len(survivors.members), survivors.pairs)
        quick = survivors.pairs <= QUICK_PAIRS and fits_in_memory(*to_cut)
        if quick or stride == 1:
            _require_memory(survivors, *to_cut)
            yield from cut_survivors(survivors)
            return
        if _proven(survivors.best, options.eps):
            break
        delta = max(options.delta / 2**stage, math.ulp(0))
        largest = _first_stride(survivors, options.eps, delta)
        stride = max(int(min(stride / SAMPLE_GROWTH, largest)), 1)
        _require_memory(survivors, survivors.pairs / stride, BYTES_PER_BALANCED_EDGE)
        yield from _balance(survivors, survivors.draw(stride), stride, delta, options)
        if _proven(survivors.best, options.eps):
            break
        yield from survivors.prune()
    yield survivors.best


def _first_stride(survivors: Survivors, eps: float, delta: float) -> float:
    """The largest stride whose margin of error, √(stride·ln(1/δ)), takes only its share of ε."""
    largest = (MARGIN_SHARE * eps * survivors.best.density) ** 2 / -math.log(delta)
    per_shape = survivors.pairs / len(survivors.members)
    return min(max(largest, per_shape / MAX_PER_SHAPE), per_shape / MIN_PER_SHAPE)


def _balance(
    survivors: Survivors, balance: Balance, stride: int, delta: float, options: Options
) -> Iterator[Bounded]:
    """Balance a sample until the bounds meet, or until it is clearly too small."""

    def bound(largest: float) -> float:
        return largest if stride == 1 else bound_from_sample(largest, 1 / stride, delta)

    u, v = edges_to_show(survivors, balance)
    for sweeps in SWEEPS_BETWEEN_CHECKS:
        balance.sweep(sweeps)
        survivors.bound(bound(balance.largest_load), 1.0 if stride == 1 else options.confidence)
        vertices, edges = balance.densest_prefix()
        if not _proven(survivors.best, options.eps):
            survivors.offer(vertices, edges if stride == 1 else None)
        yield Bounded(0 if stride == 1 else balance.edges, u, v, survivors.best)
        too_small = bound(edges / len(vertices)) > (1 + options.eps) * survivors.best.density
        if too_small or _proven(survivors.best, options.eps):
            return


def _proven(best: Result, eps: float) -> bool:
    return best.upper_bound is not None and best.upper_bound <= (1 + eps) * best.density


def _require_memory(survivors: Survivors, edges: float, bytes_each: int) -> None:
    best = survivors.best
    known = f"The optimum lies between {best.density:,.6g} and {best.upper_bound:,.6g}."
    require_memory(edges, bytes_each, f"{known} A larger eps needs fewer pairs.")
