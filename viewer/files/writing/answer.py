"""Writing an answer, which is one subset or a list of regions, as CSV, GeoJSON or a GeoPackage."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Ints
from algorithms.progress import report
from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.rows.totals import NO_TOTALS, Totals
from viewer.files.tables.numerals import parse_number
from viewer.files.writing import geopackage
from viewer.files.writing.atomic import atomic, check_target
from viewer.files.writing.polygons import polygons_of
from viewer.files.writing.records import (
    Field,
    Properties,
    RegionRows,
    by_row,
    lonlat,
    outline_fields,
    subset_properties,
    subset_rows,
)
from viewer.scene.geography import describe_body
from viewer.scene.regions import Region
from viewer.scene.scene import Scene
from viewer.scene.table import Row

T = TypeVar("T")


def write_answer(path: Path, scene: Scene, members: ArrayLike, *, for_excel: bool = False) -> None:
    """Write a subset. `for_excel` adds the byte-order mark that Excel needs to read UTF-8 CSV."""
    check_answer_path(path, scene, regions=False, outlines=False)
    disks = np.sort(np.asarray(members, np.intp))
    with atomic(path) as temporary:
        if path.suffix.lower() == ".csv":
            _write_csv(temporary, scene, *subset_rows(scene, disks), len(disks), for_excel)
        else:
            _write_geojson(temporary, _points(scene, disks, subset_properties(scene, disks)))


def write_regions(
    path: Path,
    scene: Scene,
    regions: Sequence[Region],
    *,
    outlines: bool = False,
    all_rows: bool = False,
    totals: Totals = NO_TOTALS,
    for_excel: bool = False,
) -> None:
    check_answer_path(path, scene, True, outlines)
    table, outlined = RegionRows(scene, regions, all_rows), regions if outlines else ()
    disks, figures = table.disks, outline_fields(scene, outlined, totals)
    with atomic(path) as temporary:
        match path.suffix.lower():
            case ".csv":
                _write_csv(temporary, scene, table.names(), table.rows(), len(disks), for_excel)
            case ".geojson":
                points = _points(scene, disks, by_row(table.fields()))
                _write_geojson(temporary, chain(points, _outlines(scene, outlined, figures)))
            case ".gpkg":
                geopackage.write_points(temporary, scene, disks, table.fields(str.casefold))
                if outlines:
                    geopackage.add_outlines(temporary, scene, regions, figures)


def check_answer_path(path: Path, scene: Scene, regions: bool, outlines: bool) -> None:
    """Raise FileError if the answer could not be written, before any time is spent on solving."""
    check_target(path)
    suffix = path.suffix.lower()
    if regions and suffix not in (".csv", ".geojson", ".gpkg"):
        raise FileError(f"{path}: regions are written as .csv, .geojson or .gpkg")
    if not regions and suffix not in (".csv", ".geojson"):
        hint = "; a GeoPackage needs --regions" if suffix == ".gpkg" else ""
        raise FileError(f"{path}: an answer is written as .csv or .geojson{hint}")
    if outlines and suffix == ".csv":
        raise FileError(f"{path}: a CSV file cannot hold outlines; write .geojson or .gpkg")
    if suffix == ".geojson" and scene.projection is None:
        planar = f"these {scene.kind.noun.plural} are planar"
        raise FileError(f"{path}: GeoJSON needs longitude and latitude, but {planar}; write .csv")
    if suffix == ".gpkg":
        require_gis("writing a GeoPackage", "pyogrio")


def warning_about(path: Path, scene: Scene) -> str | None:
    """A warning if a map program would misread this file, or else None."""
    if path.suffix.lower() != ".geojson" or not scene.geography or scene.geography.body == "earth":
        return None
    return (
        f"The places are on {describe_body(scene.geography.body)}, but GeoJSON cannot say so, and "
        "a map program will put them on Earth. A GeoPackage of the regions keeps the body."
    )


def _write_csv(
    path: Path, scene: Scene, names: Row, rows: Iterable[Row], count: int, for_excel: bool
) -> None:
    # Semicolons go with decimal commas, and a spreadsheet expects them together.
    separator = ";" if scene.origin and scene.origin.table.dialect.separator == ";" else ","
    encoding = "utf-8-sig" if for_excel else "utf-8"
    with path.open("w", encoding=encoding, errors="replace", newline="") as out:
        lines = chain([names] if names else [], _with_progress(rows, count))
        csv.writer(out, delimiter=separator).writerows(map(_not_a_formula, row) for row in lines)


def _write_geojson(path: Path, features: Iterable[object]) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as out:
        out.write('{"type": "FeatureCollection", "features": [')
        for count, feature in enumerate(features):
            out.write(f"{',' if count else ''}\n{json.dumps(feature, ensure_ascii=False)}")
        out.write("\n]}\n")


def _points(scene: Scene, disks: Ints, rows: Iterable[Properties]) -> Iterator[object]:
    places = _with_progress(np.column_stack(lonlat(scene, disks)), len(disks))
    for place, properties in zip(places, rows, strict=True):
        yield _feature("Point", place.tolist(), properties)


def _outlines(scene: Scene, regions: Sequence[Region], fields: list[Field]) -> Iterator[object]:
    for region, properties in zip(regions, by_row(fields), strict=True):
        parts = [[ring.tolist()] for ring in polygons_of(scene, region)]
        if len(parts) == 1:
            yield _feature("Polygon", parts[0], properties)
        else:
            yield _feature("MultiPolygon", parts, properties)


def _feature(kind: str, coordinates: object, properties: Properties) -> object:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _not_a_formula(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would otherwise run it as a formula."""
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    numeral = None if "=" in text else parse_number(text)
    return text if numeral and numeral.unit is None else f"'{text}"


def _with_progress(rows: Iterable[T], total: int) -> Iterator[T]:
    for done, row in enumerate(rows):
        if done % 1000 == 0:
            report("Writing", done / total)
        yield row
