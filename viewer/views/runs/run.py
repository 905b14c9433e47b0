"""What the stories of all the algorithms share: the frame, the meters and the answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from viewer.marks import Code, Frame, Marks, Meter, Role, Roles, Words, assign_roles
from viewer.views import drawing, questions
from viewer.views.degrees import DegreeAxis, InPlay, Marked
from viewer.views.facts import density_meter, is_exact, optimum_meter, scene_values
from viewer.views.runs.fraction import fraction
from viewer.views.runs.recording import Recording
from viewer.views.story import ENDING, Story, StoryStep
from viewer.wording import at_least, at_most, decimal, how_surely, share

IN_PLAY = {Role.ACTIVE: "in play", Role.LEAVING: "leaving now", Role.FADED: "removed"}


class Run(ABC):
    """The story of one recording. A subclass gives the pseudocode and the steps to the answer."""

    title: str
    lines: tuple[str, ...]
    factor: float  # the theorem promises the optimum divided by this
    promised = True  # false where teaching sizes void the theorem
    promiser = "The theorem"
    asks_at_answer = True  # false if earlier steps would give Predict's last question away
    note = ""
    notice = ""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.facts, self.n = recording, recording.facts, recording.facts.n
        self.result, self.optimum = result, optimum = recording.result, recording.optimum
        self.everything, self.say, self.noun = np.arange(self.n), self.facts.say, self.facts.noun
        self.values = scene_values(self.facts, optimum) | {
            "eps": f"{recording.options.eps:g}",
            "found": decimal(result.density),
            "found_size": f"{len(result.members):,}",
            "found_edges": f"{result.edges:,}",
        }
        if is_exact(optimum) and optimum.edges:
            self.values["share"] = share(result.density, optimum.density)

    @abstractmethod
    def steps(self) -> Iterator[StoryStep]: ...

    def answer_line(self) -> int:
        return len(self.lines) - 1

    def story(self) -> Story:
        if not len(self.result.members):
            return Story([StoryStep("answer", self._nothing)], result=self.result)
        question = self.ask_densest if self.asks_at_answer and self.optimum.edges else None
        answer = StoryStep("answer", self._answer, question, ENDING)
        return Story([*self.steps(), answer], slow=not self.facts.small, result=self.result)

    def frame(
        self,
        layers: Sequence[Marks],
        words: Words,
        line: int | None = None,
        beside: Mapping[int, str] | None = None,
        meter: Meter | None = None,
        values: Mapping[str, str] | None = None,
        **fields: Any,
    ) -> Frame:
        """A frame with `line` of the pseudocode highlighted, and `beside` as its live values.

        `meter` goes above the optimum's. `values` override the run's, and `fields` the frame's.
        """
        frame = Frame(
            tuple(layers),
            words=words,
            code=Code(self.title, self.lines, line, beside or {}, self.note).about(self.noun),
            legend={Role.ACTIVE: self.noun.singular},
            meters=(*([meter] if meter else []), optimum_meter(self.optimum), *self._promise()),
            notice=self.notice,
            values={**self.values, **(values or {})},
        )
        return replace(frame, **fields)

    def roles(self, in_play: Ints, *marked: Marked) -> Roles:
        return assign_roles(self.n, Role.FADED, (in_play, Role.ACTIVE), *marked)

    def ask_densest(self) -> questions.Prediction:
        plain = self.frame(self.facts.layers(self.roles(self.everything)), Words("", ""))
        return questions.densest_subset(self.facts, plain)

    def _promise(self) -> list[Meter]:
        if self.factor == 1 or self.recording.stopped or not self.promised:
            return []
        least = self.optimum.density / self.factor
        detail = f"opt ÷ {self.factor:g}"
        return [Meter("Promised", least, detail, Role.FADED, f"≥ {at_least(least)}")]

    def _nothing(self) -> Frame:
        headline = "No two {disks} touch, so the density is 0."
        words = self.say(
            "answer.none",
            headline
            if self.n
            else f"There are no {{disks}} yet. {self.facts.scene.kind.how_to_draw}",
            "Draw some {disks} that overlap, or choose an example.",
        )
        roles = assign_roles(self.n, Role.ACTIVE)
        play = InPlay(self.everything, np.zeros_like(self.everything))
        # With the axis already there, the scene keeps still when its first edge is drawn.
        chart = DegreeAxis(self.facts.noun, play.degrees).chart(play, roles)
        layers = [drawing.shapes(roles), play.numbers(roles), *chart]
        return self.frame(layers, words, meters=(), notice="")

    def _answer(self) -> Frame:
        result, size, facts = self.result, len(self.result.members), self.facts
        roles = assign_roles(self.n, Role.FADED, (result.members, Role.ANSWER))
        edges, nodes, rings = facts.edges(roles), [], []
        # Several subsets may be densest. If the answer is one of them, that is the one to ring.
        best = result if result.density == self.optimum.density else self.optimum
        if is_exact(self.optimum) and facts.small:
            rings = [drawing.rings(best.members).during(0.88, 1)]
            nodes = [replace(drawing.nodes(result.members, Role.ANSWER), size=0.6 * rings[0].size)]
        pale = bool(rings) and len(best.members) > drawing.MAX_LARGE_RINGS
        scene = [drawing.shapes(roles, pale), *([] if rings and edges.note else [edges]), *nodes]
        line, found = self.answer_line(), density_meter("Found", result.edges, size, Role.ANSWER)
        chart = fraction(self.noun, result, None if edges.note else edges)
        return self.frame(
            [*(marks.during(0, 0.15) for marks in scene), *rings, *chart],
            self._verdict(),
            line,
            {line: self.noun.count(size)},
            found,
            legend={Role.ANSWER: "the answer", Role.FADED: "left out"},
            seconds=3.2,
        )

    def _verdict(self) -> Words:
        found, best, bound = self.result.density, self.optimum, self.optimum.upper_bound
        if not is_exact(best):
            reason = "That is at least {share} of the optimum, which is at most {bound}{surely}."
            reason = reason if bound and best.confidence else "No bound on the optimum was proven."
        elif found == best.density:
            reason = "That is the optimum: no subset is denser."
        else:
            reason = "That is {share} of the optimum, {optimum}."
        if self.recording.stopped:
            reason = f"Stopped early. {reason}"
        elif not self.promised:
            reason += " At teaching sizes the theorem promises nothing."
        elif self.factor != 1:
            reason += f" {self.promiser} promised at least {{promised}} of it."
        return self.say(
            "answer",
            "The answer has {edges:edge} on {size:disk}: density {density}.",
            reason,
            edges=self.result.edges,
            size=len(self.result.members),
            density=found,
            optimum=best.density,
            share=share(found, bound or found or 1),
            bound=at_most(bound or 0),
            surely=how_surely(best.confidence),
            promised=share(1, self.factor),
        )
