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

from algorithms.arrays import Ints
from algorithms.progress import report
from viewer.errors import FileError
from viewer.files.rows.sheet import described
from viewer.files.tables.numerals import parse_number
from viewer.files.writing.atomic import atomic
from viewer.scene.scene import Scene
from viewer.scene.table import Row

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?", re.ASCII)


def check_answer_path(path: Path, scene: Scene) -> None:
    """Raise FileError now if `write_answer` would refuse, before any time is spent on solving."""
    scene.protect_source(path)
    if path.suffix.lower() not in (".csv", ".geojson"):
        raise FileError(f"{path}: an answer is written as .csv or .geojson")
    if path.suffix.lower() == ".geojson" and scene.geography is None:
        raise FileError(
            f"{path}: GeoJSON needs longitude and latitude, but these disks are planar; write .csv"
        )
    if not path.parent.is_dir():
        raise FileError(f"{path}: cannot write it: its folder does not exist")


def write_answer(path: Path, scene: Scene, members: ArrayLike) -> None:
    """Write atomically, in the format that the suffix names."""
    check_answer_path(path, scene)
    write = _write_csv if path.suffix.lower() == ".csv" else _write_geojson
    with (
        atomic(path) as temporary,
        temporary.open("w", encoding="utf-8", errors="replace", newline="") as out,
    ):
        write(out, scene, np.sort(np.asarray(members, np.intp)))


def _write_csv(out: TextIO, scene: Scene, members: Ints) -> None:
    origin = scene.origin
    if origin and not origin.edited[members].any():
        names, rows = list(origin.table.names), origin.table.rows(origin.rows[members])
    else:
        names, rows = described(scene, members)
    # Semicolons go with decimal commas, and a spreadsheet expects them together.
    semicolons = origin is not None and origin.table.dialect.separator == ";"
    writer = csv.writer(out, delimiter=";" if semicolons else ",")
    if names:
        writer.writerow(map(_defused, names))
    writer.writerows(map(_defused, row) for row in _reported(rows, len(members)))


def _defused(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not text.lstrip().startswith(("=", "+", "-", "@")):
        return text
    numeral = None if "=" in text else parse_number(text)
    return text if numeral and numeral.unit is None else f"'{text}"


def _write_geojson(out: TextIO, scene: Scene, members: Ints) -> None:
    names, rows = described(scene, members)
    out.write('{"type": "FeatureCollection", "features": [')
    for count, row in enumerate(_reported(rows, len(members))):
        lon, lat = float(row[0]), float(row[1])
        place = [lon if abs(lon) <= 180 else round((lon + 180) % 360 - 180, 12), lat]
        properties = {
            name: text if name == "label" else _typed(text)
            for name, text in zip(names[2:], row[2:], strict=True)
        }
        properties["radius_m"] = float(row[2])
        geometry = {"type": "Point", "coordinates": place}
        feature = {"type": "Feature", "geometry": geometry, "properties": properties}
        out.write(f"{',' if count else ''}\n{json.dumps(feature, ensure_ascii=False)}")
    out.write("\n]}\n")


def _typed(text: str) -> object:
    """Numbers stay numbers; a code with a leading zero is none."""
    if _JSON_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text)):
        return json.loads(text)
    return text or None


def _reported(rows: Iterable[Row], total: int) -> Iterator[Row]:
    for done, row in enumerate(rows):
        if done % 1000 == 0:
            report("Writing", done / total)
        yield row
