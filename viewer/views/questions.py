"""The questions that Predict asks about the next step, and the frames that explain the answers.

Neither a question nor its explanation shows anything that a later question asks for.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from viewer.marks import Frame, Marks, Role, Words, assign_roles
from viewer.views.degrees import InPlay
from viewer.views.drawing import rings, shapes
from viewer.views.facts import SceneFacts, density_meter, is_exact, optimum_meter
from viewer.views.quiz import Choice, Question, Reply
from viewer.wording import degree_word, praise, share, threshold

MAX_CLICKS = 12  # if more disks leave, clicking any one of them is enough
MAX_COMPARED = 150  # the most disks whose numbers a student can read and compare
READ_THE_NUMBER = "The number on {a_disk} is its {degree}."


@dataclass(frozen=True)
class Prediction:
    """A question with its picture. `explain` draws a reply, and its reason is the feedback."""

    question: Question
    frame: Frame
    explain: Callable[[Reply], Frame]


def is_legible(facts: SceneFacts) -> bool:
    return facts.small and facts.n <= MAX_COMPARED


def who_leaves(facts: SceneFacts, before: Frame, play: InPlay, limit: float) -> Prediction:
    """Ask which disks leave. Graded by the degrees shown, which the algorithm also uses."""
    leaving = play.members[play.degrees < limit]
    single = len(leaving) > MAX_CLICKS
    known = {"bar": threshold(limit), "degree": degree_word(play.exact)}
    prompt = "Click one {disk}" if single else "Click the {disks}"
    prompt += " that will leave at the threshold {bar}."
    asking = _question_frame(before, facts.say("ask.leaving", prompt, READ_THE_NUMBER, **known))

    def explain(reply: Reply) -> Frame:
        chosen, right = _unpack(reply)
        wrong = np.setdiff1d(chosen, leaving)
        reason = "The {degree} is below {bar} for {low} of the {size} in play."
        if len(stays := play.degrees[np.isin(play.members, wrong)]):
            reason += " You chose one with {yours}, which stays."
        elif len(wrong):
            reason += " You chose one that had left already."
        counts = {"low": len(leaving), "size": len(play.members), "yours": next(iter(stays), 0)}
        words = facts.say("marked.leaving", praise(right), reason, **known, **counts)
        return _graded(facts, asking, chosen, leaving, words)

    return _prediction(asking, Question(disks=tuple(leaving.tolist()), single=single), explain)


def will_round_fail(facts: SceneFacts, before: Frame, limit: float, fails: bool) -> Prediction:
    prompt, bar = "Will this round fail, at the threshold {bar}?", threshold(limit)
    hint = "It fails if every {disk} is removed in the end."
    asking = _question_frame(before, facts.say("ask.fails", prompt, hint, bar=bar))

    def explain(reply: Reply) -> Frame:
        outcome = "It fails: no {disk} survives" if fails else "It succeeds: a group survives"
        reason = outcome + " the threshold {bar}. Step on to see how."
        words = facts.say("marked.fails", praise(bool(reply.right)), reason, bar=bar)
        return replace(asking, words=words)

    choices = Choice("It fails (Y)", fails), Choice("It succeeds (N)", not fails)
    return _prediction(asking, Question(choices=choices), explain)


def extreme_degree(
    facts: SceneFacts, before: Frame, play: InPlay, degree: int, prompt: str, why: str
) -> Prediction:
    """Ask for any disk of this degree. `why` may quote it as {best}, and the total as {sum}.

    The numbers are hidden if counting the lines on screen gives the same ones.
    """
    best, lines = play.members[play.degrees == degree], before.layer("edges")
    hint, plain = READ_THE_NUMBER, tuple(m for m in before.layers if m.name != "numbers")
    if play.exact and lines and not lines.note:
        hint, before = "Count the lines that meet at a centre.", replace(before, layers=plain)
    asked = facts.say("ask.degree", prompt, hint, degree=degree_word(play.exact))
    asking = _question_frame(before, asked)

    def explain(reply: Reply) -> Frame:
        chosen, right = _unpack(reply)
        truth = chosen if right else best
        yours = play.degrees[np.isin(play.members, chosen)]
        reason = why + " Yours has {yours}." if len(yours) and not right else why
        values = {"best": degree, "sum": play.degrees.sum(), "yours": next(iter(yours), 0)}
        shown = np.flatnonzero(np.isin(play.members, np.union1d(chosen, truth)))
        numbers = play.numbers(assign_roles(facts.n, Role.ACTIVE)).only(shown)
        numbered = replace(asking, layers=(*plain, numbers))
        words = facts.say("marked.degree", praise(right), reason, **values)
        return _graded(facts, numbered, chosen, truth, words)

    return _prediction(asking, Question(disks=tuple(best.tolist()), single=True), explain)


def densest_subset(facts: SceneFacts, plain: Frame) -> Prediction:
    optimum = facts.optimum

    def explain(reply: Reply) -> Frame:
        chosen, right = _unpack(reply)
        edges = edges_among(facts.objects, chosen)
        yours = density_meter("Yours", edges, len(chosen), Role.ANSWER)
        words = facts.say(
            "marked.densest",
            praise(right),
            "Your set has {edges:edge} on {size:disk}: density {density}, which is {share} of the "
            "{best}, {best_edges} ÷ {best_size} = {optimum}.",
            edges=edges,
            size=len(chosen),
            density=yours.value,
            share=share(yours.value, optimum.density),
            best="optimum" if is_exact(optimum) else "best known",
            best_edges=optimum.edges,
            best_size=len(optimum.members),
            optimum=optimum.density,
        )
        roles = assign_roles(facts.n, Role.FADED, (chosen, Role.ANSWER))
        layers = [shapes(roles), facts.edges(roles)]
        if is_exact(optimum) and facts.small:
            layers.append(rings(chosen if right else optimum.members))
        frame = replace(plain, layers=tuple(layers), words=words, legend={Role.ANSWER: "your set"})
        return replace(frame, meters=(yours, optimum_meter(optimum)))

    hint = "Click {disks}, or drag round them. "
    hint += "{A_disk} helps if it brings more edges than the density so far."
    words = facts.say("ask.densest", "Select the densest subset.", hint)
    return _prediction(_question_frame(plain, words), Question(disks="optimum"), explain)


def _question_frame(frame: Frame, words: Words) -> Frame:
    """The frame that asks, without the meters of the optimum and the promise, which are hints."""
    meters = tuple(meter for meter in frame.meters if meter.role == Role.ACTIVE)
    frame = replace(frame, words=words, meters=meters, keyframes=())
    return frame.saying(headline=f"Predict: {words.headline}")


def _prediction(asking: Frame, question: Question, explain: Callable[[Reply], Frame]) -> Prediction:
    worded = replace(question, prompt=asking.headline, hint=asking.reason)
    return Prediction(worded, asking, explain)


def _unpack(reply: Reply) -> tuple[Ints, bool]:
    return np.array(reply.chosen, np.int64), bool(reply.right)


def _graded(facts: SceneFacts, frame: Frame, chosen: Ints, truth: Ints, words: Words) -> Frame:
    both = np.intersect1d(chosen, truth)
    parts = (truth, Role.ACTIVE), (chosen, Role.LEAVING), (both, Role.ANSWER)
    roles = assign_roles(facts.n, Role.FADED, *parts)

    def coloured(marks: Marks) -> Marks:
        is_of_disks = marks.name in ("shapes", "numbers", "dots")
        return replace(marks, role=roles[marks.keys]) if is_of_disks else marks

    legend = {Role.ANSWER: "right", Role.LEAVING: "wrong", Role.ACTIVE: "right, not chosen"}
    return replace(frame, layers=tuple(map(coloured, frame.layers)), legend=legend, words=words)
