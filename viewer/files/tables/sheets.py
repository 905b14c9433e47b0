"""Which table is read from a file that has several: sheets, layers, pages or lists."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from viewer.errors import FileError
from viewer.files.dates import has_two_times
from viewer.files.tables.intervals import named_ends
from viewer.files.tables.names import extents_named, has_place_names, suffixed_pair
from viewer.files.tables.numerals import has_two_numbers
from viewer.scene.table import Table
from viewer.wording import quoted

_MAX_NAMED = 12


def chosen_table(tables: list[Table], wanted: str | None) -> Table:
    """The `wanted` table, or else the first whose header names shapes, or else the longest."""
    if tables[0].sheets:  # the format's reader has already chosen
        return tables[0]
    named = {table.sheet: table for table in tables if table.sheet}
    if wanted is not None:
        return as_sheet(named[name := find_sheet(list(named), wanted)], name, named)
    table = next(filter(has_shape_names, tables), max(tables, key=len)) if tables[1:] else tables[0]
    others = (other.sheet for other in tables if other is not table and _has_data(other))
    return as_sheet(table, table.sheet, named, others)


def find_sheet(names: Sequence[str], wanted: str) -> str:
    """Find a sheet by name, ignoring case, or by its number from 1. Raises FileError."""
    found = [name for name in names if name == wanted]
    found += [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    found += [name for name in names if name == f"page {wanted}"]
    found += names[int(wanted) - 1 : int(wanted)] if wanted.isdecimal() else []
    if not found:
        there = f"those with data are {_listed(names)}" if names else "it has only one table"
        raise FileError(f"it has no sheet or layer {quoted(wanted)}; {there}")
    return found[0]


def as_sheet(table: Table, name: str, names: Iterable[str], with_data: Iterable[str] = ()) -> Table:
    """The table as one of several, with a warning if others have data too."""
    table = replace(table, sheet=name, sheets=tuple(names))
    if not (others := [other for other in with_data if other != name]):
        return table
    return table.with_warning(
        f"Only {quoted(name)} was read. These have data too, and were not read: {_listed(others)}.",
        "--sheet chooses another",
    )


def has_shape_names(table: Table) -> bool:
    named = any(find(table.names) for find in (has_place_names, suffixed_pair, extents_named))
    return len(table) > 0 and (named or all(named_ends(table, None)))


def _has_data(table: Table) -> bool:
    """Whether the sheet has shape columns, numbers or times, and not only notes."""
    rows = (has_two_numbers(row) or has_two_times(row) for row in table.sample)
    return has_shape_names(table) or any(rows)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:_MAX_NAMED])) + ", …" * (len(names) > _MAX_NAMED)
