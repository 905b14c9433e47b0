"""Stage "header": finding the column names among titles and comments, and the first data row."""

import re
from collections import Counter
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from algorithms.arrays import Ints, Mask
from viewer.files.dates import has_two_times
from viewer.files.tables.names import extents_named, meaning, place_rank
from viewer.files.tables.numerals import (
    GEOMETRY,
    POINT,
    as_point,
    has_two_numbers,
    is_missing,
    is_number,
    mostly,
)
from viewer.files.units import unit_named
from viewer.scene.table import SAMPLE, Row, Table, cell
from viewer.wording import listed

_OPENCELLID = (
    "radio mcc net area cell unit lon lat range samples changeable created updated averageSignal"
)
_LIKELY_PROSE = 100  # added to the rank of a spaced line that is not as wide as the data
_COMMENT = re.compile(r"\s*(#+|//+|%+|```)")
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_RULE = re.compile(r"[-=_*+:|\s]*[-=_*]{3}[-=_*+:|\s]*")


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text)) and not re.match(r"\s*#(N/?A|NV|[A-Z/0]+[!?])", text)


def is_decoration(row: Row) -> bool:
    """An empty row, or a ruled line."""
    text = "".join(row).strip()
    return not text or (any(len(c.strip()) > 2 for c in row) and bool(_RULE.fullmatch(text[:200])))


def has_content(row: Row) -> bool:
    return not (is_decoration(row) or is_comment(row[0]))


def uncommented(row: Row) -> Row:
    return [_COMMENT.sub("", row[0], 1), *row[1:]] if row and is_comment(row[0]) else row


def lines_of(table: Table, rows: Ints | Mask | list[int], most: int = 10) -> str:
    """Name the rows at these indices, as in "lines 3, 7–9"."""
    return listed(table.row_noun, table.lines[rows].tolist(), most)


def with_header(table: Table) -> Table:
    """The same table from its first row of data on, with the names of its columns."""
    if table.names:
        return table
    rows = _first_rows(table)
    width, numeric = _usual_layout(rows)
    header, start = (
        _named_header(table, rows, width, numeric)
        or _extents_header(table, rows, width)
        or _fallback_header(rows, width, numeric)
    )
    names = [] if header is None else _names(table, rows[header])
    while start < len(rows) and (is_decoration(rows[start]) or _is_units(rows[start], names)):
        if not is_decoration(rows[start]):
            names = [_with_unit(*pair) for pair in zip_longest(names, rows[start], fillvalue="")]
        start += 1
    data = list(filter(has_content, rows[start:]))
    notes = []
    if _has_row_names(names, data):
        names = ["", *names]
    if not names and _is_opencellid(data):
        names = _OPENCELLID.split()
        notes.append("There is no header; the fourteen columns are those of OpenCelliD.")
    above = [i for i in range(start if header is None else header) if not is_decoration(rows[i])]
    if above:
        notes.append(f"Passed over what stands above the table: {lines_of(table, above)}.")
    table = replace(table, names=names, notes=(*table.notes, *notes))
    if lost := [i for i in above if len(rows[i]) == width and _has_all_values(rows[i], numeric)]:
        table = replace(table, unread=table.lines[lost].tolist()).with_warning(
            f"Rows above the header look like data, and were not read: {lines_of(table, lost)}."
        )
    return table.after(start)


def _usual_layout(rows: list[Row]) -> tuple[int, list[int]]:
    """The width of the rows of data, and the columns that mostly hold values."""
    body = [row for row in rows if _has_numbers(row)][-20:]
    width = Counter(map(len, body)).most_common(1)[0][0] if body else 0
    return width, [c for c in range(width) if mostly(_is_value, [cell(row, c) for row in body])]


def _has_all_values(row: Row, numeric: list[int]) -> bool:
    """Whether the row has a value or a missing-value mark in every numeric column."""
    cells = (cell(row, column) for column in numeric)
    return _has_numbers(row) and all(_is_value(text) or is_missing(text) for text in cells)


def _first_rows(table: Table) -> list[Row]:
    """The first rows, reaching well past any block of comments or of metadata."""
    rows, plain, numeric = [], 0, 0
    for row in table.rows(np.arange(min(len(table), 50 * SAMPLE))):
        rows.append(row)
        plain += bool(row) and not is_comment(row[0])
        numeric += _has_numbers(row)
        if numeric == SAMPLE or plain == 5 * SAMPLE:
            break
    return rows


def _named_header(
    table: Table, rows: list[Row], width: int, numeric: list[int]
) -> tuple[int, int] | None:
    """The indices of the header that best names coordinates and of the row after it, or None."""
    ranks: dict[int, float] = {}
    for i, row in enumerate(rows):
        if is_decoration(row):
            continue
        names = _names(table, row)
        rank = None if _is_data_with_place_words(rows, i, numeric) else place_rank(names)
        fits = width in (0, len(names))
        if rank is not None and (fits or not is_comment(row[0])):
            ranks[i] = rank if fits or table.dialect.separator else rank + _LIKELY_PROSE
        elif ranks and _has_numbers(row):
            break
    best = min(reversed(ranks), key=ranks.__getitem__, default=None)
    return None if best is None else (best, best + 1)


