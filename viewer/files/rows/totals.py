"""Totals of columns over a scene's disks, including the rows that were merged into them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.files.rows.cells import read_cells
from viewer.files.rows.filtering import first_identical, kept_by
from viewer.files.rows.scenetable import SceneTable, column_names, take_rows
from viewer.files.tables.numerals import is_missing
from viewer.scene.origin import Origin
from viewer.scene.scene import Scene
from viewer.scene.table import cell
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, quoted

_MAX_COMPARED = 1000  # rows
_MAX_NAMED = 5  # columns


@dataclass(frozen=True)
class Totals:
    by_disk: Mapping[str, Floats]  # for each column, by its name

    def of(self, members: Ints) -> dict[str, float]:
        return {name: math.fsum(values[members]) for name, values in self.by_disk.items()}


NO_TOTALS = Totals({})


def totals(scene: Scene, columns: Sequence[str]) -> Totals:
    """Prepare to sum the columns; blanks are 0. Raises ValueError for an unknown column or text."""
    if not columns:
        return NO_TOTALS
    scene_table, by_disk = SceneTable(scene), {}
    merged, into = merged_rows(scene)
    rows, disks = np.append(scene_table.origin.rows, merged), np.append(np.arange(len(scene)), into)
    rows, disks = rows[rows >= 0], disks[rows >= 0]
    for column in map(scene_table.find, columns):
        name, cells = scene_table.names[column], scene_table.cells(column)
        numbers = cells.numbers[codes := cells.codes[rows]]
        for code in np.unique(codes[np.isnan(numbers)]):
            if not is_missing(text := cells.texts[code]):
                raise ValueError(f"{name} cannot be added up, since it holds {quoted(text)}")
        by_disk[name] = np.bincount(disks, np.nan_to_num(numbers), len(scene)).astype(float)
    return Totals(by_disk)


def summable_columns(scene: Scene) -> list[str]:
    """The columns with numbers and no text, judging by the first rows that are shown."""
    if (origin := scene.origin) is None:
        return [name for name in column_names(scene) if name != "label"]
    table = take_rows(origin.table, origin.rows[:_MAX_COMPARED])
    columns = (read_cells(table, at, origin.decimal_mark) for at in range(table.width))
    return [
        table.name(at)
        for at, cells in enumerate(columns)
        if cells.is_numeric and not any(cells.words)
    ]


def total_in_print(value: float) -> str:
    if value.is_integer():
        return f"{value:,.0f}"
    return f"{value:,.2f}" if abs(value) >= 1 else f"{value:.3g}"


def merged_rows(scene: Scene) -> tuple[Ints, Ints]:
    """The rows that were left out as duplicates, and the disk that each was merged into."""
    if not (scene.filters.merge_duplicates and (origin := (whole := scene.whole()).origin)):
        return np.arange(0), np.arange(0)
    wanted, shown = kept_by(whole, replace(scene.filters, merge_duplicates=False)), scene.is_shown
    hidden = np.flatnonzero(wanted & ~shown & (origin.rows >= 0))
    into = first_identical(whole, np.append(np.flatnonzero(shown), hidden))[len(scene) :]
    is_merged = into < len(scene)
    return origin.rows[hidden[is_merged]], into[is_merged]


def dropped_values(scene: Scene, origin: Origin) -> SceneWarning | None:
    """Warn if merged duplicates have other numbers than the rows that they were merged into."""
    merged, into = merged_rows(scene)
    table, some = origin.table, slice(None, None, len(merged) // _MAX_COMPARED + 1)
    dropped, kept = (take_rows(table, rows[some]) for rows in (merged, origin.rows[into]))
    pairs = list(zip(dropped.rows(), kept.rows(), strict=True))
    names = [
        table.name(column)
        for column in range(table.width)
        if column not in origin.used
        and any(cell(one, column) != cell(other, column) for one, other in pairs)
        and read_cells(dropped, column, origin.decimal_mark).is_numeric
    ]
    if not names:
        return None
    more = f" and {len(names) - _MAX_NAMED} more" * (len(names) > _MAX_NAMED)
    return SceneWarning(
        f"Merging duplicates left out {counted(len(merged), 'row')}, with other values of "
        f"{', '.join(names[:_MAX_NAMED])}{more}. Adding up the rows that are kept misses those "
        "values; a region's own sums include them."
    )
