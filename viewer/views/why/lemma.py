"""The lemma of section 2.1: each member of the optimum has at least d neighbours in it."""

from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import remove_least
from viewer.marks.frame import Argument, Claim, Code, Frame, Role
from viewer.views.facts import SceneFacts
from viewer.views.story import ENDING, Story, StoryStep
from viewer.views.why.subset import MOST_POSITIONS, Subset
from viewer.wording import counted, decimal

LINES = (
    "density is edges ÷ disks",
    "a disk that leaves takes its edges",
    "if they are fewer than the density,",
    " the density rises",
    "so the optimum has no such disk",
)
RISES, CONCLUDE = 3, 4
TITLE = "No weak member"


def tell_lemma(facts: SceneFacts) -> Story:
    """Drop the weakest disk for as long as that raises the density, and end on the optimum."""
    removed = remove_least(facts.graph)
    edges_left = facts.graph.edges - removed.degrees.cumsum() + removed.degrees
    drags_down = removed.degrees * np.arange(facts.n, 0, -1) < edges_left
    stalls = int(np.argmin(drags_down))
    dropped = np.unique(np.linspace(0, stalls, min(stalls + 1, MOST_POSITIONS)).round()).astype(int)
    beats = [
        StoryStep(f"{k:,} dropped", partial(_weakest, facts, removed.order[k:]), position=(k,))
        for k in dropped
    ]
    return Story(
        [*beats, StoryStep("the optimum", partial(_optimum, facts), position=ENDING)],
        is_slider=True,
    )


def _weakest(facts: SceneFacts, weakest_first: Ints) -> Frame:
    subset = Subset(facts, np.sort(weakest_first))
    if not subset.has_weak_member:
        headline = "No disk has fewer neighbours than the density, so dropping one gains nothing."
        reason = "Any set with a weak member can be bettered. So the optimum has none."
        return _frame(subset, headline, reason, Role.ACTIVE)
    headline = (
        f"This disk has {counted(subset.least_degree, 'neighbour')}, fewer than the density "
        f"{decimal(subset.density)}. Dropping it helps."
    )
    reason = "It brings fewer edges than its share, so the rest are denser without it."
    return _frame(subset, headline, reason, Role.ACTIVE)


def _optimum(facts: SceneFacts) -> Frame:
    subset = Subset(facts, facts.optimum.members)
    headline = (
        f"Now jump to the optimum itself: density {decimal(subset.density)}, and no member with "
        f"fewer than {counted(subset.least_degree, 'neighbour')}."
    )
    reason = "With fewer neighbours than the density, dropping it would beat the optimum."
    return _frame(subset, headline, reason, Role.OPTIMUM)


def _frame(subset: Subset, headline: str, reason: str, role: Role) -> Frame:
    weak, size, edges = subset.has_weak_member, len(subset.members), subset.graph.edges
    focus = Role.LEAVING if weak else Role.FOCUS
    code = Code(TITLE, LINES, RISES if weak else CONCLUDE)
    frame = subset.frame(headline, reason, code, role, (subset.weakest, focus))
    rest = edges - subset.least_degree
    claims = (
        Claim("With the weakest disk", f"{edges:,}/{size:,} = {decimal(subset.density)}", role),
        Claim("It takes with it", counted(subset.least_degree, "edge"), focus),
        Claim("Without it", f"{rest:,}/{size - 1:,} = {decimal(rest / (size - 1))}", role),
    )
    return replace(
        frame,
        legend={role: "in the set", focus: "its weakest disk", Role.FADED: "not in it"},
        chart=Argument(
            "Density", claims, "Denser without it." if weak else "No denser without it."
        ),
        rings=None,
    )
