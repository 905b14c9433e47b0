"""Colours and line styles. A role differs in both, so that no one depends on colour alone."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from viewer.marks import Role


@dataclass(frozen=True)
class Theme:
    window: str
    card: str
    border: str
    ink: str
    muted: str
    roles: tuple[str, ...]  # in the order of `Role` before FOCUS, after the Okabe–Ito palette
    heat: tuple[str, ...]  # from shallow to deep
    water: str = "#5f93b3"  # painted so faintly that it suits any background

    def of(self, role: int) -> str:
        return (*self.roles, self.ink, self.muted)[role]


THEMES = {
    "light": Theme(
        window="#f4f6f8",
        card="#ffffff",
        border="#d9dfe6",
        ink="#1f2933",
        muted="#566270",
        roles=("#9aa5b1", "#0072b2", "#e69f00", "#d55e00", "#0047a0", "#009e73", "#b83d8a"),
        heat=("#fdf0c2", "#fbb861", "#e8603c", "#a12a63", "#3b0f60"),
    ),
    "dark": Theme(
        window="#12161b",
        card="#1c222a",
        border="#37414d",
        ink="#e9edf1",
        muted="#a7b2be",
        roles=("#6b7785", "#4aa3dc", "#f5c542", "#f0692e", "#8fd3ff", "#1fc496", "#ee8fc6"),
        heat=("#33235c", "#862a77", "#d6504f", "#f9a242", "#fcf6b0"),
    ),
}
BLACK_AND_WHITE = Theme(  # for print, where roles differ by their `LOOKS`
    window="#f5f5f5",
    card="#ffffff",
    border="#d9d9d9",
    ink="#000000",
    muted="#555555",
    roles=("#909090", "#555555", "#000000", "#000000", "#000000", "#000000", "#333333"),
    heat=("#f0f0f0", "#c4c4c4", "#929292", "#5a5a5a", "#1e1e1e"),
    water="#8c8c8c",
)


@dataclass(frozen=True)
class Look:
    """How the disks of a role are drawn. Dashes are in line widths."""

    width: float
    dashes: tuple[float, ...]
    fill: float
    line: float = 1.0  # opacity


LOOKS = {
    Role.FADED: Look(1.0, (), 0.05, 0.55),
    Role.ACTIVE: Look(1.4, (), 0.11),
    Role.RELATED: Look(2.2, (1, 1.6), 0.15),
    Role.LEAVING: Look(2.2, (3.5, 1.6), 0.18),
    Role.ANSWER: Look(2.8, (), 0.16),
    Role.OPTIMUM: Look(2.8, (6, 1.2), 0.16),
    Role.SAMPLE: Look(2.2, (), 0.15),
    Role.FOCUS: Look(3.2, (), 0.12),
    Role.NOTE: Look(1.0, (), 0.0),
}


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(min(max(opacity, 0), 1))
    return result


def mixed(first: str | QColor, second: str | QColor, t: float) -> QColor:
    a, b = QColor(first), QColor(second)
    pairs = (a.red(), b.red()), (a.green(), b.green()), (a.blue(), b.blue())
    red, green, blue = (round(between(x, y, t)) for x, y in pairs)
    return QColor(red, green, blue)


def between(first: float, second: float, t: float) -> float:
    return first * (1 - t) + second * t


def ink_on(colour: str | QColor) -> str:
    """Black or white, whichever reads better on that colour."""
    c = QColor(colour)
    return "#141414" if 0.3 * c.red() + 0.59 * c.green() + 0.11 * c.blue() > 130 else "#ffffff"
