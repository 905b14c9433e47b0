"""Everything on the canvas, at any moment of a transition."""

from dataclasses import replace
from functools import lru_cache
from typing import Protocol, runtime_checkable

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from viewer.marks import Depth, Frame, Mark, Picture, Regions, Transition
from viewer.marks.transition import eased
from viewer.marks.tween import Layer, Timing, Tween
from viewer.render.canvas import legend, maps
from viewer.render.canvas.camera import Screen
from viewer.render.canvas.detail import Placed, place
from viewer.render.canvas.painting import paint_layer
from viewer.render.canvas.shading import Raster, crossfaded, dotted, heat_map, shaded
from viewer.render.map.outlines import centres_image, paint_centres, paint_numbers, paint_outlines
from viewer.render.map.sheet import prepare_map
from viewer.render.shapes import drawing_of, prepare_shapes
from viewer.render.shapes.axis import paint_axis, paint_rules
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import Theme, faded
from viewer.render.viewport import AXIS, Viewport
from viewer.scene import Scene


@runtime_checkable
class KeepsMarks(Protocol):
    """A surface for an editor's file, which takes marks with their keys, roles and layers."""

    def marks(self, name: str, layer: Layer, placed: Placed) -> None: ...


def prepare_picture(scene: Scene) -> None:
    """Load the compiled code and the map if the scene needs them, so that no frame waits."""
    prepare_shapes(scene.disks)
    prepare_map(scene)


@lru_cache(1)
def place_at(transition: Transition, screen: Screen) -> Placed:
    before, after, t = transition.leg()
    if not 0 < t < 1:
        return place(after if t else before, screen)
    first, last = place(before, screen), place(after, screen)
    near, far = (last, first) if t >= 0.5 else (first, last)
    start, stop = Timing.IN_TURN.value[1]
    moved = eased(min(max((t - start) / (stop - start), 0), 1))
    return replace(
        near,
        layers=tween(before, after, screen, transition.staged).at(t),
        view=near.view if first.view == last.view else first.view.toward(last.view, moved),
        between=(near, far, eased(min(t, 1 - t))),
    )


@lru_cache(2)
def tween(before: Picture, after: Picture, screen: Screen, staged: bool) -> Tween:
    first, last = place(before, screen), place(after, screen)
    timing = Timing.OWN if staged else Timing.TOGETHER
    return Tween(first.layers, last.layers, timing if first.view == last.view else Timing.IN_TURN)


def paint_picture(surface: Surface, transition: Transition, screen: Screen) -> None:
    """Paint the picture with its upper left corner at the surface's origin."""
    screen = replace(screen, vector=surface.vector)
    placed = place_at(transition, screen)
    paint_background(surface, placed, screen.theme)
    paint_marks(surface, placed, screen.theme, labels=False)
    paint_marks(surface, placed, screen.theme, labels=True)
    paint_captions(surface, placed, transition.nearest, screen)


def paint_marks(
    surface: Surface, placed: Placed, theme: Theme, labels: bool, within: QRectF | None = None
) -> None:
    """Paint the numbers and texts if `labels`, or else all the other marks, which go under them."""
    editable = surface if not surface.on_screen and isinstance(surface, KeepsMarks) else None
    for (kind, name), layer in placed.layers.items():
        left, top, right, bottom = layer.clip
        inner = QRectF(
            left + 3, top + 3, right - left - 6, bottom - top - 6
        )  # Qt pads `within` by 2
        if (kind >= Mark.NUMBER) != labels or (within and not within.intersects(inner)):
            continue
        if editable:
            editable.marks(name, layer, placed)
        else:
            paint_layer(surface, layer, theme)


def paint_background(surface: Surface, placed: Placed, theme: Theme) -> None:
    """Paint what lies under the marks. The shapes' image is opaque, so the map goes over it."""
    scene, view, background = placed.scene, placed.view, placed.picture.background
    if not (placed.shapes and placed.shows_background):
        return
    with surface.clipped(view.rect):
        if placed.as_image:
            _paint_image(surface, placed, theme)
        maps.paint_map(surface, scene, view, theme)
        if ticks := drawing_of(scene.disks).ticks:
            paint_rules(surface, view, ticks, theme)
        if isinstance(background, Regions):
            if not placed.as_image:
                paint_centres(surface, scene.disks, placed.shapes, view, theme)
            paint_outlines(surface, background.outlines, view, theme)
        if (opacity := float(np.max(placed.shapes.opacity))) < 1:
            surface.box(view.rect, faded(theme.card, 1 - opacity))


