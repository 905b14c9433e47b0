"""Section 5: the (1+ε)-approximation, by solving a random sample of the edges."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, spans
from algorithms.graphs.bahmani import Weighed, solve
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.estimator import Estimates, Estimator, provable_psi
from algorithms.paper.reporting import NO_LIMIT, Objects, edges_among
from algorithms.steps import LEAST_EPS, Kept, Options, Result, Step, no_edges

DRAWS_KEPT = 200_000  # in the step that shows them
BATCH = 2**20


@dataclass(frozen=True, eq=False)
class SamplingPlanned(Step):
    """The degree estimates, with the sizes in use beside those that the proof needs."""

    degrees: Ints
    exact: bool
    psi: int
    provable_psi: int
    samples: int
    provable_samples: int


@dataclass(frozen=True, eq=False)
class Sampled(Step):
    """Draw i chose u[i] by its degree, then its neighbour v[i]. Together they form H.

    Only the first `DRAWS_KEPT` draws are here, and of a large scene's H only an `Excerpt`.
    """

    u: Ints
    v: Ints
    H: Graph


def sample(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/(1+ε), with probability 1−δ."""
    n, everything = len(objects), np.arange(len(objects))
    eps = max(options.eps, LEAST_EPS)
    loss = eps / (1 + eps)  # the lemma gives (1 − loss)·d, which is d/(1+ε)
    theta, alpha = loss / 10, loss / 6
    delta = max(options.delta / 2, math.ulp(0))  # half for the estimates, half for the sample
    objects.require_room(options.samples or provable_samples(n, loss - alpha, delta))
    needed_psi = provable_psi(theta, (n + 1) ** 2, delta)  # each query, in each cell
    psi = options.psi or needed_psi
    rng = np.random.default_rng(options.seed)

    estimator = Estimator(objects, everything, psi, rng)  # step I
    estimates = estimator.estimate(everything)  # step II
    degrees, exact = estimates.degrees, estimates.exact
    m_bar, skew = int(degrees.sum()) / 2, 0 if exact else theta
    needed = provable_samples(n, loss - alpha - 2 * skew, delta)
    r = options.samples or needed
    yield SamplingPlanned(degrees, exact, psi, needed_psi, r, needed)

    if m_bar == 0:
        yield no_edges()
    elif options.samples is None and m_bar <= r:
        graph = objects.all_pairs()  # the sparse branch: its solver may use all the error
        yield Listed(graph.shown())
        yield from _solved(
            objects, graph, loss, lambda members, edges, U: Result(members, edges, U, 1.0)
        )
    else:
        H, sampled = _sample_graph(objects, estimator, estimates, r)  # step III
        yield sampled

        def recounted(members: Ints, _: int, upper: float) -> Result:
            edges = edges_among(objects, members)  # H flatters the set that was chosen in it
            if not (exact or psi >= needed_psi):
                return Result(members, edges, None, None)
            bound = bound_from_sample(upper, r * (1 - skew) / m_bar, delta)
            return Result(members, edges, max(bound, edges / len(members)), options.confidence)

        yield from _solved(objects, H, alpha, recounted)


def draw_edges(estimator: Estimator, estimates: Estimates, r: int) -> Iterator[tuple[Ints, Ints]]:
    """r independent, near-uniform edges: an object by its degree, then one of its neighbours.

    They come in batches, sorted by that object, so that its draws share their reports.
    """
    degrees = estimates.degrees
    (touching,) = np.nonzero(degrees)
    chosen = estimator.rng.multinomial(r, degrees[touching] / degrees.sum()).cumsum()
    for start, stop in spans(r, BATCH):
        times = np.diff(chosen.clip(start, stop), prepend=start)
        some, times = touching[times > 0], times[times > 0]
        queries, which = estimator.members[some], np.repeat(np.arange(len(some)), times)
        with progress.within("Drawing edges", start / r):
            neighbours = estimator.draw(queries, estimates[some], which)
        yield queries[which], neighbours


def provable_samples(n: int, error: float, delta: float) -> int:
    """Enough draws that H overrates no subset by error·d, with probability 1−δ (Bernstein)."""
    subsets = math.log(max(n, 1)) + (math.log(2) - math.log(delta)) / 2
    return math.ceil(min(n * (2 + 2 * error / 3) / error / error * subsets, NO_LIMIT))


def bound_from_sample(upper: float, p: float, delta: float) -> float:
    """A bound on d, true with probability 1−δ, from a bound on the density of H.

    H holds each edge at least p times in expectation. The optimum has more than 2d members, so by
    Chernoff's lower tail its density in H is at least pd − √(p ln(1/δ)).
    """
    return upper / p + math.sqrt(-math.log(delta) / p)


def _sample_graph(
    objects: Objects, estimator: Estimator, estimates: Estimates, r: int
) -> tuple[Graph, Sampled]:
    """H, and the draws that a random order of them all would put first."""
    first = np.empty((2, min(r, DRAWS_KEPT)), np.int64)

    def batches() -> Iterator[tuple[Ints, Ints]]:
        places = estimator.rng.choice(r, first.shape[1], replace=False)
        for u, v in draw_edges(estimator, estimates, r):
            here = (places >= 0) & (places < len(u))
            first[:, here] = u[places[here]], v[places[here]]
            places -= len(u)
            yield u, v

    H = objects.multigraph(r, batches())
    return H, Sampled(first[0], first[1], H.shown())


def _solved(
    objects: Objects, H: Graph, alpha: float, answer: Callable[[Ints, int, float], Result]
) -> Iterator[Step]:
    """The solver's steps and the answer. A long run keeps one after passes 1, 4, 16 and so on."""
    solver, due = solve(H, alpha), 1
    for number in count(1):
        try:
            yield (step := next(solver))
        except StopIteration as end:
            yield answer(*end.value)
            return
        if number == due and objects.is_large and isinstance(step, Weighed):
            yield Kept(answer(step.members, step.edges, step.upper))
            due *= 4
