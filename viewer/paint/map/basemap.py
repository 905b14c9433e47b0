"""Water, coasts, borders and town names, kept quiet so that the disks stay the subject."""

from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QRectF

from viewer.paint.map.cropping import Polylines
from viewer.paint.map.sheet import TOWN_SPACING, sheet_for
from viewer.paint.surface import Colour, Stroke, Surface, Type
from viewer.paint.theme import Theme, faded
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.scene.atlas.towns import towns

CITY, TOWN, DISTRICT = Type(12, bold=True), Type(12), Type(11, italic=True)
CITY_PEOPLE = 1_000_000
WATER = "#5f93b3"  # so thin that it suits both themes
MOST_TOWNS = 60
# Metres to a pixel. A coast may be a kilometre off, so it fades before it would mislead.
COAST_GONE, COAST_CLEAR = 2, 6


def paint_land(surface: Surface, scene: Scene, view: View, theme: Theme) -> None:
    """Land is the bare background and water is a clear tint, so both show with an image below."""
    if scene.projection is None or not (sheet := sheet_for(scene, view)):
        return
    metres = scene.projection.metres_per_unit(view.x, view.y) / view.scale
    clarity = float(np.interp(metres, (COAST_GONE, COAST_CLEAR), (0, 1)))

    def paint(lines: Polylines, stroke: Stroke, fill: Colour | None = None) -> None:
        lines = Polylines(*view.to_pixels(lines.x, lines.y), lines.line)
        lines = lines.cropped((-4, -4, view.width + 4, view.height + 4))
        if len(lines) and clarity:
            surface.shapes(lines, stroke, fill)

    for water in sheet.sea, sheet.lakes:
        paint(water, Stroke(faded(WATER, 0.6 * clarity)), faded(WATER, 0.17 * clarity))
    paint(sheet.borders, Stroke(faded(theme.muted, 0.42 * clarity)))


def paint_towns(
    surface: Surface,
    scene: Scene,
    view: View,
    theme: Theme,
    taken: list[QRectF],
    said: Collection[str],
) -> None:
    """The larger first, except where room is `taken` or the name is `said` by another label."""
    if not (sheet := sheet_for(scene, view)):
        return
    x, y = view.to_pixels(*sheet.town_places.T)
    room = view.rect.adjusted(4, 4, -4, -46)  # above the legend
    seen = (x > room.left()) & (x < room.right()) & (y > room.top()) & (y < room.bottom())
    seen &= sheet.town_isolation * view.scale >= TOWN_SPACING
    for at in np.flatnonzero(seen)[:MOST_TOWNS]:
        name, type_ = towns().name(sheet.towns[at]), _type_of(sheet.towns[at])
        width = type_.width(name) + 4
        beside = (QRectF(x[at] + dx, y[at] - 7, width, 14) for dx in (3, -3 - width))
        free = (r for r in beside if room.contains(r) and not any(map(r.intersects, taken)))
        if name not in said and (rect := next(free, None)):
            taken.append(rect.adjusted(-6, -2, 6, 2))
            surface.box(rect, faded(theme.card, 0.78), corner=3)
            surface.text(rect.center().x(), y[at], name, type_, theme.muted, "center")
            surface.circles(np.array([[x[at], y[at], 2]]), Stroke(theme.muted), theme.card)
    credit = "Natural Earth, GeoNames"
    surface.text(view.width - 16, view.height - 7, credit, Type(9), theme.muted, "right")


def _type_of(town: int) -> Type:
    if towns().is_district[town]:
        return DISTRICT
    return CITY if towns().people[town] >= CITY_PEOPLE else TOWN