def _extents_header(table: Table, rows: list[Row], width: int) -> tuple[int | None, int] | None:
    """Header and first data row, found by names of box or interval ends, or by a row of times."""
    for i, row in enumerate(rows):
        names = _names(table, row)
        if extents_named(names) and len(names) >= width - 1:
            return i, i + 1
        if _has_numbers(row) and len(row) == width:
            return None
        below = rows[i + 1 : i + 2]
        is_data = has_two_times(row) and not is_comment(row[0])
        if not width and is_data and all(len(other) == len(row) for other in below):
            above = [at for at in range(i) if not is_decoration(rows[at])][-1:]
            return (above[0], i) if above and len(rows[above[0]]) == len(row) else (None, i)
    return None


def _is_data_with_place_words(rows: list[Row], i: int, numeric: list[int]) -> bool:
    """Whether row i is data with words like North: it follows data, or names no numeric column."""
    row, above = rows[i], rows[i - 1] if i else []
    named = (c for c, name in enumerate(row) if meaning(name).role not in (None, "label"))
    follows_data = len(above) == len(row) and _has_numbers(above)
    return _has_numbers(row) and (follows_data or set(named).isdisjoint(numeric))


def _fallback_header(rows: list[Row], width: int, numeric: list[int]) -> tuple[int | None, int]:
    """The fallback: the indices of the header, if any, and of the first row of likely data."""
    if not width:
        filled = [i for i, row in enumerate(rows) if not is_decoration(row)]
        return (filled[0], filled[0] + 1) if filled else (None, len(rows))
    start = next((i for i, row in enumerate(rows) if _is_data(row, numeric)), 0)
    for i in reversed(range(start)):
        row = rows[i]
        if not has_content(row) or _is_units(row, row):
            continue
        if len(row) == width and _is_odd_data(rows, i):
            start = i
            continue
        named = sum(bool(cell(row, c).strip()) for c in numeric)
        if named >= max(min(2, len(numeric)), len(numeric) - 1) and abs(len(row) - width) <= 1:
            return i, i + 1
        break
    return None, start


def _is_odd_data(rows: list[Row], i: int) -> bool:
    """Whether row i, which has text where later rows have values, is data and not their header.

    A header may hold numbers too (east, north, 2019, 2020), but no full row of its width is above.
    """
    above, row, below = rows[i - 1] if i else [], rows[i], rows[i + 1]
    follows = len(above) == len(row) and all(text.strip() for text in above)
    if _has_numbers(row):
        alike = list(map(_is_value, row)) == list(map(_is_value, below))
        return follows or alike or any(map(GEOMETRY.fullmatch, row))
    masks = ([re.sub(r"[\d.]+", "0", text) for text in each] for each in (row, below))
    return follows and any(a == b and "0" in a for a, b in zip(*masks, strict=False))


def _has_numbers(row: Row) -> bool:
    return bool(row) and not is_comment(row[0]) and has_two_numbers(row)


def _is_value(text: str) -> bool:
    return is_number(text) or any(
        form.fullmatch(as_point(text.strip())) for form in (POINT, GEOMETRY)
    )


def _is_data(row: Row, numeric: list[int]) -> bool:
    if not has_content(row):
        return False
    if len(numeric) > 1 and not "".join(row[1:]).strip():  # a title, or the count of the rows
        return False
    cells = [row[c] for c in numeric if c < len(row)]
    numbers, blank = sum(map(_is_value, cells)), sum(not c.strip() for c in cells)
    text = len(cells) - numbers - sum(map(is_missing, cells))
    return text < min(2, numbers) or (text == 0 and len(cells) - blank > 1)


def _names(table: Table, row: Row) -> Row:
    names = [name.strip() for name in uncommented(row)]
    if table.dialect.separator is not None:
        return names
    glued: Row = []
    for name in filter(None, names):
        if glued and (name[0] in "([" or glued[-1].count("(") > glued[-1].count(")")):
            glued[-1] += f" {name}"
        else:
            glued.append(name)
    return glued


def _is_units(row: Row, names: Row) -> bool:
    """Whether it is a row of units, such as "deg, deg, km" or "[-], [µm]", and not data."""
    placed = [cell(row, c) for c, name in enumerate(names) if meaning(name).role != "label"]
    if {text.strip() for text in row} - {""} == {"-"}:
        return True
    units = [text for text in placed if unit_named(text) or _BRACKETED.fullmatch(text.strip())]
    return bool(units) and not any(map(_is_value, row))


def _with_unit(name: str, unit: str) -> str:
    unit = unit.strip("()[] \t")
    return name if is_missing(unit) else f"{name} ({unit})"


def _has_row_names(names: Row, data: list[Row]) -> bool:
    """Whether each row begins with a name or number that has no header, as R and pandas write."""
    if not names or not data or any(len(row) != len(names) + 1 for row in data):
        return False
    firsts = [row[0].strip() for row in data]
    if not all(row[-1].strip() for row in data) or len(set(firsts)) < len(firsts):
        return False
    if not any(map(is_number, firsts)):
        return meaning(names[0]).role not in (None, "label")
    return len(data) > 1 and is_row_index(firsts)


def is_row_index(cells: Row) -> bool:
    """Whether they run 1, 2, 3, … or 0, 1, 2, …"""
    cells = [text.strip() for text in cells]
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _is_opencellid(data: list[Row]) -> bool:
    """Whether most rows have 14 or more cells, with OpenCelliD's radio type or two Unix times."""
    radios = {"GSM", "UMTS", "LTE", "CDMA", "NR", "NBIOT"}
    fitting = sum(
        row[0].strip().upper() in radios or all(re.fullmatch(r"[12]\d{9}", t) for t in row[11:13])
        for row in data
        if len(row) >= 14
    )
    return 2 * fitting > len(data)
