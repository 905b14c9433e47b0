"""Regions as a GeoPackage, through GDAL: a layer of points, and one of outlines."""

import re
import struct
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Mask
from viewer.files.writing.polygons import polygons_of
from viewer.files.writing.records import Field, RegionRecords, outline_fields
from viewer.scene.regions import Region
from viewer.scene.scene import Scene
from viewer.scene.table import batches
from viewer.scene.times import parse_iso

_TYPES = {"integer": np.int64, "real": np.float64, "boolean": np.bool_}
_TIME = re.compile(
    r"\d{4}-\d\d-\d\d(?P<clock>[T ]\d\d:\d\d(:\d\d(\.\d{1,3}0*)?)?(?P<zone>Z|[-+]\d\d(:\d\d)?)?)?"
)
_BATCH = 20_000  # points
_PLANE = 'LOCAL_CS["Undefined Cartesian SRS"]'  # GDAL writes it as the standard's system −1
_UTC = 100  # as GDAL numbers time zones


@dataclass(frozen=True, eq=False)
class _Column:
    """A field as GDAL takes it."""

    name: str
    data: NDArray[Any]
    missing: Mask

    def part(self, rows: slice) -> "_Column":
        return _Column(self.name, self.data[rows], self.missing[rows])


def write_geopackage(path: Path, records: RegionRecords, outlined: Sequence[Region] | None) -> None:
    """Raises OSError if GDAL cannot write it."""
    scene, fields = records.scene, records.fields(key=str.casefold)
    columns = [_column(field) for field in fields]
    x, y = records.lonlat() if scene.geography else records.places()
    path.unlink()  # GDAL would try to add to the empty file
    for part in batches("Writing", len(x) or 1, _BATCH):  # a layer without rows still has columns
        points = [struct.pack("<BIdd", 1, 1, *at) for at in zip(x[part], y[part], strict=True)]
        some = [column.part(part) for column in columns]
        _write_layer(path, scene, "disks", "Point", points, some, append=part.start > 0)
    if outlined is not None:
        parts = [polygons_of(scene, r) if scene.geography else [r.ring] for r in outlined]
        is_cut = any(len(rings) > 1 for rings in parts)
        polygons = [_multipolygon(rings) if is_cut else _polygon(rings[0]) for rings in parts]
        columns = [
            _column(field) for field in outline_fields(outlined, scene.groups, records.totals)
        ]
        _write_layer(
            path, scene, "regions", "MultiPolygon" if is_cut else "Polygon", polygons, columns
        )


def _column(field: Field) -> _Column:
    missing = field.values == None  # noqa: E711
    if field.kind != "text":
        data: NDArray[Any] = np.where(missing, 0, field.values).astype(_TYPES[field.kind])
        return _Column(field.name, data, missing)
    times = None if field.is_text else _as_times(field, missing)
    return times or _Column(field.name, field.values, missing)


def _as_times(field: Field, missing: Mask) -> _Column | None:
    """None unless every cell is an ISO date or time, and all or none of them have a zone."""
    seconds, zoned, has_clock = {}, set(), False
    for text in set(field.values[~missing]):
        if not (found := _TIME.fullmatch(text)):
            return None
        try:
            seconds[text] = parse_iso(text)
        except ValueError:
            return None
        zoned.add(bool(found["zone"]))
        has_clock |= bool(found["clock"])
    if len(zoned) != 1:
        return None
    times = np.array([round(1000 * seconds.get(text, 0)) for text in field.values], "M8[ms]")
    return _Column(field.name, times if has_clock else times.astype("M8[D]"), missing)


def _write_layer(
    path: Path,
    scene: Scene,
    layer: str,
    shape: str,
    geometry: Sequence[bytes],
    columns: Sequence[_Column],
    append: bool = False,
) -> None:
    from pyogrio import errors, raw

    names = [column.name for column in columns]
    # Version 1.2 has only times in UTC, so one without a zone keeps its digits and gains a Z.
    zones = {c.name: np.full(len(geometry), _UTC) for c in columns if c.data.dtype == "M8[ms]"}
    try:
        raw.write(
            str(path),
            np.array(geometry, object),
            [column.data for column in columns],
            names,
            [column.missing for column in columns],
            gdal_tz_offsets=zones,
            layer=layer,
            driver="GPKG",
            geometry_type=shape,
            crs=_coordinate_system(scene),
            append=append,
            dataset_options={"VERSION": "1.2"},  # older GDALs warn of a newer one
            layer_options={
                "FID": _unused("fid", names),
                "GEOMETRY_NAME": _unused("geom", names),
            },
        )
    except (errors.DataSourceError, errors.DataLayerError) as error:
        raise OSError(str(error)) from None


def _coordinate_system(scene: Scene) -> str:
    if caps := scene.geography:
        return "EPSG:4326" if caps.body == "earth" else f"+proj=longlat +R={caps.body_radius}"
    return scene.grid.crs if scene.grid else _PLANE


def _polygon(ring: Floats) -> bytes:
    """In well-known binary."""
    return struct.pack("<BIII", 1, 3, 1, len(ring)) + ring.astype("<f8").tobytes()


def _multipolygon(rings: Sequence[Floats]) -> bytes:
    return struct.pack("<BII", 1, 6, len(rings)) + b"".join(map(_polygon, rings))


def _unused(name: str, taken: Sequence[str]) -> str:
    while name in map(str.casefold, taken):
        name += "_"
    return name
