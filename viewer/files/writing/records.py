"""What is written for each disk of an answer: its row, its properties and its place."""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from viewer.errors import FileError
from viewer.files.rows.cells import CellType, Value, read_cells
from viewer.files.rows.listing import ADDED
from viewer.files.rows.scenetable import described, described_table, distinct, rows_taken
from viewer.files.rows.totals import NO_TOTALS, Totals
from viewer.scene.groups import Groups
from viewer.scene.regions import Region, degrees_within, region_numbers
from viewer.scene.scene import Scene
from viewer.scene.sphere import canonical
from viewer.scene.table import Row, Table, cell

Properties = dict[str, object]

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]?\d+)?", re.ASCII)
_SPREAD = 2000  # rows from all over the table, which also decide each column's type


@dataclass(frozen=True, eq=False)
class Field:
    """A column of typed values."""

    name: str
    kind: CellType
    values: NDArray[np.object_]  # None where there is none
    is_text: bool = False  # the source says so, whatever the values look like


class Records:
    """The members of one subset. Their rows are written as they were read."""

    totals = NO_TOTALS  # for the outlines

    def __init__(self, scene: Scene, disks: Ints) -> None:
        self.scene, self.disks, origin = scene, disks, scene.origin
        # The original rows serve unless one of them no longer describes its disk.
        self._origin = origin if origin and not origin.edited[disks].any() else None

    def names_and_rows(self) -> tuple[Row, Iterator[Row]]:
        if origin := self._origin:
            return list(origin.table.names), origin.table.rows(origin.rows[self.disks])
        return described(self.scene, self.disks)

    def properties(self) -> Iterator[Properties]:
        """The radius in metres, then the cells that gave neither place nor size."""
        scene, (names, rows) = self.scene, described(self.scene, self.disks)
        radii = scene.columns()[2][self.disks] * (scene.grid.metres_per_unit() if scene.grid else 1)
        for row, radius in zip(rows, radii.tolist(), strict=True):
            yield {"radius_m": radius} | {
                name: text if name == "label" else _typed(text)
                for name, text in zip(names[3:], row[3:], strict=True)
                if name != "radius_m"
            }

    def places(self) -> tuple[Floats, Floats]:
        x, y = self.scene.centres()
        return x[self.disks], y[self.disks]

    def lonlat(self) -> tuple[Floats, Floats]:
        """The places, with longitudes between −180 and 180."""
        grid, (x, y) = self.scene.grid, self.places()
        if grid is None:
            return np.where(np.abs(x) <= 180, x, canonical(x, 0)), y
        lon, lat = grid.to_lonlat(x, y)
        if not np.isfinite([lon, lat]).all():
            raise FileError(f"some disks lie outside {grid.name}, so they have no longitude")
        return lon, lat


class RegionRecords(Records):
    """The members region by region, or else every disk in the order of the file.

    Region and degree are added to each row, and each column has one type.
    """

    def __init__(
        self, scene: Scene, regions: Sequence[Region], all_rows: bool, totals: Totals
    ) -> None:
        self.totals = totals
        members = np.concatenate([np.arange(0), *(region.members for region in regions)])
        super().__init__(scene, np.arange(len(scene)) if all_rows else members)
        self.numbers = region_numbers(scene, regions)[self.disks]
        self.degrees = degrees_within(scene, regions)[self.disks]
        self.table = self._table_with(np.arange(0))
        self.width = (self._origin.table if self._origin else self.table).width

    def names_and_rows(self) -> tuple[Row, Iterator[Row]]:
        def full(row: Row, number: int, degree: int) -> Row:
            """As wide as the header, so that region and degree stand under their names."""
            added = [str(number), str(degree)] if number else ["", ""]
            return [cell(row, column) for column in range(self.width)] + added

        return self._names(), map(full, self.table.rows(), self.numbers, self.degrees)

    def properties(self) -> Iterator[Properties]:
        return by_row(self.fields())

    def _names(self, key: Callable[[str], str] = str) -> list[str]:
        """The table's names, then the added ones. No two have the same key."""
        own = [self.table.name(column) for column in range(self.width)]
        return distinct(ADDED + own, key)[len(ADDED) :] + ADDED

    def fields(self, key: Callable[[str], str] = str) -> list[Field]:
        table = self.table
        if self._origin:
            size = len(self._origin.table)
            table = self._table_with(np.arange(0, size, size // _SPREAD + 1))
        mark = self.scene.origin.decimal_mark if self.scene.origin else "."
        fields = []
        for column, name in enumerate(self._names(key)[: -len(ADDED)]):
            cells = read_cells(table, column, mark)
            values = np.array(cells.values(cells.kind), object)
            values = values[cells.codes[: len(self.disks)]]
            fields.append(Field(name, cells.kind, values, cells.is_text))
        for name, numbers in zip(ADDED, (self.numbers, self.degrees), strict=True):
            values = numbers.astype(object)
            values[self.numbers == 0] = None
            fields.append(Field(name, "integer", values))
        return fields

    def _table_with(self, more_rows: Ints) -> Table:
        if self._origin is None:
            return described_table(self.scene, self.disks)
        return rows_taken(self._origin.table, np.append(self._origin.rows[self.disks], more_rows))


def outline_fields(regions: Sequence[Region], groups: Groups | None, totals: Totals) -> list[Field]:
    def total(name: str, region: Region) -> float:
        return totals.of(region.members)[name]

    def field(name: str, kind: CellType, value: Callable[[Region], Value]) -> Field:
        return Field(name, kind, np.array(list(map(value, regions)), object))

    named = (
        [field("group", "text", lambda region: groups.names[region.group or 0])] if groups else []
    )
    return [
        field("region", "integer", lambda region: region.number),
        *named,
        field("place", "text", lambda region: region.place),
        field("size", "integer", lambda region: len(region.members)),
        field("edges", "integer", lambda region: int(region.result.edges)),
        field("density", "real", lambda region: region.result.density),
        field("upper_bound", "real", lambda region: region.result.upper_bound),
        *(field(f"sum_{name}", "real", partial(total, name)) for name in totals.by_disk),
    ]


def by_row(fields: Sequence[Field]) -> Iterator[Properties]:
    names = [field.name for field in fields]
    for values in zip(*(field.values for field in fields), strict=True):
        yield dict(zip(names, values, strict=True))


def _typed(text: str) -> object:
    """The cell as a number if it is one. A code with a leading zero stays text."""
    if _JSON_NUMBER.fullmatch(text.strip()) and math.isfinite(float(text)):
        return json.loads(text)
    return text or None
