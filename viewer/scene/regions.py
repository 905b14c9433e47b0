"""The densest regions of a scene, in order: each with its centre, its name and its outline."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from algorithms import Result
from algorithms.arrays import Floats, Ints, Mask
from algorithms.progress import within
from algorithms.shapes.base import Shapes
from algorithms.solver import as_objects, each_region
from algorithms.steps import Options
from viewer.scene.atlas.towns import Place, place_at
from viewer.scene.geography import Geography
from viewer.scene.grid import Grid
from viewer.scene.scene import Scene, shapes_of
from viewer.scene.sphere import to_degrees, to_vectors
from viewer.wording import Noun, at_most, how_surely

GIANT_MEMBER = 4  # times the median radius of the region's members
_SIDE_ANGLES = np.linspace(0, 2 * np.pi, 64, endpoint=False)  # of an outline
_NORMALS = np.column_stack([np.cos(_SIDE_ANGLES), np.sin(_SIDE_ANGLES)])
USUAL_COUNT = 10
_degrees: WeakKeyDictionary["Region", Ints] = WeakKeyDictionary()  # a cache: counting is slow


@dataclass(frozen=True, eq=False)
class Region:
    """`centre` and `ring` are in the user's terms: longitude and latitude, if geographic.

    The outline is convex and anticlockwise. It holds the centre of every member but the `strays`:
    very large members whose centres lie far away.
    """

    number: int  # from 1
    result: Result
    centre: tuple[float, float]
    place: str | None  # the town
    name: str  # such as "Lima", "Lima (north)", its group's name, or else "Region 3"
    outline: Floats  # rows of x and y in the scene's plane
    ring: Floats  # the outline, closed; its longitudes go past ±180 rather than jump
    strays: int
    group: int | None = None  # in a scene that has groups
    left_out: tuple[Result, ...] = ()  # found before it, but not in a list of separate regions
    # Those left out after it. Filled in only if the search ends with this as its last region.
    left_out_after: list[Result] = field(default_factory=list)

    @property
    def is_named(self) -> bool:
        return self.place is not None or self.group is not None

    @property
    def members(self) -> Ints:
        return self.result.members

    @property
    def title(self) -> str:
        """Such as "2. Lima (north)" or "Region 3"."""
        return f"{self.number}. {self.name}" if self.is_named else self.name

    @property
    def is_optimal(self) -> bool:
        """Whether it is certain that no group outside the earlier regions is denser."""
        return self.result.upper_bound == self.result.density and self.result.confidence == 1

    def bound_in_words(self, noun: Noun) -> str:
        """A sentence on the proven density bound for the shapes outside the earlier regions."""
        bound, last = self.result.upper_bound, self.number - 1
        earlier = {1: "region 1", 2: "regions 1 and 2"}.get(last, f"regions 1 to {last}")
        if self.left_out:
            earlier = "the earlier regions, including those left out,"
        group = "group" if self.group is None else "subset"  # "group" would be ambiguous
        group += f" of the {noun.plural} outside {earlier}" if last else ""
        if bound is None:
            return f"It is not proven how much denser a {group} can be."
        if self.is_optimal:
            return f"No {group} is denser."
        surely = how_surely(self.result.confidence)
        return f"No {group} has a density above {at_most(bound)}{surely}."


def find_regions(
    scene: Scene, algorithm: str, options: Options, separate: bool = False
) -> Iterator[Region]:
    """Yield each region as it is found, until no two of the disks that are left touch.

    With `separate`, skip any region that touches an earlier one, even one that was skipped.
    """
    results = each_region(shapes := shapes_of(scene), algorithm, options)
    names: set[str] = set()
    left_out: list[Result] = []
    earlier, number, region = np.arange(0), 1, None
    while True:
        with within(f"Finding region {number}"):
            if (result := next(results, None)) is None:
                break
            is_listed = not (len(earlier) and _touch(as_objects(shapes), earlier, result.members))
        if separate:
            earlier = np.union1d(earlier, result.members)
        if is_listed:
            region = replace(describe(scene, result, number, names), left_out=tuple(left_out))
            names.add(region.name)
            number += 1
            yield region
        else:
            left_out.append(result)
    if region:
        region.left_out_after.extend(left_out[len(region.left_out) :])


def _touch(shapes: Shapes, some: Ints, others: Ints) -> bool:
    return bool(shapes.index(some).count_for(shapes.index(others)).any())


def span_of(scene: Scene, region: Region) -> tuple[str, str] | None:
    """The region's first start and last end, formatted for display; None unless intervals."""
    if not scene.kind.lane:
        return None
    start, end = (column[region.members] for column in scene.columns())
    return scene.kind.brief(start.min()), scene.kind.brief(end.max())


