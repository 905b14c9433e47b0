"""The entry point for reading: any file becomes a scene through a pipeline of stages.

    bytes → text → rows → header → shapes      `_parse`, once
    roles → values → scene → warnings          `_interpret`, again for each set of options

A saved scene skips to the last stage.
"""

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.catalogue import SUFFIXES, format_of
from viewer.files.loaded import Loaded
from viewer.files.options import ReadOptions
from viewer.files.rows.filtering import rows_kept
from viewer.files.rows.notes import with_filters_and_notes
from viewer.files.source import open_source
from viewer.files.tables.draft import TableDraft
from viewer.files.tables.geometry import with_geometry_in_cells
from viewer.files.tables.header import with_header
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import Roles
from viewer.files.tables.scene import build_scene
from viewer.files.tables.sheets import chosen_table
from viewer.files.tables.values import read_values
from viewer.files.writing.atomic import protect_source
from viewer.scene.table import Table, cell

_DEFAULT_OPTIONS = ReadOptions()
_PREVIEW_ROWS = 100


def _parse(origin: Path | str, options: ReadOptions) -> Table | Loaded:
    with open_source(origin, options.encoding, SUFFIXES) as source:  # bytes
        content = format_of(source).read(replace(source, sheet=options.sheet))  # text and rows
    if isinstance(content, Loaded):
        return content
    table = chosen_table(list(map(with_header, content)), options.sheet)  # header
    table = with_geometry_in_cells(table, options)  # shapes
    on_disk = isinstance(origin, Path) and str(origin) != "-"
    return replace(table, path=Path(origin).absolute() if on_disk else None)


def _interpret(content: Table | Loaded, options: ReadOptions) -> Loaded:
    if isinstance(content, Loaded):
        return with_filters_and_notes(_saved_scene(content, options), options)
    draft = TableDraft(content, options, partial(rows_kept, content, options))  # roles
    read_values(draft)  # values
    loaded = build_scene(draft)  # scene
    protect_source(loaded.scene)
    return with_filters_and_notes(loaded, options)  # filters and warnings


def _load(origin: Path | str, options: ReadOptions) -> Loaded:
    with _errors_naming(origin):
        return _interpret(_parse(origin, options), options)


def load(path: Path, options: ReadOptions = _DEFAULT_OPTIONS) -> Loaded:
    """Read a table, a drawing or a scene; the path "-" is standard input. Raises FileError."""
    return _load(Path(path), options)


def load_text(text: str, options: ReadOptions = _DEFAULT_OPTIONS) -> Loaded:
    """Read pasted text, such as cells from a spreadsheet."""
    return _load(text, options)


def load_table(table: Table, options: ReadOptions) -> Loaded:
    """Read an in-memory table that already has its header. Raises FileError or ValueError."""
    return _interpret(with_geometry_in_cells(table, options), options)


class Preview:
    """A file that has been parsed once and can be loaded with different options."""

    def __init__(self, origin: Path | str, options: ReadOptions) -> None:
        self.origin, self.given = origin, (options.encoding, options.sheet)
        self._content = _parse(origin, options)
        table = self._content if isinstance(self._content, Table) else Table([])
        guessed = {at: role for role, at in reversed(Roles(table, options).columns.items())}
        columns = range(table.width)
        self.names = tuple(map(table.name, columns))  # none for a saved scene
        self.roles = tuple(map(guessed.get, columns))
        self.units = tuple(meaning(name).unit for name in self.names)
        self.rows = tuple([cell(row, c) for c in columns] for row in table.sample[:_PREVIEW_ROWS])
        self.sheet, self.sheets, self.by = table.sheet, table.sheets, table.by

    def load(self, options: ReadOptions) -> Loaded:
        """Load with these options. A different encoding or sheet needs a new Preview."""
        with _errors_naming(self.origin):
            return _interpret(self._content, options)


def preview(origin: Path | str, options: ReadOptions = _DEFAULT_OPTIONS) -> Preview:
    """Parse a file, given as a Path, or pasted text, given as a str."""
    with _errors_naming(origin):
        return Preview(origin, options)


def _saved_scene(saved: Loaded, options: ReadOptions) -> Loaded:
    """Apply the scale to a saved scene, and reject the options that cannot apply to one."""
    if options.columns or options.radius or options.crs:
        raise FileError("it is a saved scene, to which --columns, --radius and --crs do not apply")
    if options.sheet:
        raise FileError("it is a saved scene, which has no sheets for --sheet to choose from")
    caps = saved.scene.geography
    if options.body not in ("earth", caps and caps.body):
        raise FileError("it is a saved scene, whose body --body cannot change")
    if options.scale == 1:
        return saved
    note = f"Every {saved.scene.kind.size_noun} times {options.scale:g}."
    return replace(saved, scene=saved.scene.scaled(options.scale), notes=(*saved.notes, note))


@contextmanager
def _errors_naming(origin: Path | str) -> Iterator[None]:
    """Turn whatever bad input raises into a FileError that begins with the file's name."""
    name = "standard input" if str(origin) == "-" else str(origin)
    name = "the pasted text" if isinstance(origin, str) else name
    try:
        yield
    except FileError as error:
        raise type(error)(f"{name}: {error}") from None
    except ValueError as error:  # from the disks, the sphere or a filter
        raise FileError(f"{name}: {error}") from error
    except csv.Error:  # the only one it raises for a single line is an oversized cell
        raise FileError(f"{name}: {limits.LONG_CELL}") from None
    except RecursionError:
        raise FileError(f"{name}: it is nested deeper than {limits.DEPTH} levels") from None
    except MemoryError:
        raise FileError(f"{name}: there is not enough memory to read it") from None
