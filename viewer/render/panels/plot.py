"""A plot of lines or dots, with a key above it."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats
from viewer.marks.frame import Plot, Role, Series
from viewer.render.canvas.maps import round_below
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme, faded

TICK, LABEL = Type(13), Type(14)
KEY_ROW = 20
DASHES = {Role.ANSWER: (3.0, 1.5), Role.OPTIMUM: (3.0, 1.5)}  # so that colour is not the only cue


@dataclass(frozen=True)
class _Axes:
    rect: QRectF
    x_most: float
    y_most: float

    def at(self, x: Floats | float, y: Floats | float) -> Floats:
        across, up = np.divide(x, self.x_most), np.divide(y, self.y_most)
        rect = self.rect
        return np.column_stack(
            [rect.x() + across * rect.width(), rect.bottom() - up * rect.height()]
        )


def paint_plot(surface: Surface, rect: QRectF, plot: Plot, theme: Theme) -> None:
    margin = max(TICK.width(_short(level)) for level in _ticks(plot.y_most, 5)) + 8
    top = _key(surface, rect, plot, theme) + 10
    axes = _Axes(rect.adjusted(margin, top, -10, -38), plot.x_most, plot.y_most)
    _frame(surface, axes, plot.x_label, theme)
    with surface.clipped(axes.rect.adjusted(-9, -9, 9, 9)):
        if plot.error is not None:
            _diagonal(surface, axes, plot.error, theme)
        if plot.cursor is not None:
            ends = axes.at(np.full(2, plot.cursor), np.array([0, plot.y_most]))
            surface.path(ends, Stroke(theme.muted, 1, (4, 3)))
        for series in plot.series:
            _series(surface, axes, series, plot.cursor, theme)
    for number, x in enumerate(sorted(plot.crossings)):
        _crossing(surface, axes, plot.series[0], x, "" if number else "crossing", theme)


def _key(surface: Surface, rect: QRectF, plot: Plot, theme: Theme) -> float:
    """Returns its height."""
    x, y = rect.left(), rect.top() + KEY_ROW / 2
    for series in plot.series:
        width = LABEL.width(series.name) + 26
        if x > rect.left() and x + width > rect.right():
            x, y = rect.left(), y + KEY_ROW
        across = [x, x + 20] if series.style == "line" else [x + 10]
        _marks(surface, np.column_stack([across, np.full(len(across), y)]), series, theme)
        surface.text(x + 24, y, series.name, LABEL, theme.of(series.role))
        x += width + 8
    if plot.error is not None:
        y += KEY_ROW
        surface.box(QRectF(rect.left() + 2, y - 6, 16, 12), faded(theme.muted, 0.2))
        surface.text(rect.left() + 24, y, "the largest error", LABEL, theme.muted)
    return y + KEY_ROW / 2 - rect.top()


def _frame(surface: Surface, axes: _Axes, x_label: str, theme: Theme) -> None:
    rect = axes.rect
    for level in _ticks(axes.y_most, 5 if rect.height() > 120 else 3):
        y = axes.at(0, level)[0, 1]
        rule = np.array([[rect.left(), y, rect.right(), y]])
        surface.lines(rule, Stroke(theme.border if level else theme.muted))
        surface.text(rect.left() - 6, y, _short(level), TICK, theme.muted, "right")
    for tick in _ticks(axes.x_most * 0.97, 4):
        x = axes.at(tick, 0)[0, 0]
        surface.text(x, rect.bottom() + 12, _short(tick), TICK, theme.muted, "center")
    surface.text(rect.center().x(), rect.bottom() + 30, x_label, LABEL, theme.ink, "center")


def _diagonal(surface: Surface, axes: _Axes, error: float, theme: Theme) -> None:
    x = np.array([0, axes.x_most, axes.x_most, 0])
    with surface.clipped(axes.rect):
        band = axes.at(x, x + np.array([error, error, -error, -error]))
        surface.path(band, None, faded(theme.muted, 0.13))
        surface.path(axes.at(x[:2], x[:2]), Stroke(theme.muted))


def _series(
    surface: Surface, axes: _Axes, series: Series, cursor: float | None, theme: Theme
) -> None:
    known = np.isfinite(series.y)
    x, y = series.x[known], series.y[known]
    points = axes.at(x, np.minimum(y, axes.y_most))  # what is off the scale lies on its edge
    if len(points):
        _marks(surface, points, series, theme)
    if series.style != "dots":
        for px, py in points[y > axes.y_most]:
            surface.text(px + 9, py + 6, "↑ off the scale", TICK, theme.of(series.role))
    for px, py in points[x == cursor]:
        surface.circles(np.array([[px, py, 5.5]]), Stroke(theme.card, 1.5), theme.of(series.role))


def _marks(surface: Surface, points: Floats, series: Series, theme: Theme) -> None:
    colour = theme.of(series.role)

    def around(radius: float) -> Floats:
        return np.column_stack([points, np.full(len(points), radius)])

    match series.style:
        case "line":
            surface.path(points, Stroke(colour, 2.5, DASHES.get(series.role, ())))
        case "dots":
            surface.circles(around(2.2), None, faded(colour, 0.65))
        case "ring":
            surface.circles(around(7.5), Stroke(colour, 2.5))
        case "spot":
            surface.circles(around(5), Stroke(theme.card), colour)


def _crossing(
    surface: Surface, axes: _Axes, line: Series, x: float, label: str, theme: Theme
) -> None:
    px, py = axes.at(x, float(np.interp(x, line.x, line.y)))[0]
    surface.box(QRectF(px - 5, py - 5, 10, 10), theme.card, Stroke(theme.ink, 2))
    if label:
        surface.text(px + 6, py + 16, label, TICK, theme.ink)


def _ticks(most: float, about: int) -> list[float]:
    step = round_below(max(2 * most / about, 1e-9))
    return [step * k for k in range(int(most / step) + 1)]


def _short(value: float) -> str:
    unit, suffix = (1e6, "M") if value >= 1e6 else (1e3, "k") if value >= 1e3 else (1, "")
    return f"{value / unit:.3g}{suffix}"
