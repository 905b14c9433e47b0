"""Why no subset is denser: the edges can be split so that no disk carries more than the optimum."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats
from algorithms.graphs.cuts import split_edges
from viewer.marks.frame import Badges, Code, Edges, Frame, Meter, Role, assign_roles, histogram
from viewer.views.facts import SceneFacts, edges_note, optimum_meter, scene_values, spread_evenly
from viewer.views.story import Story, StoryStep
from viewer.wording import at_most, counted, decimal

LINES = (
    "split each edge between its ends",
    "load ← the parts that a disk carries",
    "shift parts to lighter disks",
    "a set carries all its own edges,",
    " so density ≤ the largest load",
)
SPLIT, LOAD, SHIFT, _, CONCLUDE = range(5)


def tell_proof(facts: SceneFacts) -> Story:
    optimum = facts.optimum
    if not facts.small:
        raise ValueError("The proof lists every edge, and this scene has too many to show.")
    if not optimum.edges:
        raise ValueError("No two disks touch, so there is no edge to split.")
    size = len(optimum.members)
    d = f"{optimum.edges:,}/{size:,}"  # as a fraction, since no decimal is carried exactly
    even = _split(
        facts,
        np.full(len(facts.graph.u), 0.5),
        LOAD,
        "Split every edge evenly between its ends: a disk's load is half its degree.",
        "Any subset's edges are carried by its own members, so its density is at most the largest "
        "load. The more even the loads, the better that bound.",
    )
    balanced = _split(
        facts,
        split_edges(facts.graph, optimum.edges, size),
        SHIFT,
        f"Shift the parts toward lighter disks, until no load is above {at_most(optimum.density)}.",
        "Every edge is still carried in full, so no set has more edges than that for each disk.",
    )
    tight = replace(
        balanced,
        roles=assign_roles(facts.n, Role.ACTIVE, (optimum.members, Role.OPTIMUM)),
        legend={Role.OPTIMUM: "densest subset", Role.ACTIVE: "other"},
        code=replace(balanced.code, current=CONCLUDE),
        headline=f"These {counted(size, 'disk')} all carry exactly {d}, so no subset is denser.",
        reason=f"They carry only their own {counted(optimum.edges, 'edge')}. "
        "The set and the bound meet, and each proves the other best.",
    )
    frames = {"even split": even, "balanced": balanced, "the proof": tight}
    return Story(StoryStep.of(label, frame) for label, frame in frames.items())


def _split(facts: SceneFacts, shares: Floats, line: int, headline: str, reason: str) -> Frame:
    graph, d = facts.graph, facts.optimum.density
    loads, shown = graph.loads(shares, 1 - shares).round(9), spread_evenly(len(shares))
    over = loads > d + 1e-8
    parts = {Role.ACTIVE: loads[~over], Role.LEAVING: loads[over]}
    role, most = Role.LEAVING if over.any() else Role.ACTIVE, float(loads.max())
    largest = Meter("Largest load", most, "", role)
    marker, unit = (d, f"optimum {decimal(d)}"), d / 10  # so that a bar stands on the optimum
    return Frame(
        assign_roles(facts.n, Role.ACTIVE, (np.flatnonzero(over), Role.LEAVING)),
        {Role.ACTIVE: "load up to the optimum's density", Role.LEAVING: "above it"},
        headline,
        reason,
        Code("Why no subset is denser", LINES, line, {LOAD: f"≤ {at_most(most)}"}),
        badges=Badges(np.arange(facts.n), loads, "load"),
        edges=(
            Edges(graph.u[shown], graph.v[shown], Role.ACTIVE, shares=shares[shown], subject=True),
        ),
        edges_note=edges_note(len(shown), len(shares), "each end carries its piece"),
        chart=histogram("Disks, by load", parts, graph.degrees().max() / 2, marker, unit),
        meters=(largest, optimum_meter(facts.optimum)),
        values=scene_values(facts, facts.optimum) | {"load": decimal(most)},
    )
