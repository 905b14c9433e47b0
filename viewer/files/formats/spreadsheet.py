"""An xlsx workbook as a table."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.source import CHUNK
from viewer.files.tables.header import with_header
from viewer.files.tables.names import place_rank
from viewer.scene.table import Table, blocks_of
from viewer.wording import quoted

_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,20})["'][^<>/]*>""")
_DAMAGED = "the workbook is damaged or cut short"


def read_spreadsheet(stream: IO[bytes]) -> Table:
    """The first sheet whose header names a place; failing that, the longest."""
    _check_limits(stream)
    stream.seek(0)
    try:
        tables = dict(_sheets(CalamineWorkbook.from_filelike(stream)))
    except CalamineError as error:
        raise FileError(f"{_DAMAGED} ({error})") from None
    except BaseException as error:
        if type(error).__name__ == "PanicException":  # Rust's, which cannot be imported
            raise FileError(_DAMAGED) from None
        raise
    if not tables:
        raise FileError("the workbook is empty")
    placed = [
        name for name, t in tables.items() if len(t) and place_rank(list(t.names)) is not None
    ]
    name, *others = placed or [max(tables, key=lambda name: len(tables[name]))]
    warning = f"Other sheets have places too, and were not read: {', '.join(map(quoted, others))}."
    return replace(tables[name], warnings=(warning,) if others else ())


def _sheets(workbook: CalamineWorkbook) -> Iterator[tuple[str, Table]]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    for name in (sheet.name for sheet in sheets):
        report("Reading the workbook")
        sheet = workbook.get_sheet_by_name(name)
        if sheet.start is not None:
            notes = (f"Read as an Excel workbook, sheet {quoted(name)}.",)
            table = Table(blocks_of(_rows(sheet)), notes=notes, row_noun="row", typed=True)
            yield name, with_header(table)


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[object]]]:
    """Rows and columns are numbered as the spreadsheet shows them."""
    width = (sheet.end or (0, 0))[1] + 1
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row.count("") < len(row):
            yield number, [""] * (width - len(row)) + list(map(_as_shown, row))


def _as_shown(value: object) -> object:
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return f"{value:.0f}" if whole else value


def _check_limits(stream: IO[bytes]) -> None:
    """The parser holds a sheet's whole rectangle of cells, so measure that first."""
    try:
        with zipfile.ZipFile(stream) as archive:
            if not any(name.lower().endswith("workbook.xml") for name in archive.namelist()):
                raise FileError(
                    "it is a zip archive but no workbook; unpack it, or save it as .xlsx or .csv"
                )
            limits.check_bytes(sum(member.file_size for member in archive.infolist()))
            for member in archive.infolist():
                with archive.open(member) as part:
                    _check_part(part, member.filename.lower().endswith(".xml"))
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise FileError(_DAMAGED) from None


def _check_part(part: IO[bytes], is_xml: bool) -> None:
    rows, columns, rest = 0, 0, b""
    while chunk := part.read(CHUNK):
        report("Opening")
        if not is_xml:
            continue
        text, bracket, rest = (rest + chunk).rpartition(b"<")
        rest = bracket + rest
        if len(rest) > limits.LINE:
            raise FileError(limits.LONG_CELL)
        if cells := _FILLED_CELL.findall(text):
            rows = max(rows, *(int(row) for _, row in cells))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        limits.check_cells(rows * columns)
        for claimed in re.findall(rb"""uniqueCount=["'](\d{1,20})""", text):
            limits.check_cells(int(claimed))


def _column_number(letters: bytes) -> int:
    return sum(26**power * (letter % 32) for power, letter in enumerate(reversed(letters[:8])))
