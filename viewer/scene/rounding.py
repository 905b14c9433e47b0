"""Keeping computed numbers as short as a person would write them."""

import numpy as np

from algorithms.arrays import Floats

DIGITS = 9  # of a number that counts as short
NOISE = 1e-13  # the relative rounding error that a few sums and products may cause


def tidy(values: Floats) -> Floats:
    """Snap values within rounding error of a short number: 11.999999999999996 becomes 12."""
    with np.errstate(all="ignore"):
        decimals = DIGITS - 1 - np.floor(np.log10(np.abs(values)))
        shift = 10.0 ** np.clip(decimals, 0, 22)  # larger powers of ten are not exact
        short = np.round(values * shift) / shift
        return np.where(np.abs(short - values) <= NOISE * np.abs(values), short, values)


def multiplied(values: Floats, factor: float) -> Floats:
    """Multiply and `tidy`, as for a change of unit. A factor of 1 changes nothing."""
    if factor == 1:
        return values
    with np.errstate(over="ignore"):
        return tidy(values * factor)
