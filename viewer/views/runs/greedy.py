"""The story of Charikar's greedy peeling."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import Removed
from viewer.marks.frame import Badges, Curves, Frame, Role, assign_roles
from viewer.views import questions
from viewer.views.facts import degree_badges, density_meter
from viewer.views.runs.recording import Recording
from viewer.views.runs.teller import IN_PLAY, Teller
from viewer.views.story import StoryStep
from viewer.wording import counted, decimal

LIST, START, WHILE, REMEMBER, REMOVE, RETURN = range(6)
MOST_STEPS = 80  # a larger scene is told in batches


class GreedyTeller(Teller):
    title, note, factor = "Greedy", "Charikar, 2000", 2
    lines = (
        "list all the edges",
        "L ← all disks",
        "while L is not empty",
        " remember L if densest so far",
        " remove a disk of least degree",
        "return the densest L",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.values["in_play"] = self.values["found_size"]

    @cached_property
    def removed(self) -> Removed:
        return self.recording.every(Removed)[0]

    @cached_property
    def edges_left(self) -> Ints:
        """Before each removal."""
        return np.cumsum(self.removed.degrees[::-1])[::-1]

    @cached_property
    def turns(self) -> Ints:
        return np.unique(np.linspace(0, self.n, MOST_STEPS + 1).round().astype(np.int64))

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("edges", self._listed, position=(LIST,))
        hardest, asked = np.maximum.accumulate(self.removed.degrees), -1
        for first, stop in pairwise(self.turns.tolist()):
            level = int(hardest[stop - 1])
            ask = questions.is_legible(self.facts) and stop == first + 1 and level > asked
            question, asked = partial(self._least, first) if ask else None, level
            leaving = partial(self._leaving, first, stop)
            yield StoryStep(f"degree ≤ {level:,}", leaving, question, (REMOVE, first))

    def last_chart(self) -> Curves:
        return self._curve(self.n)

    def _listed(self) -> Frame:
        headline = f"Greedy first lists the whole graph: {counted(self.edges_left[0], 'edge')}."
        reason = "This classic needs every edge, which is the cost that the paper avoids. "
        reason += "It then removes one disk at a time, and keeps the densest set that it meets."
        return self._in_play(0, 0, headline, reason, LIST)

    def _leaving(self, first: int, stop: int) -> Frame:
        degrees, density = self.removed.degrees[first:stop], self._density(first)
        if len(degrees) > 1:
            headline = (
                f"{len(degrees):,} disks leave one by one, with degrees up to {degrees.max():,}."
            )
            reason = "Each has the least degree when its turn comes. They are shown in one step."
        else:
            name = self.facts.name(int(self.removed.order[first]))
            headline = f"The least degree in play is {degrees[0]:,}, so {name} leaves."
            if degrees[0] == density:
                reason = f"It takes as many edges as the density, {decimal(density)}, which stays."
            else:
                amount, trend = ("fewer", "rises") if degrees[0] < density else ("more", "falls")
                reason = (
                    f"It takes {amount} edges than the density, {decimal(density)}, "
                    f"so the density {trend}."
                )
        return self._in_play(first, stop, headline, reason, REMOVE)

    def _in_play(self, first: int, stop: int, headline: str, reason: str, line: int) -> Frame:
        order = self.removed.order
        roles = assign_roles(
            self.n, Role.FADED, (order[first:], Role.ACTIVE), (order[first:stop], Role.LEAVING)
        )
        best = (self.edges_left[: first + 1] / (self.n - np.arange(first + 1))).max()
        beside = {WHILE: f"|L| = {self.n - first:,}", REMEMBER: f"best {decimal(best)}"}
        meter = density_meter("In play", int(self.edges_left[first]), self.n - first, Role.ACTIVE)
        values = {"in_play": f"{self.n - first:,}"}
        frame = self.frame(roles, IN_PLAY, headline, reason, line, beside, meter, values)
        badges = self._degrees(first) if self.facts.small else None
        return replace(frame, badges=badges, chart=self._curve(first))

    def _degrees(self, first: int) -> Badges:
        members = self.removed.order[first:]
        degrees = self.facts.graph.among(np.isin(self.everything, members)).degrees()
        return degree_badges(members, degrees[members])

    def _density(self, turn: int) -> float:
        return float(self.edges_left[turn] / (self.n - turn))

    def _curve(self, until: int) -> Curves:
        turns = self.turns[:-1]
        series = (("density", Role.ACTIVE, self.edges_left[turns] / (self.n - turns)),)
        shown = int(np.searchsorted(turns, until, side="right"))
        x = turns.astype(np.float64)
        return Curves("Density of the disks in play", "disks removed", x, series, shown)

    def _least(self, turn: int) -> questions.Question:
        least = int(self.removed.degrees[turn])
        why = f"Greedy removes a disk of least degree, which is {least:,} here."
        before = self._in_play(turn, turn, "", "", WHILE)
        return questions.extreme_degree(before, "Click a disk that could leave next.", least, why)
