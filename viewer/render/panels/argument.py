"""An argument beside the picture: its claims, the band that they prove, and the conclusion."""

import numpy as np
from PySide6.QtCore import QRectF

from viewer.marks.frame import Argument, Band, Role
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.text import paragraph, shrunk
from viewer.render.theme import Theme, faded
from viewer.wording import at_least, decimal

PREMISE, STATEMENT, LABEL, CONCLUSION = Type(15), Type(22, bold=True), Type(14), Type(16)
CLAIM, LONE_BAND, STACKED_BAND, AXIS_NAMES, ENDING = 60, 92, 46, 26, 64  # heights


def paint_argument(surface: Surface, rect: QRectF, argument: Argument, theme: Theme) -> None:
    lone = argument.rows == 1
    bands = LONE_BAND if lone else argument.rows * STACKED_BAND + 2 * AXIS_NAMES
    bands = bands if argument.bands else 0
    claims = argument.claims
    while claims and 0.75 * (len(claims) * CLAIM + bands + ENDING) > rect.height():
        claims = claims[:-1]  # in a low card they would overprint
    squeeze = min(1.15, rect.height() / (len(claims) * CLAIM + bands + ENDING))
    y = rect.top()
    for claim in claims:
        statement = shrunk(STATEMENT, claim.statement, rect.width())
        surface.text(rect.left(), y + 12 * squeeze, claim.premise, PREMISE, theme.muted)
        surface.text(
            rect.left(), y + 37 * squeeze, claim.statement, statement, theme.of(claim.role)
        )
        y += CLAIM * squeeze
    room = QRectF(rect.left() + 10, y, rect.width() - 20, bands * squeeze)
    if argument.bands:
        (_lone_band if lone else _stacked_bands)(surface, room, argument, theme)
    ending = QRectF(rect.left(), room.bottom() + 4, rect.width(), rect.bottom() - room.bottom())
    paragraph(surface, ending, argument.conclusion, CONCLUSION, theme.ink)


def _lone_band(surface: Surface, room: QRectF, argument: Argument, theme: Theme) -> None:
    band, y = argument.bands[0], room.top() + 0.42 * room.height()
    _band(surface, room, y, band, argument, theme)
    for end in (band.low, band.high):
        surface.text(_x(room, end, argument), y + 20, f"{end:g}", LABEL, theme.muted, "center")
    _name(surface, room, y - 22, "optimum", argument.optimum, Role.OPTIMUM, argument, theme)
    _name(surface, room, y + 38, "found", band.found, Role.ANSWER, argument, theme)


def _stacked_bands(surface: Surface, room: QRectF, argument: Argument, theme: Theme) -> None:
    height = (room.height() - 2 * AXIS_NAMES) / argument.rows
    _name(
        surface, room, room.top() + 10, "optimum", argument.optimum, Role.OPTIMUM, argument, theme
    )
    for row, band in enumerate(argument.bands):
        y = room.top() + AXIS_NAMES + (row + 0.72) * height
        colour = theme.ink if band is argument.bands[-1] else theme.muted
        surface.text(room.left() - 10, y - 19, band.label, LABEL, colour)
        _band(surface, room, y, band, argument, theme)
    _name(surface, room, y + 22, "found", band.found, Role.ANSWER, argument, theme)
    surface.text(
        _x(room, band.low, argument), y + 22, at_least(band.low), LABEL, theme.muted, "center"
    )


def _band(
    surface: Surface, room: QRectF, y: float, band: Band, argument: Argument, theme: Theme
) -> None:
    low, high = _x(room, band.low, argument), _x(room, band.high, argument)
    surface.box(QRectF(low, y - 9, high - low, 18), faded(theme.of(Role.ACTIVE), 0.22), corner=2)
    surface.lines(np.array([[room.left(), y, room.right(), y]]), Stroke(theme.muted))
    found = np.array([[_x(room, band.found, argument), y, 5.5]])
    surface.circles(found, None, theme.of(Role.ANSWER))
    optimum = np.array([[_x(room, argument.optimum, argument), y, 8.5]])
    surface.circles(optimum, Stroke(theme.of(Role.OPTIMUM), 2.5))


def _name(
    surface: Surface,
    room: QRectF,
    y: float,
    name: str,
    density: float,
    role: Role,
    argument: Argument,
    theme: Theme,
) -> None:
    text = f"{name} {decimal(density)}"
    half = LABEL.width(text) / 2 - 10
    x = min(max(_x(room, density, argument), room.left() + half), room.right() - half)
    surface.text(x, y, text, LABEL, theme.of(role), "center")


def _x(room: QRectF, density: float, argument: Argument) -> float:
    low, high = argument.axis
    return room.left() + (density - low) / (high - low) * room.width()
