"""The charts of where the time goes, and the formula over them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from viewer.marks import Mark, Marks, Points, Role, Space, Style, in_turn, texts
from viewer.marks.charts import Axes, ticks
from viewer.views.inside.trials import Round

CHART = Space("scene", margins=(64, 186, 40, 56))
FORMULA = Space("scene", margins=(20, 62, 20, 0))
MAX_BARS, MAX_COLUMNS = 60, 30
ROUNDS_KEY = "dark: run by this program; pale: repeats, which it skips"


class Factor(NamedTuple):
    """A factor of a running time, drawn at `x`. All but the first have a × sign at `sign_x`."""

    formula: str
    meaning: str
    role: Role
    x: float
    sign_x: float = 0


def formula(factors: Sequence[Factor]) -> list[Marks]:
    """The factors as a product. A new one rises out of the chart."""
    layers = []
    for text, meaning, role, x, sign_x in factors:
        factor = texts(meaning, Points(x, 1, FORMULA, dy=10), text, role, 21, Style.BOLD)
        name = texts(f"{meaning} name", Points(x, 1, FORMULA, dy=-15), meaning, Role.NOTE)
        sign = texts(
            f"times {sign_x}", Points(sign_x, 1, FORMULA, dy=10), "×" if sign_x else "", size=21
        )
        factor = factor.entering(at=Points(0.5, 0.5, CHART), opacity=0, when=(0.55, 1))
        layers += [factor, name.during(0.85, 1), sign.during(0.85, 1)]
    return layers


def product(text: str) -> Marks:
    at = Points(0.5, 1, FORMULA, dy=-52)
    marks = texts("product", at, f"= {text}", size=23, style=Style.BOLD)
    return marks.entering(at=replace(at, dy=10), opacity=0)


class PassChart:
    """A bar for each pass of one round, and grey bars for the worst-case sizes of passes."""

    def __init__(self, passes: Sequence[int], theta: float) -> None:
        n, count = passes[0], max(MAX_BARS, len(passes))
        self.sizes, self.worst_sizes = np.array(passes), n * (1 - theta) ** np.arange(count)
        self.axes = axes = Axes("passes", CHART, (0.3, count + 0.7), (0, n))
        self.scales = [*axes.scales("pass"), _heading("Queries in a pass")]
        keys = np.arange(len(passes))
        bars = axes.bars("passes", keys, keys + 1, 1, self.sizes, Role.ACTIVE)
        self.bars = bars.during(*in_turn(len(keys))).leaving(opacity=0, when=(0.6, 1))
        keys = np.arange(count)
        worst = axes.bars("worst", keys, keys + 1, 1, self.worst_sizes, Role.FADED)
        self.worst = replace(worst, opacity=0.4, when=in_turn(count, each=0.2), leave=None)

    def end_to_end(self, most: int) -> list[Marks]:
        """Both series laid end to end, in two rows. The infinite worst case sums to `most`."""
        axes = Axes("sum", CHART, (0, 1.04 * most))
        layers = [
            *axes.x_axis("queries", ticks(0, most, 6)),
            *axes.upright("limit", most, "n/ϑ", Role.ANSWER),
        ]
        rows = (
            ("at worst", self.worst, self.worst_sizes, 0.55),
            ("this round", self.bars, self.sizes, 0.1),
        )
        for name, bars, sizes, low in rows:
            ends = np.cumsum(sizes)
            at, to = axes.at(ends - sizes, low), axes.at(ends - 0.06 * sizes, low + 0.25)
            label = texts(name, axes.at(0, low + 0.25, dy=12), name, style=Style.LEFT)
            when = in_turn(len(sizes), 0.1, 1, each=0.5)
            layers += [replace(bars, at=at, to=to, when=when), label.during(0.7, 1)]
        covered = self.worst_sizes.sum()
        rest = axes.boxes("rest", (covered, most), (0.55, 0.8), Role.FADED, 0.25)
        return [*layers, rest.entering(to=axes.at(covered, 0.8), when=(0.9, 1))]

    def stacked(self, axes: Axes, number: int) -> Marks:
        """The bars on top of each other, as the bar of their round."""
        ends = np.cumsum(self.sizes)
        at, to = axes.at(number - 1, ends - self.sizes), axes.at(number, ends)
        return replace(self.bars, at=at, to=to, when=(0, 1))


class RoundChart:
    """A bar for each round. `added` extra rounds are inserted as repeats of the first."""

    def __init__(self, rounds: Sequence[Round], added: int = 0) -> None:
        first, last, queries = np.array([(r.number, r.last, r.queries) for r in rounds]).T
        first[1:] += added
        last += added
        self.axes = axes = Axes("rounds", CHART, (0, last[-1]), (0, queries.max()))
        key = texts("key", Points(1, 1, CHART, 0, 34), ROUNDS_KEY, Role.OPTIMUM, 15, Style.RIGHT)
        self.scales = [*axes.scales("round", 8), _heading("Queries in a round"), key]
        when, self.bars = in_turn(first / last[-1], 0.1, 1, each=0.3), []
        for name, x, opacity in ("repeats", (first, last), 0.3), ("run", (first - 1, first), 1):
            bars = axes.boxes(name, x, (0, queries), Role.OPTIMUM, opacity)
            self.bars.append(bars.entering(to=axes.at(x[1], 0), when=when))

    def saving(self, saved: int, label: str) -> list[Marks]:
        """Shading over the first `saved` rounds."""
        axes = self.axes
        shade = axes.boxes("saved", (0, saved), axes.y, Role.LEAVING, 0.2)
        shade = shade.entering(to=Points(0, 1, CHART), when=(0.5, 1))
        return [shade, *axes.upright("start", saved, label, Role.LEAVING)]


def draws_chart(n: int, label: str) -> list[Marks]:
    """Bars of equal height: the same number of draws for each disk."""
    keys = np.arange(count := min(n, MAX_BARS))
    bars = Axes("draws", CHART, (0, count)).bars("draws", keys, keys + 0.5, 1, 1, Role.SAMPLE)
    return [
        replace(bars, opacity=0.7, when=in_turn(count, 0.3)),
        texts("sample", Points(0.5, 0, CHART, dy=-18), label, Role.SAMPLE, 15, Style.BOLD),
    ]


def query_chart(eps: float, log_n: int, name: str, text: str, columns: int) -> list[Marks]:
    """A query's cost as two blocks of squares, log n high: the list, and `columns` for the rest."""
    lists = math.ceil(eps**-2 - 1e-9)
    shown = min(lists, MAX_COLUMNS)
    axes = Axes("cost", CHART, (0, max(shown + log_n + 2, 2.6 * log_n)), (0, log_n))

    def block(
        name: str, text: str, left: float, width: int, role: Role, start: float
    ) -> list[Marks]:
        x, y = np.divmod(np.arange(count := width * log_n), log_n)
        at, to = axes.at(left + x, y, 1, 1), axes.at(left + x + 1, y + 1, -1, -1)
        squares = Marks(name, Mark.BOX, np.arange(count), at, to, role, opacity=0.75)
        label = texts(
            name, axes.at(left, 0, dy=-16), f"{name}: {text}", role, 15, Style.BOLD | Style.LEFT
        )
        return [squares.growing(in_turn(count, start, start + 0.35)), label.during(0.5, 1)]

    cut = f", {shown} shown" if shown < lists else ""
    right = max(shown + 1, 0.3 * axes.x[1])
    return [
        *block("list", f"ε⁻² ≈ {lists:,}{cut}", 0, shown, Role.RELATED, 0.3),
        *block(name, f"{text} ≈ {columns}", right, columns, Role.LEAVING, 0.65),
        _heading(f"The time for one query, in columns of log n ≈ {log_n}"),
    ]


def _heading(text: str) -> Marks:
    return texts(text, Points(0, 1, CHART, -40, 34), text, Role.FOCUS, 15, Style.LEFT | Style.BOLD)
