"""Section 5: the (1+ε)-approximation, by solving a random sample of the edges."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Ints
from algorithms.bahmani import solve
from algorithms.estimator import Estimates, Estimator, provable_psi
from algorithms.graph import Graph, Listed
from algorithms.reporting import NO_LIMIT, Objects, edges_among, touching_pairs
from algorithms.steps import Options, Result, Step, no_edges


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
    """Draw i chose u[i] by its degree, then its neighbour v[i]. Together they form H."""

    u: Ints
    v: Ints
    H: Graph


def sample(objects: Objects, options: Options) -> Iterator[Step]:
    """A subset of density at least d/(1+ε), with probability 1−δ."""
    n, everything = len(objects), np.arange(len(objects))
    loss = options.eps / (1 + options.eps)  # the lemma gives (1 − loss)·d, which is d/(1+ε)
    theta, alpha = loss / 10, loss / 6
    delta = options.delta / 2  # half for the estimates, half for the sample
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
        yield (yield from _solve_sparse(objects, loss))
    else:
        u, v = draw_edges(estimator, estimates, r)  # step III
        H = Graph.of(n, u, v)
        yield Sampled(u, v, H)
        members, _, upper = yield from solve(H, alpha)
        edges = edges_among(objects, members)  # H flatters the set that was chosen in it
        if exact or psi >= needed_psi:
            bound = bound_from_sample(upper, r * (1 - skew) / m_bar, delta)
            yield Result(members, edges, max(bound, edges / len(members)), 1 - options.delta)
        else:
            yield Result(members, edges, None, None)


def draw_edges(estimator: Estimator, estimates: Estimates, r: int) -> tuple[Ints, Ints]:
    """r independent, near-uniform edges: an object by its degree, then one of its neighbours."""
    degrees = estimates.degrees
    chosen = estimator.rng.choice(len(degrees), r, p=degrees / degrees.sum())
    return estimator.members[chosen], estimator.draw(estimator.members, estimates, chosen)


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


def _solve_sparse(objects: Objects, loss: float) -> Generator[Step, None, Result]:
    """With fewer edges than draws, H is the graph itself, and its solver may use all the error."""
    graph = touching_pairs(objects)
    yield Listed(graph)
    members, edges, upper = yield from solve(graph, loss)
    return Result(members, edges, upper, 1.0)
