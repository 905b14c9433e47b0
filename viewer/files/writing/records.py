"""The rows that are written for a list of regions: the file's own columns, region and degree."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.progress import report
from viewer.files.rows.cells import Kind, Value, read_cells
from viewer.files.rows.listing import ADDED
from viewer.files.rows.scenetable import described_table, distinct, rows_taken
from viewer.scene.ranking import degrees_within, region_numbers
from viewer.scene.regions import Region
from viewer.scene.scene import Scene
from viewer.scene.table import Table

_BATCH = 20_000
_SPREAD = 2000  # rows from all over the table that have a say in each column's type


@dataclass(frozen=True, eq=False)
class Field:
    """A column of typed values."""

    name: str
    kind: Kind
    values: NDArray[np.object_]  # None where there is none
    is_text: bool = False  # the source says so, whatever the values look like


class Records:
    """The members region by region, or else every disk in the order of the file."""

    def __init__(self, scene: Scene, regions: Sequence[Region], all_rows: bool) -> None:
        self.scene, self.regions = scene, regions
        members = np.concatenate([np.arange(0), *(region.members for region in regions)])
        self.disks = np.arange(len(scene)) if all_rows else members
        self.numbers = region_numbers(scene, regions)[self.disks]
        self.degrees = degrees_within(scene, regions)[self.disks]
        origin = scene.origin
        self._origin = origin if origin and not origin.edited[self.disks].any() else None
        # The original rows, unless one of them no longer describes its disk.
        self.table = self._table_with(np.arange(0))
        self.width = (self._origin.table if self._origin else self.table).width

    def names(self, key: Callable[[str], str] = str) -> list[str]:
        """The table's, then ours. Names with the same key are told apart."""
        own = [self.table.name(column) for column in range(self.width)]
        return distinct(ADDED + own, key)[len(ADDED) :] + ADDED

    def fields(self, key: Callable[[str], str] = str) -> list[Field]:
        table = self.table
        if self._origin:
            size = len(self._origin.table)
            table = self._table_with(np.arange(0, size, size // _SPREAD + 1))
        mark = self.scene.origin.decimal_mark if self.scene.origin else "."
        fields = []
        for column, name in enumerate(self.names(key)[: -len(ADDED)]):
            cells = read_cells(table, column, mark)
            values = np.array(cells.values(cells.kind), object)
            values = values[cells.codes[: len(self.disks)]]
            fields.append(Field(name, cells.kind, values, cells.is_text))
        for name, numbers in zip(ADDED, (self.numbers, self.degrees), strict=True):
            values = numbers.astype(object)
            values[self.numbers == 0] = None
            fields.append(Field(name, "integer", values))
        return fields

    def places(self) -> tuple[Floats, Floats]:
        x, y = self.scene.centres()
        return x[self.disks], y[self.disks]

    def batches(self) -> Iterator[slice]:
        """At least one, so that a file without rows still gets its columns."""
        for start in range(0, max(len(self.disks), 1), _BATCH):
            report("Writing", start / max(len(self.disks), 1))
            yield slice(start, start + _BATCH)

    def _table_with(self, more_rows: Ints) -> Table:
        if self._origin is None:
            return described_table(self.scene, self.disks)
        return rows_taken(self._origin.table, np.append(self._origin.rows[self.disks], more_rows))


def region_fields(regions: Sequence[Region]) -> list[Field]:
    """What is written with each outline."""

    def field(name: str, kind: Kind, value: Callable[[Region], Value]) -> Field:
        return Field(name, kind, np.array(list(map(value, regions)), object))

    return [
        field("region", "integer", lambda region: region.number),
        field("place", "text", lambda region: region.place),
        field("size", "integer", lambda region: len(region.members)),
        field("edges", "integer", lambda region: int(region.result.edges)),
        field("density", "real", lambda region: region.result.density),
        field("upper_bound", "real", lambda region: region.result.upper_bound),
    ]
