"""Depth: how many disks cover each point, and what the deepest point says about the density."""

import numpy as np

from algorithms.solvers.depth import deepest
from viewer.marks.frame import Code, Frame, Meter, Role, assign_roles, histogram
from viewer.views.facts import SceneFacts, optimum_meter, scene_values
from viewer.views.story import Story, StoryStep
from viewer.wording import counted, decimal

LINES = (
    "Δ ← the most disks at one point",
    "they all touch each other,",
    " so the optimum ≥ (Δ−1)/2",
)
UPPER_LINES = (
    "the smallest disk of any set",
    " touches fewer than {0}Δ others,",
    " so the optimum ≤ {0}Δ−1",
)
DEPTH, LOWER, UPPER = 0, 2, 5


def tell_depth(facts: SceneFacts) -> Story:
    if not facts.n:
        raise ValueError("There are no disks yet, so no point has any depth.")
    degrees = facts.reporter.count(np.arange(facts.n))
    point = deepest(facts.scene.disks.shapes, facts.reporter, degrees)
    depth = len(point.members)
    lower, factor = (depth - 1) / 2, facts.scene.kind.depth_factor
    lines = (*LINES, *(line.format(factor) for line in UPPER_LINES if factor))
    meters = [Meter("At least", lower, "(Δ−1)/2", Role.ANSWER), optimum_meter(facts.optimum)]
    values = {DEPTH: f"Δ {'=' if point.proven else '≥'} {depth:,}", LOWER: decimal(lower)}
    if point.proven:
        headline = f"The deepest point lies in {counted(depth, 'disk')}."
        reason = f"So the optimum is at least {decimal(lower)}. "
        if factor:
            upper = factor * depth - 1
            reason = f"So the optimum is between {decimal(lower)} and {upper:,}. "
            meters.append(Meter("At most", upper, f"{factor}Δ−1", Role.LEAVING))
            values[UPPER] = f"{upper:,}"
        reason += "The densest subset need not be there: a wide crowd can beat one deep spot."
    else:
        headline = f"The deepest point found lies in {counted(depth, 'disk')}."
        reason = f"So the optimum is at least {decimal(lower)}. Only the circles with the most "
        reason += "neighbours were searched, so a deeper point may exist."
    marker = depth - 1, "depth − 1"
    frame = Frame(
        assign_roles(facts.n, Role.FADED),
        {},
        headline,
        reason,
        Code("Depth", lines, DEPTH, values, "the paper's conclusions"),
        chart=histogram("Disks, by degree", {Role.ACTIVE: degrees}, degrees.max(), marker),
        meters=tuple(meters),
        deepest=(point.x, point.y, depth),
        values=scene_values(facts, facts.optimum) | {"depth": f"{depth:,}"},
    )
    return Story([StoryStep.of("depth", frame)])
