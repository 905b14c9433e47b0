"""The scene between runs: while it is edited, and with its optimum following the drag."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.cuts import cuts
from algorithms.paper.reporting import touching_pairs
from viewer.marks.frame import Badges, Code, Frame, Role, assign_roles, histogram
from viewer.scene import Scene
from viewer.views.facts import density_meter, lines_among, optimum_values
from viewer.views.nouns import in_own_words
from viewer.wording import counted, decimal, share

MOST_LIVE = 300  # disks whose optimum is solved at every move of a drag
MOST_COUNTED, MOST_PAIRS = 2000, 200_000  # disks and pairs whose edges and degrees follow one
LINES = (
    "two disks that touch share an edge",
    "degree ← the edges at a disk",
    "density ← edges ÷ disks",
    "find the densest subset",
)


@in_own_words
def sketch(scene: Scene, with_edges: bool = True) -> Frame:
    """The disks as they are now, with their edges and degrees where those are quick to find."""
    n = len(scene)
    frame = Frame(
        assign_roles(n, Role.ACTIVE),
        {Role.ACTIVE: "disk"},
        f"{counted(n, 'disk')}.",
        "The run follows every change to the scene.",
        Code("The problem", LINES),
        values={"n": f"{n:,}"},
    )
    if not (with_edges and scene.disks.in_blocks().are_within(MOST_COUNTED, MOST_PAIRS)):
        return frame
    graph = touching_pairs(scene.disks.in_blocks())
    degrees, lines = graph.degrees(), lines_among(graph, frame.roles)
    return replace(
        frame,
        headline=f"{counted(n, 'disk')}, {counted(graph.edges, 'edge')}.",
        badges=Badges(np.arange(n), degrees, "degree"),
        edges=lines.layers,
        edges_note=lines.note,
        chart=histogram("Disks, by degree", {Role.ACTIVE: degrees}, degrees.max(initial=0)),
        meters=(density_meter("All disks", graph.edges, n, Role.ACTIVE),),
        values={**frame.values, "m": f"{graph.edges:,}"},
    )


def disks_alone(scene: Scene) -> Frame:
    frame = sketch(scene, with_edges=False)
    return replace(frame, reason="Point at a disk to see which others it touches.")


@in_own_words
def live_optimum(scene: Scene, selection: Ints) -> Frame:
    """The densest subset of the scene, beside the density of the selection."""
    frame, n = sketch(scene), len(scene)
    graph = touching_pairs(scene.disks.in_blocks())
    if not graph.edges:
        return replace(frame, reason="Drag two disks together, and the optimum appears.")
    *_, best = cuts(graph)
    optimum = density_meter("Optimum", best.edges, len(best.members), Role.OPTIMUM)
    edges = graph.among(np.isin(np.arange(n), selection)).edges
    yours = density_meter("Selected", edges, len(selection), Role.FOCUS)
    roles = assign_roles(n, Role.ACTIVE, (best.members, Role.OPTIMUM))
    reason = "Drag a disk and the optimum follows. Select any set, and try to beat it."
    if len(selection) > 1:
        reason = f"Your {len(selection)} disks have density {decimal(yours.value)}, "
        reason += f"{share(yours.value, optimum.value)} of the optimum. "
        reason += (
            "No set can do better."
            if yours.value == optimum.value
            else "Shift-click to add or drop one."
        )
    return replace(
        frame,
        roles=roles,
        legend={Role.OPTIMUM: "densest subset", Role.ACTIVE: "other"},
        headline=f"The densest subset has {counted(best.edges, 'edge')} on "
        f"{counted(len(best.members), 'disk')}: density {decimal(optimum.value)}.",
        reason=reason,
        code=Code("The optimum, live", LINES, len(LINES) - 1),
        edges=lines_among(graph, roles).layers,
        meters=(*([yours] if len(selection) else []), optimum, *frame.meters),
        values={**frame.values, **optimum_values(best.edges, len(best.members))},
    )