def regions_shown(scene: Scene, every_group: Scene, regions: Sequence[Region]) -> list[Region]:
    """The regions in the group that `scene` shows, reindexed from `every_group` to `scene`."""
    if every_group.groups is None or (group := scene.filters.group) is None:
        return list(regions)
    disks = np.flatnonzero(every_group.groups.codes == group)

    def shown(region: Region) -> Region:
        result = replace(region.result, members=np.searchsorted(disks, region.members))
        return replace(
            describe(scene, result, region.number), name=region.name, left_out=region.left_out
        )

    return [shown(region) for region in regions if region.group == group]


def region_numbers(scene: Scene, regions: Sequence[Region]) -> Ints:
    """For each disk, the number of its region; 0 if it is in none."""
    numbers = np.zeros(len(scene), np.int64)
    for region in regions:
        numbers[region.members] = region.number
    return numbers


def degrees_within(scene: Scene, regions: Sequence[Region]) -> Ints:
    """For each disk, how many other members of its region it touches; 0 if it is in none."""
    degrees = np.zeros(len(scene), np.int64)
    for region in regions:
        if region not in _degrees:
            members = as_objects(shapes_of(scene, apart=False)).subset(region.members)
            _degrees[region] = members.index(np.arange(len(members))).degrees()
        degrees[region.members] = _degrees[region]
    return degrees


def describe(scene: Scene, result: Result, number: int, taken: Container[str] = ()) -> Region:
    """Locate a result that has members, and give it a name that is not `taken`.

    The centre is the members' median, so outliers do not move it.
    """
    sizes = scene.geography.radius if scene.geography else scene.disks.r
    x, y, r = (column[result.members] for column in (*scene.centres(), sizes))
    stretch = np.array([1, scene.disks.flatness(result.members)])
    radius = float(np.median(r))
    usual = r <= GIANT_MEMBER * radius
    local = scene.geography and _centred_on(scene.geography, x[usual], y[usual])
    points = np.column_stack(local.to_plane(x, y) if local else (x, y)) * stretch
    middle = np.median(points[usual], axis=0)
    offsets = points - middle
    margin = max(radius / 4, np.ptp(offsets[usual], axis=0).max() / 50) or _minimum_margin(middle)
    corners = around(offsets[usual], margin)
    strays = int(np.count_nonzero(~_inside(offsets[~usual], corners)))
    place = _place(local or scene.grid, middle, float(np.median(np.hypot(*offsets[usual].T))))
    outline = ring = (middle + corners) / stretch
    middle = middle / stretch
    if local and scene.geography:
        middle, ring = np.array(local.to_lonlat(*middle)), np.column_stack(local.to_lonlat(*ring.T))
        ring[:, 0] = middle[0] + (ring[:, 0] - middle[0] + 180) % 360 - 180
        outline = np.column_stack(scene.geography.to_plane(*ring.T))
    centre = float(middle[0]), float(middle[1])
    group = int(scene.groups.codes[result.members[0]]) if scene.groups else None
    title = scene.groups.title(group or 0) if scene.groups else ""
    town, name = place.town if place else None, _name(place, title, number, taken)
    closed = np.vstack([ring, ring[:1]])
    return Region(number, result, centre, town, name, outline, closed, strays, group)


def _name(place: Place | None, group: str, number: int, taken: Container[str]) -> str:
    """The shortest name not yet taken. It ignores later regions, so finding more renames none."""
    if place is None:
        return group or f"Region {number}"
    town = f"{group}: {place.town}" if group else place.town
    details = place.side, place.offset or place.side, f"region {number}"
    names = (f"{town} ({detail})" if detail else town for detail in details)
    return next(name for name in names if name not in taken)


def around(points: Floats, margin: float) -> Floats:
    """The corners of a rounded convex outline that keeps `margin` away from the points."""
    reach = np.array([(points @ normal).max() for normal in _NORMALS]) + margin
    sides = np.stack([_NORMALS, np.roll(_NORMALS, -1, axis=0)], axis=1)
    reaches = np.column_stack([reach, np.roll(reach, -1)])
    return np.linalg.solve(sides, reaches[..., None])[..., 0].astype(float)


def _inside(points: Floats, corners: Floats) -> Mask:
    inside = np.ones(len(points), bool)
    for normal in _NORMALS:
        inside &= points @ normal <= (corners @ normal).max()
    return inside


def _minimum_margin(at: Floats) -> float:
    """A small margin that survives rounding at `at`, for the outline of coincident points."""
    return 1e-3 * max(1, 1e-6 * float(np.abs(at).max()))


def _centred_on(geography: Geography, lon: Floats, lat: Floats) -> Geography:
    """A projection centred on these places, so that it is undistorted near them."""
    east, north = to_degrees(to_vectors(lon, lat).sum(axis=0))
    return replace(geography, centre=(float(east), float(north)))


def _place(projection: Geography | Grid | None, middle: Floats, spread: float) -> Place | None:
    if projection is None or projection.body != "earth":
        return None
    lon, lat = map(float, projection.to_lonlat(*middle))
    metres = spread * projection.metres_per_unit(*middle)
    return place_at(lon, lat, metres) if np.isfinite([lon, lat]).all() else None
