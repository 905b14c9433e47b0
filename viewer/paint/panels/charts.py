"""The small chart beside the canvas. It is painted like the rest, so that exports have it too."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats
from viewer.paint.canvas.maps import round_below
from viewer.paint.panels.argument import paint_argument
from viewer.paint.panels.plot import paint_plot
from viewer.paint.surface import Stroke, Surface, Type
from viewer.paint.theme import LOOKS, Theme
from viewer.story.frame import Argument, Chart, Curves, Histogram, Plot, Role, Tree

TICK, LABEL = Type(11), Type(12)
LEVELS_DRAWN = 4  # of the tree in full; below them, only the path


def paint_chart(surface: Surface, rect: QRectF, chart: Chart, theme: Theme) -> None:
    match chart:
        case Histogram():
            _histogram(surface, rect, chart, theme)
        case Curves():
            _curves(surface, rect, chart, theme)
        case Tree():
            _tree(surface, rect, chart, theme)
        case Plot():
            paint_plot(surface, rect, chart, theme)
        case Argument():
            paint_argument(surface, rect, chart, theme)


def _histogram(surface: Surface, rect: QRectF, chart: Histogram, theme: Theme) -> None:
    plot, end = rect.adjusted(0, 18, 0, -17), float(chart.edges[-1])
    bars = len(chart.edges) - 1
    width, totals = plot.width() / bars, np.zeros(bars)
    tallest = max(np.max(sum(chart.heights.values(), totals)), 1)
    gap = min(width * 0.06, 2)
    for role, heights in chart.heights.items():
        for bar in np.flatnonzero(heights):
            height = max(heights[bar] / tallest * plot.height(), 1.5)
            totals[bar] += height
            box = QRectF(plot.left() + bar * width, plot.bottom() - totals[bar], width, height)
            surface.box(box.adjusted(gap, 0, -gap, 0), theme.of(role), corner=1.5)
    _baseline(surface, plot, plot.bottom(), theme)
    whole = chart.edges[1] == 1  # then a bar is one degree, and its number goes under its middle
    for tick in _ticks(0, end * 0.96, 6, least=float(chart.edges[1])):
        x = plot.left() + (tick + whole / 2) / end * plot.width()
        surface.text(x, plot.bottom() + 10, f"{tick:,.10g}", TICK, theme.muted, "center")
    if chart.marker:
        value, name = chart.marker
        x = plot.left() + min(value / end, 1) * plot.width()
        name += " →" if value > end else ""
        surface.lines(
            np.array([[x, rect.top() + 2, x, plot.bottom()]]), Stroke(theme.ink, 1.3, (4, 2))
        )
        if x + LABEL.width(name) + 6 < plot.right():
            surface.text(x + 6, rect.top() + 7, name, LABEL, theme.ink)
        else:
            surface.text(x - 6, rect.top() + 7, name, LABEL, theme.ink, "right")


def _curves(surface: Surface, rect: QRectF, chart: Curves, theme: Theme) -> None:
    every = np.array([values for *_, values in chart.series])
    low, top = 0.9 * float(np.nanmin(every)), 1.03 * float(np.nanmax(every)) or 1
    levels = _ticks(low, top, 5)
    margin = max(TICK.width(f"{level:,.10g}") for level in levels) + 8
    plot = rect.adjusted(margin, 20, -6, -17)
    for level in levels:
        y = plot.bottom() - (level - low) / (top - low) * plot.height()
        _baseline(surface, plot, y, theme)
        surface.text(plot.left() - 6, y, f"{level:,.10g}", TICK, theme.muted, "right")
    first, span = chart.x[0], max(chart.x[-1] - chart.x[0], 1)
    for tick in _ticks(first, chart.x[-1], 4, least=1):
        x = plot.left() + (tick - first) / span * plot.width()
        if x + TICK.width(f"{tick:,.0f}") / 2 < plot.right() - TICK.width(chart.x_label) - 6:
            surface.text(x, plot.bottom() + 10, f"{tick:,.0f}", TICK, theme.muted, "center")
    surface.text(plot.right(), plot.bottom() + 10, chart.x_label, TICK, theme.muted, "right")
    key = plot.left()
    for name, role, values in chart.series:
        stroke, y = Stroke(theme.of(role), 2, LOOKS[role].dashes), rect.top() + 7
        surface.lines(np.array([[key, y, key + 20, y]]), stroke)
        surface.text(key + 25, y, name, LABEL, theme.ink)
        key += LABEL.width(name) + 42
        xs = plot.left() + (chart.x - first) / span * plot.width()
        ys = plot.bottom() - (values - low) / (top - low) * plot.height()
        points = np.column_stack([xs, ys])[: chart.shown]
        if len(points := points[np.isfinite(points[:, 1])]):
            surface.path(points, stroke)
            _dot(surface, points[-1, 0], points[-1, 1], 3.5, theme.of(role))


def _tree(surface: Surface, rect: QRectF, chart: Tree, theme: Theme) -> None:
    levels = min(len(chart.path), max(chart.current[0], *chart.remarks, LEVELS_DRAWN) + 1)
    height, plot = rect.height() / levels, rect.adjusted(34, 0, -104, 0)
    type_ = Type(int(min(TICK.size, max(height, 7))))

    def node(level: int, prefix: int) -> tuple[float, float]:
        x = plot.left() + (prefix + 0.5) / 2**level * plot.width()
        return x, rect.top() + (level + 0.5) * height

    full = range(1, min(levels, LEVELS_DRAWN + 1))
    branches = [node(j - 1, p // 2) + node(j, p) for j in full for p in range(2**j)]
    surface.lines(np.array(branches).reshape(-1, 4), Stroke(theme.of(Role.FADED)))
    path = [node(level, prefix) for level, prefix in enumerate(chart.path[:levels])]
    steps = np.array([above + below for above, below in pairwise(path)]).reshape(-1, 4)
    surface.lines(steps, Stroke(theme.of(Role.ACTIVE), 2.5))
    for level, (x, y) in enumerate(path):
        colour = theme.ink if level == chart.current[0] else theme.muted
        surface.text(rect.left(), y, f"j = {level}", type_, colour)
        _dot(surface, x, y, 3, theme.of(Role.ACTIVE))
        if remark := chart.remarks.get(level):
            surface.text(rect.right(), y, remark, type_, colour, "right")
    _dot(surface, *node(*chart.current), 5.5, theme.of(Role.RELATED))


def _ticks(low: float, high: float, about: int, least: float = 0) -> Floats:
    step = round_below(max(2 * (high - low) / about, least, 1e-9))
    step = max(step, 1) if least else step
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step


def _baseline(surface: Surface, plot: QRectF, y: float, theme: Theme) -> None:
    surface.lines(np.array([[plot.left(), y, plot.right(), y]]), Stroke(theme.border))


def _dot(surface: Surface, x: float, y: float, radius: float, colour: str) -> None:
    surface.box(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), colour, corner=radius)
