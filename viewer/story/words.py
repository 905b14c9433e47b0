"""Numbers as they are written in sentences."""

import math
from collections.abc import Callable


def agree(number: int, singular: str, plural: str) -> str:
    return singular if number == 1 else plural


def degree_word(exact: bool) -> str:
    return "degree" if exact else "estimated degree"


def decimal(value: float) -> str:
    """A density, rounded as at school: 21/8 is 2.63. A bound needs `at_most` or `at_least`."""
    value *= 1 + 1e-12
    return f"{value:,.2f}" if value < 1000 else f"{value:,.1f}"


def at_most(bound: float) -> str:
    """An upper bound, rounded up so that it stays true: 21/8 is at most 2.63."""
    return _rounded(bound, math.ceil)


def at_least(bound: float) -> str:
    """A lower bound, rounded down so that it stays true: 8/3 is at least 2.66."""
    return _rounded(bound, math.floor)


def _rounded(value: float, direction: Callable[[float], int]) -> str:
    scale = 100 if value < 1000 else 10
    return decimal(direction(round(value * scale, 7)) / scale)  # 1.1 × 100 is not quite 110


def size(value: int) -> str:
    """A size that a proof asks for, which may be astronomical."""
    for unit, name in (
        (1e15, "quadrillion"),
        (1e12, "trillion"),
        (1e9, "billion"),
        (1e6, "million"),
    ):
        if value >= unit:
            return f"{value / unit:,.1f} {name}"
    return f"{value:,}"


def threshold(value: float) -> str:
    """Rounded no further than keeps the same whole numbers below it: 4.003 is not "4.0"."""
    digits = next((d for d in range(1, 9) if math.ceil(round(value, d)) == math.ceil(value)), 9)
    return f"{value:,.{digits}f}"


def share(part: float, whole: float) -> str:
    """A percentage, rounded down so that only the whole is 100%."""
    return f"{math.floor(1000 * part / whole + 1e-9) / 10:g}%"


def how_surely(confidence: float | None) -> str:
    """The end of a sentence that states a bound."""
    if confidence is None or confidence == 1:
        return ""
    return f", with probability {min(100 * confidence, 99.9999999999):.12g}%"  # never 100%
