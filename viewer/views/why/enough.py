"""Why a sample is enough: every set keeps about its share of the draws."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from algorithms import Result, progress
from algorithms.arrays import Floats
from algorithms.graphs.graph import Graph
from algorithms.paper.sampling import Sampled, SamplingPlanned
from algorithms.steps import Options
from viewer.files.examples import CROWDED
from viewer.marks.frame import Code, Edges, Frame, Plot, Role, Series, assign_roles
from viewer.views.facts import SceneFacts, density_meter, optimum_meter
from viewer.views.runs.recording import record
from viewer.views.story import Story, StoryStep
from viewer.wording import at_most, counted, decimal, share, size

LINES = (
    "every edge is as likely to be drawn",
    "so a set expects its share of the draws",
    "its density in H × m/r estimates it",
    "if every estimate is close,",
    " the best of H is nearly the best",
)
ESTIMATE, CONCLUDE = 2, 4
DRAWS_PER_DISK = (0.1, 0.2, 0.35, 0.5, 1, 1.5, 2.5, 4, 6, 10, 15, 25)
SETS = 300  # in the plot
TRUSTED = 0.95  # of the optimum


@dataclass(frozen=True, eq=False)
class _Sample:
    """A run of sampling, with the density that its H suggests for each plotted set."""

    H: Graph
    answer: Result
    suggested: Floats
    eps: float
    provable_samples: int


def tell_enough(facts: SceneFacts, eps: float, seed: int) -> Story:
    sets = _sets(facts)
    truth = _densities(facts.graph, sets)
    sizes = np.unique(np.ceil(np.multiply(DRAWS_PER_DISK, facts.n))).astype(int).tolist()
    whole, beats = _whole(facts), []
    for done, r in enumerate(sizes):
        with progress.within("Sampling", done / len(sizes)):
            drawn = _sample(facts, sets, Options(eps, seed, samples=r))
        frame = partial(_frame, facts, whole, truth, drawn)
        beats.append(StoryStep(counted(r, "draw"), frame))
    return Story(beats, is_slider=True, opening=2 * len(beats) // 3)


def _sets(facts: SceneFacts) -> Floats:
    """Rows of 0 and 1: the optimum, then sets of the disks nearest to some disk."""
    disks, rng = facts.scene.disks, np.random.default_rng(0)
    sets = np.zeros((SETS, facts.n))
    sets[0, facts.optimum.members] = 1
    sizes = np.geomspace(2, facts.n, SETS - 1).round().astype(int)
    for row, (around, k) in enumerate(zip(rng.integers(facts.n, size=SETS), sizes, strict=False)):
        distances = np.hypot(disks.x - disks.x[around], disks.y - disks.y[around])
        sets[row + 1, np.argsort(distances)[:k]] = 1
    return sets


def _densities(graph: Graph, sets: Floats) -> Floats:
    from scipy.sparse import csr_array  # slow to import, so not at start-up

    edges = csr_array((graph.copies, (graph.u, graph.v)), shape=(graph.n, graph.n))
    return np.asarray((np.asarray(edges @ sets.T).T * sets).sum(axis=1) / sets.sum(axis=1))


def _sample(facts: SceneFacts, sets: Floats, options: Options) -> _Sample:
    run = record(facts, "sample", options)
    H, plan = run.every(Sampled)[0].H, run.every(SamplingPlanned)[0]
    winner = np.isin(np.arange(facts.n), run.result.members)
    suggested = _densities(H, np.vstack([sets, winner])) * facts.graph.edges / H.edges
    return _Sample(H, run.result, suggested, options.eps, plan.provable_samples)


def _whole(facts: SceneFacts) -> Frame:
    graph, optimum = facts.graph, facts.optimum.members
    return Frame(
        assign_roles(facts.n, Role.FADED, (optimum, Role.OPTIMUM)),
        {},
        "",
        "",
        Code("", ()),
        edges=(_lines(graph, Role.FOCUS),),
        title=f"The graph G: {counted(graph.edges, 'edge')}",
        plain=1,
    )


def _frame(facts: SceneFacts, whole: Frame, truth: Floats, drawn: _Sample) -> Frame:
    r, m, answer, d = drawn.H.edges, facts.graph.edges, drawn.answer, facts.optimum.density
    true = np.append(truth, answer.density)
    error, good = float(np.abs(drawn.suggested - true).max()), answer.density >= TRUSTED * d
    found = f"what is densest in H has {share(answer.density, d)} of the optimum"
    headline = f"With {_percent(r / m)} as many draws as edges, {found}."
    reason = f"No plotted set is misjudged by more than {at_most(error)}. " + (
        "So what wins in H cannot be far behind in truth."
        if error < d / 4
        else "Errors that large let a lucky set beat a better one."
    )
    if r > m:
        headline = f"Here {found}, but there are more draws than edges."
        reason = f"Listing these {counted(m, 'edge')} is cheaper. Sampling pays on a crowded scene."
    return replace(
        whole,
        roles=assign_roles(facts.n, Role.FADED, (answer.members, Role.ANSWER)),
        legend={Role.OPTIMUM: "optimum", Role.ANSWER: "densest in H"},
        headline=headline,
        reason=reason,
        code=Code("Why a sample is enough", LINES, CONCLUDE if good else ESTIMATE),
        edges=(_lines(drawn.H, Role.SAMPLE),),
        title=f"The sample H: {counted(r, 'draw')}",
        beside=whole,
        chart=_plot(true, drawn.suggested, error, d),
        meters=(
            density_meter("Found", answer.edges, len(answer.members), Role.ANSWER),
            optimum_meter(facts.optimum),
        ),
        notice=f"Teaching size: at ε = {drawn.eps:g} the proof needs "
        f"{size(drawn.provable_samples)} draws.",
        values={
            "draws": f"{r:,}",
            "found": decimal(answer.density),
            "share": share(answer.density, d),
            "error": at_most(error),
        },
        offer=CROWDED if r > m else "",
    )


def _percent(part: float) -> str:
    return f"{part:.0%}" if part >= 0.1 else f"{100 * part:.2g}%"


def _lines(graph: Graph, role: Role) -> Edges:
    """All of them, since the point is how many there are."""
    width = float(np.clip(30 / np.sqrt(graph.distinct), 0.6, 1.5))
    return Edges(graph.u, graph.v, role, width, subject=True)


def _plot(true: Floats, suggested: Floats, error: float, d: float) -> Plot:
    series = (
        Series("a set of disks", Role.SAMPLE, true[1:-1], suggested[1:-1], "dots"),
        Series("optimum", Role.OPTIMUM, true[:1], suggested[:1], "ring"),
        Series("found", Role.ANSWER, true[-1:], suggested[-1:], "spot"),
    )
    return Plot("Density that H suggests", "true density", series, 1.15 * d, 1.6 * d, error=error)
