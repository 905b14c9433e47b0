"""Water, coasts and borders, kept quiet so that the disks stay the subject.

Land is the bare background and water is a clear tint, so both still show over an image of disks.
"""

from collections import deque
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from viewer.render.map.cropping import Polylines
from viewer.render.map.sheet import Sheet, sheet_for
from viewer.render.surface import Colour, Stroke, Surface, painted_image
from viewer.render.theme import Theme, faded, mixed
from viewer.render.viewport import Viewport
from viewer.scene import Scene

# Metres to a pixel. A coast may be a kilometre off, so it fades before it would mislead.
COAST_GONE, COAST_CLEAR = 2, 6
TILE_MARGIN = 128  # pixels that the screen's image of the land has to spare on each side
_recent_scales: deque[float] = deque(maxlen=1)


def paint_land(surface: Surface, scene: Scene, view: Viewport, theme: Theme) -> None:
    if scene.projection is None:
        return
    tiled = surface.on_screen and not _is_zooming(view)
    shown = _tile_around(view) if tiled else view
    metres = scene.projection.metres_per_unit(shown.x, shown.y) / shown.scale
    clarity = float(np.interp(metres, (COAST_GONE, COAST_CLEAR), (0, 1)))
    if not (clarity and (sheet := sheet_for(scene.projection, shown))):
        return
    if tiled:
        image = _tile(sheet, shown, clarity, theme, surface.resolution)
        corner = np.array(view.to_pixels(*shown.to_plane(0.0, 0.0))) * surface.resolution
        dots = np.array([*corner.round(), image.width(), image.height()])
        surface.image(QRectF(*dots / surface.resolution), image)
    else:
        _paint_sheet(surface, sheet, view, clarity, theme)


def _paint_sheet(
    surface: Surface, sheet: Sheet, view: Viewport, clarity: float, theme: Theme
) -> None:
    def paint(lines: Polylines, colour: Colour, fill: Colour | None = None) -> None:
        lines = Polylines(*view.to_pixels(lines.x, lines.y), lines.line)
        if len(lines := lines.trimmed((-4, -4, view.width + 4, view.height + 4))):
            surface.shapes(lines, Stroke(faded(colour, clarity), 0.9), fill)

    # The lines are opaque: Qt writes a clear line into a PDF as its outline, many times larger.
    for water in sheet.sea, sheet.lakes:
        paint(water, mixed(theme.card, theme.water, 0.55), faded(theme.water, 0.17 * clarity))
    paint(sheet.borders, mixed(theme.card, theme.muted, 0.36))


def _is_zooming(view: Viewport) -> bool:
    """Whether the scale differs from the last frame's. An image would then serve only once."""
    is_new = view.scale not in _recent_scales
    _recent_scales.append(view.scale)
    return is_new


def _tile_around(view: Viewport) -> Viewport:
    """A wider view, which stays the same through a short pan."""
    step, spare = 2 * TILE_MARGIN / view.scale, 2 * TILE_MARGIN + 2
    x, y = round(view.x / step) * step, round(view.y / step) * step
    return replace(view, x=x, y=y, width=view.width + spare, height=view.height + spare)


@lru_cache(2)
def _tile(sheet: Sheet, view: Viewport, clarity: float, theme: Theme, resolution: float) -> QImage:
    paint = partial(_paint_sheet, sheet=sheet, view=view, clarity=clarity, theme=theme)
    return painted_image(
        (view.rect.size() * resolution).toSize(), resolution, paint, on_screen=True
    )
