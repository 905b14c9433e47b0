"""A workbook (xlsx, ODS or XLS), with a table for each visible sheet."""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import IO, TYPE_CHECKING

from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.source import ZIP_FAULTS, Source, chunks_of, damage_reported
from viewer.scene.table import Table, blocks_of
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, quoted

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_DAY_ZERO = datetime(1899, 12, 31)
_FILLED_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d{1,20})["'][^<>/]*>""")
_HIDDEN_ROW = re.compile(rb"""[<:]row\s[^<>]*?\bhidden=["'](?:1|true)[^<>/]*>""")
_ODS_TAG = re.compile(
    rb"<(?:table:(table|table-row|(?:covered-)?table-cell)|(text:s))([\s/>][^<]*)"
)
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si\s*/>")
_STRING_USED = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>\s*(\d{1,20})""")
_LONG_STRING = 300  # bytes; the limit on cells bounds what shorter ones add up to
_CELL_COST = 32  # bytes that calamine spends on any cell


def read_spreadsheet(source: Source) -> list[Table]:
    import python_calamine as calamine

    with damage_reported("workbook", calamine.CalamineError, *ZIP_FAULTS):
        zipped = source.start.startswith(b"PK")
        kind, hidden_rows = (
            _inspect(source.stream) if zipped else ("an old Excel", _inspect_xls(source.stream))
        )
        source.stream.seek(0)
        try:
            workbook = calamine.CalamineWorkbook.from_filelike(source.stream)
        except calamine.CalamineError:
            if zipped:
                raise
            raise FileError(
                "it is an Office file that is encrypted, damaged or no workbook; save its table "
                "as .xlsx or .csv"
            ) from None
        sheets = [s for s in workbook.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet]
        hidden = [s.name for s in sheets if s.visible != calamine.SheetVisibleEnum.Visible]
        passed = f"Passed over hidden sheets: {', '.join(map(quoted, hidden))}."
        tables = []
        for name in (s.name for s in sheets if s.name not in hidden or s.name == source.sheet):
            report("Reading the workbook")
            if (sheet := workbook.get_sheet_by_name(name)).start is not None:
                notes: tuple[str, ...] = (f"Read as {kind} workbook, sheet {quoted(name)}.",)
                if hidden and not source.sheet:
                    notes += (passed,)
                tables.append(_table(sheet, notes, hidden_rows.get(name, 0)))
    if not tables:
        raise FileError(f"the workbook is empty{', but for its hidden sheets' if hidden else ''}")
    return tables


def _table(sheet: "CalamineSheet", notes: tuple[str, ...], hidden_rows: int) -> Table:
    warning = SceneWarning(
        f"The sheet has {counted(hidden_rows, 'hidden row')}, read like the others.",
        "to leave out what a filter hides, repeat it with --where",
    )
    return Table(
        blocks_of(_rows(sheet)),
        notes=notes,
        warnings=(warning,) if hidden_rows else (),
        row_noun="row",
        typed=True,
        sheet=sheet.name,
    )


def _rows(sheet: "CalamineSheet") -> Iterator[tuple[int, list[object]]]:
    """Rows and columns are numbered as the spreadsheet shows them."""
    width = (sheet.end or (0, 0))[1] + 1
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row.count("") < len(row):
            yield number, [""] * (width - len(row)) + list(map(_as_displayed, row))


def _as_displayed(value: object) -> object:
    """A cell as displayed. A time from 24:00 on arrives as a duration or a date in early 1900."""
    if isinstance(value, datetime) and _DAY_ZERO <= value < _DAY_ZERO + timedelta(4):
        value -= _DAY_ZERO
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return f"{value:.0f}" if whole else value


def _inspect(stream: IO[bytes]) -> tuple[str, dict[str, int]]:
    """The kind of workbook, and each sheet's count of hidden rows, which calamine does not tell.

    Calamine holds a sheet's whole rectangle of cells, so this also checks that against the limit.
    """
    with zipfile.ZipFile(stream) as archive:
        if "content.xml" in (parts := archive.namelist()):
            return "an OpenDocument", _inspect_ods(archive)
        _check_shared_strings(archive)
        hidden = {part: _inspect_xlsx(archive, part) for part in parts}
        links = _attributes(archive, "workbook.xml.rels", "Relationship")
        targets = {link.get("Id"): link.get("Target", "").lstrip("/") for link in links}
        return "an Excel", {
            sheet.get("name", ""): hidden.get(f"xl/{target.removeprefix('xl/')}", 0)
            for sheet in _attributes(archive, "workbook.xml", "sheet")
            if (target := targets.get(sheet.get("id")))
        }


def _inspect_xlsx(archive: zipfile.ZipFile, part: str) -> int:
    rows = columns = hidden = 0
    for text in _xml_chunks(archive, part) if part.lower().endswith(".xml") else ():
        if cells := _FILLED_CELL.findall(text):
            rows = max(rows, *(int(row) for _, row in cells))
            columns = max(columns, *map(_column_number, {letters for letters, _ in cells}))
        limits.check_cells(rows * columns)
        for claimed in re.findall(rb"""uniqueCount=["'](\d{1,20})""", text):
            limits.check_cells(int(claimed))
        hidden += len(_HIDDEN_ROW.findall(text)) if b"hidden" in text else 0
    return hidden


