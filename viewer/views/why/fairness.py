"""Why a drawn neighbour is fair: picking from a random cell favours short lists, until capped."""

from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.paper.estimator import Estimator
from viewer.marks import Centres, Code, Frame, Marks, Role, Style, Words, in_turn, texts
from viewer.marks.charts import BELOW, Axes
from viewer.scene import Scene, Settings
from viewer.views.drawing import spread_evenly
from viewer.views.facts import SceneFacts
from viewer.views.inside.cells import MOST_NEAR, TreeCells
from viewer.views.story import Query, Story, StoryStep

LINES = (
    "pick a random cell; it lists s",
    "keep it with chance s/c, or try again",
    "pick one of its s entries",
)
CELL, KEEP, ENTRY = range(3)
LEVEL = 2
NODES = [(LEVEL, prefix) for prefix in range(2**LEVEL)]


def fairness_story(facts: SceneFacts, settings: Settings, query: Query) -> Story:
    if not facts.graph.edges:
        raise ValueError(facts.noun.fill("No two {disks} touch, so there is no neighbour to draw."))
    busiest = int(np.argmax(facts.graph.degrees()))
    disk = busiest if query.disk is None or query.disk >= facts.n else query.disk
    neighbours = facts.reporter.lists(np.array([disk]))[1]
    if not len(neighbours):
        raise ValueError(facts.noun.fill("That {disk} has no neighbour to draw."))
    tree = Estimator(facts.objects, np.arange(facts.n), 1, np.random.default_rng(settings.seed))
    cells = TreeCells(tree, facts.scene.disks, disk, neighbours)
    lists = {"cells": len(NODES), "degree": len(neighbours)}
    sizes = [size for node in NODES if (size := len(cells.near(node)))]
    lists |= {"short": min(sizes), "long": max(sizes)}
    split = facts.say(
        "fair.cells",
        "Coin flips have split {degree:neighbour} among {cells} cells.",
        "To draw one without listing them all, pick a random cell, and then an entry of its list.",
        **lists,
    )
    biased = facts.say(
        "fair.biased",
        "An entry in a list of {short} is likelier than one in a list of {long}."
        if min(sizes) < max(sizes)
        else "By luck no list here is shorter than another, so every entry is as likely.",
        "Every cell is as likely, and its entries share that chance. Short lists are favoured.",
        **lists,
    )
    mended = facts.say(
        "fair.mended",
        "Keep a list of s only with chance s/{long}, and every neighbour is as likely.",
        "A short list is more often dropped for another try. The cap here is the longest list; "
        "the estimator, which has not seen them all, sets it higher.",
        **lists,
    )
    frame = partial(_frame, facts, cells)
    steps = [
        StoryStep("the cells", partial(frame, split, CELL)),
        StoryStep("any cell", partial(frame, biased, ENTRY)),
        StoryStep("with a cap", partial(frame, mended, KEEP)),
    ]
    return Story(steps, slow=not facts.small, is_slider=True)


def _frame(facts: SceneFacts, cells: TreeCells, words: Words, line: int) -> Frame:
    sizes = [len(cells.near(node)) for node in NODES]
    marks = cells.layers(NODES[0], dimmed=False)
    for node, size in zip(NODES, sizes, strict=True):
        kept = f", kept {size}/{max(sizes)}" * (line == KEEP)
        marks.append(cells.label("counts", node, f"{size:,}{kept}"))
    axes = Axes("chances", replace(BELOW, margins=(0, 48, 0, 10)), (0, len(NODES)))
    marks.append(axes.title("Each neighbour's chance in one try"))
    if line != CELL:
        marks += _chances(axes, cells, sizes, max(sizes) if line == KEEP else 0)
    return Frame(
        tuple(marks),
        seconds=1.8,
        scene=Scene(facts.scene.disks),  # so that a click on a cell edits nothing
        words=words,
        code=Code("A fair neighbour", LINES, line),
        legend={Role.FOCUS: "asked about", Role.RELATED: "neighbour", Role.FADED: "other"},
        values={"n": f"{facts.n:,}", "degree": f"{sum(sizes):,}", "cells": f"{len(NODES)}"},
    )


def _chances(axes: Axes, cells: TreeCells, sizes: list[int], cap: int) -> list[Marks]:
    """Under each cell a bar for each of its neighbours, which comes down from that neighbour."""
    marks, shortest, slots = [], min(filter(None, sizes)), min(max(sizes), MOST_NEAR // len(NODES))
    for place, (node, size) in enumerate(zip(NODES, sizes, strict=True)):
        if not size:
            continue
        near = cells.near(node)[spread_evenly(size, round(slots * size / max(sizes)) or 1)]
        width, height = 0.85 / slots, shortest / (cap or size)
        x = place + 0.5 + (np.arange(len(near)) - (len(near) - 1) / 2) * width
        bars = axes.bars("chances", near, x, width, height, Role.RELATED)
        start = Centres(near, cells.space(node))
        marks.append(bars.entering(at=start, to=start, when=in_turn(len(near), 0, 0.9)))
        at, chance = axes.at(place + 0.5, height, dy=12), f"1/{len(NODES) * (cap or size):,}"
        label = texts(f"chance {place}", at, chance, Role.FOCUS, 16, Style.BOLD)
        marks.append(label.entering(opacity=0, when=(0.8, 1)))
    return marks
