"""A panel beside the picture that shows an argument: claims, proven ranges and a conclusion."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from viewer.marks.charts import LABEL, Axes
from viewer.marks.marks import Mark, Marks, Points, Role, Space, Style, texts
from viewer.wording import at_least, decimal

SPACE = Space("beside", margins=(18, 40, 22, 8))
CLAIM_ROW, BAND_ROW, LABEL_ROW, LAST_ROW, MIN_HEIGHT = 60, 48, 30, 56, 340  # relative heights


@dataclass(frozen=True)
class Claim:
    premise: str
    statement: str
    role: Role


@dataclass(frozen=True)
class Band:
    """A proven range of densities, from `low` to `high`, and the density that was found."""

    label: str
    low: float
    high: float
    found: float


@dataclass(frozen=True)
class Bands:
    """Bands on an `axis` of densities. Space is reserved for `rows`, so a new one moves nothing."""

    bands: Sequence[Band]
    optimum: float
    axis: tuple[float, float]
    rows: int = 1


def argument(
    title: str, claims: Sequence[Claim], conclusion: str, bands: Bands | None = None
) -> list[Marks]:
    top = len(claims) * CLAIM_ROW
    bottom = top + (bands.rows * BAND_ROW + 2 * LABEL_ROW + 8 if bands else 0)
    height = max(bottom + LAST_ROW, MIN_HEIGHT)
    axes = Axes(title, SPACE, bands.axis if bands else (0, 1), (height, 0))
    left, y = axes.x[0], np.arange(len(claims)) * CLAIM_ROW
    premises, statements = [c.premise for c in claims], [c.statement for c in claims]
    roles = np.array([claim.role for claim in claims], int)
    ending = texts("conclusion", axes.at(left, bottom + 14), conclusion, size=16, style=Style.LEFT)
    return [
        axes.title(title),
        texts("premises", axes.at(left, y + 12), premises, Role.NOTE, 15, Style.LEFT),
        texts("statements", axes.at(left, y + 37), statements, roles, 21, Style.LEFT | Style.BOLD),
        *(_bands(axes, bands, top + LABEL_ROW) if bands else ()),
        replace(ending, to=Points(1, 0, SPACE)),
    ]


def _bands(axes: Axes, bands: Bands, top: float) -> list[Marks]:
    low, high, found = np.array([(band.low, band.high, band.found) for band in bands.bands]).T
    rows, labels = np.arange(len(low)), [band.label for band in bands.bands]
    y, last = top + (rows + (0.7 if labels[0] else 0.3)) * BAND_ROW, bands.bands[-1]
    left, right = (axes.at(end, y) for end in axes.x)
    spans = Marks("bands", Mark.BOX, rows, axes.at(low, y, dy=9), axes.at(high, y, dy=-9))
    ends = [at_least(last.low)] if labels[0] else [f"{last.low:g}", f"{last.high:g}"]
    roles = np.where(rows == rows[-1], Role.FOCUS, Role.NOTE)
    over, under = axes.at(bands.optimum, top - 12), axes.at(last.found, y[-1], dy=-38)
    at_ends = axes.at(np.array([last.low, last.high][: len(ends)]), y[-1], dy=-20)
    return [
        replace(spans, role=Role.ACTIVE, opacity=0.22).entering(at=axes.at(high, y, dy=9)),
        Marks("band axes", Mark.LINE, rows, left, right, Role.NOTE),
        texts("band labels", replace(left, dy=20), labels, roles, LABEL, Style.LEFT),
        texts("band ends", at_ends, ends, Role.NOTE),
        axes.dots("found", found, y, Role.ANSWER, 5.5),
        axes.dots("optimum", bands.optimum, y, Role.OPTIMUM, 8.5, Style.HOLLOW),
        texts("optimum", over, f"optimum {decimal(bands.optimum)}", Role.OPTIMUM),
        texts("found", under, f"found {decimal(last.found)}", Role.ANSWER),
    ]
