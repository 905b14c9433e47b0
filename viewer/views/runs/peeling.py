"""The story of section 4: rounds of peeling, with a falling threshold."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from algorithms.paper.peeling import Pass, PeelingPlanned, RoundFailed, RoundStarted
from viewer.marks import Frame, Marks, Role, Words
from viewer.views import questions
from viewer.views.degrees import DegreeAxis, InPlay, Peeling
from viewer.views.facts import density_meter
from viewer.views.runs.recording import Recording
from viewer.views.runs.run import IN_PLAY, Run
from viewer.views.story import ENDING, StoryStep
from viewer.wording import decimal, size, threshold

FOR, THRESHOLD, RESET, REPEAT, INDEX, LOW, FAIL, RETURN, SHRINK = range(9)
OPENING, ROUNDS = range(2)  # the phases
LEGEND = IN_PLAY | {Role.LEAVING: "below the threshold"}
MAX_SPEEDUP = 6


@dataclass
class PeelingRound:
    """A round of peeling. It also stands for the identical rounds that follow it."""

    start: RoundStarted
    passes: list[Pass]
    failure: RoundFailed | None = None

    @property
    def label(self) -> str:
        first, last = self.start.number, self.failure.last if self.failure else self.start.number
        return f"round {first}" if first == last else f"rounds {first}–{last}"

    @property
    def threshold(self) -> str:
        return threshold(self.start.threshold)

    @property
    def least_to_stay(self) -> int:
        return math.ceil(self.start.threshold)

    def can_ask(self, index: int) -> bool:
        """Whether Predict asks who leaves in this pass. The last one's answer is already known."""
        return index < len(self.passes) - 1 and self.passes[index].size <= questions.MAX_COMPARED


