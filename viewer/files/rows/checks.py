"""Signs that a scene is not what its file meant. Each check returns a warning, or None.

The scene is never changed: only the user can tell. A new check is a function and a line in CHECKS.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from algorithms import Result
from algorithms.arrays import Floats, Ints
from algorithms.shapes.disks import LARGEST
from algorithms.solver import as_objects
from viewer.files.options import SIZES
from viewer.files.rows.grouping import all_groups
from viewer.files.rows.scenetable import SceneTable
from viewer.files.rows.totals import dropped_values
from viewer.files.tables.intervals import is_date_name
from viewer.files.tables.names import words_of
from viewer.scene.figures import OPEN, TimeFigures
from viewer.scene.filters import Condition
from viewer.scene.origin import Origin
from viewer.scene.scene import Scene, shapes_of
from viewer.scene.sphere import to_vectors
from viewer.scene.table import cell
from viewer.scene.times import DAY
from viewer.scene.warnings import By, MergeDuplicates, OpenEnds, Scale, SceneWarning, Where
from viewer.wording import counted

_MANY_FRACTION = 0.05
_MANY_IN_ONE_PLACE = 10
_THICKEST_TRUNK = 3  # metres, for the median of a survey
_GIANT = 100  # times the largest of the other radii
_GROUP = re.compile(
    r"(position |pos )?t|(frame|slice|image|img|file|photo|page|video|time ?(point|step)"
    r"|chr|chrom|chromosome|contig|scaffold|seq)( ?(id|index|n[or]|num|number|names?|path|file))?"
)
_RESOURCE = re.compile(  # what an interval occupies; not a group for other shapes
    r"(\w+ )?(room|resource|vehicle|track|machine|equipment|device|asset|desk|seat|bed|court|hall"
    r"|venue|theat(re|er)|studio|lab|gate|platform|runway|berth|dock|bay|lane|channel|car|bus|truck"
    r"|van|bike|aircraft|server|host|cpu|thread|employee|staff|worker|driver|doctor|teacher|speaker"
    r"|calendar|location|facility|building|classroom)( ?(id|n[or]|num|number|name|code))?"
)
_GROUP_CELL = re.compile(r"(?i)\.(tiff?|png|jpe?g|bmp|webp|czi|nd2|lif)$|^chr(\d+|[xym])$")
_GROUPS_COMPARED = 300  # only the largest groups are compared
_ABUTTING_FRACTION = 0.2  # of an answer's edges


def _identical_disks(scene: Scene, origin: Origin) -> SceneWarning | None:
    """Warn of many duplicates. Rows that differ in a likely group column do not count."""
    parts = [(column + 0.0).view(np.uint64) for column in scene.disks.columns]  # −0 becomes 0
    parts += [scene.groups.codes.astype(np.uint64)] if scene.groups else []
    if not (merged := _many_repeats(parts)):
        return None
    groups = [codes.astype(np.uint64) for _, codes in _likely_groups(scene, origin)]
    if not (repeats := _many_repeats(parts + groups) if groups else merged):
        return None
    finding = (
        f"{repeats:,} of the {len(scene):,} {{disks}} are identical to an earlier one. "
        "Repeated rows fake a dense spot."
    )
    if repeats < merged:  # merging would also drop rows of other groups
        return SceneWarning(finding, noun=scene.kind.noun)
    advice = "--merge-duplicates keeps one of each"
    return SceneWarning(finding, advice, MergeDuplicates(), scene.kind.noun)


def _many_repeats(columns: Sequence[NDArray[np.uint64]]) -> int:
    """How many rows repeat an earlier one, or 0 if they are too few to matter."""
    keys = np.zeros(len(columns[0]), np.uint64)  # hashes sort ten times quicker than triples
    for column in columns:
        keys ^= column
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= np.uint64(0x9E3779B97F4A7C15)
    keys.sort()
    repeats = int(np.count_nonzero(keys[1:] == keys[:-1]))
    piled = np.any(keys[_MANY_IN_ONE_PLACE - 1 :] == keys[: 1 - _MANY_IN_ONE_PLACE])
    return repeats if piled or repeats >= max(2, _MANY_FRACTION * len(keys)) else 0


def _likely_groups(scene: Scene, origin: Origin) -> Iterator[tuple[int, Ints]]:
    """Yield each column that looks like a grouping (frames, rooms), with every disk's code."""
    table = origin.table
    has_no_dates = scene.kind.lane and np.abs(scene.disks.x).max() < 2 * DAY
    for column in range(0 if scene.projection else table.width):
        name = table.name(column)
        words = " ".join(words_of(name))
        is_layer = (
            (has_no_dates and is_date_name(name))
            or _GROUP.fullmatch(words)
            or _GROUP_CELL.search(cell(table.sample[0], column))
        )
        measures = column in origin.used and column != origin.roles.get("label")
        if is_layer or (scene.kind.lane and not measures and _RESOURCE.fullmatch(words)):
            codes = SceneTable(scene).codes(column)
            # A resource, or a layer of disks, that no two rows share is only an identifier.
            is_shared = np.bincount(codes[codes >= 0], minlength=1).max() > 1
            if is_shared or (is_layer and scene.kind.ordered) or "frame" in words:
                yield column, codes


