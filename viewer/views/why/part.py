"""A random part of a large scene, on which the arguments can list every edge."""

from dataclasses import replace

import numpy as np

from viewer.marks.frame import Frame
from viewer.scene import Scene
from viewer.views.facts import SceneFacts
from viewer.views.story import Story


def part_of(facts: SceneFacts, most_disks: int, most_edges: float = np.inf) -> SceneFacts:
    """The scene itself if it is within these sizes, or else so many of its disks as about are."""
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
    notice = f"Shown on {part.n:,} of the {whole.n:,} disks, chosen at random."

    def labelled(frame: Frame) -> Frame:
        scene = frame.scene or part.scene
        return replace(frame, scene=scene, notice=f"{notice} {frame.notice}".strip())

    return story.with_frames(labelled)