class PeelingRun(Run):
    title = "Peeling"
    lines = (
        "for a guess β = n(1−ϑ), n(1−ϑ)², …",
        " threshold ← (1+ϑ)β",
        " L ← all {disks}",
        " repeat",
        "  I\tindex L, for its degrees",
        "  II\tLow ← degree < threshold",
        "  III\tif Low = L: next round",
        "  IV\tif |Low| < ϑ|L|: return L",
        "  V\tL ← L − Low",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.plan = plan = recording.every(PeelingPlanned)[0]
        self.rounds = _rounds(recording)
        self.factor, self.promised = 2 + recording.options.eps, self.result.confidence is not None
        self.note = f"slack ϑ = ε/15 = {plan.theta:.2g}"
        if not self.promised:
            self.notice = (
                f"Teaching size: degrees above ψ = {plan.psi:,} are estimated. "
                f"The proof needs ψ = {size(plan.provable_psi)}."
            )
        self.values["psi"] = size(plan.psi)
        if self.rounds:
            self.values |= _lesson_values(self.rounds[-1], len(self.rounds[-1].passes) - 1)

    @cached_property
    def picture(self) -> Peeling:
        first, last = self.rounds[0].passes[0].degrees, self.rounds[-1].start.threshold
        most = min(int(first.max()), max(4 * last, 35))  # a few giants would squeeze all the rest
        return Peeling(self.facts, DegreeAxis(self.noun, first, most))

    def steps(self) -> Iterator[StoryStep]:
        for round_, speedup in zip(self.rounds, _speedups(self.rounds), strict=True):
            step = partial(StoryStep, round_.label, speedup=speedup)
            at = ROUNDS, round_.least_to_stay
            opening = round_ is self.rounds[0]
            yield step(partial(self._start, round_), position=(OPENING,) if opening else (*at, -1))
            ask_fails = partial(self._ask_fails, round_)
            yield step(partial(self._low, round_, 0), ask_fails, (*at, 0, LOW))
            for index in range(1, len(round_.passes)):
                later = partial(step, speedup=max(speedup, min(1 + (index - 1) / 2, MAX_SPEEDUP)))
                yield later(partial(self._removed, round_, index), None, (*at, index - 1, SHRINK))
                ask = partial(self._ask_leaving, round_, index) if round_.can_ask(index) else None
                yield later(partial(self._low, round_, index), ask, (*at, index, LOW))
            end = self._failed if round_.failure else self._stalled
            yield step(partial(end, round_), position=(*at, *ENDING))

    def answer_line(self) -> int:
        return RETURN

    def _start(self, round_: PeelingRound) -> Frame:
        if round_ is self.rounds[0]:
            line, claim = INDEX, "peel.start"
            headline = "Peeling starts with all {n:disk} and a high threshold, {threshold}."
            reason = (
                "{A_disk}'s degree is the number of others that it touches, and its dot stands at "
                "that degree. Those below the threshold are removed, to find a group that can stay."
            )
        else:
            line, claim = RESET, "peel.round"
            headline = (
                "Round {round}: the threshold falls to {threshold}, and all the {disks} return."
            )
            reason = "No group survived the last threshold. A lower one lets more {disks} stay."
        words = self._say(round_, claim, headline, reason, n=self.n)
        layers = self.picture.returning(_in_play(round_.passes[0]))
        return self._frame(round_, 0, layers, words, line, seconds=1.8)

    def _low(self, round_: PeelingRound, index: int) -> Frame:
        pass_, play = round_.passes[index], _in_play(round_.passes[index])
        low, below = play.members[pass_.low], "{a_degree} below the threshold, {threshold}"
        some = f"{{low:disk}} {{low:has/have}} {below}"
        if len(low) == len(play.members):
            claim, headline = "all_low", f"Every {{disk}} in play has {below}."
            reason = "Not one of them can stay."
        elif pass_ is round_.passes[-1]:
            claim = "few_low" if len(low) else "none_low"
            headline = f"Only {some}." if len(low) else f"No {{disk}} in play has {below}."
            reason = f"{'Nearly all' if len(low) else 'All'} of them hold each other up."
        else:
            claim, headline = "low", f"{some}, and must leave."
            reason = (
                "{A_disk} that leaves takes its edges with it, so others may fall below in turn."
            )
        values = {"low": len(low), "a_degree": _a_degree(pass_)}
        words = self._say(round_, f"peel.{claim}", headline, reason, **values)
        return self._frame(round_, index, self.picture.marking(play, low), words, LOW, seconds=1.2)

    def _removed(self, round_: PeelingRound, index: int) -> Frame:
        before, after = map(_in_play, round_.passes[index - 1 : index + 1])
        reason = "An edge counts only while both of its ends are in play."
        if not after.exact:
            reason += " A degree above {psi} is estimated afresh, and may even rise."
        words = self.say(
            "peel.removed",
            "{gone}{more} {noun} {gone:is/are} removed. "
            "Degrees are {how} again among the {left} left.",
            reason,
            gone=(gone := len(before.members) - len(after.members)),
            more=" more" if index > 1 else "",
            noun=self.noun.singular if gone == 1 else self.noun.plural,
            how="counted" if after.exact else "estimated",
            left=len(after.members),
            psi=self.plan.psi,
        )
        keyframes = self.picture.removing(before, after, self._threshold_line(round_))
        layers, seconds = self.picture.layers(after), 0.4 if keyframes else 0.9
        return self._frame(
            round_, index, layers, words, SHRINK, keyframes=keyframes, seconds=seconds
        )

    def _stalled(self, round_: PeelingRound) -> Frame:
        index = len(round_.passes) - 1
        pass_ = round_.passes[index]
        low = int(pass_.low.sum())
        reason = "Removing just {low} is not worth a pass. The rest have" if low else "Each has"
        reason += (
            " {a_degree} of {least} or more. An edge has two ends, so the density is half the "
        )
        reason += "mean degree: at least {least}/2." if pass_.exact and not low else "mean degree."
        words = self._say(
            round_,
            "peel.stalled",
            "Round {round} succeeds: peeling has stalled, and returns the {left:disk} in play.",
            reason,
            left=pass_.size,
            low=low,
            a_degree=_a_degree(pass_),
            least=round_.least_to_stay,
        )
        play = _in_play(pass_)
        layers = self.picture.layers(play, (play.members, Role.ANSWER))
        legend = {Role.ANSWER: "returned", Role.FADED: "removed"}
        return self._frame(round_, index, layers, words, RETURN, legend=legend)

    def _failed(self, round_: PeelingRound) -> Frame:
        assert round_.failure
        index, equal = len(round_.passes) - 1, round_.failure.last - round_.start.number
        exact, last = all(each.exact for each in round_.passes), _in_play(round_.passes[-1])
        reason = "Each {disk} left with an estimated degree of at most {highest}."
        if exact:
            reason = (
                "Each {disk} left with at most {highest:edge}, and each edge left with {a_disk}, "
                "so no set has a density above {highest}."
            )
        if equal:
            reason += " The next {equal} rounds" if equal > 1 else " The next round"
            reason += f" would go the same way{'' if exact else ' on these estimates'}."
        headline = "Nothing survives the threshold {threshold}, so round {round} fails."
        if equal:
            headline += " {equal} more {equal:is/are} skipped."
        values = {"highest": round_.failure.highest, "equal": equal}
        nothing = InPlay(last.members[:0], last.degrees[:0], last.exact)
        line = self._threshold_line(round_)
        keyframes = self.picture.removing(last, nothing, line)
        return self.frame(
            [*self.picture.layers(nothing), *line],
            self._say(round_, "peel.failed", headline, reason, **values),
            FAIL,
            self._code_values(round_, round_.passes[index], FAIL),
            values=_lesson_values(round_, index) | {"in_play": "0"},
            legend=LEGEND,
            keyframes=keyframes,
            seconds=0.1 if keyframes else 0.8,
        )

    def _say(
        self, round_: PeelingRound, claim: str, headline: str, reason: str, **values: Any
    ) -> Words:
        number = round_.start.number
        return self.say(claim, headline, reason, round=number, threshold=round_.threshold, **values)

    def _threshold_line(self, round_: PeelingRound) -> list[Marks]:
        return [m.during(0, 0.35) for m in self.picture.axis.threshold(round_.start.threshold)]

    def _frame(
        self,
        round_: PeelingRound,
        index: int,
        layers: Sequence[Marks],
        words: Words,
        line: int,
        **fields: Any,
    ) -> Frame:
        pass_ = round_.passes[index]
        edges = round(int(pass_.degrees.sum()) / 2)
        meter = density_meter("In play", edges, pass_.size, Role.ACTIVE, not pass_.exact)
        beside, values = self._code_values(round_, pass_, line), _lesson_values(round_, index)
        layers, fields = [*layers, *self._threshold_line(round_)], {"legend": LEGEND, **fields}
        return self.frame(layers, words, line, beside, meter, values, **fields)

    def _code_values(self, round_: PeelingRound, pass_: Pass, line: int) -> dict[int, str]:
        left = pass_.size
        beside = {
            FOR: f"β = {decimal(round_.start.beta)}",
            THRESHOLD: round_.threshold,
            SHRINK if line == SHRINK else INDEX: f"|L| = {left:,}",
        }
        if line in (LOW, FAIL, RETURN):
            beside[LOW] = f"|Low| = {int(pass_.low.sum()):,}"
        return beside

    def _ask_leaving(self, round_: PeelingRound, index: int) -> questions.Prediction:
        before, play = self._removed(round_, index), _in_play(round_.passes[index])
        return questions.who_leaves(self.facts, before, play, round_.start.threshold)

    def _ask_fails(self, round_: PeelingRound) -> questions.Prediction:
        limit, fails = round_.start.threshold, round_.failure is not None
        return questions.will_round_fail(self.facts, self._start(round_), limit, fails)


def _in_play(pass_: Pass) -> InPlay:
    return InPlay(pass_.members, pass_.degrees, pass_.exact)


def _speedups(rounds: Sequence[PeelingRound]) -> Iterator[float]:
    """Each round's speedup: 1 for the first, the first multi-pass round, and the successful one."""
    spreading = next((each for each in rounds if len(each.passes) > 1), None)
    repeats = 0
    for round_ in rounds:
        is_new = round_ is rounds[0] or round_ is spreading or not round_.failure
        repeats += not is_new
        yield 1 if is_new else min(3 + repeats, MAX_SPEEDUP)


def _rounds(recording: Recording) -> list[PeelingRound]:
    rounds: list[PeelingRound] = []
    for step in recording.steps:
        match step:
            case RoundStarted():
                rounds.append(PeelingRound(step, []))
            case Pass():
                rounds[-1].passes.append(step)
            case RoundFailed():
                rounds[-1].failure = step
    return [each for each in rounds if each.failure or not recording.stopped]


def _lesson_values(round_: PeelingRound, index: int) -> dict[str, str]:
    return {
        "threshold": round_.threshold,
        "round": f"{round_.start.number:,}",
        "pass": f"{index + 1:,}",
        "in_play": f"{round_.passes[index].size:,}",
    }


def _a_degree(pass_: Pass) -> str:
    return "a degree" if pass_.exact else "an estimated degree"
