"""Regions as a GeoPackage, through GDAL: a layer of points, and one of outlines."""

import struct
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from algorithms.arrays import Floats
from viewer.files.writing.answer import longitudes_and_latitudes
from viewer.files.writing.records import Field, Records, region_fields
from viewer.scene.scene import Scene

_TYPES = {"integer": np.int64, "real": np.float64, "boolean": np.bool_, "text": np.object_}


def write_geopackage(path: Path, records: Records, outlines: bool) -> None:
    """Raises OSError if GDAL cannot write it."""
    scene, fields = records.scene, records.fields(key=str.casefold)
    x, y = records.places()
    if scene.geography:
        x, y = longitudes_and_latitudes(scene, x, y)
    path.unlink()  # GDAL would try to add to the empty file
    for part in records.batches():
        points = [struct.pack("<BIdd", 1, 1, *at) for at in zip(x[part], y[part], strict=True)]
        some = [Field(field.name, field.kind, field.values[part]) for field in fields]
        _write_layer(path, scene, "disks", "Point", points, some, append=part.start > 0)
    if outlines:
        polygons = [_polygon(region.ring) for region in records.regions]
        _write_layer(path, scene, "regions", "Polygon", polygons, region_fields(records.regions))


def _write_layer(
    path: Path,
    scene: Scene,
    layer: str,
    shape: str,
    geometry: Sequence[bytes],
    fields: Sequence[Field],
    append: bool = False,
) -> None:
    from pyogrio import errors, raw

    missing = [field.values == None for field in fields]  # noqa: E711
    data = [
        field.values if field.kind == "text" else np.where(gaps, 0, field.values)
        for field, gaps in zip(fields, missing, strict=True)
    ]
    names = [field.name for field in fields]
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            raw.write(
                str(path),
                np.array(geometry, object),
                [values.astype(_TYPES[f.kind]) for f, values in zip(fields, data, strict=True)],
                names,
                missing,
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


def _coordinate_system(scene: Scene) -> str | None:
    if caps := scene.geography:
        return "EPSG:4326" if caps.body == "earth" else f"+proj=longlat +R={caps.body_radius}"
    return scene.grid.crs if scene.grid else None


def _polygon(ring: Floats) -> bytes:
    """In well-known binary."""
    return struct.pack("<BIII", 1, 3, 1, len(ring)) + ring.astype("<f8").tobytes()


def _unused(name: str, taken: Sequence[str]) -> str:
    while name in map(str.casefold, taken):
        name += "_"
    return name
