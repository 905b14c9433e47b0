"""The story of the solver of Bahmani, Goel and Munagala, as load that flows along the edges."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.bahmani import FinishedByCuts, Weighed
from algorithms.graphs.graph import Graph, Listed
from viewer.marks import SCENE, Frame, Marks, Role, Words, assign_roles
from viewer.marks.charts import curves
from viewer.views import drawing
from viewer.views.facts import SceneFacts
from viewer.views.loads import Bound, Loads
from viewer.views.runs.recording import Recording
from viewer.views.sample_marks import sample_edges
from viewer.views.story import StoryStep
from viewer.wording import at_least, at_most, decimal, share

SOLVER = "loads"  # the label of the solver's first chapter
SPLIT, BOUND, FLOW, STUCK, RANK, PASSES, SOLVED = range(7)
PASSES_SHOWN = 4
SPEEDUP = 2.5  # the paper takes this solver as a black box
EDGE_LEGEND = {Role.SAMPLE: "edge of H"}
LEGEND = EDGE_LEGEND | {Role.LEAVING: "largest load"}

Best = tuple[Ints, float]  # a set, and its density in H
MakeFrame = Callable[..., Frame]  # takes layers, words, a density in H, and frame fields


class SolverFrames:
    """The frames of the solver's passes on H. Pass 0 is the even split that is shown first.

    On screen they are called iterations, since "pass" there means a step of peeling.
    """

    def __init__(
        self, facts: SceneFacts, H: Graph, passes: Sequence[Weighed], frame: MakeFrame
    ) -> None:
        self.facts, self.H, self.passes, self.frame = facts, H, passes, frame
        self.say = facts.say

    @cached_property
    def loads(self) -> Loads:
        return Loads(self.facts.noun, self.H, "sample", Role.SAMPLE)

    def split(self) -> Frame:
        words = self.say(
            "solve.split",
            "To solve H, let the two ends of each edge carry it, half each.",
            "An edge weighs one unit each time it is in H. "
            "{A_disk}'s load is the sum of the parts that it carries.",
        )
        layers = self.layers(0, bounded=False)
        return self.frame(layers, words, None, legend=EDGE_LEGEND, seconds=1.6)

    def bound(self) -> Frame:
        headline = "A set carries all its own edges, so none in H is denser than the largest load"
        words = self.say(
            "solve.bound",
            headline + (", {upper}." if self.facts.small else "."),
            "Its density, edges ÷ {disks}, is at most the mean load of its {disks}. That holds for "
            "any way to split the edges, and the more even the loads, the better the bound.",
            upper=at_most(self._upper(0)),
        )
        return self.frame(self.layers(0), words, None, legend=LEGEND)

    def flow(self, number: int, since: int) -> Frame:
        claim, headline = "solve.flow", "Load flows from full {disks} to emptier ones. "
        if self._same_loads(number, since):
            claim, headline = "solve.still", "The loads have come no closer together. "
        words = self.say(
            claim,
            headline + "After {passes:iteration} the largest is {upper}.",
            "Each iteration splits the edges between their ends afresh. The picture keeps the "
            "split with the least largest load so far, since that gives the best bound.",
            passes=number,
            upper=self._largest(number),
        )
        return self.frame(self.layers(number, since), words, None, legend=LEGEND, seconds=2)

    def bracketed(self, number: int, since: int, words: Words, best: Best | None = None) -> Frame:
        """A frame with both bounds. The lower comes from `best`, or from the best set so far."""
        step = self.passes[number - 1]
        best = best or (step.members, density_of(step))
        layers = self.layers(number, since, best)
        legend = {Role.ANSWER: "best set in H"} | EDGE_LEGEND
        return self.frame(layers, words, best[1], legend=legend, seconds=2 if since < number else 1)

    def layers(
        self,
        number: int,
        since: int | None = None,
        best: Best | None = None,
        bounded: bool = True,
        order: Ints | None = None,
    ) -> list[Marks]:
        """The loads after pass `number`, with the flow from pass `since`, and `best` marked."""
        roles = assign_roles(self.H.n, Role.ACTIVE)
        if best:
            roles = assign_roles(self.H.n, Role.FADED, (best[0], Role.ANSWER))
        if (shares := self._shares(number)) is None:
            edges = sample_edges(self.H, int(self.H.copies.max()), SCENE)
            return [drawing.shapes(roles, pale=not best), edges, *self._curves(number)]
        if bounded and not best:
            loads = self.loads.of(shares)
            roles[loads >= loads.max() - 1e-9] = Role.LEAVING
        bounds = self._bounds(number, best) if bounded else []
        before = None if since is None else self._shares(since)
        return self.loads.picture(shares, roles, *bounds, before=before, order=order)

    def _bounds(self, number: int, best: Best | None) -> list[Bound]:
        upper = self._upper(number)
        if not best:
            return [(upper, f"largest load {self._largest(number)}", Role.LEAVING)]
        _, lower = best
        return [
            (upper, f"largest load ≤ {at_most(upper)}", Role.LEAVING),
            (lower, f"best set ≥ {at_least(lower)}", Role.ANSWER),
        ]

    def _same_loads(self, number: int, since: int) -> bool:
        now, then = self._shares(number), self._shares(since)
        if now is None or then is None:
            return False
        return np.allclose(self.loads.of(now), self.loads.of(then))

    def _shares(self, number: int) -> Floats | None:
        """The edges' shares after a pass, or None if H is too large for them to be kept."""
        if not self.facts.small or (self.passes and self.passes[0].shares is None):
            return None
        return self.passes[number - 1].shares if number else self.loads.halves

    def _largest(self, number: int) -> str:
        """The largest load, formatted to match the number on its disk."""
        shares = self._shares(number)
        return decimal(self._upper(number) if shares is None else self.loads.of(shares).max())

    def _upper(self, number: int) -> float:
        return self.passes[number - 1].upper if number else self.H.degrees().max() / 2

    def _curves(self, shown: int) -> list[Marks]:
        if not self.passes:
            return []
        upper, lower = np.array([(step.upper, density_of(step)) for step in self.passes]).T
        series = ("largest load", Role.LEAVING, upper), ("best set", Role.ANSWER, lower)
        iterations = np.arange(1.0, len(upper) + 1)
        return curves("Bounds on the density in H", "iteration", iterations, series, shown)


