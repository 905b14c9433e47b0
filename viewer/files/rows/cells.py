"""One column of a table, with the numbers in it and the type that suits it."""

import heapq
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, filterfalse
from typing import Literal, TypeVar

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.files.tables.numerals import is_missing, parse_number
from viewer.scene.table import BREAK, Table, batches, cell, regular_columns

T = TypeVar("T")
CellType = Literal["integer", "real", "boolean", "text"]
Value = int | float | bool | str | None

_SAMPLE_SIZE = 200  # values sampled to decide whether a column is worth parsing as numbers
_BATCH = 20_000  # values handled in one call, so that other threads keep running
# Codes that must stay text: a number would lose their leading zeros, plus sign or last digits.
_CODE = re.compile(r"^(?:0\d+|\+\d+|-?\d{16,}|-?\d+(?:[, ']\d{3}){5,})$", re.MULTILINE)
_BOOLEANS = {"true": True, "false": False}


@dataclass(frozen=True, eq=False)
class Cells:
    """A dictionary-encoded column, so a test runs once per distinct text and not once per row."""

    texts: Sequence[str]  # distinct, without the spaces around them
    codes: Ints  # for each row, an index into `texts`
    decimal_mark: str = "."  # assumed unless the cells prove the other
    is_text: bool = False  # the format declares the column to be text

    @cached_property
    def numbers(self) -> Floats:
        """Each distinct text as a number, or NaN. All NaN if the column is mostly words."""
        plain = _plain_numbers(self.texts, self.decimal_mark)
        numbers = _formatted_numbers(self.texts, self.decimal_mark) if plain is None else plain
        return np.where(np.isinf(numbers), np.nan, numbers)

    @property
    def words(self) -> Iterator[str]:
        """The texts that are neither numbers nor missing."""
        return filterfalse(is_missing, compress(self.texts, np.isnan(self.numbers)))

    @property
    def is_numeric(self) -> bool:
        return not np.isnan(self.numbers).all()

    @cached_property
    def kind(self) -> CellType:
        """The narrowest type that loses nothing of any cell."""
        if self.is_text:
            return "text"
        if not self.is_numeric:
            filled = {text.lower() for text in self.texts[:8] if text}
            return "boolean" if filled and filled <= _BOOLEANS.keys() else "text"
        written = "\n".join(compress(self.texts, ~np.isnan(self.numbers)))
        has_unit = re.search(r"[^\d.,\n]$", written, re.MULTILINE)
        if has_unit or _CODE.search(written) or any(self.words):
            return "text"
        whole = not np.nansum(self.numbers % 1) and not re.search(r"[.,]0\d?\b|[eE]", written)
        return "integer" if whole else "real"

    def values(self) -> list[Value]:
        """Each distinct text converted to the type `kind`; None if it is blank or missing."""
        if self.kind == "text":
            return [text or None for text in self.texts]
        if self.kind == "boolean":
            return [_BOOLEANS.get(text.lower()) for text in self.texts]
        convert = int if self.kind == "integer" else float
        return [None if math.isnan(number) else convert(number) for number in self.numbers.tolist()]

    @cached_property
    def ranks(self) -> Floats:
        """For each distinct text, a number by which to sort it; NaN for blanks, to come last."""
        if self.is_numeric:
            return self.numbers
        ranks = np.empty(len(self.texts))
        folded = [text.casefold() for text in self.texts]
        # One sort of a million texts would stall the other threads, so sorted runs are merged.
        runs = [sorted(run, key=folded.__getitem__) for run in _batches(range(len(folded)))]
        ranks[list(heapq.merge(*runs, key=folded.__getitem__))] = np.arange(len(folded))
        return np.where([not text for text in folded], np.nan, ranks)


def read_cells(table: Table, column: int, decimal_mark: str = ".") -> Cells:
    positions: dict[str, int] = {}
    codes = [np.zeros(0, np.int64)]
    for block in table.each_block(f"Reading {table.name(column)}"):
        texts = map(str.strip, _texts_in(block.records(), table, column))
        found = [positions.setdefault(text, len(positions)) for text in texts]
        codes.append(np.array(found, np.int64))
    distinct = [text.replace(BREAK, "\n") for text in positions]
    return Cells(distinct, np.concatenate(codes), decimal_mark, column in table.text_columns)


def _texts_in(records: list[str], table: Table, column: int) -> Iterable[str]:
    if all(records) and records and (found := regular_columns(records, table, {column: object})):
        texts: list[str] = found[column].tolist()
        return texts
    return (cell(table.dialect.split(record), column) for record in records)


def _plain_numbers(texts: Sequence[str], mark: str) -> Floats | None:
    """Fast path for a column of only blanks and numbers without separators; None otherwise."""
    allowed = re.compile(rf"[-+\deE{mark}\n]*", re.ASCII)
    parts = [np.zeros(0)]
    for batch in _batches(texts):
        joined = "\n".join(batch)
        if not allowed.fullmatch(joined) or joined.count("\n") >= len(batch):
            return None
        try:
            parts.append(np.array([float(t.replace(",", ".") or "nan") for t in batch]))
        except ValueError:
            return None
    return np.concatenate(parts)


def _formatted_numbers(texts: Sequence[str], mark: str) -> Floats:
    """Parse numbers with separators or one common unit. NaN for any other text."""
    numbers = np.full(len(texts), np.nan)
    tried = [text for text in texts[:_SAMPLE_SIZE] if not is_missing(text)]
    if 2 * sum(parse_number(text) is not None for text in tried) < len(tried):
        return numbers
    by_mark: dict[str, list[float]] = {".": [], ",": []}
    proven: Counter[str | None] = Counter()
    units = set()
    for batch in _batches(texts):
        for numeral in map(parse_number, batch):
            for each, found in by_mark.items():
                found.append(numeral.value(each) if numeral else math.nan)
            if numeral:
                proven[numeral.mark] += 1
                units.add(numeral.unit)
    if len(units - {None}) > 1:  # 300 m and 2 km cannot be compared as they stand
        return numbers
    return np.array(by_mark[max(".,", key=lambda each: (proven[each], each == mark))])


def _batches(values: Sequence[T]) -> Iterator[Sequence[T]]:
    return (values[part] for part in batches("Reading the values", len(values), _BATCH))
