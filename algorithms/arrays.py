"""Names for the kinds of array that the algorithms pass around, and a way to cut them up."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]


def spans(size: int, step: int) -> list[tuple[int, int]]:
    """The (start, stop) of each piece of range(size), cut every `step`."""
    return [(start, min(start + step, size)) for start in range(0, size, step)]
