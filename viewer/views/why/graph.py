"""Disks to graph: the disks fade out, and then their centres relax into a plain drawing."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from algorithms.paper.reporting import touching_pairs
from algorithms.solver import as_objects
from viewer.marks import Frame, Mark, Picture, Role
from viewer.scene import Scene, Settings
from viewer.views.drawing import as_nodes
from viewer.views.facts import SceneFacts
from viewer.views.sketch import sketch
from viewer.views.story import Query, Story, StoryStep
from viewer.wording import Noun

MAX_RELAXED = 700  # the most disks laid out: it takes quadratic time, and a drag must not wait
PAIR_STEPS = 6_000_000  # the layout's budget: pairs times iterations
POSITIONS = 20


def graph_story(facts: SceneFacts, _: Settings, __: Query) -> Story:
    reason = "Only who touches whom matters. The places and the sizes can be forgotten."
    frame, scene = sketch(facts.scene).saying(reason=reason), facts.scene
    amounts = [0, 0.25, 0.5, 0.67, 0.83, 1]
    steps = [StoryStep(name_of(a, facts.noun), partial(as_graph, frame, scene, a)) for a in amounts]
    return Story(steps, is_slider=True)


def as_graph(frame: Frame, scene: Scene, amount: float) -> Frame:
    """Morph from disks (`amount` 0) to a graph (1). Centres move only once the disks have faded."""
    if not amount:
        return frame
    scene = frame.scene or scene
    frame = frame.with_pictures(partial(_as_dots, faded=min(2 * amount, 1)))
    if amount <= 0.5 or len(scene) < 2:
        return frame
    if len(scene) > MAX_RELAXED:
        most = scene.kind.noun.count(MAX_RELAXED)
        return replace(frame, notice=f"The centres move only for up to {most}.")
    return frame.with_pictures(lambda _: {"scene": _partly_relaxed(scene, 2 * amount - 1)})


def name_of(amount: float, noun: Noun) -> str:
    return noun.plural if amount < 0.25 else "dots" if amount < 0.75 else "graph"


def _as_dots(picture: Picture, faded: float) -> dict[str, object]:
    """Fade the shapes and add dots at their centres, unless their space has dots already."""
    layers = []
    dotted = {m.at.space for m in picture.layers if m.name in ("nodes", "shapes as dots")}
    for marks in picture.layers:
        is_shape = marks.kind == Mark.SHAPE
        layers.append(replace(marks, opacity=marks.opacity * (1 - faded)) if is_shape else marks)
        if is_shape and marks.at.space not in dotted:
            dots = as_nodes(marks)
            size = np.minimum(dots.size, 3 if marks.at.space.shows else 7)
            size = np.where(
                np.isin(dots.role, (Role.LEAVING, Role.FOCUS)), np.maximum(size, 4.5), size
            )
            layers.append(replace(dots, name=f"{marks.name} as dots", size=size * faded))
    return {"layers": tuple(layers)}


@lru_cache(4)
def _partly_relaxed(scene: Scene, t: float) -> Scene:
    disks = scene.disks
    x, y = (np.column_stack([disks.x, disks.y]) * (1 - t) + _relaxed(scene) * t).T
    return Scene(Disks(x, y, np.zeros(len(scene))), scene.labels)


@lru_cache(2)
def _relaxed(scene: Scene) -> Floats:
    """A force layout: edges pull, all pairs repel, and a weak spring holds each vertex home."""
    disks, graph, n = scene.disks, touching_pairs(as_objects(scene.disks.shapes)), len(scene)
    stretch = np.array([1, disks.flatness(np.arange(n))])
    centres = np.column_stack([disks.x, disks.y]) * stretch
    low, span = centres.min(axis=0), np.ptp(centres, axis=0)
    span = np.maximum(span, span.max() / 4 or 1)
    home = ((centres - low) / span.max() * np.sqrt(n)) @ np.array([1, 1j])
    z = home + 0.01 * np.exp(2.4j * np.arange(n))  # separates disks with the same centre
    degrees, rounds = np.maximum(graph.degrees(), 1), min(200, max(PAIR_STEPS // n**2, 12))
    for done in range(rounds):
        offsets = z[:, None] - z
        push = (offsets / (offsets.real**2 + offsets.imag**2 + 1e-4) ** 1.5).sum(axis=1)
        along, pull = z[graph.v] - z[graph.u], np.zeros(n, complex)
        np.add.at(pull, graph.u, along)
        np.add.at(pull, graph.v, -along)
        force = 0.25 * push + 0.5 * pull / degrees + 0.15 * (home - z)
        z += force / np.maximum(np.abs(force), 1) * 0.5 * (1 - done / rounds)
    relaxed = np.column_stack([z.real, z.imag])
    middle = (relaxed.min(axis=0) + relaxed.max(axis=0)) / 2
    scale = (span / np.maximum(np.ptp(relaxed, axis=0), 1e-9)).min()
    return np.asarray((low + np.ptp(centres, axis=0) / 2 + (relaxed - middle) * scale) / stretch)
