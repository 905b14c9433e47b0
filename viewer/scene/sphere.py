"""Places on the unit sphere, and the search for one that no cap covers."""

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats
from algorithms.progress import report

_ENOUGH_CLEARANCE = 0.05  # radians from the projection's pole to the nearest cap
_NARROWEST_GAP = 1e-5  # degrees
_MAX_CELLS = 20_000


class Covered(ValueError):
    def __init__(self) -> None:
        super().__init__(
            "the disks cover the whole sphere, so no flat map can show them all as disks; check "
            "the unit of the sizes, shrink them, or use `densedisks solve`, which needs no map"
        )


def canonical(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """The longitude in [−180, 180), and 0 at the poles, so that equal places compare equal."""
    lon = np.array(lon, float)
    outside = (lon < -180) | (lon >= 180)
    # Rounding makes 350.1 wrap to exactly −9.9.
    lon[outside] = np.round((lon[outside] + 180) % 360 - 180, 12)
    return np.where(np.abs(lat) == 90, 0.0, lon)


def to_vectors(lon: ArrayLike, lat: ArrayLike) -> Floats:
    lon, lat = np.radians(canonical(lon, lat)), np.radians(lat)
    ring = np.cos(lat)
    return np.stack(np.broadcast_arrays(ring * np.cos(lon), ring * np.sin(lon), np.sin(lat)), -1)


def to_degrees(vectors: Floats) -> tuple[Floats, Floats]:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def clearance(points: Floats, centres: Floats, angles: Floats) -> Floats:
    """The angle from each point to the rim of its cap; negative inside the cap."""
    cosines = np.einsum("...i,...i", points, centres)
    return np.asarray(np.arccos(np.clip(cosines, -1, 1)) - angles)


def free_centre(centres: Floats, angles: Floats) -> tuple[float, float]:
    """Longitude and latitude of a place amid the caps whose antipode none of them covers."""
    if np.any(angles >= np.pi):
        raise Covered
    lon, lat = to_degrees(centres.sum(axis=0))
    pole = -to_vectors(lon, lat)
    if np.any(clearance(pole, centres, angles) < _ENOUGH_CLEARANCE):
        lon, lat = to_degrees(-_uncovered_point(centres, angles, pole))
    return float(lon), float(lat)


def _uncovered_point(centres: Floats, angles: Floats, wanted: Floats) -> Floats:
    """Find a point near `wanted` in one of the wider gaps between the caps.

    It tests a grid of cells, and splits in four those that no cap covers entirely.
    """
    from scipy.spatial import KDTree

    # With this fourth coordinate, a point's nearest neighbour is the cap that maximises
    # point·centre − cos(angle), which is one that covers the point if any does.
    lift = np.sqrt(2 * (np.cos(angles) - np.cos(angles).min()))
    tree = KDTree(np.column_stack([centres, lift]), balanced_tree=False)
    half = 2.5
    cells = np.mgrid[half - 180 : 180 : 2 * half, half - 90 : 90 : 2 * half].reshape(2, -1).T
    while len(cells) and half > _NARROWEST_GAP:
        report("Choosing the map")
        points = to_vectors(cells[:, 0], cells[:, 1])
        nearest = tree.query(np.column_stack([points, np.zeros(len(points))]))[1]
        gaps = clearance(points, centres[nearest], angles[nearest])
        if gaps.max() > np.radians(half) / 100 + 1e-7:
            wide = points[gaps >= min(gaps.max() / 2, 4 * _ENOUGH_CLEARANCE)]
            return np.asarray(wide[np.argmax(wide @ wanted)])
        candidates = np.argsort(-gaps)[:_MAX_CELLS]
        candidates = candidates[gaps[candidates] > -np.sqrt(2) * np.radians(half)]
        half /= 2
        corners = half * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
        cells = (cells[candidates, None] + corners).reshape(-1, 2)
    raise Covered
