"""The story of section 4: rounds of peeling, with a falling threshold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from algorithms.paper.peeling import Pass, PeelingPlanned, RoundFailed, RoundStarted
from viewer.marks.frame import Frame, Histogram, Role, assign_roles, histogram
from viewer.views import questions
from viewer.views.facts import degree_badges, density_meter
from viewer.views.runs.recording import Recording
from viewer.views.runs.teller import IN_PLAY, Teller
from viewer.views.story import ENDING, StoryStep
from viewer.wording import agree, counted, decimal, degree_word, size, threshold

FOR, THRESHOLD, RESET, REPEAT, INDEX, LOW, FAIL, RETURN, SHRINK = range(9)
OPENING, ROUNDS = range(2)  # the phases
LEGEND = IN_PLAY | {Role.LEAVING: "below the threshold"}


@dataclass
class Round:
    """A round, standing also for the equal ones that follow it."""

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
        """Who leaves in a pass. In the last, that follows from the fate that Predict has told."""
        return index < len(self.passes) - 1 and self.passes[index].size <= questions.MOST_COMPARED


class PeelingTeller(Teller):
    title = "Peeling"
    lines = (
        "for a guess β = n(1−ϑ), n(1−ϑ)², …",
        " threshold ← (1+ϑ)β",
        " L ← all disks",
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
        self.most = int(self.rounds[0].passes[0].degrees.max()) if self.rounds else 0
        self.values["psi"] = size(plan.psi)
        if self.rounds:
            self.values |= _named(self.rounds[-1], len(self.rounds[-1].passes) - 1)

    def steps(self) -> Iterator[StoryStep]:
        for round_ in self.rounds:
            beat, at = partial(StoryStep, round_.label), (ROUNDS, round_.least_to_stay)
            opening = round_ is self.rounds[0]
            yield beat(partial(self._start, round_), position=(OPENING,) if opening else (*at, -1))
            yield beat(partial(self._low, round_, 0), partial(self._fails, round_), (*at, 0, LOW))
            for index in range(1, len(round_.passes)):
                yield beat(partial(self._removed, round_, index), position=(*at, index - 1, SHRINK))
                ask = partial(self._who_leaves, round_, index) if round_.can_ask(index) else None
                yield beat(partial(self._low, round_, index), ask, (*at, index, LOW))
            end = self._failed if round_.failure else self._stalled
            yield beat(partial(end, round_), position=(*at, *ENDING))

    def answer_line(self) -> int:
        return RETURN

    def last_chart(self) -> Histogram | None:
        if self.recording.stopped:
            return None
        return self._chart(self.rounds[-1], self.rounds[-1].passes[-1], split=False)

    def _start(self, round_: Round) -> Frame:
        if round_ is self.rounds[0]:
            headline = (
                f"Peeling starts with all {counted(self.n, 'disk')} and a high threshold, "
                f"{round_.threshold}."
            )
            reason = (
                "A disk's degree is the number of others that it touches. Disks with a degree "
                "below the threshold are removed, in search of a group that can stay."
            )
            return self._in_play(round_, 0, headline, reason, INDEX)
        headline = (
            f"Round {round_.start.number}: all the disks return, "
            f"and the threshold falls to {round_.threshold}."
        )
        reason = "No group survived the last threshold. A lower one lets more disks stay."
        return self._in_play(round_, 0, headline, reason, RESET)

    def _low(self, round_: Round, index: int) -> Frame:
        pass_ = round_.passes[index]
        low = int(pass_.low.sum())
        below = f"{_a_degree(pass_)} below the threshold, {round_.threshold}"
        some = f"{counted(low, 'disk')} {agree(low, 'has', 'have')} {below}"
        if low == len(pass_.members):
            headline = f"Every disk in play has {below}."
            reason = "Not one of them can stay."
        elif pass_ is round_.passes[-1]:
            headline = f"Only {some}." if low else f"No disk in play has {below}."
            reason = f"{'Nearly all' if low else 'All'} of them hold each other up."
        else:
            headline = f"{some}, and must leave."
            reason = "A disk that leaves takes its edges with it, so others may fall below in turn."
        return self._in_play(round_, index, headline, reason, LOW)

    def _removed(self, round_: Round, index: int) -> Frame:
        pass_, gone = round_.passes[index], int(round_.passes[index - 1].low.sum())
        left, how = len(pass_.members), "counted" if pass_.exact else "estimated"
        noun = "more disk" if index > 1 else "disk"
        headline = (
            f"{counted(gone, noun)} {agree(gone, 'is', 'are')} removed. "
            f"Degrees are {how} again among the {left:,} left."
        )
        reason = "An edge counts only while both of its ends are in play."
        if not pass_.exact:
            reason += f" A degree above {self.plan.psi:,} is estimated afresh, and may even rise."
        return self._in_play(round_, index, headline, reason, SHRINK)

    def _stalled(self, round_: Round) -> Frame:
        index, least = len(round_.passes) - 1, round_.least_to_stay
        pass_ = round_.passes[index]
        low, left = int(pass_.low.sum()), len(pass_.members)
        headline = (
            f"Round {round_.start.number} succeeds: peeling has stalled, "
            f"and returns the {counted(left, 'disk')} in play."
        )
        enough = f"{_a_degree(pass_)} of {least:,} or more"
        reason = f"Each has {enough}. "
        if low:
            reason = f"Removing just {low:,} is not worth a pass. The rest have {enough}. "
        reason += "An edge has two ends, so the density is half the mean degree"
        reason += f": at least {least:,}/2." if pass_.exact and not low else "."
        return self._in_play(round_, index, headline, reason, RETURN)

    def _failed(self, round_: Round) -> Frame:
        index = len(round_.passes) - 1
        headline = (
            f"Nothing survives the threshold {round_.threshold}, "
            f"so round {round_.start.number} fails."
        )
        frame = self.frame(
            assign_roles(self.n, Role.FADED),
            LEGEND,
            headline,
            _what_failure_shows(round_),
            FAIL,
            self._beside(round_, round_.passes[index], FAIL),
            values=_named(round_, index) | {"in_play": "0"},
        )
        chart = self._chart(round_, round_.passes[index], split=False)
        return replace(frame, chart=replace(chart, heights={}))

    def _in_play(self, round_: Round, index: int, headline: str, reason: str, line: int) -> Frame:
        pass_, split = round_.passes[index], line == LOW
        members = pass_.members
        roles = assign_roles(self.n, Role.FADED, (members, Role.ACTIVE))
        if split:
            roles[members[pass_.low]] = Role.LEAVING
        edges = round(int(pass_.degrees.sum()) / 2)
        meter = density_meter("In play", edges, len(members), Role.ACTIVE, not pass_.exact)
        beside, values = self._beside(round_, pass_, line), _named(round_, index)
        return replace(
            self.frame(roles, LEGEND, headline, reason, line, beside, meter, values),
            badges=degree_badges(members, pass_.degrees, pass_.exact),
            chart=self._chart(round_, pass_, split),
        )

    def _beside(self, round_: Round, pass_: Pass, line: int) -> dict[int, str]:
        left = len(pass_.members)
        beside = {
            FOR: f"β = {decimal(round_.start.beta)}",
            THRESHOLD: round_.threshold,
            SHRINK if line == SHRINK else INDEX: f"|L| = {left:,}",
        }
        if line in (LOW, FAIL, RETURN):
            beside[LOW] = f"|Low| = {int(pass_.low.sum()):,}"
        return beside

    def _chart(self, round_: Round, pass_: Pass, split: bool) -> Histogram:
        low, limit = pass_.low & split, round_.start.threshold
        values = {Role.LEAVING: pass_.degrees[low], Role.ACTIVE: pass_.degrees[~low]}
        most = min(self.most + 1, max(4 * limit, 35))  # a few giants would squeeze all the rest
        title = f"Disks, by {degree_word(pass_.exact)}"
        return histogram(title, values, most, (limit, f"threshold {round_.threshold}"))

    def _who_leaves(self, round_: Round, index: int) -> questions.Question:
        return questions.who_leaves(self._removed(round_, index), round_.start.threshold)

    def _fails(self, round_: Round) -> questions.Question:
        fails = round_.failure is not None
        return questions.will_round_fail(self._start(round_), round_.start.threshold, fails)


def _rounds(recording: Recording) -> list[Round]:
    rounds: list[Round] = []
    for step in recording.steps:
        match step:
            case RoundStarted():
                rounds.append(Round(step, []))
            case Pass():
                rounds[-1].passes.append(step)
            case RoundFailed():
                rounds[-1].failure = step
    return [each for each in rounds if each.failure or not recording.stopped]


def _named(round_: Round, index: int) -> dict[str, str]:
    """The values of a pass, for a lesson to quote."""
    return {
        "threshold": round_.threshold,
        "round": f"{round_.start.number:,}",
        "pass": f"{index + 1:,}",
        "in_play": f"{round_.passes[index].size:,}",
    }


def _a_degree(pass_: Pass) -> str:
    return "a degree" if pass_.exact else "an estimated degree"


def _what_failure_shows(round_: Round) -> str:
    assert round_.failure
    highest, equal = round_.failure.highest, round_.failure.last - round_.start.number
    exact = all(each.exact for each in round_.passes)
    reason = f"Each disk left with an estimated degree of at most {highest:,}."
    if exact:
        reason = (
            f"Each disk left with at most {counted(highest, 'edge')}, and each edge left with a "
            f"disk, so no set has a density above {highest:,}."
        )
    if equal:
        following = f"The next {equal:,} rounds" if equal > 1 else "The next round"
        reason += f" {following} would go the same way{'' if exact else ' on these estimates'}."
    return reason
