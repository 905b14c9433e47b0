"""A column of cells as numbers in one unit, or as times."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import FileError, Unclear
from viewer.files.dates import Calendar, is_time, on_date
from viewer.files.tables.compounds import Compound
from viewer.files.tables.intervals import sort_in
from viewer.files.tables.numerals import (
    Numeral,
    is_missing,
    is_number,
    mostly,
    parse_angle,
    parse_number,
)
from viewer.files.units import ANGLES, metres
from viewer.scene.rounding import multiplied
from viewer.scene.table import Row, Table, cell
from viewer.wording import quoted

_SIDES = {"lon": "EW", "lat": "NS"}
_SUFFIX = re.compile(r"[^\d\n.,]+$")
# A comma that separates no thousands.
_STRAY_COMMA = re.compile(
    r",(?:(?!\d{3}(?![\deE]))|(?<!\d,)|(?<=\D0,)|(?<=\d{4},)"
    r"|(?<=\.\d,)|(?<=\.\d\d,)|(?<=\.\d{3},))"
)
_PLAIN_ISO = re.compile(r"(?:[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?\n)+", re.ASCII)
_ROWS_SEARCHED = 2000  # for a decimal mark


@dataclass
class Column:
    role: str
    index: int
    compound: Compound | None
    unit: str | None  # of bare numbers; if None, the first unit in a cell is adopted
    body_radius: float  # NaN in the plane
    mark: str | None = None  # the decimal mark, if known
    mark_given: bool = False  # the user gave the mark, so no cell may use the other
    cell_units: set[str] = field(default_factory=set)
    has_bare_cells: bool = False  # numbers without a unit
    beyond_plain: bool = False  # some cell was more than a plain number: parse from text

    @property
    def sources(self) -> tuple[int, ...]:
        return self.compound.columns if self.compound else (self.index,)

    def named(self, table: Table) -> str:
        return " + ".join(map(table.name, self.sources))

    def text(self, row: Row) -> str:
        if self.compound is None:
            return cell(row, self.index)
        return self.compound.text(*(cell(row, index) for index in self.sources))

    def holds_value(self, text: str) -> bool:
        return is_number(text)

    def number(self, text: str) -> float:
        """NaN if it is marked missing. The text of an error completes "'abc' …"."""
        if is_missing(text):
            return math.nan
        if numeral := parse_number(text):
            value = float(multiplied(np.array(self._value(numeral)), self._factor(numeral)))
            self.has_bare_cells |= numeral.unit is None
        elif self.role in _SIDES and (angle := parse_angle(text)):
            if angle[1] not in _SIDES[self.role]:
                raise FileError(f"is no {'longitude' if self.role == 'lon' else 'latitude'}")
            value = angle[0] / ANGLES[self.unit or "°"]
        elif re.fullmatch(r"[-+−]?(inf|infinity|∞)", text.strip().casefold()):
            value = math.inf
        else:
            raise FileError("is not a number")
        if not math.isfinite(value):
            raise FileError("is not a finite number")
        return value

    def plain_numbers(self, cells: Sequence[str]) -> Floats:
        """Many cells at once; not finite wherever a cell needs `number` to look at it."""
        text = "\n" + "\n".join(cells) + "\n"
        if text.count("\n") != len(cells) + 1 or "_" in text or (self.mark is None and "." in text):
            return np.full(len(cells), math.nan)
        suffix, factor = self._first_unit(cells)
        plain = self._simplified(text.replace(suffix + "\n", "\n") if suffix else text)
        values = _floats(cells if plain is text else plain.split("\n")[1:-1])
        self.beyond_plain |= len(plain) != len(text) or not np.isfinite(values).all()
        if not suffix or text.count(suffix + "\n") == len(cells):
            suffixed = np.array(bool(suffix))
        else:
            suffixed = np.array([c.endswith(suffix) for c in cells])
        self.has_bare_cells |= bool(np.any(np.isfinite(values) & ~suffixed))
        return np.where(suffixed, multiplied(values, factor), values)

    def _simplified(self, text: str) -> str:
        """Respell the usual forms as Python does."""
        text = text.replace("−", "-")
        text = swap_marks(text) if self.mark == "," else text
        if self.mark is None and "," in text:
            return text
        grouped = text.replace("\n ", "\n") if " " in text else text
        for separator in " \xa0\u202f'":
            if separator in grouped and "," not in text:
                grouped = grouped.replace(separator, ",")
        if "," in grouped and not _STRAY_COMMA.search(grouped):
            return grouped.replace(",", "")
        return text

    def _first_unit(self, cells: Sequence[str]) -> tuple[str, float]:
        for text in cells[:3]:
            numeral = parse_number(text)
            if numeral and numeral.unit and (suffix := _SUFFIX.search(text)):
                try:
                    return suffix[0], self._factor(numeral)
                except FileError:
                    break
        return "", 1.0

    def _value(self, numeral: Numeral) -> float:
        values = numeral.values
        if self.mark in values:
            return values[self.mark]
        if self.mark_given:
            raise Unclear("does not have the decimal mark given with --decimal")
        if len(set(values.values())) == 1:
            return next(iter(values.values()))
        if self.role in _SIDES:
            return min(values.values(), key=abs)
        low, high = sorted(values.values(), key=abs)
        raise Unclear(f"may be {low:g} or {high:g}; say --decimal point or --decimal comma")

    def _factor(self, numeral: Numeral) -> float:
        if numeral.unit is None:
            return 1.0
        unit = unit_on_body(numeral.unit, self.body_radius)
        self.unit = self.unit or unit
        if self.role in _SIDES:
            factor = ANGLES.get(unit, math.nan) / ANGLES[self.unit]
        elif numeral.square and self.role != "area":
            raise FileError("is an area, not a length")
        else:
            factor = ratio(unit, self.unit, self.body_radius) ** (2 if self.role == "area" else 1)
        if math.isnan(factor):
            raise FileError(f"is in {unit}, which cannot be converted to {self.unit}")
        self.cell_units.add(unit)
        return factor


@dataclass
class TimeColumn(Column):
    calendar: Calendar = field(default_factory=Calendar)
    wraps: bool = False  # an end with no date of its own, which may lie after midnight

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


def as_times(
    table: Table, columns: list[Column], roles: Mapping[str, int], order: str | None
) -> list[Column]:
    """The columns of a start and an end as times, if that is what they mostly hold."""
    cells = [text for row in table.sample for c in columns if not is_missing(text := c.text(row))]
    if columns[0].role != "start" or not mostly(is_time, cells):
        if roles.keys() & {"date", "end_date"}:
            raise Unclear("a column of dates needs a start and an end that are times, such as 9:30")
        return columns
    is_clock = [sort_in(table, column.index) == "clock" for column in columns]
    date = roles.get("date", None if is_clock[0] else roles["start"])
    dates = date, roles.get("end_date", date)
    calendar, times = Calendar(order, late=any(is_clock)), list[Column]()
    for column, clock, day in zip(columns, is_clock, dates, strict=True):
        joined = Compound((column.index, day), _dated) if clock and day is not None else None
        wraps = clock and column.role == "end" and "end_date" not in roles
        times.append(
            TimeColumn(
                column.role, column.index, joined, None, math.nan, calendar=calendar, wraps=wraps
            )
        )
    calendar.learn(column.text(row) for row in table.rows() for column in times)
    return times


def _dated(clock: str, date: str) -> str:
    return "" if is_missing(date) else on_date(clock, date)


def ratio(unit: str, target: str, body_radius: float) -> float:
    return 1.0 if unit == target else metres(unit, body_radius) / metres(target, body_radius)


def unit_on_body(unit: str, body_radius: float) -> str:
    """On a planet, "nm" means nautical miles, not nanometres."""
    return "nmi" if unit == "nm" and not math.isnan(body_radius) else unit


def swap_marks(text: str) -> str:
    return text.replace(".", "\0").replace(",", ".").replace("\0", ",")


def find_marks(table: Table, columns: Sequence[Column]) -> None:
    """Give each column the decimal mark that its own cells prove, or else its neighbours'."""
    rows = table.sample
    proven = [_marks_proven(table, rows, column) for column in columns]
    if not all(proven) and len(table) > len(rows):
        spread = np.unique(np.linspace(0, len(table) - 1, _ROWS_SEARCHED).astype(int))
        rows = rows + list(table.rows(spread))
        proven = [
            marks or _marks_proven(table, rows, c) for marks, c in zip(proven, columns, strict=True)
        ]
    shared = set().union(*proven) or _marks_assumed(table, rows, columns)
    for column, marks in zip(columns, proven, strict=True):
        marks = marks or shared
        column.mark = next(iter(marks)) if len(marks) == 1 else None
        if table.typed and column.mark == ",":
            column.mark = None


