"""Coasts, lake shores and borders."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.bundled import ASSETS

Layer = Literal["land", "lakes", "borders"]
STEPS_PER_DEGREE = 1000  # the files store coordinates as integers in these steps


@dataclass(frozen=True, eq=False)
class Lines:
    """Polylines, concatenated. Those of land and lakes are closed, with the inside on the left."""

    lon: Floats
    lat: Floats
    line: Ints  # the number of the line that each point is on
    error: Floats  # the metres by which the line strays if the point is left out


@cache
def lines(layer: Layer) -> Lines:
    with np.load(ASSETS / "map" / "lines.npz") as file:
        lon, lat = file[f"{layer}_steps"].cumsum(axis=1) / STEPS_PER_DEGREE
        lengths, log_errors = file[f"{layer}_lengths"], file[f"{layer}_log_errors"]
    return Lines(
        lon, lat, np.repeat(np.arange(len(lengths)), lengths), np.exp2(log_errors, dtype=float)
    )
