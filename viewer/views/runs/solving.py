"""The story of the solver on the sample H (Bahmani, Goel and Munagala).

Its edge weights are told as need: an edge is needy while its ends have offered to carry little.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.bahmani import FinishedByCuts, Weighed
from algorithms.graphs.graph import Graph, Listed
from viewer.marks.frame import Badges, Curves, Edges, Frame, Role, assign_roles, histogram
from viewer.views.facts import edges_note, spread_evenly
from viewer.views.runs.recording import Recording
from viewer.views.story import StoryStep
from viewer.wording import at_least, at_most, counted, decimal, share

SOLVER = "loads"  # the chapter with which it begins
SPLIT, BOUND, OFFER, NEED, RANK, PASSES, SOLVED = range(7)
PASSES_SHOWN = 4


class Solving:
    """`plain` makes a frame of a headline, a reason, a remark in the code and a density in H."""

    def __init__(
        self, recording: Recording, H: Graph, plain: Callable[[str, str, str, float | None], Frame]
    ) -> None:
        self.recording, self.H, self.plain = recording, H, plain
        self.passes, self.whole = recording.every(Weighed), recording.facts.small
        self.sampled = not recording.every(Listed)

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep(SOLVER, self._split, position=(SPLIT,))
        yield StoryStep(SOLVER, self._bound, position=(BOUND,))
        if not (count := len(self.passes)):
            return
        telling = self._telling_pass()
        yield StoryStep("weights", self._offer, position=(OFFER,))
        yield StoryStep("weights", partial(self._need, telling), position=(NEED,))
        yield StoryStep("weights", partial(self._rank, telling), position=(RANK,))
        for number in np.unique(np.linspace(telling, count, PASSES_SHOWN).round()).astype(int):
            yield StoryStep(
                "passes", partial(self._pass, number), position=(PASSES, number / count)
            )
        if not self.recording.stopped:
            yield StoryStep("solved", self._solved, position=(SOLVED,))

    def bounds(self, shown: int) -> Curves:
        upper = np.array([step.upper for step in self.passes])
        lower = np.array([_density(step) for step in self.passes])
        series = ("largest load", Role.LEAVING, upper), ("densest set", Role.ANSWER, lower)
        passes = np.arange(1.0, len(upper) + 1)
        return Curves("Bounds on the density in H", "pass", passes, series, shown)

    def _telling_pass(self) -> int:
        """One that is late enough for the needs to differ, and if any does, finds a better set."""
        early = (len(self.passes) + 3) // 4
        known = _density(self.passes[max(early - 2, 0)])
        better = (at for at, step in enumerate(self.passes, 1) if _density(step) > known)
        return next(better, early)

    def _split(self) -> Frame:
        headline = "To solve the sample H, let the two ends of each edge carry it, half each."
        reason = (
            "An edge weighs one unit each time it is in H. "
            "A disk's load is the sum of the parts that it carries."
        )
        return self._loaded(self.plain(headline, reason, "", None), self._halves())

    def _bound(self) -> Frame:
        frame, reason = (
            self._split(),
            (
                "So its density, edges ÷ disks, is at most the mean load of its disks. That holds "
                "for any way to split the edges, and the more even the loads, the better the bound."
            ),
        )
        if not self.whole:
            headline = "A set carries all its own edges, so none is denser than the largest load."
            return replace(frame, headline=headline, reason=reason)
        loads = self.H.degrees() / 2
        headline = (
            "A set carries all its own edges, so none in H beats the largest load, "
            f"{at_most(loads.max())}."
        )
        roles = assign_roles(
            self.H.n, Role.ACTIVE, (np.flatnonzero(loads == loads.max()), Role.LEAVING)
        )
        legend = {Role.LEAVING: "largest load", **frame.legend}
        return replace(frame, headline=headline, reason=reason, roles=roles, legend=legend)

    def _offer(self) -> Frame:
        headline = (
            f"To even the loads, each disk offers to carry {decimal(self.passes[0].guess)}, "
            "its neediest edges first."
        )
        reason = (
            "The offer is a guess, just above the best density known. An edge's weight is its "
            "need, which falls with every offer that it gets. This repeats, pass after pass."
        )
        return self._weighed(1, headline, reason, ranked=False)

    def _need(self, number: int) -> Frame:
        headline = "Edges stay needy (thick) where there are too many for their disks to carry."
        reason = (
            "Elsewhere the disks have offers to spare, so the need drains away. "
            "Each edge is split between its ends in proportion to what they have offered it."
        )
        return self._weighed(number, headline, reason, ranked=False)

    def _rank(self, number: int) -> Frame:
        size = counted(len(self.passes[number - 1].members), "disk")
        headline = f"So the disks with needy edges make a dense set. The best so far has {size}."
        reason = (
            "Every pass ranks the disks by the need of the edge at which their offer runs out, "
            "and tries the first one, the first two, and so on."
        )
        return self._weighed(number, headline, reason)

    def _pass(self, number: int) -> Frame:
        step = self.passes[number - 1]
        headline = (
            f"Pass {number}: the best density in H lies between {at_least(_density(step))} and "
            f"{at_most(step.upper)}."
        )
        reason = (
            "The best set so far gives the lower bound, "
            "and the largest load of the best split the upper."
        )
        if self.sampled and self.whole:
            ratio = self.H.edges / self.recording.facts.graph.edges
            reason += (
                f" H has {decimal(ratio)} draws for each real edge, and its densities scale so."
            )
        return self._weighed(number, headline, reason)

    def _solved(self) -> Frame:
        last, passes = self.passes[-1], counted(len(self.passes), "pass")
        best = next(iter(self.recording.every(FinishedByCuts)), last)
        lower = _density(best)
        if best is last:
            headline = (
                f"H is solved well enough: this set has density {decimal(lower)}, "
                f"and no load is above {at_most(last.upper)}."
            )
            reason = f"After {passes}, it has at least {share(lower, last.upper)} of the best in H."
        else:
            headline = f"H is solved: its densest set has density {decimal(lower)}."
            reason = f"After {passes}, cuts finished the work: a departure from the paper."
        if self.sampled:
            reason += (
                " A sample flatters its own winner, so the set is recounted in the real graph."
            )
        frame = self._with_set(self.plain(headline, reason, "", lower), best.members)
        frame = replace(frame, chart=self.bounds(len(self.passes)))
        return self._loaded(frame, last.shares if best is last else None)

    def _weighed(self, number: int, headline: str, reason: str, ranked: bool = True) -> Frame:
        step, H = self.passes[number - 1], self.H
        kept = spread_evenly(len(step.weights))
        shown = kept * step.stride
        needs = step.weights[kept] - step.weights[kept].min()  # they differ by little at first
        widths = 0.5 + (4.5 if len(kept) < 400 else 2) * (needs / (needs.max() or 1)) ** 3
        remark = f"offer {decimal(step.guess)}"
        frame = self.plain(headline, reason, remark, _density(step) if ranked else None)
        frame = self._with_set(frame, step.members) if ranked else frame
        return replace(
            frame,
            legend={**frame.legend, Role.SAMPLE: "edge of H"},
            edges=(Edges(H.u[shown], H.v[shown], Role.SAMPLE, widths, subject=not ranked),),
            edges_note=edges_note(len(shown), H.distinct, "thicker = needier"),
            chart=self.bounds(number),
        )

    def _with_set(self, frame: Frame, members: Ints) -> Frame:
        roles = assign_roles(self.H.n, Role.FADED, (members, Role.ANSWER))
        return replace(frame, roles=roles, legend={Role.ANSWER: "best set in H"})

    def _halves(self) -> Floats | None:
        return np.full(len(self.H.u), 0.5) if self.whole else None

    def _loaded(self, frame: Frame, shares: Floats | None) -> Frame:
        """With the edges of H, and if `shares` are known, with their split and the loads."""
        H, shown = self.H, spread_evenly(len(self.H.u))
        edges = Edges(H.u[shown], H.v[shown], Role.SAMPLE, subject=True)
        badges, meaning, chart = None, "", frame.chart
        if shares is not None:
            loads = H.loads(H.copies * shares, H.copies * (1 - shares))
            (ends,) = np.nonzero(H.degrees())
            loads = np.floor(10 * loads[ends] + 1e-9) / 10  # down, so that none exceeds its bound
            badges, meaning = Badges(ends, loads, "load"), "each end carries its piece"
            edges = replace(edges, shares=shares[shown])
            chart = chart or histogram(
                "Disks, by load", {Role.ACTIVE: loads}, loads.max(), unit=0.5
            )
        return replace(
            frame,
            legend={**frame.legend, Role.SAMPLE: "edge of H"},
            edges=(edges,),
            edges_note=edges_note(len(shown), H.distinct, meaning),
            badges=badges,
            chart=chart,
        )


def _density(step: Weighed | FinishedByCuts) -> float:
    return step.edges / len(step.members)
