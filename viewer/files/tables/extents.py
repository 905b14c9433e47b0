"""Stages "values" and "scene" for shapes that a table gives by their ends: boxes and intervals."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import FileError
from viewer.files.dates import Calendar, is_time
from viewer.files.tables.column import Column, ratio
from viewer.files.tables.extraction import Values, cell_error
from viewer.files.tables.numerals import is_missing
from viewer.scene.figures import BoxFigures, Figures, IntervalFigures, Kind, TimeFigures
from viewer.scene.rounding import multiplied
from viewer.scene.table import Table
from viewer.wording import quoted

_PLAIN_ISO = re.compile(r"(?:[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?\n)+", re.ASCII)


@dataclass
class TimeColumn(Column):
    calendar: Calendar = field(default_factory=Calendar)

    def holds_value(self, text: str) -> bool:
        return is_time(text) or super().holds_value(text)

    def number(self, text: str) -> float:
        return math.nan if is_missing(text) else self.calendar.seconds(text)

    def plain_numbers(self, cells: Sequence[str]) -> Floats:
        """NumPy reads a block of ISO 8601 without zones. Anything else is left to `number`."""
        if _PLAIN_ISO.fullmatch("\n".join(cells) + "\n"):
            with suppress(ValueError, FileError):
                self.number(cells[0])  # raises if they are not of the sort of the first time
                return np.array(cells, "datetime64[s]").astype(np.int64).astype(float)
        return np.full(len(cells), math.nan)


def as_times(table: Table, columns: list[Column]) -> list[Column]:
    """The columns of a start and an end as times, if that is what they mostly hold."""
    cells = [text for row in table.sample for c in columns if not is_missing(text := c.text(row))]
    if columns[0].role != "start" or 2 * sum(map(is_time, cells)) <= len(cells):
        return columns
    calendar = Calendar()
    calendar.learn(c.text(row) for row in table.rows(np.arange(len(table))) for c in columns)
    return [TimeColumn(c.role, c.index, None, None, math.nan, calendar=calendar) for c in columns]


def figures_of(table: Table, values: Values, scale: float) -> tuple[Figures, list[str]]:
    """With notes on how they were read."""
    columns, first = values.columns, values.columns[0]
    kind: Kind = IntervalFigures if first.role == "start" else BoxFigures
    unit = next((column.unit for column in columns if column.unit), None)
    ends = tuple(
        multiplied(row, _factor(table, c, unit))
        for row, c in zip(values.numbers, columns, strict=True)
    )
    _check_order(table, values, ends, kind)
    sources = ", ".join(f"{column.role} from {column.named(table)}" for column in columns)
    notes = [f"{kind.name.title()}: {sources}{f', in {unit}' if unit else ''}."]
    if isinstance(first, TimeColumn):
        kind, calendar = TimeFigures, first.calendar
        zones = "shown in UTC" if calendar.has_zones else "taken as they stand, with no time zone"
        order = f" Dates are read {calendar.order}." if calendar.order else ""
        notes.append(f"They are times, {zones}.{order}")
    if scale != 1:
        notes.append(f"Every {kind.size_noun} times {scale:g}, about the middle.")
    return kind(*kind.scaled(ends, scale)), notes


def _factor(table: Table, column: Column, unit: str | None) -> float:
    factor = ratio(column.unit, unit, math.nan) if column.unit and unit else 1.0
    if math.isnan(factor):
        raise FileError(
            f"{column.named(table)} is in {column.unit}, and not in {unit} as others are"
        )
    return factor


def _check_order(table: Table, values: Values, ends: Sequence[Floats], kind: Kind) -> None:
    wrong = np.flatnonzero(~kind.valid(ends))
    if not len(wrong):
        return
    i = wrong[0]
    low, high = next(
        (values.columns[a], values.columns[b]) for a, b in kind.ordered if ends[a][i] > ends[b][i]
    )
    row, line = next(table.rows(values.rows[[i]])), int(table.lines[values.rows[i]])
    others = f"; so it is in {len(wrong):,} rows in all" if len(wrong) > 1 else ""
    before = "before" if high.role == "end" else "below"
    reason = FileError(f"is {before} its {low.role}, {quoted(low.text(row))}{others}")
    raise cell_error(table, line, high.index, high.text(row), reason)
