"""The story of section 3: one disk's query, down the random tree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.estimator import Estimator, Probe, provable_psi
from algorithms.steps import Options
from viewer.marks import (
    Centres,
    Code,
    Frame,
    Marks,
    Meter,
    Picture,
    Points,
    Role,
    Style,
    Words,
    assign_roles,
    in_turn,
    texts,
)
from viewer.marks.charts import BELOW, Axes, DotPlot, accelerating
from viewer.scene import Settings
from viewer.views import drawing
from viewer.views.facts import SceneFacts, scene_values
from viewer.views.inside.cells import LEVELS, Node, TreeCells
from viewer.views.inside.trials import repeat_query
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import size

LINES = (
    "list the neighbours, up to a limit ψ",
    "split the {disks} in cells, by coin flips",
    "search one path down the tree",
    "j ← its deepest level with over ψ",
    "S ← neighbours in a random cell",
    "estimate ← 2ʲ·|S|",
    "to draw: a neighbour from a new cell",
)
ROOT, SPLIT, SEARCH, LEVEL, CELL, ESTIMATE, DRAW = range(7)
MOST_REPEATS, MOST_VERDICTS = 50, 4
FLASHES = 7  # cells that the choice passes over
TOP: Node = (0, 0)  # the root of the tree


def estimator_story(facts: SceneFacts, settings: Settings, query: Query) -> Story:
    if not facts.n:
        raise ValueError(
            facts.noun.fill("There are no {disks} yet, so there is none to ask about.")
        )
    busiest = int(np.argmax(facts.graph.degrees()))
    disk = busiest if query.disk is None or query.disk >= facts.n else query.disk
    # By default ψ is well below the degree, or the count would be exact and nothing would show.
    degree = int(facts.reporter.count(np.array([disk]))[0])
    psi = query.psi or min(max(degree // 4, 1), 32)
    steps = list(OneQuery(facts, disk, psi, settings.seed).steps())
    return Story(steps, slow=not facts.small, query=(disk, psi))


class OneQuery:
    """Runs the real estimator on one disk, and shows what it did."""

    def __init__(self, facts: SceneFacts, disk: int, psi: int, seed: int) -> None:
        self.facts, self.disk, self.psi = facts, disk, psi
        self.say = facts.say
        self.probes: list[Probe] = []
        self.tries: list[Ints] = []
        query = np.array([disk])
        rng = np.random.default_rng(seed)
        tree = Estimator(facts.objects, np.arange(facts.n), psi, rng, self.probes.append)
        estimates = tree.estimate(query)
        self.level = int(estimates.levels[0])
        self.cell: Node = self.level, int(estimates.cells[0])
        self.found = int(estimates.found[0])
        self.estimate = int(estimates.degrees[0])
        neighbours = facts.reporter.lists(query)[1]
        self.degree = len(neighbours)
        self.tree = tree
        self.cells = TreeCells(tree, facts.scene.disks, disk, neighbours)
        self.drawn = (
            tree.draw(query, estimates, np.array([0]), self.tries.append) if self.degree else None
        )
        self.cap = int(tree.slots(query, estimates)[0])
        times = min(max(200_000 // (self.degree + 1), 10), MOST_REPEATS)
        self.repeats = repeat_query(facts, disk, psi, seed, times).estimates
        self.values = self._values()

    def _values(self) -> dict[str, str]:
        facts = self.facts
        numbers = {
            "n": facts.n,
            "degree": self.degree,
            "estimate": self.estimate,
            "level": self.level,
            "cells": 2**self.level,
            "in_cell": self.found,
            "psi": self.psi,
        }
        values = scene_values(facts, facts.optimum) if facts.small else {}
        return values | {name: f"{number:,}" for name, number in numbers.items()}

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("query", self._query, position=(ROOT - 1,))
        yield StoryStep("reporter", self._root, position=(ROOT,))
        flips = min(LEVELS, self.tree.height()) if self.degree > self.psi else 0
        for level in range(1, flips + 1):
            frame = partial(self._flips, level)
            yield StoryStep("coin flips", frame, position=(SPLIT, level), haste=level**0.5)
        for index in range(1, len(self.probes)):
            frame = partial(self._probe, index)
            yield StoryStep("search", frame, position=(SEARCH, index), haste=index**0.5)
        if self.degree > self.psi:
            yield StoryStep("level", self._level, position=(LEVEL,))
        if self.level:
            yield StoryStep("cell", self._cell, position=(CELL,))
        estimate = self._estimate if self.level else self._exact
        yield StoryStep("estimate", estimate, position=(ESTIMATE,))
        if self.drawn is not None:
            yield StoryStep("draw", partial(self._draw, self.drawn), position=(DRAW,))

    def _query(self) -> Frame:
        words = self.say(
            "count.query",
            "How many {disks} touch {name}, without listing them all?",
            "The index is a reporter: it lists {a_disk}'s neighbours one by one, and cannot count "
            "them any faster.",
            hint="Click any other {disk} to ask about it.",
            name=self.facts.name(self.disk),
        )
        return self._frame(self._level_of(TOP), words, None)

    def _root(self) -> Frame:
        headline = "The reporter begins a list, and gives up past {psi:neighbour}."
        reason = "So no question costs much. All that it tells is that there are more than that."
        if self.degree <= self.psi:
            headline = "The reporter lists {degree:neighbour}, and ends within its limit of {psi}."
            reason = "A short list is cheap, and gives the exact count."
        words = self.say("count.root", headline, reason, psi=self.psi, degree=self.degree)
        return self._listing(TOP, self.psi, words, ROOT, 0)

    def _flips(self, level: int) -> Frame:
        cells = self.cells
        node, parent = self._on_path(level), self._on_path(level - 1)
        split = "Every {disk} flips a coin" if level == 1 else "Each cell is split again"
        words = self.say(
            "count.flips",
            split + ": {cells} cells, each expecting 1/{cells} of the neighbours.",
            "Under each cell is its share of the {degree}. The cells make a tree, which is built "
            "once for all queries, and each has a reporter of its own.",
            cells=2**level,
            degree=self.degree,
        )
        counts = [cells.label("counts", c, f"{len(cells.near(c)):,}") for c in cells.siblings(node)]
        layers = [*cells.layers(node, dimmed=False), *(m.during(0.85, 1) for m in counts)]
        flipping = Picture((*self._level_of(parent, dimmed=False), *cells.coins(parent)), 1.2)
        return self._frame(layers, words, SPLIT, lead=(flipping,), seconds=2)

    def _probe(self, index: int) -> Frame:
        probe = self.probes[index]
        found = int(probe.counts[0])
        outcome = "gives up past {limit:neighbour}."
        reason = "The search is for the deepest level at which the list is still too long."
        if found <= probe.limit:
            outcome = "ends with {found:neighbour}, within the limit of {limit}."
            reason = "So few would make a rough estimate, and the search turns to larger cells."
        if probe.limit < self.psi:
            reason += " It begins with a lower limit, about log n, which makes questions cheaper."
        headline = "In a cell of level {level}, the reporter " + outcome
        values = {"level": probe.level, "limit": probe.limit, "found": found}
        words = self.say("count.probe", headline, reason, **values)
        return self._listing(self._on_path(probe.level), probe.limit, words, SEARCH, index)

    def _level(self) -> Frame:
        words = self.say(
            "count.level",
            "Level {level} is the deepest where the reporter gives up past {psi:neighbour}.",
            "One level down the list was short, and a cell here expects only twice as many: "
            "few enough to list in full, and enough to stand for the whole.",
            level=self.level,
            psi=self.psi,
        )
        return self._listing(self._on_path(self.level), self.psi, words, LEVEL)

    def _cell(self) -> Frame:
        reason = "The search stopped at a cell for being crowded, so a random pick is fairer."
        if self.cell == self._on_path(self.level):
            reason += " By chance it is that very cell."
        words = self.say(
            "count.cell",
            "One of the level's {cells} cells is picked at random, and listed in full: "
            "{found:neighbour}.",
            reason,
            cells=2**self.level,
            found=self.found,
        )
        level = *self._level_of(self.cell, dimmed=False), self._verdicts(self.probes)
        choosing = Picture(level, 0.6), Picture((*level, *self._flashes()), 1.3)
        frame = self._listing(self.cell, self.degree, words, CELL)
        return replace(frame, lead=(*choosing, *frame.lead))

    def _flashes(self) -> Iterator[Marks]:
        """An outline runs over the cells, ever slower, up to the one before the picked cell."""
        row = self.cells.siblings(self.cell)
        times = np.linspace(0, 1, FLASHES + 1) ** 1.6
        for at, when in enumerate(pairwise(times)):
            cell = row[(row.index(self.cell) - FLASHES + at) % len(row)]
            outline = self.cells.frame("choice", cell, Role.FOCUS, 3)
            yield replace(outline, keys=np.array([at])).passing(when)

    def _exact(self) -> Frame:
        words = self.say(
            "count.exact",
            "The whole list is counted, so the answer is exact: {estimate}.",
            "With a limit well below the degree, only a part would be counted.",
            estimate=self.estimate,
        )
        axis, others, own = self._pile()
        return self._frame([*self._listed(TOP, self.degree), *axis, others, *own], words, ESTIMATE)

    def _estimate(self) -> Frame:
        count = 2**self.level
        product = "Scale one cell up to all {cells}: the estimate is {cells} × {found} = {estimate}"
        empty = "The cell is empty, but neighbours were seen: the estimate is {estimate}"
        words = self.say(
            "count.estimate",
            (product if self.found else empty) + ". The true count is {degree}.",
            "It is off by {off:.0%}, and {typical:.0%} is typical at this level. With new coins "
            "the estimates pile up around the truth, and a higher limit makes the pile tighter.",
            cells=count,
            found=self.found,
            estimate=self.estimate,
            degree=self.degree,
            off=abs(self.estimate / self.degree - 1),
            typical=math.sqrt((count - 1) / self.degree),  # the relative standard deviation
        )
        listed = self._listed(self.cell, self.degree)
        axis, others, own = self._pile()
        scaled = *listed, *self._copies(), *axis
        lead = Picture((*listed, *axis), 0.7), Picture(scaled, 1.1), Picture((*scaled, *own), 0.9)
        return self._frame([*scaled, others, *own], words, ESTIMATE, lead=lead, seconds=3)

    def _copies(self) -> Iterator[Marks]:
        """The picked cell's count travels to each of the others."""
        for cell in self.cells.siblings(self.cell):
            if cell != self.cell:
                copy = self.cells.label("copies", cell, f"≈ {self.found:,}", Role.NOTE)
                yield copy.entering(at=self.cells.under(self.cell))

    def _pile(self) -> tuple[list[Marks], Marks, list[Marks]]:
        """An axis, the estimates with other coins, and this estimate with its label."""
        values = np.append(self.estimate, self.repeats)
        plot = DotPlot.fitting("pile", values, max(2.2 * self.degree, 4), spaced=True)
        axes = plot.axes
        corner = axes.at(axes.x[1], 1, dy=14)
        axis = [
            *plot.x_axis("estimate"),
            texts("others", corner, "● with other coins", Role.ACTIVE, 15, Style.RIGHT),
            *axes.upright("truth", self.degree, f"true count {self.degree:,}", Role.OPTIMUM),
        ]
        dots = axes.dots("estimates", values, 0, Role.ACTIVE, plot.radius)
        dots = replace(dots, at=plot.places(values, dots.keys))
        own, others = dots.only(dots.keys[:1]), dots.only(dots.keys[1:])
        own = replace(own, name="estimate", role=Role.FOCUS, size=plot.radius + 2)
        own = own.entering(at=self.cells.under(self.cell), size=12)
        count = len(self.repeats)
        others = replace(others, note=f"{count} more estimates pile up below")
        others = others.entering(at=axes.at(self.repeats, 1, dy=24), when=accelerating(count))
        product = f"{self._product()} = " if self.found and self.level else ""
        return axis, others, [own, axes.title(f"● This estimate: {product}{self.estimate:,}")]

    def _product(self) -> str:
        return f"{2**self.level:,} × {self.found:,}"

    def _draw(self, drawn: Ints) -> Frame:
        node = self.level, int(self.cells.prefixes(drawn, self.level)[0])
        count = len(self.cells.near(node))
        headline = "To draw a random neighbour, pick from the list of {count}."
        reason = "Each is as likely as any other."
        if self.level:
            headline = (
                "A cell is kept at try {tries}, and a neighbour is drawn from its list of {count}."
            )
            reason = (
                "With a cap of {cap}, this cell is kept with chance {count}/{cap}, and each entry "
                "picked with 1/{count}: in all 1/{cap} whenever it is tried, as in any other cell."
            )
            if count > self.cap:
                reason = "By rare luck its list exceeds the cap, so this draw is not quite fair."
        words = self.say(
            "count.draw", headline, reason, count=count, tries=len(self.tries), cap=self.cap
        )
        edge = drawing.drawn_edge(self.cells.query, drawn, self.cells.space(node))
        tries = self._tries() if self.level else []
        listed = *self._listed(node, self.degree), *tries
        lead = Picture((*self._level_of(node, dimmed=False), *tries), 1.5), Picture(listed, 1.1)
        frame = self._frame([*listed, edge.growing((0, 1))], words, DRAW, lead=lead)
        return replace(frame, legend={**frame.legend, Role.SAMPLE: "drawn edge"})

    def _tries(self) -> list[Marks]:
        """A bar for each try, as high as the cap, so that its filled share is its chance."""
        sizes = np.concatenate(self.tries)
        tries = np.arange(1, len(sizes) + 1)
        turns = in_turn(len(sizes), 0.2, 1)
        axes = Axes("tries", BELOW, (0.3, max(len(sizes), 12) + 2), (0, self.cap))
        roles = np.where(tries < len(sizes), Role.RELATED, Role.SAMPLE).astype(np.uint8)
        caps = replace(axes.bars("caps", tries, tries, 1, self.cap, Role.FADED), style=Style.HOLLOW)
        lists = axes.bars("lists", tries, tries, 1, sizes, roles)
        return [
            axes.title(f"Each try's list, out of the cap of {self.cap:,}. The last is kept."),
            *axes.x_axis("try", tries[:: len(tries) // 20 + 1]),
            caps.during(*turns),
            replace(lists, text=drawing.Numerals(sizes), when=turns),
        ]

    def _on_path(self, level: int) -> Node:
        return level, self.tree.on_path(level)

    def _level_of(self, node: Node, dimmed: bool = True) -> list[Marks]:
        """The root is the scene itself."""
        if node != TOP:
            return self.cells.layers(node, dimmed)
        parts = (self.cells.neighbours, Role.RELATED), (self.disk, Role.FOCUS)
        roles = assign_roles(self.facts.n, Role.FADED, *parts)
        return [drawing.shapes(roles), self.cells.query_in(TOP)]

    def _listed(self, node: Node, limit: int) -> list[Marks]:
        """A line to each neighbour that the reporter lists before it ends or gives up."""
        level, prefix = node
        near = self.cells.near(node)
        space = self.cells.space(node)
        listed = near[: limit + 1]
        spokes = replace(drawing.spokes(self.disk, listed, space), name=f"spokes {level} {prefix}")
        ends = drawing.spoke_ends(listed, space)
        turns = in_turn(len(ends.keys), 0.3, 1, each=0.15)
        ends = replace(ends, name=f"ends {level} {prefix}", when=turns)
        if len(near) > limit:
            label = self.cells.label("outcome", node, f"over {limit:,}: gave up", Role.LEAVING)
        else:
            label = self.cells.label("outcome", node, f"{len(near):,} listed")
        if node == TOP:
            label = replace(label, at=Centres(self.cells.query, dy=-26))
        return [*self._level_of(node), spokes, ends, label.during(0.9, 1)]

    def _listing(
        self, node: Node, limit: int, words: Words, line: int, probe: int | None = None
    ) -> Frame:
        """`probe` is the index of the probe that this listing is. Without one, all are made."""
        before, after = self._level_of(node), self._listed(node, limit)
        if node != TOP:
            made = len(self.probes) if probe is None else probe
            before.append(self._verdicts(self.probes[:made]))
            after.append(self._verdicts(self.probes[: made + 1]))
        lead = Picture(tuple(before), 1.1 if line in (SEARCH, LEVEL) else 0.3)
        return self._frame(after, words, line, lead=(lead,), seconds=1.5)

    def _verdicts(self, probes: Sequence[Probe]) -> Marks:
        """What the search has learnt of the levels that it probed last, beside the tree."""
        latest = {probe.level: probe for probe in probes}
        newest_first = dict.fromkeys(probe.level for probe in reversed(probes))
        levels = sorted(list(newest_first)[:MOST_VERDICTS])
        lines, roles = [], []
        for level in levels:
            found, limit = latest[level].counts[0], latest[level].limit
            outcome = f"over {limit:,}" if found > limit else f"only {found:,}"
            lines.append(f"level {level}: {outcome}")
            roles.append(Role.LEAVING if found > limit else Role.FOCUS)
        at = Points(1, 1, dx=-14, dy=-16 - 18 * np.arange(len(lines)))
        style = Style.RIGHT | Style.BOLD
        marks = texts("verdicts", at, lines, np.array(roles, np.uint8), 15, style)
        return replace(marks, keys=np.array(levels, int), when=(0.85, 1))

    def _frame(
        self, layers: Sequence[Marks], words: Words, line: int | None, **fields: Any
    ) -> Frame:
        known = {
            ROOT: f"ψ = {self.psi:,}",
            LEVEL: f"j = {self.level}",
            CELL: "" if line == DRAW else f"|S| = {self.found:,}",  # the draw has a cell of its own
            ESTIMATE: f"{self.estimate:,}",
        }
        beside = {at: text for at, text in known.items() if at <= (line or ROOT)}
        meters = [Meter("True count", self.degree, "", Role.RELATED)]
        if line in (ESTIMATE, DRAW):
            detail = self._product() if self.found else ""
            meters.append(Meter("Estimate", self.estimate, detail, Role.ANSWER))
        needed = provable_psi(0.1, self.facts.n, Options.delta)
        return Frame(
            tuple(layers),
            words=words,
            code=Code("The estimator", LINES, line, beside, "section 3").about(self.facts.noun),
            legend={Role.FOCUS: "asked about", Role.RELATED: "neighbour", Role.FADED: "other"},
            meters=tuple(meters),
            meters_title="Neighbours",
            notice=f"Teaching size: a limit of {self.psi:,}. "
            f"Proving every degree within 10% needs a limit of {size(needed)}.",
            values=self.values,
            **fields,
        )
