"""Towns, and which of them a person would name a place after."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from viewer.bundled import ASSETS
from viewer.scene.atlas.lines import STEPS_PER_DEGREE
from viewer.scene.geography import BODIES
from viewer.scene.sphere import to_vectors

PEOPLE_PER_KM2 = 4000  # of a typical built-up area
OUTSKIRTS = 20_000  # metres beyond the built-up area that still go by a town's name
COMPASS = "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"
MIN_SPREAD = 1000  # metres; a town's position is no better than this


@dataclass(frozen=True, eq=False)
class Towns:
    """Towns as parallel arrays, sorted by population with the largest first."""

    lon: Floats
    lat: Floats
    people: Ints
    is_district: Mask  # whether it is part of a larger town
    isolation: Floats  # metres to the nearest larger town
    names: bytes  # one on each line
    name_starts: Ints

    def name(self, town: int) -> str:
        return self.names[self.name_starts[town] : self.name_starts[town + 1] - 1].decode()


@cache
def towns() -> Towns:
    with np.load(ASSETS / "map" / "towns.npz") as file:
        lon, lat = file["steps"] / STEPS_PER_DEGREE
        isolation, names = file["isolation_km"].astype(float) * 1000, file["names"]
        starts = np.append(0, np.flatnonzero(names == ord("\n")) + 1)
        people, is_district = file["people"], file["is_district"]
    return Towns(lon, lat, people, is_district, isolation, names.tobytes(), starts)


def built_up_radius(people: Ints) -> Floats:
    """In metres: about 25 km for Lima, and 3 km for a town of 100,000."""
    return 1000 * np.sqrt(people / (np.pi * PEOPLE_PER_KM2))


@dataclass(frozen=True)
class Place:
    town: str
    side: str  # of the town, such as "north-east"; empty in its middle
    offset: str  # from the town's own position, such as "7 km NE"; empty within half a kilometre


def place_at(lon: float, lat: float, spread: float = 0) -> Place | None:
    """The town to name an area of radius `spread` metres after; None if none is near.

    A town's score grows with its population and falls with the cube of its distance, so a village
    names only its surroundings, and a wide area gets its largest town. Districts are skipped.

    >>> place_at(-77.03, -12.12), place_at(-140, 0)  # in Miraflores; in the Pacific
    (Place(town='Lima', side='south', offset='9 km S'), None)
    """
    known, earth = towns(), BODIES["earth"]
    reach = OUTSKIRTS + spread
    band = np.degrees((reach + built_up_radius(known.people[:1])[0]) / earth)
    near = np.flatnonzero((np.abs(known.lat - lat) <= band) & ~known.is_district)
    offsets = to_vectors(known.lon[near], known.lat[near]) - to_vectors(lon, lat)
    distances, people = earth * np.linalg.norm(offsets, axis=1), known.people[near]
    scores = (people + 1) / np.hypot(distances, max(spread, MIN_SPREAD)) ** 3
    scores[distances > reach + built_up_radius(people)] = 0
    if not scores.any():
        return None
    best = scores.argmax()
    town = near[best]
    middle = max(built_up_radius(people)[best] / 4, spread, 3 * MIN_SPREAD)
    east = ((lon - known.lon[town] + 180) % 360 - 180) * np.cos(np.radians(lat))
    eighths = round(np.arctan2(east, lat - known.lat[town]) / (np.pi / 4))
    side, km = COMPASS[eighths % 8], round(distances[best] / 1000)
    initials = "".join(word[0] for word in side.upper().split("-"))
    offset = f"{km} km {initials}" if km else ""
    return Place(known.name(town), side if distances[best] > middle else "", offset)
