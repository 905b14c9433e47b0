"""Regions as a GeoPackage, through GDAL: a layer of points, and one of outlines."""

import re
import struct
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from viewer.files.writing.polygons import polygons_of
from viewer.files.writing.records import Field, lonlat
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
_UTC = 100  # GDAL's code for the time zone


def write_points(path: Path, scene: Scene, disks: Ints, fields: list[Field]) -> None:
    """Write the layer of points. The empty file is deleted first, or GDAL would try to append."""
    x, y = lonlat(scene, disks) if scene.geography else (at[disks] for at in scene.centres())
    points = [struct.pack("<BIdd", 1, 1, *at) for at in zip(x, y, strict=True)]
    path.unlink()
    _write_layer(path, scene, "disks", "Point", points, fields)


def add_outlines(path: Path, scene: Scene, regions: Sequence[Region], fields: list[Field]) -> None:
    parts = [polygons_of(scene, r) if scene.geography else [r.ring] for r in regions]
    is_cut = any(len(rings) > 1 for rings in parts)
    polygons = [_multipolygon(rings) if is_cut else _polygon(rings[0]) for rings in parts]
    _write_layer(path, scene, "regions", "MultiPolygon" if is_cut else "Polygon", polygons, fields)


def _as_array(field: Field) -> NDArray[Any]:
    """The field as an array for GDAL. Missing values get a placeholder, which is masked later."""
    if field.kind != "text":
        return np.array([0 if v is None else v for v in field.values], _TYPES[field.kind])
    times = None if field.is_text else _as_times(field.values)
    return np.array(field.values, object) if times is None else times


def _as_times(texts: Sequence[Any]) -> NDArray[np.datetime64] | None:
    """Parse ISO dates or times. None if any cell is not one, or if only some have a zone."""
    seconds, zoned, has_clock = {}, set(), False
    for text in set(texts) - {None}:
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
    times = np.array([round(1000 * seconds.get(text, 0)) for text in texts], "M8[ms]")
    return times if has_clock else times.astype("M8[D]")


def _write_layer(
    path: Path, scene: Scene, layer: str, shape: str, geometry: list[bytes], fields: list[Field]
) -> None:
    """Raises OSError if GDAL cannot write it."""
    from pyogrio import errors, raw

    columns = {field.name: _as_array(field) for field in fields}
    # Version 1.2 has only times in UTC, so one without a zone keeps its digits and gains a Z.
    times = [name for name, column in columns.items() if column.dtype == "M8[ms]"]
    for part in batches("Writing", len(geometry) or 1, _BATCH):  # an empty layer has columns too
        try:
            raw.write(
                str(path),
                np.array(geometry[part], object),
                [column[part] for column in columns.values()],
                list(columns),
                [np.array([v is None for v in field.values[part]], bool) for field in fields],
                gdal_tz_offsets=dict.fromkeys(times, np.full(len(geometry[part]), _UTC)),
                layer=layer,
                driver="GPKG",
                geometry_type=shape,
                crs=_coordinate_system(scene),
                append=part.start > 0,
                dataset_options={"VERSION": "1.2"},  # older GDALs warn of a newer one
                layer_options={
                    "FID": _unused_name("fid", columns),
                    "GEOMETRY_NAME": _unused_name("geom", columns),
                },
            )
        except (errors.DataSourceError, errors.DataLayerError) as error:
            raise OSError(str(error)) from None


def _coordinate_system(scene: Scene) -> str:
    if caps := scene.geography:
        return "EPSG:4326" if caps.body == "earth" else f"+proj=longlat +R={caps.body_radius}"
    return scene.grid.crs if scene.grid else _PLANE


def _polygon(ring: Floats) -> bytes:
    """Encode a ring as a polygon in well-known binary (WKB)."""
    return struct.pack("<BIII", 1, 3, 1, len(ring)) + ring.astype("<f8").tobytes()


def _multipolygon(rings: Sequence[Floats]) -> bytes:
    return struct.pack("<BII", 1, 6, len(rings)) + b"".join(map(_polygon, rings))


def _unused_name(name: str, taken: Iterable[str]) -> str:
    while name in map(str.casefold, taken):
        name += "_"
    return name
