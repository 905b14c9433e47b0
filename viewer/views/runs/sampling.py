"""The story of section 5: estimate the degrees, and draw edges. `solving` has the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph, Listed
from algorithms.paper.sampling import Sampled, SamplingPlanned
from viewer.files.examples import CROWDED
from viewer.marks import (
    SCENE,
    TWIN,
    Frame,
    Marks,
    Meter,
    Picture,
    Role,
    Words,
    assign_roles,
)
from viewer.marks.charts import accelerating
from viewer.scene.settings import DRAWS_PER_DISK
from viewer.views import drawing, questions, sample_marks
from viewer.views.degrees import DegreeAxis, InPlay
from viewer.views.runs.recording import Recording
from viewer.views.runs.run import Run
from viewer.views.runs.solving import Solving
from viewer.views.story import StoryStep
from viewer.wording import counted, decimal, degree_word, size

INDEX, DEGREES, SPARSE, REPEAT, DISK, NEIGHBOUR, ADD, SOLVE, RETURN = range(9)
COUNTING, SINGLES, BATCHES, SOLVING = range(4)  # the phases
SINGLE_DRAWS = 3
MAX_FAINT = 400  # G's edges are drawn faintly if there are no more than this
NONE: Ints = np.arange(0)


class SamplingRun(Run):
    title, asks_at_answer = "Sampling", False
    lines = (
        "I\tindex all the {disks}",
        "II\testimate every degree",
        "\tif few edges: H ← all of them",
        "III\telse repeat r times",
        " \tu ← {a_disk}, by its degree",
        " \tv ← a neighbour of u",
        " \tadd uv to the sample H",
        "\tfind a dense set in H",
        "\treturn it, recounted",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.plan = plan = recording.every(SamplingPlanned)[0]
        self.sampled = sampled = next(iter(recording.every(Sampled)), None)
        self.u, self.v = (sampled.u, sampled.v) if sampled else (NONE, NONE)
        self.play = InPlay(self.everything, plan.degrees, plan.exact)
        self.degree_sum = int(plan.degrees.sum())
        self.m = self.facts.graph.edges if self.facts.small else self.degree_sum / 2
        self.about = "" if self.facts.small or plan.exact else "about "  # a prefix for m
        self.factor = 1 + recording.options.eps
        self.note = f"error ε = {recording.options.eps:g}"
        enough = plan.samples >= plan.provable_samples and self.result.confidence is not None
        self.promised = sampled is None or enough
        if not self.promised:
            self.notice = (
                f"Teaching size: {counted(plan.samples, 'draw')}, so the answer may be poor. "
                f"The proof needs {size(plan.provable_samples)}"
            )
            self.notice += "." if plan.exact else ", as degrees are estimated, and finer estimates."
        draws = f"{plan.samples if sampled else 0:,}"
        self.values |= {
            "draws": draws,
            "drawn": draws,
            "provable_draws": size(plan.provable_samples),
            "psi": size(plan.psi),
            "degree": f"{plan.degrees[self.u[0]] if sampled else 0:,}",
        }
        listed = next((step.graph for step in recording.every(Listed)), Graph.of(0, NONE, NONE))
        self.H = sampled.H if sampled else listed
        self.solving = Solving(recording, self.H, self._solver_frame)
        self.values["passes"] = f"{len(self.solving.passes):,}"

    @cached_property
    def strip(self) -> sample_marks.DegreeStrip:
        return sample_marks.DegreeStrip(self.play)

    def steps(self) -> Iterator[StoryStep]:
        yield StoryStep("degrees", self._degrees, position=(COUNTING,))
        if self.sampled:
            yield from self._drawing()
        else:
            yield StoryStep("all edges", self._sparse, position=(BATCHES, 1))
        for at, step in enumerate(self.solving.steps()):
            question = self.ask_densest if at == 0 and self.optimum.edges else None
            yield replace(step, question=question, position=(SOLVING, *step.position))

    def _drawing(self) -> Iterator[StoryStep]:
        r = self.plan.samples
        for draw in range(min(r, SINGLE_DRAWS)):
            yield from self._single_draw(draw)
        first = SINGLE_DRAWS
        for done in self._batch_ends():
            frame = partial(self._batch, first, done)
            yield StoryStep("batches", frame, position=(BATCHES, done / r))
            first = done
        yield StoryStep("the sample", partial(self._complete, min(first, r)), position=(BATCHES, 1))

    def _single_draw(self, draw: int) -> Iterator[StoryStep]:
        step = partial(StoryStep, f"draw {draw + 1}", speedup=1 + 0.6 * draw)
        near = self.facts.reporter.lists(self.u[[draw]])[1]
        ask = self._ask_likeliest if draw == 0 and questions.is_legible(self.facts) else None
        yield step(partial(self._disk, draw), ask, position=(SINGLES, draw, DISK))
        yield step(partial(self._neighbours, draw, near), position=(SINGLES, draw, NEIGHBOUR))
        yield step(partial(self._edge, draw, near), position=(SINGLES, draw, ADD))

    def _batch_ends(self) -> list[int]:
        """A default sample has as many batches as at its largest, so step numbers stay valid."""
        r = self.plan.samples
        most = DRAWS_PER_DISK * self.n if self.recording.default_draws else r
        growth = max(3, round(most ** (1 / 5)))
        ends = [end for power in range(1, 9) if (end := SINGLE_DRAWS * growth**power) < most / 2]
        if most > r:
            ends = np.geomspace(SINGLE_DRAWS, r, len(ends) + 2).round().astype(int).tolist()
        return sorted({end for end in ends if SINGLE_DRAWS < end < r})

    def _degrees(self) -> Frame:
        headline = "First the degrees are counted. Their sum, {sum}, is twice the {m:edge}."
        reason = "{A_disk}'s degree is the number of others that it touches. No edge is kept."
        if not self.plan.exact:
            headline = "First the degrees are estimated. They suggest about {m:edge}."
            reason = (
                "{A_disk} with more than {psi:neighbour} counts only a random part of them. "
                "Every edge has two ends, so the edges are half the sum."
            )
        values = {"sum": self.degree_sum, "m": self.degree_sum / 2, "psi": self.plan.psi}
        words = self.say("sample.degrees", headline, reason, **values)
        roles = assign_roles(self.n, Role.ACTIVE)
        chart = DegreeAxis(self.noun, self.plan.degrees).chart(self.play, roles)
        layers = [drawing.shapes(roles), self.play.numbers(roles), *chart]
        return self._frame(layers, words, DEGREES, 0)

    def _sparse(self) -> Frame:
        words = self.say(
            "sample.sparse",
            "With only {m:edge}, nothing is drawn: the sample H is the whole graph.",
            "The proof asks for {draws} draws, so listing is cheaper.",
            hint="Choose the teaching sizes to see edges drawn.",
            m=self.H.edges,
            draws=size(self.plan.samples),
        )
        scene = self._scene()
        edges = sample_marks.sample_edges(self.H, 1)
        in_g = sample_marks.sample_edges(self.H, 1, SCENE)
        edges = edges.entering(at=in_g.at, to=in_g.to, when=accelerating(len(edges.keys)))
        layers = [*scene, edges, drawing.caption("The sample H", TWIN, Role.SAMPLE)]
        keyframes = (Picture(scene),)
        return self._frame(
            layers, words, SPARSE, 0, offer=CROWDED, keyframes=keyframes, seconds=2.5
        )

    def _disk(self, draw: int) -> Frame:
        u = int(self.u[draw])
        words = self.say(
            "draw.disk",
            "Draw {draw} picks {a_disk} by its {degree}. This one's chance was {own}/{sum}.",
            "The dart lands at random, so {a_disk} with a longer piece is picked more often.",
            draw=draw + 1,
            degree=degree_word(self.plan.exact),
            own=self.plan.degrees[u],
            sum=self.degree_sum,
        )
        picked = [marks.during(0.8, 1) for marks in self._scene((u, Role.FOCUS))]
        layers = [*picked, *self._sample(draw), *self.strip.throw(u, draw)]
        keyframes = self._strip_forming() if draw == 0 else ()
        return self._draw_frame(draw, layers, words, DISK, keyframes=keyframes, seconds=2)

    def _strip_forming(self) -> tuple[Picture, ...]:
        """Keyframes in which the scene makes room for H, and then the degrees form the strip."""
        scene = *self._scene(), *self._sample(0)
        numbers = self.play.numbers(assign_roles(self.n, Role.ACTIVE))
        title, pieces = self.strip.layers()
        return Picture((*scene, numbers, title), 0.9), Picture((*scene, title, pieces), 1.8)

    def _neighbours(self, draw: int, near: Ints) -> Frame:
        u = int(self.u[draw])
        chance = ", each with a chance of 1/{count}."
        if not self.plan.exact:
            chance = " (estimate: {own}), each with a chance of about 1/{count}."
        words = self.say(
            "draw.neighbours",
            "The picked {disk} has {count:neighbour}" + chance,
            "A high degree makes {a_disk} likelier, and then makes each of its edges less likely.",
            count=len(near),
            own=self.plan.degrees[u],
        )
        spokes = drawing.spokes(u, self._clockwise(u, near))
        layers = [*self._picked(draw, near), spokes, *self._sample(draw)]
        return self._draw_frame(draw, layers, words, NEIGHBOUR, seconds=1.1)

    def _edge(self, draw: int, near: Ints) -> Frame:
        """A line sweeps over the neighbours and stops at one, and that edge flies to H."""
        u, v = int(self.u[draw]), int(self.v[draw])
        ends = np.array([u]), np.array([v])
        near = self._clockwise(u, near)
        edge = drawing.drawn_edge(*ends)
        before = self._sample(draw)
        choosing = (
            *self._picked(draw, near),
            drawing.spokes(u, near),
            sample_marks.choice(u, near, v, 0.8),
        )
        chosen = *self._picked(draw, np.array([v])), edge
        seconds = 1.4 if len(near) > 1 else 0.2
        keyframes = (
            Picture((*choosing, edge.entering(when=(0.8, 0.8)), *before), seconds),
            Picture((*chosen, *before), 0.7, focus=(u, v)),
        )
        landed = self._sample_edges(draw + 1).during(0.98, 1)
        title = sample_marks.draws_title(np.array([draw, draw + 1]), np.array([0, 0.98]))
        layers = [*chosen, landed, *title, *sample_marks.flights(*ends, (0, 1))]
        words = self._edge_words(u, len(near))
        return self._draw_frame(
            draw, layers, words, ADD, keyframes=keyframes, seconds=1.1, focus=(u, v)
        )

    def _edge_words(self, u: int, count: int) -> Words:
        headline = (
            "This edge is drawn. The degree cancels: {own}/{sum} × 1/{count} = 1/{one_in:,.0f}."
        )
        reason = (
            "It cancels for any {disk}, and an edge can be drawn from either end. "
            "So every edge has the same chance, 1/{m}, in every draw."
        )
        if not self.plan.exact:
            headline = "This edge is drawn, from this end with a chance of "
            headline += "{own}/{sum} × 1/{count} ≈ 1/{one_in:,.0f}."
            reason = (
                "The degree cancels as far as its estimate is right. So the better the estimates, "
                "the nearer all the edges come to the same chance."
            )
        own, total = self.plan.degrees[u], self.degree_sum
        values = {"own": own, "sum": total, "m": total // 2, "one_in": total * count / own}
        return self.say("draw.edge", headline, reason, count=count, **values)

    def _batch(self, first: int, done: int) -> Frame:
        words = self.say(
            "sample.batch",
            "The sample H grows: {done} of its {r} draws are made.",
            "An edge that is drawn again counts again, and looks thicker. "
            "A dense group has many edges, so it collects many draws.",
            done=done,
            r=self.plan.samples,
        )
        return self._batch_frame(first, done, words)

    def _complete(self, first: int) -> Frame:
        r, m = self.plan.samples, self.m
        headline = "The sample H is complete: {r:draw}, in place of {about}{m:edge}."
        reason = "Each set of {disks} can expect about its share of the draws, "
        reason += "so a dense one stands out."
        if r > m:
            headline = "The sample H is complete: {r:draw}, in a scene of only {about}{m:edge}."
            reason = (
                "With fewer edges than draws, sampling saves nothing here. "
                "It pays where the edges are many, as in the example “Crowded”."
            )
        words = self.say("sample.complete", headline, reason, r=r, m=m, about=self.about)
        return replace(self._batch_frame(first, r, words), offer=CROWDED if r > m else "")

    def _batch_frame(self, first: int, done: int, words: Words) -> Frame:
        scene = *self._scene(), *self.strip.layers()
        edges = self._sample_edges(done)
        flying = sample_marks.batch(self.u, self.v, first, done, edges, self.strip)
        keyframes = (Picture((*scene, *self._sample(first)), 0.6),) if first <= SINGLE_DRAWS else ()
        legend = {Role.ACTIVE: self.noun.singular, Role.SAMPLE: "drawn edge"}
        return self._frame(
            [*scene, *flying], words, REPEAT, done, legend=legend, keyframes=keyframes, seconds=3.5
        )

    def _scene(
        self, *marked: tuple[Ints | int, Role], rest: Role = Role.ACTIVE
    ) -> tuple[Marks, ...]:
        """G, and the vertices of H."""
        graph = self.facts.graph
        vertices = self.everything if self.n <= 2000 else np.union1d(self.H.u, self.H.v)
        nodes = drawing.nodes(vertices, Role.FADED, TWIN)
        layers = (
            drawing.shapes(assign_roles(self.n, rest, *marked), pale=rest == Role.ACTIVE),
            replace(nodes, size=0.55 * np.max(nodes.size) + 0.5),
            drawing.caption(
                f"The graph G: {self.about}{counted(self.m, 'edge')}", SCENE, Role.FOCUS
            ),
        )
        if not self.facts.small or graph.edges > MAX_FAINT:
            return layers
        edges = drawing.lines("edges", graph.u, graph.v, Role.NOTE)
        return *layers, replace(edges, size=1, opacity=0.7)

    def _picked(self, draw: int, near: Ints) -> list[Marks]:
        u = int(self.u[draw])
        scene = self._scene((near, Role.RELATED), (u, Role.FOCUS), rest=Role.FADED)
        return [*scene, drawing.spoke_ends(near), *self.strip.throw(u, draw)]

    def _sample(self, done: int) -> list[Marks]:
        """H after `done` draws, and its title."""
        return [self._sample_edges(done), *sample_marks.draws_title(np.array([done]), np.zeros(1))]

    def _sample_edges(self, done: int) -> Marks:
        H = self.H if done == self.plan.samples else Graph.of(self.n, self.u[:done], self.v[:done])
        if done <= SINGLE_DRAWS:
            edges = sample_marks.sample_edges(H, 1)
            return replace(edges, size=1.5 * edges.size, note="")
        edges = sample_marks.sample_edges(H, int(self.H.copies.max()))
        if len(self.u) < done < self.plan.samples:  # the recording has only the first draws
            return replace(edges, note=f"{len(edges.keys):,} edges shown")
        return edges

    def _clockwise(self, disk: int, others: Ints) -> Ints:
        disks = self.facts.scene.disks
        dx, dy = disks.x[others] - disks.x[disk], disks.y[others] - disks.y[disk]
        return others[np.argsort(np.arctan2(dx, dy), kind="stable")]

    def _draw_frame(
        self, draw: int, layers: Sequence[Marks], words: Words, line: int, **fields: Any
    ) -> Frame:
        own = f"{self.plan.degrees[self.u[draw]]:,}"
        legend = {
            Role.FOCUS: f"picked {self.noun}",
            Role.RELATED: "neighbour",
            Role.SAMPLE: "drawn edge",
        }
        done = draw + 1 if line == ADD else draw
        frame = self._frame(layers, words, line, done, legend=legend, **fields)
        code = replace(frame.code, values={**frame.code.values, DISK: f"{own}/{self.degree_sum:,}"})
        return replace(frame, code=code, values={**frame.values, "degree": own})

    def _frame(
        self, layers: Sequence[Marks], words: Words, line: int, done: int, **fields: Any
    ) -> Frame:
        beside = {DEGREES: f"sum {'=' if self.plan.exact else '≈'} {self.degree_sum:,}"}
        if self.sampled:
            beside |= {REPEAT: f"r = {self.plan.samples:,}", ADD: f"|H| = {done:,}"}
        values = {"drawn": f"{done if self.sampled else 0:,}"}
        return self.frame(layers, words, line, beside, values=values, **fields)

    def _solver_frame(
        self, layers: Sequence[Marks], words: Words, density: float | None, **fields: Any
    ) -> Frame:
        """A frame of the solver, with a meter for the real density that `density` in H suggests."""
        frame = self._frame(layers, words, SOLVE, self.H.edges, **fields)
        if density is None:  # the optimum alone would be compared with numbers of H's own scale
            return replace(frame, meters=())
        meter = Meter("Best so far", density, "", Role.ANSWER)
        if self.sampled:  # H holds each edge r/m times on average
            scaled = density * self.degree_sum / 2 / self.H.edges
            meter = Meter("H suggests", scaled, "scaled", Role.SAMPLE, f"≈ {decimal(scaled)}")
        return replace(frame, meters=(meter, *frame.meters))

    def _ask_likeliest(self) -> questions.Prediction:
        top, degree = int(self.plan.degrees.max()), degree_word(self.plan.exact)
        why = (
            f"{{A_disk}} is picked in proportion to its {degree}. "
            "The highest is {best}, of {sum} in all."
        )
        prompt = "Which {disk} is the likeliest draw?"
        return questions.extreme_degree(self.facts, self._degrees(), self.play, top, prompt, why)
