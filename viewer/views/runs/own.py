"""The story of a user's own algorithm: the sets that it yielded, beside its code."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from algorithms.steps import Options
from viewer.library.isolated import Outcome, run_isolated
from viewer.library.own import Fault, Program
from viewer.marks import Code, Frame, Marks, Picture, Role, Words
from viewer.marks.charts import curves
from viewer.views.drawing import spread_evenly
from viewer.views.facts import SceneFacts, density_meter, is_exact
from viewer.views.runs.greedy import RunOfSets
from viewer.views.runs.recording import Recording
from viewer.views.story import ENDING, Story, StoryStep
from viewer.wording import share

MAX_LINES, MAX_POINTS = 14, 200  # the most lines on the code card, and points on the curve
ROW_WIDTH, LONGEST_SENTENCE = 54, 300  # in characters
LEGEND = {Role.ACTIVE: "held", Role.LEAVING: "leaving now", Role.FADED: "left out"}


def own_run(facts: SceneFacts, program: Program) -> "OwnRun":
    _ = facts.optimum  # find it first: once the run is cancelled, no more work can be done
    return OwnRun(facts, program, run_isolated(program, facts.scene))


class OwnRun(RunOfSets):
    title, lines, factor = "", ("",), 1  # unused: `_code` builds the card, with no templates

    def __init__(self, facts: SceneFacts, program: Program, outcome: Outcome) -> None:
        self.program, self.outcome, self.sets = program, outcome, outcome.sets
        found = outcome.sets, outcome.result, facts.optimum, outcome.stopped
        super().__init__(Recording(facts, program.name, Options(), *found))
        self.densities = np.array([held.density for held in self.sets])

    def story(self) -> Story:
        """The story opens at its last step if the algorithm failed or had to be stopped."""
        if self.outcome.fault:
            last = StoryStep("error", self._failed, None, ENDING)
        else:
            last = StoryStep(
                "answer", self._score if self.result.edges else self._no_edges, None, ENDING
            )
        start = len(self.sets) if self.outcome.fault or self.outcome.stopped else 0
        result = None if self.outcome.fault else self.result
        return Story([*self.steps(), last], not self.facts.small, start=start, result=result)

    def steps(self) -> Iterator[StoryStep]:
        for turn in range(len(self.sets)):
            speedup = min(max(turn / 2, 1), 5)
            yield StoryStep("yields", partial(self._held, turn), None, (turn,), speedup)

    def _held(self, turn: int) -> Frame:
        held = self.sets[turn]
        counts = "It holds {edges:edge} on {size:disk}: density {density}."
        best = "Its best so far is {best}."
        words = self.say(
            "own.held",
            *(("{sentence}", f"{counts} {best}") if held.sentence.strip() else (counts, best)),
            sentence=held.sentence[:LONGEST_SENTENCE],
            edges=held.edges,
            size=len(held.members),
            density=held.density,
            best=self.densities[: turn + 1].max(),
        )
        return self._frame_at(turn, words, held.line, keyframes=self._leaving(turn), seconds=0.6)

    def _failed(self) -> Frame:
        fault = self.outcome.fault
        assert fault
        words = self.say(
            "own.fault",
            "{fault}",
            "The run ends here. Any sets that it had yielded are the steps before this one.",
            fault=str(Fault(self.program.name, fault.line, fault.problem))[:LONGEST_SENTENCE],
        )
        return self._frame_at(len(self.sets) - 1, words, fault.line)

    def _no_edges(self) -> Frame:
        words = self.say(
            "own.none",
            self._why_stopped() + "It yielded no set with an edge, so its density is 0.",
            "The answer is the densest set that the algorithm yields.",
            steps=len(self.sets),
        )
        return self._frame_at(len(self.sets) - 1, words, None)

    def _score(self) -> Frame:
        found, best = self.result, self.optimum
        least = "" if is_exact(best) else "at least "
        words = self.say(
            "own.score",
            self._why_stopped()
            + f"Its best set has density {{density}}: {least}{{share}} of the optimum.",
            "That set has {edges:edge} on {size:disk}, and came at step {step}.",
            steps=len(self.sets),
            density=found.density,
            share=share(found.density, best.upper_bound or found.density),
            edges=found.edges,
            size=len(found.members),
            step=(turn := int(self.densities.argmax())) + 1,
        )
        # A line marked after a stop would be taken for the one that was running, which is unknown.
        line = None if self.outcome.stopped else self.sets[turn].line
        return replace(self._answer(), words=words, code=self._code(line))

    def _why_stopped(self) -> str:
        if self.outcome.flooded:
            return "Stopped at the limit, after {steps:step}. "
        return "Stopped after {steps:step}. " if self.outcome.stopped else ""

    def _frame_at(self, turn: int, words: Words, line: int | None, **fields: Any) -> Frame:
        """The frame for the set yielded at `turn`, or for all the shapes if `turn` is −1."""
        held = self.sets[turn] if turn >= 0 else None
        members = held.members if held else self.everything
        layers = [*self.layers(members, members[:0]), *self._curve(turn)]
        meter = density_meter("This set", held.edges, len(members), Role.ACTIVE) if held else None
        fields |= {"code": self._code(line)} | ({"legend": LEGEND} if held else {})
        return self.frame(
            layers, words, None, None, meter, {"in_play": f"{len(members):,}"}, **fields
        )

    def _leaving(self, turn: int) -> tuple[Picture, ...]:
        """Keyframes that mark and remove the disks dropped at `turn`. Added disks appear later."""
        earlier = self.sets[max(turn - 1, 0)].members
        stays = np.isin(earlier, self.sets[turn].members)
        if stays.all() or not self.facts.small:
            return ()
        curve = self._curve(turn - 1)
        marked = Picture((*self.layers(earlier, earlier[~stays]), *curve), 0.7)
        return marked, *self.removing(earlier, earlier[stays], curve)

    def _curve(self, turn: int) -> Sequence[Marks]:
        if len(self.sets) < 2:
            return ()
        turns = spread_evenly(len(self.sets), MAX_POINTS)
        turns = np.union1d(turns, [self.densities.argmax()])
        series = [("density", Role.ACTIVE, self.densities[turns])]
        shown, x = int(turns.searchsorted(turn, "right")), (turns + 1).astype(np.float64)
        return curves("Density held", "step", x, series, shown, self.curve_space)

    @cached_property
    def rows(self) -> list[tuple[int, str]]:
        """The code as the card shows it, each row with the number of its line."""
        source = textwrap.dedent(self.program.source.expandtabs(4)).split("\n")
        numbered = enumerate(source, self.program.first_line)
        return [(number, row) for number, text in numbered for row in _card_rows(text)]

    def _code(self, line: int | None) -> Code:
        current = next((at for at, (number, _) in enumerate(self.rows) if number == line), None)
        first = self._first_shown(current)
        lines = tuple(row for _, row in self.rows[first : first + MAX_LINES])
        highlighted = None if current is None else current - first
        note = f"line {line}" if line else ""
        return Code(self.program.name, lines or ("",), highlighted, note=note)

    def _first_shown(self, current: int | None) -> int:
        """The first row to show: the function's start, or the row that centres the current one."""
        starts = [at for at, (_, row) in enumerate(self.rows) if row.startswith("def ")]
        if current is None:
            return next((at for at in starts if "def algorithm(" in self.rows[at][1]), 0)
        start = max((at for at in starts if at <= current), default=0)
        if current < start + MAX_LINES:
            return start
        return min(current - MAX_LINES // 2, len(self.rows) - MAX_LINES)


def _card_rows(text: str) -> list[str]:
    """Wrap a source line into rows. On the card, each leading space is one level of indent."""
    level = min((len(text) - len(text.lstrip()) + 3) // 4, 6)
    rows = textwrap.wrap(text.strip(), ROW_WIDTH - 2 * level, max_lines=4, placeholder=" …")
    return [" " * (level + 2 * (at > 0)) + row for at, row in enumerate(rows)]