def _overlaid_groups(scene: Scene, origin: Origin) -> SceneWarning | None:
    table = origin.table
    for column, codes in () if scene.groups else _likely_groups(scene, origin):
        counts = np.bincount(codes[codes >= 0], minlength=1)
        count, fullest = np.count_nonzero(counts), np.argsort(-counts, kind="stable")
        if _overlap(scene, codes, fullest[: min(count, _GROUPS_COMPARED)]):
            name = table.name(column) if table.names else str(column + 1)
            one = Condition(name, "=", SceneTable(scene).cells(column).texts[fullest[0]])
            return SceneWarning(
                f"The rows have {count:,} different values of {table.name(column)}, and are laid "
                "over each other.",
                f"--by {_for_shell(name)} keeps them apart, and {_where(one)} keeps only the "
                "fullest",
                By(name),
            )
    return None


def _overlap(scene: Scene, codes: Ints, groups: Ints) -> bool:
    """Whether the bounding boxes of any two groups overlap. The tiles of a mosaic do not."""
    disks, overlap = scene.disks, ~np.eye(len(groups), dtype=bool)
    across = [(disks.x, disks.half_width)]
    for centres, halves in across if disks.lane else [*across, (disks.y, disks.half_height)]:
        low, high = np.full(codes.max() + 2, np.inf), np.full(codes.max() + 2, -np.inf)
        np.minimum.at(low, codes, centres - halves)
        np.maximum.at(high, codes, centres + halves)
        below = low[groups, None] < high[groups]
        overlap &= below & below.T
    return bool(overlap.any())


def _rows_at_zero(scene: Scene, origin: Origin) -> SceneWarning | None:
    """Warn of rows at 0, 0 with nothing nearby: databases write that for an unknown position."""
    if origin.roles.keys() >= {"start", "end"}:  # intervals have no position
        return None
    x, y = scene.centres()
    count = int(np.count_nonzero(zero := (x == 0) & (y == 0)))
    if not count or len(scene) - count < (4 if count == 1 else 1):
        return None
    x, y = x[~zero], y[~zero]
    far = 10 / count if scene.geography else max(1e4, np.ptp(x), np.ptp(y))
    if np.hypot(x, y).min() <= far:
        return None
    text = f"The place is 0, 0 in {counted(count, 'row')}, which often means that it is unknown."
    for role, others in ("lat", y), ("lon", x), ("y", y), ("x", x):
        column = origin.roles.get(role)
        if column is not None and others.all() and SceneTable(scene).cells(column).is_numeric:
            known = Condition(origin.table.name(column), "!=", "0")
            return SceneWarning(text, f"{_where(known)} leaves such rows out", Where(str(known)))
    return SceneWarning(text, "leave such rows out with --where")


