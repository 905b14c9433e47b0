"""A random part of a large scene, on which the arguments can list every edge."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from viewer.marks import Frame
from viewer.scene import Scene
from viewer.views.facts import SceneFacts, scene_values
from viewer.views.story import Story

LISTED, DRAWN = (5000, 200_000), (2000, 30_000)  # limits on (disks, edges) for `argued`


def part_of(facts: SceneFacts, most_disks: int, most_edges: float = np.inf) -> SceneFacts:
    """The scene if it is within these limits, or else a random subset that roughly is."""
    rng = np.random.default_rng(0)
    if facts.small:
        m = float(facts.graph.edges)
    else:
        m = facts.reporter.count(np.unique(rng.integers(facts.n, size=500))).mean() * facts.n / 2
    if facts.n <= most_disks and m <= most_edges:
        return facts
    size = min(most_disks, int(facts.n * min(1, np.sqrt(most_edges / max(m, 1)))))
    kept = np.sort(rng.choice(facts.n, size, replace=False))
    return SceneFacts(Scene(facts.scene.disks.only(kept)))


def on_part(story: Story, part: SceneFacts, whole: SceneFacts) -> Story:
    """The story with each frame showing the part, and saying so."""
    if part is whole:
        return story
    notice = f"Shown on {part.n:,} of the {whole.noun.count(whole.n)}, chosen at random."

    def labelled(frame: Frame) -> Frame:
        frame = frame.with_pictures(lambda picture: {"scene": picture.scene or part.scene})
        return replace(frame, notice=f"{notice} {frame.notice}".strip())

    return story.with_frames(labelled)


def argued(facts: SceneFacts, most: tuple[int, int], build: Callable[[SceneFacts], Story]) -> Story:
    """Build a story about the optimum, on a part of the scene within `most` (disks, edges)."""
    part = part_of(facts, *most)
    refusal = "No two {disks} touch, so there is nothing to show. Draw some that do."
    part.require(part.optimum.edges, refusal)
    values = scene_values(part, part.optimum)
    story = build(part).with_frames(lambda f: replace(f, values={**values, **f.values}))
    return replace(on_part(story, part, facts), result=facts.optimum if part is facts else None)
