"""Text to a table: finding the separator, and cutting lines into rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, islice, pairwise

import numpy as np

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.dates import has_two_times
from viewer.files.source import Source
from viewer.files.tables.header import is_comment, is_decoration, uncommented
from viewer.files.tables.names import extents_named, has_place_names
from viewer.files.tables.numerals import has_two_numbers, is_number
from viewer.scene.table import BREAK, SAMPLE, SPACED_UNIT, Block, Dialect, Row, Table

_SEPARATORS = {
    "\t": "tab-separated",
    ";": "semicolon-separated",
    ",": "comma-separated",
    "|": "bar-separated",
    None: "space-separated",
}
_SEVERAL_NUMBERS = re.compile(r"[-+.\d]*\d[\s,;|][-+.\d\s,;|eE]*\d")
_UNIT_COLUMN = re.compile(r"(?i)(units?|uom)\b(?!:)")
_JUDGED_LINES = 40  # lines on which the separators compete


def read_delimited(source: Source) -> list[Table]:
    text = source.lines()
    encoding = "" if source.pasted else f" in {text.encoding}"
    return [table_of_text(text.pieces, f"text{encoding}")]


def table_of_text(pieces: list[str], kind: str) -> Table:
    if not (lines := list(islice(_sample_lines(pieces), SAMPLE))):
        raise FileError("it is empty")
    dialect = _dialect(lines)
    note = f"Read as {_SEPARATORS[dialect.separator]} {kind}."
    return Table(list(_blocks(pieces, dialect.separator)), dialect, notes=(note,))


def _sample_lines(pieces: list[str]) -> Iterator[str]:
    """The non-blank lines for detecting the dialect, with only the end of each comment block."""
    comments: list[str] = []
    for piece in pieces:
        for line in filter(str.strip, piece.split("\n")):
            if not is_comment(line):
                yield from comments[-_JUDGED_LINES // 2 :]
                comments = []
                yield line[:10_000]
            else:
                comments = [*comments[-_JUDGED_LINES:], line[:10_000]]
    yield from comments


def _dialect(lines: list[str]) -> Dialect:
    judged = lines[:_JUDGED_LINES] + lines[_JUDGED_LINES :: SAMPLE // 20]
    present = [s for s in _SEPARATORS if s is None or any(s in line for line in judged)]
    separator = max(
        present, key=lambda s: _separator_score(s, [Dialect(s).split(line) for line in judged])
    )
    if separator:
        return Dialect(separator)
    joined = [SPACED_UNIT.sub(r"\1 ", line) for line in lines]
    if joined == lines or any(_UNIT_COLUMN.search(line) for line in lines if not is_comment(line)):
        return _spaced_dialect(lines)
    return replace(_spaced_dialect(joined), units=True)


def _separator_score(separator: str | None, rows: list[Row]) -> tuple[bool, int, int]:
    """Prefer a known header, then many equally wide rows of numbers, then few unsplit numbers."""
    numeric = [row for row in rows if has_two_numbers(row) or (separator and has_two_times(row))]
    headers = [uncommented(row) for row in rows if row not in numeric]
    named = any(has_place_names(names) or extents_named(names) for names in headers)
    same_width = max(Counter(map(len, numeric)).values(), default=0)
    unsplit = sum(_holds_several_numbers(cell) for row in rows for cell in row)
    return named and same_width > 0, same_width, -unsplit if same_width else named


def _holds_several_numbers(cell: str) -> bool:
    return bool(_SEVERAL_NUMBERS.fullmatch(cell.strip()[:100])) and not is_number(cell)


def _spaced_dialect(lines: list[str]) -> Dialect:
    """The dialect of space-separated text: its column count, and its gutters if it is aligned."""
    words = Dialect(None).split
    body = [line for line in lines if not is_comment(line) and has_two_numbers(words(line))]
    if not body:
        return Dialect(None)
    widths, gutters = Counter(len(words(line)) for line in body), _gutters(body)
    width = widths.most_common(1)[0][0]
    above = lines[: lines.index(body[0])]
    if len(widths) == 1 and all(len(words(header)) == width for header in above[-1:]):
        # Each word is a cell, and where a gutter is missing, the lines are not aligned.
        return Dialect(None, width, gutters if len(gutters) + 1 == width else ())
    phrases = Counter(len(re.split(r"\s{2,}|\t", line.strip())) for line in body)
    headed = _gutters_under(above, body)
    for count, at in (len(headed) + 1, headed), (len(gutters) + 1, gutters), (max(phrases), ()):
        dialect = Dialect(None, count, at)
        rows = [dialect.split(line) for line in body]
        if count > 1 and all(
            len(row) == count and not any(map(_is_two_cells, row)) for row in rows
        ):
            return dialect
    return Dialect(None, width)


def _gutters(lines: list[str]) -> tuple[int, ...]:
    """The last offset of each inner run of positions that are blank in every line."""
    length = max(map(len, lines))
    filled = np.any([[not c.isspace() for c in line.ljust(length)] for line in lines], axis=0)
    return tuple(int(at) for at in np.flatnonzero(~filled[:-1] & filled[1:]) if filled[:at].any())


def _gutters_under(above: list[str], body: list[str]) -> tuple[int, ...]:
    """The gutters that the header and its underline share with the rows, each before a name."""
    ruled = bool(above) and is_decoration([above[-1]])
    heading = above[-1 - ruled :]
    if not heading or is_comment(heading[0]):
        return ()
    gutters = _gutters(heading + body)
    spans = pairwise([*gutters, len(heading[0])])
    return tuple(at for at, end in spans if heading[0][at:end].strip())


def _is_two_cells(cell: str) -> bool:
    """Whether a cell begins or ends with two numbers, and so was probably not split enough."""
    words = cell.split()
    return len(words) > 1 and (all(map(is_number, words[-2:])) or all(map(is_number, words[:2])))


def _blocks(pieces: list[str], separator: str | None) -> Iterator[Block]:
    first, unfinished = 1, ""
    for done, piece in enumerate(pieces):
        report("Finding the rows", done / len(pieces))
        text = (unfinished + piece).removesuffix("\n")
        numbers = range(first, first + text.count("\n") + 1)
        first, unfinished = first + len(numbers), ""
        if '"' not in text and "\n\n" not in f"\n{text}\n":
            yield Block(text, np.arange(numbers.start, numbers.stop))
            continue
        lines = text.split("\n")
        if separator and any(line.count('"') % 2 for line in lines):
            rest = _join_quoted(lines, separator, numbers.start)
            first, unfinished = first - len(rest), "".join(line + "\n" for line in rest)
            if len(unfinished) > limits.LINE:
                break
        # NumPy's indexing would drop the GIL so briefly and so often that no other thread got it.
        if kept := list(compress(numbers, lines)):
            yield Block("\n".join(filter(None, lines)), np.array(kept))
    if unfinished:
        raise FileError(f"line {first}: a quotation mark opens a cell and is never closed")


def _join_quoted(lines: list[str], separator: str, first: int) -> list[str]:
    """Join each multi-line row onto its first line, in place. Remove and return an unclosed row."""
    reader = csv.reader([*lines, ""], delimiter=separator, skipinitialspace=True)
    start = 0
    for _ in reader:
        end = reader.line_num
        if end > len(lines):
            break
        if end > start + 1:
            try:
                spanned = lines[start:end]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            except csv.Error:
                line = first + start
                raise FileError(f"line {line}: a quotation mark has no partner") from None
            lines[start:end] = [BREAK.join(spanned)] + [""] * (end - start - 1)
        start = end
    rest = lines[start:]
    del lines[start:]
    return rest
