"""Depth: how many disks cover each point, and what the deepest point says about the density."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.depth import Deepest, deepest
from viewer.marks import Code, Depth, Frame, Meter, Role, assign_roles
from viewer.scene import Settings
from viewer.views.degrees import DegreeAxis, InPlay
from viewer.views.drawing import rings, shapes
from viewer.views.facts import SceneFacts, is_exact, optimum_meter, scene_values, written
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import decimal

LINES = (
    "Δ ← the most {disks} at one point",
    "they all touch each other,",
    " so the optimum ≥ (Δ−1)/2",
)
DEPTH, LOWER, UPPER = 0, 2, 5


def deepest_point(facts: SceneFacts, degrees: Ints) -> tuple[Deepest, int | None]:
    """The deepest point, and the upper bound on the optimum that it proves, if any."""
    point = deepest(facts.scene.disks.shapes, facts.reporter, degrees)
    factor = facts.scene.kind.depth_factor
    return point, factor * len(point.members) - 1 if factor and point.proven else None


def depth_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    facts.require(n := facts.n, "There are no {disks} yet, so no point has any depth.")
    play, optimum = InPlay(np.arange(n), facts.reporter.count(np.arange(n))), facts.optimum
    point, upper = deepest_point(facts, play.degrees)
    depth, factor = len(point.members), facts.scene.kind.depth_factor
    lower, lines = (depth - 1) / 2, list(LINES)
    meters = [Meter("At least", lower, "(Δ−1)/2", Role.ANSWER), optimum_meter(optimum)]
    values = {DEPTH: f"Δ {'=' if point.proven else '≥'} {depth:,}", LOWER: decimal(lower)}
    headline = "The deepest point lies in {depth:disk}."
    reason = "So the optimum is at least {lower}. "
    if factor:
        lines += ["the smallest {disk} of any set", f" touches fewer than {factor}Δ others,"]
        lines.append(f" so the optimum ≤ {factor}Δ−1")
    if upper:
        reason, values[UPPER] = "So the optimum is between {lower} and {upper}. ", f"{upper:,}"
        meters.append(Meter("At most", upper, f"{factor}Δ−1", Role.LEAVING))
    if point.proven:
        reason += "The densest subset need not be there: a wide crowd can beat one deep spot."
    else:
        headline = "The deepest point found lies in {depth:disk}."
        reason += (
            "Only the {disks} with the most neighbours were searched, so a deeper point may exist."
        )
    axis = DegreeAxis(facts.noun, play.degrees)
    chart = axis.chart(play, assign_roles(n, Role.ACTIVE))
    line = axis.plot.axes.upright("depth", depth - 1, "depth − 1", Role.FOCUS)
    best = [rings(optimum.members)] if facts.small and is_exact(optimum) else []
    code = Code("Depth", tuple(lines), DEPTH, values, "the paper's conclusions")
    frame = Frame(
        (shapes(assign_roles(n, Role.FADED)), *best, *chart, *line),
        background=Depth(point.x, point.y, depth),
        words=facts.say("depth", headline, reason, depth=depth, lower=lower, upper=upper),
        code=code.about(facts.noun),
        meters=tuple(meters),
        values=scene_values(facts, optimum) | written(depth=depth),
    )
    return Story([StoryStep.of("depth", frame)], result=optimum)
