"""The story of section 5: estimate the degrees, and draw edges. `solving` tells the rest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.sampling import Sampled, SamplingPlanned
from viewer.files.examples import CROWDED
from viewer.marks.frame import (
    Badges,
    Curves,
    Edges,
    Frame,
    Histogram,
    Meter,
    Role,
    assign_roles,
    histogram,
)
from viewer.views import questions
from viewer.views.facts import degree_badges, edges_note, spokes_to, spread_evenly, widths
from viewer.views.runs.recording import Recording
from viewer.views.runs.solving import Solving
from viewer.views.runs.teller import Teller
from viewer.views.story import StoryStep
from viewer.wording import counted, decimal, degree_word, size

INDEX, DEGREES, SPARSE, REPEAT, DISK, NEIGHBOUR, ADD, SOLVE, RETURN = range(9)
COUNTING, SINGLES, BATCHES, SOLVING = range(4)  # the phases
SINGLE_DRAWS = 3
NO_GRAPH = Graph.of(0, np.arange(0), np.arange(0))  # where no two disks touch


class SamplingTeller(Teller):
    title, asks_at_answer = "Sampling", False
    lines = (
        "I\tindex all the disks",
        "II\testimate every degree",
        "\tif few edges: H ← all of them",
        "III\telse repeat r times",
        " \tu ← a disk, by its degree",
        " \tv ← a neighbour of u",
        " \tadd uv to the sample H",
        "\tfind a dense set in H",
        "\treturn it, recounted",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.plan = plan = recording.every(SamplingPlanned)[0]
        self.sampled = sampled = next(iter(recording.every(Sampled)), None)
        self.degree_sum = int(plan.degrees.sum())
        self.factor, self.note = 1 + recording.options.eps, f"error ε = {recording.options.eps:g}"
        enough = plan.samples >= plan.provable_samples and self.result.confidence is not None
        self.promised = sampled is None or enough
        if not self.promised:
            self.notice = (
                f"Teaching size: {counted(plan.samples, 'draw')}. "
                f"The proof needs {size(plan.provable_samples)}"
            )
            self.notice += "." if plan.exact else ", and finer estimates of the degrees."
        draws = f"{plan.samples if sampled else 0:,}"
        self.values |= {
            "draws": draws,
            "drawn": draws,
            "provable_draws": size(plan.provable_samples),
            "psi": size(plan.psi),
            "degree": f"{plan.degrees[sampled.u[0]] if sampled else 0:,}",
        }
        listed = next((step.graph for step in recording.every(Listed)), NO_GRAPH)
        self.H = sampled.H if sampled else listed
        self.solving = Solving(recording, self.H, self._in_solver)
        self.values["passes"] = f"{len(self.solving.passes):,}"

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("degrees", self._degrees, position=(COUNTING,))
        if self.sampled:
            yield from self._drawing(self.sampled)
        else:
            yield StoryStep("all edges", self._sparse, position=(BATCHES, 1))
        for at, beat in enumerate(self.solving.steps()):
            question = self.ask_densest if at == 0 and self.optimum.edges else None
            yield replace(beat, question=question, position=(SOLVING, *beat.position))

    def last_chart(self) -> Curves:
        return self.solving.bounds(len(self.solving.passes))

    def _drawing(self, sampled: Sampled) -> Iterator[StoryStep]:
        r = self.plan.samples
        for draw in range(min(r, SINGLE_DRAWS)):
            beat, at = partial(StoryStep, f"draw {draw + 1}"), (SINGLES, draw)
            near = self.facts.reporter.lists(sampled.u[draw : draw + 1])[1]
            ask = self._likeliest if draw == 0 and questions.is_legible(self.facts) else None
            yield beat(partial(self._disk, sampled, draw), ask, (*at, DISK))
            yield beat(partial(self._neighbours, sampled, draw, near), position=(*at, NEIGHBOUR))
            yield beat(partial(self._edge, sampled, draw, len(near)), position=(*at, ADD))
        done, growth = SINGLE_DRAWS, max(3, round(r ** (1 / 5)))
        while (done := done * growth) < r / 2:
            yield StoryStep(
                "batches", partial(self._batch, sampled, done), position=(BATCHES, done / r)
            )
        yield StoryStep("the sample", self._complete, position=(BATCHES, 1))

    def _degrees(self) -> Frame:
        if self.plan.exact:
            headline = (
                f"First the degrees are counted. Their sum, {self.degree_sum:,}, "
                f"is twice the {self._edge_count()}."
            )
            reason = "A disk's degree is the number of others that it touches. No edge is kept."
        else:
            headline = f"First the degrees are estimated. They suggest {self._edge_count()}."
            reason = (
                f"A disk with more than {counted(self.plan.psi, 'neighbour')} counts only a "
                "random part of them. Every edge has two ends, so the edges are half the sum."
            )
        frame = self.plain(headline, reason, DEGREES, self._beside(0))
        frame = replace(frame, edges=(), edges_note="", values={**frame.values, "drawn": "0"})
        return replace(frame, badges=self._badges(), chart=self._spread())

    def _sparse(self) -> Frame:
        headline = (
            f"With only {counted(self.H.edges, 'edge')}, nothing is drawn: "
            "the sample H is the whole graph."
        )
        reason = (
            f"The proof asks for {size(self.plan.samples)} draws, so listing is cheaper. "
            "Choose the teaching sizes to see edges drawn."
        )
        frame = self.plain(headline, reason, SPARSE, self._beside(0))
        return replace(frame, badges=self._badges(), chart=self._spread(), offer=CROWDED)

    def _disk(self, sampled: Sampled, draw: int) -> Frame:
        degree = degree_word(self.plan.exact)
        headline = (
            f"Draw {draw + 1} picks a disk by its {degree}. "
            f"This one's chance was {self._chance_of(sampled, draw)}."
        )
        reason = (
            f"That is its {degree} over the sum for all the disks: "
            "a disk with more edges is picked more often."
        )
        return self._drawn(sampled, draw, self.everything[:0], headline, reason, DISK)

    def _neighbours(self, sampled: Sampled, draw: int, neighbours: Ints) -> Frame:
        u, count = int(sampled.u[draw]), len(neighbours)
        estimate, about = f" (estimate: {self.plan.degrees[u]:,})", "about "
        if self.plan.exact:
            estimate = about = ""
        headline = (
            f"The picked disk has {counted(count, 'neighbour')}{estimate}, "
            f"each with a chance of {about}1/{count:,}."
        )
        reason = (
            "A high degree makes a disk likelier, and then makes each of its edges less likely."
        )
        frame = self._drawn(sampled, draw, neighbours, headline, reason, NEIGHBOUR)
        spokes = replace(spokes_to(u, neighbours), grows=True)
        return replace(
            frame, edges=(*frame.edges, spokes), edges_note=edges_note(len(spokes.u), count)
        )

    def _edge(self, sampled: Sampled, draw: int, neighbours: int) -> Frame:
        u, v = sampled.u[draw : draw + 1], sampled.v[draw : draw + 1]
        one_in = self.degree_sum * neighbours / self.plan.degrees[u[0]]
        product = f"{self._chance_of(sampled, draw)} × 1/{neighbours:,}"
        if self.plan.exact:
            headline = f"This edge is drawn. The degree cancels: {product} = 1/{one_in:,.0f}."
            reason = (
                "It cancels for any disk, and an edge can be drawn from either end. "
                f"So every edge has the same chance, 1/{self.degree_sum // 2:,}, in every draw."
            )
        else:
            headline = f"This edge is drawn, from this end with a chance of {product} ≈ "
            headline += f"1/{one_in:,.0f}."
            reason = (
                "The degree cancels as far as its estimate is right. So the better the estimates, "
                "the nearer all the edges come to the same chance."
            )
        frame = self._drawn(sampled, draw, v, headline, reason, ADD)
        edge = Edges(u, v, Role.SAMPLE, 5.0, grows=True)
        return replace(frame, edges=(*frame.edges, edge))

    def _chance_of(self, sampled: Sampled, draw: int) -> str:
        return f"{self.plan.degrees[sampled.u[draw]]:,}/{self.degree_sum:,}"

    def _drawn(
        self, sampled: Sampled, draw: int, near: Ints, headline: str, reason: str, line: int
    ) -> Frame:
        u, drawn = int(sampled.u[draw]), draw + (line == ADD)
        roles = assign_roles(self.n, Role.FADED, (near, Role.RELATED), (u, Role.FOCUS))
        legend = {Role.FOCUS: "picked disk", Role.RELATED: "neighbour", Role.SAMPLE: "drawn edge"}
        beside = self._beside(drawn) | {DISK: self._chance_of(sampled, draw)}
        values = {"drawn": f"{drawn}", "degree": f"{self.plan.degrees[u]:,}"}
        return replace(
            self.frame(roles, legend, headline, reason, line, beside, values=values),
            edges=(Edges(sampled.u[:draw], sampled.v[:draw], Role.SAMPLE, 3.0),),
            edges_note="",
            badges=self._badges(),
            chart=self._spread(u),
        )

    def _batch(self, sampled: Sampled, done: int) -> Frame:
        headline = f"The sample H grows: {done:,} of its {self.plan.samples:,} draws are made."
        reason = (
            "An edge that is drawn again counts again, and looks thicker. "
            "A dense group has many edges, so it collects many draws."
        )
        H = Graph.of(self.n, sampled.u[:done], sampled.v[:done])
        frame = self._sample(H, done, headline, reason)
        if done > len(sampled.u):  # the recording has only the first draws
            return replace(frame, edges_note=f"{len(frame.edges[0].u):,} edges shown")
        return frame

    def _complete(self) -> Frame:
        r, small = self.plan.samples, self.facts.small
        m = self.facts.graph.edges if small else self.degree_sum / 2
        edges = counted(m, "edge") if small else self._edge_count()
        headline = f"The sample H is complete: {counted(r, 'draw')}, in place of {edges}."
        reason = (
            "Each set of disks can expect about its share of the draws, so a dense one stands out."
        )
        if r > m:
            headline = f"The sample H is complete: {r:,} draws, in a scene of only {edges}."
            reason = (
                "With fewer edges than draws, sampling saves nothing here. "
                "It pays where the edges are many, as in the example “Crowded”."
            )
        return replace(self._sample(self.H, r, headline, reason), offer=CROWDED if r > m else "")

    def _sample(self, H: Graph, done: int, headline: str, reason: str) -> Frame:
        frame = self.plain(headline, reason, REPEAT, self._beside(done))
        shown = spread_evenly(len(H.u))
        thickness = widths(H.copies[shown])
        return replace(
            frame,
            legend={**frame.legend, Role.SAMPLE: "drawn edge"},
            edges=(Edges(H.u[shown], H.v[shown], Role.SAMPLE, thickness, subject=True),),
            edges_note=edges_note(len(shown), H.distinct, "thicker = drawn more often"),
            chart=self._spread(),
            values={**frame.values, "drawn": f"{done:,}"},
        )

    def _in_solver(self, headline: str, reason: str, remark: str, density: float | None) -> Frame:
        """A frame at the solver's line, with what a density in H says of the real one."""
        frame = self.plain(headline, reason, SOLVE, self._beside(self.H.edges) | {SOLVE: remark})
        if density is None:  # the optimum alone would be compared with numbers of H's own scale
            return replace(frame, meters=())
        meter = Meter("Best so far", density, "", Role.ANSWER)
        if self.sampled:  # H holds each edge r/m times on average
            scaled = density * self.degree_sum / 2 / self.H.edges
            meter = Meter("H suggests", scaled, "scaled", Role.SAMPLE, f"≈ {decimal(scaled)}")
        return replace(frame, meters=(meter, *frame.meters))

    def _edge_count(self) -> str:
        return f"{'' if self.plan.exact else 'about '}{counted(self.degree_sum / 2, 'edge')}"

    def _beside(self, drawn: int) -> dict[int, str]:
        beside = {DEGREES: f"sum {'=' if self.plan.exact else '≈'} {self.degree_sum:,}"}
        if self.sampled:
            beside |= {REPEAT: f"r = {self.plan.samples:,}", ADD: f"|H| = {drawn:,}"}
        return beside

    def _badges(self) -> Badges:
        return degree_badges(self.everything, self.plan.degrees, self.plan.exact)

    def _spread(self, picked: int | None = None) -> Histogram:
        degrees, title = self.plan.degrees, f"Disks, by {degree_word(self.plan.exact)}"
        marker = None if picked is None else (float(degrees[picked]), "picked")
        return histogram(title, {Role.ACTIVE: degrees}, degrees.max(), marker)

    def _likeliest(self) -> questions.Question:
        badges, top = self._badges(), int(self.plan.degrees.max())
        why = (
            f"A disk is picked in proportion to its {badges.meaning}. "
            f"The highest is {top:,}, of {self.degree_sum:,} in all."
        )
        before = replace(self.plain(line=DISK, beside=self._beside(0)), badges=badges)
        return questions.extreme_degree(before, "Which disk is the likeliest draw?", top, why)
