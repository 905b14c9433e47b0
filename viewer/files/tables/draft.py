"""A table being converted to a scene: the numbers read so far, and the status of each row."""

from collections.abc import Callable
from enum import IntEnum, auto
from functools import cache

import numpy as np

from algorithms.arrays import Ints, Mask
from viewer.errors import FileError, Unclear
from viewer.files.options import ReadOptions
from viewer.files.tables.column import Column
from viewer.files.tables.header import lines_of
from viewer.files.tables.roles import Roles
from viewer.scene.table import Row, Table
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, quoted


class RowStatus(IntEnum):
    KEPT = auto()
    EMPTY = auto()  # or a ruled line
    REMARK = auto()  # a comment, a repeated header, a total or a footer
    INCOMPLETE = auto()  # without a place or a size
    BAD = auto()  # with an impossible value, under --skip-bad-rows
    UNWANTED = auto()  # with an impossible value, and rejected by a filter anyway


class TableDraft:
    """Mutable state that the stages "values" and "scene" fill in."""

    def __init__(self, table: Table, options: ReadOptions, wanted: Callable[[], Mask]) -> None:
        """`wanted` gives the rows that the filters keep. It is slow, and seldom needed."""
        self.table, self.options, self._wanted = table, options, cache(wanted)
        self.roles = Roles(table, options)
        self.columns: list[Column] = []  # the place and then the size, or else the ends
        self.numbers = np.empty((0, len(table)))  # for each column; NaN in the rows left out
        self.labels = np.empty(len(table), object) if "label" in self.roles.columns else None
        self.status = np.full(len(table), RowStatus.KEPT, np.int8)
        self.notes = list(table.notes)  # on how the table was understood
        self.row_notes: list[str] = []  # on single rows; they come last
        self.warnings = [*table.warnings, *self.roles.warnings]
        self._first_fault = ""

    def rows(self, status: RowStatus = RowStatus.KEPT) -> Ints:
        return np.flatnonzero(self.status == status)

    def leave_out(self, rows: Ints | int, status: RowStatus) -> None:
        self.status[rows], self.numbers[:, rows] = status, np.nan

    def reject(self, rows: Ints, fault: Callable[[int], FileError]) -> None:
        """Leave out rows with an impossible value if the options allow it, or raise the fault."""
        if not len(rows):
            return
        if len(wanted := rows[self._wanted()[rows]]):
            error = fault(wanted[0])
            if isinstance(error, Unclear):  # an ambiguity that an option resolves is never skipped
                raise error
            if not self.options.skip_bad_rows:
                raise Unclear(f"{error}; --skip-bad-rows leaves out such rows")
            self._first_fault = self._first_fault or str(error)
        self.leave_out(rows, RowStatus.UNWANTED)
        self.status[wanted] = RowStatus.BAD

    def cell_error(self, row: int, cells: Row, column: Column, reason: FileError) -> FileError:
        table, at = self.table, column.index
        name = f" ({table.name(at)})" if "".join(table.names[at : at + 1]).strip() else ""
        place = f"{table.row_noun} {table.lines[row]}, column {at + 1}{name}"
        return type(reason)(f"{place}: {quoted(column.text(cells))} {reason}")

    def warn(self, finding: str, advice: str = "") -> None:
        self.warnings.append(SceneWarning(finding, advice))

    def describe_rejected(self) -> tuple[list[str], list[str]]:
        """A warning about the BAD rows and a note about the UNWANTED ones, each if any exist."""

        def sentence(start: str, status: RowStatus, end: str = "") -> list[str]:
            if not len(rows := self.rows(status)):
                return []
            lines = lines_of(self.table, rows, most=50)
            return [f"{start} {counted(len(rows), 'bad row')}: {lines}.{end}"]

        return (
            sentence("Skipped", RowStatus.BAD, f" In {self._first_fault}."),
            sentence("The filters also left out", RowStatus.UNWANTED),
        )
