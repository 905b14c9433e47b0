"""The axis under lanes, of numbers or of times."""

import math
from collections.abc import Callable
from datetime import datetime

import numpy as np
from PySide6.QtCore import QRectF

from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import Theme, faded
from viewer.render.viewport import AXIS, Viewport
from viewer.scene.times import DAY, EPOCH, brief

Ticks = Callable[[float, float, float], list[tuple[float, str]]]  # (low, high, minimum gap)
TICK_FONT = Font(12)
TICK_GAP = 95  # pixels, at least
CLOCK_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200)
DAY_STEPS = (1, 2, 4, 7, 14)
MONTH = 30 * DAY
CALENDAR = tuple((datetime(year, 1, 1) - EPOCH).total_seconds() for year in (1, 9999))


def paint_rules(surface: Surface, view: Viewport, ticks: Ticks, theme: Theme) -> None:
    rules = [(x, 0, x, view.height) for x, _ in _in_view(view, ticks)]
    surface.lines(np.reshape(rules, (-1, 4)), Stroke(faded(theme.muted, 0.15), 0.8))


def paint_axis(surface: Surface, view: Viewport, ticks: Ticks, theme: Theme) -> None:
    top, marks = view.height - AXIS, _in_view(view, ticks)
    surface.box(QRectF(0, top, view.width, AXIS), theme.card)
    lines = [(0, top, view.width, top), *((x, top, x, top + 5) for x, _ in marks)]
    surface.lines(np.array(lines, float), Stroke(theme.muted))
    free = 0.0
    for x, text in marks:
        half = TICK_FONT.width(text) / 2
        if free <= x - half and x + half <= view.width:
            surface.text(x, top + 14, text, TICK_FONT, theme.ink, "center")
            free = x + half + 10


def number_ticks(low: float, high: float, gap: float) -> list[tuple[float, str]]:
    step = _round_above(gap)
    return [(at, f"{at:,.14g}".replace("-", "−")) for at in _multiples(low, high, step)]


def time_ticks(low: float, high: float, gap: float) -> list[tuple[float, str]]:
    """The date is shown at each midnight, and at the second tick, since the first may not fit."""
    low, high = max(low, CALENDAR[0]), min(high, CALENDAR[1])
    step = next((s for s in (*CLOCK_STEPS, *(d * DAY for d in DAY_STEPS)) if s >= gap), None)
    if step is None:
        return _month_ticks(low, high, gap)
    ticks = []
    for index, at in enumerate(_multiples(low, high, step)):
        text = brief(at).removesuffix(":00" if step >= 60 else "")
        ticks.append((at, text if index == 1 else text.rpartition(" ")[2]))
    return ticks


def _month_ticks(low: float, high: float, gap: float) -> list[tuple[float, str]]:
    months = next((k for k in (1, 2, 3, 6) if k * MONTH >= gap), 0)
    months = months or 12 * math.ceil(_round_above(gap / MONTH / 12))
    first, last = (12 * (1970 + at / DAY / 365.2425) for at in (low, high))
    ticks = []
    for count in _multiples(max(first - 1, 12), last + 1, months):
        date = datetime(int(count // 12), int(count % 12) + 1, 1)
        ticks.append(((date - EPOCH).total_seconds(), date.isoformat()[: 7 if months < 12 else 4]))
    return ticks


def _in_view(view: Viewport, ticks: Ticks) -> list[tuple[float, str]]:
    left, _, right, _ = view.box
    marks = ticks(left, right, TICK_GAP / view.scale)
    return [(view.to_pixels(at, 0.0)[0], text) for at, text in marks]


def _round_above(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return next(k * power for k in (1, 2, 5, 10, 20) if k * power >= value)


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
