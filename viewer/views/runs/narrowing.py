"""The story of `exact` and `auto`, which both narrow the scene down until two bounds meet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.cuts import Cut, split_edges
from algorithms.graphs.graph import Listed
from algorithms.solvers.exact import Bounded
from algorithms.solvers.pruning import Pruned
from algorithms.steps import Result
from viewer.marks import Frame, Marks, Meter, Picture, Role, Roles, Words, assign_roles, in_turn
from viewer.marks.charts import accelerating, curves
from viewer.views import drawing
from viewer.views.degrees import MAX_DOTS, DegreeAxis, InPlay, Peeling
from viewer.views.facts import density_meter
from viewer.views.loads import Bound, Loads
from viewer.views.runs.recording import Recording
from viewer.views.runs.run import IN_PLAY, Run
from viewer.views.story import StoryStep
from viewer.wording import at_least, at_most, counted, decimal, how_surely

PRUNE = "drop {disks} of too low a degree"
LIST = "list the edges that remain"
BALANCE = "balance the edges between ends"
GUESS = " guess ← the best density so far"
CUT = " L ← what beats it most, by a cut"
DRAW = " draw more edges, uniformly"
BOUND = " balance them, for two bounds"
CUTTING = (LIST, BALANCE, "repeat, from L = those {disks}", GUESS, CUT, "until L stays the same")
SAMPLING = ("repeat", DRAW, BOUND, "until upper ≤ (1+ε)·lower")
STARTING, PRUNING, LISTING, BOUNDING, CUTS = range(5)  # the phases


class NarrowingRun(Run):
    promiser, asks_at_answer = "Auto", False

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        auto = recording.algorithm == "auto"
        cutting = not auto or bool(recording.every(Cut))
        self.title = "Auto" if auto else "Exact"
        self.note = "Goldberg, 1984" if cutting else f"error ε = {recording.options.eps:g}"
        self.factor = 1 if cutting else 1 + recording.options.eps
        unused = {PRUNE: not recording.every(Pruned), BALANCE: not recording.every(Bounded)}
        lines = (PRUNE, *(CUTTING if cutting else SAMPLING), "return the densest set found")
        self.lines = tuple(line for line in lines if not unused.get(line))
        if auto and cutting:
            self.notice = "Auto is not in the paper. The scene is small enough to solve exactly."
        elif auto:
            self.notice = "Auto is not in the paper. It prunes and samples."
        self.proofs = [s for s in recording.steps if isinstance(s, Pruned | Bounded | Cut)]

    def steps(self) -> Iterator[StoryStep]:
        members, cuts = self.everything, 0
        if not self.facts.small:
            yield StoryStep("start", self._start, position=(STARTING,))
        for at, step in enumerate(self.recording.steps):
            match step:
                case Pruned():
                    frame = partial(self._pruned, step, members)
                    yield StoryStep("pruning", frame, position=(PRUNING, at))
                    members = step.survivors
                case Listed():
                    frame = partial(self._listed, step.graph.edges, members)
                    yield StoryStep("edges", frame, position=(LISTING,))
                case Bounded():
                    chapter = "sampling" if step.samples else "balancing"
                    frame = partial(self._bounded, step, members)
                    yield StoryStep(chapter, frame, position=(BOUNDING, at))
                case Cut():
                    cuts += 1
                    yield from self._cut_steps(step, members, cuts)
                    members = step.members

    def _cut_steps(self, cut: Cut, members: Ints, number: int) -> Iterator[StoryStep]:
        step = partial(StoryStep, f"cut {number}", speedup=min(number, 3))
        question = self.ask_densest if number == 1 and self.facts.small else None
        yield step(partial(self._guess, cut, members), question, position=(CUTS, number, 0))
        yield step(partial(self._cut, cut, members), position=(CUTS, number, 1))

    def _start(self) -> Frame:
        words = self.say(
            "narrow.start",
            "{n:disk} go into an index. No edge is listed.",
            "The index counts {a_disk}'s neighbours a whole cluster at a time.",
            n=self.n,
        )
        return self.frame([drawing.shapes(self.roles(self.everything)), *self._chart(0)], words)

    def _listed(self, edges: int, members: Ints) -> Frame:
        words = self.say(
            "narrow.listed",
            "The graph in play is listed: {edges:edge} among {size:disk}.",
            "This method needs every edge in play, which is the cost that the paper avoids.",
            edges=edges,
            size=len(members),
        )
        if self.facts.small:
            degrees = self.facts.graph.degrees()
            picture = Peeling(self.facts, DegreeAxis(self.noun, degrees))
            shapes, lines, *rest = picture.layers(InPlay(members, degrees[members]))
        else:
            prunings = len(self.recording.every(Pruned))
            shapes, lines, *rest = self._plain_layers(members, members, prunings)
        layers = [shapes, lines.growing(in_turn(len(lines.keys))), *rest]
        return self._frame(layers, words, LIST, f"{edges:,}", self._density_meter(members))

    def _pruned(self, step: Pruned, members: Ints) -> Frame:
        left = len(step.survivors)
        words = self.say(
            "narrow.pruned",
            "{gone:disk} {gone:is/are} dropped for too low a degree, and {left} survive.",
            "A set of density {known} is known. Every member of the optimum has at least that many "
            "neighbours in it, so a lower degree rules {a_disk} out.",
            gone=len(members) - left,
            left=left,
            known=step.best.density,
        )
        layers = self._plain_layers(members, step.survivors, self.proofs.index(step) + 1)
        return self._frame(layers, words, PRUNE, f"{left:,} left", _best_meter(step.best))

    def _bounded(self, step: Bounded, members: Ints) -> Frame:
        best = step.best
        upper = at_most(best.upper_bound or best.density)
        words = self.say(
            "narrow.bounded",
            "{source} put the best density between {lower} and {upper}{likely}.",
            "Each edge is split between its ends. The most loaded {disks} form the best set, and "
            "the largest load bounds all others{surely}.",
            source=counted(step.samples, "drawn edge") if step.samples else "The balanced edges",
            lower=at_least(best.density),
            upper=upper,
            likely="" if best.confidence == 1 else ", very probably",
            surely=how_surely(best.confidence),
        )
        roles = self.roles(members, (best.members, Role.ANSWER))
        stage = self.proofs.index(step)
        layers = [drawing.shapes(roles), _stage_edges(step, stage), *self._chart(stage + 1)]
        legend = {Role.ANSWER: "best so far", Role.ACTIVE: "survivor", Role.FADED: "pruned"}
        line = BOUND if BOUND in self.lines else BALANCE
        meter = _best_meter(best)
        return self._frame(layers, words, line, f"≤ {upper}", meter, legend=legend, seconds=1.6)

    def _guess(self, step: Cut, members: Ints) -> Frame:
        words = self.say(
            "cut.guess",
            "The guess is a density of {guess}. Can any subset beat it?",
            "Each edge is carried by its two ends, half each at first. Load will flow from the "
            "{disks} that carry more than the guess to those that carry less.",
            guess=step.guess,
        )
        if loads := self._loads(members):
            layers = loads.picture(
                loads.halves, self._overloaded(step, members, loads), _guess_line(step)
            )
            legend = IN_PLAY | {Role.LEAVING: "above the guess"}
        else:
            layers = self._plain_layers(members, members, self.proofs.index(step))
            legend = IN_PLAY
        guess = decimal(step.guess)
        meter = self._density_meter(members)
        return self._frame(layers, words, GUESS, guess, meter, legend=legend, seconds=1.2)

    def _cut(self, step: Cut, members: Ints) -> Frame:
        words = self._cut_words(step, len(members))
        value = f"|L| = {len(step.members):,}"
        meter = self._density_meter(step.members)
        if not (loads := self._loads(members)):
            layers = self._plain_layers(members, step.members, self.proofs.index(step) + 1)
            return self._frame(layers, words, CUT, value, meter)
        shares = split_edges(loads.graph, loads.graph.edges, len(members))
        overloaded = self._overloaded(step, members, loads)
        flowing = loads.picture(shares, overloaded, _guess_line(step), before=loads.halves)
        parted = assign_roles(self.n, Role.FADED, (step.members, Role.ANSWER))
        layers = loads.picture(shares, parted, _guess_line(step))
        legend = {Role.ANSWER: "cannot shed load", Role.FADED: "cut off"}
        keyframes = (Picture(tuple(flowing), 2),)
        return self._frame(
            layers, words, CUT, value, meter, legend=legend, keyframes=keyframes, seconds=1.2
        )

    def _cut_words(self, step: Cut, in_play: int) -> Words:
        size = len(step.members)
        density = step.edges / size
        claim = "cut.none"
        headline = (
            "No subset beats the guess: the edges can be split so that no {disk} carries more."
        )
        reason = "A subset carries all its own edges, so its density is at most the largest load."
        if density > step.guess:
            claim = "cut.beaten"
            headline = (
                "The guess is beaten: {size:disk} cannot shed their load, at density {density}."
            )
            reason = (
                "The cut parts them from the {gone:disk} that can still pass load on, "
                "and no optimum holds one of those."
            )
        return self.say(claim, headline, reason, size=size, density=density, gone=in_play - size)

    def _loads(self, members: Ints) -> Loads | None:
        """The picture of loads, or None if the scene is too large to show a cut's flow."""
        if self.n > MAX_DOTS or not self.facts.small:
            return None
        return Loads(self.noun, self.facts.among(members))

    def _overloaded(self, step: Cut, members: Ints, loads: Loads) -> Roles:
        """Roles that mark the disks that carry more than the guess before any load has flowed."""
        above = np.flatnonzero(loads.of(loads.halves) > step.guess + 1e-9)
        return self.roles(members, (above, Role.LEAVING))

    def _plain_layers(self, before: Ints, after: Ints, proofs: int) -> list[Marks]:
        roles = assign_roles(self.n, Role.FADED, (before, Role.LEAVING), (after, Role.ACTIVE))
        return [*self.facts.layers(roles), *self._chart(proofs)]

    def _density_meter(self, members: Ints) -> Meter | None:
        if not self.facts.small:
            return None
        return density_meter("In play", self.facts.among(members).edges, len(members), Role.ACTIVE)

    def _frame(
        self,
        layers: Sequence[Marks],
        words: Words,
        line: str,
        value: str,
        meter: Meter | None,
        **fields: Any,
    ) -> Frame:
        at = self.lines.index(line) if line in self.lines else None
        beside = {} if at is None else {at: value}
        return self.frame(layers, words, at, beside, meter, **{"legend": IN_PLAY, **fields})

    def _chart(self, shown: int) -> list[Marks]:
        if not self.proofs:
            return []
        lower = np.maximum.accumulate([_lower(step) for step in self.proofs])
        upper = np.fmin.accumulate([_upper(step) for step in self.proofs])
        series = ("found", Role.ANSWER, lower), ("at most", Role.LEAVING, upper)
        stages = np.arange(1.0, len(lower) + 1)
        return curves("Bounds on the optimum", "stage", stages, series, shown)


def _stage_edges(step: Bounded, stage: int) -> Marks:
    shown = drawing.spread_evenly(len(step.u), drawing.MAX_EDGES)
    role = Role.SAMPLE if step.samples else Role.FOCUS
    edges = drawing.lines(f"stage {stage}", step.u[shown], step.v[shown], role)
    edges = replace(edges, keys=shown, note=f"{len(shown):,} of these edges shown")
    return edges.growing(accelerating(len(shown)))


def _best_meter(best: Result) -> Meter:
    return density_meter("Best so far", best.edges, len(best.members), Role.ANSWER)


def _guess_line(step: Cut) -> Bound:
    return step.guess, f"guess {decimal(step.guess)}", Role.FOCUS


def _lower(step: Pruned | Bounded | Cut) -> float:
    return step.edges / len(step.members) if isinstance(step, Cut) else step.best.density


def _upper(step: Pruned | Bounded | Cut) -> float:
    if isinstance(step, Cut):
        return step.guess if _lower(step) <= step.guess else np.nan
    return step.best.upper_bound or np.nan
