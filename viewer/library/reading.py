"""Shapes from a file or a data frame, by the same stages and options as on the command line."""

import os
import warnings
from collections.abc import Callable
from dataclasses import fields
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from algorithms.arrays import Ints
from viewer import files
from viewer.errors import FileError
from viewer.files import Loaded, ReadOptions
from viewer.files.reading import load_table
from viewer.files.tables.geometry import with_geometry
from viewer.library.shapes import SceneShapes, shapes_in
from viewer.scene.filters import parse_condition
from viewer.scene.table import Table, blocks_of
from viewer.wording import counted

_OPTIONS = [field.name for field in fields(ReadOptions) if field.name != "needs_map"]
# The other options are taken as they are given.
_PARSERS: dict[str, Callable[[Any], Any]] = {
    "columns": lambda given: files.parse_columns(given) if isinstance(given, str) else dict(given),
    "radius": lambda given: files.parse_radius(str(given)),
    "body": files.parse_body,
    "crs": lambda given: files.parse_crs(str(given)),
    "sheet": str,
    "encoding": files.parse_encoding,
    "where": lambda given: tuple(
        map(parse_condition, [given] if isinstance(given, str) else given)
    ),
}


def read(source: Any, **options: Any) -> SceneShapes:
    """The disks, boxes or intervals in a file, a DataFrame or a GeoDataFrame.

    The keywords are the command's options for reading, such as `where=["radio=LTE"]`,
    `radius="5km"` or `merge_duplicates=True`. Its warnings become Python's.
    """
    if unknown := options.keys() - set(_OPTIONS):
        raise TypeError(f"read() has no option {min(unknown)!r}; it has {', '.join(_OPTIONS)}")
    given = {name: value for name, value in options.items() if value is not None}
    given |= {name: parse(given[name]) for name, parse in _PARSERS.items() if name in given}
    try:
        loaded = _load(source, ReadOptions(**given, needs_map=False))
    except FileError as error:
        raise ValueError(str(error)) from None
    skipped = f"Skipped {counted(loaded.skipped, 'row')}; print the shapes to see which, and why."
    for warning in (*loaded.warnings, *[skipped] * bool(loaded.skipped)):
        warnings.warn(str(warning), stacklevel=2)
    return shapes_in(loaded.scene, _rows(loaded), loaded.notes)


def _load(source: Any, options: ReadOptions) -> Loaded:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if source != "-":
            path.stat()  # raises Python's own error for a missing file
        return files.load(path, options)
    if not (hasattr(source, "iloc") and hasattr(source, "columns")):
        raise TypeError(f"read() takes a path or a pandas DataFrame, not a {type(source).__name__}")
    return load_table(_table_of(source), options)


def _rows(loaded: Loaded) -> Ints:
    """Counted from 0 below the header. The parts of one feature share its row."""
    origin = loaded.scene.origin
    if origin is None or loaded.settings:
        return np.flatnonzero(loaded.scene.is_shown)
    return np.unique(origin.table.lines, return_inverse=True)[1][origin.rows]


def _table_of(frame: Any) -> Table:
    """Its rows are numbered from 0, as `iloc` takes them. A named index counts as columns."""
    if not len(frame):
        raise ValueError("the DataFrame has no rows")
    is_geographic = hasattr(type(frame), "to_crs") and hasattr(frame, "geometry")
    geometry = frame.geometry.name if is_geographic else None
    index = [name for name in frame.index.names if name is not None and name not in frame.columns]
    columns = [(name, column) for name, column in frame.items() if name != geometry]
    columns += [(name, frame.index.get_level_values(name).to_series()) for name in index]
    cells = [_cells(column) for _, column in columns]
    rows = ((at, row) for at, *row in zip(range(len(frame)), *cells, strict=True))
    is_text = [column.dtype.kind == "O" and str in map(type, column) for _, column in columns]
    names, kind = [str(name) for name, _ in columns], f"a {type(frame).__name__}"
    table = Table.of_records(blocks_of(rows), names, kind, "row", np.flatnonzero(is_text).tolist())
    if geometry is None:
        return table
    shapes = [shape and shape.wkb for shape in frame.geometry]
    return with_geometry(
        table, [shape or None for shape in shapes], frame.crs and frame.crs.to_wkt()
    )


def _cells(column: Any) -> list[Any]:
    values = column.astype(object).where(column.notna(), None).tolist()
    return [_clock(value) if isinstance(value, timedelta) else value for value in values]


def _clock(duration: timedelta) -> str:
    """As a spreadsheet writes a duration: 26:30:00."""
    minutes, seconds = divmod(abs(duration.total_seconds()), 60)
    sign = "-" * (duration < timedelta(0))
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
