"""Intervals in a table: the columns that hold their ends, and ends that are times."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import FileError, Unclear
from viewer.files.dates import (
    DATE_NUMBER,
    SERIALS,
    Calendar,
    TimeKind,
    is_time,
    on_date,
    time_kind,
)
from viewer.files.options import ENDS
from viewer.files.tables.column import Column
from viewer.files.tables.names import extent_roles, words_of
from viewer.files.tables.numerals import is_missing, is_number, mostly, sample_of
from viewer.scene.table import Table, cell

# Start/end words in column names. Only the first _PAIRS_OF_NUMBERS count if cells are not times.
_PAIRS = (
    "start/end start/stop start/finish begin/end onset/offset pickup/dropoff checkin/checkout "
    "arrival/departure arrive/depart arr/dep from/to from/until in/out on/off login/logout "
    "started/finished started/completed open/close opens/closes opened/closed created/closed "
    "admission/discharge admitted/discharged admit/disch entry/exit takeoff/landing pickup/return "
    "checkout/return beginn/ende von/bis debut/fin inicio/fin"
)
_PAIRS_OF_NUMBERS = 5
_PLAIN_ISO = re.compile(r"(?:[1-9]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?\n)+", re.ASCII)
_LENGTH_WORDS = {"duration", "length", "elapsed", "dauer", "duree", "duracion"}
_TIME_SUFFIX = re.compile(r"(date|time|stamp)+$|^(at|day|hour)$")


def time_kind_in(table: Table, column: int) -> TimeKind | None:
    """The column's usual kind of time, or None. Numbers are dates only if its name says so."""
    cells = _cells(table, column)
    if is_date_name(table.name(column)) and mostly(DATE_NUMBER.fullmatch, cells):
        return "date"
    kinds = list(map(time_kind, cells))
    if 2 * kinds.count(None) >= len(kinds):
        return None
    return "datetime" if "datetime" in kinds else max(kinds, key=kinds.count)


def is_date_name(name: str) -> bool:
    return not {"date", "day", "weekday", "datum", "fecha"}.isdisjoint(words_of(name))


def holds_serial_dates(column: Column, numbers: Floats) -> bool:
    """Whether they are spreadsheet day numbers. The name must say date: "time" may be seconds."""
    is_named = is_date_name(column.name) or "datetime" in column.name.casefold()
    return is_named and int(np.median(numbers)) in SERIALS


def named_ends(table: Table, dates: str | None) -> tuple[list[int], list[int]]:
    """The columns named like a start, and those named like an end. `dates` is a key of ORDERS."""
    roles = extent_roles(table.names)
    starts, ends = ([c for c, role in enumerate(roles) if role == end] for end in ("start", "end"))
    if starts and ends:
        return starts, ends
    stems = list(map(_stem, table.names))
    for rank, (first, last) in enumerate(pair.split("/") for pair in _PAIRS.split()):
        for stem in (stem for stem in stems if first in stem):
            partner = [last if word == first else word for word in stem]
            one, other = ([c for c, s in enumerate(stems) if s == each] for each in (stem, partner))
            if not other:
                continue
            if all(time_kind_in(table, c) for c in one + other):
                # A guest arrives first, and a flight departs first.
                swapped = first.startswith("arr") and _is_later(table, one[0], other[0], dates)
                return (other, one) if swapped else (one, other)
            is_trusted = rank < _PAIRS_OF_NUMBERS and stem[-1] == first
            if is_trusted and mostly(is_number, _cells(table, one[0])):
                return one, other
    return starts, ends


def _stem(name: str) -> list[str]:
    """Such as ["tpep", "pickup"] for tpep_pick_up_datetime."""
    text = re.sub(
        r"\b(pick|drop|check|log|take) (?=up|off|in|out)", r"\1", " ".join(words_of(name))
    )
    return list(filter(None, (_TIME_SUFFIX.sub("", word) for word in text.split())))


def _is_later(table: Table, one: int, other: int, dates: str | None) -> bool:
    calendar, later = Calendar(dates), 0
    calendar.learn(_cells(table, one) + _cells(table, other))
    for row in table.sample:
        with suppress(FileError):
            first, second = (calendar.seconds(cell(row, column)) for column in (one, other))
            later += (first > second) - (first < second)
    return later > 0


def _cells(table: Table, column: int) -> list[str]:
    return sample_of(table, column)[:40]


@dataclass
class TimeColumn(Column):
    calendar: Calendar = field(default_factory=Calendar)
    wraps: bool = False  # an end with no date of its own, which may lie after midnight

    def holds_value(self, text: str) -> bool:
        return is_time(text) or is_number(text)

    def number(self, text: str) -> float:
        return math.nan if is_missing(text) else self.calendar.seconds(text)

    def plain_numbers(self, cells: Sequence[str]) -> Floats:
        """NumPy reads a block of ISO 8601 without zones. Anything else is left to `number`."""
        if _PLAIN_ISO.fullmatch("\n".join(cells) + "\n"):
            with suppress(ValueError, FileError):
                self.number(cells[0])  # raises if their kind differs from the first time's
                return np.array(cells, "datetime64[s]").astype(np.int64).astype(float)
        return np.full(len(cells), math.nan)


def as_times(
    table: Table, columns: list[Column], roles: Mapping[str, int], order: str | None
) -> list[Column]:
    """The start and end as TimeColumns if they mostly hold times; otherwise unchanged."""
    cells = [text for role in roles.keys() & ENDS for text in sample_of(table, roles[role])]
    if not mostly(is_time, cells):
        if roles.keys() & {"date", "end_date"}:
            raise Unclear("a column of dates needs a start and an end that are times, such as 9:30")
        return columns
    clocks = [role for role in ENDS if time_kind_in(table, roles[role]) == "clock"]
    if clocks == ["end"] and _LENGTH_WORDS & {*words_of(name := table.name(roles["end"]))}:
        raise Unclear(f"{name} holds lengths of time, and the end must say when each is over")
    date = roles.get("date", None if "start" in clocks else roles["start"])
    calendar, times = Calendar(order, late=bool(clocks)), list[Column]()
    for role, day in ("start", date), ("end", roles.get("end_date", date)):
        column = TimeColumn(table, role, (roles[role],), calendar=calendar)
        if role in clocks and day is not None:
            column.sources, column.join = (roles[role], day), _join_date
        column.wraps = role in clocks and "end_date" not in roles
        times.append(column)
    calendar.learn(column.text(row) for row in table.rows() for column in times)
    return times


def _join_date(clock: str, date: str) -> str:
    return "" if is_missing(date) else on_date(clock, date)
