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
from viewer.marks import (
    SCENE,
    TWIN,
    Centres,
    Code,
    Frame,
    Mark,
    Marks,
    Role,
    Space,
    Style,
    assign_roles,
    texts,
)
from viewer.marks.charts import accelerating, plot
from viewer.scene import Settings
from viewer.views import drawing, sample_marks
from viewer.views.facts import SceneFacts, density_meter, optimum_meter
from viewer.views.runs.recording import record
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import DRAWN, argued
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


def enough_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, DRAWN, partial(_story, eps=settings.eps, seed=settings.seed))


def _story(facts: SceneFacts, eps: float, seed: int) -> Story:
    sets, steps = _sets(facts), []
    truth = _densities(facts.graph, sets)
    sizes = np.unique(np.ceil(np.multiply(DRAWS_PER_DISK, facts.n))).astype(int).tolist()
    for done, r in enumerate(sizes):
        with progress.within("Sampling", done / len(sizes)):
            sample = _sample(facts, sets, Options(eps, seed, samples=r))
        steps.append(StoryStep(counted(r, "draw"), partial(_frame, facts, truth, sample)))
    return Story(steps, is_slider=True, opening=2 * len(steps) // 3)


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


def _frame(facts: SceneFacts, truth: Floats, sample: _Sample) -> Frame:
    r, m, answer, d = sample.H.edges, facts.graph.edges, sample.answer, facts.optimum.density
    true = np.append(truth, answer.density)
    error, found = float(np.abs(sample.suggested - true).max()), share(answer.density, d)
    headline = (
        "With {part} as many draws as edges, what is densest in H has {share} of the optimum."
    )
    reason = "No plotted set is misjudged by more than {error}. " + (
        "So what wins in H cannot be far behind in truth."
        if error < d / 4
        else "Errors that large let a lucky set beat a better one."
    )
    if r > m:
        headline = "Here what is densest in H has {share} of the optimum, "
        headline += "but there are more draws than edges."
        reason = "Listing these {m:edge} is cheaper. Sampling pays on a crowded scene."
    numbers = {"part": _percent(r / m), "share": found, "error": at_most(error), "m": m}
    line = CONCLUDE if answer.density >= TRUSTED * d else ESTIMATE
    return Frame(
        (*_graphs(facts, sample), *_plot(true, sample.suggested, error, d)),
        seconds=1.6,
        words=facts.say("enough", headline, reason, **numbers),
        code=Code("Why a sample is enough", LINES, line),
        legend={Role.OPTIMUM: "optimum", Role.ANSWER: "densest in H"},
        meters=(
            density_meter("Found", answer.edges, len(answer.members), Role.ANSWER),
            optimum_meter(facts.optimum),
        ),
        notice=f"Teaching size: at ε = {sample.eps:g} the proof needs "
        f"{size(sample.provable_samples)} draws, if degrees are exact."
        + " It pays only on larger scenes."
        * (sample.provable_samples > m),
        values={
            "draws": f"{r:,}",
            "found": decimal(answer.density),
            "share": found,
            "error": at_most(error),
        },
        offer=CROWDED if r > m else "",
    )


def _percent(part: float) -> str:
    return f"{part:.0%}" if part >= 0.1 else f"{100 * part:.2g}%"


def _graphs(facts: SceneFacts, sample: _Sample) -> list[Marks]:
    """G, and H beside it, whose new edges come over from G."""
    G, H, everything = facts.graph, sample.H, np.arange(facts.n)
    best = assign_roles(facts.n, Role.FADED, (facts.optimum.members, Role.OPTIMUM))
    found = assign_roles(facts.n, Role.FADED, (sample.answer.members, Role.ANSWER))
    nodes = drawing.nodes(everything, found, TWIN)
    nodes = replace(nodes, size=min(np.max(nodes.size), 4.5))
    turns = tuple(np.random.default_rng(0).permutation(np.column_stack(accelerating(H.distinct))).T)
    return [
        _lines("edges", G, Role.FOCUS, SCENE),
        _lines("sample", H, Role.SAMPLE, TWIN).entering(
            at=Centres(H.u), to=Centres(H.v), when=turns
        ),
        replace(nodes, name="nodes of G", role=best, at=Centres(everything)),
        nodes.during(0.7, 1),
        drawing.caption(f"The graph G: {counted(G.edges, 'edge')}", SCENE, Role.FOCUS),
        *sample_marks.draws_title(np.array([H.edges]), np.zeros(1)),
    ]


def _lines(name: str, graph: Graph, role: Role, space: Space) -> Marks:
    """All of them, since the point is how many there are."""
    width = float(np.clip(30 / np.sqrt(graph.distinct), 0.6, 1.5))
    return replace(drawing.lines(name, graph.u, graph.v, role, space, strong=True), size=width)


def _plot(true: Floats, suggested: Floats, error: float, d: float) -> list[Marks]:
    """Each set's dot, near the diagonal on which H is right. Dashes mark the largest error."""
    right, top = 1.15 * d, 1.6 * d
    axes, marks = plot("Density that H suggests", "true density", right, top)
    offsets = np.array([0, -error, error])
    start, end = np.clip(-offsets, 0, right), np.clip(top - offsets, 0, right)
    ends = axes.at(start, start + offsets), axes.at(end, end + offsets)
    lines = Marks("diagonal", Mark.LINE, np.arange(3), *ends, Role.NOTE)
    marks += [lines.only(lines.keys[:1]), replace(lines.only(lines.keys[1:]), style=Style.DASHED)]
    if max(suggested[0], suggested[-1]) > top:
        at = axes.at(true[-1], top, 10, -12)
        marks.append(texts("off the scale", at, "↑ off the scale", Role.ANSWER, 13, Style.LEFT))
    key = [
        ("a set", Role.SAMPLE),
        ("optimum", Role.OPTIMUM),
        ("largest error", Role.NOTE),
        ("found", Role.ANSWER),
    ]
    return [
        *marks,
        axes.key(key),
        replace(axes.dots("sets", true[1:-1], suggested[1:-1], Role.SAMPLE, 2.2), opacity=0.65),
        axes.dots("optimum", true[0], suggested[0], Role.OPTIMUM, 7.5, Style.HOLLOW),
        axes.dots("found", true[-1], suggested[-1], Role.ANSWER, 5),
    ]
