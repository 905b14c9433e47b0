"""An outline on a globe as polygons in longitude and latitude, by the rules of RFC 7946."""

import numpy as np

from algorithms.arrays import Floats
from viewer.scene.regions import Region
from viewer.scene.scene import Scene
from viewer.scene.sphere import to_degrees, to_vectors

_LONGEST_STEP = 0.5  # degrees of longitude, over which a great circle is about straight
_MAX_HALVINGS = 30
_WORLD = np.array([[-180.0, -90], [180, -90], [180, 90], [-180, 90], [-180, -90]])


def polygons_of(scene: Scene, region: Region) -> list[Floats]:
    """Closed anticlockwise rings: one, or two where the date line cuts the outline."""
    lon, lat = _subdivided(_corners(scene, region))
    lon = np.unwrap(lon, period=360)
    if turns := round((lon[-1] - lon[0]) / 360):
        return [_around_pole(lon[:-1], lat[:-1], north=turns > 0)]
    if np.dot(np.diff(lon), lat[:-1] + lat[1:] - 2 * lat[0]) > 0:  # both poles are inside
        return [_WORLD]
    ring = np.column_stack([lon - 360 * np.floor((lon.min() + 180) / 360), lat])
    ring[-1] = ring[0]
    if ring[:, 0].max() <= 180:
        return [ring]
    return [_clip_at_date_line(ring, -1), _clip_at_date_line(ring, 1) - (360, 0)]


def _corners(scene: Scene, region: Region) -> Floats:
    """The outline as unit vectors, made anticlockwise, since a grid's axes may be mirrored."""
    if scene.grid is None:
        return to_vectors(*region.ring.T)
    corners = to_vectors(*scene.grid.to_lonlat(*region.ring.T))
    spokes = corners - corners[0]
    return corners if np.cross(spokes[:-1], spokes[1:]).sum(0) @ corners[0] > 0 else corners[::-1]


def _subdivided(corners: Floats) -> tuple[Floats, Floats]:
    for _ in range(_MAX_HALVINGS):
        steps = np.diff(np.unwrap(to_degrees(corners)[0], period=360))
        if not len(long := np.flatnonzero(np.abs(steps) > _LONGEST_STEP)):
            break
        middles = corners[long] + corners[long + 1]
        middles /= np.linalg.norm(middles, axis=1, keepdims=True)
        corners = np.insert(corners, long + 1, middles, axis=0)
    return to_degrees(corners)


def _around_pole(lon: Floats, lat: Floats, north: bool) -> Floats:
    """A ring that contains a pole: it crosses the map, and returns along the top or bottom edge."""
    along = np.union1d((lon + 180) % 360 - 180, [-180, 180])
    line = np.column_stack([along, np.interp(along, lon, lat, period=360)])
    pole = 90 if north else -90
    ring = np.vstack([line, [[180, pole], [-180, pole]], line[:1]])
    return ring if north else ring[::-1]


def _clip_at_date_line(ring: Floats, side: int) -> Floats:
    """The part of a convex ring that is west (`side` −1) or east (1) of longitude 180."""
    offsets = ring[:, 0] - 180
    at = np.flatnonzero(offsets[:-1] * offsets[1:] < 0)
    lat = ring[at, 1] + np.diff(ring[:, 1])[at] * offsets[at] / (offsets[at] - offsets[at + 1])
    ring = np.insert(ring[:-1], at + 1, np.column_stack([np.full(len(at), 180), lat]), axis=0)
    part = ring[side * (ring[:, 0] - 180) >= 0]
    return np.vstack([part, part[:1]])