class Solving(SolverFrames):
    """The solver's part of a run of sampling."""

    def __init__(self, recording: Recording, H: Graph, frame: MakeFrame) -> None:
        super().__init__(recording.facts, H, recording.every(Weighed), frame)
        self.recording = recording
        self.sampled = not recording.every(Listed)

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep(SOLVER, self.split, position=(SPLIT,), speedup=1.5)
        yield StoryStep(SOLVER, self.bound, position=(BOUND,), speedup=1.5)
        if not (count := len(self.passes)):
            return
        early = self._early_pass()
        yield StoryStep("flow", partial(self.flow, 1, 0), position=(FLOW,), speedup=1.5)
        yield StoryStep("flow", partial(self.flow, early, 1), position=(STUCK,), speedup=SPEEDUP)
        yield StoryStep("flow", partial(self._rank, early), position=(RANK,), speedup=SPEEDUP)
        shown = np.unique(np.linspace(early, count, PASSES_SHOWN).round()).astype(int).tolist()
        for since, number in pairwise([early, *shown]):
            frame = partial(self._pass, number, since)
            yield StoryStep("bounds", frame, position=(PASSES, number / count), speedup=2 * SPEEDUP)
        if not self.recording.stopped:
            yield StoryStep("solved", self._solved, position=(SOLVED,), speedup=1.5)

    def _early_pass(self) -> int:
        """The number of an early pass to show: if possible, one that finds a better set."""
        early = (len(self.passes) + 3) // 4
        known = density_of(self.passes[max(early - 2, 0)])
        better = (at for at, step in enumerate(self.passes, 1) if density_of(step) > known)
        return next(better, early)

    def _rank(self, number: int) -> Frame:
        words = self.say(
            "solve.rank",
            "Load stays high where edges crowd. The best set found there has {size:disk}.",
            "Every iteration ranks the {disks}, those where edges crowd first, "
            "and tries the first one, the first two, and so on.",
            size=len(self.passes[number - 1].members),
        )
        return self.bracketed(number, number, words)

    def _pass(self, number: int, since: int) -> Frame:
        step = self.passes[number - 1]
        reason = "The best set so far gives the lower bound, and the largest load the upper."
        if self.sampled and self.facts.small:
            reason += " H has {ratio} draws for each real edge, and its densities scale so."
        words = self.say(
            "solve.pass",
            "Iteration {number}: the best density in H lies between {lower} and {upper}.",
            reason,
            number=number,
            lower=at_least(density_of(step)),
            upper=at_most(step.upper),
            ratio=self.H.edges / max(self.facts.graph.edges, 1),
        )
        return self.bracketed(number, since, words)

    def _solved(self) -> Frame:
        last = self.passes[-1]
        count = len(self.passes)
        best = next(iter(self.recording.every(FinishedByCuts)), last)
        headline = (
            "H is solved well enough: this set has density {density}, and no load is above {upper}."
        )
        reason = "After {passes:iteration}, it has at least {share} of the best in H."
        if best is not last:
            headline = "H is solved: its densest set has density {density}."
            reason = "After {passes:iteration}, cuts finished the work: a departure from the paper."
        if self.sampled:
            reason += (
                " A sample flatters its own winner, so the set is recounted in the real graph."
            )
        density = density_of(best)
        values = {"upper": at_most(last.upper), "share": share(density, last.upper)}
        words = self.say("solve.solved", headline, reason, density=density, passes=count, **values)
        return self.bracketed(count, count, words, (best.members, density))


def density_of(step: Weighed | FinishedByCuts) -> float:
    return step.edges / len(step.members)
