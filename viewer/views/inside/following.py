"""The live optimum of a scene too large to solve at every move: two bounds that follow the drag."""

import math
from dataclasses import replace

import numpy as np

from algorithms import densest
from algorithms.arrays import Ints
from algorithms.paper.reporting import edges_among
from algorithms.solvers.following import KeptProof
from viewer.library.scoring import REFERENCE_EPS
from viewer.marks import Code, Frame, Meter, Role, assign_roles, say
from viewer.marks.argument import Claim, argument
from viewer.scene import Scene, Settings
from viewer.views.drawing import shapes
from viewer.views.facts import (
    SceneFacts,
    density_meter,
    is_exact,
    optimum_values,
    written,
)
from viewer.views.sketch import MAX_COUNTED, MAX_LIVE, live_optimum, sketch
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import at_least, at_most, how_surely

LINES = (
    "solve: keep a set, and a bound U",
    "after each edit:",
    " lower ← the set's density",
    " upper ← U + changed {disks}",
    " if upper > (1+ε) · lower:",
    "  solve anew",
)
SOLVED, RECOUNTED, RAISED, SOLVING = 0, 2, 3, 5
CHANGED = Role.LEAVING  # the colour of the changed shapes, and of the bound that they raise
TITLE = "The optimum, live"


def fresh_proof(scene: Scene, eps: float) -> KeptProof:
    """Solve the scene, which is slow. The bounds are well within ε, to leave room for edits."""
    disks = scene.disks.shapes
    return KeptProof.of(disks, densest(disks, eps=min(eps / 2, REFERENCE_EPS)))


def live_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    """The view before any edit, whatever the size of the scene."""
    scene, eps, nothing = facts.scene, settings.eps, np.arange(0)
    if len(scene) <= MAX_LIVE:
        return Story([StoryStep.of("live", live_optimum(scene, nothing))])
    return Story([StoryStep.of("live", live_bounds(scene, fresh_proof(scene, eps), eps, nothing))])


def before_bounds(scene: Scene, trouble: str = "") -> Frame:
    """The frame shown until there are bounds. `trouble` says why no solve is running."""
    reason = trouble or "Solving. From then on, two bounds on the optimum follow the drag."
    frame = sketch(scene, with_edges=False).saying(reason=reason)
    return replace(frame, code=Code(TITLE, LINES, SOLVED).about(scene.kind.noun))


def live_bounds(
    scene: Scene, proof: KeptProof, eps: float, selection: Ints, solves: int = 1, trouble: str = ""
) -> Frame:
    """Show the proof's bounds. If they are too wide, `trouble` says why no solve is running."""
    if math.isinf(proof.upper_bound):
        return before_bounds(scene, trouble)
    best, changed, size, noun = proof.best, proof.new_count, len(proof.members), scene.kind.noun
    low, high = at_least(best.density), at_most(proof.upper_bound)
    solved, values = at_most(proof.solved_bound), written(n=len(scene), solves=solves)
    headline = "The optimum is between {lower} and {upper}{surely}."
    if is_exact(best):
        headline = "The optimum is exactly {edges}/{size}: density {density}."
        values |= optimum_values(best.edges, size)
    reason = "A new solve waits until the bounds are over {apart:g}% apart."
    hint, line = "Drag {disks}, and they follow.", RAISED if changed else SOLVED
    if proof.is_worn(eps):
        reason = "The bounds still hold, but are over {apart:g}% apart. {next}"
        hint, line = "", SOLVING
    words = say(
        noun,
        "live.bounds",
        headline,
        reason,
        hint=hint,
        lower=low,
        upper=high,
        surely=how_surely(best.confidence),
        edges=best.edges,
        size=max(size, 1),
        density=best.density,
        apart=100 * eps,
        next=trouble or "Solving anew…",
    )
    claims = (
        Claim(f"The kept set has {noun.count(size)}", f"optimum ≥ {low}", Role.ANSWER),
        Claim(f"{noun.count(changed)} changed since the solve", f"optimum ≤ {high}", CHANGED),
    )
    parts = (best.members, Role.ANSWER), (np.flatnonzero(proof.is_new), CHANGED)
    chart = argument("Bounds on the optimum", claims, f"Each changed {noun} adds less than 1.")
    code = Code(TITLE, LINES, line, {SOLVED: f"U = {solved}", RECOUNTED: low, RAISED: high})
    legend = {Role.ANSWER: "kept set", Role.ACTIVE: "other"}
    return Frame(
        (shapes(assign_roles(len(scene), Role.ACTIVE, *parts)), *chart),
        words=words,
        code=code.about(noun),
        legend=legend | {CHANGED: "changed"} if changed else legend,
        meters=(
            *_selection_meters(scene, selection),
            replace(density_meter("At least", best.edges, max(size, 1), Role.ANSWER), text=low),
            Meter("At most", proof.upper_bound, f"{solved} + {changed:,}", CHANGED, high),
            Meter("Solve past", (1 + eps) * best.density, f"least + {eps * 100:g}%", Role.ACTIVE),
        ),
        values=values,
    )


def _selection_meters(scene: Scene, selection: Ints) -> list[Meter]:
    """The density of the selection, where that is quick to count."""
    if not 1 < len(selection) <= MAX_COUNTED:
        return []
    edges = edges_among(scene.disks.in_blocks(), np.unique(selection))
    return [density_meter("Selected", edges, len(selection), Role.FOCUS)]
