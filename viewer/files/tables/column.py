"""A column of cells as numbers in one unit."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import FileError, Unclear
from viewer.files.tables.numerals import (
    Numeral,
    is_missing,
    is_number,
    parse_angle,
    parse_number,
    swap_marks,
)
from viewer.files.units import ANGLES, ratio, unit_on_body
from viewer.scene.rounding import multiplied
from viewer.scene.table import Row, Table, cell
from viewer.scene.warnings import SceneWarning
from viewer.wording import quoted

_HEMISPHERES = {"lon": "EW", "lat": "NS"}
_SUFFIX = re.compile(r"[^\d\n.,]+$")
# A comma that separates no thousands.
_STRAY_COMMA = re.compile(
    r",(?:(?!\d{3}(?![\deE]))|(?<!\d,)|(?<=\D0,)|(?<=\d{4},)"
    r"|(?<=\.\d,)|(?<=\.\d\d,)|(?<=\.\d{3},))"
)
_ROWS_SEARCHED = 2000  # for a decimal mark


@dataclass
class Column:
    """The cells of one role, and what has been learnt so far about their format."""

    table: Table
    role: str
    sources: tuple[int, ...]  # the table's columns; more than one only with `join`
    join: Callable[..., str] | None = None  # combines the source cells into the text of one number
    unit: str | None = None  # of bare numbers; if None, the first unit in a cell is adopted
    body_radius: float = math.nan  # NaN in the plane
    mark: str | None = None  # the decimal mark, if known
    mark_given: bool = False  # the user gave the mark, so no cell may use the other
    cell_units: set[str] = field(default_factory=set)
    has_bare_cells: bool = False  # numbers without a unit
    needs_text: bool = False  # some cell was more than a plain number: parse from text

    @property
    def index(self) -> int:
        return self.sources[0]

    @property
    def name(self) -> str:
        return " + ".join(map(self.table.name, self.sources))

    def text(self, row: Row) -> str:
        return self._joined(*(cell(row, index) for index in self.sources))

    def texts(self, cells: Mapping[int, Row]) -> Row:
        """Like `text` for many rows, whose cells are given by column."""
        sources = [cells[index] for index in self.sources]
        return list(map(self._joined, *sources)) if self.join else sources[0]

    def _joined(self, *cells: str) -> str:
        if self.join and not is_missing(cells[0]):
            return self.join(*map(str.strip, cells))
        return cells[0]

    def holds_value(self, text: str) -> bool:
        return is_number(text)

    def number(self, text: str) -> float:
        """Parse a cell; NaN if missing. An error's message is written to follow the cell."""
        if is_missing(text):
            return math.nan
        if numeral := parse_number(text):
            value = float(multiplied(np.array(self._value(numeral)), self._factor(numeral)))
            self.has_bare_cells |= numeral.unit is None
        elif self.role in _HEMISPHERES and (angle := parse_angle(text)):
            if angle[1] not in _HEMISPHERES[self.role]:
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
        """Parse many cells at once. A non-finite result means that the cell needs `number`."""
        text = "\n" + "\n".join(cells) + "\n"
        if text.count("\n") != len(cells) + 1 or "_" in text or (self.mark is None and "." in text):
            return np.full(len(cells), math.nan)
        suffix, factor = self._first_unit(cells)
        plain = self._normalised(text.replace(suffix + "\n", "\n") if suffix else text)
        values = _floats(cells if plain is text else plain.split("\n")[1:-1])
        self.needs_text |= len(plain) != len(text) or not np.isfinite(values).all()
        if not suffix or text.count(suffix + "\n") == len(cells):
            suffixed = np.array(bool(suffix))
        else:
            suffixed = np.array([c.endswith(suffix) for c in cells])
        self.has_bare_cells |= bool(np.any(np.isfinite(values) & ~suffixed))
        return np.where(suffixed, multiplied(values, factor), values)

    def _normalised(self, text: str) -> str:
        """Normalise minus signs, decimal marks and thousands separators for `float`."""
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
        """The unit suffix of the first cells, if any, and its conversion factor."""
        with suppress(FileError):
            for text in cells[:3]:
                numeral = parse_number(text)
                if numeral and numeral.unit and (suffix := _SUFFIX.search(text)):
                    return suffix[0], self._factor(numeral)
        return "", 1.0

    def _value(self, numeral: Numeral) -> float:
        values = numeral.values
        if self.mark in values:
            return values[self.mark]
        if self.mark_given:
            raise Unclear("does not have the decimal mark given with --decimal")
        low, high = min(values.values(), key=abs), max(values.values(), key=abs)
        if low == high or self.role in _HEMISPHERES:
            return low
        raise Unclear(f"may be {low:g} or {high:g}; say --decimal point or --decimal comma")

    def _factor(self, numeral: Numeral) -> float:
        if numeral.unit is None:
            return 1.0
        unit = unit_on_body(numeral.unit, self.body_radius)
        self.unit = self.unit or unit
        if self.role in _HEMISPHERES:
            factor = ANGLES.get(unit, math.nan) / ANGLES[self.unit]
        elif numeral.square and self.role != "area":
            raise FileError("is an area, not a length")
        else:
            factor = ratio(unit, self.unit, self.body_radius) ** (2 if self.role == "area" else 1)
        if math.isnan(factor):
            raise FileError(f"is in {unit}, which cannot be converted to {self.unit}")
        self.cell_units.add(unit)
        return factor


def find_marks(table: Table, columns: Sequence[Column]) -> None:
    """Give each column the decimal mark that its own cells prove, or else its neighbours'."""
    rows = table.sample
    proven = [_marks_proven(rows, column) for column in columns]
    if not all(proven) and len(table) > len(rows):
        spread = np.unique(np.linspace(0, len(table) - 1, _ROWS_SEARCHED).astype(int))
        rows = rows + list(table.rows(spread))
        proven = [marks or _marks_proven(rows, c) for marks, c in zip(proven, columns, strict=True)]
    shared = set().union(*proven) or _marks_assumed(table, rows, columns)
    for column, marks in zip(columns, proven, strict=True):
        marks = marks or shared
        column.mark = next(iter(marks)) if len(marks) == 1 else None
        if table.typed and column.mark == ",":
            column.mark = None


def warn_of_thousands_points(table: Table, columns: Sequence[Column]) -> list[SceneWarning]:
    """Warn if a point, as in 200.000, was assumed to be decimal but may separate thousands."""
    if table.typed or any(c.mark_given or _marks_proven(table.sample, c) for c in columns):
        return []
    for column in (column for column in columns if column.mark == "."):
        cells = [text for row in table.sample if parse_number(text := column.text(row).strip())]
        pointed = [text for text in cells if "." in text]
        # A column of measurements has its three decimals throughout, and seldom ends in zeros.
        if pointed and (len(pointed) < len(cells) or all("00" in text[-2:] for text in pointed)):
            finding = f"In {column.name}, {quoted(pointed[0])} was read with a decimal point."
            return [SceneWarning(finding, "if the point separates thousands, use --decimal comma")]
    return []


def _marks_proven(rows: list[Row], column: Column) -> set[str]:
    marks = set()
    for row in rows:
        text = column.text(row)
        if ("," in text or "." in text) and (numeral := parse_number(text)):
            if numeral.mark:
                marks.add(numeral.mark)
            elif column.role in _HEMISPHERES:  # degrees have no thousands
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
    """Parse floats, with NaN for invalid cells. A failure is cheap: the map resumes after it."""
    values: list[float] = []
    pending = map(float, cells)
    while len(values) < len(cells):
        try:
            values.extend(pending)
        except ValueError:
            values.append(math.nan)
    return np.array(values)