def _giant_radii(scene: Scene, origin: Origin) -> SceneWarning | None:
    column = next((origin.roles[role] for role in SIZES if role in origin.roles), None)
    if column is None or (count := len(scene)) < 4:
        return None
    radii, few = scene.columns()[2], max(count // 100, min(5, count // 3))
    usual = np.partition(radii, -few - 1)[-few - 1]
    if not usual or not (giant := radii > _GIANT * usual).any():
        return None
    name, cells, noun = origin.table.name(column), SceneTable(scene).cells(column), scene.kind.noun
    text = (
        f"The largest radius is {radii.max() / np.median(radii[radii > 0]):,.0f} times the median, "
        "and a wrong size joins {disks} that lie far apart."
    )
    written = SceneTable(scene).by_disk(cells.numbers[cells.codes], np.nan)
    if not (low := written[~giant].max()) < (high := written[giant].min()):
        return SceneWarning(text, f"check {name}, or leave such rows out with --where", noun=noun)
    limit = Condition(name, "<", _roundest_between(float(low), float(high)))
    advice = f"{_where(limit)} leaves out {noun.count(giant.sum())}"
    return SceneWarning(text, advice, Where(str(limit)), noun)


def _roundest_between(low: float, high: float) -> str:
    """The number with the fewest digits that is above `low` and not above `high`."""
    top = math.floor(math.log10(high))
    floors = (f"{high // 10.0**power * 10.0**power:.15g}" for power in range(top, top - 15, -1))
    return next((text for text in floors if low < float(text) <= high), repr(high))


def _implausible_trunks(scene: Scene, origin: Origin) -> SceneWarning | None:
    """Warn if tree diameters (DBH) were taken as metres. They are given in cm, mm or inches."""
    column, caps = origin.roles.get("diameter"), scene.geography
    if column is None or not (caps and origin.metres_assumed and scene.scale == 1):
        return None
    usual = 2 * float(np.median(caps.radius))
    if "dbh" not in words_of(origin.table.name(column)) or usual < _THICKEST_TRUNK:
        return None
    return SceneWarning(
        f"{origin.table.name(column)} has no unit and is taken as metres, which makes the median "
        f"trunk {usual:,.0f} m thick.",
        "give the unit with --unit",
    )


def _implausible_metres(scene: Scene, origin: Origin) -> SceneWarning | None:
    """Warn if unitless sizes, taken as metres, are tiny compared with the gaps between disks."""
    caps = scene.geography
    if not (caps and origin.metres_assumed and scene.scale == 1 and len(scene) > 2):
        return None
    if not 0 < (usual := float(np.median(caps.radius))) < 100:
        return None
    centres = to_vectors(caps.lon, caps.lat) * caps.body_radius
    probes = np.linspace(0, len(scene) - 1, min(len(scene), max(8, 2_000_000 // len(scene))))
    factors = [_scale_to_touch(centres, caps.radius, int(probe)) for probe in probes]
    most = 1000 if usual >= 1 else LARGEST
    if np.quantile(factors, 0.05) <= 1 or not 10 < np.median(factors) < most:
        return None
    return SceneWarning(
        "The sizes have no unit and are taken as metres, which makes the {disks} specks (the "
        f"median radius is {usual:.3g} m) that lie far apart.",
        "if they are kilometres, use --scale 1000",
        Scale(1000),
        scene.kind.noun,
    )


def _scale_to_touch(centres: Floats, radii: Floats, disk: int) -> float:
    """The factor by which all radii must grow for `disk` to touch one with another centre."""
    distances = np.linalg.norm(centres - centres[disk], axis=1)
    with np.errstate(all="ignore"):
        factors = distances / (radii + radii[disk])
    return float(factors[distances > 0].min(initial=LARGEST))  # infinity would spoil a quantile


def _covered_sphere(scene: Scene, origin: Origin) -> SceneWarning | None:
    if scene.geography and not scene.geography.mapped:
        finding = "The {disks} cover the whole sphere; check the unit of their sizes."
        return SceneWarning(finding, noun=scene.kind.noun)
    return None


def _outside_the_grid(scene: Scene, origin: Origin) -> SceneWarning | None:
    if not (scene.grid and scene.grid.area):
        return None
    lon, lat = scene.grid.to_lonlat(np.median(scene.disks.x), np.median(scene.disks.y))
    west, south, east, north = np.add(scene.grid.area, (-3, -3, 3, 3))
    if (lon - west) % 360 <= (east - west) % 360 and south <= lat <= north:
        return None
    return SceneWarning(
        f"The places lie outside the area that {scene.grid.name} is meant for.",
        "check the system (--crs), and that x runs east and y north (--columns)",
    )


def _where(condition: Condition) -> str:
    return f"--where {_for_shell(str(condition))}"


def _for_shell(text: str) -> str:
    return text if re.fullmatch(r"[\w.=-]+", text) else f"'{text}'"


CHECKS: tuple[Callable[[Scene, Origin], SceneWarning | None], ...] = (
    _covered_sphere,
    _outside_the_grid,
    _overlaid_groups,
    _rows_at_zero,
    _giant_radii,
    _implausible_trunks,
    _implausible_metres,
    _identical_disks,
    dropped_values,
)


def warnings_for(scene: Scene) -> tuple[SceneWarning, ...]:
    """Run every check on an imported scene. A hand-drawn scene gets no warnings."""
    if not (scene.origin and len(scene) and len(scene.origin.table)):
        return ()
    every = all_groups(scene)
    return tuple(filter(None, (check(every, every.origin or scene.origin) for check in CHECKS)))


def warnings_about(scene: Scene, answers: Sequence[Result]) -> tuple[SceneWarning, ...]:
    """Warn if the answers count pairs that only abut, such as back-to-back bookings or tiles.

    Rounded numbers abut by chance, so unless the ends are times, a few such pairs are ignored.
    """
    if not (scene.origin and scene.kind in OPEN):
        return ()
    edges = sum(answer.edges for answer in answers)
    meeting = sum(abutting_pairs(scene, answer) for answer in answers if answer.edges)
    if not meeting or (scene.kind is not TimeFigures and meeting < _ABUTTING_FRACTION * edges):
        return ()
    how = "one {disk} ends just as the other starts"
    how = how if scene.kind.lane else "one {disk} meets the other only at a side or a corner"
    text = f"In {meeting:,} of the {counted(edges, 'pair')} found, {how}. They count as touching."
    return (SceneWarning(text, "--open-ends parts them", OpenEnds(), scene.kind.noun),)


def abutting_pairs(scene: Scene, answer: Result) -> int:
    """How many of the answer's pairs would not touch if the ends were open."""
    shapes = as_objects(shapes_of(scene.only(answer.members).with_open_ends()))
    return answer.edges - int(shapes.index(np.arange(len(shapes))).degrees().sum()) // 2
