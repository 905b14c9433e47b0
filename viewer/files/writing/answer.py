"""The members of an answer as CSV or GeoJSON."""

import csv
import json
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import ArrayLike

from algorithms.arrays import Floats, Ints
from algorithms.progress import report
from viewer.errors import FileError
from viewer.files.rows.scenetable import described
from viewer.files.tables.numerals import parse_number
from viewer.files.writing.atomic import atomic
from viewer.scene.scene import Scene
from viewer.scene.sphere import canonical
from viewer.scene.table import Row

Feature = tuple[dict[str, object], dict[str, object]]  # its geometry and its properties

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?", re.ASCII)


def check_answer_path(path: Path, scene: Scene) -> None:
    """Raise FileError now if `write_answer` would refuse, before any time is spent on solving."""
    scene.protect_source(path)
    if (suffix := path.suffix.lower()) not in (".csv", ".geojson"):
        hint = "; a GeoPackage needs --regions" * (suffix == ".gpkg")
        raise FileError(f"{path}: an answer is written as .csv or .geojson{hint}")
    check_target(path, scene)


def check_target(path: Path, scene: Scene) -> None:
    if path.suffix.lower() == ".geojson" and scene.projection is None:
        planar = f"these {scene.kind.noun.plural} are planar"
        raise FileError(f"{path}: GeoJSON needs longitude and latitude, but {planar}; write .csv")
    if not path.parent.is_dir():
        raise FileError(f"{path}: cannot write it: its folder does not exist")


def write_answer(path: Path, scene: Scene, members: ArrayLike) -> None:
    """Write atomically, in the format that the suffix names."""
    check_answer_path(path, scene)
    disks = np.sort(np.asarray(members, np.intp))
    with atomic(path) as temporary:
        if path.suffix.lower() == ".csv":
            write_csv(temporary, scene, *_names_and_rows(scene, disks), len(disks))
        else:
            write_geojson(temporary, _points(scene, disks))


def write_csv(path: Path, scene: Scene, names: Row, rows: Iterable[Row], count: int) -> None:
    # Semicolons go with decimal commas, and a spreadsheet expects them together.
    semicolons = scene.origin is not None and scene.origin.table.dialect.separator == ";"
    with _opened(path) as out:
        writer = csv.writer(out, delimiter=";" if semicolons else ",")
        if names:
            writer.writerow(map(_not_a_formula, names))
        writer.writerows(map(_not_a_formula, row) for row in _with_progress(rows, count))


def write_geojson(path: Path, features: Iterable[Feature]) -> None:
    with _opened(path) as out:
        out.write('{"type": "FeatureCollection", "features": [')
        for count, (geometry, properties) in enumerate(features):
            feature = {"type": "Feature", "geometry": geometry, "properties": properties}
            out.write(f"{',' if count else ''}\n{json.dumps(feature, ensure_ascii=False)}")
        out.write("\n]}\n")


def longitudes_and_latitudes(scene: Scene, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Of places in the user's terms, with longitudes between −180 and 180."""
    if scene.grid is None:
        return np.where(np.abs(x) <= 180, x, canonical(x, 0)), y
    lon, lat = scene.grid.to_lonlat(x, y)
    if not np.isfinite([lon, lat]).all():
        raise FileError(f"some disks lie outside {scene.grid.name}, so they have no longitude")
    return lon, lat


def _opened(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", errors="replace", newline="")


def _names_and_rows(scene: Scene, disks: Ints) -> tuple[Row, Iterator[Row]]:
    origin = scene.origin
    if origin and not origin.edited[disks].any():
        return list(origin.table.names), origin.table.rows(origin.rows[disks])
    return described(scene, disks)


def _points(scene: Scene, disks: Ints) -> Iterator[Feature]:
    names, rows = described(scene, disks)
    x, y, r = (column[disks] for column in scene.columns())
    places = np.column_stack(longitudes_and_latitudes(scene, x, y)).tolist()
    radii = (r * (scene.grid.metres_per_unit() if scene.grid else 1)).tolist()
    for row, place, radius in zip(_with_progress(rows, len(disks)), places, radii, strict=True):
        others = {
            name: text if name == "label" else _typed(text)
            for name, text in zip(names[3:], row[3:], strict=True)
            if name != "radius_m"
        }
        yield {"type": "Point", "coordinates": place}, {"radius_m": radius} | others


def _not_a_formula(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would otherwise run it as a formula."""
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    numeral = None if "=" in text else parse_number(text)
    return text if numeral and numeral.unit is None else f"'{text}"


def _typed(text: str) -> object:
    """The cell as a number if it is one. A code with a leading zero stays text."""
    if _JSON_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text)):
        return json.loads(text)
    return text or None


def _with_progress(rows: Iterable[Row], total: int) -> Iterator[Row]:
    for done, row in enumerate(rows):
        if done % 1000 == 0:
            report("Writing", done / total)
        yield row
