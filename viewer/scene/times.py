"""Times as seconds since 1970. A time without a zone is treated as UTC."""

import re
from contextlib import suppress
from datetime import datetime, timedelta

EPOCH = datetime(1970, 1, 1)
DAY = 86_400
CLOCK = (
    r"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?P<half>[ap]\.?m\.?)?"
    r" ?(?P<zone>z|utc|gmt|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?|(?:utc|gmt)[-+]\d)?"
)
_ISO = re.compile(rf"(?:(\d{{4}})-(\d\d)-(\d\d)[t ]?)?(?:{CLOCK})?", re.IGNORECASE)
_UNITS = (("days", DAY), ("h", 3600), ("min", 60))


def seconds_at(year: int, month: int, day: int, clock: re.Match[str], late: bool = False) -> float:
    """Seconds since 1970. `clock` is a match of CLOCK. Raises ValueError if invalid.

    With `late`, hours from 24 on run into the following days, as in timetables.
    """
    hour, minute = int(clock["hour"] or 0), int(clock["minute"] or 0)
    second, half = float((clock["second"] or "0").replace(",", ".")), clock["half"]
    too_late = (hour, minute, second) > (24, 0, 0) and not late
    if minute > 59 or second >= 61 or too_late or (half and hour > 12):
        raise ValueError("no such time of day")
    if half:
        hour = hour % 12 + 12 * (half[0] in "pP")
    if offset := re.search(r"([-+])(\d\d?):?(\d\d)?", clock["zone"] or ""):
        minute -= int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3] or 0))
    whole = (datetime(year, month, day) - EPOCH).total_seconds() + 3600 * hour + 60 * minute
    return whole + second


def parse_iso(text: str) -> float:
    """Parse ISO 8601 into seconds. A time of day with no date falls on 1 January 1970."""
    if text.strip() and (found := _ISO.fullmatch(text.strip())):
        with suppress(ValueError):
            return seconds_at(int(found[1] or 1970), int(found[2] or 1), int(found[3] or 1), found)
    raise ValueError("no time such as 2024-03-15 16:30")


def spelt(value: float) -> str:
    """Format in ISO 8601, to the microsecond, or as plain seconds if out of datetime's range."""
    try:
        return (EPOCH + timedelta(seconds=value)).isoformat(" ")
    except OverflowError:
        return f"{value:g} s"


def brief(value: float) -> str:
    """Format to the second, omitting the date if the time was given without one."""
    if DAY <= round(value) < 2 * DAY:  # past midnight, as a timetable writes it
        return f"{round(value) // 3600}{spelt(round(value))[-6:]}"
    text = spelt(round(value)).removeprefix("1970-01-01 ")
    return text.removesuffix(" 00:00:00")


def duration(value: float) -> str:
    name, unit = next(((name, unit) for name, unit in _UNITS if value >= 2 * unit), ("s", 1))
    return f"{float(f'{value / unit:.3g}'):,.10g} {name}"
