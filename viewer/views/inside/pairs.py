"""The story of section 2.2: a sweep builds the decomposition, and a walk finds the nested pairs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from algorithms.paper.circles import Circles
from algorithms.paper.decomposition import Cell, Entered, Scanned, Wall, report_pairs
from algorithms.shapes.disks import SLACK
from viewer.marks import (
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
from viewer.views.facts import SceneFacts, written
from viewer.views.inside.arrangement import Arrangement
from viewer.views.story import Query, Story, StoryStep, in_chapters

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
MAX_DISKS, MAX_PAIRS = 60, 300
MAX_NAMED, MAX_WRITTEN = 26, 36  # the most disks given letters, and pairs listed by name
MAX_STEPS, MAX_STOPS = 16, 12  # steps per sweep or walk, and cells to pause in per step
NOTICE = "For m edges this sweep takes (n + m) log n, a little more than the paper's n log n + m."
LEGEND = {Role.ACTIVE: "disk", Role.LEAVING: "crossing", Role.SAMPLE: "nested pair"}
TRY = "Try File ▸ Examples ▸ Figure 2 of the paper."


def pairs_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    are_disks = isinstance(facts.scene.disks, Disks)
    facts.require(are_disks, "Section 2.2 cuts up circles, and these are {disks}. " + TRY)
    facts.require(facts.n, f"There are no circles to cut up yet. {TRY}")
    facts.require(
        facts.n <= MAX_DISKS and facts.graph.edges <= MAX_PAIRS,
        f"Past {MAX_DISKS} disks or {MAX_PAIRS} pairs, the cells are too small to see. {TRY}",
    )
    return Story(AllPairs(facts).steps())


class AllPairs:
    """Runs the real algorithm. Its `reports` are the steps that may give pairs: walls, then scans.

    Throughout, `done` is the number of reports made so far.
    """

    def __init__(self, facts: SceneFacts) -> None:
        scene, self.n = facts.scene, facts.n
        self.picture = Arrangement(scene.disks)
        self.reports, self.moves = list[Wall | Scanned](), list[Entered]()
        self.moves_by = [0]  # the number of moves made, indexed by `done`
        for step in report_pairs(Circles(scene.disks.x, scene.disks.y, scene.disks.r, SLACK)):
            if isinstance(step, Entered):
                self.moves.append(step)
            else:
                self.reports.append(step)
                self.moves_by.append(len(self.moves))
        self.walls = [step for step in self.reports if isinstance(step, Wall)]
        edges = set(zip(facts.graph.u.tolist(), facts.graph.v.tolist(), strict=True))
        self.found_at: dict[tuple[int, int], int] = {}
        for at, report in enumerate(self.reports):
            for pair in report.pairs:
                if pair in edges:  # as in `pairs`, the touching test decides
                    self.found_at.setdefault(pair, at)
        self.m, self.crossing = len(self.found_at), self._count_found(len(self.walls))
        self.is_labelled = scene.labels is not None
        self.names = [scene.label(i) if self.is_labelled else chr(97 + i) for i in range(self.n)]
        self.is_named = self.n <= MAX_NAMED and all(0 < len(name) <= 3 for name in self.names)
        cells = len(self.moves) + 1
        self.say = partial(facts.say, n=self.n, m=self.m, crossing=self.crossing, cells=cells)

    def steps(self) -> list[StoryStep]:
        swept = len(self.walls)
        return in_chapters(
            {
                "disks": [self._question],
                "arcs": [self._arcs],
                "walls": [partial(self._sweep, *span) for span in _spans(0, swept)],
                "cells": [self._cells],
                "walk": [partial(self._walk, *span) for span in _spans(swept, self.n)],
                "pairs": [self._answer],
            }
        )

    def _question(self) -> Frame:
        words = self.say(
            "pairs.question",
            "Which of the {n:disk} touch? Trying every pair would take {tests:test}.",
            "The paper needs time only for the disks and for the pairs that do touch. Two disks "
            "touch if their circles cross, or if one lies inside the other.",
            tests=math.comb(self.n, 2),
        )
        return self._frame(self._scene(), words, None, 0)

    def _arcs(self) -> Frame:
        words = self.say(
            "pairs.arcs",
            "Each circle is cut at its leftmost and rightmost points: {arcs} arcs.",
            "A vertical line meets an arc at most once, so the arcs that it meets have an order "
            "from bottom to top.",
            arcs=2 * self.n,
        )
        still = *self._scene(rest=Role.FADED), *self._dots(0)
        whole = Picture((*still, *self.picture.arcs(0), *self._pair_list(0)), 0.6)
        return self._frame([*still, *self.picture.arcs(7)], words, SPLIT, 0, keyframes=(whole,))

    def _sweep(self, start: int, done: int) -> Frame:
        wall, count = self.walls[done - 1], done - start
        new = self._count_found(done) - self._count_found(start)
        u, v = sorted(arc.disk for arc in wall.arcs)
        why = "It stops at the first arc above and the first below, so it adds only a few cells."
        if count > 1:
            claim = "pairs.walls"
            headline = "The sweep shoots {walls} more walls, and their crossings give {new:pair}."
            why = (
                "A wall goes from each extreme point and crossing to the next arc above and below."
            )
        elif not wall.pairs:
            claim, headline = "pairs.extreme", "A wall shoots from the {side} point of {disk_name}."
        elif new:
            claim, headline = "pairs.crossing", "{both} cross here: a wall, and a new pair."
            why = "Only arcs that are next to each other on the sweep line are tested for it."
        else:
            claim, headline = "pairs.again", "{both} cross here: a wall, but no new pair."
            why = "Two circles cross at most twice, so m pairs make at most 2m such walls."
        is_first = all(other.arcs != wall.arcs for other in self.walls[: done - 1])
        words = self.say(
            claim,
            headline,
            why,
            walls=count,
            new=new,
            side="leftmost" if is_first else "rightmost",
            disk_name=self._name(u),
            both=f"Circles {self.names[u]} and {self.names[v]}" if self.is_named else "Two circles",
        )
        when: When = 0.3, 1
        marked, legend = [u, v], LEGEND | {Role.ANSWER: "at the sweep line"}
        if count > 1:
            turns = np.maximum(np.arange(done) - start, 0) / (count - 1)
            when, marked, legend = in_turn(turns, 0.1, 1, 0.3), [], LEGEND
        layers = [
            *self._scene(marked),
            *self.picture.walls(self.walls[:done], when, 1),
            *self._dots(done, (when[0], when[0] + 0.1)),
            self.picture.sweep_line(wall.x).during(0, 0.3 if marked else 0.85),
        ]
        line = CROSS if new or wall.pairs else SHOOT
        frame = self._frame(layers, words, line, done, legend, seconds=1.3)
        if not new:
            return frame
        unlisted = Picture((*layers, *self._pair_list(start)), 1.3)
        return replace(frame, keyframes=(unlisted,), seconds=0.9)

    def _cells(self) -> Frame:
        words = self.say(
            "pairs.cells",
            "{walls} walls cut the plane into {cells} cells. Crossings gave {crossing:pair}.",
            "This is the vertical decomposition: a cell has at most two walls and two arcs. A disk "
            "inside another makes no crossing, so such pairs are still to be found.",
            walls=len(self.walls),
        )
        return self._frame([*self._scene(), *self._decomposition(1)], words, SHOOT, len(self.walls))

    def _walk(self, start: int, done: int) -> Frame:
        scan = self.reports[done - 1]
        assert isinstance(scan, Scanned)
        claim, headline = "pairs.scan", "At the right end of {disk_name}, the list has "
        headline += (
            "{others:other}: {new} new {new:pair/pairs}." if scan.others else "no other disk."
        )
        if done - start > 1:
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
            new=self._count_found(done) - self._count_found(start),
            scans=done - start,
        )
        moves, found = range(self.moves_by[start], self.moves_by[done]), self._pair_list(start)
        if len(moves) <= MAX_STOPS:
            keyframes = tuple(Picture((*self._walk_layers(move), *found), 0.55) for move in moves)
        else:
            keyframes = (Picture((*self._walk_layers(moves[-1], len(moves)), *found), 1.6),)
        end = Marks("end", Mark.DOT, np.array([scan.disk]), self.picture.points([scan]), size=9)
        layers = [*self._walk_layers(moves[-1]), replace(end, style=Style.HOLLOW)]
        legend = LEGEND | {Role.ANSWER: "on the list", Role.RELATED: "walk"}
        return self._frame(layers, words, SCAN, done, legend, keyframes=keyframes, seconds=0.9)

    def _answer(self) -> Frame:
        words = self.say(
            "pairs.answer",
            "{m:pair} in all: {crossing} from crossings, and {nested} nested.",
            "With n disks and m pairs there are only O(n + m) cells, here {cells}, and the "
            "walk enters each once.",
            hint="Drag a disk, and the cells follow.",
            nested=self.m - self.crossing,
        )
        u, v = np.array(list(self.found_at), np.int64).reshape(-1, 2).T
        edges = drawing.lines("edges", u, v, self._pair_roles(self.m), strong=True)
        layers = [*self._scene(), *self._decomposition(0.45), edges.growing(in_turn(self.m))]
        return self._frame(layers, words, None, len(self.reports))

    def _walk_layers(self, move: int, at_once: int = 1) -> list[Marks]:
        """The walk after the move with this index. The last `at_once` moves animate together."""
        cell, (x, y) = self.moves[move].cell, self._routes[:, : move + 1]
        trail = replace(paths("trail", InPlane(x, y), Role.RELATED, 1.5), opacity=0.8)
        turns = np.maximum(trail.keys - 2 * (move + 1 - at_once), 0) / (2 * at_once - 1)
        inside, here = sorted(self._lists[cell]), InPlane(*self.picture.middle(cell))
        names = ", ".join(self.names[disk] for disk in inside)
        text = f"L = {{{names}}}" if self.is_named else f"{len(inside)} on the list"
        return [
            *self._scene(inside),
            *self._decomposition(0.7),
            *(marks.during(0.5, 1) for marks in self.picture.cell(f"cell {move}", cell)),
            trail.growing(in_turn(turns, each=0.5 if at_once == 1 else 0.05)),
            Marks("walker", Mark.DOT, ONE, here, size=5.5),
            texts("L", replace(here, dy=18), text, Role.FOCUS, 15, Style.BOLD | Style.BACKED),
        ]

    @cached_property
    def _routes(self) -> Floats:
        """The points of each move's route, with shape (2, moves, 3): x first, then y."""
        return np.array([self.picture.route(move) for move in self.moves]).transpose(2, 0, 1)

    @cached_property
    def _lists(self) -> dict[Cell, set[int]]:
        """Each cell's list L, rebuilt here: the walk reports only changes, as copies are slow."""
        lists: dict[Cell, set[int]] = {}
        for move in self.moves:
            crossed = {move.arc.disk} if move.arc else set()
            lists[move.cell] = lists.get(move.source, set()) ^ crossed
        return lists

    def _scene(self, marked: Sequence[int] = (), rest: Role = Role.ACTIVE) -> list[Marks]:
        shapes = drawing.shapes(assign_roles(self.n, rest, (np.array(marked, int), Role.ANSWER)))
        letters = texts("letters", shapes.at, self.names, style=Style.BACKED)
        return [shapes, letters] if self.is_named and not self.is_labelled else [shapes]

    def _decomposition(self, opacity: float) -> list[Marks]:
        return [*self.picture.walls(self.walls, (0, 1), opacity), *self._dots(len(self.walls))]

    def _dots(self, done: int, when: When = (0, 1)) -> list[Marks]:
        """Dots on all the extreme points, and on the crossings that the sweep has reached."""
        crosses = np.array([bool(wall.pairs) for wall in self.walls])
        keys, size = np.arange(len(crosses)), 4 if self.n <= 12 else 2
        dots = Marks("extremes", Mark.DOT, keys, self.picture.points(self.walls), size=size)
        crossings = replace(dots, name="crossings", role=Role.LEAVING, size=size + 1, when=when)
        return [dots.only(keys[~crosses]), crossings.only(np.flatnonzero(crosses[:done]))]

    def _pair_list(self, done: int) -> list[Marks]:
        """The pairs found so far, below the scene. Each flies in from the point that gave it."""
        pairs = list(self.found_at)[: self._count_found(done)]
        keys, is_written = np.arange(len(pairs)), self.is_named and self.m <= MAX_WRITTEN
        columns, pitch = (12, 28) if is_written else (50, 15)
        at = Points(keys % columns / columns, 1, BELOW, 0, -16 - keys // columns * pitch)
        marks = Marks("found", Mark.DOT, keys, at, None, self._pair_roles(len(pairs)), 5)
        if is_written:
            text = [f"{self.names[u]}–{self.names[v]}" for u, v in pairs]
            marks = replace(marks, kind=Mark.TEXT, size=18, text=text, style=Style.BOLD)
        origins = self.picture.points(self.reports[self.found_at[pair]] for pair in pairs)
        return [Axes("found", BELOW, (0, 1)).title("Pairs found"), marks.entering(at=origins)]

    def _count_found(self, done: int) -> int:
        return sum(at < done for at in self.found_at.values())

    def _pair_roles(self, count: int) -> Roles:
        """The roles of the first `count` pairs: crossing or nested."""
        return np.where(np.arange(count) < self.crossing, Role.LEAVING, Role.SAMPLE)

    def _name(self, disk: int) -> str:
        return self.names[disk] if self.is_named else "a disk"

    def _frame(
        self,
        layers: Sequence[Marks],
        words: Words,
        line: int | None,
        done: int,
        legend: dict[Role, str] = LEGEND,
        **fields: Any,
    ) -> Frame:
        found = self._count_found(done)
        return Frame(
            (*layers, *self._pair_list(done)),
            words=words,
            code=Code("All touching pairs", LINES, line, {}, "section 2.2"),
            legend=legend,
            meters=(
                Meter("Crossing", min(found, self.crossing), "", Role.LEAVING),
                Meter("Nested", max(found - self.crossing, 0), "", Role.SAMPLE),
            ),
            meters_title="Pairs",
            notice=NOTICE,
            values=written(n=self.n, m=self.m),
            **fields,
        )


def _spans(start: int, count: int) -> Iterator[tuple[int, int]]:
    """Split `count` reports into (start, done) steps: one each if few, else growing batches."""
    ends = np.arange(1, count + 1) if count <= MAX_STEPS else np.geomspace(1, count, MAX_STEPS)
    return pairwise([start, *(start + np.unique(ends.round()).astype(int)).tolist()])
