"""The disks themselves, in as much detail as their number allows."""

from collections.abc import Callable

import numpy as np

from algorithms.arrays import Ints
from viewer.marks.frame import Frame, Role
from viewer.render.blend import Blend
from viewer.render.canvas.shading import Raster, crossfaded, dotted, shaded
from viewer.render.map.centres import centres_image, paint_centres
from viewer.render.shapes import paint_shapes
from viewer.render.surface import Stroke, Surface
from viewer.render.theme import LOOKS, Theme, between, faded, mixed
from viewer.render.view import View
from viewer.scene.figures import Figures

MOST_STYLED = 200  # in view: with their own fill and line style
MOST_OUTLINED = 800  # with a hairline over the depth image
MOST_VECTOR = 20_000  # as true circles in a vector file


def paint_disks(
    surface: Surface,
    disks: Figures,
    blend: Blend,
    view: View,
    visible: Ints,
    theme: Theme,
    paint_map: Callable[[], None],
) -> str:
    """Returns what the legend should say of how they are drawn.

    The map is painted under the circles. It is clear and an image is opaque, so it goes over that.
    """
    if shows_centres(disks, blend.nearest, visible):
        image = centres_image(disks, view, surface.resolution, blend.nearest, theme)
        surface.image(Raster(disks, view, surface.resolution).rect, image)
        paint_map()
        return disks.worded("dot = a disk's centre")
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
        _paint_each(surface, disks, blend, view, visible, theme, not as_image)
    if blend.nearest.outlines is not None and len(visible) <= MOST_STYLED:
        paint_centres(surface, disks, blend.nearest, view, theme)
    return "dot = a member" if as_image and len(dotted(blend.nearest)) else ""


def shows_centres(disks: Figures, frame: Frame, visible: Ints) -> bool:
    """Whether the disks are painted as dots, which they are among regions if many are in view.

    Shapes in lanes hide nothing, and stay whole.
    """
    return frame.outlines is not None and len(visible) > MOST_STYLED and not disks.lane


def _strength(frame: Frame) -> float:
    """Disks step back where the edges or the outlines of regions are the subject."""
    return 0.4 if frame.outlines is not None or frame.disks_recede else 1


def _paint_each(
    surface: Surface,
    disks: Figures,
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
    depth = np.minimum(np.pi * view.halves(disks, visible).prod(axis=1), area).sum() / area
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
        members = visible[(after == new) & (before == old)]
        paint_shapes(surface, view, disks, members, stroke, fill if filled else None)
