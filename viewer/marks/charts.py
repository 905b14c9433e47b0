"""Charts, made of marks, so that they move with the picture and a mark can travel into one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from zlib import crc32

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.marks.marks import (
    Mark,
    Marks,
    Numbers,
    Points,
    Role,
    Roles,
    Space,
    Style,
    When,
    in_turn,
    texts,
)

BELOW = Space("below", margins=(44, 26, 24, 26))
BESIDE = Space("beside", margins=(46, 76, 22, 52))
STACK_HEIGHT, USUAL_WIDTH = 86, 760  # the height and typical width of BELOW, in pixels
TICK, LABEL, TITLE = 13, 14, 15  # font sizes
HEADING = Style.LEFT | Style.BOLD | Style.BACKED
ONE = np.arange(1)  # the key of a mark that is alone in its layer


@dataclass(frozen=True)
class Axes:
    """Maps ranges of x and y onto a space. Values outside them are clamped to the edge."""

    name: str
    space: Space
    x: tuple[float, float]
    y: tuple[float, float] = (0, 1)

    def at(self, x: Numbers, y: Numbers, dx: Numbers = 0, dy: Numbers = 0) -> Points:
        return Points(_fraction(x, *self.x), _fraction(y, *self.y), self.space, dx, dy)

    def title(self, text: str) -> Marks:
        """A title in the upper left corner, outside the margins."""
        left, top, _, _ = self.space.margins
        at = Points(0, 1, self.space, 14 - left, top - (20 if top > 30 else 12))
        return texts(f"{self.name} title", at, text, Role.FOCUS, TITLE, HEADING)

    def x_axis(self, label: str, ticks: Floats | Ints, names: Sequence[str] = ()) -> list[Marks]:
        """The label goes under the numbers if there is room, or else at their right end."""
        space, low, names = self.space, self.y[0], names or [short(tick) for tick in ticks]
        at, style = Points(0.5, 0, space, dy=-34), Style.PLAIN
        if space.margins[3] < 40:
            at, style = Points(1, 0, space, 18, -13), Style.RIGHT | Style.BACKED
        numbers = texts(f"{self.name} x", self.at(ticks, low, dy=-13), names, Role.NOTE, TICK)
        return [
            self._lines("axis", Points(0, 0, space), Points(1, 0, space), Role.NOTE),
            replace(numbers, keys=_tick_keys(ticks)),
            texts(f"{self.name} x label", at, label, Role.NOTE, LABEL, style),
        ]

    def y_axis(self, ticks: Floats, values: Ints | None = None) -> list[Marks]:
        """Grid lines at the ticks, labelled with `values` if given, as on a log scale."""
        (left, right), keys = self.x, _tick_keys(ticks)
        names = [short(value) for value in (ticks if values is None else values)]
        rules = self._lines("rules", self.at(left, ticks), self.at(right, ticks), Role.FADED)
        at = self.at(left, ticks, dx=-7)
        numbers = texts(f"{self.name} y", at, names, Role.NOTE, TICK, Style.RIGHT)
        return [replace(rules, keys=keys, opacity=0.3), replace(numbers, keys=keys)]

    def scales(self, x_label: str, about: int = 7, least: float = 1) -> list[Marks]:
        """Both axes, with roughly `about` ticks on x, and no two ticks closer than `least`."""
        across = self.x_axis(x_label, ticks(*self.x, about, least))
        return [*across, *self.y_axis(ticks(*self.y, 5, least))]

    def upright(self, name: str, x: float, label: str, role: Role) -> list[Marks]:
        """A dashed vertical line with a label. If x is beyond the scale, only the label shows."""
        beyond = bool(x > self.x[1])
        line = self._lines(name, self.at(x, self.y[0]), self.at(x, self.y[1], dy=20), role, 2.2)
        at, style = self.at(x, self.y[1], 7, 13), HEADING
        return [
            replace(line, style=Style.DASHED, opacity=float(not beyond)),
            texts(f"{self.name} {name}", at, f"{label} →" if beyond else label, role, TITLE, style),
        ]

    def level(self, name: str, y: float, label: str, role: Role, dy: float = 0) -> list[Marks]:
        """A dashed horizontal line, with a label at its right end, raised by `dy` pixels."""
        line = self._lines(name, self.at(self.x[0], y), self.at(self.x[1], y), role, 2.2)
        at, style = self.at(self.x[1], y, 8, dy), Style.LEFT | Style.BOLD
        label_marks = texts(f"{self.name} {name}", at, label, role, LABEL, style)
        return [replace(line, style=Style.DASHED), label_marks]

    def dots(
        self,
        name: str,
        x: Numbers,
        y: Numbers,
        role: Roles | Role,
        size: float,
        style: Style = Style.PLAIN,
    ) -> Marks:
        keys, at = np.arange(np.broadcast(x, y).size), self.at(x, y)
        return Marks(f"{self.name} {name}", Mark.DOT, keys, at, None, role, size, style=style)

    def curve(self, name: str, x: Floats, y: Floats, role: Role) -> list[Marks]:
        """A line through the points with finite y, and a dot on the last. New segments grow."""
        (known,) = np.nonzero(np.isfinite(y))
        start, end = (self.at(x[part], y[part]) for part in (known[:-1], known[1:]))
        line = replace(self._lines(name, start, end, role, 2.5), keys=known[1:])
        tip = self.dots(f"{name} tip", x[known[-1:]], y[known[-1:]], role, 3.5)
        return [line.growing((0, 1)), tip]

    def bars(
        self, name: str, keys: Ints, x: Numbers, width: Numbers, top: Numbers, role: Roles | Role
    ) -> Marks:
        """Bars centred on x. They rise from the axis on entering, and sink into it on leaving."""
        left, right, low = x - 0.43 * width, x + 0.43 * width, self.y[0]
        bars = Marks(name, Mark.BOX, keys, self.at(left, low), self.at(right, top), role)
        return bars.entering(to=self.at(right, low)).leaving(to=self.at(right, low))

    def boxes(
        self,
        name: str,
        x: tuple[Numbers, Numbers],
        y: tuple[Numbers, Numbers],
        role: Role,
        opacity: float,
    ) -> Marks:
        """Filled rectangles. `x` and `y` each hold the low and the high ends."""
        low, high = map(self.at, x, y)
        keys = np.arange(np.broadcast(*x, *y).size)
        return Marks(name, Mark.BOX, keys, low, high, role, opacity=opacity)

    def key(self, entries: Sequence[tuple[str, Role]]) -> Marks:
        """The names of the series in their colours, in two columns over the chart."""
        row, column = np.divmod(np.arange(len(entries)), 2)
        at = Points(column * 0.58, 1, self.space, 14 - self.space.margins[0], 33 - 18 * row)
        names, roles = [f"● {name}" for name, _ in entries], [role for _, role in entries]
        return texts(f"{self.name} key", at, names, np.array(roles), LABEL, Style.LEFT)

    def _lines(self, name: str, at: Points, to: Points, role: Role, size: float = 1) -> Marks:
        return Marks(f"{self.name} {name}", Mark.LINE, ONE, at, to, role, size)


def plot(title: str, x_label: str, x_most: float, y_most: float) -> tuple[Axes, list[Marks]]:
    """Axes that start at 0, in the panel beside the picture, and the marks that draw them."""
    axes = Axes(title, BESIDE, (0, x_most), (0, y_most))
    return axes, [axes.title(title), *axes.scales(x_label, 4, least=0)]


def curves(
    title: str,
    x_label: str,
    x: Floats,
    series: Sequence[tuple[str, Role, Floats]],
    shown: int,
    space: Space = BELOW,
) -> list[Marks]:
    """A line chart of named series over x, drawn as far as the first `shown` points."""
    every = np.array([values for *_, values in series])
    low, top = 0.9 * float(np.nanmin(every)), 1.03 * float(np.nanmax(every)) or 1
    axes = Axes(title, space, (x[0], x[0] + 1.15 * max(x[-1] - x[0], 1)), (low, top))
    marks = [axes.title(title), *axes.x_axis(x_label, ticks(x[0], x[-1], 3, least=1))]
    for index, (name, role, values) in enumerate(series):
        marks += axes.curve(name, x[:shown], values[:shown], role)
        if len(series) > 1:
            at = Points(1, 1, space, -130 * index, 14)
            marks.append(texts(f"{title} {name}", at, f"● {name}", role, LABEL, Style.RIGHT))
    return [*marks, *axes.y_axis(ticks(low, top, 3))]


@dataclass(frozen=True)
class DotPlot:
    """Dots stacked over integers. Each stack covers `step` values and is `columns` dots wide."""

    axes: Axes
    step: int
    columns: int
    radius: float

    @staticmethod
    def fitting(
        name: str, values: Ints, most: float, space: Space = BELOW, spaced: bool = False
    ) -> "DotPlot":
        """A plot from 0 to `most`, with the largest dots for which these values' stacks fit.

        If `spaced`, the values may be multiples of some number, which leaves room for wider stacks.
        """
        width = USUAL_WIDTH * (space.part[2] - space.part[0])
        spacing = max(np.gcd.reduce(values[values > 1], initial=0), 1) if spaced else 1
        axes = Axes(name, space, (-0.6, 1.08 * (most + 1)))
        for radius in 7, 6, 5, 4, 3, 2.5, 2:
            pitch, unit = 2 * radius + 1, width / (most + 2)
            step = math.ceil(pitch / unit)
            tallest = np.bincount(np.minimum(values, int(most) + 1) // step).max(initial=1)
            columns = math.ceil(tallest / (STACK_HEIGHT // pitch))
            fit = max(int(0.8 * spacing * unit / pitch), 1)
            if columns <= fit:
                break
        return DotPlot(axes, step, min(columns, fit), radius)

    def x_axis(self, label: str) -> list[Marks]:
        about = 20 * (self.axes.space.part[2] - self.axes.space.part[0])
        return self.axes.x_axis(label, ticks(0, self.axes.x[1] / 1.08 - 1, about, least=1))

    def positions(self, values: Ints, order: Ints | Floats) -> Points:
        """Where each dot goes. A stack is sorted upward by `order`, and squeezed if too tall."""
        stacks = np.minimum(values, int(self.axes.x[1])) // self.step
        ranked, sizes = np.lexsort((order, stacks)), np.bincount(stacks)
        ranks = np.empty_like(ranked)
        ranks[ranked] = np.arange(len(values)) - (np.cumsum(sizes) - sizes)[stacks[ranked]]
        row, column = np.divmod(ranks, self.columns)
        pitch = 2 * self.radius + 1
        rise = np.minimum(pitch, STACK_HEIGHT / np.ceil(sizes[stacks] / self.columns))
        across = np.minimum(sizes[stacks] - row * self.columns, self.columns)
        dx, dy = (column - (across - 1) / 2) * pitch, row * rise + self.radius + 2
        return self.axes.at(values, 0, dx, dy)


def counter(label: Marks, readings: Sequence[str], times: Floats) -> list[Marks]:
    """A label that shows `readings[i]` from `times[i]` on, and keeps the last reading.

    It suits a count of marks that arrive one by one, which a tween of the number would not follow.
    """
    earlier = replace(label, name=f"{label.name} so far", keys=np.arange(len(readings) - 1))
    last = replace(label, keys=np.array([crc32(readings[-1].encode())]), text=readings[-1:])
    return [
        replace(earlier, text=readings[:-1]).transient((times[:-1], times[1:])),
        last.entering(when=(times[-1], times[-1])).leaving(when=(0, 0)),
    ]


def accelerating(count: int, start: float = 0, stop: float = 1) -> When:
    """Like `in_turn`, but the first mark is slow, and the rest come ever quicker."""
    turns = np.linspace(0, 1, count) ** 0.55
    starts, _ = in_turn(turns, start, stop, each=0.2)
    return starts, starts + (stop - start) * (0.36 - 0.16 * turns)


def ticks(low: float, high: float, about: float, least: float = 0) -> Floats:
    """Roughly `about` round numbers from `low` to `high`, no closer together than `least`."""
    step = round_below(max(2 * (high - low) / about, least, 1e-9))
    return np.arange(math.ceil(low / step), math.floor(high / step + 1e-9) + 1, dtype=float) * step


def round_below(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is not above the value."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(power * next((k for k in (5, 2) if k * power <= value), 1))


def short(value: float) -> str:
    unit, suffix = (1e6, "M") if value >= 1e6 else (1e3, "k") if value >= 1e3 else (1, "")
    return f"{value / unit:.4g}{suffix}"


def _fraction(values: Numbers, low: float, high: float) -> Floats:
    return np.asarray(np.clip((np.asarray(values, float) - low) / (high - low), 0, 1))


def _tick_keys(values: Floats | Ints) -> Ints:
    """Keys made from the values, so that a tick moves with its value when the scale changes."""
    return np.asarray(np.round(values * 10_000), np.int64)
