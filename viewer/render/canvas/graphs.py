"""The scene as a plain graph: dots and lines, alone or beside another."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from algorithms.arrays import Floats
from viewer.marks.frame import Frame, Role
from viewer.render.blend import Blend
from viewer.render.canvas.edges import paint_edges
from viewer.render.shapes import paint_shapes
from viewer.render.surface import Colour, Stroke, Surface, Type, painted_image
from viewer.render.text import shrunk
from viewer.render.theme import Theme, faded
from viewer.render.view import View
from viewer.scene.figures import Figures

MOST_ROUND, MOST_DOTS = 1000, 20_000
TITLE, TITLE_Y = Type(16, bold=True), 44


def paint_graph(surface: Surface, disks: Figures, blend: Blend, view: View, theme: Theme) -> None:
    """Veil the disks that are painted already, as far as the frame says, and draw over them."""
    frame = blend.nearest
    if frame.plain < 1:
        surface.box(view.rect, faded(theme.card, frame.plain))
    if frame.still_drawn is not None:
        blue = theme.of(Role.ACTIVE)
        paint_shapes(surface, view, disks, frame.still_drawn, Stroke(blue, 1.6), faded(blue, 0.06))
    paint_edges(surface, disks, blend, view, theme)
    shown = np.arange(0, len(disks), len(disks) // MOST_DOTS + 1)
    places, roles = view.centres(disks, shown), frame.roles[shown]
    inside = ((places > -9) & (places < (view.width + 9, view.height + 9))).all(axis=1)
    radius = float(np.clip(45 / np.sqrt(max(inside.sum(), 1)), 0.9, 7)) * frame.plain
    for role in np.unique(roles[inside]).tolist():
        size = max(radius, 4.5 * frame.plain) if role in (Role.LEAVING, Role.FOCUS) else radius
        _dots(surface, places[inside & (roles == role)], size, theme.of(role))


def paint_pair(
    surface: Surface, disks: Figures, left: Frame, right: Frame, view: View, theme: Theme
) -> None:
    """Two graphs on the same disks, each in half of the view."""
    half = view.width / 2
    whole, halved = (View.fitting(disks, width, view.height) for width in (view.width, half))
    smaller = view.zoomed(view.scale * halved.scale / whole.scale, half, view.height / 2)
    for frame, start in ((left, 0), (right, half)):
        shown = smaller.panned(start - half / 2, 0)
        with surface.clipped(QRectF(start, 0, half, view.height)):
            if surface.on_screen and frame is left:  # it stays the same while a slider moves
                image = _graph_image(disks, frame, shown, theme, surface.resolution)
                surface.image(view.rect, image)
            else:
                paint_graph(surface, disks, Blend.still(frame), shown, theme)
            type_, colour = shrunk(TITLE, frame.title, half - 16), theme.of(frame.edges[0].role)
            surface.text(start + half / 2, TITLE_Y, frame.title, type_, colour, "center")


@lru_cache(1)
def _graph_image(
    disks: Figures, frame: Frame, view: View, theme: Theme, resolution: float
) -> QImage:
    paint = partial(paint_graph, disks=disks, blend=Blend.still(frame), view=view, theme=theme)
    return painted_image(
        (view.rect.size() * resolution).toSize(), resolution, paint, on_screen=True
    )


def _dots(surface: Surface, places: Floats, radius: float, colour: Colour) -> None:
    if len(places) <= MOST_ROUND:
        surface.circles(np.column_stack([places, np.full(len(places), radius)]), None, colour)
    else:  # so small that squares will do, and those are drawn in one call
        across = np.array([radius, 0])
        surface.lines(np.hstack([places - across, places + across]), Stroke(colour, 2 * radius))
