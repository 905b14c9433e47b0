"""The lemma of section 2.1: each member of the optimum has at least d neighbours in it."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from viewer.marks import Code, Frame, Marks, Role
from viewer.marks.argument import Claim, argument
from viewer.scene import Settings
from viewer.views.drawing import spread_evenly
from viewer.views.facts import SceneFacts
from viewer.views.story import ENDING, Query, Story, StoryStep
from viewer.views.why.part import LISTED, argued
from viewer.views.why.subset import MAX_POSITIONS, Subset, Thresholds
from viewer.wording import counted, decimal

LINES = (
    "density is edges ÷ {disks}",
    "{a_disk} that leaves takes its edges",
    "if they are fewer than the density,",
    " the density rises",
    "so the optimum has no such {disk}",
)
RISES, CONCLUDE = 3, 4
WEAK = (
    "lemma.weak",
    "This {disk} has {least:neighbour}, fewer than the density {density}. Dropping it helps.",
    "It brings fewer edges than its share, so the rest are denser without it.",
)
NONE_WEAK = (
    "lemma.none",
    "No {disk} has fewer neighbours than the density, so dropping one gains nothing.",
    "Any set with a weak member can be bettered. So the optimum has none.",
)
OPTIMUM = (
    "lemma.optimum",
    "Now jump to the optimum itself: density {density}, and no member with fewer than "
    "{least:neighbour}.",
    "With fewer neighbours than the density, dropping it would beat the optimum.",
)


def lemma_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    return argued(facts, LISTED, _story)


def _story(facts: SceneFacts) -> Story:
    """Drop the weakest disk for as long as that raises the density, and end on the optimum."""
    peeled = Thresholds(facts)
    degrees = peeled.removed.degrees
    edges_left = facts.graph.edges - degrees.cumsum() + degrees
    stalls = int(np.argmin(degrees * np.arange(facts.n, 0, -1) < edges_left))
    dropped = spread_evenly(stalls + 1, MAX_POSITIONS)
    steps = [
        StoryStep(f"{k:,} dropped", partial(_weakest, peeled, before, k), position=(k,))
        for before, k in pairwise([0, *dropped])
    ]
    last = StoryStep("the optimum", partial(_optimum, peeled), position=ENDING)
    return Story([*steps, last], is_slider=True)


def _weakest(peeled: Thresholds, before: int, dropped: int) -> Frame:
    order = peeled.removed.order
    earlier, subset = (Subset(peeled.facts, np.sort(order[k:])) for k in (before, dropped))
    words = WEAK if _is_weak(subset) else NONE_WEAK
    frame = _frame(peeled, subset, order[dropped], words, Role.ACTIVE)
    if before == dropped:
        return frame
    still = _explanation(peeled, earlier, Role.ACTIVE)
    return replace(
        frame, keyframes=peeled.picture.removing(earlier.in_play, subset.in_play, still, 1.5)
    )


def _optimum(peeled: Thresholds) -> Frame:
    subset = Subset(peeled.facts, peeled.facts.optimum.members)
    return _frame(peeled, subset, subset.members[subset.degrees.argmin()], OPTIMUM, Role.OPTIMUM)


def _is_weak(subset: Subset) -> bool:
    """Whether a member has fewer neighbours than the density."""
    return subset.least_degree * len(subset.members) < subset.graph.edges


def _frame(
    peeled: Thresholds, subset: Subset, weakest: int, texts: tuple[str, str, str], role: Role
) -> Frame:
    focus, line = (Role.LEAVING, RISES) if _is_weak(subset) else (Role.FOCUS, CONCLUDE)
    layers = peeled.picture.layers(subset.in_play, (subset.members, role), (weakest, focus))
    layers += _explanation(peeled, subset, role)
    words = peeled.facts.say(*texts, least=subset.least_degree, density=subset.density)
    frame = subset.frame(layers, words, Code("No weak member", LINES, line), role)
    legend = {
        role: "in the set",
        focus: f"its weakest {peeled.facts.noun}",
        Role.FADED: "not in it",
    }
    return replace(frame, legend=legend, seconds=0.6)


def _explanation(peeled: Thresholds, subset: Subset, role: Role) -> list[Marks]:
    """The density as a line on the degree axis, and the arithmetic of dropping the weakest disk."""
    size, edges, least = len(subset.members), subset.graph.edges, subset.least_degree
    focus, verdict = (Role.LEAVING, "Denser") if _is_weak(subset) else (Role.FOCUS, "No denser")
    claims = (
        Claim(f"With the weakest {peeled.facts.noun}", _fraction(edges, size), role),
        Claim("It takes with it", counted(least, "edge"), focus),
        Claim("Without it", _fraction(edges - least, size - 1), role),
    )
    line = peeled.picture.axis.threshold(subset.density, f"density {decimal(subset.density)}")
    return line + argument("Density", claims, f"{verdict} without it.")


def _fraction(edges: int, size: int) -> str:
    return f"{edges:,}/{size:,} = {decimal(edges / size)}"
