"""The columns that may hold the ends of intervals, and the dates of ends that are times of day."""

import re
from contextlib import suppress

from viewer.errors import FileError
from viewer.files.dates import DATE_NUMBER, Calendar, Sort, sort_of
from viewer.files.tables.names import extent_roles, words_of
from viewer.files.tables.numerals import is_missing, is_number, mostly
from viewer.scene.table import Table, cell

# Words in which two names may differ. Only the first few are trusted where the cells are no times.
_PAIRS = (
    "start/end start/stop start/finish begin/end onset/offset pickup/dropoff checkin/checkout "
    "arrival/departure arrive/depart arr/dep from/to from/until in/out on/off login/logout "
    "started/finished started/completed open/close opens/closes opened/closed created/closed "
    "admission/discharge admitted/discharged admit/disch entry/exit takeoff/landing pickup/return "
    "checkout/return beginn/ende von/bis debut/fin inicio/fin"
)
_PAIRS_OF_NUMBERS = 5
_OF_TIME = re.compile(r"(date|time|stamp)+$|^(at|day|hour)$")


def sort_in(table: Table, column: int) -> Sort | None:
    """What its cells mostly are. Only under the name of a date is a number one."""
    cells = _cells(table, column)
    if names_day(table.name(column)) and mostly(DATE_NUMBER.fullmatch, cells):
        return "date"
    sorts = list(map(sort_of, cells))
    if 2 * sorts.count(None) >= len(sorts):
        return None
    return "moment" if "moment" in sorts else max(sorts, key=sorts.count)


def names_day(name: str) -> bool:
    return not {"date", "day", "weekday", "datum", "fecha"}.isdisjoint(words_of(name))


def named_ends(table: Table, dates: str | None) -> tuple[list[int], list[int]]:
    """The columns whose names say start, and those that say end. `dates` is their order."""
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
            if all(sort_in(table, c) for c in one + other):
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
    return list(filter(None, (_OF_TIME.sub("", word) for word in text.split())))


def _is_later(table: Table, one: int, other: int, dates: str | None) -> bool:
    calendar, later = Calendar(dates), 0
    calendar.learn(_cells(table, one) + _cells(table, other))
    for row in table.sample:
        with suppress(FileError):
            first, second = (calendar.seconds(cell(row, column)) for column in (one, other))
            later += (first > second) - (first < second)
    return later > 0


def _cells(table: Table, column: int) -> list[str]:
    return [text.strip() for row in table.sample if not is_missing(text := cell(row, column))][:40]
