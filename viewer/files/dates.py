"""Parsing a cell as a date or time in any common format, provided that it is unambiguous."""

import re
import zoneinfo
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, lru_cache
from typing import Literal

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import FileError, Unclear
from viewer.scene.times import CLOCK, DAY, EPOCH, seconds_at

TimeKind = Literal["date", "clock", "datetime"]

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
# Hours ahead of UTC. IST is left out, being Indian, Irish and Israeli.
_ZONES = {
    name: hours
    for hours, names in {
        -10: "hst", -9: "akst", -8: "pst akdt", -7: "mst pdt", -6: "cst mdt", -5: "est cdt",
        -4: "edt ast", -3: "adt brt", 0: "wet", 1: "cet mez bst west wat",
        2: "cest mesz eet sast cat", 3: "eest msk eat", 8: "hkt sgt awst", 9: "jst kst",
        9.5: "acst", 10: "aest", 10.5: "acdt", 11: "aedt", 12: "nzst", 13: "nzdt",
    }.items()
    for name in names.split()
}  # fmt: skip
_ZONE_NAME = r"(?: ?[(\[]?(?P<named>[a-z]{3,5}|[a-z]+(?:/[-a-z_]+)+)[)\]]?)?"
_MONTHS = "january february march april may june july august september october november december"
_PART = r"(\d{1,4}|[a-z]{3,9})"
_TIME = re.compile(
    rf"(?:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"{_PART}(?:st|nd|rd|th)?(\.? |[-/.]){_PART}(?:st|nd|rd|th)?(?:[.,]? |[-/.])(\d{{1,4}})"
    rf"(?:t|,? |$))?(?:{CLOCK}{_ZONE_NAME})?"
)
_PACKED = re.compile(r"^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)")  # as in 20240315T163000
_YEAR_LAST = re.compile(r"^((?:\w+ )?[a-z]{3} \d\d?)( \d\d:.*) (\d{4})$")  # as `date` prints it
# A date written as a number: 20240315 or 45366. A column with gaps may have been saved as floats.
DATE_NUMBER = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\.0*)?|([3-5]\d{4})(?:\.0*)?")
SERIALS = range(30_000, 60_000)  # days as a spreadsheet counts them, from 1982 to 2064
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_FIX = "write the dates as 2024-03-15"


def _match_time(text: str) -> re.Match[str] | None:
    text = _PACKED.sub(r"\1-\2-\3t\4:\5:\6", " ".join(text[:80].lower().split()).removeprefix("'"))
    return _TIME.fullmatch(_YEAR_LAST.sub(r"\1 \3\2", text)) if text else None


def is_time(text: str) -> bool:
    return _match_time(text) is not None


@lru_cache(maxsize=100_000)  # there are 86,400 times of day, and a table repeats them
def time_kind(text: str) -> TimeKind | None:
    """A midnight counts as a date, since spreadsheets and databases write dates so."""
    if not (found := _match_time(text)):
        return None
    if not found[1]:
        return "clock"
    hour = int(found["hour"] or 0)
    is_midnight = hour == 0 or (hour == 12 and (found["half"] or "").startswith("a"))
    return "date" if is_midnight and not int(found["minute"] or 0) else "datetime"


def on_date(clock: str, date: str) -> str:
    """Join a time of day to the date in another cell. A time with its own date is unchanged."""
    if time_kind(clock) != "clock" or time_kind(date) == "clock":
        return clock
    if number := DATE_NUMBER.fullmatch(date):
        serial = number[4] and str(_SPREADSHEET_EPOCH + timedelta(int(number[4])))
        date = serial or number.expand(r"\1-\2-\3")
    return f"{re.split(r'[T, ]+[0-9]+:', date)[0]} {clock}"


def seconds_of_serials(days: Floats) -> Floats:
    """Spreadsheet day numbers as whole seconds since 1970. Their fractions are inexact."""
    return np.round((days - (EPOCH - _SPREADSHEET_EPOCH).days) * DAY)


def has_two_times(cells: Sequence[str]) -> bool:
    return sum(map(is_time, cells[:500])) > 1


def _month(name: str) -> int:
    starts = [month.startswith(name) for month in _MONTHS.split()]
    if not any(starts):
        raise FileError(f"has no English month's name; {_FIX}")
    return starts.index(True) + 1


def _has_ambiguous_order(found: re.Match[str]) -> bool:
    """Whether the field order is ambiguous, as in 03/04/2024. 03.04.2024 defaults to day first."""
    first, separator, second = found.group(1, 2, 3)
    return bool(first) and (first + second).isdigit() and len(first) < 3 and "." not in separator


def _parse_date(order: str, found: re.Match[str]) -> tuple[int, int, int]:
    """The year, month and day. Two-digit years run from 1969 to 2068, as in POSIX."""
    year, month, day = (found.group(1, 3, 4)[order.index(part)] for part in "ymd")
    if not (year + day).isdigit() or len(year) not in (2, 4):
        raise FileError(f"is no date; {_FIX}")
    century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
    return century + int(year), int(month) if month.isdigit() else _month(month), int(day)


