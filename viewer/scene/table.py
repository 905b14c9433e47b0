"""Rows of text cells: what every format is read into, before columns are given their roles.

Rows are kept as text, in blocks. That is compact, gives the garbage collector nothing to walk,
and lets NumPy parse a regular block in one call.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.progress import report
from viewer import limits
from viewer.scene.warnings import SceneWarning

Row = list[str]
BREAK = "\ufdd0"  # a noncharacter; stands for a line break within a cell
SAMPLE = 200  # rows from which a table's layout is judged
_ROWS_PER_BLOCK = 2000
SPACED_UNIT = re.compile(r"(?<=\d) ([kcmµμun]?m[2²]?|mi|ft|px|ha)(?!\S)")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')

csv.field_size_limit(max(csv.field_size_limit(), 2 * limits.LINE))


class Quoted(str):
    """A row's first cell that was in quotation marks, so a leading # need not begin a comment."""


@dataclass(frozen=True)
class Dialect:
    """How a line is split into cells."""

    separator: str | None = ","  # None: runs of spaces
    width: int = 0  # cells in a full line of spaced text
    gutters: tuple[int, ...] = ()  # positions between the columns of aligned text
    units: bool = False  # in spaced text, a unit after a number belongs to its cell

    def split(self, line: str) -> Row:
        separator = self.separator
        row = self._split_separated(line, separator) if separator else self._split_spaced(line)
        return [Quoted(row[0]), *row[1:]] if line.startswith('"') else row

    def _split_separated(self, line: str, separator: str) -> Row:
        if '"' in line:
            row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        else:
            row = line.split(separator)
        return [text.replace(BREAK, "\n") for text in row] if BREAK in line else row

    def _split_spaced(self, line: str) -> Row:
        if self.units:
            line = SPACED_UNIT.sub(r"\1 ", line)  # same length, so the columns stay aligned
        if '"' in line:
            return [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
        words = line.split()
        if self.gutters and not any(line[at : at + 1].strip() for at in self.gutters):
            cells = [line[a:b].strip() for a, b in pairwise((0, *self.gutters, len(line)))]
            # The word count may match by chance, with a blank cell and a two-word name.
            if len(words) != self.width or cells.count("") == 1:
                return cells
        if len(words) == self.width or not self.width:
            return words
        phrases = re.split(r"\s{2,}|\t", line.strip())
        return phrases if len(phrases) == self.width else words


@dataclass(frozen=True)
class Block:
    text: str  # one row to a line
    lines: Ints  # each row's line number in the file

    def __len__(self) -> int:
        return len(self.lines)

    def records(self) -> list[str]:
        return self.text.split("\n") if len(self) else []

    def after(self, count: int) -> "Block":
        return Block("\n".join(self.records()[count:]), self.lines[count:])


@dataclass(frozen=True, eq=False)
class Table:
    blocks: Sequence[Block]
    dialect: Dialect = field(default_factory=Dialect)
    names: Sequence[str] = ()  # empty if there is no header
    notes: tuple[str, ...] = ()  # what kind of file it is, and what was left out
    warnings: tuple[SceneWarning, ...] = ()
    path: Path | None = None
    row_noun: str = "line"
    roles: Mapping[str, int] = field(default_factory=dict)  # columns whose role the format fixes
    only_data: bool = False  # the format has no comments, totals or footers among its rows
    typed: bool = False  # the format tells numbers from text, so a lone point is a decimal point
    text_columns: frozenset[int] = frozenset()  # the columns that the format declares as text
    crs: str | None = None  # the coordinate system of the place in `roles`
    by: str = ""  # the column of groups, if the format defines them
    open_ends: bool = False  # the format says that intervals stop short of their ends
    is_drawing: bool = False  # its rows are the circles of a picture
    sheet: str = ""  # its name in a file of several tables: sheets, layers, pages or lists
    sheets: tuple[str, ...] = ()  # the names of all the file's tables
    unread: Sequence[int] = ()  # lines above the header that look like data

    @classmethod
    def of_records(
        cls,
        blocks: Sequence[Block],
        names: Row,
        kind: str,
        row_noun: str,
        texts: Iterable[int] = (),
    ) -> "Table":
        """A table from a format with only typed records. `kind` follows "Read as" in a note."""
        return cls(
            blocks,
            names=names,
            notes=(f"Read as {kind}.",),
            row_noun=row_noun,
            only_data=True,
            typed=True,
            text_columns=frozenset(texts),
        )

    def __len__(self) -> int:
        return int(self._starts[-1])

    @cached_property
    def _starts(self) -> Ints:
        """The index of each block's first row, followed by the total number of rows."""
        return np.cumsum([0, *map(len, self.blocks)])

    @cached_property
    def sample(self) -> list[Row]:
        return list(self.rows(np.arange(min(SAMPLE, len(self)))))

    @cached_property
    def lines(self) -> Ints:
        return np.concatenate([np.zeros(0, int), *(block.lines for block in self.blocks)])

    def with_warning(self, finding: str, advice: str = "") -> "Table":
        return replace(self, warnings=(*self.warnings, SceneWarning(finding, advice)))

    def after(self, count: int) -> "Table":
        """The table without its first `count` rows."""
        blocks = list(self.blocks)
        while blocks and count >= len(blocks[0]):
            count -= len(blocks.pop(0))
        return replace(self, blocks=[block.after(count) for block in blocks[:1]] + blocks[1:])

    @cached_property
    def width(self) -> int:
        """The header's width, or else the greatest width that a fifth of the sample has."""
        widths = Counter(map(len, self.sample))
        usual = (width for width, count in widths.items() if 5 * count >= len(self.sample))
        return len(self.names) or max(usual, default=max(widths, default=0))

    def each_block(self, stage: str) -> Iterator[Block]:
        """The blocks, with a report of progress before each."""
        for done, block in enumerate(self.blocks):
            report(stage, done / len(self.blocks))
            yield block

    def rows(self, indices: Ints | None = None) -> Iterator[Row]:
        """Yield all rows, or those at these indices; fastest if they are sorted."""
        starts, indices = self._starts, np.arange(len(self)) if indices is None else indices
        block_indices = np.searchsorted(starts, indices, side="right") - 1
        current, records = -1, []
        for block, offset in zip(block_indices, indices - starts[block_indices], strict=True):
            if block != current:
                current, records = block, self.blocks[block].records()
            yield self.dialect.split(records[offset])

    def row(self, index: int) -> Row:
        return next(self.rows(np.array([index])))

    def name(self, column: int) -> str:
        """The header of a column, or else its number."""
        name = " ".join(self.names[column].split()) if column < len(self.names) else ""
        return name or f"column {column + 1}"


def cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def batches(stage: str, count: int, size: int) -> Iterator[slice]:
    """Slices of `size` that cover `count` items, with a report of progress before each."""
    for start in range(0, count, size):
        report(stage, start / count)
        yield slice(start, start + size)


def blocks_of(rows: Iterable[tuple[int, Sequence[object]]]) -> list[Block]:
    """Store numbered rows of values as comma-separated text."""
    blocks: list[Block] = []
    rows = iter(rows)
    while batch := list(islice(rows, _ROWS_PER_BLOCK)):
        report("Reading")
        blocks.append(block_of(batch))
        limits.check_disks((len(blocks) - 1) * _ROWS_PER_BLOCK)
    return blocks


def block_of(rows: Sequence[tuple[int, Sequence[object]]]) -> Block:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_on_one_line(value) for value in values] or [""] for _, values in rows)
    return Block(text.getvalue()[:-1], np.array([line for line, _ in rows]))


def _on_one_line(value: object) -> object:
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, str) and not value.isprintable():
        text = value.encode(errors="replace").decode().replace("\0", "")
        return re.sub(r"\r\n?|\n", BREAK, text)
    return value


def regular_columns(
    records: list[str], table: Table, kinds: Mapping[int, type]
) -> dict[int, NDArray[Any]] | None:
    """Parse the columns in `kinds` with NumPy; None if that fails or the rows are ragged."""
    count, last = len(table.dialect.split(records[0])), max(kinds)
    spaced = table.dialect.separator is None
    if count <= last or (spaced and (count != table.dialect.width or table.dialect.units)):
        return None
    fields = [(str(column), kinds.get(column, "U1")) for column in range(count)]
    try:
        parsed = np.loadtxt(
            records,
            fields,
            comments=None,
            delimiter=table.dialect.separator,
            quotechar='"',
            ndmin=1,
        )
    except ValueError:
        return None
    beyond = (parsed[str(column)] for column in range(max(table.width, last + 1), count))
    if len(parsed) != len(records) or any((cells != "").any() for cells in beyond):
        return None
    return {column: parsed[str(column)] for column in kinds}
