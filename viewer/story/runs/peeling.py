"""The story of section 4: rounds of peeling, with a falling threshold."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from algorithms.paper.peeling import Pass, PeelingPlanned, RoundFailed, RoundStarted
from viewer.story import questions
from viewer.story.facts import density_meter
from viewer.story.frame import Badges, Frame, Histogram, Role, cast, histogram
from viewer.story.runs.recording import Recording
from viewer.story.runs.teller import IN_PLAY, Teller
from viewer.story.story import Beat
from viewer.story.words import agree, decimal, size, threshold
from viewer.wording import counted

FOR, RESET, REPEAT, INDEX, LOW, FAIL, RETURN, SHRINK = range(8)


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


class PeelingTeller(Teller):
    title = "Peeling"
    lines = (
        "for β = n(1−ϑ), n(1−ϑ)², …",
        " L ← all disks",
        " repeat",
        "  I\tindex the disks of L",
        "  II\tLow ← degree < (1+ϑ)β",
        "  III\tif Low = L: next round",
        "  IV\tif |Low| < ϑ|L|: return L",
        "  V\tL ← L − Low",
    )

    def __init__(self, recording: Recording) -> None:
        super().__init__(recording)
        self.plan = plan = recording.every(PeelingPlanned)[0]
        self.rounds = _rounds(recording)
        self.factor, self.promised = 2 + recording.options.eps, self.result.confidence is not None
        self.note = f"ϑ = ε/15 = {plan.theta:.2g}"
        if not self.promised:
            self.notice = (
                f"Teaching size: degrees are estimated with ψ = {plan.psi:,}. "
                f"The proof needs ψ = {size(plan.provable_psi)}."
            )
        self.most = int(self.rounds[0].passes[0].degrees.max()) if self.rounds else 0

    def beats(self) -> Iterator[Beat]:
        for before, round_ in zip([None, *self.rounds], self.rounds, strict=False):
            beat = partial(Beat, round_.label)
            yield beat(partial(self._start, round_, before))
            for index, pass_ in enumerate(round_.passes):
                if index:
                    yield beat(partial(self._recount, round_, index))
                ask = (
                    partial(self._who_leaves, round_, index)
                    if index
                    else partial(self._fails, round_)
                )
                yield beat(partial(self._low, round_, pass_), ask)
            yield beat(partial(self._end, round_))

    def answer_line(self) -> int:
        return RETURN

    def last_chart(self) -> Histogram | None:
        if self.recording.stopped:
            return None
        return self._chart(self.rounds[-1], self.rounds[-1].passes[-1], split=True)

    def _start(self, round_: Round, before: Round | None) -> Frame:
        bar = threshold(round_.start.threshold)
        if before:
            headline = (
                f"Round {round_.start.number}: all the disks return, "
                f"and the threshold falls to {bar}."
            )
            reason = (
                "The last threshold was too high for any group. A lower one lets more disks stay."
            )
        else:
            headline = (
                f"Peeling starts with all {counted(self.n, 'disk')} and a high threshold, {bar}."
            )
            reason = (
                "A disk's degree is the number of others that it touches. Each round removes the "
                "disks whose degree is below the threshold, in search of a group that can stay."
            )
        return self._in_play(round_, round_.passes[0], headline, reason, RESET)

    def _recount(self, round_: Round, index: int) -> Frame:
        pass_, gone = round_.passes[index], int(round_.passes[index - 1].low.sum())
        left = len(pass_.members)
        headline = (
            f"{counted(left, 'disk')} {agree(left, 'remains', 'remain')}, "
            "and the degrees are counted again."
        )
        reason = f"Edges to the {counted(gone, 'disk')} that just left no longer count. " + (
            "The counts are exact, as no search had to leave the root of the random tree."
            if pass_.exact
            else f"Degrees above ψ = {self.plan.psi:,} are estimated, with fresh coin flips."
        )
        return self._in_play(round_, pass_, headline, reason, INDEX)

    def _low(self, round_: Round, pass_: Pass) -> Frame:
        low, bar = int(pass_.low.sum()), threshold(round_.start.threshold)
        few = f"{agree(low, 'touches', 'touch')} fewer than {bar} of the disks in play"
        if low == len(pass_.members):
            headline = f"Every disk in play has a degree below {bar}, so all of them leave."
            reason = "Not one touches enough of the others to reach the threshold (1+ϑ)β."
        elif pass_ is round_.passes[-1]:
            headline = (
                f"Only {counted(low, 'disk')} {few}."
                if low
                else f"No disk has a degree below {bar}."
            )
            reason = "Nearly all" if low else "All"
            reason += " the disks in play hold each other up: peeling has stalled."
        else:
            headline = f"{counted(low, 'disk')} {few}, so {agree(low, 'it leaves', 'they leave')}."
            reason = "Their neighbours lose degree, so the next pass may remove more. "
            reason += "The round fails if nothing is left."
        return self._in_play(round_, pass_, headline, reason, LOW)

    def _end(self, round_: Round) -> Frame:
        pass_, failure = round_.passes[-1], round_.failure
        if failure is None:
            few = self.plan.theta * len(pass_.members)
            headline = (
                f"Round {round_.start.number} succeeds: "
                f"the {counted(len(pass_.members), 'disk')} in play are returned."
            )
            reason = (
                f"Fewer than ϑ|L| = {few:.3g} are low. The rest have degree at least "
                f"{threshold(round_.start.threshold)}, and the density is half the mean degree."
            )
            return self._in_play(round_, pass_, headline, reason, RETURN)
        headline = f"Nothing is left, so round {round_.start.number} fails."
        reason = _what_failure_shows(round_, failure)
        meter = density_meter("In play", 0, 0, Role.ACTIVE)
        values = self._values(round_, pass_, FAIL)
        frame = self.frame(cast(self.n, Role.FADED), IN_PLAY, headline, reason, FAIL, values, meter)
        return replace(frame, chart=replace(self._chart(round_, pass_, True), heights={}))

    def _in_play(self, round_: Round, pass_: Pass, headline: str, reason: str, line: int) -> Frame:
        members, split = pass_.members, line == LOW
        roles = cast(self.n, Role.FADED, (members, Role.ACTIVE))
        if split:
            roles[members[pass_.low]] = Role.LEAVING
        label, meaning = ("In play", "degree") if pass_.exact else ("In play ≈", "estimated degree")
        meter = density_meter(label, int(pass_.degrees.sum()) / 2, len(members), Role.ACTIVE)
        values = self._values(round_, pass_, line)
        return replace(
            self.frame(roles, IN_PLAY, headline, reason, line, values, meter),
            badges=Badges(members, pass_.degrees, meaning),
            chart=self._chart(round_, pass_, split),
        )

    def _values(self, round_: Round, pass_: Pass, line: int) -> dict[int, str]:
        values = {FOR: f"β = {decimal(round_.start.beta)}", INDEX: f"|L| = {len(pass_.members):,}"}
        if line >= LOW:
            values[LOW] = f"|Low| = {int(pass_.low.sum()):,}"
            values[RETURN] = f"ϑ|L| = {self.plan.theta * len(pass_.members):.3g}"
        return values

    def _chart(self, round_: Round, pass_: Pass, split: bool) -> Histogram:
        low, limit = pass_.low & split, round_.start.threshold
        values = {Role.LEAVING: pass_.degrees[low], Role.ACTIVE: pass_.degrees[~low]}
        marker = math.ceil(limit), f"threshold {threshold(limit)}"  # left of the first bar to stay
        most = min(self.most + 1, max(4 * limit, 35))  # a few giants would squeeze all the rest
        return histogram("Degrees of the disks in play", values, most, marker)

    def _who_leaves(self, round_: Round, index: int) -> questions.Question:
        pass_, before = round_.passes[index], self._recount(round_, index)
        return questions.who_leaves(before, pass_.members, pass_.degrees, round_.start.threshold)

    def _fails(self, round_: Round) -> questions.Question:
        last = round_.passes[-1]
        left = 0 if round_.failure else len(last.members)
        before, end = self._start(round_, None), self._in_play(round_, last, "", "", LOW)
        return questions.will_round_fail(
            before, round_.start.threshold, len(round_.passes), end, left
        )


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


def _what_failure_shows(round_: Round, failure: RoundFailed) -> str:
    equal, exact = failure.last - round_.start.number, all(each.exact for each in round_.passes)
    reason = f"Each disk went with an estimated degree of at most {failure.highest:,}."
    if exact:
        reason = (
            f"Each disk went with at most {counted(failure.highest, 'neighbour')}, "
            f"which proves that the optimum is at most {failure.highest:,}."
        )
    if equal:
        following = f"The next {equal:,} rounds" if equal > 1 else "The next round"
        reason += f" {following} would go the same way{'' if exact else ' on these estimates'}."
    return reason
