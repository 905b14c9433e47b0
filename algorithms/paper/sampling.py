"""Section 5: the (1+ε)-approximation, by solving a random sample of the edges."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints, spans
from algorithms.graphs.bahmani import SolverStep, Weighed, solve
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.estimator import Estimates, Estimator, provable_psi
from algorithms.paper.reporting import NO_LIMIT, Objects, edges_among
from algorithms.steps import MIN_EPS, Kept, Options, Result, Step, no_edges

DRAWS_KEPT = 200_000  # in the step that shows them
DRAWS_PER_BATCH = 2**20

Recount = Callable[[SolverStep], Result]  # from a dense set of H to the answer


@dataclass(frozen=True, eq=False)
class SamplingPlanned(Step):
    """The degree estimates, with the sizes in use beside those that the proof needs."""

    degrees: Ints
    exact: bool
    psi: int
    provable_psi: int
    samples: int
    provable_samples: int

    @property
    def m_bar(self) -> float:
        """The estimate of the number of edges."""
        return int(self.degrees.sum()) / 2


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
    budget, everything = Budget(len(objects), options), np.arange(len(objects))
    objects.require_memory(options.samples or budget.provable_samples(exact=True))
    rng = np.random.default_rng(options.seed)

    estimator = Estimator(objects, everything, budget.psi, rng)  # I
    estimates = estimator.estimate(everything)  # II
    yield (plan := budget.plan(estimates))
    if plan.m_bar == 0:
        yield no_edges()
    elif options.samples is None and plan.m_bar <= plan.samples:  # few edges: H is all of them
        H = objects.all_pairs()
        yield Listed(H.shown())
        yield from _find_dense_set(objects, H, budget.loss, _as_it_is)
    else:
        H, draws = _draw_sample(estimator, estimates, plan.samples)  # III
        yield draws
        yield from _find_dense_set(
            objects, H, budget.alpha, partial(_recount, objects, budget, plan)
        )


def draw_edges(estimator: Estimator, estimates: Estimates, r: int) -> Iterator[tuple[Ints, Ints]]:
    """Step III: r independent, near-uniform edges uv.

    They come in batches, sorted by u, so that the draws from one object share their reports.
    """
    (touching,) = np.nonzero(degrees := estimates.degrees)
    ends = estimator.rng.multinomial(r, degrees[touching] / degrees.sum()).cumsum()  # u, by degree
    for start, stop in spans(r, DRAWS_PER_BATCH):
        times = np.diff(ends.clip(start, stop), prepend=start)
        chosen, times = touching[times > 0], times[times > 0]
        u, which = estimator.members[chosen], np.repeat(np.arange(len(chosen)), times)
        with progress.within("Drawing edges", start / r):
            v = estimator.draw(u, estimates[chosen], which)  # v, a neighbour of u
        yield u[which], v


class Budget:
    """How ε and δ are shared out, and the sizes that follow. docs/paper.md gives the reasons."""

    def __init__(self, n: int, options: Options) -> None:
        eps, self.n, self.options = max(options.eps, MIN_EPS), n, options
        self.loss = eps / (1 + eps)  # the lemma gives (1 − loss)·d, which is d/(1+ε)
        self.theta = self.loss / 10  # the error of an estimate
        self.alpha = self.loss / 6  # the error in solving H
        self.delta = max(options.delta / 2, math.ulp(0))  # for the estimates, and for the sample
        self.provable_psi = provable_psi(self.theta, (n + 1) ** 2, self.delta)  # queries × cells
        self.psi = options.psi or self.provable_psi

    def skew(self, exact: bool) -> float:
        """An edge is drawn within the factor 1 ± skew of its fair share."""
        return 0 if exact else self.theta

    def provable_samples(self, exact: bool) -> int:
        """Skew may both favour a poor set and underrate the optimum, so it counts twice."""
        return provable_samples(self.n, self.loss - self.alpha - 2 * self.skew(exact), self.delta)

    def plan(self, estimates: Estimates) -> SamplingPlanned:
        needed = self.provable_samples(estimates.exact)
        sizes = self.psi, self.provable_psi, self.options.samples or needed, needed
        return SamplingPlanned(estimates.degrees, estimates.exact, *sizes)


def provable_samples(n: int, error: float, delta: float) -> int:
    """Enough draws that, with probability 1−δ, no set gains error·d on the optimum in H."""
    subsets = math.log(max(n, 1)) + (math.log(2) - math.log(delta)) / 2
    return math.ceil(min(n * (2 + 2 * error / 3) / error / error * subsets, NO_LIMIT))


def bound_from_sample(upper: float, p: float, delta: float) -> float:
    """A bound on d, true with probability 1−δ, from a bound on the density of H.

    H holds each edge at least p times in expectation. The optimum has more than 2d members, so by
    Chernoff's lower tail its density in H is at least pd − √(p ln(1/δ)).
    """
    return upper / p + math.sqrt(-math.log(delta) / p)


def _as_it_is(found: SolverStep) -> Result:
    return Result(found.members, found.edges, found.upper, 1.0)


def _recount(objects: Objects, budget: Budget, plan: SamplingPlanned, found: SolverStep) -> Result:
    """Count the set's real edges, since H overrates the set that was chosen in it."""
    members, edges = found.members, edges_among(objects, found.members)
    if not (plan.exact or plan.psi >= plan.provable_psi):
        return Result(members, edges, None, None)
    p = plan.samples * (1 - budget.skew(plan.exact)) / plan.m_bar
    bound = max(bound_from_sample(found.upper, p, budget.delta), edges / len(members))
    return Result(members, edges, bound, budget.options.confidence)


def _draw_sample(estimator: Estimator, estimates: Estimates, r: int) -> tuple[Graph, Sampled]:
    """H, and a step with the draws that a random order of them all would put first."""
    first = np.empty((2, min(r, DRAWS_KEPT)), np.int64)

    def batches() -> Iterator[tuple[Ints, Ints]]:
        places = estimator.rng.choice(r, first.shape[1], replace=False)
        for u, v in draw_edges(estimator, estimates, r):
            here = (places >= 0) & (places < len(u))
            first[:, here] = u[places[here]], v[places[here]]
            places -= len(u)
            yield u, v

    H = estimator.objects.multigraph(r, batches())
    return H, Sampled(first[0], first[1], H.shown())


def _find_dense_set(objects: Objects, H: Graph, alpha: float, recount: Recount) -> Iterator[Step]:
    """The solver's steps and the answer. A long run keeps one after passes 1, 4, 16 and so on."""
    due = 1
    for number, step in enumerate(solve(H, alpha), 1):
        yield step
        if number == due and objects.is_large and isinstance(step, Weighed):
            yield Kept(recount(step))
            due *= 4
    yield recount(step)
