"""A local grid, such as a UTM zone: a plane whose place on Earth is known."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from viewer.wording import quoted

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

# Definitions that would make PROJ open a file. They are refused, as the text is untrusted.
_NAMES_A_FILE = re.compile(
    r"init\s*=(?!epsg:|esri:)|grids(?!=@null\s)\s*[=\"]|file\s*[=\[]|difference file", re.IGNORECASE
)


@dataclass(frozen=True)
class Grid:
    """The scene's x, y and r are in this coordinate system's own unit, with x to the east.

    Its methods match those of `Geography`, so a map needs no case for either.
    """

    crs: str  # as PROJ reads it: "EPSG:2154", or WKT
    body = "earth"

    @property
    def name(self) -> str:
        return name_of(coordinate_system(self.crs))

    def to_lonlat(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """In WGS 84; not finite where the grid has no place."""
        return _floats(_to_wgs84(self.crs).transform(*_floats((x, y))))

    def to_plane(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        """Far outside `area` the result is distorted, or not finite."""
        return _floats(_to_wgs84(self.crs).transform(*_floats((lon, lat)), direction="INVERSE"))

    def metres_per_unit(self, x: float = 0, y: float = 0) -> float:
        return float(coordinate_system(self.crs).axis_info[0].unit_conversion_factor)

    @property
    def area(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north of where the grid is meant to be used, if that is known."""
        area = coordinate_system(self.crs).area_of_use
        return area.bounds if area else None


@lru_cache(maxsize=16)
def coordinate_system(text: str) -> "CRS":
    """The horizontal part of a coordinate system. Raises ValueError if PROJ does not know it."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    with suppress(pyproj.exceptions.CRSError):
        if not _NAMES_A_FILE.search(text):
            system = pyproj.CRS.from_user_input(text).to_2d()
            # For a bare word, PROJ would take any system whose name resembles it.
            if re.search(r"[:=\[]", text) or _letters(text) == _letters(system.name):
                return system
    raise ValueError(f"{quoted(text)} is no known coordinate system; give a code such as EPSG:2154")


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def name_of(system: "CRS") -> str:
    """Such as "RGF93 v1 / Lambert-93 (EPSG:2154)"."""
    code = system.to_authority(min_confidence=100)
    return f"{system.name} ({':'.join(code)})" if code else system.name


@lru_cache(maxsize=16)
def _to_wgs84(crs: str) -> "Transformer":
    from pyproj import Transformer

    return Transformer.from_crs(coordinate_system(crs), "EPSG:4326", always_xy=True)


def _floats(pair: tuple[ArrayLike, ArrayLike]) -> tuple[Floats, Floats]:
    first, second = (np.array(values, float) for values in np.broadcast_arrays(*pair))
    return first, second
