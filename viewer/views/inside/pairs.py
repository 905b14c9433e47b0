"""The story of section 2.2: a sweep builds the decomposition, and a walk finds the nested pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from algorithms import Disks
from algorithms.paper.circles import Circles
from algorithms.paper.decomposition import Cell, Entered, Scanned, Wall, report_pairs
from algorithms.shapes.disks import SLACK
from viewer.marks import (
    Centres,
    Code,
    Frame,
    InPlane,
    Mark,
    Marks,
    Meter,
    Picture,
    Points,
    Role,
    Roles,
    Style,
    When,
    Words,
    assign_roles,
    in_turn,
    paths,
    texts,
)
from viewer.marks.charts import BELOW, ONE, Axes
from viewer.scene import Settings
from viewer.views import drawing
from viewer.views.facts import SceneFacts
from viewer.views.inside.arrangement import Arrangement
from viewer.views.story import Query, Story, StoryStep

LINES = (
    "split each circle into two arcs",
    "at each extreme point or crossing:",
    " shoot a wall up and down",
    " a crossing is a pair",
    "walk the cells; L ← the disks around",
    "in the cell at a disk's right end:",
    " it touches each other disk of L",
)
SPLIT, _, SHOOT, CROSS, WALK, _, SCAN = range(7)
MOST_DISKS, MOST_PAIRS = 60, 300
MOST_NAMED, MOST_WRITTEN = 26, 36  # disks with a letter, and pairs that are listed by name
MOST_STEPS, MOST_STOPS = 16, 12  # of the sweep or the walk, and cells to stop in within one step
NOTICE = "For m edges this sweep takes (n + m) log n, a little more than the paper's n log n + m."
LEGEND = {Role.ACTIVE: "disk", Role.LEAVING: "crossing", Role.SAMPLE: "nested pair"}
TRY = "Try File ▸ Examples ▸ Figure 2 of the paper."


def pairs_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    if not isinstance(disks := facts.scene.disks, Disks):
        raise ValueError(f"Section 2.2 cuts up circles, and these are {facts.noun.plural}. {TRY}")
    if not facts.n:
        raise ValueError(f"There are no circles to cut up yet. {TRY}")
    if facts.n > MOST_DISKS or facts.graph.edges > MOST_PAIRS:
        most = f"{MOST_DISKS} disks or {MOST_PAIRS} pairs"
        raise ValueError(f"Past {most}, the cells are too small to see. {TRY}")
    return Story(list(AllPairs(facts, disks).steps()))


class AllPairs:
    """Runs the real algorithm. `done` is always a number of its steps."""

    def __init__(self, facts: SceneFacts, disks: Disks) -> None:
        self.facts, self.say, self.picture = facts, facts.say, Arrangement(facts.scene.disks)
        self.run = list(report_pairs(Circles(disks.x, disks.y, disks.r, SLACK)))
        self.walls = [step for step in self.run if isinstance(step, Wall)]
        self.cells = 1 + sum(isinstance(step, Entered) for step in self.run)
        edges = set(zip(facts.graph.u.tolist(), facts.graph.v.tolist(), strict=True))
        self.found_at: dict[tuple[int, int], int] = {}
        for at, step in enumerate(self.run):
            for pair in () if isinstance(step, Entered) else step.pairs:
                if pair in edges:  # as in `pairs`, the touching rule has the last word
                    self.found_at.setdefault(pair, at)
        labels = [facts.scene.label(disk) for disk in range(facts.n)]
        self.is_labelled = facts.scene.labels is not None
        self.names = labels if self.is_labelled else [chr(97 + disk) for disk in range(facts.n)]
        self.is_named = facts.n <= MOST_NAMED and all(0 < len(name) <= 3 for name in self.names)

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("disks", self._question, position=(0,))
        yield StoryStep("arcs", self._arcs, position=(1,))
        swept = len(self.walls)
        for at, span in enumerate(pairwise([0, *_some(range(1, swept + 1))])):
            yield StoryStep("walls", partial(self._sweep, *span), None, (2, at), (at + 1) ** 0.3)
        yield StoryStep("cells", self._cells, position=(3,))
        scans = [at + 1 for at, step in enumerate(self.run) if isinstance(step, Scanned)]
        for at, span in enumerate(pairwise([swept, *_some(scans)])):
            yield StoryStep("walk", partial(self._walk, *span), None, (4, at), (at + 1) ** 0.3)
        yield StoryStep("pairs", self._answer, position=(5,))

    def _question(self) -> Frame:
        words = self.say(
            "pairs.question",
            "Which of the {n:disk} touch? Trying every pair would take {tests:test}.",
            "The paper needs time only for the disks and for the pairs that do touch. Two disks "
            "touch if their circles cross, or if one lies inside the other.",
            n=self.facts.n,
            tests=self.facts.n * (self.facts.n - 1) // 2,
        )
        return self._frame(self._scene(), words, None, 0)

    def _arcs(self) -> Frame:
        words = self.say(
            "pairs.arcs",
            "Each circle is cut at its leftmost and rightmost points: {arcs} arcs.",
            "A vertical line meets an arc at most once, so the arcs that it meets have an order "
            "from bottom to top.",
            arcs=2 * self.facts.n,
        )
        faded = self._scene(rest=Role.FADED)
        whole = Picture((*faded, *self.picture.arcs(0), *self._dots(0), *self._list(0)), 0.6)
        layers = [*faded, *self.picture.arcs(7), *self._dots(0)]
        return self._frame(layers, words, SPLIT, 0, lead=(whole,))

    def _sweep(self, start: int, done: int) -> Frame:
        wall, earlier = self.walls[done - 1], self._found(start)
        new = self._found(done) - earlier
        why = "It stops at the first arc above and the first below, so it adds only a few cells."
        if done - start > 1:
            claim = "pairs.walls"
            headline = "The sweep shoots {walls} more walls, and their crossings give {new:pair}."
            why = (
                "A wall goes from each extreme point and crossing to the next arc above and below."
            )
        elif not wall.pairs:
            claim, headline = "pairs.extreme", "A wall shoots from the {side} point of {disk_name}."
        else:
            claim, headline = "pairs.crossing", "{both} cross here: a wall, and a new pair."
            why = "Only arcs that are next to each other on the sweep line are tested for it."
            if not new:
                claim, headline = "pairs.again", "{both} cross here: a wall, but no new pair."
                why = "Two circles cross at most twice, so m pairs make at most 2m such walls."
        u, v = sorted(arc.disk for arc in wall.arcs)
        is_first = all(other.arcs != wall.arcs for other in self.walls[: done - 1])
        words = self.say(
            claim,
            headline,
            why,
            walls=done - start,
            new=new,
            side="leftmost" if is_first else "rightmost",
            disk_name=self._name(u),
            both=f"Circles {self.names[u]} and {self.names[v]}" if self.is_named else "Two circles",
        )
        turns = np.maximum(np.arange(done) - start, 0) / max(done - start - 1, 1)
        when = in_turn(turns, 0.3 if done - start == 1 else 0.1, 1, 1 if done - start == 1 else 0.3)
        marked = [u, v] if done - start == 1 else []
        layers = [
            *self._scene((marked, Role.ANSWER)),
            *self.picture.walls(self.walls[:done], when, 1),
            *self._dots(done, (when[0], when[0] + 0.1)),
            self.picture.sweep_line(wall.x).during(0, 0.3 if marked else 0.85),
        ]
        lead = (Picture((*layers, *self._list(start)), 1.3),) * bool(new)
        line = CROSS if new or wall.pairs else SHOOT
        frame = self._frame(layers, words, line, done, lead=lead, seconds=0.9 if new else 1.3)
        return (
            replace(frame, legend=LEGEND | {Role.ANSWER: "at the sweep line"}) if marked else frame
        )

    def _cells(self) -> Frame:
        words = self.say(
            "pairs.cells",
            "{walls} walls cut the plane into {cells} cells. Crossings gave {crossing:pair}.",
            "This is the vertical decomposition: a cell has at most two walls and two arcs. A disk "
            "inside another makes no crossing, so such pairs are still to be found.",
            walls=len(self.walls),
            cells=self.cells,
            crossing=self._found(len(self.walls)),
        )
        return self._frame([*self._scene(), *self._built(1)], words, SHOOT, len(self.walls))

    def _walk(self, start: int, done: int) -> Frame:
        scan = self.run[done - 1]
        assert isinstance(scan, Scanned)
        new = self._found(done) - self._found(start)
        scans = sum(isinstance(step, Scanned) for step in self.run[start:done])
        claim, headline = "pairs.scan", "At the right end of {disk_name}, the list has "
        headline += (
            "{others:other}: {new} new {new:pair/pairs}." if scan.others else "no other disk."
        )
        if scans > 1:
            claim = "pairs.scans"
            headline = (
                "The walk reads its list at the right ends of {scans} disks: {new:pair} more."
            )
        words = self.say(
            claim,
            headline,
            "The walk goes from cell to cell. Crossing an arc adds its disk to the list or drops "
            "it. A disk that contains another contains its right end, so it is on the list there.",
            disk_name=self._name(scan.disk),
            others=len(scan.others),
            new=new,
            scans=scans,
        )
        stops = [at for at in range(start, done) if isinstance(self.run[at], Entered)]
        few = len(stops) <= MOST_STOPS
        lead = [Picture((*self._at(at), *self._list(start)), 0.55) for at in stops if few]
        lead = lead or [Picture((*self._at(stops[-1], len(stops)), *self._list(start)), 1.6)]
        end = Marks("end", Mark.DOT, np.array([scan.disk]), self._origins([done - 1]), size=9)
        layers = [*self._at(stops[-1]), replace(end, style=Style.HOLLOW)]
        frame = self._frame(layers, words, SCAN, done, lead=tuple(lead), seconds=0.9)
        return replace(frame, legend=LEGEND | {Role.ANSWER: "on the list", Role.RELATED: "walk"})

    def _answer(self) -> Frame:
        crossing, done = self._found(len(self.walls)), len(self.run)
        words = self.say(
            "pairs.answer",
            "{m:pair} in all: {crossing} from crossings, and {nested} nested.",
            "With n disks and m pairs there are only O(n + m) cells, here {cells}, and the "
            "walk enters each once.",
            hint="Drag a disk, and the cells follow.",
            m=len(self.found_at),
            crossing=crossing,
            nested=len(self.found_at) - crossing,
            cells=self.cells,
        )
        u, v = np.array(list(self.found_at), np.int64).reshape(-1, 2).T
        edges = drawing.lines("edges", u, v, self._roles(done), strong=True).growing(
            in_turn(len(u))
        )
        return self._frame([*self._scene(), *self._built(0.45), edges], words, None, done)

    def _at(self, at: int, moves: int = 1) -> list[Marks]:
        """The walk in the cell that it enters at this step, after so many moves at once."""
        step = self.run[at]
        assert isinstance(step, Entered)
        ways = np.array([way for place, way in self._ways.items() if place <= at])
        trail = paths("trail", InPlane(ways[..., 0], ways[..., 1]), Role.RELATED, 1.5)
        turns = np.maximum(trail.keys - 2 * (len(ways) - moves), 0) / (2 * moves - 1)
        inside, here = sorted(self._lists[step.cell]), InPlane(*self.picture.middle(step.cell))
        names = ", ".join(self.names[disk] for disk in inside) if self.is_named else ""
        text = f"L = {{{names}}}" if self.is_named else f"{len(inside)} on the list"
        label = texts("L", replace(here, dy=18), text, Role.FOCUS, 15, Style.BOLD | Style.BACKED)
        return [
            *self._scene((inside, Role.ANSWER)),
            *self._built(0.7),
            *(marks.during(0.5, 1) for marks in self.picture.cell(f"cell {at}", step.cell)),
            replace(trail, opacity=0.8).growing(in_turn(turns, each=0.5 if moves == 1 else 0.05)),
            Marks("walker", Mark.DOT, ONE, here, None, Role.FOCUS, 5.5),
            label,
        ]

    @cached_property
    def _ways(self) -> dict[int, list[tuple[float, float]]]:
        moves = ((at, step) for at, step in enumerate(self.run) if isinstance(step, Entered))
        return {at: self.picture.way(step) for at, step in moves}

    @cached_property
    def _lists(self) -> dict[Cell, frozenset[int]]:
        lists: dict[Cell, frozenset[int]] = {}
        for step in self.run:
            if isinstance(step, Entered):
                crossed = {step.arc.disk} if step.arc else set()
                lists[step.cell] = lists.get(step.source, frozenset()) ^ crossed
        return lists

    def _scene(self, *marked: tuple[Any, Role], rest: Role = Role.ACTIVE) -> list[Marks]:
        layers = [drawing.shapes(assign_roles(self.facts.n, rest, *marked))]
        if self.is_named and not self.is_labelled:
            layers.append(texts("letters", Centres(layers[0].keys), self.names, style=Style.BACKED))
        return layers

    def _built(self, strength: float) -> list[Marks]:
        return [*self.picture.walls(self.walls, (0, 1), strength), *self._dots(len(self.walls))]

    def _dots(self, done: int, when: When = (0, 1)) -> list[Marks]:
        """On all the extreme points, and on the crossings that the sweep has reached."""
        size, at = 4 if self.facts.n <= 12 else 2, self.picture.points
        extremes, walls = [wall for wall in self.walls if not wall.pairs], self.walls[:done]
        ends = Marks("extremes", Mark.DOT, np.arange(len(extremes)), at(extremes), size=size)
        dots = Marks(
            "crossings", Mark.DOT, np.arange(done), at(walls), None, Role.LEAVING, size + 1
        )
        return [ends, dots.during(*when).only(np.flatnonzero([wall.pairs != [] for wall in walls]))]

    def _list(self, done: int) -> list[Marks]:
        """Under the scene. Each pair flies in from the point that gave it."""
        pairs = list(self.found_at)[: self._found(done)]
        keys, written = np.arange(len(pairs)), self.is_named and len(self.found_at) <= MOST_WRITTEN
        row, column = np.divmod(keys, 12 if written else 50)
        at = Points(
            column / (12 if written else 50), 1, BELOW, 0, -16 - row * (28 if written else 15)
        )
        marks = Marks("found", Mark.DOT, keys, at, None, self._roles(done), 5)
        if written:
            text = [f"{self.names[u]}–{self.names[v]}" for u, v in pairs]
            marks = replace(marks, kind=Mark.TEXT, size=18, text=text, style=Style.BOLD)
        origins = self._origins([self.found_at[pair] for pair in pairs])
        return [Axes("found", BELOW, (0, 1)).title("Pairs found"), marks.entering(at=origins)]

    def _origins(self, places: Sequence[int]) -> InPlane:
        """The point of each of these steps: a crossing, or the right end of a disk."""
        disks = self.facts.scene.disks
        points = [
            (step.x, step.y)
            if isinstance(step, Wall)
            else (disks.x[step.disk] + disks.r[step.disk], disks.y[step.disk])
            for step in (self.run[at] for at in places)
            if not isinstance(step, Entered)
        ]
        x, y = np.reshape(points, (-1, 2)).T
        return InPlane(x, y)

    def _found(self, done: int) -> int:
        return sum(at < done for at in self.found_at.values())

    def _roles(self, done: int) -> Roles:
        crossing = np.arange(self._found(done)) < self._found(len(self.walls))
        return np.where(crossing, Role.LEAVING, Role.SAMPLE).astype(np.uint8)

    def _name(self, disk: int) -> str:
        return self.names[disk] if self.is_named else "a disk"

    def _frame(
        self, layers: Sequence[Marks], words: Words, line: int | None, done: int, **fields: Any
    ) -> Frame:
        found, crossing = self._found(done), self._found(min(done, len(self.walls)))
        named = {"n": self.facts.n, "m": len(self.found_at)}
        return Frame(
            (*layers, *self._list(done)),
            words=words,
            code=Code("All touching pairs", LINES, line, {}, "section 2.2"),
            legend=LEGEND,
            meters=(
                Meter("Crossing", crossing, "", Role.LEAVING),
                Meter("Nested", found - crossing, "", Role.SAMPLE),
            ),
            meters_title="Pairs",
            notice=NOTICE,
            values={name: f"{number:,}" for name, number in named.items()},
            **fields,
        )


def _some(stops: Sequence[int]) -> list[int]:
    """All of a few. Of many, the first ones singly and then ever more at once."""
    if len(stops) <= MOST_STEPS:
        return list(stops)
    places = np.geomspace(1, len(stops), MOST_STEPS).round().astype(int)
    return [stops[place - 1] for place in np.unique(places)]
