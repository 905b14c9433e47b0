"""The live optimum of a scene too large to solve at every move: two bounds that follow the drag."""

import math
from dataclasses import replace

import numpy as np

from algorithms import densest
from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from algorithms.solvers.following import KeptProof
from viewer.marks.frame import Argument, Claim, Code, Frame, Meter, Role, assign_roles
from viewer.scene import Scene
from viewer.views.facts import REFERENCE_EPS, density_meter, is_exact, optimum_values
from viewer.views.nouns import in_own_words
from viewer.views.sketch import MOST_COUNTED, MOST_LIVE, live_optimum, sketch
from viewer.wording import at_least, at_most, counted, decimal, how_surely

LINES = (
    "solve: keep a set, and a bound U",
    "after each edit:",
    " lower ← the set's density",
    " upper ← U + changed disks",
    " if upper > (1+ε) · lower:",
    "  solve anew",
)
SOLVED, RECOUNTED, RAISED, SOLVING = 0, 2, 3, 5
CHANGED = Role.LEAVING  # the colour of the changed shapes, and of the bound that they raise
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
    scene: Scene, proof: KeptProof, eps: float, selection: Ints, solves: int = 1, trouble: str = ""
) -> Frame:
    """What the proof says of the scene. A worn one is being replaced, unless there is `trouble`."""
    if math.isinf(proof.upper_bound):
        return before_bounds(scene, trouble)
    best, changed, size = proof.best, proof.new_count, len(proof.members)
    low, high = at_least(best.density), at_most(proof.upper_bound)
    solved = at_most(proof.solved_bound)
    fraction = f"{best.edges:,}/{max(size, 1):,}"
    values = {"n": f"{len(scene):,}", "solves": f"{solves:,}"}
    headline = f"The optimum is between {low} and {high}{how_surely(best.confidence)}."
    if is_exact(best):
        headline = f"The optimum is exactly {fraction}: density {decimal(best.density)}."
        values |= optimum_values(best.edges, size)
    line = SOLVING if proof.is_worn(eps) else RAISED if changed else SOLVED
    claims = (
        Claim(f"The kept set has {counted(size, 'disk')}", f"optimum ≥ {low}", Role.ANSWER),
        Claim(f"{counted(changed, 'disk')} changed since the solve", f"optimum ≤ {high}", CHANGED),
    )
    new = np.flatnonzero(proof.is_new)
    return Frame(
        assign_roles(len(scene), Role.ACTIVE, (best.members, Role.ANSWER), (new, CHANGED)),
        {Role.ANSWER: "kept set", Role.ACTIVE: "other"} | ({CHANGED: "changed"} if changed else {}),
        headline,
        _what_next(proof, eps, trouble),
        Code(TITLE, LINES, line, {SOLVED: f"U = {solved}", RECOUNTED: low, RAISED: high}),
        chart=Argument("The kept proof", claims, "Each changed disk adds less than 1."),
        meters=(
            *_selected(scene, selection),
            Meter("At least", best.density, fraction, Role.ANSWER, low),
            Meter("At most", proof.upper_bound, f"{solved} + {changed:,}", CHANGED, high),
            Meter("Solve past", (1 + eps) * best.density, f"least + {eps * 100:g}%", Role.ACTIVE),
        ),
        values=values,
    )


def _what_next(proof: KeptProof, eps: float, trouble: str) -> str:
    apart = f"over {eps * 100:g}% apart"
    if proof.is_worn(eps):
        return f"The bounds still hold, but are {apart}. {trouble or 'Solving anew…'}"
    return f"Drag disks, and the bounds follow. A new solve waits until they are {apart}."


def _selected(scene: Scene, selection: Ints) -> list[Meter]:
    """The density of the selection, where that is quick to count."""
    if not 1 < len(selection) <= MOST_COUNTED:
        return []
    edges = edges_among(scene.disks.in_blocks(), np.unique(selection))
    return [density_meter("Selected", edges, len(selection), Role.FOCUS)]
