"""The live optimum of a scene too large to solve at every move: two bounds that follow the drag."""

import math
from dataclasses import replace

import numpy as np

from algorithms import densest
from algorithms.arrays import Ints
from algorithms.beyond.following import KeptProof
from algorithms.paper.reporting import edges_among
from viewer.scene import Scene
from viewer.story.facts import REFERENCE_EPS, density_meter, is_exact, optimum_values
from viewer.story.frame import Argument, Claim, Code, Frame, Meter, Role, cast
from viewer.story.nouns import in_own_words
from viewer.story.sketch import MOST_COUNTED, MOST_LIVE, live_optimum, sketch
from viewer.story.words import at_least, at_most, decimal, how_surely
from viewer.wording import counted

LINES = (
    "solve: a set S, and a bound U",
    "after each edit:",
    " recount S at the edited disks",
    " upper ← U + the changed disks",
    " if upper > (1+ε) · density of S:",
    "  solve anew",
)
SOLVED, RECOUNTED, RAISED, COMPARED, SOLVING = 0, 2, 3, 4, 5
TITLE = "The optimum, live"


def fresh_proof(scene: Scene, eps: float) -> KeptProof:
    """Slow. It solves well within ε, so that there is room for edits."""
    shapes = scene.disks.shapes
    return KeptProof.of(shapes, densest(shapes, eps=min(eps / 2, REFERENCE_EPS)))


def unedited(scene: Scene, eps: float) -> Frame:
    """The view before any edit, whatever the size of the scene. Slow."""
    if len(scene) <= MOST_LIVE:
        return live_optimum(scene, np.arange(0))
    return live_bounds(scene, fresh_proof(scene, eps), eps, np.arange(0))


@in_own_words
def before_bounds(scene: Scene, trouble: str = "") -> Frame:
    """While nothing is proven yet. `trouble` says why no solve is under way."""
    frame = sketch(scene, with_edges=False)
    reason = trouble or "Solving. From then on, two bounds on the optimum follow the drag."
    return replace(frame, reason=reason, code=Code(TITLE, LINES, SOLVED))


@in_own_words
def live_bounds(
    scene: Scene, proof: KeptProof, eps: float, selection: Ints, trouble: str = ""
) -> Frame:
    """What the proof says of the scene. A worn one is being replaced, unless there is `trouble`."""
    if math.isinf(proof.upper_bound):
        return before_bounds(scene, trouble)
    best, worn, changed = proof.best, proof.is_worn(eps), proof.new_count
    low, high, limit = at_least(best.density), at_most(proof.upper_bound), (1 + eps) * best.density
    values, size = {"n": f"{len(scene):,}", "changed": f"{changed:,}"}, len(best.members)
    if is_exact(best):
        role, name = Role.OPTIMUM, "densest subset"
        headline = f"The optimum is {decimal(best.density)}: both bounds meet there."
        values |= optimum_values(best.edges, size)
    else:
        role, name = Role.ANSWER, "the kept set S"
        headline = f"The optimum is between {low} and {high}{how_surely(best.confidence)}."
    if worn:
        reason = f"The bounds still hold, but are over {eps * 100:g}% apart. "
        reason += trouble or "Solving anew…"
    else:
        reason = "Drag disks, and the bounds follow. "
        reason += f"A new solve waits until they are over {eps * 100:g}% apart."
    solved_bound = at_most(proof.solved_bound)
    readings = {SOLVED: f"U = {solved_bound}", RECOUNTED: low, RAISED: high}
    claims = (
        Claim(f"S has {counted(best.edges, 'edge')} on {size:,}", f"optimum ≥ {low}", role),
        Claim(
            f"Solved ≤ {solved_bound}, and {changed:,} changed", f"optimum ≤ {high}", Role.RELATED
        ),
    )
    return Frame(
        cast(
            len(scene),
            Role.ACTIVE,
            (best.members, role),
            (np.flatnonzero(proof.is_new), Role.FOCUS),
        ),
        {role: name, Role.ACTIVE: "other"} | ({Role.FOCUS: "changed"} if changed else {}),
        headline,
        reason,
        Code(TITLE, LINES, SOLVING if worn else RAISED if changed else SOLVED, readings),
        chart=Argument("The kept proof", claims, "A changed disk adds less than 1 to any density."),
        meters=(
            *_selected(scene, selection),
            Meter("At least", best.density, f"{best.edges:,}/{max(size, 1):,}", role, low),
            Meter("At most", proof.upper_bound, f"U + {changed:,}", Role.RELATED, high),
            Meter("Solve past", limit, "(1+ε) × S", Role.ACTIVE),
        ),
        values=values,
    )


def _selected(scene: Scene, selection: Ints) -> list[Meter]:
    """The density of the selection, where that is quick to count."""
    if not 1 < len(selection) <= MOST_COUNTED:
        return []
    edges = edges_among(scene.disks.in_blocks(), np.unique(selection))
    return [density_meter("Selected", edges, len(selection), Role.FOCUS)]
