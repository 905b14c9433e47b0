"""The story of section 3: one disk's query, down the random tree."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from algorithms import progress
from algorithms.arrays import Ints
from algorithms.paper.estimator import BITS, Estimator, Probe, provable_psi
from algorithms.steps import Options
from viewer.marks.frame import (
    Badges,
    Code,
    Edges,
    Frame,
    Histogram,
    Meter,
    Role,
    Tree,
    assign_roles,
)
from viewer.views.facts import SceneFacts, edges_note, scene_values, spokes_to
from viewer.views.story import Story, StoryStep
from viewer.wording import counted, size

LINES = (
    "list the neighbours, up to a limit ψ",
    "split the disks in cells, by coin flips",
    "search one path down the tree",
    "j ← its deepest level with over ψ",
    "S ← neighbours in a random cell",
    "estimate ← 2ʲ·|S|",
    "to draw: a neighbour from a new cell",
)
ROOT, SPLIT, SEARCH, LEVEL, CELL, ESTIMATE, DRAW = range(7)
FLIPS_SHOWN = 3

Node = tuple[int, int]  # a level of the tree, and a prefix


class QueryTeller:
    """Runs the real estimator on one disk, and tells what it did."""

    def __init__(self, facts: SceneFacts, disk: int, psi: int, seed: int) -> None:
        self.facts, self.disk, self.psi = facts, disk, psi
        self.probes: list[Probe] = []
        query, rng = np.array([disk]), np.random.default_rng(seed)
        self.tree = Estimator(facts.objects, np.arange(facts.n), psi, rng, self.probes.append)
        estimates = self.tree.estimate(query)
        self.level, self.cell = int(estimates.levels[0]), int(estimates.cells[0])
        self.found, self.estimate = int(estimates.found[0]), int(estimates.found[0]) << self.level
        self.neighbours = facts.reporter.lists(query)[1]
        self.degree = len(self.neighbours)
        self.tries: list[Ints] = []
        once = np.array([0])
        self.drawn = (
            self.tree.draw(query, estimates, once, self.tries.append) if self.degree else None
        )
        self.cap = int(self.tree.slots(query, estimates)[0])
        self.flips = min(FLIPS_SHOWN, self.tree.height()) if self.degree > psi else 0
        deepest = max(self.flips, *(probe.level for probe in self.probes))
        self.path = tuple(self.tree.on_path(level) for level in range(deepest + 1))
        named = {
            "degree": self.degree,
            "estimate": self.estimate,
            "level": self.level,
            "cells": 2**self.level,
            "in_cell": self.found,
            "psi": psi,
        }
        self.values = scene_values(facts, facts.optimum) if facts.small else {"n": f"{facts.n:,}"}
        self.values |= {name: f"{number:,}" for name, number in named.items()}

    def story(self) -> Story:
        return Story(self._beats(), slow=not self.facts.small)

    def _beats(self) -> Iterator[StoryStep]:
        yield StoryStep("query", self._query, position=(ROOT - 1,))
        yield StoryStep("reporter", self._root, position=(ROOT,))
        for level in range(1, self.flips + 1):
            yield StoryStep("coin flips", partial(self._flips, level), position=(SPLIT, level))
        for index in range(1, len(self.probes)):
            yield StoryStep("search", partial(self._probe, index), position=(SEARCH, index))
        if self.degree > self.psi:
            yield StoryStep("level", self._level, position=(LEVEL,))
        if self.level:
            yield StoryStep("cell", self._cell, position=(CELL,))
        yield StoryStep("estimate", self._estimate, position=(ESTIMATE,))
        if self.drawn is not None:
            yield StoryStep("draw", partial(self._draw, self.drawn), position=(DRAW,))

    def _query(self) -> Frame:
        headline = f"How many disks touch {self.facts.name(self.disk)}, without listing them all?"
        reason = (
            "The index is a reporter: it lists a disk's neighbours one by one, and cannot count "
            "them any faster. Click any other disk to ask about it."
        )
        return self._frame((0, 0), headline, reason, None, listed=0, probes=0, grown=0)

    def _root(self) -> Frame:
        limit = counted(self.psi, "neighbour")
        headline = f"The reporter begins a list, and gives up past {limit}."
        reason = "So no question costs much. All that it tells is that there are more than that."
        if self.degree <= self.psi:
            headline = (
                f"The reporter lists {counted(self.degree, 'neighbour')}, "
                f"and ends within its limit of {self.psi:,}."
            )
            reason = "A short list is cheap, and gives the exact count."
        return self._frame((0, 0), headline, reason, ROOT, self.psi + 1, probes=1, grown=0)

    def _flips(self, level: int) -> Frame:
        members = self.tree.cell(level - 1, self.path[level - 1])
        coins = self.tree.bits[members] >> (BITS - level) & 1
        who = "Every disk flips a coin" if level == 1 else "Each cell is split again"
        headline = f"{who}: {2**level} cells, each expecting 1/{2**level} of the neighbours."
        reason = (
            f"This cell got {len(self._near((level, self.path[level]))):,} of the {self.degree:,}. "
            "The cells make a tree, which is built once for all queries, "
            "and each has a reporter of its own."
        )
        node = level, self.path[level]
        frame = self._frame(node, headline, reason, SPLIT, probes=1, grown=level)
        return replace(frame, badges=Badges(members, coins, "coin"))

    def _probe(self, index: int) -> Frame:
        probe = self.probes[index]
        found, where = int(probe.counts[0]), f"In a cell of level {probe.level}, the reporter"
        if found > probe.limit:
            headline = f"{where} gives up past {counted(probe.limit, 'neighbour')}."
            reason = "The search is for the level at which the lists become short."
        else:
            headline = (
                f"{where} ends with {counted(found, 'neighbour')}, "
                f"within the limit of {probe.limit:,}."
            )
            reason = "So few would make a rough estimate, and the search turns to larger cells."
        if probe.limit < self.psi:
            reason += " It begins with a lower limit, about log n, which makes questions cheaper."
        node = probe.level, self.path[probe.level]
        return self._frame(node, headline, reason, SEARCH, probe.limit + 1, index + 1)

    def _level(self) -> Frame:
        headline = (
            f"Level {self.level} is the deepest where the reporter gives up past "
            f"{counted(self.psi, 'neighbour')}."
        )
        reason = (
            "One level down the list was short, and a cell here expects only twice as many: "
            "few enough to list in full, and enough to stand for the whole."
        )
        node = self.level, self.path[self.level]
        return self._frame(node, headline, reason, LEVEL, self.psi + 1)

    def _cell(self) -> Frame:
        headline = (
            f"One of the level's {2**self.level:,} cells is picked at random, and listed in full: "
            f"{counted(self.found, 'neighbour')}."
        )
        reason = "The search stopped at a cell for being crowded, so a random pick is fairer."
        if self.cell == self.path[self.level]:
            reason += " By chance it is that very cell."
        return self._frame((self.level, self.cell), headline, reason, CELL)

    def _estimate(self) -> Frame:
        cells = 2**self.level
        headline = f"The whole list is counted, so the answer is exact: {self.degree:,}."
        reason = "With a limit well below the degree, only a part would be counted."
        if self.level:
            headline = (
                f"Scale one cell up to all {cells:,}: the estimate is {cells:,} × {self.found:,} = "
                f"{self.estimate:,}. The true count is {self.degree:,}."
            )
            typical = math.sqrt((cells - 1) / self.degree)  # the relative standard deviation
            reason = (
                f"It is off by {abs(self.estimate / self.degree - 1):.0%}, and {typical:.0%} is "
                "typical at this level. A higher limit costs more and errs less, however many "
                "neighbours there are."
            )
        return self._frame((self.level, self.cell), headline, reason, ESTIMATE)

    def _draw(self, drawn: Ints) -> Frame:
        node = self.level, int(self.tree.bits[drawn[0]]) >> (BITS - self.level)
        count = len(self._near(node))
        headline = f"To draw a random neighbour, pick from the list of {count:,}."
        reason = "Each is as likely as any other."
        if self.level:
            headline = (
                f"A cell is kept at try {len(self.tries):,}, "
                f"and a neighbour is drawn from its list of {count:,}."
            )
            reason = (
                f"With a cap of {self.cap:,}, this cell is kept with chance {count:,}/{self.cap:,}"
                f", and each entry picked with 1/{count:,}: in all 1/{self.cap:,} whenever it is "
                "tried, as in any other cell."
            )
            if count > self.cap:
                reason = "By rare luck its list exceeds the cap, so this draw is not quite fair."
        frame = self._frame(node, headline, reason, DRAW)
        edge = Edges(np.array([self.disk]), drawn, Role.SAMPLE, 5.0, grows=True)
        legend = {**frame.legend, Role.SAMPLE: "drawn edge"}
        chart = self._tries_chart() if self.level else frame.chart
        return replace(frame, edges=(*frame.edges, edge), legend=legend, chart=chart)

    def _tries_chart(self) -> Histogram:
        """A bar for each try, as high as the cap, so that its filled share is its chance."""
        sizes = np.concatenate(self.tries)
        tries = np.arange(1, len(sizes) + 1)
        heights = {
            Role.RELATED: sizes * (tries < len(sizes)),
            Role.SAMPLE: sizes * (tries == len(sizes)),
            Role.FADED: np.maximum(self.cap - sizes, 0),
        }
        edges = np.linspace(0.5, len(sizes) + 0.5, len(sizes) + 1, dtype=np.float64)
        return Histogram("Each try's list, out of the cap", edges, heights, (edges[-2], "kept"))

    def _near(self, node: Node) -> Ints:
        return np.intersect1d(self.tree.cell(*node), self.neighbours, assume_unique=True)

    def _frame(
        self,
        node: Node,
        headline: str,
        reason: str,
        line: int | None,
        listed: int | None = None,
        probes: int | None = None,
        grown: int | None = None,
    ) -> Frame:
        """The cell at a node, with so many of its neighbours listed, after so many probes, in a
        tree that has grown to that level. None means all.
        """
        near = self._near(node)[:listed]
        spokes = spokes_to(self.disk, near)
        parts = (self.tree.cell(*node), Role.ACTIVE), (near, Role.RELATED), (self.disk, Role.FOCUS)
        legend = {Role.FOCUS: "asked about", Role.RELATED: "neighbour", Role.ACTIVE: "other"}
        if node[0]:
            legend |= {Role.ACTIVE: "in the cell", Role.FADED: "elsewhere"}
        if listed is not None:
            legend[Role.RELATED] = "neighbour listed"
        remarks = {probe.level: _outcome(probe) for probe in self.probes[:probes]}
        if line in (CELL, ESTIMATE, DRAW):  # this cell's list, and no longer the search's
            remarks[node[0]] = f"{len(near):,} found"
        grown = len(self.path) - 1 if grown is None else grown
        meters = [Meter("True count", self.degree, "", Role.RELATED)]
        if line in (ESTIMATE, DRAW):
            detail = f"{2**self.level:,} × {self.found:,}"
            meters.append(Meter("Estimate", self.estimate, detail, Role.ANSWER))
        needed = provable_psi(0.1, self.facts.n, Options.delta)
        return Frame(
            assign_roles(self.facts.n, Role.FADED, *parts),
            legend,
            headline,
            reason,
            Code("The estimator", LINES, line, self._beside(line, len(near)), "section 3"),
            edges=(spokes,),
            edges_note=edges_note(len(spokes.u), len(near)),
            chart=Tree("The tree of cells", self.path, remarks, node, grown),
            meters=tuple(meters),
            meters_title="Neighbours",
            notice=f"Teaching size: a limit of {self.psi:,}. "
            f"Proving every degree within 10% needs a limit of {size(needed)}.",
            values=self.values,
        )

    def _beside(self, line: int | None, listed: int) -> dict[int, str]:
        """What is known by this line. The draw has a cell of its own, and so drops S."""
        known = {
            ROOT: f"ψ = {self.psi:,}",
            LEVEL: f"j = {self.level}",
            CELL: f"|S| = {self.found:,}",
            ESTIMATE: f"{self.estimate:,}",
        }
        if line == DRAW:
            del known[CELL]
            return known | {DRAW: f"1 of {listed:,}"}
        return {at: text for at, text in known.items() if at <= (line or ROOT)}


@dataclass(frozen=True, eq=False)
class Repeats:
    """The estimates of many independent trees, and how often each neighbour was drawn."""

    estimates: Ints
    draws: Ints


def repeat_query(facts: SceneFacts, disk: int, psi: int, seed: int, times: int) -> Repeats:
    query, rng = np.array([disk]), np.random.default_rng(seed)
    neighbours = facts.reporter.lists(query)[1]
    estimates, draws = np.zeros(times, np.int64), np.zeros(len(neighbours), np.int64)
    for turn in range(times if len(neighbours) else 0):
        progress.report("Repeating the query", turn / times)
        # Disks that miss the query change no report, and leaving them out keeps large scenes quick.
        tree = Estimator(facts.objects, neighbours, psi, rng)
        estimate = tree.estimate(query)
        estimates[turn] = estimate.found[0] << estimate.levels[0]
        draws[np.searchsorted(neighbours, tree.draw(query, estimate, np.array([0])))] += 1
    return Repeats(estimates, draws)


def busiest_disk(facts: SceneFacts) -> int:
    """A disk with many neighbours, which makes a good first query."""
    return int(np.argmax(facts.graph.degrees()))


def _outcome(probe: Probe) -> str:
    found = int(probe.counts[0])
    return f"> {probe.limit:,}, gave up" if found > probe.limit else f"{found:,} found"
