"""Why a sample is enough: every set keeps about its share of the draws."""

from dataclasses import replace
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
from viewer.views.runs.recording import Recording, record
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import DRAWN, argued
from viewer.views.why.subset import found_values
from viewer.wording import at_most, counted, percent, size

LINES = (
    "every edge is as likely to be drawn",
    "so a set expects its share of the draws",
    "its density in H × m/r estimates it",
    "if every estimate is close,",
    " the best of H is nearly the best",
)
ESTIMATE, CONCLUDE = 2, 4
DRAWS_PER_DISK = (0.1, 0.2, 0.35, 0.5, 1, 1.5, 2.5, 4, 6, 10, 15, 25)
SETS = 300  # the number of sets plotted
TRUSTED = 0.95  # the fraction of the optimum that counts as nearly the best


def enough_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return argued(facts, DRAWN, partial(_story, settings))


def _story(settings: Settings, facts: SceneFacts) -> Story:
    sets, steps = _sets(facts), []
    truth = _densities(facts.graph, sets)
    sizes = np.unique(np.ceil(np.multiply(DRAWS_PER_DISK, facts.n))).astype(int).tolist()
    for done, r in enumerate(sizes):
        with progress.within("Sampling", done / len(sizes)):
            run = record(facts, "sample", Options(settings.eps, settings.seed, samples=r))
        steps.append(StoryStep.of(counted(r, "draw"), _frame(run, sets, truth)))
    return Story(steps, is_slider=True, opening=2 * len(steps) // 3)


def _sets(facts: SceneFacts) -> Floats:
    """Sets as rows of 0 and 1: the optimum, then the disks nearest to various random disks."""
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


def _frame(run: Recording, sets: Floats, truth: Floats) -> Frame:
    """Plot the sets and the run's answer. `truth` holds the sets' densities in G."""
    facts, answer, H = run.facts, run.result, run.every(Sampled)[0].H
    r, m, d = H.edges, facts.graph.edges, facts.optimum.density
    winner, true = np.isin(np.arange(facts.n), answer.members), np.append(truth, answer.density)
    suggested = _densities(H, np.vstack([sets, winner])) * m / r
    error = float(np.abs(suggested - true).max())
    values = found_values(facts, answer.density) | {"draws": f"{r:,}", "error": at_most(error)}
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
    needed = run.every(SamplingPlanned)[0].provable_samples
    line = CONCLUDE if answer.density >= TRUSTED * d else ESTIMATE
    return Frame(
        (*_graphs(facts, H, answer), *_plot(true, suggested, error, d)),
        seconds=1.6,
        words=facts.say("enough", headline, reason, part=percent(r / m), m=m, **values),
        code=Code("Why a sample is enough", LINES, line),
        legend={Role.OPTIMUM: "optimum", Role.ANSWER: "densest in H"},
        meters=(
            density_meter("Found", answer.edges, len(answer.members), Role.ANSWER),
            optimum_meter(facts.optimum),
        ),
        notice=f"Teaching size: at ε = {run.options.eps:g} the proof needs {size(needed)} draws, "
        "if degrees are exact." + (" It pays only on larger scenes." if needed > m else ""),
        values=values,
        offer=CROWDED if r > m else "",
    )


def _graphs(facts: SceneFacts, H: Graph, answer: Result) -> list[Marks]:
    """G, and H beside it, whose new edges come over from G."""
    G, everything = facts.graph, np.arange(facts.n)
    best = assign_roles(facts.n, Role.FADED, (facts.optimum.members, Role.OPTIMUM))
    found = assign_roles(facts.n, Role.FADED, (answer.members, Role.ANSWER))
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
    """Lines for all the edges, with no cap, since the point is how many there are."""
    width = float(np.clip(30 / np.sqrt(graph.distinct), 0.6, 1.5))
    return replace(drawing.lines(name, graph.u, graph.v, role, space, strong=True), size=width)


def _plot(true: Floats, suggested: Floats, error: float, d: float) -> list[Marks]:
    """Suggested against true density, with the diagonal, and dashes at the largest error."""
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
