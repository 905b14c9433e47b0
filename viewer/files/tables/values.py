"""Stage "values": places and sizes as numbers within range, and notes on the rows left out."""

import itertools
import math
import re

import numpy as np

from algorithms.arrays import Floats, Mask
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError, Unclear
from viewer.files.options import DECIMALS, DISK_ROLES, EXTENT_ROLES, SIDES, SIZES
from viewer.files.tables import nondata
from viewer.files.tables.column import Column, find_marks, warn_of_thousands_points
from viewer.files.tables.compounds import find_compounds
from viewer.files.tables.draft import RowStatus, TableDraft
from viewer.files.tables.header import is_decoration, lines_of
from viewer.files.tables.intervals import TimeColumn, as_times
from viewer.files.tables.names import meaning
from viewer.files.tables.numerals import swap_marks
from viewer.files.units import ANGLES, SQUARES, ratio, unit_named, unit_on_body
from viewer.scene.geography import radius_of
from viewer.scene.rounding import multiplied, tidy
from viewer.scene.table import BREAK, Block, Row, cell, regular_columns
from viewer.scene.times import DAY
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, quoted

_RARE_FRACTION = 0.001
_RANGES = {
    "lon": (-360, 360, "is no longitude, which lies between -360 and 360"),
    "lat": (-90, 90, "is no latitude, which lies between -90 and 90"),
    **dict.fromkeys(("x", "y", *EXTENT_ROLES), (-LARGEST, LARGEST, f"is beyond ±{LARGEST:g}")),
    **dict.fromkeys(SIZES + SIDES, (0, math.inf, "is negative, which no size can be")),
}


def read_values(draft: TableDraft) -> None:
    """Fill in the draft's numbers and check them. Boxes and intervals are converted to ends."""
    table, roles = draft.table, draft.roles
    if not len(table):
        raise FileError("it has no rows of data")
    if roles.problems:
        raise Unclear(roles.problems[0])
    draft.columns = as_times(table, _columns(draft), roles.columns, draft.options.dates)
    _Extraction(draft).run()
    limits.check_disks(len(draft.rows()))
    draft.warnings += warn_of_thousands_points(table, draft.columns)
    _wrap_rare_latitudes(draft)
    _check_ranges(draft)
    if not roles.are_disks:
        _convert_to_ends(draft)
        _check_order(draft)
    warnings, notes = draft.describe_rejected()
    draft.warnings += map(SceneWarning, warnings)
    if len(draft.rows()):
        return
    if warnings or notes:
        raise Unclear(" ".join(["no row is left.", *warnings, *notes]).removesuffix("."))
    wanted = ", ".join(table.name(column.index) for column in draft.columns)
    hint = " and --radius" if roles.are_disks else ""
    raise Unclear(f"no row has a value in each of {wanted}; see --columns{hint}")


def _columns(draft: TableDraft) -> list[Column]:
    table, roles, options = draft.table, draft.roles, draft.options
    geographic = "lon" in roles.columns
    body_radius = radius_of(roles.body) if geographic else math.nan
    compounds = find_compounds(table, roles.columns) if roles.are_disks else {}
    columns: list[Column] = []
    for role in (*DISK_ROLES, *EXTENT_ROLES):
        if (index := roles.columns.get(role)) is None:
            continue
        unit = meaning(table.name(index)).unit
        if role in SIZES:
            assumed = "m" if geographic else columns[0].unit
            unit = unit_named(options.unit or "") or unit or assumed
            if unit in SQUARES and role != "area":
                option = roles.as_option(area=role)
                raise Unclear(f"a {role} cannot be in {unit}; if it is an area, use {option}")
        elif geographic and unit not in ANGLES:
            unit = "°"
        unit = unit and unit_on_body(unit, body_radius)
        mark = DECIMALS.get(options.decimal or "")
        mark = "." if mark and index in table.roles.values() else mark  # geometry has no commas
        sources, join = compounds.get(role, ((index,), None))
        columns.append(Column(table, role, sources, join, unit, body_radius, mark, bool(mark)))
    if not options.decimal:
        find_marks(table, columns)
    return columns


def _wrap_rare_latitudes(draft: TableDraft) -> None:
    """Wrap a rare latitude just past a full turn, such as 425 to 65, as a typing error.

    This is the one impossible value that gets a warning in place of an error.
    """
    column, values = draft.columns[1], draft.numbers[1]
    if (column.role, column.unit) != ("lat", "°"):
        return
    stray = np.flatnonzero((np.abs(values) > 360) & (np.abs(values) <= 450))
    if 0 < len(stray) <= _RARE_FRACTION * len(draft.rows()):
        written = values[stray[0]]
        values[stray] = np.fmod(values[stray], 360)
        draft.warn(
            f"The latitude is impossible in {lines_of(draft.table, stray)}, column "
            f"{column.index + 1}. It was read less a full turn, {written:.9g} as "
            f"{values[stray[0]]:.9g}, which is probably not the place that was meant: correct the "
            "file."
        )


