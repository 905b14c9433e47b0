"""Why a drawn neighbour is fair: picking from a random cell favours short lists, until capped."""

from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.paper.tree import RandomTree
from viewer.marks import Centres, Code, Frame, Marks, Role, Style, Words, in_turn, texts
from viewer.marks.charts import BELOW, Axes
from viewer.scene import Scene, Settings
from viewer.views.drawing import spread_evenly
from viewer.views.facts import SceneFacts, written
from viewer.views.inside.cells import LEGEND, MAX_NEAR, TreeCells, asked_about
from viewer.views.story import Query, Story, StoryStep

LINES = (
    "pick a random cell; it lists s",
    "keep it with chance s/c, or try again",
    "pick one of its s entries",
)
CELL, KEEP, ENTRY = range(3)
CELLS = 4
NODES = range(CELLS, 2 * CELLS)  # one level of the tree
AXES = Axes("chances", replace(BELOW, margins=(0, 48, 0, 10)), (0, CELLS))


def fairness_story(facts: SceneFacts, settings: Settings, query: Query) -> Story:
    facts.require(facts.graph.edges, "No two {disks} touch, so there is no neighbour to draw.")
    tree = RandomTree(facts.objects, np.arange(facts.n), np.random.default_rng(settings.seed))
    cells = TreeCells(facts, tree, asked_about(facts, query))
    sizes = [len(cells.near(node)) for node in NODES]
    facts.require(any(sizes), "That {disk} has no neighbour to draw.")
    short, long = min(filter(None, sizes)), max(sizes)
    say = partial(facts.say, cells=CELLS, degree=sum(sizes), short=short, long=long)

    def frame(words: Words, line: int) -> Frame:
        marks = [*cells.layers(NODES[0], False), AXES.title("Each neighbour's chance in one try")]
        for node, size in zip(NODES, sizes, strict=True):
            kept = f", kept {size}/{long}" if line == KEEP else ""
            marks.append(cells.label("counts", node, f"{size:,}{kept}"))
            if size and line != CELL:
                marks += _chances(cells, node, long if line == KEEP else size, short, long)
        return Frame(
            tuple(marks),
            seconds=1.8,
            scene=Scene(facts.scene.disks),  # so that a click on a cell edits nothing
            words=words,
            code=Code("A fair neighbour", LINES, line),
            legend=LEGEND,
            values=written(n=facts.n, degree=sum(sizes), cells=CELLS),
        )

    split = say(
        "fair.cells",
        "Coin flips have split {degree:neighbour} among {cells} cells.",
        "To draw one without listing them all, pick a random cell, and then an entry of its list.",
    )
    biased = say(
        "fair.biased",
        "An entry in a list of {short} is likelier than one in a list of {long}."
        if short < long
        else "By luck no list here is shorter than another, so every entry is as likely.",
        "Every cell is as likely, and its entries share that chance. Short lists are favoured.",
    )
    mended = say(
        "fair.mended",
        "Keep a list of s only with chance s/{long}, and every neighbour is as likely.",
        "A short list is more often dropped for another try. The cap here is the longest list; "
        "the estimator, which has not seen them all, sets it higher.",
    )
    steps = [
        StoryStep("the cells", partial(frame, split, CELL)),
        StoryStep("any cell", partial(frame, biased, ENTRY)),
        StoryStep("with a cap", partial(frame, mended, KEEP)),
    ]
    return Story(steps, slow=not facts.small, is_slider=True)


def _chances(cells: TreeCells, node: int, one_in: int, short: int, long: int) -> list[Marks]:
    """Under a cell, a bar for each neighbour, which comes down from that neighbour.

    A try of this cell picks each with chance 1/`one_in`. List lengths run from `short` to `long`.
    """
    near, slots = cells.near(node), min(long, MAX_NEAR // CELLS)
    near = near[spread_evenly(len(near), round(slots * len(near) / long) or 1)]
    middle, width, height = node - CELLS + 0.5, 0.85 / slots, short / one_in
    x = middle + (np.arange(len(near)) - (len(near) - 1) / 2) * width
    bars = AXES.bars("chances", near, x, width, height, Role.RELATED)
    start, at = Centres(near, cells.space(node)), AXES.at(middle, height, dy=12)
    label = texts(f"chance {node}", at, f"1/{CELLS * one_in:,}", Role.FOCUS, 16, Style.BOLD)
    return [
        bars.entering(at=start, to=start, when=in_turn(len(near), 0, 0.9)),
        label.entering(opacity=0, when=(0.8, 1)),
    ]