def _fits_order(order: str, found: re.Match[str]) -> bool:
    year, month, day = (found.group(1, 3, 4)[order.index(part)] for part in "ymd")
    return len(year) in (2, 4) and 0 < int(month) <= 12 and 0 < int(day) <= 31


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}


def _zone_of(found: re.Match[str]) -> bool | str:
    """Whether the time has a zone, or the zone's name if that name is unknown."""
    if found["zone"] or not (name := found["named"]):
        return bool(found["zone"])
    return name in _ZONES or name in _zone_names() or name


@dataclass
class Calendar:
    """Reads the times of one table, which must all be of one kind to be compared."""

    order: str | None = None  # a key of ORDERS, for dates such as 03/04/2024
    late: bool = False  # allow hours past 24 even with a date, as it came from another cell
    has_dates: bool | None = None
    zones: bool | str | None = None  # as `_zone_of` gives it
    possible: list[str] = field(default_factory=lambda: list(ORDERS))
    offsets: dict[str, float] = field(default_factory=dict)  # hours, by each abbreviation seen
    has_short_years: bool = False

    def learn(self, cells: Iterable[str]) -> None:
        """Infer the kind from the first time, and the date order by ruling out the others."""
        for found in filter(None, map(_match_time, cells)):
            if self.has_dates is None:
                self.has_dates, self.zones = bool(found[1]), _zone_of(found)
            if self.order or not _has_ambiguous_order(found):
                return
            self.possible = [o for o in self.possible if _fits_order(o, found)] or self.possible
            self.order = self.possible[0] if len(self.possible) == 1 else None

    def seconds(self, text: str) -> float:
        """Seconds since 1970. A FileError's message is written to follow the quoted cell."""
        if not (found := _match_time(text)):
            raise FileError("is no time such as 2024-03-15 16:30")
        self._check_kind(bool(found[1]), _zone_of(found))
        date = self._date(found) if found[1] else (1970, 1, 1)
        try:
            seconds = seconds_at(*date, found, late=self.late or not found[1])
            return seconds if found["zone"] else seconds - self._offset(found["named"], seconds)
        except (ValueError, OverflowError):
            how = f", read {ORDERS[self.order]} like the others" if self.order else ""
            raise FileError(f"is no day and time that exists{how}") from None

    def describe(self) -> str:
        zones = "shown in UTC" if self.zones is True else "taken as they stand, with no time zone"
        text = f"They are times, {zones}."
        if self.offsets:
            taken = (f"{name.upper()} as UTC{hours:+g}" for name, hours in self.offsets.items())
            text += f" Zones are read so: {', '.join(taken)}."
        text += f" Dates are read {ORDERS[self.order]}." if self.order else ""
        return text + " Years of two digits lie from 1969 to 2068." * self.has_short_years

    def _offset(self, name: str | None, seconds: float) -> float:
        if name in _ZONES:
            return 3600 * self.offsets.setdefault(name, _ZONES[name])
        if not name or name not in _zone_names():
            return 0
        zone = zoneinfo.ZoneInfo(_zone_names()[name])
        offset = zone.utcoffset(EPOCH + timedelta(seconds=seconds))
        return offset.total_seconds() if offset else 0

    def _date(self, found: re.Match[str]) -> tuple[int, int, int]:
        first, second, third = found.group(1, 3, 4)
        if len(first) == 4 and first.isdigit():
            return _parse_date("ymd", found)
        self.has_short_years |= len(third) < 4
        if not first.isdigit():
            return _parse_date("mdy", found)
        if not second.isdigit():
            return _parse_date("ymd" if self.order == "ymd" else "dmy", found)
        if self.order or not _has_ambiguous_order(found):
            return _parse_date(self.order or "dmy", found)
        dates = {_parse_date(order, found) for order in self.possible if _fits_order(order, found)}
        if len(dates) > 1:
            parts = " or the ".join(ORDERS[order].split()[0] for order in self.possible)
            flags = " or ".join(f"--dates {order}" for order in self.possible)
            raise Unclear(f"may have the {parts} first, and no date tells; say {flags}")
        return dates.pop() if dates else _parse_date("dmy", found)

    def _check_kind(self, has_date: bool, zone: bool | str) -> None:
        if (has_date, zone) == (self.has_dates, self.zones):
            return
        for name in (zone, self.zones) if zone != self.zones else ():
            if isinstance(name, str):
                raise FileError(f"cannot be compared, as the zone {name.upper()} is not known")
        what, has = ("date", has_date) if has_date != self.has_dates else ("time zone", zone)
        raise FileError(
            f"has {'a' if has else 'no'} {what}, unlike the first time, so the two cannot be "
            "compared"
        )
