"""The rows of a scene beside their regions: searched, sorted, and read a few at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from algorithms.progress import report
from viewer.files.rows.scenetable import SceneTable
from viewer.scene.regions import Region, degrees_within, region_numbers
from viewer.scene.scene import Scene
from viewer.scene.table import Row, Table, cell

ADDED = ["region", "degree"]
_CACHED_ROWS = 500


@dataclass(frozen=True)
class RowChoice:
    """Which rows are listed, and in what order."""

    region: int | None = None  # list only the region with this number
    search: str = ""
    column: int = 0  # to sort by; region and degree come first
    descending: bool = False


class Listing:
    """Slow to make for a large scene, so it belongs on a worker thread. Reading a row is quick."""

    def __init__(self, scene: Scene, regions: Sequence[Region], choice: RowChoice) -> None:
        self.scene, self.choice, self.scene_table = scene, choice, SceneTable(scene)
        self.names = ADDED + self.scene_table.names
        self.numbers, self.degrees = region_numbers(scene, regions), degrees_within(scene, regions)
        listed = self.numbers == choice.region if choice.region else np.ones(len(scene), bool)
        if choice.search.strip():
            found = _rows_containing(self.scene_table.table, choice.search)
            listed &= self.scene_table.by_disk(found, False)
        self.disks = self._sorted(np.flatnonzero(listed))
        self.row = lru_cache(_CACHED_ROWS)(self._row)  # a view asks for each row many times

    def _row(self, position: int) -> Row:
        disk, table = self.disks[position], self.scene_table.table
        added = [str(self.numbers[disk]), str(self.degrees[disk])]
        cells = table.row(at) if (at := self.scene_table.origin.rows[disk]) >= 0 else []
        own = [cell(cells, column).strip() for column in range(len(self.scene_table.names))]
        return (added if self.numbers[disk] else ["", ""]) + own

    def _sorted(self, disks: Ints) -> Ints:
        """Blanks come last in either direction. Within a region, the highest degrees come first."""
        report("Sorting")
        keys = self._keys()[disks] * (-1 if self.choice.descending else 1)
        if self.choice.column == 0:
            return disks[np.lexsort((-self.degrees[disks], keys))]
        return disks[np.argsort(keys, kind="stable")]

    def _keys(self) -> Floats:
        column = self.choice.column
        if column < len(ADDED):
            return np.where(self.numbers > 0, (self.numbers, self.degrees)[column], np.nan)
        cells = self.scene_table.cells(column - len(ADDED))
        return self.scene_table.by_disk(cells.ranks[cells.codes], np.nan)


def _rows_containing(table: Table, search: str) -> Mask:
    """The rows that contain every word of the search, ignoring case."""
    found = [np.zeros(0, bool)]
    words = search.casefold().split()
    for block in table.each_block("Searching"):
        text, holding = block.text.casefold(), np.ones(len(block), bool)
        for word in words:
            holding &= word in text and np.array([word in row for row in text.split("\n")])
        found.append(holding)
    return np.concatenate(found)
