"""Stage "values": places and sizes as numbers within range, and notes on the rows left out."""

import itertools
import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError, Unclear
from viewer.files.options import DECIMALS, DISK_ROLES, EXTENT_ROLES, SIDES, SIZES, ReadOptions
from viewer.files.tables import nondata
from viewer.files.tables.badrows import BadRows
from viewer.files.tables.column import (
    Column,
    TimeColumn,
    as_times,
    doubt_about_points,
    find_marks,
    ratio,
    swap_marks,
    unit_on_body,
)
from viewer.files.tables.compounds import find_compounds
from viewer.files.tables.header import is_decoration
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import Roles
from viewer.files.units import ANGLES, unit_named
from viewer.scene.geography import radius_of
from viewer.scene.rounding import multiplied, tidy
from viewer.scene.scene import Labels
from viewer.scene.table import BREAK, Block, Row, Table, cell, regular_columns
from viewer.scene.times import DAY
from viewer.wording import counted, listed, quoted

_STRAY_SHARE = 0.001
_RANGES = {
    "lon": (-360, 360, "is no longitude, which lies between -360 and 360"),
    "lat": (-90, 90, "is no latitude, which lies between -90 and 90"),
    **dict.fromkeys(("x", "y", *EXTENT_ROLES), (-LARGEST, LARGEST, f"is beyond ±{LARGEST:g}")),
    **dict.fromkeys(SIZES + SIDES, (0, math.inf, "is negative, which no size can be")),
}


@dataclass(frozen=True)
class Values:
    columns: Sequence[Column]
    numbers: Floats  # one row for each column
    labels: Labels | None
    rows: Ints  # of the table
    skipped: Sequence[int]  # lines without a place or a size
    notes: list[str]
    warnings: list[str]

    def only(self, kept: Mask) -> "Values":
        if kept.all():
            return self
        labels = None if self.labels is None else self.labels[kept]
        return replace(self, numbers=self.numbers[:, kept], labels=labels, rows=self.rows[kept])


def read_values(table: Table, roles: Roles, options: ReadOptions, bad: BadRows) -> Values:
    """The numbers of boxes and intervals are their ends, whatever the columns hold."""
    if not len(table):
        raise FileError("it has no rows of data")
    if roles.doubts:
        raise Unclear(roles.doubts[0])
    columns = as_times(table, _columns(table, roles, options), roles.columns, options.dates)
    label = roles.columns.get("label")
    found = _Extraction(table, columns, label, bool(options.columns), bad).run()
    limits.check_disks(len(found.rows))
    found.warnings.extend(doubt_about_points(table, columns))
    _unwind_stray_latitudes(table, columns[1], found)
    found = _within_ranges(table, found, bad)
    if columns[-1].role in EXTENT_ROLES:
        found = _in_order(table, _as_ends(table, found), bad)
    if not len(found.rows) and (bad.skipped or bad.unwanted):
        raise Unclear(" ".join(["no row is left.", *bad.warnings, *bad.notes]).removesuffix("."))
    if not len(found.rows):
        wanted = ", ".join(table.name(column.index) for column in columns)
        hint = "" if columns[-1].role in EXTENT_ROLES else " and --radius"
        raise Unclear(f"no row has a value in each of {wanted}; see --columns{hint}")
    return found


def _columns(table: Table, roles: Roles, options: ReadOptions) -> list[Column]:
    """The two coordinates, then the size if a column gives it; or else the ends, in order."""
    geographic = "lon" in roles.columns
    body_radius = radius_of(roles.body) if geographic else math.nan
    are_disks = roles.columns.keys().isdisjoint(EXTENT_ROLES)
    compounds = find_compounds(table, roles.columns) if are_disks else {}
    columns: list[Column] = []
    for role in (*DISK_ROLES, *EXTENT_ROLES):
        if (index := roles.columns.get(role)) is None:
            continue
        unit = meaning(table.name(index)).unit
        if role in SIZES:
            assumed = "m" if geographic else columns[0].unit
            unit = unit_named(options.unit or "") or unit or assumed
        elif geographic and unit not in ANGLES:
            unit = "°"
        unit = unit and unit_on_body(unit, body_radius)
        mark = DECIMALS.get(options.decimal or "")
        mark = "." if mark and index in table.roles.values() else mark  # geometry has no commas
        compound = compounds.get(role)
        columns.append(Column(role, index, compound, unit, body_radius, mark, bool(mark)))
    if not options.decimal:
        find_marks(table, columns)
    return columns


