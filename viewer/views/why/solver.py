"""How H is solved, pass by pass, with the scene's own graph standing in for H."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from algorithms.graphs.bahmani import Weighed, solve
from viewer.marks import Code, Frame, Marks, Meter, Role, Words, assign_roles
from viewer.scene import Settings
from viewer.views.drawing import numbers
from viewer.views.facts import SceneFacts, optimum_meter, written
from viewer.views.runs.solving import LEGEND, SolverFrames, density_of
from viewer.views.story import Query, Story, StoryStep
from viewer.views.why.part import DRAWN, argued
from viewer.views.why.subset import found_values

LINES = (
    "split each edge between its ends",
    "repeat: each {disk} offers to carry",
    " more of its least offered edges",
    "no set is denser than the largest load",
    "rank the {disks} by those edges",
    "the first few form a dense set",
)
SPLIT, FLOW, _, BOUND, RANK, DENSE = range(6)
PASSES_SHOWN = (1, 2, 3, 5, 10, 20)
ERROR = 1e-4  # so small that the solver stops early only where the bounds have met


def passes_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    return argued(facts, DRAWN, _story)


def _story(facts: SceneFacts) -> Story:
    run = [s for s in islice(solve(facts.graph, ERROR), PASSES_SHOWN[-1]) if isinstance(s, Weighed)]

    def at(line: int) -> SolverFrames:
        return SolverFrames(facts, facts.graph, run, partial(_frame, facts, run, line))

    flowing, shown = at(FLOW), [min(number, len(run)) for number in PASSES_SHOWN]
    steps = [
        StoryStep("even split", at(SPLIT).split),
        *(
            StoryStep(f"iteration {n}", partial(flowing.flow, n, since))
            for since, n in pairwise([0, *shown])
        ),
        StoryStep("the order", partial(_ranked, at(RANK), False)),
        StoryStep("the dense set", partial(_ranked, at(DENSE), True)),
    ]
    return Story(steps, is_slider=True)


def _ranked(passes: SolverFrames, with_best: bool) -> Frame:
    """The bars sorted in the last pass's order, with each disk's rank as its number."""
    facts, number, order = passes.facts, len(passes.passes), passes.passes[-1].order
    assert order is not None
    members, edges = facts.graph.densest_prefix(order)
    best = (members, edges / len(members)) if with_best else None
    words = facts.say(
        "solve.order",
        "The {disks} are ranked by the total of the last edge that they offered to, lowest first.",
        "An edge's total is all that its ends have offered to carry. "
        "It stays low where the offers are spread thin: in a dense set.",
    )
    if best:
        words = facts.say(
            "solve.prefix",
            "Try the first {disk}, the first two, and so on. "
            "The first {size} do best: density {density}.",
            "The densest set that any iteration finds is the answer, "
            "and the largest load bounds all others.",
            size=len(members),
            density=best[1],
        )
    layers = [m for m in passes.layers(number, None, best, order=order) if m.name != "numbers"]
    roles = assign_roles(facts.n, Role.ACTIVE, (members, Role.ANSWER if best else Role.ACTIVE))
    ranks = numbers(order, np.arange(1, len(order) + 1), roles, "place")
    ranks = replace(ranks, keys=order + facts.n)  # new keys, so a load is not tweened into a rank
    legend = {Role.ANSWER: "found", Role.SAMPLE: "edge of H"} if best else LEGEND
    return passes.frame([*layers, ranks], words, best and best[1], legend=legend, seconds=1.3)


def _frame(
    facts: SceneFacts,
    run: Sequence[Weighed],
    line: int,
    layers: Sequence[Marks],
    words: Words,
    density: float | None,
    **fields: Any,
) -> Frame:
    size = words.values.get("size", len(run[-1].members))
    values = found_values(facts, density or density_of(run[-1]))
    meters = [Meter("Found", density, "", Role.ANSWER)] if density else []
    frame = Frame(
        tuple(layers),
        words=words,
        code=Code("How H is solved", LINES, line).about(facts.noun),
        meters=(*meters, optimum_meter(facts.optimum)),
        notice="The scene's own graph stands in for H.",
        values=values | written(guess=run[0].guess, found_size=size),
    )
    return replace(frame, **fields)
