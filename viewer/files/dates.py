"""A cell as a time, however people write it, so long as it can mean only one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from viewer.errors import FileError
from viewer.scene.times import CLOCK, seconds_at

_MONTHS = "january february march april may june july august september october november december"
_PART = r"(\d{1,4}|[a-z]{3,9})"
_TIME = re.compile(
    rf"(?:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    rf"{_PART}(?:st|nd|rd|th)?(\.? |[-/.]){_PART}(?:st|nd|rd|th)?(?:[.,]? |[-/.])(\d{{1,4}})"
    rf"(?:t|,? |$))?(?:{CLOCK})?"
)
_PACKED = re.compile(r"^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)")  # as in 20240315T163000
_FIX = "write the dates as 2024-03-15"
DAY_FIRST, MONTH_FIRST = "day first", "month first"


def _matched(text: str) -> re.Match[str] | None:
    text = _PACKED.sub(r"\1-\2-\3t\4:\5:\6", " ".join(text[:80].lower().split()).removeprefix("'"))
    return _TIME.fullmatch(text) if text else None


def is_time(text: str) -> bool:
    return _matched(text) is not None


def has_two_times(cells: Sequence[str]) -> bool:
    return sum(map(is_time, cells[:500])) > 1


def _month(name: str) -> int:
    starts = [month.startswith(name) for month in _MONTHS.split()]
    if not any(starts):
        raise FileError(f"has no English month's name; {_FIX}")
    return starts.index(True) + 1


def _leaves_order_open(found: re.Match[str]) -> bool:
    """As 03/04/2024 does. With points, as in 03.04.2024, the day always comes first."""
    first, separator, second = found.group(1, 2, 3)
    return bool(first) and (first + second).isdigit() and len(first) < 3 and "." not in separator


@dataclass
class Calendar:
    """Reads the times of one table, which must all be of one sort to be compared."""

    order: str | None = None  # of dates such as 03/04/2024
    has_dates: bool | None = None
    has_zones: bool | None = None

    def learn(self, cells: Iterable[str]) -> None:
        """The sort from the first time, and the order from the first that has only one."""
        for found in filter(None, map(_matched, cells)):
            if self.has_dates is None:
                self.has_dates, self.has_zones = bool(found[1]), bool(found["zone"])
            if not _leaves_order_open(found):
                return
            if (int(found[1]) > 12) != (int(found[3]) > 12):
                self.order = DAY_FIRST if int(found[1]) > 12 else MONTH_FIRST
                return

    def seconds(self, text: str) -> float:
        """The text of a FileError completes "'abc' …"."""
        if not (found := _matched(text)):
            raise FileError("is no time such as 2024-03-15 16:30")
        self._check_sort(bool(found[1]), bool(found["zone"]))
        date = self._date(found) if found[1] else (1970, 1, 1)
        try:
            return seconds_at(*date, found)
        except ValueError:
            how = f", read {self.order} like the others" if self.order else ""
            raise FileError(f"is no day and time that exists{how}") from None

    def _date(self, found: re.Match[str]) -> tuple[int, int, int]:
        first, second, third = found.group(1, 3, 4)
        if len(first) == 4 and first.isdigit():
            return int(first), int(second) if second.isdigit() else _month(second), int(third)
        if len(third) != 4:
            raise FileError(f"has no year of four digits, so it may be several dates; {_FIX}")
        if not second.isdigit():
            if not first.isdigit():
                raise FileError(f"is no date; {_FIX}")
            return int(third), _month(second), int(first)
        if not first.isdigit():
            return int(third), _month(first), int(second)
        order = self.order if _leaves_order_open(found) else DAY_FIRST
        if order is None and int(first) != int(second):
            raise FileError(f"may have the day or the month first, and no date tells; {_FIX}")
        day, month = (second, first) if order == MONTH_FIRST else (first, second)
        return int(third), int(month), int(day)

    def _check_sort(self, has_date: bool, has_zone: bool) -> None:
        for what, here, before in (
            ("date", has_date, self.has_dates),
            ("time zone", has_zone, self.has_zones),
        ):
            if here != before:
                raise FileError(
                    f"has {'a' if here else 'no'} {what}, unlike the first time, so the two "
                    "cannot be compared"
                )