def _unwind_stray_latitudes(table: Table, column: Column, found: Values) -> None:
    """Take a latitude of 425 as the angle of 65 that it is, if it is a rare typing error.

    This is the one impossible value that gets a warning in place of an error.
    """
    if (column.role, column.unit) != ("lat", "°"):
        return
    values = found.numbers[1]
    stray = np.flatnonzero((np.abs(values) > 360) & (np.abs(values) <= 450))
    if 0 < len(stray) <= _STRAY_SHARE * len(values):
        written = values[stray[0]]
        values[stray] = np.fmod(values[stray], 360)
        lines = listed(table.row_noun, table.lines[found.rows[stray]].tolist())
        found.warnings.append(
            f"The latitude is impossible in {lines}, column {column.index + 1}. It was read less "
            f"a full turn, {written:.9g} as {values[stray[0]]:.9g}, which is probably not the "
            "place that was meant: correct the file."
        )


def _within_ranges(table: Table, found: Values, bad: BadRows) -> Values:
    columns = found.columns
    wrong = np.array([_out_of_range(*each) for each in zip(columns, found.numbers, strict=True)])

    def fault(row: int) -> FileError:
        column = columns[which := int(wrong[:, found.rows.searchsorted(row)].argmax())]
        reason = FileError(_RANGES[column.role][2])
        if not table.names:
            reason = FileError(f"{reason}; if that column is not the {column.role}, use --columns")
        elif column.role in ("lon", "lat") and wrong[which].mean() > 0.5:
            lon, lat = columns[0].index + 1, columns[1].index + 1
            planar = wrong[0].any() or np.abs(found.numbers[1]).max() > 360
            fix = f"planar, use --columns x={lon},y={lat}, or name their system with --crs"
            fix = fix if planar else f"swapped, use --columns lon={lat},lat={lon}"
            reason = Unclear(f"{reason}; if the coordinates are {fix}")
        text = column.text(table.row(row))
        return _cell_error(table, int(table.lines[row]), column.index, text, reason)

    bad.leave_out(found.rows[is_bad := np.asarray(wrong.any(axis=0))], fault)
    return found.only(~is_bad)


def _as_ends(table: Table, found: Values) -> Values:
    """The lower ends and then the upper ones, in the first unit that a column has."""
    columns, ends = found.columns, found.numbers.copy()
    unit = next((column.unit for column in columns if column.unit), None)
    for at, column in enumerate(columns):
        if math.isnan(factor := ratio(column.unit, unit, math.nan) if column.unit and unit else 1):
            raise FileError(
                f"{column.named(table)} is in {column.unit}, and not in {unit} as others are"
            )
        ends[at] = multiplied(ends[at], factor)
    if columns[-1].role == "height":
        before = ends[2:] / 2 if columns[0].role == "x" else 0
        ends = np.array([*map(tidy, ends[:2] - before), *map(tidy, ends[:2] + ends[2:] - before)])
    elif isinstance(last := columns[-1], TimeColumn) and last.wraps:
        ends[1, overnight := ends[1] < ends[0]] += DAY
        if lines := table.lines[found.rows[overnight]].tolist():
            found.notes.append(f"The end is on the next day in {listed(table.row_noun, lines)}.")
    return replace(found, numbers=ends)


def _in_order(table: Table, found: Values, bad: BadRows) -> Values:
    lows, highs = np.split(found.numbers, 2)
    is_bad = np.asarray((wrong := highs < lows).any(axis=0))

    def fault(row: int) -> FileError:
        axis, cells = int(wrong[:, found.rows.searchsorted(row)].argmax()), table.row(row)
        low, high = found.columns[axis :: len(lows)]
        others = f"; so it is in {counted(is_bad.sum(), 'row')} in all" * (int(is_bad.sum()) > 1)
        before = "before" if high.role == "end" else "below"
        reason = FileError(f"is {before} its {low.role}, {quoted(low.text(cells))}{others}")
        return _cell_error(table, int(table.lines[row]), high.index, high.text(cells), reason)

    bad.leave_out(found.rows[is_bad], fault)
    return found.only(~is_bad)


