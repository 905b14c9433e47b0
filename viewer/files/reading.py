"""The one way in: any file to a scene. The content decides the format, not the file's name."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from viewer import limits
from viewer.errors import FileError
from viewer.files import decoding, source
from viewer.files.formats.delimited import read_delimited
from viewer.files.formats.jsonstream import PREAMBLE, check_nesting
from viewer.files.formats.records import read_records
from viewer.files.formats.scenefile import is_scene, read_scene
from viewer.files.loaded import Loaded
from viewer.files.options import ReadOptions
from viewer.files.rows.account import finished
from viewer.files.tables.interpretation import interpret
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import assign
from viewer.scene.table import Row, Table, cell

_AS_GUESSED = ReadOptions()
_PREVIEW_ROWS = 100
_JSON = re.compile(PREAMBLE + r'(\{\s*("|\}|$)|\[\s*([-\d"\[\]{]|null|$))')
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?svg|ipe|html|kml|gpx)", re.IGNORECASE)
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as .xlsx or .csv",
    b"%PDF": "a PDF; save its table as .csv or its drawing as .svg",
    b"\x89PNG": "a picture, not a table or a vector drawing",
    b"\xff\xd8\xff": "a picture, not a table or a vector drawing",
    b"BZh9": "packed with bzip2; unpack it first",
    b"\xfd7zXZ": "packed with xz; unpack it first",
}


@dataclass(frozen=True)
class Preview:
    """A file that has been parsed once and can be understood in several ways."""

    names: tuple[str, ...]  # "column 3" where there is no header
    rows: tuple[Row, ...]  # the first ones, each as long as `names`
    roles: tuple[str | None, ...]  # guessed, for each column
    units: tuple[str | None, ...]  # named in the header, for each column
    _name: str
    _content: Table | Loaded

    def load(self, options: ReadOptions) -> Loaded:
        with _naming(self._name):
            return _understood(self._content, options)


def load(path: Path, options: ReadOptions = _AS_GUESSED) -> Loaded:
    """Read a table, a drawing or a scene; the path "-" is standard input. Raises FileError."""
    with _naming(_name_of(Path(path))):
        return _understood(_parse_file(Path(path)), options)


def load_text(text: str, options: ReadOptions = _AS_GUESSED) -> Loaded:
    """Read pasted text, such as cells from a spreadsheet."""
    with _naming(_name_of(text)):
        return _understood(_parse_pasted(text), options)


def preview(origin: Path | str, options: ReadOptions = _AS_GUESSED) -> Preview:
    """Parse a file, given as a Path, or pasted text, given as a str. A scene has no columns."""
    name = _name_of(origin)
    with _naming(name):
        table = _parse_pasted(origin) if isinstance(origin, str) else _parse_file(origin)
    if isinstance(table, Loaded):
        return Preview((), (), (), (), name, table)
    columns = range(table.width)
    roles = {column: role for role, column in reversed(assign(table, options).columns.items())}
    return Preview(
        tuple(map(table.name, columns)),
        tuple([cell(row, c) for c in columns] for row in table.sample[:_PREVIEW_ROWS]),
        tuple(map(roles.get, columns)),
        tuple(meaning(table.name(c)).unit for c in columns),
        name,
        table,
    )


def _name_of(origin: Path | str) -> str:
    if isinstance(origin, str):
        return "the pasted text"
    return "standard input" if str(origin) == "-" else str(origin)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Put the file's name before any message."""
    try:
        yield
    except FileError as error:
        raise type(error)(f"{name}: {error}") from None
    except ValueError as error:  # from the disks or the sphere
        raise FileError(f"{name}: {error}") from error
    except csv.Error:  # its only complaint about a single line
        raise FileError(f"{name}: {limits.LONG_CELL}") from None
    except MemoryError:
        raise FileError(f"{name}: there is not enough memory to read it") from None


def _parse_file(path: Path) -> Table | Loaded:
    with source.opened(path) as stream:
        start = source.head(stream, 4096)
        for mark, kind in _UNREAD.items():
            if start.startswith(mark):
                raise FileError(f"it is {kind}")
        if start.startswith(b"PK\x03\x04"):
            from viewer.files.formats.spreadsheet import read_spreadsheet

            content: Table | Loaded = read_spreadsheet(stream)
        else:
            stream, size = source.surveyed(stream, _check_for(start))
            content = _parse_text(decoding.decode(stream, start, size))
    if isinstance(content, Table) and str(path) != "-":
        return replace(content, path=path.absolute())
    return content


def _check_for(start: bytes) -> Callable[[bytes], None]:
    """JSON and XML are often all on one line, so they are measured in another way."""
    encoding = decoding.wide_encoding(start) or "utf-8"
    opening = start.decode(encoding, "replace").lstrip("\ufeff")
    if _JSON.match(opening):
        check_nesting(opening)
    elif not _XML.match(opening):
        return source.LineCount(len(" ".encode(encoding)))
    return source.ItemCount()


def _parse_pasted(text: str) -> Table | Loaded:
    limits.check_bytes(len(text))
    return _parse_text(decoding.pasted(text))


def _parse_text(text: decoding.Text) -> Table | Loaded:
    opening = next((piece for piece in text.pieces if piece.strip()), "")
    if not opening:
        raise FileError("it is empty")
    if _XML.match(opening):
        return _parse_drawing(text.pieces)
    if not _JSON.match(opening):
        return read_delimited(text.pieces, text.encoding)
    if is_scene(text.pieces):
        return read_scene("".join(text.pieces))
    return read_records("".join(text.pieces))


def _parse_drawing(pieces: list[str]) -> Table:
    from viewer.files.formats import ipe, markup, svg

    root = markup.parse_xml(pieces)
    readers = {"svg": svg.read_svg, "ipe": ipe.read_ipe, "ipeselection": ipe.read_ipe}
    if root.tag not in readers:
        raise FileError(f"it is a document of the kind <{root.tag}>, not an SVG or Ipe drawing")
    return readers[root.tag](root)


def _understood(content: Table | Loaded, options: ReadOptions) -> Loaded:
    if isinstance(content, Table):
        return finished(interpret(content, options), options)
    if options.columns or options.radius:
        raise FileError("it is a saved scene, to which --columns and --radius do not apply")
    caps = content.scene.geography
    if options.body not in ("earth", caps and caps.body):
        raise FileError("it is a saved scene, whose body --body cannot change")
    if options.scale != 1:
        note = f"Every radius times {options.scale:g}."
        scene = content.scene.scaled(options.scale)
        content = replace(content, scene=scene, notes=(*content.notes, note))
    return finished(content, options)
