"""Signs that a scene is not what its file meant. Each check returns a warning, or None.

The result is kept as it is: only the user knows. A new check is a function and a line in CHECKS.
"""

import math
import re
from collections.abc import Callable

import numpy as np

from algorithms.arrays import Floats, Mask
from viewer.files.loaded import Caution, MergeDuplicates, Scale, Where
from viewer.files.options import SIZES
from viewer.files.rows.scenetable import SceneTable
from viewer.files.tables.names import words_of
from viewer.scene.filters import Condition
from viewer.scene.scene import Origin, Scene
from viewer.scene.sphere import to_vectors
from viewer.scene.table import cell
from viewer.wording import counted

_MANY_SHARE = 0.05
_MANY_IN_ONE_PLACE = 10
_GIANT = 100  # times the largest of the other radii
_FRAME = re.compile(
    r"(position |pos )?t|(frame|slice|image|img|time ?(point|step))( ?(id|index|n[or]|num|number))?"
)
_PICTURE = re.compile(r"(?i)\.(tiff?|png|jpe?g|bmp|czi|nd2|lif)$")


def _identical_disks(scene: Scene, origin: Origin) -> Caution | None:
    keys = np.zeros(len(scene), np.uint64)  # hashes sort ten times quicker than triples
    for column in scene.disks.columns:
        keys ^= (column + 0.0).view(np.uint64)  # the sum makes −0 into 0
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= np.uint64(0x9E3779B97F4A7C15)
    keys.sort()
    repeats = int(np.count_nonzero(keys[1:] == keys[:-1]))
    piled = np.any(keys[_MANY_IN_ONE_PLACE - 1 :] == keys[: 1 - _MANY_IN_ONE_PLACE])
    if not piled and repeats < max(2, _MANY_SHARE * len(keys)):
        return None
    return Caution(
        f"{repeats:,} of the {len(keys):,} {scene.kind.noun.plural} are identical to an earlier "
        "one. Repeated rows fake a dense spot; --merge-duplicates keeps one of each.",
        MergeDuplicates(),
    )


def _overlaid_frames(scene: Scene, origin: Origin) -> Caution | None:
    table = origin.table
    for column in range(0 if scene.projection else len(table.names)):
        name = " ".join(words_of(table.name(column)))
        if not (_FRAME.fullmatch(name) or _PICTURE.search(cell(table.sample[0], column))):
            continue
        cells = (scene_table := SceneTable(scene)).cells(column)
        frames = scene_table.by_disk(cells.codes, -1)
        counts = np.bincount(frames[frames >= 0], minlength=2)
        first, second = np.argsort(-counts, kind="stable")[:2]
        # A value that no two rows share names its row, unless it is plainly a frame.
        shared = 2 * np.count_nonzero(counts) <= len(scene) or "frame" in name
        if counts[second] and shared and _overlap(scene, frames == first, frames == second):
            return _with_filter(
                f"The rows come from {np.count_nonzero(counts):,} frames or images (see "
                f"{table.name(column)}), which are laid over each other; {{}} keeps the fullest.",
                Condition(table.name(column), "=", cells.texts[first]),
            )
    return None


def _overlap(scene: Scene, these: Mask, those: Mask) -> bool:
    """Whether two sets of disks have overlapping boxes, as the tiles of a mosaic do not."""
    disks = scene.disks
    axes = ((disks.x, disks.half_width), (disks.y, disks.half_height))[: len(disks.axes)]
    pairs = ((v, r, a, b) for v, r in axes for a, b in ((these, those), (those, these)))
    return all((v - r)[a].min() < (v + r)[b].max() for v, r, a, b in pairs)


def _rows_at_zero(scene: Scene, origin: Origin) -> Caution | None:
    """Registers write 0, 0 for an unknown place. It is suspect where nothing else is near."""
    if origin.roles.keys() >= {"start", "end"}:  # they have no place
        return None
    x, y = scene.centres()
    count = int(np.count_nonzero(zero := (x == 0) & (y == 0)))
    if not count or len(scene) - count < (4 if count == 1 else 1):
        return None
    x, y = x[~zero], y[~zero]
    far = 10 / count if scene.geography else max(1e4, np.ptp(x), np.ptp(y))
    if np.hypot(x, y).min() <= far:
        return None
    text = f"The place is 0, 0 in {counted(count, 'row')}, which often means that it is unknown"
    for role, others in ("lat", y), ("lon", x), ("y", y), ("x", x):
        column = origin.roles.get(role)
        if column is not None and others.all() and SceneTable(scene).cells(column).is_numeric:
            return _with_filter(
                text + "; {} leaves such rows out.", Condition(origin.table.name(column), "!=", "0")
            )
    return Caution(f"{text}; leave such rows out with --where.")


