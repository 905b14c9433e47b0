"""Predict: questions about the next step, marked with the numbers of the scene."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from algorithms.steps import Result
from viewer.story.facts import SceneFacts, density_meter, is_exact, optimum_meter
from viewer.story.frame import Badges, Frame, Role, cast
from viewer.story.words import agree, decimal, share, threshold
from viewer.wording import counted

MOST_CLICKS = 12  # past this, one right disk is answer enough


@dataclass(frozen=True)
class Verdict:
    right: bool
    frame: Frame


@dataclass(frozen=True)
class Question:
    """`mark` takes the disks chosen, or for a question with `choices` the position of one."""

    frame: Frame
    mark: Callable[[Ints], Verdict]
    choices: tuple[str, ...] = ()
    single: bool = False  # only one disk may be chosen


def who_leaves(before: Frame, members: Ints, degrees: Ints, limit: float) -> Question:
    leaving, bar = members[degrees < limit], threshold(limit)
    single = len(leaving) > MOST_CLICKS
    prompt = "Click one disk that will leave." if single else "Click the disks that will leave."

    def mark(chosen: Ints) -> Verdict:
        wrong = np.setdiff1d(chosen, leaving)
        right = not len(wrong) and len(chosen) == (1 if single else len(leaving))
        reason = f"{counted(len(leaving), 'disk')} {agree(len(leaving), 'has', 'have')} a degree "
        reason += f"below {bar}, of the {len(members):,} in play."
        if len(stays := degrees[np.isin(members, wrong)]):
            reason += f" You chose one of degree {stays[0]:,}, which stays."
        elif len(wrong):
            reason += " You chose one that had left already."
        return _marked(before, chosen, leaving, right, reason)

    hint = f"The threshold is {bar}. Choose none if you think that all stay."
    return Question(_asking(before, prompt, hint), mark, single=single)


def will_round_fail(before: Frame, limit: float, passes: int, last: Frame, left: int) -> Question:
    """`last` shows how the round ends, with `left` disks: none if it fails."""
    bar = threshold(limit)

    def mark(chosen: Ints) -> Verdict:
        right = (chosen[0] == 0) == (left == 0)
        outcome = (
            f"It succeeds: {counted(left, 'disk')} remain" if left else "It fails: no disk is left"
        )
        reason = f"{outcome} after {counted(passes, 'pass')} at the threshold {bar}."
        return Verdict(right, replace(last, headline=_praise(right), reason=reason))

    hint = f"It succeeds only if some group keeps about {bar} neighbours each, within the group."
    return Question(
        _asking(before, "Will this round fail?", hint), mark, ("It fails", "It succeeds")
    )


def extreme_degree(
    before: Frame, prompt: str, members: Ints, degrees: Ints, degree: int, why: str
) -> Question:
    """Any one of the members with the given degree is right. The degrees are hidden until then."""
    best = members[degrees == degree]

    def mark(chosen: Ints) -> Verdict:
        right = len(chosen) == 1 and chosen[0] in best
        yours = degrees[np.isin(members, chosen)]
        reason = f"{why} Yours has degree {yours[0]:,}." if len(yours) and not right else why
        shown = replace(before, badges=Badges(members, degrees, "degree"))
        return _marked(shown, chosen, chosen if right else best, right, reason)

    asking = _asking(replace(before, badges=None), prompt, "Count the lines that meet at a centre.")
    return Question(asking, mark, single=True)


def densest_subset(plain: Frame, facts: SceneFacts, optimum: Result) -> Question:
    def mark(chosen: Ints) -> Verdict:
        edges = edges_among(facts.objects, chosen)
        right = len(chosen) > 0 and edges * len(optimum.members) >= optimum.edges * len(chosen)
        yours = density_meter("Yours", edges, len(chosen), Role.ACTIVE)
        best = "optimum" if is_exact(optimum) else "best known"
        reason = (
            f"Your set has {counted(edges, 'edge')} on {counted(len(chosen), 'disk')}: density "
            f"{decimal(yours.value)}, which is {share(yours.value, optimum.density)} of the "
            f"{best}, "
            f"{optimum.edges:,} ÷ {len(optimum.members):,} = {decimal(optimum.density)}."
        )
        shown = replace(plain, meters=(yours, optimum_meter(optimum)))
        return _marked(shown, chosen, chosen if right else optimum.members, right, reason)

    hint = (
        "Click disks or drag a box. A disk helps if it brings more edges than the density so far."
    )
    return Question(_asking(plain, "Select the densest subset.", hint), mark)


def _asking(frame: Frame, prompt: str, hint: str) -> Frame:
    return replace(frame, headline=f"Predict: {prompt}", reason=hint)


def _marked(frame: Frame, chosen: Ints, truth: Ints, right: bool, reason: str) -> Verdict:
    roles = cast(
        len(frame.roles),
        Role.FADED,
        (truth, Role.RELATED),
        (chosen, Role.LEAVING),
        (np.intersect1d(chosen, truth), Role.ANSWER),
    )
    legend = {Role.ANSWER: "right", Role.LEAVING: "wrong", Role.RELATED: "right, not chosen"}
    marked = replace(frame, roles=roles, legend=legend, headline=_praise(right), reason=reason)
    return Verdict(right, marked)


def _praise(right: bool) -> str:
    return "Right." if right else "Not quite."
