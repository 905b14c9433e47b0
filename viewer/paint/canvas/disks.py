"""The disks themselves, in as much detail as their number allows."""

from collections.abc import Callable

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats, Ints
from viewer.paint.blend import Blend
from viewer.paint.canvas.shading import Raster, crossfaded, dotted, shaded
from viewer.paint.map.centres import centres_image, paint_centres
from viewer.paint.surface import Colour, Stroke, Surface
from viewer.paint.theme import LOOKS, Theme, between, faded, mixed
from viewer.paint.view import View
from viewer.story.frame import Frame, Role

MOST_STYLED = 200  # in view: with their own fill and line style
MOST_OUTLINED = 800  # with a hairline over the depth image
MOST_VECTOR = 20_000  # as true circles in a vector file


def paint_disks(
    surface: Surface,
    disks: Disks,
    blend: Blend,
    view: View,
    visible: Ints,
    theme: Theme,
    paint_map: Callable[[], None],
) -> str:
    """Returns what the legend should say of how they are drawn.

    The map is painted under the circles. It is clear and an image is opaque, so it goes over that.
    """
    if shows_centres(blend.nearest, visible):
        image = centres_image(disks, view, surface.resolution, blend.nearest, theme)
        surface.image(Raster(disks, view, surface.resolution).rect, image)
        paint_map()
        return "dot = a disk's centre"
    most_circles = MOST_VECTOR if surface.vector else MOST_OUTLINED
    as_image = bool(blend.nearest.deepest) or len(visible) > (
        MOST_VECTOR if surface.vector else MOST_STYLED
    )
    if as_image:
        raster = Raster.of(surface, disks, view)
        images = [shaded(raster, frame, theme) for frame, _ in blend.parts]
        image = images[0] if len(images) == 1 else crossfaded(images[0], images[1], blend.t)
        surface.image(raster.rect, image)
    paint_map()
    if 0 < len(visible) <= most_circles:
        _paint_circles(
            surface, view.circles(disks, visible), blend, view, visible, theme, not as_image
        )
    if blend.nearest.outlines is not None:
        paint_centres(surface, disks, blend.nearest, view, theme)
    return "dot = a member" if as_image and len(dotted(blend.nearest)) else ""


def shows_centres(frame: Frame, visible: Ints) -> bool:
    """Whether the disks are painted as dots, which they are among regions if many are in view."""
    return frame.outlines is not None and len(visible) > MOST_STYLED


def circles(
    surface: Surface, view: View, xyr: Floats, stroke: Stroke, fill: Colour | None = None
) -> None:
    """Qt's circles are Bézier curves, which stray when huge; those are drawn as arcs instead."""
    diagonal = float(np.hypot(view.width, view.height))
    huge = xyr[:, 2] > (1e3 if surface.vector else 2) * diagonal
    surface.circles(xyr[~huge], stroke, fill)
    for x, y, r in xyr[huge]:
        dx, dy = view.width / 2 - x, view.height / 2 - y
        inside = r - np.hypot(dx, dy)
        if abs(inside) <= diagonal / 2:
            angles = np.arctan2(dy, dx) + np.linspace(-1, 1, 65) * diagonal / r
            around = np.column_stack([np.cos(angles), np.sin(angles)])
            rim, within = (x, y) + r * around, (x, y) + (r - 1.5 * diagonal) * around[[-1, 0]]
            surface.path(rim if fill is None else np.vstack([rim, within]), stroke, fill)
        elif inside > 0 and fill is not None:
            surface.box(view.rect, fill)


def _strength(frame: Frame) -> float:
    """Disks step back where the edges or the outlines of regions are the subject."""
    return 0.4 if frame.outlines is not None or frame.disks_recede else 1


def _paint_circles(
    surface: Surface,
    xyr: Floats,
    blend: Blend,
    view: View,
    visible: Ints,
    theme: Theme,
    filled: bool,
) -> None:
    before, after, t = blend.earlier.roles[visible], blend.nearest.roles[visible], blend.t
    if 0 < t < 1:
        after = blend.later.roles[visible]
    else:
        before = after
    area = view.width * view.height
    depth = np.minimum(np.pi * xyr[:, 2] ** 2, area).sum() / area
    thinning = min(1.0, (2.5 / depth) ** 0.7)  # or deep scenes would be one solid blot
    weight = 1.0 if len(visible) <= 80 else 0.65 if len(visible) <= MOST_STYLED else 0.35
    strength = sum(share * _strength(frame) for frame, share in blend.parts)
    for new, old in np.unique(np.column_stack([after, before]), axis=0).tolist():
        was, now = LOOKS[Role(old)], LOOKS[Role(new)]
        colour = mixed(theme.of(old), theme.of(new), t)
        paling = strength if filled else strength**2  # hairlines are many, and add up
        if new == Role.FOCUS or (new == Role.FADED and filled):
            paling = 1
        bold = 1 if new == Role.FOCUS else weight
        line = faded(colour, between(was.line, now.line, t) * (1 if filled else 0.75) * paling)
        width = max(between(was.width, now.width, t) * bold, 0.8)
        stroke = Stroke(line, width, (now if t >= 0.5 else was).dashes)
        fill = faded(colour, max(between(was.fill, now.fill, t) * thinning * paling, 0.01))
        circles(
            surface, view, xyr[(after == new) & (before == old)], stroke, fill if filled else None
        )
