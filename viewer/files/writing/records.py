"""What is written for each disk of an answer: its row, its properties and its place."""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.errors import FileError
from viewer.files.rows.cells import CellType, Value, read_cells
from viewer.files.rows.listing import ADDED
from viewer.files.rows.scenetable import current_rows, current_table, take_rows, unique_names
from viewer.files.rows.totals import Totals
from viewer.scene.origin import Origin
from viewer.scene.regions import Region, degrees_within, region_numbers
from viewer.scene.scene import Scene
from viewer.scene.sphere import canonical
from viewer.scene.table import Row, cell

Properties = dict[str, object]

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?", re.ASCII)
_SAMPLE_ROWS = 2000  # rows sampled across the whole table to help decide each column's type


class Field(NamedTuple):
    name: str
    kind: CellType
    values: Sequence[Value]  # None where there is none
    is_text: bool = False  # the source declares the column to be text


def by_row(fields: Sequence[Field]) -> Iterator[Properties]:
    names = [field.name for field in fields]
    for values in zip(*(field.values for field in fields), strict=True):
        yield dict(zip(names, values, strict=True))


def lonlat(scene: Scene, disks: Ints) -> tuple[Floats, Floats]:
    """The disks' longitudes, between −180 and 180, and their latitudes."""
    x, y = (column[disks] for column in scene.centres())
    if scene.grid is None:
        return np.where(np.abs(x) <= 180, x, canonical(x, 0)), y
    lon, lat = scene.grid.to_lonlat(x, y)
    if not np.isfinite([lon, lat]).all():
        raise FileError(f"some disks lie outside {scene.grid.name}, so they have no longitude")
    return lon, lat


def _unedited_origin(scene: Scene, disks: Ints) -> Origin | None:
    """The scene's origin, or None if any of these disks was edited, so that its row is stale."""
    return scene.origin if scene.origin and not scene.origin.edited[disks].any() else None


def subset_rows(scene: Scene, disks: Ints) -> tuple[Row, Iterator[Row]]:
    """The header and the disks' rows: as they were read, or rebuilt if any disk was edited."""
    if origin := _unedited_origin(scene, disks):
        return list(origin.table.names), origin.table.rows(origin.rows[disks])
    return current_rows(scene, disks)


def subset_properties(scene: Scene, disks: Ints) -> Iterator[Properties]:
    """Each disk's GeoJSON properties: its radius in metres, its label and its other cells."""
    names, rows = current_rows(scene, disks)
    radii = scene.columns()[2][disks] * (scene.grid.metres_per_unit() if scene.grid else 1)
    for row, radius in zip(rows, radii.tolist(), strict=True):
        yield {"radius_m": radius} | {
            name: text if name == "label" else _typed(text)
            for name, text in zip(names[3:], row[3:], strict=True)
            if name != "radius_m"
        }


def _typed(text: str) -> object:
    """The cell as a number if it is one. A code with a leading zero stays text."""
    if _JSON_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text)):
        return json.loads(text)
    return text or None


class RegionRows:
    """The members region by region, or else every disk, each with its region and degree."""

    def __init__(self, scene: Scene, regions: Sequence[Region], all_rows: bool) -> None:
        members = np.concatenate([np.arange(0), *(region.members for region in regions)])
        self.disks = disks = np.arange(len(scene)) if all_rows else members
        self._mark = scene.origin.decimal_mark if scene.origin else "."
        added = np.array([region_numbers(scene, regions), degrees_within(scene, regions)])[:, disks]
        self._added = np.where(added[0] > 0, added.astype(object), np.array(None)).tolist()
        if origin := _unedited_origin(scene, disks):
            spread = np.arange(0, len(origin.table), len(origin.table) // _SAMPLE_ROWS + 1)
            self._table = take_rows(origin.table, np.append(origin.rows[disks], spread))
        else:
            self._table = current_table(scene, disks)
        self._columns = range((origin.table if origin else self._table).width)

    def names(self, key: Callable[[str], str] = str) -> Row:
        """The table's column names, then "region" and "degree", made unique under `key`."""
        return (
            unique_names([*ADDED, *map(self._table.name, self._columns)], key)[len(ADDED) :] + ADDED
        )

    def rows(self) -> Iterator[Row]:
        """The rows, padded or cut to the header's width so that region and degree line up."""
        for row, region, degree in zip(self._table.rows(), *self._added, strict=False):
            added = [str(region), str(degree)] if region else ["", ""]
            yield [cell(row, column) for column in self._columns] + added

    def fields(self, key: Callable[[str], str] = str) -> list[Field]:
        fields = []
        for column, name in zip(self._columns, self.names(key), strict=False):
            cells = read_cells(self._table, column, self._mark)
            values = np.array(cells.values(), object)[cells.codes[: len(self.disks)]]
            fields.append(Field(name, cells.kind, values.tolist(), cells.is_text))
        added = zip(ADDED, self._added, strict=True)
        return fields + [Field(name, "integer", values) for name, values in added]


def outline_fields(scene: Scene, regions: Sequence[Region], totals: Totals) -> list[Field]:
    fields = [Field("region", "integer", [r.number for r in regions])]
    if groups := scene.groups:
        fields.append(Field("group", "text", [groups.names[r.group or 0] for r in regions]))
    sums = [totals.of(region.members) for region in regions]
    return [
        *fields,
        Field("place", "text", [r.place for r in regions]),
        Field("size", "integer", [len(r.members) for r in regions]),
        Field("edges", "integer", [int(r.result.edges) for r in regions]),
        Field("density", "real", [r.result.density for r in regions]),
        Field("upper_bound", "real", [r.result.upper_bound for r in regions]),
        *(Field(f"sum_{name}", "real", [each[name] for each in sums]) for name in totals.by_disk),
    ]
