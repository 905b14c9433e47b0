"""Caps on a sphere, seen as disks in the plane.

The stereographic projection maps a cap to an exact disk, provided that the cap does not cover the
projection's pole. The overlap graph of the disks is then that of the caps.
"""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.caps import Caps
from viewer.scene.figures import DiskFigures
from viewer.scene.sphere import Covered, canonical, clearance, free_centre, to_degrees, to_vectors

BODIES = {"earth": 6_371_008.8, "moon": 1_737_400.0, "mars": 3_389_500.0}  # radii in metres
_NEAR_DEGREES = 10  # a map centred within this of its disks shows north roughly up


def radius_of(body: str) -> float:
    """In metres. A body is a key of BODIES, or any sphere as "262.7 km". Raises ValueError."""
    if body in BODIES:
        return BODIES[body]
    found = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) km", body)
    if not found or float(found[1]) == 0:
        raise ValueError(
            f"the body is {body!r}, but must be {', '.join(BODIES)} or a radius such as 262.7 km"
        )
    return 1000 * float(found[1])


def body_with_radius(metres: float) -> str:
    return f"{np.format_float_positional(metres / 1000, precision=9, trim='-')} km"


def describe_body(body: str) -> str:
    """The body's name as it reads after "on", such as "the Moon"."""
    if body not in BODIES:
        return f"a sphere of radius {body}"
    return "the Moon" if body == "moon" else body.title()


@dataclass(frozen=True, eq=False)
class Geography:
    """Caps in degrees and metres, and the place that is projected to the origin.

    There, one unit of the plane is a metre and north is up.
    """

    body: str
    centre: tuple[float, float]
    lon: Floats
    lat: Floats
    radius: Floats
    mapped: bool = True  # false only if read with `needs_map` off: see `disks`

    @classmethod
    def around(cls, body: str, lon: Floats, lat: Floats, radius: Floats) -> "Geography":
        """Centre the view on the caps. Raises Covered if they cover the whole sphere."""
        centre = free_centre(to_vectors(lon, lat), radius / radius_of(body))
        return cls(body, centre, lon, lat, radius)

    @property
    def body_radius(self) -> float:
        return radius_of(self.body)

    @property
    def columns(self) -> tuple[Floats, Floats, Floats]:
        return self.lon, self.lat, self.radius

    def only(self, keep: Mask | Ints) -> "Geography":
        return self.with_caps(*(column[keep] for column in self.columns))

    def with_caps(self, lon: Floats, lat: Floats, radius: Floats) -> "Geography":
        """Other caps under the same projection."""
        return replace(self, lon=lon, lat=lat, radius=radius)

    def is_projectable(self, margin: float = 1e-3) -> bool:
        """Whether each cap clears the pole by `margin` times its radius, as precision needs."""
        angles = self.radius / self.body_radius
        gaps = clearance(-to_vectors(*self.centre), to_vectors(self.lon, self.lat), angles)
        return bool(np.all(gaps > margin * angles + 5e-8))

    def recentred(self) -> "Geography":
        return self.around(self.body, *self.columns)

    def mapped_if_possible(self) -> "Geography":
        """A copy that is recentred if necessary, or unmapped if the caps cover the sphere."""
        if self.mapped and self.is_projectable():
            return self
        try:
            return self.recentred()
        except Covered:
            return replace(self, mapped=False)

    def centred_if_far(self) -> "Geography":
        """Recentred if it has no map yet, or if the middle of its map is far from the caps."""
        try:
            caps = self.recentred()
        except Covered:
            return self
        cosine = to_vectors(*caps.centre) @ to_vectors(*self.centre)
        return self if self.mapped and cosine > np.cos(np.radians(_NEAR_DEGREES)) else caps

    def disks(self) -> DiskFigures:
        """The projected caps. If unmapped, placeholders that keep equality but not overlaps."""
        if not self.mapped:
            return DiskFigures(canonical(self.lon, self.lat), self.lat, self.radius)
        return DiskFigures(*self._project(*self.columns))

    def caps(self) -> Caps:
        return Caps(to_vectors(self.lon, self.lat), self.radius / self.body_radius)

    def caps_of(self, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """Longitude, latitude and radius in metres of the caps that project to these disks."""
        x, y, r = (np.asarray(v, float) / (2 * self.body_radius) for v in (x, y, r))
        power = x * x + y * y - r * r
        along = np.stack(np.broadcast_arrays(2 * x, 2 * y, 1 - power), axis=-1)
        lon, lat = to_degrees(along @ self._axes())
        return lon, lat, np.arctan2(2 * r, 1 + power) * self.body_radius

    def to_plane(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Floats, Floats]:
        """Where places lie in the plane. The pole itself has no finite position."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._project(lon, lat, 0.0)[:2]

    def to_lonlat(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        return self.caps_of(x, y, 0.0)[:2]

    def metres_per_unit(self, x: float, y: float) -> float:
        return 1 / (1 + (x * x + y * y) / (2 * self.body_radius) ** 2)

    def _axes(self) -> Floats:
        """Unit vectors to the east of the centre, to its north, and through it."""
        lon, _ = np.radians(self.centre)
        east, out = np.array([-np.sin(lon), np.cos(lon), 0.0]), to_vectors(*self.centre)
        return np.array([east, np.cross(out, east), out])

    def _project(
        self, lon: ArrayLike, lat: ArrayLike, radius: ArrayLike
    ) -> tuple[Floats, Floats, Floats]:
        u, angle = to_vectors(lon, lat), np.asarray(radius) / self.body_radius
        # Not a matrix product, whose rounding depends on a row's position: equal caps must
        # give equal disks.
        east, north, out = (
            u[..., 0] * a + u[..., 1] * b + u[..., 2] * c for a, b, c in self._axes()
        )
        scale = 2 * self.body_radius / (out + np.cos(angle))
        return east * scale, north * scale, np.sin(angle) * scale
