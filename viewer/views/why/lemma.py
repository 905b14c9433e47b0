"""The lemma of section 2.1: each member of the optimum has at least d neighbours in it."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from viewer.marks import Code, Frame, Marks, Role, Words
from viewer.marks.argument import Claim, argument
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.story import ENDING, Query, Story, StoryStep
from viewer.views.why.part import LISTED, argued
from viewer.views.why.subset import MOST_POSITIONS, Subset, Thresholds
from viewer.wording import counted, decimal

LINES = (
    "density is edges ÷ {disks}",
    "{a_disk} that leaves takes its edges",
    "if they are fewer than the density,",
    " the density rises",
    "so the optimum has no such {disk}",
)
RISES, CONCLUDE = 3, 4


def lemma_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    return argued(facts, LISTED, _story)


def _story(facts: SceneFacts) -> Story:
    """Drop the weakest disk for as long as that raises the density, and end on the optimum."""
    peeled = Thresholds(facts)
    degrees = peeled.removed.degrees
    edges_left = facts.graph.edges - degrees.cumsum() + degrees
    stalls = int(np.argmin(degrees * np.arange(facts.n, 0, -1) < edges_left))
    dropped = np.unique(np.linspace(0, stalls, min(stalls + 1, MOST_POSITIONS)).round()).astype(int)
    steps = [
        StoryStep(f"{k:,} dropped", partial(_weakest, peeled, before, k), position=(k,))
        for before, k in pairwise([0, *dropped])
    ]
    last = StoryStep("the optimum", partial(_optimum, peeled), position=ENDING)
    return Story([*steps, last], is_slider=True)


def _weakest(peeled: Thresholds, before: int, dropped: int) -> Frame:
    facts, order = peeled.facts, peeled.removed.order
    earlier, subset = (Subset(facts, np.sort(order[k:])) for k in (before, dropped))
    claim = "lemma.none"
    headline = "No {disk} has fewer neighbours than the density, so dropping one gains nothing."
    reason = "Any set with a weak member can be bettered. So the optimum has none."
    if subset.has_weak_member:
        claim = "lemma.weak"
        headline = "This {disk} has {least:neighbour}, fewer than the density {density}. "
        headline += "Dropping it helps."
        reason = "It brings fewer edges than its share, so the rest are denser without it."
    words = facts.say(claim, headline, reason, least=subset.least_degree, density=subset.density)
    frame = _frame(peeled, subset, int(order[dropped]), words, Role.ACTIVE)
    if before == dropped:
        return frame
    still = _beside(peeled, earlier, Role.ACTIVE)
    return replace(frame, lead=peeled.picture.removing(earlier.in_play, subset.in_play, still, 1.5))


def _optimum(peeled: Thresholds) -> Frame:
    subset = Subset(peeled.facts, peeled.facts.optimum.members)
    words = peeled.facts.say(
        "lemma.optimum",
        "Now jump to the optimum itself: density {density}, and no member with fewer than "
        "{least:neighbour}.",
        "With fewer neighbours than the density, dropping it would beat the optimum.",
        density=subset.density,
        least=subset.least_degree,
    )
    return _frame(peeled, subset, int(subset.members[subset.degrees.argmin()]), words, Role.OPTIMUM)


def _frame(peeled: Thresholds, subset: Subset, weakest: int, words: Words, role: Role) -> Frame:
    weak, noun = subset.has_weak_member, peeled.facts.noun
    focus = Role.LEAVING if weak else Role.FOCUS
    layers = peeled.picture.layers(subset.in_play, (subset.members, role), (weakest, focus))
    code = Code("No weak member", LINES, RISES if weak else CONCLUDE)
    frame = subset.frame([*layers, *_beside(peeled, subset, role)], words, code, role)
    legend = {role: "in the set", focus: f"its weakest {noun}", Role.FADED: "not in it"}
    return replace(frame, legend=legend, seconds=0.6)


def _beside(peeled: Thresholds, subset: Subset, role: Role) -> list[Marks]:
    """The density as a line on the axis of degrees, and the sum that shows what dropping does."""
    weak, size, edges = subset.has_weak_member, len(subset.members), subset.graph.edges
    rest, density = edges - subset.least_degree, decimal(subset.density)
    claims = (
        Claim(f"With the weakest {peeled.facts.noun}", f"{edges:,}/{size:,} = {density}", role),
        Claim(
            "It takes with it",
            counted(subset.least_degree, "edge"),
            Role.LEAVING if weak else Role.FOCUS,
        ),
        Claim("Without it", f"{rest:,}/{size - 1:,} = {decimal(rest / (size - 1))}", role),
    )
    line = peeled.picture.axis.threshold(subset.density, f"density {density}")
    return [
        *line,
        *argument("Density", claims, "Denser without it." if weak else "No denser without it."),
    ]
