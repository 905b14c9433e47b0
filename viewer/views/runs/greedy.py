"""The story of Charikar's greedy peeling."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import Removed
from viewer.marks import Frame, Marks, Picture, Role, Words
from viewer.marks.charts import BELOW, curves
from viewer.views import questions
from viewer.views.degrees import DegreeAxis, InPlay, Peeling
from viewer.views.facts import density_meter
from viewer.views.runs.recording import Recording
from viewer.views.runs.run import IN_PLAY, Run
from viewer.views.story import StoryStep
from viewer.wording import decimal

LIST, START, WHILE, REMEMBER, REMOVE, RETURN = range(6)
MAX_STEPS = 80  # a larger scene is shown in batches
AXIS, CURVE = replace(BELOW, part=(0, 0, 0.66, 1)), replace(BELOW, part=(0.66, 0, 1, 1))


class RunOfSets(Run):
    """A run that is a sequence of sets, with their densities plotted beside the degree axis."""

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.values["in_play"] = self.values["found_size"]
        self.curve_space = CURVE if self.facts.small else BELOW

    @cached_property
    def picture(self) -> Peeling:
        return Peeling(self.facts, DegreeAxis(self.noun, self.facts.graph.degrees(), space=AXIS))

    def layers(self, members: Ints, leaving: Ints) -> list[Marks]:
        """The set with `leaving` marked, and its degrees if the scene is small enough."""
        if not self.facts.small:
            return self.facts.layers(self.roles(members, (leaving, Role.LEAVING)))
        play = InPlay.among(self.facts, members)
        return self.picture.marking(play, leaving) if len(leaving) else self.picture.layers(play)

    def removing(self, before: Ints, after: Ints, curve: Sequence[Marks]) -> tuple[Picture, ...]:
        if not self.facts.small:
            return ()
        first, last = InPlay.among(self.facts, before), InPlay.among(self.facts, after)
        return self.picture.removing(first, last, curve, speedup=1.3)


class GreedyRun(RunOfSets):
    title, note, factor = "Greedy", "Charikar, 2000", 2
    lines = (
        "list all the edges",
        "L ← all {disks}",
        "while L is not empty",
        " remember L if densest so far",
        " remove {a_disk} of least degree",
        "return the densest L",
    )

    @cached_property
    def removed(self) -> Removed:
        return self.recording.every(Removed)[0]

    @cached_property
    def edges_left(self) -> Ints:
        """The number of edges in play before each removal."""
        return np.cumsum(self.removed.degrees[::-1])[::-1]

    @cached_property
    def turns(self) -> Ints:
        return np.unique(np.linspace(0, self.n, MAX_STEPS + 1).round().astype(np.int64))

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("edges", self._listed, position=(LIST,))
        levels = np.maximum.accumulate(self.removed.degrees)
        last_level, earlier = -1, 0
        for done, (first, stop) in enumerate(pairwise(self.turns.tolist())):
            level = int(levels[stop - 1])
            ask = questions.is_legible(self.facts) and stop == first + 1 and level > last_level
            question = partial(self._ask_least, first) if ask else None
            leaving = partial(self._leaving, earlier, first, stop)
            speedup = min(max(done / 2, 1), 5)
            yield StoryStep(f"degree ≤ {level:,}", leaving, question, (REMOVE, first), speedup)
            last_level, earlier = level, first

    def _listed(self) -> Frame:
        words = self.say(
            "greedy.listed",
            "Greedy first lists the whole graph: {m:edge}.",
            "This classic needs every edge, which is the cost that the paper avoids. "
            "It then removes one {disk} at a time, and keeps the densest set that it meets.",
            m=self.edges_left[0],
        )
        return self._frame(0, self._layers(0, 0), words, LIST)

    def _leaving(self, earlier: int, first: int, stop: int) -> Frame:
        """Remove the disks of turns `earlier` to `first`, and mark those from there to `stop`."""
        keyframes: tuple[Picture, ...] = ()
        if earlier < first:
            before, after = self._remaining(earlier), self._remaining(first)
            keyframes = self.removing(before, after, self._curve(earlier))
        words = self._words(first, stop)
        return self._frame(
            first, self._layers(first, stop), words, REMOVE, keyframes=keyframes, seconds=0.9
        )

    def _words(self, first: int, stop: int) -> Words:
        degrees = self.removed.degrees[first:stop]
        density = self.edges_left[first] / (self.n - first)
        if len(degrees) > 1:
            return self.say(
                "greedy.batch",
                "{count:disk} leave one by one, with degrees up to {most}.",
                "Each has the least degree when its turn comes. They are shown in one step.",
                count=len(degrees),
                most=degrees.max(),
            )
        reason = "It takes {amount} edges than the density, {density}, so the density {trend}."
        if degrees[0] == density:
            reason = "It takes as many edges as the density, {density}, which stays."
        return self.say(
            "greedy.least",
            "The least degree in play is {least}, so {name} leaves.",
            reason,
            least=degrees[0],
            name=self.facts.name(int(self.removed.order[first])),
            density=density,
            amount="fewer" if degrees[0] < density else "more",
            trend="rises" if degrees[0] < density else "falls",
        )

    def _remaining(self, turn: int) -> Ints:
        return np.sort(self.removed.order[turn:])

    def _layers(self, first: int, stop: int) -> list[Marks]:
        return self.layers(self._remaining(first), np.sort(self.removed.order[first:stop]))

    def _frame(
        self, turn: int, layers: Sequence[Marks], words: Words, line: int, **fields: Any
    ) -> Frame:
        left = self.n - turn
        best = (self.edges_left[: turn + 1] / (self.n - np.arange(turn + 1))).max()
        beside = {WHILE: f"|L| = {left:,}", REMEMBER: f"best {decimal(best)}"}
        meter = density_meter("In play", int(self.edges_left[turn]), left, Role.ACTIVE)
        layers, values = [*layers, *self._curve(turn)], {"in_play": f"{left:,}"}
        return self.frame(layers, words, line, beside, meter, values, legend=IN_PLAY, **fields)

    def _curve(self, until: int) -> list[Marks]:
        turns = self.turns[:-1]
        series = [("density", Role.ACTIVE, self.edges_left[turns] / (self.n - turns))]
        shown, x = int(np.searchsorted(turns, until, side="right")), turns.astype(np.float64)
        return curves("Density in play", "removed", x, series, shown, self.curve_space)

    def _ask_least(self, turn: int) -> questions.Prediction:
        least = int(self.removed.degrees[turn])
        play = InPlay.among(self.facts, self._remaining(turn))
        why = "Greedy removes {a_disk} of least degree, which is {best} here."
        before = self._frame(turn, self.picture.layers(play), Words("", ""), WHILE)
        prompt = "Click {a_disk} that could leave next."
        return questions.extreme_degree(self.facts, before, play, least, prompt, why)
