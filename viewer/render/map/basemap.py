"""The map under a scene: water, coasts, borders and the names of towns, all in pale colours.

Land is unpainted and water is a translucent tint, so both still show over an image of disks.
"""

from collections import deque
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from viewer.render.map.sheet import TOWN_SPACING, Sheet, sheet_for
from viewer.render.polylines import Polylines
from viewer.render.surface import Colour, Font, Stroke, Surface, painted_image
from viewer.render.theme import Theme, faded, mixed
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.atlas.towns import towns

# Metres per pixel. A coast may be a kilometre off, so it fades out before it would mislead.
COAST_GONE, COAST_CLEAR = 2, 6
TILE_MARGIN = 128  # extra pixels on each side of the cached image of the land
_recent_scales: deque[float] = deque(maxlen=1)
CITY, TOWN, DISTRICT = Font(12, bold=True), Font(12), Font(11, italic=True)
CITY_PEOPLE = 1_000_000
MAX_TOWNS = 40
NAME_HEIGHT, LEGEND_ROOM = 14, 54  # pixels


def paint_land(surface: Surface, scene: Scene, view: Viewport, theme: Theme) -> None:
    if scene.projection is None:
        return
    tiled = surface.on_screen and not _is_zooming(view)
    shown = _tile_around(view) if tiled else view
    metres = scene.projection.metres_per_unit(shown.x, shown.y) / shown.scale
    opacity = float(np.interp(metres, (COAST_GONE, COAST_CLEAR), (0, 1)))
    if not (opacity and (sheet := sheet_for(scene.projection, shown))):
        return
    if tiled:
        image = _tile(sheet, shown, opacity, theme, surface.resolution)
        corner = np.array(view.to_pixels(*shown.to_plane(0.0, 0.0))) * surface.resolution
        device_rect = np.array([*corner.round(), image.width(), image.height()])
        surface.image(QRectF(*device_rect / surface.resolution), image)
    else:
        _paint_sheet(surface, sheet, view, opacity, theme)


def _paint_sheet(
    surface: Surface, sheet: Sheet, view: Viewport, opacity: float, theme: Theme
) -> None:
    def paint(lines: Polylines, colour: Colour, fill: Colour | None = None) -> None:
        lines = Polylines(*view.to_pixels(lines.x, lines.y), lines.line)
        if len(lines := lines.trimmed((-4, -4, view.width + 4, view.height + 4))):
            surface.polylines(lines, Stroke(faded(colour, opacity), 0.9), fill)

    # Use opaque lines: in a PDF, Qt writes a translucent line as its outline, many times larger.
    for water in sheet.sea, sheet.lakes:
        paint(water, mixed(theme.card, theme.water, 0.55), faded(theme.water, 0.17 * opacity))
    paint(sheet.borders, mixed(theme.card, theme.muted, 0.36))


def _is_zooming(view: Viewport) -> bool:
    """Whether the scale differs from the last frame's, so that caching an image is useless."""
    is_new = view.scale not in _recent_scales
    _recent_scales.append(view.scale)
    return is_new


def _tile_around(view: Viewport) -> Viewport:
    """A wider view, which stays the same through a short pan."""
    step, spare = 2 * TILE_MARGIN / view.scale, 2 * TILE_MARGIN + 2
    x, y = round(view.x / step) * step, round(view.y / step) * step
    return replace(view, x=x, y=y, width=view.width + spare, height=view.height + spare)


@lru_cache(2)
def _tile(sheet: Sheet, view: Viewport, opacity: float, theme: Theme, resolution: float) -> QImage:
    paint = partial(_paint_sheet, sheet=sheet, view=view, opacity=opacity, theme=theme)
    return painted_image(
        (view.rect.size() * resolution).toSize(), resolution, paint, on_screen=True
    )


def paint_towns(
    surface: Surface,
    scene: Scene,
    view: Viewport,
    theme: Theme,
    taken: list[QRectF],
    shown_names: Collection[str],
) -> None:
    """Name as many towns as the zoom has room for: the larger first, and the same after a pan.

    A name goes right of its town, or else left. It is skipped if it would overlap a `taken`
    rectangle, or is among the `shown_names`.
    """
    if not (sheet := sheet_for(scene.projection, view)):
        return
    credit = "Natural Earth, GeoNames"
    surface.text(view.width - 16, view.height - 7, credit, Font(9), theme.muted, "right")
    xs, ys = view.to_pixels(*sheet.town_places.T)
    seen = (xs > 4) & (xs < view.width - 4) & (ys > 12) & (ys < view.height - LEGEND_ROOM)
    seen &= sheet.town_isolation * view.scale >= TOWN_SPACING
    for at in np.flatnonzero(seen)[:MAX_TOWNS]:
        town, x, y = sheet.towns[at], xs[at], ys[at]
        text, font = towns().name(town), _town_font(town)
        width = font.width(text) + 4
        for left in () if text in shown_names else (x + 3, x - 3 - width):
            backing = QRectF(left, y - NAME_HEIGHT / 2, width, NAME_HEIGHT)
            room = backing.adjusted(-4, 0, 4, 0)
            if 0 < left < view.width - width and not any(map(room.intersects, taken)):
                taken.append(room)
                surface.box(backing, faded(theme.card, 0.75))
                surface.circles(np.array([[x, y, 2]]), Stroke(theme.muted), theme.card)
                surface.text(left + width / 2, y, text, font, theme.muted, "center")
                break


def _town_font(town: int) -> Font:
    if towns().is_district[town]:
        return DISTRICT
    return CITY if towns().people[town] >= CITY_PEOPLE else TOWN