def _check_ranges(draft: TableDraft) -> None:
    wrong = np.array(list(map(_out_of_range, draft.columns, draft.numbers)))
    count = len(draft.rows())

    def fault(row: int) -> FileError:
        column = draft.columns[which := wrong[:, row].argmax()]
        reason = FileError(_RANGES[column.role][2])
        if not draft.table.names:
            reason = FileError(f"{reason}; if that column is not the {column.role}, use --columns")
        elif column.role in ("lon", "lat") and wrong[which].sum() > count / 2:
            fix = f"swapped, use {draft.roles.as_option(lon='lat', lat='lon')}"
            if wrong[0].any() or (np.abs(draft.numbers[1]) > 360).any():
                planar = draft.roles.as_option(x="lon", y="lat")
                fix = f"planar, use {planar}, or name their system with --crs"
            reason = Unclear(f"{reason}; if the coordinates are {fix}")
        return draft.cell_error(row, draft.table.row(row), column, reason)

    draft.reject(np.flatnonzero(wrong.any(axis=0)), fault)


def _out_of_range(column: Column, values: Floats) -> Mask:
    low, high, _ = _RANGES[column.role]
    unit = abs(ANGLES[column.unit or "°"]) if column.role in ("lon", "lat") else 1
    return (values < low / unit) | (values > high / unit)


def _convert_to_ends(draft: TableDraft) -> None:
    """Convert the numbers in place to lower ends, then upper ends, in the first unit given."""
    columns, ends, last = draft.columns, draft.numbers, draft.columns[-1]
    unit = next((column.unit for column in columns if column.unit), "")
    for at, column in enumerate(columns):
        if math.isnan(factor := ratio(column.unit or unit, unit)):
            raise FileError(f"{column.name} is in {column.unit}, and not in {unit} as others are")
        ends[at] = multiplied(ends[at], factor)
    if last.role == "height":
        before = ends[2:] / 2 if columns[0].role == "x" else 0
        ends[:2], ends[2:] = tidy(ends[:2] - before), tidy(ends[:2] + ends[2:] - before)
    elif isinstance(last, TimeColumn) and last.wraps and (overnight := ends[1] < ends[0]).any():
        ends[1, overnight] += DAY
        draft.row_notes.append(f"The end is on the next day in {lines_of(draft.table, overnight)}.")


def _check_order(draft: TableDraft) -> None:
    lows, highs = np.split(draft.numbers, 2)
    rows = np.flatnonzero((wrong := highs < lows).any(axis=0))

    def fault(row: int) -> FileError:
        low, high = draft.columns[wrong[:, row].argmax() :: len(lows)]
        cells, before = draft.table.row(row), "before" if high.role == "end" else "below"
        others = f"; so it is in {counted(len(rows), 'row')} in all" if len(rows) > 1 else ""
        reason = FileError(f"is {before} its {low.role}, {quoted(low.text(cells))}{others}")
        return draft.cell_error(row, cells, high, reason)

    draft.reject(rows, fault)


