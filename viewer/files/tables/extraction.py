"""The rows of a table as numbers, with an account of every row that is left out."""

import itertools
import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from algorithms.progress import report
from viewer.errors import FileError, Unclear
from viewer.files.tables import nondata
from viewer.files.tables.column import Column, swap_marks
from viewer.files.tables.header import is_decoration
from viewer.scene.scene import Labels
from viewer.scene.table import BREAK, Block, Row, Table, cell, regular_columns
from viewer.wording import listed, quoted


@dataclass(frozen=True)
class Values:
    columns: Sequence[Column]
    numbers: Floats  # one row for each column
    labels: Labels | None
    rows: Ints  # of the table
    skipped: Sequence[int]  # lines without a place or a size
    notes: list[str]
    warnings: list[str]


def cell_error(table: Table, line: int, column: int, text: str, reason: FileError) -> FileError:
    name = f" ({table.name(column)})" if "".join(table.names[column : column + 1]).strip() else ""
    place = f"{table.row_noun} {line}, column {column + 1}{name}"
    return type(reason)(f"{place}: {quoted(text)} {reason}")


class Extraction:
    """Whole blocks go through NumPy; only the rows that it cannot take are looked at one by one."""

    def __init__(
        self, table: Table, columns: Sequence[Column], label: int | None, columns_given: bool
    ) -> None:
        self.table, self.columns, self.label = table, columns, label
        self.columns_given = columns_given
        self.skipped, self.passed_over, self.ragged = (
            array("q", table.unread),
            array("q"),
            array("q"),
        )
        wanted = [label, *(index for column in columns for index in column.sources)]
        self._as_text: dict[int, type] = {index: object for index in wanted if index is not None}
        self.footer = nondata.footer_start(table, columns)
        self.first_is_text = nondata.first_is_text(table)

    def run(self) -> Values:
        table, parts = self.table, []
        for done, block in enumerate(table.blocks):
            report("Reading the numbers", done / len(table.blocks))
            parts.append(self._block(block))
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
            values[:, i] = self._row(row, int(block.lines[i]), values[:, i].tolist())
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
        """The general way. Overlay the rows of odd width as doubtful."""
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
        is_total = mixed and nondata.has_total_word(row)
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
            raise cell_error(self.table, line, column.index, text, reason) from None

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
