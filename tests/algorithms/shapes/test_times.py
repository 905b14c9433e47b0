from datetime import date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest

from algorithms import Boxes, Intervals, pairs

PLAIN = pd.Series(pd.to_datetime(["2024-03-31 00:30", "2024-03-31 01:30", "2024-03-31 09:00"]))
ZONED, HOUR = PLAIN.dt.tz_localize("UTC"), pd.Timedelta(hours=1)
SECONDS = [1711845000, 1711848600, 1711875600]


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
@pytest.mark.parametrize("form", [pd.Series, pd.Index, list])
def test_zones_and_units_do_not_matter(unit, form):
    start = ZONED.dt.tz_convert("Europe/Paris").dt.as_unit(unit)  # the night the clocks change
    intervals = Intervals(form(start), (ZONED + HOUR).dt.tz_convert("Asia/Tokyo"))
    assert intervals.start.tolist() == SECONDS
    assert pairs(intervals).tolist() == [[0, 1]]


@pytest.mark.parametrize("start", [PLAIN, ZONED])
@pytest.mark.parametrize("length", [HOUR, pd.Series([HOUR] * 3), [timedelta(hours=1)] * 3])
def test_after_a_time_a_duration_is_the_length(start, length):
    assert Intervals(start, length).end.tolist() == [second + 3600 for second in SECONDS]


def test_durations_and_the_standard_library():
    laps = Intervals(np.array([1], "timedelta64[m]"), pd.to_timedelta(["90s"]))
    assert (laps.start[0], laps.end[0]) == (60, 90)
    assert Intervals([date(1970, 1, 2)], [datetime(1970, 1, 2, 1)]).end[0] == 90_000
    east = datetime(1970, 1, 1, 3, tzinfo=timezone(timedelta(hours=2)))
    assert Intervals([east], [east]).start[0] == 3600


@pytest.mark.parametrize(
    "start, end, message",
    [
        (ZONED.where([True, False, True]), ZONED, r"start\[1\] is missing"),
        (PLAIN.where([True, False, True]), PLAIN, r"start\[1\] is missing"),
        (ZONED, [*ZONED[:2], None], r"end\[2\] is missing"),
        (ZONED, [*ZONED[:2], pd.NaT], r"end\[2\] is missing"),
        (PLAIN, pd.Series([HOUR, None, HOUR]), r"end\[1\] is missing"),
        (ZONED, PLAIN, "start holds zoned times, but end holds times without a zone"),
        ([ZONED[0], PLAIN[1]], ZONED[:2], r"start mixes zoned .* at start\[1\]"),
        ([0], [HOUR], "start holds numbers, but end holds durations"),
        (PLAIN, [HOUR] * 2, "equally long"),
    ],
)
def test_missing_and_mixed_times_are_refused(start, end, message):
    with pytest.raises(ValueError, match=message):
        Intervals(start, end)


def test_a_side_of_a_box_may_be_a_time_too():
    assert Boxes(ZONED, [0] * 3, ZONED.dt.as_unit("s"), [1] * 3).xmax.tolist() == SECONDS
