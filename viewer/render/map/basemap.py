"""The map under a scene: water, coasts, borders and the names of towns, all in pale colours.

Land is the bare background and water is a clear tint, so both still show over an image of disks.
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

# Metres to a pixel. A coast may be a kilometre off, so it fades before it would mislead.
COAST_GONE, COAST_CLEAR = 2, 6
TILE_MARGIN = 128  # pixels that the screen's image of the land has to spare on each side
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
            surface.polylines(lines, Stroke(faded(colour, clarity), 0.9), fill)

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


def paint_towns(
    surface: Surface,
    scene: Scene,
    view: Viewport,
    theme: Theme,
    taken: list[QRectF],
    said: Collection[str],
) -> None:
    """As many as the zoom has room for, the larger first, and the same ones after a pan.

    A name goes to the right of its town or else to the left, but not where room is `taken`, nor if
    another label has `said` it.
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
        text, font = towns().name(town), _type_of(town)
        width = font.width(text) + 4
        for left in () if text in said else (x + 3, x - 3 - width):
            backing = QRectF(left, y - NAME_HEIGHT / 2, width, NAME_HEIGHT)
            room = backing.adjusted(-4, 0, 4, 0)
            if 0 < left < view.width - width and not any(map(room.intersects, taken)):
                taken.append(room)
                surface.box(backing, faded(theme.card, 0.75))
                surface.circles(np.array([[x, y, 2]]), Stroke(theme.muted), theme.card)
                surface.text(left + width / 2, y, text, font, theme.muted, "center")
                break


def _type_of(town: int) -> Font:
    if towns().is_district[town]:
        return DISTRICT
    return CITY if towns().people[town] >= CITY_PEOPLE else TOWN
