"""The exact answer: list the pairs, then cut. A large scene is pruned and balanced first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.cuts import Cut, cuts
from algorithms.graphs.graph import EDGES_SHOWN, Excerpt, Listed
from algorithms.kernels.balance import Balance
from algorithms.kernels.flow import Flow, bytes_per_edge
from algorithms.memory import require_memory
from algorithms.shapes.base import Shapes
from algorithms.solvers.pruning import Survivors
from algorithms.steps import Kept, Options, Result, Step, no_edges

SWEEPS_BEFORE_CUTS = 4, 6  # with a step to show after each of these runs


@dataclass(frozen=True, eq=False)
class Bounded(Step):
    """Loads were balanced on `samples` drawn edges, or on the real edges if that is 0.

    u and v hold a few of those edges to show, and `best` the best answer so far with its bound.
    """

    samples: int
    u: Ints
    v: Ints
    best: Result


def exact(shapes: Shapes, options: Options) -> Iterator[Step]:
    """The union of all densest subsets, which is densest too (Goldberg, 1984)."""
    if shapes.is_large:
        yield from after_pruning(shapes, options, cut_survivors)
        return
    graph = shapes.all_pairs()
    yield Listed(graph)
    if not graph.edges:
        yield no_edges()
        return
    for cut in cuts(graph):
        yield cut
    yield _optimum(cut)


def after_pruning(
    shapes: Shapes, options: Options, finish: Callable[[Survivors], Iterator[Step]]
) -> Iterator[Step]:
    """Drop the shapes that can be in no densest subset, and let `finish` solve the rest."""
    survivors = Survivors(shapes, np.random.default_rng(options.seed))
    if not survivors.pairs:
        yield no_edges()
        return
    yield Kept(survivors.best)
    survivors.find_dense_set()
    yield from survivors.prune()
    yield from finish(survivors)


def cut_survivors(survivors: Survivors) -> Iterator[Step]:
    """List their edges, balance those, and cut from the balanced loads."""
    require_memory(survivors.pairs, bytes_per_edge(len(survivors.members), survivors.pairs))
    balance = survivors.draw(1)
    u, v = edges_to_show(survivors, balance)
    whole = balance.edges, balance.edges
    yield Listed(Excerpt(len(survivors.shapes), u, v, np.ones_like(u), whole))
    for sweeps in SWEEPS_BEFORE_CUTS:
        balance.sweep(sweeps)
        survivors.offer(*balance.densest_prefix())
        survivors.bound(balance.largest_load)
        yield Bounded(0, u, v, survivors.best)
    flow = Flow(balance)
    del balance
    for guess, vertices, edges in flow.cuts(survivors.best.edges, len(survivors.best.members)):
        yield (cut := Cut(guess, np.sort(survivors.shapes_at(vertices)), edges))
    yield _optimum(cut)


def edges_to_show(survivors: Survivors, balance: Balance) -> tuple[Ints, Ints]:
    """The ends u < v of a few of the balanced edges, for a step to show."""
    u, v = map(survivors.shapes_at, balance.random_edges(EDGES_SHOWN))
    return np.minimum(u, v), np.maximum(u, v)


def _optimum(last: Cut) -> Result:
    return Result(last.members, last.edges, last.edges / len(last.members), 1.0)
