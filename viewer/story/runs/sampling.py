"""The story of section 5: estimate the degrees, draw edges, solve the sample."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.bahmani import MOST_PASSES, FinishedByCuts, Weighed
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.sampling import Sampled, SamplingPlanned
from viewer.story import questions
from viewer.story.facts import density_meter, spread_evenly, subset_note, widths
from viewer.story.frame import Badges, Curves, Edges, Frame, Histogram, Role, cast, histogram
from viewer.story.runs.recording import Recording
from viewer.story.runs.teller import Teller
from viewer.story.story import Beat
from viewer.story.words import decimal, share, size
from viewer.wording import counted

INDEX, DEGREES, SPARSE, REPEAT, DISK, NEIGHBOUR, ADD, SOLVE, RETURN = range(9)
SINGLE_DRAWS = 3
SOLVER = "solving H"
DISKS = {Role.ACTIVE: "disk"}


class SamplingTeller(Teller):
    title = "Sampling"
    lines = (
        "I\tindex all the disks",
        "II\testimate every degree",
        "\tif few edges: H ← all of them",
        "III\telse repeat r times",
        " \tu ← a disk, by its degree",
        " \tv ← a neighbour of u",
        " \tadd the edge uv to H",
        "\tsolve H, guessing density D",
        "\treturn its answer, recounted",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.plan = plan = recording.every(SamplingPlanned)[0]
        self.sampled = next(iter(recording.every(Sampled)), None)
        self.passes = recording.every(Weighed)
        self.m_bar = int(plan.degrees.sum()) / 2
        self.factor, self.note = 1 + recording.options.eps, f"ε = {recording.options.eps:g}"
        enough = plan.samples >= plan.provable_samples and self.result.confidence is not None
        self.promised = self.sampled is None or enough
        if not self.promised:
            self.notice = (
                f"Teaching size: {counted(plan.samples, 'draw')}, ψ = {size(plan.psi)}. The proof "
                f"needs {size(plan.provable_samples)} draws, ψ = {size(plan.provable_psi)}."
            )

    @property
    def H(self) -> Graph:
        return self.sampled.H if self.sampled else self.recording.every(Listed)[0].graph

    def beats(self) -> Iterator[Beat]:
        yield Beat("degrees", self._degrees)
        if self.sampled:
            yield from self._drawing(self.sampled)
        else:
            yield Beat("all edges", self._sparse)
        shown = np.geomspace(1, len(self.passes), min(len(self.passes), 10)).round().astype(int)
        for number in np.unique(shown):
            yield Beat(SOLVER, partial(self._weighed, int(number)))
        if not self.recording.stopped:
            last = (self.recording.every(FinishedByCuts) or self.passes)[-1]
            yield Beat(SOLVER, partial(self._solved, last))

    def last_chart(self) -> Curves:
        return self._bounds(len(self.passes))

    def _drawing(self, sampled: Sampled) -> Iterator[Beat]:
        r = self.plan.samples
        for draw in range(min(r, SINGLE_DRAWS)):
            beat = partial(Beat, f"draw {draw + 1}")
            u, v = int(sampled.u[draw]), int(sampled.v[draw])
            neighbours = self.facts.reporter.lists(np.array([u]))[1]
            yield beat(partial(self._disk, sampled, draw), None if draw else self._likeliest)
            yield beat(partial(self._neighbours, sampled, draw, neighbours))
            yield beat(partial(self._edge, sampled, draw, u, v))
        done = SINGLE_DRAWS
        while done < r:
            before, done = done, min(r, done * max(3, round(r ** (1 / 7))))
            yield Beat("batches", partial(self._batch, sampled, before, done))

    def _degrees(self) -> Frame:
        plan, exact = self.plan, self.plan.exact
        headline = (
            f"Each disk's degree is {'counted' if exact else 'estimated'}, with no edge listed."
        )
        reason = (
            f"Half their sum, m̄ = {self.m_bar:,.0f}, "
            f"is {'' if exact else 'about '}the number of edges. "
        )
        reason += (
            "The counts are exact here: no search had to leave the root of the random tree."
            if exact
            else f"A disk with more than ψ = {plan.psi:,} neighbours counts only a random part."
        )
        frame = self.frame(self.all_active(), DISKS, headline, reason, DEGREES, self._values(0))
        return replace(frame, edges=(), edges_note="", badges=self._badges(), chart=self._spread())

    def _sparse(self) -> Frame:
        headline = (
            f"With only {counted(self.H.edges, 'edge')}, all are listed: H is the graph itself."
        )
        reason = (
            f"The proof asks for {size(self.plan.samples)} draws, so sampling would cost more. "
            "Choose the teaching sizes to see edges drawn."
        )
        frame = self.frame(self.all_active(), DISKS, headline, reason, SPARSE, self._values(0))
        return replace(frame, badges=self._badges(), chart=self._spread())

    def _disk(self, sampled: Sampled, draw: int) -> Frame:
        u = int(sampled.u[draw])
        degree = int(self.plan.degrees[u])
        headline = f"Draw {draw + 1} picks {self.facts.name(u)}, of degree {degree:,}."
        reason = (
            f"Its chance was {degree:,} in {2 * self.m_bar:,.0f}, the sum of all the degrees. "
            "A disk with more edges is picked more often."
        )
        return self._drawn(sampled, draw, u, self.everything[:0], headline, reason, DISK)

    def _neighbours(self, sampled: Sampled, draw: int, neighbours: Ints) -> Frame:
        u = int(sampled.u[draw])
        headline = f"It touches {counted(len(neighbours), 'disk')}, each as likely to be next."
        reason = (
            "A high degree made this disk likelier, and now makes each of its edges less likely. "
            "The two cancel, so every edge has about the same chance."
        )
        frame = self._drawn(sampled, draw, u, neighbours, headline, reason, NEIGHBOUR)
        ends = neighbours[spread_evenly(len(neighbours))]
        spokes = Edges(np.full(len(ends), u), ends, Role.RELATED, 1.5, grows=True)
        return replace(frame, edges=(*frame.edges, spokes))

    def _edge(self, sampled: Sampled, draw: int, u: int, v: int) -> Frame:
        headline = "The edge from the picked disk to this neighbour joins the sample H."
        reason = (
            f"That is draw {draw + 1} of {self.plan.samples:,}. The same edge may be drawn again."
        )
        frame = self._drawn(sampled, draw, u, np.array([v]), headline, reason, ADD)
        edge = Edges(np.array([u]), np.array([v]), Role.SAMPLE, 4.0, grows=True)
        code = replace(frame.code, values=self._values(draw + 1))
        return replace(frame, edges=(*frame.edges, edge), code=code)

    def _drawn(
        self, sampled: Sampled, draw: int, u: int, near: Ints, headline: str, reason: str, line: int
    ) -> Frame:
        roles = cast(self.n, Role.FADED, (near, Role.RELATED), (u, Role.FOCUS))
        legend = {Role.FOCUS: "picked disk u", Role.RELATED: "neighbour", Role.FADED: "other"}
        values = self._values(draw) | {DISK: f"degree {self.plan.degrees[u]:,}"}
        return replace(
            self.frame(roles, legend, headline, reason, line, values),
            edges=(Edges(sampled.u[:draw], sampled.v[:draw], Role.SAMPLE, 2.0),),
            edges_note="",
            badges=self._badges(),
            chart=self._spread(u),
        )

    def _batch(self, sampled: Sampled, before: int, done: int) -> Frame:
        r, kept = self.plan.samples, min(done, len(sampled.u))
        H = self.H if done == r else Graph.of(self.n, sampled.u[:kept], sampled.v[:kept])
        headline = (
            f"{counted(done - before, 'more draw')}: H has {done:,} of its {counted(r, 'edge')}."
        )
        if done == r:
            headline = (
                f"H is complete: {counted(r, 'draw')} hit {counted(H.distinct, 'different edge')}."
            )
        reason = (
            "An edge that is drawn again counts again, and looks thicker. "
            "A dense group has many edges, so it collects many draws."
        )
        frame = self.frame(self.all_active(), DISKS, headline, reason, REPEAT, self._values(done))
        shown = spread_evenly(len(H.u))
        return replace(
            frame,
            edges=(
                Edges(H.u[shown], H.v[shown], Role.SAMPLE, widths(H.copies[shown]), grows=True),
            ),
            edges_note=_edges_of_h(len(shown), H.distinct, r > done > kept, "width = times drawn"),
            chart=self._spread(),
        )

    def _weighed(self, number: int) -> Frame:
        step, H = self.passes[number - 1], self.H
        lower = step.edges / len(step.members)
        headline = (
            f"Pass {number}: the density of H is between {decimal(lower)} and "
            f"{decimal(step.upper)}."
        )
        reason = (
            f"Each disk hands out the guess D = {decimal(step.guess)} to its heaviest edges, which "
            "then grow lighter. Edges stay heavy where the disks cannot keep up: in the dense part."
        )
        kept = spread_evenly(len(step.weights))
        shown = kept * step.stride
        weights = step.weights[kept] - step.weights[kept].min()  # they differ by little at first
        heavy = 0.5 + (4.5 if len(kept) < 400 else 2) * weights / (weights.max() or 1)
        weighted = Edges(H.u[shown], H.v[shown], Role.SAMPLE, heavy)
        frame = self._in_h(step, "densest so far", headline, reason, number)
        note = _edges_of_h(len(shown), H.distinct, False, "wider = heavier")
        return replace(frame, edges=(weighted,), edges_note=note)

    def _solved(self, step: Weighed | FinishedByCuts) -> Frame:
        members, H = step.members, self.H
        headline = (
            f"H is solved: its dense part has {counted(step.edges, 'edge')} on "
            f"{counted(len(members), 'disk')}."
        )
        reason = f"The bounds met after {counted(len(self.passes), 'pass')}. "
        if isinstance(step, FinishedByCuts):
            reason = (
                f"After {MOST_PASSES} passes, cuts finished the work: a departure from the paper. "
            )
        if self.sampled:
            reason += (
                "The sample flatters its own winner, so these disks now go back to the real graph."
            )
        frame = self._in_h(step, "dense in H", headline, reason, len(self.passes))
        shown = spread_evenly(len(H.u))
        inside = (frame.roles[H.u[shown]] == Role.ANSWER) & (frame.roles[H.v[shown]] == Role.ANSWER)
        shown = shown[inside]
        edges = Edges(H.u[shown], H.v[shown], Role.SAMPLE, widths(H.copies[shown]))
        partly = H.distinct > len(inside)
        return replace(
            frame, edges=(edges,), edges_note=_edges_of_h(len(shown), 0, partly, "edges of H")
        )

    def _in_h(
        self, step: Weighed | FinishedByCuts, name: str, headline: str, reason: str, number: int
    ) -> Frame:
        roles = cast(self.n, Role.FADED, (step.members, Role.ANSWER))
        values = self._values(self.H.edges) | {
            SOLVE: f"D = {decimal(self.passes[number - 1].guess)}"
        }
        meter = density_meter("In H", step.edges, len(step.members), Role.SAMPLE)
        if self.sampled:  # H holds each edge r/m̄ times on average
            scale = self.m_bar / self.H.edges
            meter = replace(
                meter, label="H, scaled", value=meter.value * scale, detail=f"× m̄/r = {scale:.2g}"
            )
        legend = {Role.ANSWER: name, Role.FADED: "other"}
        frame = self.frame(roles, legend, headline, reason, SOLVE, values, meter)
        return replace(frame, chart=self._bounds(number))

    def _values(self, drawn: int) -> dict[int, str]:
        values = {INDEX: f"ψ = {size(self.plan.psi)}", DEGREES: f"m̄ = {self.m_bar:,.0f}"}
        if self.sampled:
            values |= {REPEAT: f"r = {self.plan.samples:,}", ADD: f"|H| = {drawn:,}"}
        return values

    def _badges(self) -> Badges:
        meaning = "degree" if self.plan.exact else "estimated degree"
        return Badges(self.everything, self.plan.degrees, meaning)

    def _spread(self, picked: int | None = None) -> Histogram:
        degrees = self.plan.degrees
        marker = None if picked is None else (degrees[picked] + 0.5, "picked")
        return histogram("Degrees of all the disks", {Role.ACTIVE: degrees}, degrees.max(), marker)

    def _bounds(self, shown: int) -> Curves:
        upper = np.array([step.upper for step in self.passes])
        lower = np.array([step.edges / len(step.members) for step in self.passes])
        series = ("at most", Role.LEAVING, upper), ("found", Role.ANSWER, lower)
        return Curves(
            "Bounds on the density of H", "pass", np.arange(1.0, len(upper) + 1), series, shown
        )

    def _likeliest(self) -> questions.Question:
        degrees, top = self.plan.degrees, int(self.plan.degrees.max())
        why = (
            f"A disk is picked in proportion to its degree. The highest is {top:,}, of "
            f"{2 * self.m_bar:,.0f} in all: a chance of {share(top, 2 * self.m_bar)}."
        )
        before = self.frame(self.all_active(), DISKS, "", "", DISK, self._values(0))
        prompt = "Which disk is the likeliest draw?"
        return questions.extreme_degree(before, prompt, self.everything, degrees, top, why)


def _edges_of_h(shown: int, total: int, partly: bool, meaning: str) -> str:
    subset = f"{shown:,} edges drawn" if partly else subset_note(shown, total)
    return f"{meaning}, {subset}" if subset else meaning