def _giant_radii(scene: Scene, origin: Origin) -> Caution | None:
    column = next((origin.roles[role] for role in SIZES if role in origin.roles), None)
    if column is None or (count := len(scene)) < 4:
        return None
    radii, few = scene.columns()[2], max(count // 100, min(5, count // 3))
    usual = np.partition(radii, -few - 1)[-few - 1]
    if not usual or not (giant := radii > _GIANT * usual).any():
        return None
    name, cells = origin.table.name(column), SceneTable(scene).cells(column)
    text = (
        f"The largest radius is {radii.max() / np.median(radii[radii > 0]):,.0f} times the median, "
        "and a wrong size joins disks that lie far apart"
    )
    written = SceneTable(scene).by_disk(cells.numbers[cells.codes], np.nan)
    if not (low := written[~giant].max()) < (high := written[giant].min()):
        return Caution(f"{text}; check {name}, or leave such rows out with --where.")
    limit = Condition(name, "<", _roundest_between(float(low), float(high)))
    return _with_filter(f"{text}; {{}} leaves out {counted(giant.sum(), 'disk')}.", limit)


def _roundest_between(low: float, high: float) -> str:
    """The number with the fewest digits that is above `low` and not above `high`."""
    top = math.floor(math.log10(high))
    floors = (f"{high // 10.0**power * 10.0**power:.15g}" for power in range(top, top - 15, -1))
    return next((text for text in floors if low < float(text) <= high), repr(high))


def _implausible_metres(scene: Scene, origin: Origin) -> Caution | None:
    """Sizes with no unit that, in metres, are specks among the distances between the disks."""
    caps = scene.geography
    if not (caps and origin.metres_assumed and scene.scale == 1 and len(scene) > 2):
        return None
    if not 0 < (usual := float(np.median(caps.radius))) < 100:
        return None
    centres = to_vectors(caps.lon, caps.lat) * caps.body_radius
    probes = np.linspace(0, len(scene) - 1, min(len(scene), max(8, 2_000_000 // len(scene))))
    factors = [_scale_to_touch(centres, caps.radius, int(probe)) for probe in probes]
    most = 1000 if usual >= 1 else math.inf
    if np.quantile(factors, 0.05) <= 1 or not 10 < np.median(factors) < most:
        return None
    return Caution(
        f"The sizes have no unit and are taken as metres, which makes the disks specks (the median "
        f"radius is {usual:.3g} m) that lie far apart. If they are kilometres, use --scale 1000.",
        Scale(1000),
    )


def _scale_to_touch(centres: Floats, radii: Floats, disk: int) -> float:
    """By how much all radii must grow for a disk to touch one at another place."""
    distances = np.linalg.norm(centres - centres[disk], axis=1)
    with np.errstate(all="ignore"):
        factors = distances / (radii + radii[disk])
    return float(factors[distances > 0].min(initial=math.inf))


def _covered_sphere(scene: Scene, origin: Origin) -> Caution | None:
    if scene.geography and not scene.geography.mapped:
        return Caution("The disks cover the whole sphere; check the unit of their sizes.")
    return None


def _outside_the_grid(scene: Scene, origin: Origin) -> Caution | None:
    if not (scene.grid and scene.grid.area):
        return None
    lon, lat = scene.grid.to_lonlat(np.median(scene.disks.x), np.median(scene.disks.y))
    west, south, east, north = np.add(scene.grid.area, (-3, -3, 3, 3))
    if (lon - west) % 360 <= (east - west) % 360 and south <= lat <= north:
        return None
    return Caution(
        f"The places lie outside the area that {scene.grid.name} is meant for. Check the system "
        "(--crs), and that x runs east and y north (--columns)."
    )


def _with_filter(text: str, condition: Condition) -> Caution:
    """`text` has {} where the option belongs."""
    spelt = str(condition) if re.fullmatch(r"[\w.=-]+", str(condition)) else f"'{condition}'"
    before, _, after = text.rpartition("{}")
    return Caution(f"{before}--where {spelt}{after}", Where(str(condition)))


CHECKS: tuple[Callable[[Scene, Origin], Caution | None], ...] = (
    _covered_sphere,
    _outside_the_grid,
    _overlaid_frames,
    _rows_at_zero,
    _giant_radii,
    _implausible_metres,
    _identical_disks,
)


def warnings_for(scene: Scene) -> tuple[Caution, ...]:
    """Only imported disks are checked: what was drawn is as it was meant."""
    if not (scene.origin and len(scene) and len(scene.origin.table)):
        return ()
    return tuple(filter(None, (check(scene, scene.origin) for check in CHECKS)))
