"""The small chart beside the canvas. It is painted like the rest, so that exports have it too."""

from itertools import pairwise

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats
from viewer.marks.frame import Argument, Chart, Curves, Histogram, Plot, Role, Tree
from viewer.render.canvas.maps import round_below
from viewer.render.panels.argument import paint_argument
from viewer.render.panels.plot import paint_plot
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import LOOKS, Theme

TEXT = Type(13)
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
    bars, start, end = len(chart.edges) - 1, float(chart.edges[0]), float(chart.edges[-1])
    totals = np.zeros(bars)
    tallest = float(np.max(sum(chart.heights.values(), totals), initial=1))
    plot = _y_axis(surface, rect, 0, tallest, _ticks(0, tallest, 4, least=1), theme)
    width = plot.width() / bars
    gap = width * 0.14

    def across(value: float) -> float:
        return plot.left() + (value - start) / (end - start) * plot.width()

    for role, heights in chart.heights.items():
        for bar in np.flatnonzero(heights):
            height = max(heights[bar] / tallest * plot.height(), 1.5)
            totals[bar] += height
            box = QRectF(plot.left() + bar * width, plot.bottom() - totals[bar], width, height)
            surface.box(box.adjusted(gap, 0, -gap, 0), theme.of(role), corner=1.5)
    for tick in _ticks(max(start, 0), end * 0.97, 6, least=(end - start) / bars):
        surface.text(across(tick), plot.bottom() + 11, f"{tick:,.10g}", TEXT, theme.muted, "center")
    if not chart.marker:
        return
    value, name = chart.marker
    x, y = across(value), rect.top() + 7
    if value > end:  # a line would stand at a false place
        surface.text(plot.right(), y, f"{name} →", TEXT, theme.ink, "right")
        return
    surface.lines(np.array([[x, rect.top(), x, plot.bottom()]]), Stroke(theme.ink, 1.6, (4, 2)))
    if x + TEXT.width(name) + 6 < plot.right():
        surface.text(x + 6, y, name, TEXT, theme.ink)
    else:
        surface.text(x - 6, y, name, TEXT, theme.ink, "right")


def _y_axis(
    surface: Surface, rect: QRectF, low: float, top: float, levels: Floats, theme: Theme
) -> QRectF:
    """Returns the room for the data, with a row left free above it and below."""
    margin = max(TEXT.width(f"{level:,.10g}") for level in levels) + 8
    plot = rect.adjusted(margin, 22, -6, -19)
    for level in levels:
        y = plot.bottom() - (level - low) / (top - low) * plot.height()
        surface.lines(np.array([[plot.left(), y, plot.right(), y]]), Stroke(theme.border))
        surface.text(plot.left() - 6, y, f"{level:,.10g}", TEXT, theme.muted, "right")
    return plot


def _curves(surface: Surface, rect: QRectF, chart: Curves, theme: Theme) -> None:
    every = np.array([values for *_, values in chart.series])
    low, top = 0.9 * float(np.nanmin(every)), 1.03 * float(np.nanmax(every)) or 1
    plot = _y_axis(surface, rect, low, top, _ticks(low, top, 4), theme)
    first, span = chart.x[0], max(chart.x[-1] - chart.x[0], 1)
    for tick in _ticks(first, chart.x[-1], 4, least=1):
        x = plot.left() + (tick - first) / span * plot.width()
        if x + TEXT.width(f"{tick:,.0f}") / 2 < plot.right() - TEXT.width(chart.x_label) - 6:
            surface.text(x, plot.bottom() + 11, f"{tick:,.0f}", TEXT, theme.muted, "center")
    surface.text(plot.right(), plot.bottom() + 11, chart.x_label, TEXT, theme.muted, "right")
    key = plot.left()
    for name, role, values in chart.series:
        stroke, y = Stroke(theme.of(role), 2.5, LOOKS[role].dashes), rect.top() + 7
        surface.lines(np.array([[key, y, key + 20, y]]), stroke)
        surface.text(key + 25, y, name, TEXT, theme.ink)
        key += TEXT.width(name) + 42
        xs = plot.left() + (chart.x - first) / span * plot.width()
        ys = plot.bottom() - (values - low) / (top - low) * plot.height()
        points = np.column_stack([xs, ys])[: chart.shown]
        if len(points := points[np.isfinite(points[:, 1])]):
            surface.path(points, stroke)
            _dot(surface, points[-1, 0], points[-1, 1], 3.5, theme.of(role))


def _tree(surface: Surface, rect: QRectF, chart: Tree, theme: Theme) -> None:
    height = min(rect.height() / len(chart.path), 44)
    plot = rect.adjusted(58, 0, -112, 0)

    def node(level: int, prefix: int) -> tuple[float, float]:
        x = plot.left() + (prefix + 0.5) / 2**level * plot.width()
        return x, rect.top() + (level + 0.5) * height

    full = range(1, min(chart.grown, LEVELS_DRAWN) + 1)
    branches = [node(j - 1, p // 2) + node(j, p) for j in full for p in range(2**j)]
    surface.lines(np.array(branches).reshape(-1, 4), Stroke(theme.of(Role.FADED), 1.3))
    path = [node(level, prefix) for level, prefix in enumerate(chart.path[: chart.grown + 1])]
    steps = np.array([above + below for above, below in pairwise(path)]).reshape(-1, 4)
    surface.lines(steps, Stroke(theme.muted, 2.5))
    for x, y in path:
        _dot(surface, x, y, 3, theme.muted)
    _dot(surface, *node(*chart.current), 6, theme.of(Role.ACTIVE))
    labelled: list[int] = []
    for level in (chart.current[0], *chart.remarks, *range(len(path))):  # as far as there is room
        if all(abs(level - other) * height >= TEXT.size for other in labelled):
            labelled.append(level)
            y, colour = path[level][1], theme.ink if level == chart.current[0] else theme.muted
            surface.text(rect.left(), y, f"level {level}", TEXT, colour)
            if remark := chart.remarks.get(level):
                surface.text(rect.right(), y, remark, TEXT, colour, "right")


def _ticks(low: float, high: float, about: int, least: float = 0) -> Floats:
    step = round_below(max(2 * (high - low) / about, least, 1e-9))
    step = max(step, 1) if least else step
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1) * step


def _dot(surface: Surface, x: float, y: float, radius: float, colour: str) -> None:
    surface.box(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), colour, corner=radius)