def _check_shared_strings(archive: zipfile.ZipFile) -> None:
    """Check the limit on copies: calamine copies a shared string into each cell that uses it."""
    parts = [part for part in archive.namelist() if part.lower().endswith(".xml")]
    lengths = [0]
    for part in (part for part in parts if part.lower().endswith("sharedstrings.xml")):
        for text in _xml_chunks(archive, part):
            first, *others = map(len, _STRING_END.split(text))
            lengths[-1] += first
            lengths += others
    long, copied = {at: size for at, size in enumerate(lengths) if size > _LONG_STRING}, 0
    for part in parts if long else ():
        tail = b""  # a chunk may end between a cell's tag and its value
        for text in _xml_chunks(archive, part):
            copied += sum(long.get(int(at), 0) for at in _STRING_USED.findall(tail + text))
            tail = text[text.rfind(b"<") :]
            limits.check_copies(copied)


def _inspect_ods(archive: zipfile.ZipFile) -> dict[str, int]:
    """Count hidden rows by sheet, and check the limits: a tag may repeat rows, cells or spaces."""
    hidden: dict[str, int] = {}
    sheet, rows, columns, widest, hiding = "", 0, 0, 0, 0
    # Empty repeats pad a sheet to its end, so only cells with a value count.
    row_copies = copies = copied = 0  # repeats of this row and this cell; total bytes copied
    for text in _xml_chunks(archive, "content.xml"):
        before, *found = _ODS_TAG.split(text)
        copied += len(before) * max(copies - 1, 0)
        for tag, space, rest, content in zip(*[iter(found)] * 4, strict=True):
            repeated = re.search(rb"""(?:-repeated|text:c)\s*=\s*["']\+?(\d{1,20})""", rest)
            count = int(repeated[1]) if repeated else 1
            if space:
                copied += count * max(copies, 1)
            elif tag == b"table":
                sheet, rows, widest, copies = _named_values(rest).get("name", ""), 0, 0, 0
            elif tag == b"table-row":
                rows, columns, row_copies, copies = rows + count, 0, count, 0
                hiding = count if re.search(rb"visibility=.(filter|collapse)", rest) else 0
            else:
                columns, copies = columns + count, count * row_copies * (b"value" in rest)
                if copies:
                    limits.check_sheet(rows, widest := max(widest, columns))
                    hidden[sheet], hiding = hidden.get(sheet, 0) + hiding, 0
            if copies > 1:
                strings = re.findall(rb"""string-value\s*=\s*(".*?"|'.*?')""", rest, re.DOTALL)
                copied += (copies - 1) * (len(content) + sum(map(len, strings)) + _CELL_COST)
        limits.check_copies(copied)
    return hidden


def _inspect_xls(stream: IO[bytes]) -> dict[str, int]:
    import xlrd

    stream.seek(0)
    try:
        book = xlrd.open_workbook(
            file_contents=stream.read(),
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except Exception:  # xlrd fails in many ways on odd styles, and the cells can be read without it
        return {}
    cells = (
        v for sheet in book.sheets() for at in range(sheet.nrows) for v in sheet.row_values(at)
    )
    limits.check_copies(sum(len(v) for v in cells if type(v) is str and len(v) > _LONG_STRING))
    return {
        sheet.name: sum(
            at < sheet.nrows and bool(row.hidden) and any(v != "" for v in sheet.row_values(at))
            for at, row in sheet.rowinfo_map.items()
        )
        for sheet in book.sheets()
    }


def _xml_chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part's XML, in chunks that never split a tag."""
    rest = b""
    with archive.open(part) as stream:
        for chunk in chunks_of(stream):
            text, bracket, rest = (rest + chunk).rpartition(b"<")
            if len(rest := bracket + rest) > limits.LINE:
                raise FileError(limits.LONG_CELL)
            yield text


def _attributes(archive: zipfile.ZipFile, ending: str, tag: str) -> Iterator[dict[str, str]]:
    for part in (name for name in archive.namelist() if name.endswith(ending)):
        for text in _xml_chunks(archive, part):
            yield from map(_named_values, re.findall(rb"[<:]%b(\s[^<]*)" % tag.encode(), text))


def _named_values(tag: bytes) -> dict[str, str]:
    pairs = re.findall(r"""\b(\w+)=(["'])(.*?)\2""", tag.decode(errors="replace"))
    return {name: html.unescape(value) for name, _, value in pairs}


def _column_number(letters: bytes) -> int:
    return sum(26**power * (letter % 32) for power, letter in enumerate(reversed(letters[:8])))