class _Extraction:
    """Parses the numbers a block at a time with NumPy, and row by row only where that fails."""

    def __init__(self, draft: TableDraft) -> None:
        self.draft, self.table, self.columns = draft, draft.table, draft.columns
        self.label = draft.roles.columns.get("label")
        wanted = [self.label, *(index for column in self.columns for index in column.sources)]
        self.as_text: dict[int, type] = {index: object for index in wanted if index is not None}
        self.footer = nondata.footer_start(self.table, self.columns)
        self.first_is_text = nondata.first_is_text(self.table)
        self.ragged: list[int] = []

    def run(self) -> None:
        draft, table, start = self.draft, self.table, 0
        draft.numbers = np.empty((len(self.columns), len(table)))
        for block in table.each_block("Reading the numbers"):
            self._read_block(block, slice(start, start := start + len(block)))
        nondata.leave_out_totals(draft)
        if len(remarks := draft.rows(RowStatus.REMARK)):
            lines = lines_of(table, remarks)
            draft.row_notes.append(
                f"Passed over comments, repeated headers, totals and footers: {lines}."
            )
        if self.ragged:
            draft.warn(
                "Some rows have more or fewer cells than the table has columns, so their values "
                f"may have slipped: check {lines_of(table, self.ragged)}."
            )

    def _read_block(self, block: Block, rows: slice) -> None:
        draft, records = self.draft, block.records()
        doubtful = nondata.possible_remarks(block, records) | (block.lines >= self.footer)
        values, labels = self._as_floats(block, records) or self._as_cells(records, doubtful)
        draft.numbers[:, rows] = values
        for i in np.flatnonzero(doubtful | ~np.isfinite(values).all(axis=0)).tolist():
            self._read_row(rows.start + i, self.table.dialect.split(records[i]))
        if draft.labels is not None:
            if BREAK in block.text:
                labels = [text.replace(BREAK, "\n") for text in labels]
            draft.labels[rows] = list(map(_label, labels))

    def _as_floats(self, block: Block, records: list[str]) -> tuple[list[Floats], Row] | None:
        """Fast path: NumPy parses the columns that have held only plain numbers so far."""
        marks = {column.mark for column in self.columns}
        swapped = marks == {","} and self.table.dialect.separator != ","
        special = any(c.index == self.label or c.join for c in self.columns)
        has_minus = "−" in block.text
        if special or (marks != {"."} and not swapped) or (has_minus and self.label is not None):
            return None
        if swapped or has_minus:
            text = block.text.replace("−", "-")
            records = (swap_marks(text) if swapped else text).split("\n")
        plain = {column.index: float for column in self.columns if not column.needs_text}
        if not (found := regular_columns(records, self.table, self.as_text | plain)):
            return None

        def cells(index: int) -> Row:
            texts: Row = found[index].tolist()
            return swap_marks("\n".join(texts)).split("\n") if swapped else texts

        values = []
        for column in self.columns:
            column.has_bare_cells |= (at := column.index) in plain
            values.append(found[at] if at in plain else column.plain_numbers(cells(at)))
        return values, [] if self.label is None else cells(self.label)

    def _as_cells(self, records: list[str], doubtful: Mask) -> tuple[list[Floats], Row]:
        """General path: split the rows into text cells. Also marks ragged rows in `doubtful`."""
        if found := regular_columns(records, self.table, self.as_text):
            cells = {index: column.tolist() for index, column in found.items()}
        else:
            rows, width = list(map(self.table.dialect.split, records)), self.table.width
            doubtful |= [len(row) != width and self._is_ragged(row) for row in rows]
            cells = {index: [cell(row, index) for row in rows] for index in self.as_text}
        values = [column.plain_numbers(column.texts(cells)) for column in self.columns]
        return values, [] if self.label is None else cells[self.label]

    def _read_row(self, at: int, row: Row) -> None:
        try:
            if (status := self._status(at, row)) is not RowStatus.KEPT:
                self.draft.leave_out(at, status)
        except FileError as error:
            fault = error
            self.draft.reject(np.array([at]), lambda _: fault)

    def _status(self, at: int, row: Row) -> RowStatus:
        """Classify the row and fill in its numbers. Raises FileError if one is invalid."""
        table, mixed = self.table, not self.table.only_data
        if mixed and is_decoration(row):
            return RowStatus.EMPTY
        if mixed and (
            table.lines[at] >= self.footer or nondata.is_remark(row, table, self.first_is_text)
        ):
            return RowStatus.REMARK
        is_total, numbers = mixed and nondata.total_word(row), self.draft.numbers[:, at]
        for i, column in enumerate(self.columns):
            try:
                if not math.isfinite(numbers[i]):
                    numbers[i] = column.number(column.text(row))
            except FileError as reason:
                if is_total:
                    return RowStatus.REMARK
                raise self.draft.cell_error(at, row, column, reason) from None
        if any(map(math.isnan, numbers)):
            return RowStatus.REMARK if is_total else RowStatus.INCOMPLETE
        if self._is_ragged(row):
            self._refuse_split_number(at, row)
            self.ragged.append(at)
        return RowStatus.KEPT

    def _is_ragged(self, row: Row) -> bool:
        """Whether the row has too many or too few cells, so they may be in the wrong columns."""
        dialect = self.table.dialect
        if dialect.separator is None and len(row) < dialect.width:
            return self.label is None or self.label < len(row)
        return any(text.strip() for text in row[self.table.width :])

    def _refuse_split_number(self, at: int, row: Row) -> None:
        """Raise Unclear if an unquoted number such as 1,234.5 seems to be split at its comma."""
        table, ends_in_digit = self.table, row[-1][-1:].isdigit()
        if table.dialect.separator != "," or table.typed or self.draft.options.columns:
            return
        has_points = any("." in cell(row, column.index) for column in self.columns)
        after = r"\d{3}(\.\d+)?" if has_points else r"\d+"
        for whole, rest in itertools.pairwise(row):
            if ends_in_digit and re.fullmatch(r"\s*-?\d+", whole) and re.fullmatch(after, rest):
                raise Unclear(
                    f"line {table.lines[at]} has {len(row)} cells where {table.width} are "
                    f"expected, and '{whole},{rest}' may be one number; put such numbers in "
                    "quotes, or name the columns with --columns to read the cells as they stand"
                )


def _label(text: str) -> str:
    """Clean a label, removing the apostrophe that escapes a formula in a spreadsheet."""
    return text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text.strip()
