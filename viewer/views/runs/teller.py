"""What the stories of all the algorithms share: the frame, the meters and the ending."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from viewer.marks.frame import Chart, Code, Frame, Meter, Role, Roles, assign_roles
from viewer.views import questions
from viewer.views.facts import degree_badges, density_meter, is_exact, optimum_meter, scene_values
from viewer.views.runs.recording import Recording
from viewer.views.story import ENDING, Story, StoryStep
from viewer.wording import at_least, at_most, counted, decimal, how_surely, share

IN_PLAY = {Role.ACTIVE: "in play", Role.LEAVING: "leaving now", Role.FADED: "removed"}
DISKS = {Role.ACTIVE: "disk"}


class Teller(ABC):
    """Tells one recording. A subclass gives the pseudocode and the beats before the answer."""

    title: str
    lines: tuple[str, ...]
    factor: float  # the theorem promises the optimum divided by this
    promised = True  # false where teaching sizes void the theorem
    promiser = "The theorem"
    asks_at_answer = True  # false where earlier steps would give the densest subset away
    note = ""
    notice = ""

    def __init__(self, recording: Recording) -> None:
        self.recording, self.facts, self.n = recording, recording.facts, recording.facts.n
        self.result, self.optimum = result, optimum = recording.result, recording.optimum
        self.everything = np.arange(self.n)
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

    @abstractmethod
    def last_chart(self) -> Chart | None: ...

    def answer_line(self) -> int:
        return len(self.lines) - 1

    def story(self) -> Story:
        if not len(self.result.members):
            return Story([StoryStep("answer", self._nothing)])
        question = self.ask_densest if self.asks_at_answer and self.optimum.edges else None
        answer = StoryStep("answer", self._answer, question, ENDING)
        return Story([*self.steps(), answer], slow=not self.facts.small)

    def frame(
        self,
        roles: Roles,
        legend: Mapping[Role, str],
        headline: str,
        reason: str,
        line: int | None,
        beside: Mapping[int, str] | None = None,
        meter: Meter | None = None,
        values: Mapping[str, str] | None = None,
    ) -> Frame:
        """A frame with the real edges among the disks in play, and `meter` above the optimum.

        `beside` holds the texts beside the pseudocode's lines. `values` replace those of the run.
        """
        lines = self.facts.edges(roles)
        return Frame(
            roles,
            legend,
            headline,
            reason,
            Code(self.title, self.lines, line, beside or {}, self.note),
            edges=lines.layers,
            edges_note=lines.note,
            meters=(*([meter] if meter else []), optimum_meter(self.optimum), *self._promise()),
            notice=self.notice,
            values={**self.values, **(values or {})},
        )

    def plain(
        self,
        headline: str = "",
        reason: str = "",
        line: int | None = None,
        beside: Mapping[int, str] | None = None,
    ) -> Frame:
        """A frame in which all the disks look alike."""
        return self.frame(assign_roles(self.n, Role.ACTIVE), DISKS, headline, reason, line, beside)

    def ask_densest(self) -> questions.Question:
        return questions.densest_subset(self.plain(), self.facts, self.optimum)

    def _promise(self) -> list[Meter]:
        if self.factor == 1 or self.recording.stopped or not self.promised:
            return []
        least = self.optimum.density / self.factor
        return [
            Meter("Promised", least, f"opt ÷ {self.factor:g}", Role.FADED, f"≥ {at_least(least)}")
        ]

    def _nothing(self) -> Frame:
        headline = (
            "No two disks touch, so the density is 0." if self.n else "There are no disks yet."
        )
        reason = f"{self.facts.scene.kind.how_to_draw} Or choose an example."
        badges = degree_badges(self.everything, np.zeros_like(self.everything))
        return replace(self.plain(headline, reason), badges=badges, meters=(), notice="")

    def _answer(self) -> Frame:
        result, size = self.result, len(self.result.members)
        roles = assign_roles(self.n, Role.FADED, (result.members, Role.ANSWER))
        headline = (
            f"The answer has {counted(result.edges, 'edge')} on {counted(size, 'disk')}: "
            f"density {decimal(result.density)}."
        )
        legend = {Role.ANSWER: "the answer", Role.FADED: "left out"}
        line, found = self.answer_line(), density_meter("Found", result.edges, size, Role.ANSWER)
        beside = {line: counted(size, "disk")}
        frame = self.frame(roles, legend, headline, self._quality(), line, beside, found)
        # Several subsets may be densest. If the answer is one of them, that is the one to ring.
        best = result if result.density == self.optimum.density else self.optimum
        rings = best.members if is_exact(self.optimum) and self.facts.small else None
        if not frame.edges_note:
            frame = replace(frame, edges=tuple(replace(each, subject=True) for each in frame.edges))
        elif rings is not None:  # so many edges would only hide the rings
            frame = replace(frame, edges=(), edges_note="")
        return replace(frame, chart=self.last_chart(), rings=rings)

    def _quality(self) -> str:
        found, best = self.result.density, self.optimum
        if not is_exact(best):
            quality = self._bounded_quality()
        elif found == best.density:
            quality = "That is the optimum: no subset is denser."
        else:
            quality = (
                f"That is {share(found, best.density)} of the optimum, {decimal(best.density)}."
            )
        if self.recording.stopped:
            return f"Stopped early. {quality}"
        if not self.promised:
            return f"{quality} At teaching sizes the theorem promises nothing."
        if self.factor == 1:
            return quality
        return f"{quality} {self.promiser} promised at least {share(1, self.factor)} of it."

    def _bounded_quality(self) -> str:
        bound, confidence = self.optimum.upper_bound, self.optimum.confidence
        if bound is None or confidence is None:
            return "No bound on the optimum was proven."
        least, odds = share(self.result.density, bound), how_surely(confidence)
        return f"That is at least {least} of the optimum, which is at most {at_most(bound)}{odds}."
