"""Stage "shapes": geometry becomes columns. A point gives a place, a round polygon also a size."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.options import SIZES, ReadOptions
from viewer.files.source import damage_reported
from viewer.files.tables import systems
from viewer.files.tables.compounds import holds_points
from viewer.files.tables.names import has_place_names, meaning
from viewer.files.tables.numerals import GEOMETRY, has_two_numbers, mostly, sample_of
from viewer.scene.geography import radius_of
from viewer.scene.sphere import to_degrees, to_vectors
from viewer.scene.table import Dialect, Table, batches, blocks_of, cell
from viewer.wording import counted, listed

RawGeometry = bytes | str | None  # WKB, or the text of WKT, hex WKB or GeoJSON
Geometries = NDArray[np.object_]

_RADIUS_TOLERANCE = 0.02  # × radius: the ellipsoid and rounded coordinates both distort a circle
_LONGEST_SIDE = 0.55  # × radius, so a round polygon needs at least twelve corners
_POINT, _POLYGON = 0, 3  # as GEOS numbers its types
_SHAPES_PER_CALL = 2000


def with_geometry_in_cells(table: Table, options: ReadOptions) -> Table:
    """Add coordinate columns from a geometry column, if nothing else gives the position."""
    named = {options.columns.get(role) for role in ("x", "y", "lon", "lat")} - {None}
    if table.roles or len(named) > 1 or has_place_names(table.names):
        return table
    for column in range(table.width):
        cells = sample_of(table, column)
        if not mostly(GEOMETRY.fullmatch, cells):
            continue
        srid = re.match(r"(?i)SRID=([1-9]\d*);", cells[0])
        crs = srid and f"EPSG:{srid[1]}"
        if holds_points(table, column):  # points are parsed directly, without shapely
            return systems.with_place(table, (column, column), crs) if crs else table
        try:
            return with_geometry(table, [cell(row, column) for row in table.rows()], crs)
        except FileError:  # it matters only if no other columns could hold the place
            if not any(has_two_numbers(row[:column] + row[column + 1 :]) for row in table.sample):
                raise
    return table


def with_geometry(table: Table, shapes: Sequence[RawGeometry], crs: str | None) -> Table:
    """Add columns made from each row's shape. A multi-part shape repeats its row.

    If there are both points and round polygons, only the commoner kind is read, since the points
    often mark the circles' centres. Raises FileError if there are neither.
    """
    require_gis("reading its geometry", "shapely")
    import shapely

    geometries = _parse_shapes(shapes)
    crs = crs or next((f"EPSG:{code}" for code in shapely.get_srid(geometries) if code > 0), None)
    parts, rows = shapely.get_parts(geometries, return_index=True)
    parts, rows = parts[filled := ~shapely.is_empty(parts)], rows[filled]
    is_point = shapely.get_type_id(parts) == _POINT
    disks, disks_crs = _round_polygons(parts, crs)
    sized = any(meaning(name).role in SIZES for name in table.names)
    if np.isfinite(disks[2]).sum() < is_point.sum() + sized:
        disks = np.full((2, len(parts)), np.nan)
        disks[:, is_point] = shapely.get_coordinates(parts[is_point]).T
        disks_crs = crs or (systems.DEGREES if systems.fit_degrees(*disks[:, is_point]) else None)
    if not (is_disk := np.isfinite(disks[0])).any():
        raise FileError("none of its features is a point, or a polygon that is round on the ground")
    table = noting_other_shapes(table, table.lines[rows[~is_disk]].tolist(), len(disks) == 3)
    return _with_columns(table, rows, disks, disks_crs)


def _parse_shapes(shapes: Sequence[RawGeometry]) -> Geometries:
    """Parse the shapes with shapely; None where one is missing or invalid."""
    import shapely

    def from_text(text: str) -> Any:
        text = re.sub(r"(?i)^(SRID=\d+;|\\x|0x)", "", " ".join(text.split()))
        read = {"{": shapely.from_geojson, "0": shapely.from_wkb}.get(text[:1], shapely.from_wkt)
        return read(text, on_invalid="ignore")

    geometries = np.full(len(shapes), None, object)
    with damage_reported("geometry", NotImplementedError), np.errstate(invalid="ignore"):
        for part in batches("Reading the shapes", len(shapes), _SHAPES_PER_CALL):
            batch = shapes[part]
            if any(isinstance(shape, str) for shape in batch):
                geometries[part] = [from_text(str(shape or "")) for shape in batch]
            else:
                geometries[part] = shapely.from_wkb(np.array(batch, object), on_invalid="ignore")
    return geometries


def _round_polygons(parts: Geometries, crs: str | None) -> tuple[Floats, str | None]:
    """Centre and radius of each part, NaN unless it is round; and the system that they are in."""
    import shapely

    disks = np.full((3, len(parts)), np.nan)
    solid = (shapely.get_type_id(parts) == _POLYGON) & (shapely.get_num_interior_rings(parts) == 0)
    corners, rings = shapely.get_coordinates(parts[solid], return_index=True)
    if not len(corners):
        return disks, crs
    centres, radii = _circles(corners, rings)
    disks[:, solid] = *centres.T, radii
    if not (systems.is_in_degrees(crs) if crs else systems.fit_degrees(*corners.T)):
        return disks, crs
    # Each centre lies in the plane of its ring, below the surface.
    centres, sines = _circles(to_vectors(*corners.T), rings)
    if not crs and np.isfinite(sines).sum() < np.isfinite(radii).sum():
        return disks, None
    angles, crs = np.arctan2(sines, np.linalg.norm(centres, axis=1)), crs or systems.DEGREES
    disks[:, solid] = *to_degrees(centres), angles * radius_of(systems.body_of(crs))
    return disks, crs


def _circles(corners: Floats, rings: Ints) -> tuple[Floats, Floats]:
    """The centre and radius of each closed ring, in any dimension; NaN unless it is round."""
    starts = np.flatnonzero(np.diff(rings, prepend=-1))
    is_last = np.diff(rings, append=-1) != 0
    following = np.where(is_last[:, None], corners, np.roll(corners, -1, 0))
    with np.errstate(all="ignore"):
        sides = np.linalg.norm(following - corners, axis=1)
        weights = sides / np.add.reduceat(sides, starts)[rings]
        centres = np.add.reduceat(weights[:, None] * (corners + following) / 2, starts)
        spokes = np.linalg.norm(corners - centres[rings], axis=1)
        radii = np.add.reduceat(weights * spokes, starts)
        on_circle = np.abs(spokes / radii[rings] - 1) <= _RADIUS_TOLERANCE
    is_round = np.logical_and.reduceat(on_circle & (sides <= _LONGEST_SIDE * radii[rings]), starts)
    return np.where(is_round[:, None], centres, np.nan), np.where(is_round, radii, np.nan)


def noting_other_shapes(table: Table, lines: list[int], polygons: bool = False) -> Table:
    if not lines:
        return table
    others = f"not its {counted(len(lines), 'other shape')}: {listed(table.row_noun, lines)}."
    if not polygons:
        return replace(table, notes=(*table.notes, f"Only its points were read, {others}"))
    warning = f"Only its round polygons were read, {others} Dissolved buffers are not round."
    return table.with_warning(warning)


def _with_columns(table: Table, rows: Ints, disks: Floats, crs: str | None) -> Table:
    """Append the disks as columns. `rows` has each one's row; other rows stay, to be skipped."""
    bare = np.setdiff1d(np.arange(len(table)), rows)
    order = np.argsort(rows := np.append(rows, bare), kind="stable")
    numbers = np.pad(disks.T, ((0, len(bare)), (0, 0)), constant_values=np.nan)[order]
    values = np.where(np.isnan(numbers), "", numbers.astype(object))
    width = len(table.names) if table.only_data else table.width  # a layer may have no columns
    old = zip(table.lines[rows[order]].tolist(), table.rows(rows[order]), values, strict=True)
    blocks = blocks_of(
        (line, [*(row + [""] * width)[:width], *new, *row[width:]]) for line, row, new in old
    )
    x, y = systems.place_names(crs)
    added = [x, y, "radius_m" if x == "longitude" else "radius"][: len(disks)]
    names = [*map(table.name, range(width))]
    names += [f"shape {name}" if name in map(str.lower, names) else name for name in added]
    table = replace(table, blocks=blocks, names=names, dialect=Dialect())
    return systems.with_place(table, range(width, len(names)), crs)
