"""The names of towns: as many as the zoom has room for, and the same ones after a pan."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from viewer.render.map.sheet import TOWN_SPACING, Sheet, sheet_for
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme, faded
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.atlas.towns import towns

CITY, TOWN, DISTRICT = Type(12, bold=True), Type(12), Type(11, italic=True)
CITY_PEOPLE = 1_000_000
MOST_TOWNS = 40
NAME_HEIGHT, LEGEND_ROOM = 14, 54  # pixels


class _Name(NamedTuple):
    """The town is at x, y, and its name runs from left to right."""

    text: str
    type_: Type
    x: float
    y: float
    left: float
    right: float


def paint_towns(
    surface: Surface,
    scene: Scene,
    view: Viewport,
    theme: Theme,
    taken: list[QRectF],
    said: Collection[str],
) -> None:
    """The larger first, except where room is `taken` or the name is `said` by another label."""
    if not (sheet := sheet_for(scene.projection, view)):
        return
    credit = "Natural Earth, GeoNames"
    surface.text(view.width - 16, view.height - 7, credit, Type(9), theme.muted, "right")
    if not (names := list(_placed_names(sheet, view, taken, said))):
        return
    backings = np.array([(name.left, name.y, name.right, name.y) for name in names])
    surface.lines(backings, Stroke(faded(theme.card, 0.75), NAME_HEIGHT))
    dots = np.array([(name.x, name.y, 2) for name in names])
    surface.circles(dots, Stroke(theme.muted), theme.card)
    for name in names:
        middle = (name.left + name.right) / 2
        surface.text(middle, name.y, name.text, name.type_, theme.muted, "center")


def _placed_names(
    sheet: Sheet, view: Viewport, taken: list[QRectF], said: Collection[str]
) -> Iterator[_Name]:
    """Each to the right of its town, or else to the left."""
    xs, ys = view.to_pixels(*sheet.town_places.T)
    seen = (xs > 4) & (xs < view.width - 4) & (ys > 12) & (ys < view.height - LEGEND_ROOM)
    seen &= sheet.town_isolation * view.scale >= TOWN_SPACING
    chosen = (column[seen][:MOST_TOWNS].tolist() for column in (sheet.towns, xs, ys))
    for town, x, y in zip(*chosen, strict=True):
        text, type_ = towns().name(town), _type_of(town)
        width = type_.width(text) + 4
        for left in () if text in said else (x + 3, x - 3 - width):
            rect = QRectF(left - 4, y - NAME_HEIGHT / 2, width + 8, NAME_HEIGHT)
            if 0 < left < view.width - width and not any(map(rect.intersects, taken)):
                taken.append(rect)
                yield _Name(text, type_, x, y, left, left + width)
                break


def _type_of(town: int) -> Type:
    if towns().is_district[town]:
        return DISTRICT
    return CITY if towns().people[town] >= CITY_PEOPLE else TOWN
