"""Placing the shapes' labels: where they were dragged, or else where they hide the least."""

from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from viewer.marks import Centres, Mark, Marks, Picture, Role, Style
from viewer.marks import tween as row
from viewer.marks.tween import Layer, Layers
from viewer.render.canvas.painting import clip_range
from viewer.render.canvas.placing import MAX_STYLED, Placer
from viewer.render.labels import shortened
from viewer.render.surface import Font
from viewer.render.text import plain
from viewer.render.viewport import Viewport
from viewer.scene.figures import Figures

NAMES = Mark.TEXT, "names"
NAME = Font(14)
MAX_LINES = 400  # edges that labels avoid; with more, no spot is free, so all are ignored
CLEARANCES = 13, 26  # pixels from a centre to its label. The first clears a number.
DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
EDGE_COST, OUT_OF_VIEW_COST, RIM_COST, RANK_COST = 10, 100, 1, 0.07


def place_names(
    placer: Placer, picture: Picture, roles: Ints, visible: Ints, layers: Layers
) -> Layers:
    """The layer of labels, whose texts are their source. One that finds no room is omitted."""
    scene, view = placer.scene, placer.view
    if scene.labels is None:
        return {}
    named = _worth_naming(placer, roles, visible)
    names = [shortened(scene.label(disk), NAME, 160) for disk in named]
    marks = Marks("names", Mark.TEXT, named, Centres(named), None, Role.FOCUS, NAME.size, 1, names)
    marks = replace(marks, style=Style.BACKED | Style.MATHS)
    boxes = placer.layer(marks).rows[:, row.BOX]
    on_centres = [
        layer.rows[:, row.BOX]
        for (kind, name), layer in layers.items()
        if kind == Mark.NUMBER or name in ("rings", "nodes")
    ]
    taken = np.concatenate([boxes[:0], *on_centres])
    edges = _edges(placer, visible, layers.get((Mark.LINE, "edges")) if picture.scene else None)
    shifts, dragged = np.full((len(named), 2), np.nan), [scene.label_place(disk) for disk in named]
    for at in sorted(range(len(named)), key=lambda at: (not dragged[at], -int(roles[named[at]]))):
        if offset := dragged[at]:
            shifts[at] = label_unit(view, scene.disks, named[at]) * offset * (1, -1)
        else:
            shifts[at] = _best_shift(placer, named[at], boxes[at], taken, edges, visible)
        taken = np.vstack([taken, boxes[at] + np.tile(shifts[at], 2)])
    marks = replace(marks, at=Centres(named, dx=shifts[:, 0], dy=-shifts[:, 1]))
    return {NAMES: placer.layer(marks.only(np.flatnonzero(~np.isnan(shifts[:, 0]))))}


def label_unit(view: Viewport, disks: Figures, disk: int) -> Floats:
    """Pixels in x and y per unit of a dragged label's offset: half the size of its shape."""
    return np.asarray(view.halves(disks, np.array([disk]), least=CLEARANCES[0])[0])


def _worth_naming(placer: Placer, roles: Ints, visible: Ints) -> Ints:
    """All the shapes if they are few, or else the large ones in the foreground."""
    scene, view = placer.scene, placer.view
    at = view.centres(scene.disks, visible)
    named = visible[((at >= 0) & (at <= (view.width, view.height))).all(axis=1)]
    named = named[[bool(scene.label(disk)) for disk in named]] if len(named) else named
    if len(named) > 40:
        named = named[(scene.disks.r[named] * view.scale > 20) & (roles[named] > Role.ACTIVE)]
    if len(named) > 60:
        return named[:0]
    return np.array([disk for disk in named if plain(scene.label(disk))], np.int64)


def _edges(placer: Placer, visible: Ints, drawn: Layer | None) -> Floats:
    """All the scene's edges, and not only this step's, so that labels keep still during a run."""
    disks, view = placer.scene.disks, placer.view
    if drawn:
        ends = drawn.rows[:, row.BOX]
    else:
        few = visible[: len(visible) * (len(visible) <= MAX_STYLED)]
        u, v = (few[side] for side in np.triu_indices(len(few), 1))
        touch = disks.in_blocks().touching(u, v)
        ends = np.hstack([view.centres(disks, u[touch]), view.centres(disks, v[touch])])
    return ends if len(ends) <= MAX_LINES else ends[:0]


def _best_shift(
    placer: Placer, disk: int, box: Floats, taken: Floats, edges: Floats, visible: Ints
) -> Floats:
    """The best offset from the centre, in pixels, or NaN if all cover a number or another label."""
    view, half = placer.view, (box[2:] - box[:2]) / 2
    unit = DIRECTIONS / np.hypot(*DIRECTIONS.T)[:, None]
    shifts = np.vstack([(0, 0), *(unit * gap + DIRECTIONS * half for gap in CLEARANCES)])
    boxes = box + np.tile(shifts, 2)
    outside = ((boxes[:, :2] < 0) | (boxes[:, 2:] > (view.width, view.height))).any(axis=1)
    cost = RANK_COST * np.arange(len(boxes)) + OUT_OF_VIEW_COST * outside
    if placer.scene.disks.lane:  # in another lane it would seem to name another interval
        cost += OUT_OF_VIEW_COST / 2 * (shifts[:, 1] != 0)
    cost += EDGE_COST * _segment_hits(boxes + np.array([-2, -2, 2, 2]), edges)
    cost += RIM_COST * _rim_hits(placer, boxes, visible if len(visible) <= 60 else np.array([disk]))
    cost[covers(boxes, taken).any(axis=1)] = np.inf
    return np.asarray(shifts[cost.argmin()] if cost.min() < np.inf else (np.nan, np.nan))


def covers(boxes: Floats, others: Floats) -> Mask:
    """For each box and each of the others, whether they overlap by more than a pixel."""
    overlaps = (boxes[:, None, :2] + 1 < others[:, 2:]) & (boxes[:, None, 2:] - 1 > others[:, :2])
    return np.asarray(overlaps.all(axis=2))


def _segment_hits(boxes: Floats, segments: Floats) -> Ints:
    """How many of the segments meet each box."""
    enter, leave = clip_range(boxes[:, None], segments[:, :2], segments[:, 2:] - segments[:, :2])
    return np.asarray((np.maximum(enter, 0) <= np.minimum(leave, 1)).sum(axis=1))


def _rim_hits(placer: Placer, boxes: Floats, shapes: Ints) -> Ints:
    """How many of the shapes' outlines each box hides a part of."""
    view, disks = placer.view, placer.scene.disks
    apart = np.abs((boxes[:, None, :2] + boxes[:, None, 2:]) / 2 - view.centres(disks, shapes))
    half, sizes = (boxes[0, 2:] - boxes[0, :2]) / 2, view.halves(disks, shapes)
    length = np.maximum if disks.ordered else np.hypot
    nearest, furthest = (
        length.reduce(np.maximum(apart + way * half, 0) / sizes, axis=2) for way in (-1, 1)
    )
    return np.asarray(((nearest < 1) & (furthest > 1)).sum(axis=1))
