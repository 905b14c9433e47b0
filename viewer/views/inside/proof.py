"""Why no subset is denser: the edges can be split so that no disk carries more than the optimum."""

from dataclasses import replace
from functools import partial

import numpy as np

from algorithms.arrays import Floats
from algorithms.graphs.cuts import split_edges
from viewer.marks import Code, Frame, Meter, Role, Words, assign_roles
from viewer.scene import Settings
from viewer.views.facts import SceneFacts, optimum_meter, scene_values, written
from viewer.views.loads import Loads
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import at_most, decimal

LINES = (
    "split each edge between its ends",
    "load ← the parts that {a_disk} carries",
    "shift parts to lighter {disks}",
    "a set carries all its own edges,",
    " so density ≤ the largest load",
)
_, LOAD, SHIFT, _, CONCLUDE = range(5)


def proof_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    optimum, size = facts.optimum, len(facts.optimum.members)
    facts.require(facts.small, "The proof lists every edge, and this scene has too many to show.")
    facts.require(optimum.edges, "No two {disks} touch, so there is no edge to split.")
    loads, shares = Loads(facts.noun, facts.graph), split_edges(facts.graph, optimum.edges, size)
    even = facts.say(
        "proof.even",
        "Split every edge evenly between its ends: {a_disk}'s load is half its degree.",
        "Any subset's edges are carried by its own members, so its density is at most the largest "
        "load. The more even the loads, the better that bound.",
    )
    balanced = facts.say(
        "proof.balanced",
        "Let load flow to lighter {disks}, until no load is above {upper}.",
        "Every edge is still carried in full, so no set has more edges than that for each {disk}.",
        upper=at_most(optimum.density),
    )
    tight = facts.say(
        "proof.tight",
        "These {size:disk} all carry exactly {edges}/{size}, so no subset is denser.",
        "They carry only their own {edges:edge}. "
        "The set and the bound meet, and each proves the other best.",
        size=size,
        edges=optimum.edges,
    )
    frame = partial(_frame, facts, loads)
    steps = [
        StoryStep.of("even split", frame(loads.halves, even, LOAD)),
        StoryStep.of("balanced", replace(frame(shares, balanced, SHIFT), seconds=2.5)),
        StoryStep.of("the proof", frame(shares, tight, CONCLUDE)),
    ]
    return Story(steps, result=optimum)


def _frame(facts: SceneFacts, loads: Loads, shares: Floats, words: Words, line: int) -> Frame:
    d, carried = facts.optimum.density, loads.of(shares).round(9)
    over, most = np.flatnonzero(carried > d + 1e-8), float(carried.max())
    marked, legend = (over, Role.LEAVING), {Role.LEAVING: "load above the optimum"}
    if line == CONCLUDE:
        marked, legend = (facts.optimum.members, Role.OPTIMUM), {Role.OPTIMUM: "densest subset"}
    roles = assign_roles(facts.n, Role.ACTIVE, marked)
    before = loads.halves if line == SHIFT else None
    optimum = d, f"optimum {decimal(d)}", Role.OPTIMUM
    largest = Meter("Largest load", most, "", Role.LEAVING if len(over) else Role.ACTIVE)
    code = Code("Why no subset is denser", LINES, line, {LOAD: f"≤ {at_most(most)}"})
    return Frame(
        tuple(loads.picture(shares, roles, optimum, before=before)),
        words=words,
        code=code.about(facts.noun),
        legend={**legend, Role.ACTIVE: "other"},
        meters=(largest, optimum_meter(facts.optimum)),
        values=scene_values(facts, facts.optimum) | written(load=most),
    )