def doubt_about_points(table: Table, columns: Sequence[Column]) -> list[str]:
    """A warning if a point that no cell proves to be decimal stands as in 200.000."""
    if table.typed or any(c.mark_given or _marks_proven(table, table.sample, c) for c in columns):
        return []
    for column in (column for column in columns if column.mark == "."):
        cells = [text for row in table.sample if parse_number(text := column.text(row).strip())]
        pointed = [text for text in cells if "." in text]
        # A column of measurements has its three decimals throughout, and seldom ends in zeros.
        if pointed and (len(pointed) < len(cells) or all("00" in text[-2:] for text in pointed)):
            return [
                f"In {column.named(table)}, {quoted(pointed[0])} was read with a decimal point. If "
                "the point separates thousands, use --decimal comma."
            ]
    return []


def _marks_proven(table: Table, rows: list[Row], column: Column) -> set[str]:
    marks = set()
    for row in rows:
        text = column.text(row)
        if ("," in text or "." in text) and (numeral := parse_number(text)):
            if numeral.mark:
                marks.add(numeral.mark)
            elif column.role in _SIDES:  # degrees have no thousands
                marks.add("," if "," in text else ".")
    return marks


def _marks_assumed(table: Table, rows: list[Row], columns: Sequence[Column]) -> set[str]:
    """The mark to assume when no cell proves one; none if 1,234 or 1.234 would be a guess."""
    cells = [text for row in rows for c in columns if parse_number(text := c.text(row))]
    commas, points = (sum(mark in text for text in cells) for mark in ",.")
    if table.dialect.separator == ";":
        return {"."} if points == len(cells) else set() if points else {","}
    return set() if commas else {"."}


def _floats(cells: Sequence[str]) -> Floats:
    """NaN where Python sees no number. A failure costs little: the map resumes after it."""
    values: list[float] = []
    pending = map(float, cells)
    while len(values) < len(cells):
        try:
            values.extend(pending)
        except ValueError:
            values.append(math.nan)
    return np.array(values)
