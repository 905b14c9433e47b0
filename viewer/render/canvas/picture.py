"""Everything on the canvas."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF

from viewer.marks.frame import Frame
from viewer.render.blend import Blend
from viewer.render.canvas import graphs, legend, maps
from viewer.render.canvas.disks import MOST_VECTOR, paint_disks, shows_centres
from viewer.render.canvas.edges import paint_edges, paint_labels
from viewer.render.canvas.tags import MOST_IN_VIEW, Tags
from viewer.render.map.outlines import paint_numbers, paint_outlines
from viewer.render.map.sheet import prepare_map
from viewer.render.shapes import drawing_of, prepare_shapes
from viewer.render.shapes.axis import paint_axis, paint_rules
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme
from viewer.render.view import AXIS, View
from viewer.scene import Scene


def prepare_picture(scene: Scene) -> None:
    """Load the compiled code and the map if the scene needs them, so that no frame waits."""
    prepare_shapes(scene.disks)
    prepare_map(scene)


def paint_picture(surface: Surface, scene: Scene, blend: Blend, view: View, theme: Theme) -> None:
    """In the rectangle of the view, whose corner is the surface's origin."""
    drawn = paint_ground(surface, scene, blend, view, theme)
    paint_captions(surface, scene, blend.nearest, view, theme, drawn)


def paint_ground(surface: Surface, scene: Scene, blend: Blend, view: View, theme: Theme) -> str:
    """The disks and edges. Returns what the legend should say of how they are drawn."""
    frame = blend.nearest
    scene = frame.scene or scene
    if frame.beside:
        graphs.paint_pair(surface, scene.disks, frame.beside, frame, view, theme)
        return ""
    visible, drawn = view.visible(scene.disks, enough=MOST_VECTOR + 1), ""
    with surface.clipped(view.rect):
        if frame.plain < 1:
            paint_map = partial(_paint_backdrop, surface, scene, view, theme)
            drawn = paint_disks(surface, scene.disks, blend, view, visible, theme, paint_map)
            paint_outlines(surface, frame.outlines or (), view, theme)
        if frame.plain:
            graphs.paint_graph(surface, scene.disks, blend, view, theme)
        else:
            paint_edges(surface, scene.disks, blend, view, theme)
    return drawn


def paint_captions(
    surface: Surface, scene: Scene, frame: Frame, view: View, theme: Theme, drawn: str
) -> None:
    """Whatever is to be read, which nothing may cross."""
    scene = frame.scene or scene
    visible = view.visible(scene.disks, enough=MOST_IN_VIEW + 1)
    with surface.clipped(view.rect):
        for layer in frame.edges:
            if layer.labels:
                paint_labels(surface, scene.disks, layer, view, theme)
        tags = Tags(surface, scene, frame, view, theme)
        meaning = tags.numbers(frame.badges, visible) if frame.badges else ""
        tags.rings()
        room = view.rect.adjusted(10, 18 if scene.geography else 6, -10, -10)
        said = paint_numbers(surface, frame.outlines or (), view, theme, tags.taken)
        if not (frame.beside or shows_centres(scene.disks, frame, visible)):
            said |= tags.names(visible)
        on_map = frame.plain < 1 and not frame.beside
        if on_map:
            notice = [QRectF(0, room.top(), view.width, 26)] if frame.notice else []
            maps.paint_map_names(surface, scene, view, theme, tags.taken + notice, said)
        if on_map and (ticks := drawing_of(scene.disks).ticks):
            paint_axis(surface, view, ticks, theme)
            room.adjust(0, 0, 0, 4 - AXIS)
        if frame.notice:
            legend.paint_notice(surface, room, frame.notice, theme)
        if scene.projection and on_map:
            maps.paint_scale_bar(surface, scene.projection, view, theme, room.bottom() - 14)
            room.adjust(0, 0, -130, 0)
        if frame.deepest:
            _mark_deepest(surface, view, *frame.deepest, theme)
            legend.paint_heat_legend(
                surface, room, frame.deepest[2], scene.kind.worded("disks"), theme
            )
        elif len(scene) and frame.legend:
            notes, is_round = [meaning, drawn, frame.edges_note], drawing_of(scene.disks).is_round
            legend.paint_legend(surface, room, frame, notes, theme, is_round)


def _paint_backdrop(surface: Surface, scene: Scene, view: View, theme: Theme) -> None:
    maps.paint_map(surface, scene, view, theme)
    if ticks := drawing_of(scene.disks).ticks:
        paint_rules(surface, view, ticks, theme)


def _mark_deepest(
    surface: Surface, view: View, x: float, y: float, depth: int, theme: Theme
) -> None:
    px, py = view.to_pixels(x, y)
    if not view.rect.contains(px, py):
        return
    arms = np.array([[4, 0, 15, 0], [-4, 0, -15, 0], [0, 4, 0, 15], [0, -4, 0, -15]])
    cross = arms + np.array([px, py, px, py])
    surface.lines(cross, Stroke(theme.card, 5))
    surface.lines(cross, Stroke(theme.ink, 2))
    text, type_ = f"depth {depth:,}", Type(13, bold=True)
    box = QRectF(px + 14, py - 36, type_.width(text) + 14, 22)
    box.moveTo(min(box.left(), view.width - box.width() - 2), max(box.top(), 2))
    surface.box(box, theme.card, Stroke(theme.ink), 5)
    surface.text(box.center().x(), box.center().y(), text, type_, theme.ink, "center")