def _out_of_range(column: Column, values: Floats) -> Mask:
    low, high, _ = _RANGES[column.role]
    unit = abs(ANGLES[column.unit or "°"]) if column.role in ("lon", "lat") else 1
    return (values < low / unit) | (values > high / unit)


def _cell_error(table: Table, line: int, column: int, text: str, reason: FileError) -> FileError:
    name = f" ({table.name(column)})" if "".join(table.names[column : column + 1]).strip() else ""
    place = f"{table.row_noun} {line}, column {column + 1}{name}"
    return type(reason)(f"{place}: {quoted(text)} {reason}")


class _Extraction:
    """Whole blocks go through NumPy; only the rows that it cannot take are looked at one by one."""

    def __init__(
        self,
        table: Table,
        columns: Sequence[Column],
        label: int | None,
        columns_given: bool,
        bad: BadRows,
    ) -> None:
        self.table, self.columns, self.label = table, columns, label
        self.columns_given, self.bad, self.done = columns_given, bad, 0  # rows in earlier blocks
        self.skipped = array("q", table.unread)
        self.passed_over, self.ragged = array("q"), array("q")
        wanted = [label, *(index for column in columns for index in column.sources)]
        self._as_text: dict[int, type] = {index: object for index in wanted if index is not None}
        self.footer = nondata.footer_start(table, columns)
        self.first_is_text = nondata.first_is_text(table)

    def run(self) -> Values:
        table = self.table
        parts = list(map(self._block, table.each_block("Reading the numbers")))
        values = np.concatenate([numbers for numbers, _ in parts], axis=1)
        rows = np.flatnonzero(np.isfinite(values).all(axis=0))
        totals, warnings = nondata.closing_totals(table, rows, values)
        self.passed_over.extend(table.lines[rows[len(rows) - totals :]].tolist())
        rows = rows[: len(rows) - totals]
        labels = None if self.label is None else np.concatenate([names for _, names in parts])
        if len(rows) < len(table):
            values, labels = values[:, rows], None if labels is None else labels[rows]
        notes = []
        if self.passed_over:
            lines = listed(table.row_noun, sorted(self.passed_over))
            notes.append(f"Passed over comments, repeated headers, totals and footers: {lines}.")
        if self.ragged:
            warnings.append(
                "Some rows have more or fewer cells than the table has columns, so their values "
                f"may have slipped: check {listed(table.row_noun, self.ragged)}."
            )
        return Values(self.columns, values, labels, rows, self.skipped, notes, warnings)

    def _block(self, block: Block) -> tuple[Floats, Labels]:
        records = block.records()
        doubtful = nondata.possible_remarks(block, records) | (block.lines >= self.footer)
        values, labels = self._as_floats(block, records) or self._as_cells(records, doubtful)
        for i in np.flatnonzero(doubtful | ~np.isfinite(values).all(axis=0)).tolist():
            row = self.table.dialect.split(records[i])
            try:
                values[:, i] = self._row(row, int(block.lines[i]), values[:, i].tolist())
            except FileError as error:
                self.bad.leave_out(np.array([self.done + i]), {self.done + i: error}.__getitem__)
                values[:, i] = math.nan
        self.done += len(block)
        if self.label is not None:
            broken = BREAK in block.text
            labels = [_label(text.replace(BREAK, "\n") if broken else text) for text in labels]
        return values, np.array(labels, object)

    def _as_floats(self, block: Block, records: list[str]) -> tuple[Floats, list[str]] | None:
        """The quick way: NumPy parses the columns that have held only plain numbers so far."""
        marks = {column.mark for column in self.columns}
        swapped = marks == {","} and self.table.dialect.separator != ","
        special = any(c.index == self.label or c.compound for c in self.columns)
        if special or (marks != {"."} and not swapped):
            return None
        if swapped or "−" in block.text:
            if "−" in block.text and self.label is not None:
                return None
            text = block.text.replace("−", "-")
            records = (swap_marks(text) if swapped else text).split("\n")
        plain = {column.index: float for column in self.columns if not column.beyond_plain}
        if not (found := regular_columns(records, self.table, self._as_text | plain)):
            return None

        def cells(index: int) -> list[str]:
            texts: list[str] = found[index].tolist()
            return swap_marks("\n".join(texts)).split("\n") if swapped else texts

        values = []
        for column in self.columns:
            column.has_bare_cells |= (at := column.index) in plain
            values.append(found[at] if at in plain else column.plain_numbers(cells(at)))
        return np.array(values), [] if self.label is None else cells(self.label)

    def _as_cells(self, records: list[str], doubtful: Mask) -> tuple[Floats, list[str]]:
        """The general way. It also marks the rows of odd width as doubtful."""
        if found := regular_columns(records, self.table, self._as_text):
            cells = {index: column.tolist() for index, column in found.items()}
        else:
            rows = list(map(self.table.dialect.split, records))
            widths = np.fromiter(map(len, rows), int, len(rows))
            for i in np.flatnonzero(widths != self.table.width).tolist():
                doubtful[i] |= self._is_ragged(rows[i])
            cells = {index: [cell(row, index) for row in rows] for index in self._as_text}
        values = np.array([c.plain_numbers(_texts(c, cells)) for c in self.columns])
        return values, [] if self.label is None else cells[self.label]

    def _row(self, row: Row, line: int, values: list[float]) -> list[float] | float:
        """The numbers of a row, or NaN if it is no disk."""
        mixed = not self.table.only_data
        if mixed and is_decoration(row):
            return math.nan
        if mixed and (
            line >= self.footer or nondata.is_remark(row, self.table, self.first_is_text)
        ):
            self.passed_over.append(line)
            return math.nan
        is_total = mixed and nondata.total_word(row)
        try:
            values = [
                value if math.isfinite(value) else self._number(row, line, column)
                for value, column in zip(values, self.columns, strict=True)
            ]
        except FileError:
            if not is_total:
                raise
            values = [math.nan]
        if any(map(math.isnan, values)):
            (self.passed_over if is_total else self.skipped).append(line)
            return math.nan
        if self._is_ragged(row):
            self._refuse_split_number(row, line)
            self.ragged.append(line)
        return values

    def _number(self, row: Row, line: int, column: Column) -> float:
        text = column.text(row)
        try:
            return column.number(text)
        except FileError as reason:
            raise _cell_error(self.table, line, column.index, text, reason) from None

    def _is_ragged(self, row: Row) -> bool:
        """Whether its cells may stand under the wrong headers."""
        dialect = self.table.dialect
        if dialect.separator is None and len(row) < dialect.width:
            return self.label is None or self.label < len(row)
        return any(text.strip() for text in row[self.table.width :])

    def _refuse_split_number(self, row: Row, line: int) -> None:
        """In 1,234.5 without quotes, a comma would silently make two cells of one number."""
        if self.table.dialect.separator != "," or self.table.typed or self.columns_given:
            return
        pointless = not any("." in cell(row, column.index) for column in self.columns)
        after = r"\d+" if pointless else r"\d{3}(\.\d+)?"
        for whole, rest in itertools.pairwise(row):
            if (
                re.fullmatch(r"\s*-?\d+", whole)
                and re.fullmatch(after, rest)
                and row[-1][-1:].isdigit()
            ):
                raise Unclear(
                    f"line {line} has {len(row)} cells where {self.table.width} are expected, and "
                    f"'{whole},{rest}' may be one number; put such numbers in quotes, or name the "
                    "columns with --columns to read the cells as they stand"
                )


def _texts(column: Column, cells: dict[int, list[str]]) -> list[str]:
    if column.compound is None:
        return cells[column.index]
    return list(map(column.compound.text, *(cells[index] for index in column.sources)))


def _label(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text.strip()