def paint_captions(surface: Surface, placed: Placed, frame: Frame, screen: Screen) -> None:
    """Paint the map's labels, the axis, the notice, the scale bar and the legend."""
    scene, view, theme = placed.scene, placed.view, screen.theme
    background = placed.picture.background
    width = screen.areas(placed.picture)["below"][2]
    rect = QRectF(0, 0, width, view.height).adjusted(10, 18 if scene.geography else 6, -10, -10)
    if placed.shows_background:
        with surface.clipped(view.rect):
            notice = [QRectF(0, rect.top(), view.width, 26)] if frame.notice else []
            _paint_names(surface, placed, notice, theme)
            if ticks := drawing_of(scene.disks).ticks:
                paint_axis(surface, view, ticks, theme)
                rect.adjust(0, 0, 0, 4 - AXIS)
    if frame.notice:
        legend.paint_notice(surface, rect, frame.notice, theme)
    if scene.projection and placed.shows_background:
        whole = view.extended(width, view.height) if width != view.width else view
        maps.paint_scale_bar(surface, scene.projection, whole, theme, rect.bottom() - 14)
        rect.adjust(0, 0, -130, 0)
    if isinstance(background, Depth):
        _mark_deepest(surface, view, background, theme)
        legend.paint_heat_legend(surface, rect, background.depth, scene.kind.noun.plural, theme)
    elif len(scene) and frame.legend:
        notes = [*placed.notes, _image_note(placed, screen)]
        legend.paint_legend(surface, rect, frame, notes, theme, drawing_of(scene.disks).is_round)


def _paint_image(surface: Surface, placed: Placed, theme: Theme) -> None:
    """Paint the shapes' image. Two of one view cross-fade; others fade through the background."""
    own, other, weight = placed.between or (placed, placed, 0)
    rect, image = _image(surface, own, theme)
    if other.as_image and other.shapes and other.view == own.view:
        if other.shapes is not own.shapes and (theirs := _image(surface, other, theme))[0] == rect:
            image = crossfaded(image, theirs[1], weight)
        surface.image(rect, image)
    else:
        surface.image(rect, image)
        surface.box(placed.view.rect, faded(theme.card, 2 * weight))


def _image(surface: Surface, placed: Placed, theme: Theme) -> tuple[QRectF, QImage]:
    disks, view, background = placed.scene.disks, placed.view, placed.picture.background
    if placed.shows_centres:
        image = centres_image(disks, view, surface.resolution, placed.shapes, theme)
        return Raster(disks, view, surface.resolution).rect, image
    raster = Raster.of(surface, disks, view)
    if isinstance(background, Depth):
        return raster.rect, heat_map(raster, background, theme)
    return raster.rect, shaded(raster, placed.shapes, theme)


def _image_note(placed: Placed, screen: Screen) -> str:
    if placed.shows_centres:
        return (screen.noun or placed.scene.kind.noun).fill("dot = {a_disk}'s centre")
    has_dots = placed.as_image and placed.shapes and len(dotted(placed.shapes))
    return "dot = a member" if has_dots else ""


def _paint_names(surface: Surface, placed: Placed, taken: list[QRectF], theme: Theme) -> None:
    """Label regions and towns, without covering or repeating the picture's own labels."""
    scene, background = placed.scene, placed.picture.background
    if not (scene.projection or isinstance(background, Regions)):
        return
    labels = [layer for layer in placed.layers.values() if layer.kind >= Mark.NUMBER]
    boxes = [box for layer in labels for box in layer.rows[:, :4].tolist()]
    own = [QRectF(left, top, right - left, bottom - top) for left, top, right, bottom in boxes]
    outlines = background.outlines if isinstance(background, Regions) else ()
    shown_names = paint_numbers(surface, outlines, placed.view, theme, own)
    shown_names |= {text for layer in labels for text in layer.texts}
    maps.paint_map_names(surface, scene, placed.view, theme, own + taken, shown_names)


def _mark_deepest(surface: Surface, view: Viewport, deepest: Depth, theme: Theme) -> None:
    px, py = view.to_pixels(deepest.x, deepest.y)
    if not view.rect.contains(px, py):
        return
    arms = np.array([[4, 0, 15, 0], [-4, 0, -15, 0], [0, 4, 0, 15], [0, -4, 0, -15]])
    cross = arms + np.array([px, py, px, py])
    surface.lines(cross, Stroke(theme.card, 5))
    surface.lines(cross, Stroke(theme.ink, 2))
    text, font = f"depth {deepest.depth:,}", Font(13, bold=True)
    box = QRectF(px + 14, py - 36, font.width(text) + 14, 22)
    box.moveTo(min(box.left(), view.width - box.width() - 2), max(box.top(), 2))
    surface.box(box, theme.card, Stroke(theme.ink), 5)
    surface.text(box.center().x(), box.center().y(), text, font, theme.ink, "center")
