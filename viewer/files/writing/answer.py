"""Writing an answer, which is one subset or a list of regions, as CSV, GeoJSON or a GeoPackage."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TextIO, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from algorithms.progress import report
from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.rows.totals import NO_TOTALS, Totals
from viewer.files.tables.numerals import parse_number
from viewer.files.writing.atomic import atomic, check_target
from viewer.files.writing.geopackage import write_geopackage
from viewer.files.writing.polygons import polygons_of
from viewer.files.writing.records import Properties, Records, RegionRecords, by_row, outline_fields
from viewer.scene.geography import describe_body
from viewer.scene.regions import Region
from viewer.scene.scene import Scene

T = TypeVar("T")


def write_answer(path: Path, scene: Scene, members: ArrayLike, *, for_excel: bool = False) -> None:
    """`for_excel` begins a CSV file with a byte-order mark, without which it misreads accents."""
    _write(path, Records(scene, np.sort(np.asarray(members, np.intp))), None, for_excel)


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
    _write(
        path,
        RegionRecords(scene, regions, all_rows, totals),
        regions if outlines else None,
        for_excel,
    )


def check_answer_path(path: Path, scene: Scene, regions: bool, outlines: bool) -> None:
    """Raise FileError if the answer could not be written, before any time is spent on solving."""
    check_target(path)
    suffix = path.suffix.lower()
    if regions and suffix not in (".csv", ".geojson", ".gpkg"):
        raise FileError(f"{path}: regions are written as .csv, .geojson or .gpkg")
    if not regions and suffix not in (".csv", ".geojson"):
        hint = "; a GeoPackage needs --regions" * (suffix == ".gpkg")
        raise FileError(f"{path}: an answer is written as .csv or .geojson{hint}")
    if outlines and suffix == ".csv":
        raise FileError(f"{path}: a CSV file cannot hold outlines; write .geojson or .gpkg")
    if suffix == ".geojson" and scene.projection is None:
        planar = f"these {scene.kind.noun.plural} are planar"
        raise FileError(f"{path}: GeoJSON needs longitude and latitude, but {planar}; write .csv")
    if suffix == ".gpkg":
        require_gis("writing a GeoPackage", "pyogrio")


def warning_about(path: Path, scene: Scene) -> str | None:
    """What the reader of this file would get wrong, if anything."""
    if path.suffix.lower() != ".geojson" or not scene.geography or scene.geography.body == "earth":
        return None
    return (
        f"The places are on {describe_body(scene.geography.body)}, but GeoJSON cannot say so, and "
        "a map program will put them on Earth. A GeoPackage of the regions keeps the body."
    )


def _write(
    path: Path, records: Records, outlined: Sequence[Region] | None, for_excel: bool
) -> None:
    """Write atomically, in the format that the suffix names."""
    check_answer_path(path, records.scene, isinstance(records, RegionRecords), outlined is not None)
    with atomic(path) as temporary:
        match path.suffix.lower(), records:
            case ".csv", _:
                _write_csv(temporary, records, "utf-8-sig" if for_excel else "utf-8")
            case ".geojson", _:
                _write_geojson(temporary, records, outlined or ())
            case ".gpkg", RegionRecords() as typed:
                write_geopackage(temporary, typed, outlined)


def _write_csv(path: Path, records: Records, encoding: str) -> None:
    origin, (names, rows) = records.scene.origin, records.names_and_rows()
    # Semicolons go with decimal commas, and a spreadsheet expects them together.
    separator = ";" if origin and origin.table.dialect.separator == ";" else ","
    with _opened(path, encoding) as out:
        lines = chain([names] if names else [], _with_progress(rows, len(records.disks)))
        csv.writer(out, delimiter=separator).writerows(map(_not_a_formula, row) for row in lines)


def _write_geojson(path: Path, records: Records, outlined: Sequence[Region]) -> None:
    features = chain(_points(records), _outlines(records.scene, outlined, records.totals))
    with _opened(path) as out:
        out.write('{"type": "FeatureCollection", "features": [')
        for count, feature in enumerate(features):
            out.write(f"{',' if count else ''}\n{json.dumps(feature, ensure_ascii=False)}")
        out.write("\n]}\n")


def _points(records: Records) -> Iterator[object]:
    places = _with_progress(np.column_stack(records.lonlat()), len(records.disks))
    for place, properties in zip(places, records.properties(), strict=True):
        yield _feature("Point", place.tolist(), properties)


def _outlines(scene: Scene, regions: Sequence[Region], totals: Totals) -> Iterator[object]:
    for region, properties in zip(
        regions, by_row(outline_fields(regions, scene.groups, totals)), strict=True
    ):
        parts = [[ring.tolist()] for ring in polygons_of(scene, region)]
        if len(parts) == 1:
            yield _feature("Polygon", parts[0], properties)
        else:
            yield _feature("MultiPolygon", parts, properties)


def _feature(kind: str, coordinates: object, properties: Properties) -> object:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _opened(path: Path, encoding: str = "utf-8") -> TextIO:
    return path.open("w", encoding=encoding, errors="replace", newline="")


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
