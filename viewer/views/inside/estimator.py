"""The story of section 3: one disk's query, down the random tree."""

import math
from collections.abc import Sequence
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
    Mark,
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
from viewer.views.facts import SceneFacts, scene_values, written
from viewer.views.inside.cells import LEGEND, LEVELS, TOP, TreeCells, asked_about, siblings
from viewer.views.inside.trials import repeat_query
from viewer.views.story import Query, Story, StoryStep, in_chapters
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
MAX_REPEATS, MAX_VERDICTS = 50, 4
FLASHES = 7  # cells that flash before the randomly picked one


def estimator_story(facts: SceneFacts, settings: Settings, query: Query) -> Story:
    facts.require(facts.n, "There are no {disks} yet, so there is none to ask about.")
    disk = asked_about(facts, query)
    # By default ψ is well below the degree, or the count would be exact and nothing would show.
    degree = int(facts.reporter.count(np.array([disk]))[0])
    psi = query.psi or min(max(degree // 4, 1), 32)
    steps = OneQuery(facts, disk, psi, settings.seed).steps()
    return Story(steps, slow=not facts.small, query=(disk, psi))


class OneQuery:
    """Runs the real estimator on one disk, and shows what it did."""

    def __init__(self, facts: SceneFacts, disk: int, psi: int, seed: int) -> None:
        self.facts, self.disk, self.psi = facts, disk, psi
        self.probes, self.tries = list[Probe](), list[Ints]()
        rng = np.random.default_rng(seed)
        self.tree = tree = Estimator(
            facts.objects, np.arange(facts.n), psi, rng, self.probes.append
        )
        self.cells = cells = TreeCells(facts, tree, disk)
        result, self.degree = tree.estimate(cells.query), len(cells.neighbours)
        self.level, self.found = result.levels.item(), result.found.item()
        self.cell, self.estimate = 2**self.level + result.cells.item(), result.degrees.item()
        self.cap = tree.slots(cells.query, result).item()
        if self.degree:
            self.drawn = tree.draw(cells.query, result, np.array([0]), self.tries.append)
        times = min(max(200_000 // (self.degree + 1), 10), MAX_REPEATS)
        self.repeats = [
            each.degrees.item() for _, each in repeat_query(facts, disk, psi, seed, times)
        ]
        numbers = {"psi": psi, "degree": self.degree, "estimate": self.estimate}
        numbers |= {"level": self.level, "cells": 2**self.level}
        self.say = partial(facts.say, **numbers, found=self.found, cap=self.cap)
        self.values = written(**numbers, n=facts.n, in_cell=self.found)
        if facts.small:
            self.values |= scene_values(facts, facts.optimum)

    def steps(self) -> list[StoryStep]:
        gave_up = self.degree > self.psi
        flips = min(LEVELS, self.tree.height()) if gave_up else 0
        return in_chapters(
            {
                "query": [self._query],
                "reporter": [self._root],
                "coin flips": [partial(self._flips, level + 1) for level in range(flips)],
                "search": [partial(self._probe, index) for index in range(1, len(self.probes))],
                "level": [self._level] if gave_up else [],
                "cell": [self._cell] if self.level else [],
                "estimate": [self._estimate if self.level else self._exact],
                "draw": [self._draw] if self.degree else [],
            }
        )

    def _query(self) -> Frame:
        words = self.say(
            "count.query",
            "How many {disks} touch {name}, without listing them all?",
            "The index is a reporter: it lists {a_disk}'s neighbours one by one, and cannot count "
            "them any faster.",
            hint="Click any other {disk} to ask about it.",
            name=self.facts.name(self.disk),
        )
        return self._frame(self._layers(TOP), words, None)

    def _root(self) -> Frame:
        headline = "The reporter begins a list, and gives up past {psi:neighbour}."
        reason = "So no question costs much. All that it tells is that there are more than that."
        if self.degree <= self.psi:
            headline = "The reporter lists {degree:neighbour}, and ends within its limit of {psi}."
            reason = "A short list is cheap, and gives the exact count."
        return self._listing(TOP, self.psi, self.say("count.root", headline, reason), ROOT)

    def _flips(self, level: int) -> Frame:
        split = "Every {disk} flips a coin" if level == 1 else "Each cell is split again"
        words = self.say(
            "count.flips",
            split + ": {cells} cells, each expecting 1/{cells} of the neighbours.",
            "Under each cell is its share of the {degree}. The cells make a tree, which is built "
            "once for all queries, and each has a reporter of its own.",
            cells=2**level,
        )
        cells, node = self.cells, self._path_node(level)
        counts = (cells.label("counts", c, f"{len(cells.near(c)):,}") for c in siblings(node))
        layers = [*self._layers(node, dimmed=False), *(m.during(0.85, 1) for m in counts)]
        flipping = Picture((*self._layers(node // 2, dimmed=False), *cells.coins(node // 2)), 1.2)
        return self._frame(layers, words, SPLIT, keyframes=(flipping,), seconds=2)

    def _probe(self, index: int) -> Frame:
        probe = self.probes[index]
        level, limit, found = probe.level, probe.limit, probe.counts.item()
        outcome = "gives up past {limit:neighbour}."
        reason = "The search is for the deepest level at which the list is still too long."
        if found <= limit:
            outcome = "ends with {found:neighbour}, within the limit of {limit}."
            reason = "So few would make a rough estimate, and the search turns to larger cells."
        if limit < self.psi:
            reason += " It begins with a lower limit, about log n, which makes questions cheaper."
        headline = "In a cell of level {level}, the reporter " + outcome
        words = self.say("count.probe", headline, reason, level=level, limit=limit, found=found)
        return self._listing(self._path_node(level), limit, words, SEARCH, index)

    def _level(self) -> Frame:
        words = self.say(
            "count.level",
            "Level {level} is the deepest where the reporter gives up past {psi:neighbour}.",
            "One level down the list was short, and a cell here expects only twice as many: "
            "few enough to list in full, and enough to stand for the whole.",
        )
        return self._listing(self._path_node(self.level), self.psi, words, LEVEL)

    def _cell(self) -> Frame:
        reason = "The search stopped at a cell for being crowded, so a random pick is fairer."
        if self.cell == self._path_node(self.level):
            reason += " By chance it is that very cell."
        words = self.say(
            "count.cell",
            "One of the level's {cells} cells is picked at random, and listed in full: "
            "{found:neighbour}.",
            reason,
        )
        # An outline runs over the cells, ever slower, up to the one before the picked cell.
        row, times = siblings(self.cell), np.linspace(0, 1, FLASHES + 1) ** 1.6
        flashes = []
        for turn, when in enumerate(pairwise(times)):
            outline = self.cells.outline(
                "choice", row[(self.cell - FLASHES + turn) % len(row)], True
            )
            flashes.append(replace(outline, keys=np.array([turn])).transient(when))
        level = *self._layers(self.cell, dimmed=False), _verdicts(self.probes)
        choosing = Picture(level, 0.6), Picture((*level, *flashes), 1.3)
        frame = self._listing(self.cell, self.degree, words, CELL)
        return replace(frame, keyframes=choosing + frame.keyframes)

    def _exact(self) -> Frame:
        words = self.say(
            "count.exact",
            "The whole list is counted, so the answer is exact: {estimate}.",
            "With a limit well below the degree, only a part would be counted.",
        )
        axis, others, own = self._dot_plot()
        return self._frame([*self._listed(TOP, self.degree), *axis, others, *own], words, ESTIMATE)

    def _estimate(self) -> Frame:
        product = "Scale one cell up to all {cells}: the estimate is {cells} × {found} = {estimate}"
        empty = "The cell is empty, but neighbours were seen: the estimate is {estimate}"
        words = self.say(
            "count.estimate",
            (product if self.found else empty) + ". The true count is {degree}.",
            "It is off by {off:.0%}, and {typical:.0%} is typical at this level. With new coins "
            "the estimates pile up around the truth, and a higher limit makes the pile tighter.",
            off=abs(self.estimate / self.degree - 1),
            typical=math.sqrt((2**self.level - 1) / self.degree),  # the relative standard deviation
        )
        cells, cell = self.cells, self.cell
        axis, others, own = self._dot_plot()
        copies = (  # the picked cell's count travels to each of the others
            cells.label("copies", other, f"≈ {self.found:,}", Role.NOTE).entering(
                at=cells.under(cell)
            )
            for other in siblings(cell)
            if other != cell
        )
        listed = *self._listed(cell, self.degree), *axis
        scaled = *listed, *copies
        keyframes = Picture(listed, 0.7), Picture(scaled, 1.1), Picture((*scaled, *own), 0.9)
        return self._frame([*scaled, others, *own], words, ESTIMATE, keyframes=keyframes, seconds=3)

    def _dot_plot(self) -> tuple[list[Marks], Marks, list[Marks]]:
        """The axis, the estimates from other coin flips, and this estimate with its title."""
        values, count = np.array([self.estimate, *self.repeats]), len(self.repeats)
        plot = DotPlot.fitting("pile", values, max(2.2 * self.degree, 4), spaced=True)
        axes, keys = plot.axes, np.arange(count + 1)
        axis = [
            *plot.x_axis("estimate"),
            texts(
                "others",
                Points(1, 1, BELOW, dy=14),
                "● with other coins",
                Role.ACTIVE,
                15,
                Style.RIGHT,
            ),
            *axes.upright("truth", self.degree, f"true count {self.degree:,}", Role.OPTIMUM),
        ]
        dots = Marks("estimates", Mark.DOT, keys, plot.positions(values, keys), size=plot.radius)
        own = replace(dots.only(keys[:1]), name="estimate", size=plot.radius + 2)
        note = f"{count} more estimates pile up below"
        others = replace(dots.only(keys[1:]), role=Role.ACTIVE, note=note)
        others = others.entering(at=axes.at(values[1:], 1, dy=24), when=accelerating(count))
        product = f"{self._product} = " if self.found and self.level else ""
        title = axes.title(f"● This estimate: {product}{self.estimate:,}")
        return axis, others, [own.entering(at=self.cells.under(self.cell), size=12), title]

    @property
    def _product(self) -> str:
        return f"{2**self.level:,} × {self.found:,}"

    def _draw(self) -> Frame:
        cells, tries = self.cells, []
        node = cells.nodes(self.drawn, self.level).item()
        count = len(cells.near(node))
        headline = "To draw a random neighbour, pick from the list of {count}."
        reason = "Each is as likely as any other."
        if self.level:
            tries = _tries(np.concatenate(self.tries), self.cap)
            headline = (
                "A cell is kept at try {tries}, and a neighbour is drawn from its list of {count}."
            )
            reason = (
                "With a cap of {cap}, this cell is kept with chance {count}/{cap}, and each entry "
                "picked with 1/{count}: in all 1/{cap} whenever it is tried, as in any other cell."
            )
            if count > self.cap:
                reason = "By rare luck its list exceeds the cap, so this draw is not quite fair."
        words = self.say("count.draw", headline, reason, count=count, tries=len(self.tries))
        edge = drawing.drawn_edge(cells.query, self.drawn, cells.space(node))
        listed = *self._listed(node, self.degree), *tries
        keyframes = Picture((*self._layers(node, dimmed=False), *tries), 1.5), Picture(listed, 1.1)
        frame = self._frame([*listed, edge.growing((0, 1))], words, DRAW, keyframes=keyframes)
        return replace(frame, legend=LEGEND | {Role.SAMPLE: "drawn edge"})

    def _path_node(self, level: int) -> int:
        return (1 << level) + self.tree.on_path(level)

    def _layers(self, node: int, dimmed: bool = True) -> list[Marks]:
        """The cells of the node's level. The root is the scene itself."""
        if node != TOP:
            return self.cells.layers(node, dimmed)
        parts = (self.cells.neighbours, Role.RELATED), (self.disk, Role.FOCUS)
        roles = assign_roles(self.facts.n, Role.FADED, *parts)
        return [drawing.shapes(roles), self.cells.query_in(TOP)]

    def _listed(self, node: int, limit: int) -> list[Marks]:
        """A line to each neighbour that the reporter lists before it ends or gives up."""
        cells = self.cells
        listed, space = cells.near(node)[: limit + 1], cells.space(node)
        spokes = replace(drawing.spokes(self.disk, listed, space), name=f"spokes {node}")
        ends = drawing.spoke_ends(listed, space)
        ends = replace(ends, name=f"ends {node}", when=in_turn(len(ends.keys), 0.3, 1, each=0.15))
        label = cells.label("outcome", node, f"{len(listed):,} listed")
        if len(listed) > limit:
            label = replace(label, text=[f"over {limit:,}: gave up"], role=Role.LEAVING)
        if node == TOP:
            label = replace(label, at=Centres(cells.query, dy=-26))
        return [*self._layers(node), spokes, ends, label.during(0.9, 1)]

    def _listing(self, node: int, limit: int, words: Words, line: int, probe: int = 0) -> Frame:
        """A frame that lists a cell. `probe` is the probe's index, or 0 outside the search."""
        before, after = self._layers(node), self._listed(node, limit)
        if node != TOP:
            made = probe or len(self.probes)
            before.append(_verdicts(self.probes[:made]))
            after.append(_verdicts(self.probes[: made + 1]))
        keyframe = Picture(tuple(before), 1.1 if line in (SEARCH, LEVEL) else 0.3)
        return self._frame(after, words, line, keyframes=(keyframe,), seconds=1.5)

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
        if ESTIMATE in beside:
            detail = self._product if self.found else ""
            meters.append(Meter("Estimate", self.estimate, detail, Role.ANSWER))
        needed = provable_psi(0.1, self.facts.n, Options.delta)
        notice = f"Teaching size: a limit of {self.psi:,}. "
        notice += f"Proving every degree within 10% needs a limit of {size(needed)}."
        return Frame(
            tuple(layers),
            words=words,
            code=Code("The estimator", LINES, line, beside, "section 3").about(self.facts.noun),
            legend=LEGEND,
            meters=tuple(meters),
            meters_title="Neighbours",
            notice=notice if self.psi < needed else "",
            values=self.values,
            **fields,
        )


def _verdicts(probes: Sequence[Probe]) -> Marks:
    """The outcomes at the most recently probed levels, as text beside the tree."""
    latest: dict[int, tuple[str, Role]] = {}
    for probe in reversed(probes):
        found, limit = probe.counts.item(), probe.limit
        short = f"only {found:,}", Role.FOCUS
        latest.setdefault(
            probe.level, (f"over {limit:,}", Role.LEAVING) if found > limit else short
        )
    levels = np.sort(list(latest)[:MAX_VERDICTS])
    lines = [f"level {level}: {latest[level][0]}" for level in levels]
    roles = np.array([latest[level][1] for level in levels])
    at = Points(1, 1, dx=-14, dy=-16 - 18 * np.arange(len(levels)))
    marks = texts("verdicts", at, lines, roles, 15, Style.RIGHT | Style.BOLD)
    return replace(marks, keys=levels, when=(0.85, 1))


def _tries(sizes: Ints, cap: int) -> list[Marks]:
    """A bar for each try, as high as the cap. Its filled fraction is the chance of being kept."""
    count = len(sizes)
    tries, turns = np.arange(1, count + 1), in_turn(count, 0.2, 1)
    axes = Axes("tries", BELOW, (0.3, max(count, 12) + 2), (0, cap))
    caps = axes.bars("caps", tries, tries, 1, cap, Role.FADED)
    roles = np.where(tries < count, Role.RELATED, Role.SAMPLE)
    lists = axes.bars("lists", tries, tries, 1, sizes, roles)
    return [
        axes.title(f"Each try's list, out of the cap of {cap:,}. The last is kept."),
        *axes.x_axis("try", tries[:: count // 20 + 1]),
        replace(caps, style=Style.HOLLOW, when=turns),
        replace(lists, text=drawing.Numerals(sizes), when=turns),
    ]
