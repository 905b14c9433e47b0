"""Checking the columns of numbers that shapes are given by."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Mask

LARGEST = 1e300  # sums and differences of such values cannot overflow


def checked_columns(noun: str, **given: ArrayLike) -> list[Floats]:
    """Read-only copies of equally long columns of finite numbers, one for each `noun`."""
    columns = [_column(name, values, noun) for name, values in given.items()]
    if len(set(map(len, columns))) > 1:
        names, lengths = _listed(list(given)), _listed([str(len(column)) for column in columns])
        raise ValueError(f"{names} must be equally long, but have {lengths} values")
    return columns


def require(holds: Mask, name: str, column: Floats, reason: str) -> None:
    """Raise a ValueError that names the first value for which a rule does not hold."""
    if not holds.all():
        first = int(np.argmin(holds))
        raise ValueError(f"{name}[{first}] is {column[first]:g}, but {reason}")


def require_ordered(low_name: str, low: Floats, high_name: str, high: Floats) -> None:
    """Raise a ValueError at the first upper end below its lower one, with both in full."""
    if (high < low).any():
        i = int(np.argmax(high < low))
        raise ValueError(
            f"{high_name}[{i}] is {high[i]}, but it cannot be below {low_name}[{i}], {low[i]}"
        )


def _column(name: str, values: ArrayLike, noun: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise TypeError("complex numbers are no lengths")
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None
    if column.ndim != 1:
        raise ValueError(
            f"{name} must hold one number for each {noun}, but has shape {column.shape}"
        )
    require(np.abs(column) <= LARGEST, name, column, f"it must be finite, within ±{LARGEST:g}")
    column.flags.writeable = False
    return column


def _listed(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}"
