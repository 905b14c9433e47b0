"""Times and durations, from NumPy, pandas or the standard library, as seconds."""

from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

NUMBERS, PLAIN, ZONED, DURATIONS = "numbers", "times without a zone", "zoned times", "durations"
TIMES = PLAIN, ZONED
_EPOCH = np.datetime64(0, "us")


def ends_as_numbers(
    low_name: str, low: ArrayLike, high_name: str, high: ArrayLike
) -> tuple[ArrayLike, ArrayLike]:
    """Times become seconds since 1970 and durations seconds. After a time, a duration is a length.

    A plain cast would give each column in its own unit, and a missing time as a huge number.
    """
    (low_kind, low), (high_kind, high) = _read(low_name, low), _read(high_name, high)
    kinds = {low_kind, high_kind}
    if high_kind == DURATIONS and low_kind in TIMES:
        if np.shape(high) in ((), np.shape(low)):  # if not, `checked_columns` explains
            high = np.add(low, high)  # in whole microseconds, so that ends that meet stay equal
    elif len(kinds) > 1 and kinds != {PLAIN, NUMBERS} and np.size(low) and np.size(high):
        raise ValueError(f"{low_name} holds {low_kind}, but {high_name} holds {high_kind}")
    return _seconds(low_kind, low), _seconds(high_kind, high)


def kind_of(name: str, values: ArrayLike) -> str:
    return _read(name, values)[0]


def _seconds(kind: str, values: ArrayLike) -> ArrayLike:
    return values if kind == NUMBERS else np.asarray(values) / np.timedelta64(1, "s")


def _read(name: str, values: ArrayLike) -> tuple[str, ArrayLike]:
    """The kind of the values. Unless they are numbers, they come as spans of microseconds."""
    zoned = getattr(getattr(values, "dtype", None), "tz", None) is not None
    try:
        array = np.asarray(values, "datetime64[us]" if zoned else None)  # pandas then gives UTC
    except ValueError:  # a ragged list, which `checked_columns` explains
        return NUMBERS, values
    if array.dtype.kind == "M":
        kind, spans = ZONED if zoned else PLAIN, array.astype("datetime64[us]") - _EPOCH
    elif array.dtype.kind == "m":
        kind, spans = DURATIONS, array.astype("timedelta64[us]")
    elif array.dtype == object and any(map(_time_kind, array.flat)):
        kind, spans = _read_objects(name, array)
    else:
        return NUMBERS, values
    if (missing := np.isnat(spans)).any():
        raise ValueError(f"{name}[{missing.argmax()}] is missing (NaT): drop or fill that row")
    return kind, spans


def _read_objects(name: str, values: NDArray[Any]) -> tuple[str, NDArray[Any]]:
    kinds = [_time_kind(value) for value in values.flat]
    kind = next(filter(None, kinds))
    for at, (value, own) in enumerate(zip(values.flat, kinds, strict=True)):
        if own is None:
            raise ValueError(f"{name}[{at}] is missing or no time ({value!r})")
        if own != kind:
            raise ValueError(f"{name} mixes {kind} and {own}, first at {name}[{at}]")
    spans = np.array([_span(value, kind) for value in values.flat], "timedelta64[us]")
    return kind, spans.reshape(values.shape)


def _time_kind(value: object) -> str | None:
    if not isinstance(value, date | timedelta | np.datetime64 | np.timedelta64) or value != value:
        return None
    if isinstance(value, timedelta | np.timedelta64):
        return DURATIONS
    return ZONED if isinstance(value, datetime) and value.utcoffset() is not None else PLAIN


def _span(value: Any, kind: str) -> np.timedelta64:
    if kind == DURATIONS:
        return np.timedelta64(value, "us")
    if kind == ZONED:
        value = value.replace(tzinfo=None) - value.utcoffset()
    return np.timedelta64(np.datetime64(value, "us") - _EPOCH, "us")
