"""Many disks as dots at their centres. Painted whole, the large ones would hide the map."""

from functools import lru_cache

import numpy as np
from PySide6.QtGui import QColor, QImage, QPainter

from viewer.marks import Marks, Role
from viewer.render.canvas.shading import Raster, coloured
from viewer.render.shapes.coverage import cover, depth_of_levels
from viewer.render.surface import Surface
from viewer.render.theme import Theme, faded
from viewer.render.viewport import Viewport
from viewer.scene.figures import DiskFigures, Figures


def paint_centres(
    surface: Surface, disks: Figures, shapes: Marks, view: Viewport, theme: Theme
) -> None:
    """For a few disks, whose circles are painted too."""
    centred = view.visible(_points(disks))
    dots, roles = view.circles(_points(disks), centred, least=2.2), np.asarray(shapes.role)[centred]
    for role in np.unique(roles):
        surface.circles(dots[roles == role], None, theme.of(role))


@lru_cache(1)
def centres_image(
    disks: Figures, view: Viewport, resolution: float, shapes: Marks, theme: Theme
) -> QImage:
    """Dots are larger where few are in view, and stronger where they pile up."""
    points, raster = _points(disks), Raster(disks, view, resolution)
    in_view = len(view.visible(points, enough=20_000))
    radius = float(np.interp(np.log10(in_view + 1), (2.5, 4.3), (2.6, 1.2))) * resolution
    image = QImage(*raster.size, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.card))
    with QPainter(image) as painter:
        for role in Role:
            if (part := np.equal(shapes.role, np.uint8(role))).any():
                levels = cover(points, part, raster.dots, radius)
                painter.drawImage(0, 0, coloured(levels, _dot_colours(theme, role)))
    return image


@lru_cache(1)
def _points(disks: Figures) -> Figures:
    return DiskFigures(disks.x, disks.y, np.zeros(len(disks)))


@lru_cache(16)
def _dot_colours(theme: Theme, role: Role) -> list[int]:
    """For each level of depth."""
    strengths = np.interp(np.log1p(depth_of_levels()), np.log1p([0, 1, 12]), (0, 0.68, 0.95))
    strengths *= {Role.ANSWER: 1, Role.ACTIVE: 0.42}.get(role, 0.8)  # no other may rival the answer
    return [faded(theme.of(role), strength).rgba() for strength in strengths]
