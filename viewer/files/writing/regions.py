"""Regions as CSV, GeoJSON or a GeoPackage."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.writing.answer import (
    Feature,
    check_target,
    longitudes_and_latitudes,
    write_csv,
    write_geojson,
)
from viewer.files.writing.atomic import atomic
from viewer.files.writing.geopackage import write_geopackage
from viewer.files.writing.records import Field, Records, region_fields
from viewer.scene.regions import Region
from viewer.scene.scene import Scene
from viewer.scene.table import Row, cell


def check_regions_path(path: Path, scene: Scene, outlines: bool = False) -> None:
    """Raise FileError now if `write_regions` would refuse, before any time is spent on solving."""
    scene.protect_source(path)
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".geojson", ".gpkg"):
        raise FileError(f"{path}: regions are written as .csv, .geojson or .gpkg")
    if outlines and suffix == ".csv":
        raise FileError(f"{path}: a CSV file cannot hold outlines; write .geojson or .gpkg")
    check_target(path, scene)
    if suffix == ".gpkg":
        require_gis("writing a GeoPackage", "pyogrio")


def write_regions(
    path: Path,
    scene: Scene,
    regions: Sequence[Region],
    *,
    outlines: bool = False,
    all_rows: bool = False,
) -> None:
    """Write atomically, in the format that the suffix names."""
    check_regions_path(path, scene, outlines)
    records, suffix = Records(scene, regions, all_rows), path.suffix.lower()
    with atomic(path) as temporary:
        if suffix == ".csv":
            write_csv(temporary, scene, records.names(), _rows(records), len(records.disks))
        elif suffix == ".geojson":
            write_geojson(
                temporary, chain(_points(records), _outlines(records) if outlines else ())
            )
        else:
            write_geopackage(temporary, records, outlines)


def _rows(records: Records) -> Iterator[Row]:
    """Each as wide as the header, so that region and degree stand under their names."""
    table = records.table
    rows = table.rows(np.arange(len(table)))
    for row, number, degree in zip(rows, records.numbers, records.degrees, strict=True):
        added = [str(number), str(degree)] if number else ["", ""]
        yield [cell(row, column) for column in range(records.width)] + added


def _points(records: Records) -> Iterator[Feature]:
    fields = records.fields()
    places = np.column_stack(longitudes_and_latitudes(records.scene, *records.places()))
    for part in records.batches():
        for place, properties in zip(places[part].tolist(), _properties(fields, part), strict=True):
            yield {"type": "Point", "coordinates": place}, properties


def _outlines(records: Records) -> Iterator[Feature]:
    grid, all_properties = records.scene.grid, _properties(region_fields(records.regions))
    for region, properties in zip(records.regions, all_properties, strict=True):
        ring = np.column_stack(grid.to_lonlat(*region.ring.T)) if grid else region.ring
        yield {"type": "Polygon", "coordinates": [ring.tolist()]}, properties


def _properties(fields: list[Field], part: slice = slice(None)) -> Iterator[dict[str, object]]:
    names = [field.name for field in fields]
    for values in zip(*(field.values[part] for field in fields), strict=True):
        yield dict(zip(names, values, strict=True))
