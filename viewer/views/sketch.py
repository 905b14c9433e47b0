"""The scene between runs: while it is edited, and with its optimum following the drag."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.cuts import cuts
from algorithms.graphs.graph import Graph
from algorithms.paper.reporting import touching_pairs
from viewer.marks import Code, Frame, Marks, Points, Role, Roles, Space, assign_roles, say, texts
from viewer.scene import Scene, Settings
from viewer.views.degrees import DegreeAxis, InPlay
from viewer.views.drawing import edges, shapes
from viewer.views.facts import SceneFacts, density_meter, optimum_values
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import share

MAX_LIVE = 300  # the most disks for which the optimum is solved at every move of a drag
MAX_COUNTED, MAX_PAIRS = 2000, 200_000  # the limits for updating edges and degrees in a drag
LINES = (
    "two {disks} that touch share an edge",
    "degree ← the edges at {a_disk}",
    "density ← edges ÷ {disks}",
    "find the densest subset",
)


def sketch(scene: Scene, with_edges: bool = True) -> Frame:
    """The disks as they are now, with their edges and degrees where those are quick to find."""
    n, noun, reason = len(scene), scene.kind.noun, "The run follows every change to the scene."
    roles = assign_roles(n, Role.ACTIVE)
    frame = Frame(
        (shapes(roles),),
        words=say(noun, "count", "{n:disk}.", reason, n=n),
        code=Code("The problem", LINES).about(noun),
        legend={Role.ACTIVE: noun.singular},
        values={"n": f"{n:,}"},
    )
    if not (with_edges and scene.disks.in_blocks().are_within(MAX_COUNTED, MAX_PAIRS)):
        return frame
    graph = touching_pairs(scene.disks.in_blocks())
    return replace(
        frame,
        layers=_with_degrees(scene, graph, roles),
        words=say(noun, "count", "{n:disk}, {m:edge}.", reason, n=n, m=graph.edges),
        meters=(density_meter(f"All {noun.plural}", graph.edges, n, Role.ACTIVE),),
        values={**frame.values, "m": f"{graph.edges:,}"},
    )


def shapes_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    hint = facts.noun.fill("Point at {a_disk} to see which others it touches.")
    frame = sketch(facts.scene, with_edges=False).saying(reason="", hint=hint)
    return Story([StoryStep.of(facts.noun.plural, frame)])


def live_optimum(scene: Scene, selection: Ints) -> Frame:
    """The densest subset of the scene, beside the density of the selection."""
    frame, n, noun = sketch(scene), len(scene), scene.kind.noun
    graph = touching_pairs(scene.disks.in_blocks())
    if not graph.edges:
        return frame.saying(
            reason="", hint=noun.fill("Drag two {disks} together, and the optimum appears.")
        )
    *_, best = cuts(graph)
    optimum = density_meter("Optimum", best.edges, len(best.members), Role.OPTIMUM)
    inside = graph.among(np.isin(np.arange(n), selection)).edges
    yours = density_meter("Selected", inside, len(selection), Role.FOCUS)
    reason, hint = "", "Drag {a_disk} and the optimum follows. Select any set, and try to beat it."
    if len(selection) > 1:
        reason = "Your {chosen:disk} have density {yours}, {share} of the optimum."
        hint = "Shift-click to add or drop one."
        if yours.value == optimum.value:
            reason += " No set can do better."
            hint = ""
    words = say(
        noun,
        "live.optimum",
        "The densest subset has {edges:edge} on {size:disk}: density {density}.",
        reason,
        hint=hint,
        edges=best.edges,
        size=len(best.members),
        density=optimum.value,
        chosen=len(selection),
        yours=yours.value,
        share=share(yours.value, optimum.value),
    )
    roles = assign_roles(n, Role.ACTIVE, (best.members, Role.OPTIMUM))
    return replace(
        frame,
        layers=_with_degrees(scene, graph, roles),
        words=words,
        code=Code("The optimum, live", LINES, len(LINES) - 1).about(noun),
        legend={Role.OPTIMUM: "densest subset", Role.ACTIVE: "other"},
        meters=(*([yours] if len(selection) else []), optimum, *frame.meters),
        values={**frame.values, **optimum_values(best.edges, len(best.members))},
    )


def _with_degrees(scene: Scene, graph: Graph, roles: Roles) -> tuple[Marks, ...]:
    play = InPlay(np.arange(graph.n), graph.degrees())
    chart = DegreeAxis(scene.kind.noun, play.degrees).chart(play, roles)
    return shapes(roles), edges(graph, roles), play.numbers(roles), *chart


def in_place_of(frame: Frame, other: Frame) -> Frame:
    """`frame` laid out in the areas of `other`, so the scene does not jump while it stands in."""
    kept = [marks for marks in frame.layers if marks.areas <= {"scene", *other.areas}]
    blanks = [texts(f"blank {area}", Points(0, 0, Space(area)), []) for area in other.areas]
    return replace(frame, layers=(*kept, *blanks))
