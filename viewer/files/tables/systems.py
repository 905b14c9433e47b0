"""Coordinate systems, as PROJ knows them: which are in degrees, and which are true to scale."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats
from viewer.errors import Unclear
from viewer.scene.geography import BODIES, body_with_radius
from viewer.scene.grid import Grid, coordinate_system
from viewer.scene.table import Table
from viewer.wording import quoted

DEGREES = "OGC:CRS84"
_SCALE_TOLERANCE = 0.01  # the greatest relative error of a local grid's lengths


def is_in_degrees(crs: str | None) -> bool:
    with suppress(ValueError):  # the usual system is known without loading PROJ
        return crs == DEGREES or bool(crs and coordinate_system(crs).is_geographic)
    return False


def _is_projected(crs: str) -> bool:
    with suppress(ValueError):
        return coordinate_system(crs).is_projected
    return False


def axes_of(crs: str | None) -> tuple[str, str]:
    """The roles of the two coordinates; planar if there is no system."""
    return ("lon", "lat") if is_in_degrees(crs) else ("x", "y")


def with_place(table: Table, columns: Sequence[int], crs: str | None) -> Table:
    """Record that these columns hold coordinates in `crs`, and a radius if there is a third."""
    if crs and "undefined cartesian srs" in crs.lower():  # a GeoPackage's name for a plain plane
        crs = None
    if crs and not (is_in_degrees(crs) or _is_projected(crs)):
        table = table.with_warning(
            f"The coordinate system {quoted(crs)} is unknown, so the coordinates are taken as "
            "planar, in that system's unit.",
            "--crs names another",
        )
        crs = None
    roles = dict(zip((*axes_of(crs), "radius"), columns, strict=False))
    return replace(table, roles=roles, crs=crs)


def fit_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.all(np.abs(x) <= 360) and np.all(np.abs(y) <= 90))


def place_names(crs: str | None) -> tuple[str, str]:
    return ("longitude", "latitude") if is_in_degrees(crs) else ("x", "y")


def body_of(crs: str) -> str:
    ellipsoid = None if crs == DEGREES else coordinate_system(crs).ellipsoid
    radius = ellipsoid.semi_major_metre if ellipsoid else BODIES["earth"]
    matching = (name for name, known in BODIES.items() if abs(radius / known - 1) < 0.01)
    return next(matching, body_with_radius(radius))


def to_lonlat(crs: str, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Convert to WGS 84, or to degrees on the system's own body. Raises Unclear if out of range."""
    if crs == DEGREES:
        return x, y
    if body_of(crs) == "earth":
        lon, lat = Grid(crs).to_lonlat(x, y)
    else:
        from pyproj import Proj

        lon, lat = (x, y) if is_in_degrees(crs) else Proj(crs)(x, y, inverse=True)
    if len(lost := np.flatnonzero(~np.isfinite(lon + lat))):
        place, name = f"{x[lost[0]]:.9g}, {y[lost[0]]:.9g}", Grid(crs).name
        raise Unclear(f"{place} is no place in {name}; name the right system with --crs")
    return lon, lat


def is_local_grid(crs: str, x: Floats, y: Floats) -> bool:
    """Whether the projection is true to scale on Earth at these points.

    A global one, such as Web Mercator, never counts, so the choice cannot change with latitude.
    """
    if is_in_degrees(crs) or body_of(crs) != "earth":
        return False
    grid, outermost = Grid(crs), [x.argmin(), x.argmax(), y.argmin(), y.argmax()]
    if grid.area and grid.area[2] - grid.area[0] > 180:
        return False
    scales = ground_metres(crs, x[outermost], y[outermost]) / grid.metres_per_unit()
    return bool(np.all(np.abs(scales - 1) <= _SCALE_TOLERANCE))


def ground_metres(crs: str, x: Floats, y: Floats) -> Floats:
    """Ground metres per projection unit at each point, in three directions (one row each)."""
    ellipsoid, start = coordinate_system(crs).get_geod(), to_lonlat(crs, x, y)
    assert ellipsoid
    ends = (to_lonlat(crs, x + dx, y + dy) for dx, dy in ((1, 0), (0, 1), (0.6, 0.8)))
    return np.array([ellipsoid.inv(*start, *end)[2] for end in ends])
