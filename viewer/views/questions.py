"""Predict: questions about the next step, marked with the numbers of the scene.

Neither a question nor its verdict shows anything that a later question asks for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from algorithms.steps import Result
from viewer.marks.frame import Frame, Role, assign_roles
from viewer.views.facts import SceneFacts, density_meter, is_exact, optimum_meter
from viewer.wording import counted, decimal, share, threshold

MOST_CLICKS = 12  # past this, one right disk is answer enough
MOST_COMPARED = 150  # disks, whose numbers a student can still read and compare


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


def is_legible(facts: SceneFacts) -> bool:
    return facts.small and facts.n <= MOST_COMPARED


def who_leaves(before: Frame, limit: float) -> Question:
    """Marked by the numbers on the disks, which are the ones that the algorithm goes by."""
    assert before.badges
    members, degrees, degree = before.badges.members, before.badges.numbers, before.badges.meaning
    leaving, bar = members[degrees < limit], threshold(limit)
    single = len(leaving) > MOST_CLICKS
    prompt = (
        f"Click {'one disk' if single else 'the disks'} that will leave at the threshold {bar}."
    )
    hint = f"The number on a disk is its {degree}."
    asking = _asking(before, prompt, hint)

    def mark(chosen: Ints) -> Verdict:
        wrong = np.setdiff1d(chosen, leaving)
        right = not len(wrong) and len(chosen) == (1 if single else len(leaving))
        reason = (
            f"The {degree} is below {bar} for {len(leaving):,} of the {len(members):,} in play."
        )
        if len(stays := degrees[np.isin(members, wrong)]):
            reason += f" You chose one with {stays[0]:,}, which stays."
        elif len(wrong):
            reason += " You chose one that had left already."
        return _marked(asking, chosen, leaving, right, reason)

    return Question(asking, mark, single=single)


def will_round_fail(before: Frame, limit: float, fails: bool) -> Question:
    bar = threshold(limit)
    hint = "It fails if every disk is removed in the end."
    asking = _asking(before, f"Will this round fail, at the threshold {bar}?", hint)

    def mark(chosen: Ints) -> Verdict:
        right = (chosen[0] == 0) == fails
        outcome = "It fails: no disk survives" if fails else "It succeeds: a group survives"
        reason = f"{outcome} the threshold {bar}. Step on to see how."
        return Verdict(right, replace(asking, headline=_praise(right), reason=reason))

    return Question(asking, mark, ("It fails", "It succeeds"))


def extreme_degree(before: Frame, prompt: str, degree: int, why: str) -> Question:
    """Any disk whose number is `degree` is right.

    The numbers are hidden if counting the lines on screen gives the same ones.
    """
    badges = before.badges
    assert badges
    best = badges.members[badges.numbers == degree]
    if badges.estimated or before.edges_note:
        asking = _asking(before, prompt, f"The number on a disk is its {badges.meaning}.")
    else:
        hint = "Count the lines that meet at a centre."
        asking = _asking(replace(before, badges=None), prompt, hint)

    def mark(chosen: Ints) -> Verdict:
        right = len(chosen) == 1 and chosen[0] in best
        truth = chosen if right else best
        yours = badges.numbers[np.isin(badges.members, chosen)]
        reason = f"{why} Yours has {yours[0]:,}." if len(yours) and not right else why
        told = np.isin(badges.members, np.union1d(chosen, truth))
        shown = replace(badges, members=badges.members[told], numbers=badges.numbers[told])
        return _marked(replace(asking, badges=shown), chosen, truth, right, reason)

    return Question(asking, mark, single=True)


def densest_subset(plain: Frame, facts: SceneFacts, optimum: Result) -> Question:
    def mark(chosen: Ints) -> Verdict:
        edges = edges_among(facts.objects, chosen)
        right = len(chosen) > 0 and edges * len(optimum.members) >= optimum.edges * len(chosen)
        yours = density_meter("Yours", edges, len(chosen), Role.ANSWER)
        reason = (
            f"Your set has {counted(edges, 'edge')} on {counted(len(chosen), 'disk')}: density "
            f"{decimal(yours.value)}, which is {share(yours.value, optimum.density)} of the "
            f"{'optimum' if is_exact(optimum) else 'best known'}, "
            f"{optimum.edges:,} ÷ {len(optimum.members):,} = {decimal(optimum.density)}."
        )
        roles = assign_roles(facts.n, Role.FADED, (chosen, Role.ANSWER))
        lines, best = facts.edges(roles), chosen if right else optimum.members
        frame = replace(
            plain,
            roles=roles,
            legend={Role.ANSWER: "your set"},
            headline=_praise(right),
            reason=reason,
            edges=lines.layers,
            edges_note=lines.note,
            meters=(yours, optimum_meter(optimum)),
            rings=best if is_exact(optimum) and facts.small else None,
        )
        return Verdict(right, frame)

    hint = (
        "Click disks or drag a box. A disk helps if it brings more edges than the density so far."
    )
    return Question(_asking(plain, "Select the densest subset.", hint), mark)


def _asking(frame: Frame, prompt: str, hint: str) -> Frame:
    """Without the optimum and what is promised of it, which would hint at the answer."""
    meters = tuple(meter for meter in frame.meters if meter.role == Role.ACTIVE)
    return replace(frame, headline=f"Predict: {prompt}", reason=hint, meters=meters, rings=None)


def _marked(frame: Frame, chosen: Ints, truth: Ints, right: bool, reason: str) -> Verdict:
    roles = assign_roles(
        len(frame.roles),
        Role.FADED,
        (truth, Role.ACTIVE),
        (chosen, Role.LEAVING),
        (np.intersect1d(chosen, truth), Role.ANSWER),
    )
    legend = {Role.ANSWER: "right", Role.LEAVING: "wrong", Role.ACTIVE: "right, not chosen"}
    marked = replace(frame, roles=roles, legend=legend, headline=_praise(right), reason=reason)
    return Verdict(right, marked)


def _praise(right: bool) -> str:
    return "Right." if right else "Not quite."
