"""The story of `exact` and `auto`, which both narrow the scene down until two bounds meet."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.cuts import Cut
from algorithms.graphs.graph import Listed
from algorithms.solvers.auto import Bounded
from algorithms.solvers.pruning import Pruned
from algorithms.steps import Result
from viewer.marks.frame import Curves, Edges, Frame, Role, assign_roles
from viewer.views.facts import degree_badges, density_meter, spread_evenly
from viewer.views.runs.recording import Recording
from viewer.views.runs.teller import IN_PLAY, Teller
from viewer.views.story import StoryStep
from viewer.wording import agree, at_least, at_most, counted, decimal, how_surely

PRUNE = "drop disks of too low a degree"
LIST = "list the edges that remain"
BALANCE = "balance the edges between ends"
GUESS = " guess ← the best density so far"
CUT = " L ← what beats it most, by a cut"
DRAW = " draw more edges, uniformly"
BOUND = " balance them, for two bounds"
CUTTING = (LIST, BALANCE, "repeat, from L = those disks", GUESS, CUT, "until L stays the same")
SAMPLING = ("repeat", DRAW, BOUND, "until upper ≤ (1+ε)·lower")
STARTING, PRUNING, LISTING, BOUNDING, CUTS = range(5)  # the phases


class NarrowingTeller(Teller):
    promiser, asks_at_answer = "Auto", False

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        auto, stages = recording.algorithm == "auto", recording.every(Bounded)
        cutting = not auto or bool(recording.every(Cut))
        self.title = "Auto" if auto else "Exact"
        self.note = "Goldberg, 1984" if cutting else f"error ε = {recording.options.eps:g}"
        self.factor = 1 if cutting else 1 + recording.options.eps
        unused = {PRUNE: not recording.every(Pruned), BALANCE: not stages}
        lines = (PRUNE, *(CUTTING if cutting else SAMPLING), "return the densest set found")
        self.lines = tuple(line for line in lines if not unused.get(line))
        if auto:
            how = (
                "The scene is small enough to solve exactly" if cutting else "It prunes and samples"
            )
            self.notice = f"Auto is not in the paper. {how}."
        self.proofs = [s for s in recording.steps if isinstance(s, Pruned | Bounded | Cut)]

    def steps(self) -> Iterator[StoryStep]:
        members, cuts = self.everything, 0
        if not self.facts.small:
            yield StoryStep("start", self._start, position=(STARTING,))
        for at, step in enumerate(self.recording.steps):
            match step:
                case Pruned():
                    yield StoryStep(
                        "pruning", partial(self._pruned, step, members), None, (PRUNING, at)
                    )
                    members = step.survivors
                case Listed():
                    listed = partial(self._listed, step.graph.edges, members)
                    yield StoryStep("edges", listed, position=(LISTING,))
                case Bounded():
                    label = "sampling" if step.samples else "balancing"
                    yield StoryStep(
                        label, partial(self._bounded, step, members), None, (BOUNDING, at)
                    )
                case Cut():
                    cuts += 1
                    beat = partial(StoryStep, f"cut {cuts}")
                    question = self.ask_densest if cuts == 1 and self.facts.small else None
                    yield beat(partial(self._guess, step, members), question, (CUTS, cuts, 0))
                    yield beat(partial(self._cut, step, members), None, (CUTS, cuts, 1))
                    members = step.members

    def last_chart(self) -> Curves | None:
        return self._bounds(len(self.proofs))

    def _start(self) -> Frame:
        headline = f"{counted(self.n, 'disk')} go into an index. No edge is listed."
        reason = "The index counts a disk's neighbours a whole cluster at a time."
        frame = self.plain(headline, reason)
        return replace(frame, edges=(), edges_note="", chart=self._bounds(0))

    def _listed(self, edges: int, members: Ints) -> Frame:
        headline = (
            f"The graph in play is listed: {counted(edges, 'edge')} "
            f"among {counted(len(members), 'disk')}."
        )
        reason = "An exact answer needs every edge, which is the cost that the paper avoids."
        shown = len(self.recording.every(Pruned))
        return self._in_play(members, members, headline, reason, LIST, f"{edges:,}", shown)

    def _pruned(self, step: Pruned, members: Ints) -> Frame:
        gone = len(members) - len(step.survivors)
        headline = (
            f"{counted(gone, 'disk')} {agree(gone, 'is', 'are')} dropped for too low a degree, "
            f"and {len(step.survivors):,} survive."
        )
        reason = (
            f"A set of density {decimal(step.best.density)} is known. Every member of the optimum "
            "has at least that many neighbours in it, so a lower degree rules a disk out."
        )
        value, shown = f"{len(step.survivors):,} left", self.proofs.index(step) + 1
        frame = self._in_play(members, step.survivors, headline, reason, PRUNE, value, shown)
        return self._with_best(frame, step.best)

    def _bounded(self, step: Bounded, members: Ints) -> Frame:
        best, upper = step.best, step.best.upper_bound or step.best.density
        source = counted(step.samples, "drawn edge") if step.samples else "The balanced edges"
        between = f"between {at_least(best.density)} and {at_most(upper)}"
        likely = "" if best.confidence == 1 else ", very probably"
        headline = f"{source} put the best density {between}{likely}."
        reason = (
            "Each edge is split between its ends. The most loaded disks form the best set, and the "
            f"largest load bounds all others{how_surely(best.confidence)}."
        )
        line, value = BOUND if BOUND in self.lines else BALANCE, f"≤ {at_most(upper)}"
        frame = self._in_play(
            members, members, headline, reason, line, value, self.proofs.index(step) + 1
        )
        frame.roles[best.members] = Role.ANSWER
        shown = spread_evenly(len(step.u))
        frame = replace(
            frame,
            legend={Role.ANSWER: "best so far", Role.ACTIVE: "survivor", Role.FADED: "pruned"},
            edges=(
                Edges(
                    step.u[shown],
                    step.v[shown],
                    Role.SAMPLE if step.samples else Role.ACTIVE,
                    grows=True,
                ),
            ),
            edges_note=f"{len(shown):,} of these edges shown",
        )
        return self._with_best(frame, best)

    def _guess(self, step: Cut, members: Ints) -> Frame:
        headline = f"The guess is a density of {decimal(step.guess)}. Can any subset beat it?"
        reason = (
            "Each edge is shared by its two ends, and each disk may carry as much as the guess. "
            "A flow moves load from the disks that have too much to those with room."
        )
        value = decimal(step.guess)
        return self._in_play(
            members, members, headline, reason, GUESS, value, self.proofs.index(step)
        )

    def _cut(self, step: Cut, members: Ints) -> Frame:
        size, gone = len(step.members), len(members) - len(step.members)
        if step.edges / size > step.guess:
            headline = (
                f"The guess is beaten: {counted(size, 'disk')} cannot shed their load, "
                f"at density {decimal(step.edges / size)}."
            )
            reason = (
                f"The cut separates them from the {counted(gone, 'disk')} that reach spare room, "
                "and no optimum holds one of those."
            )
        else:
            headline = (
                "No subset beats the guess: the edges can be split so that no disk carries more."
            )
            reason = (
                "A subset carries all its own edges, so its density is at most the largest load."
            )
        value, shown = f"|L| = {size:,}", self.proofs.index(step) + 1
        return self._in_play(members, step.members, headline, reason, CUT, value, shown)

    def _in_play(
        self,
        before: Ints,
        after: Ints,
        headline: str,
        reason: str,
        line: str,
        value: str,
        shown: int,
    ) -> Frame:
        roles = assign_roles(self.n, Role.FADED, (before, Role.LEAVING), (after, Role.ACTIVE))
        index = self.lines.index(line) if line in self.lines else None
        meter = badges = None
        if self.facts.small:
            edges = self.facts.graph.among(roles == Role.ACTIVE).edges
            meter = density_meter("In play", edges, len(after), Role.ACTIVE)
            degrees = self.facts.graph.among(roles != Role.FADED).degrees()
            badges = degree_badges(before, degrees[before])
        beside = {} if index is None else {index: value}
        frame = self.frame(roles, IN_PLAY, headline, reason, index, beside, meter)
        return replace(frame, badges=badges, chart=self._bounds(shown))

    def _with_best(self, frame: Frame, best: Result) -> Frame:
        meter = density_meter("Best so far", best.edges, len(best.members), Role.ANSWER)
        return replace(frame, meters=(meter, *frame.meters))

    def _bounds(self, shown: int) -> Curves | None:
        if not self.proofs:
            return None
        lower = np.array([_lower(step) for step in self.proofs])
        series = [("found", Role.ANSWER, np.maximum.accumulate(lower))]
        if not self.facts.small:
            upper = np.array([_upper(step) for step in self.proofs])
            series.insert(0, ("at most", Role.LEAVING, np.fmin.accumulate(upper)))
        title, x_label = (
            ("Density found", "cut") if len(series) == 1 else ("Bounds on the optimum", "stage")
        )
        return Curves(title, x_label, np.arange(1.0, len(lower) + 1), tuple(series), shown)


def _lower(step: Pruned | Bounded | Cut) -> float:
    return step.edges / len(step.members) if isinstance(step, Cut) else step.best.density


def _upper(step: Pruned | Bounded | Cut) -> float:
    if isinstance(step, Cut):
        return step.guess if _lower(step) <= step.guess else np.nan
    return step.best.upper_bound or np.nan
