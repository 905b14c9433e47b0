"""A scene seen as a table, with a row for each disk."""

import difflib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from viewer.files.rows.cells import Cells, read_cells
from viewer.scene.origin import Origin
from viewer.scene.scene import Scene
from viewer.scene.table import Block, Row, Table, blocks_of, cell
from viewer.wording import quoted

_MAX_NAMED = 20  # columns, in an error
_CACHED_COLUMNS = 6
# Caches of slow results, each kept for as long as its table or scene lives.
_cells: WeakKeyDictionary[Table, dict[int, Cells]] = WeakKeyDictionary()
_origins: WeakKeyDictionary[Scene, Origin] = WeakKeyDictionary()


class SceneTable:
    """The cells as they were read; blank for a disk that was drawn by hand.

    A scene that came from no table has its places, sizes and labels as columns.
    """

    def __init__(self, scene: Scene) -> None:
        self.origin = scene.origin or _origin_from_shapes(scene)
        self.table = self.origin.table
        self.names = column_names(scene)

    def find(self, name: str) -> int:
        return find_column(self.names, name)

    def cells(self, column: int) -> Cells:
        """A column's cells for every row of the table, cached. `by_disk` maps rows to disks."""
        cells = _cells.get(self.table, {}).get(column)
        if cells is None:
            cells = read_cells(self.table, column, self.origin.decimal_mark)
            recent = list(_cells.get(self.table, {}).items())[1 - _CACHED_COLUMNS :]
            _cells[self.table] = dict([*recent, (column, cells)])
        return cells

    def codes(self, column: int) -> Ints:
        """For each disk, the index of its cell's text; −1 if it has no row."""
        return self.by_disk(self.cells(column).codes, -1)

    def by_disk(self, by_row: NDArray[Any], without_row: float) -> NDArray[Any]:
        """Reindex per-row values by disk. A disk with no row gets `without_row`."""
        return np.append(by_row, without_row)[self.origin.rows]


def find_column(names: Row, name: str) -> int:
    """Find a column by name, ignoring case, or by its number from 1. Raises ValueError."""
    folded = [each.casefold() for each in names]
    if name in names:
        return names.index(name)
    if name.casefold() in folded:
        return folded.index(name.casefold())
    if name.isdecimal() and 1 <= int(name) <= len(names):
        return int(name) - 1
    close = difflib.get_close_matches(name.casefold(), folded, 1)
    hint = f" (did you mean {names[folded.index(close[0])]}?)" if close else ""
    named = ", ".join(names[:_MAX_NAMED]) + ", …" * (len(names) > _MAX_NAMED)
    raise ValueError(f"there is no column {quoted(name)}{hint}; the columns are {named}")


def column_names(scene: Scene) -> Row:
    if scene.origin is None:
        return current_rows(scene, np.arange(0))[0]
    return [scene.origin.table.name(column) for column in range(scene.origin.table.width)]


def size_unit(scene: Scene) -> str | None:
    """The unit of the table's sizes. None if metres were only assumed and the scene is scaled."""
    origin = scene.origin
    return origin.size_unit if origin and not (origin.metres_assumed and scene.scale != 1) else None


def take_rows(table: Table, rows: Ints) -> Table:
    """A table of only these rows, in this order; row −1 is blank."""
    records = np.full(len(rows), "", object)
    order = np.argsort(rows, kind="stable")
    ascending, start = rows[order], 0
    for block in table.blocks:
        first, last = np.searchsorted(ascending, [start, start + len(block)])
        if first < last:
            found = np.array(block.records(), object)
            records[order[first:last]] = found[ascending[first:last] - start]
        start += len(block)
    lines, size = np.append(table.lines, 0)[rows], 5000
    blocks = [
        Block("\n".join(records[at : at + size]), lines[at : at + size])
        for at in range(0, len(rows), size)
    ]
    return replace(table, blocks=blocks)


def current_rows(scene: Scene, disks: Ints) -> tuple[Row, Iterator[Row]]:
    """A header and rows: each disk's current values, then the other cells of its original row."""
    names = ["lon", "lat", "radius_m"] if scene.geography else list(scene.kind.fields)
    labelled = scene.labels is not None
    others: list[int] = []
    originals: Iterator[Row] = iter(())
    if origin := scene.origin:
        others = [c for c in range(origin.table.width) if c not in origin.used]
        rows = origin.rows[disks]
        originals = origin.table.rows(rows[rows >= 0])
    names += ["label"] * labelled + [origin.table.name(c) for c in others if origin]

    def describe(i: int) -> Row:
        original = next(originals) if origin and origin.rows[i] >= 0 else []
        present = [*map(scene.kind.spelt, scene.values(i)), *[scene.label(i)] * labelled]
        return present + [cell(original, c) for c in others]

    return unique_names(names), map(describe, disks.tolist())


def current_table(scene: Scene, disks: Ints) -> Table:
    names, rows = current_rows(scene, disks)
    return Table(blocks_of(enumerate(rows, 1)), names=names, row_noun=scene.kind.noun.singular)


def unique_names(names: Row, key: Callable[[str], str] = str) -> Row:
    """The names, with " (original)" appended to any whose key repeats an earlier one's."""
    seen: dict[str, str] = {}
    for name in names:
        while key(name) in seen:
            name += " (original)"
        seen[key(name)] = name
    return list(seen.values())


def _origin_from_shapes(scene: Scene) -> Origin:
    if scene not in _origins:
        disks = np.arange(len(scene))
        table = current_table(scene, disks)
        _origins[scene] = Origin(table, (), disks, np.zeros(len(scene), bool))
    return _origins[scene]
