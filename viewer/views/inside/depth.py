"""Depth: how many disks cover each point, and what the deepest point says about the density."""

import numpy as np

from algorithms.solvers.depth import deepest
from viewer.marks import Code, Depth, Frame, Meter, Role, assign_roles
from viewer.scene import Settings
from viewer.views.degrees import DegreeAxis, InPlay
from viewer.views.drawing import rings, shapes
from viewer.views.facts import SceneFacts, is_exact, optimum_meter, scene_values
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import decimal

LINES = (
    "Δ ← the most {disks} at one point",
    "they all touch each other,",
    " so the optimum ≥ (Δ−1)/2",
)
DEPTH, LOWER, UPPER = 0, 2, 5


def depth_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    if not facts.n:
        raise ValueError(facts.noun.fill("There are no {disks} yet, so no point has any depth."))
    play = InPlay(np.arange(facts.n), facts.reporter.count(np.arange(facts.n)))
    point = deepest(facts.scene.disks.shapes, facts.reporter, play.degrees)
    depth, factor = len(point.members), facts.scene.kind.depth_factor or 0
    lower, upper, lines = (depth - 1) / 2, factor * depth - 1, list(LINES)
    meters = [Meter("At least", lower, "(Δ−1)/2", Role.ANSWER), optimum_meter(facts.optimum)]
    values = {DEPTH: f"Δ {'=' if point.proven else '≥'} {depth:,}", LOWER: decimal(lower)}
    headline = "The deepest point lies in {depth:disk}."
    reason = "So the optimum is at least {lower}. "
    if factor:
        lines += ["the smallest {disk} of any set", f" touches fewer than {factor}Δ others,"]
        lines.append(f" so the optimum ≤ {factor}Δ−1")
    if factor and point.proven:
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
    chart = axis.chart(play, assign_roles(facts.n, Role.ACTIVE))
    line = axis.plot.axes.upright("depth", depth - 1, "depth − 1", Role.FOCUS)
    best = [rings(facts.optimum.members)] if facts.small and is_exact(facts.optimum) else []
    frame = Frame(
        (shapes(assign_roles(facts.n, Role.FADED)), *best, *chart, *line),
        ground=Depth(point.x, point.y, depth),
        words=facts.say("depth", headline, reason, depth=depth, lower=lower, upper=upper),
        code=Code("Depth", tuple(lines), DEPTH, values, "the paper's conclusions").about(
            facts.noun
        ),
        meters=tuple(meters),
        values=scene_values(facts, facts.optimum) | {"depth": f"{depth:,}"},
    )
    return Story([StoryStep.of("depth", frame)], result=facts.optimum)
