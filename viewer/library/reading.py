"""Shapes from a file or a data frame, by the same stages and options as on the command line."""

import os
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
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
from viewer.files.tables.roles import Roles
from viewer.library.shapes import ShapeSet, shapes_in
from viewer.scene.filters import Condition, parse_condition
from viewer.scene.table import Table, blocks_of
from viewer.wording import counted


def _conditions(given: Any) -> tuple[Condition, ...]:
    texts = [given] if isinstance(given, str) else given
    return tuple(parse_condition(str(text)) for text in texts)


# The public keywords of `read`, each with its converter to a field of `ReadOptions`.
_OPTIONS: dict[str, Callable[[Any], Any]] = {
    "columns": lambda given: files.parse_columns(given) if isinstance(given, str) else dict(given),
    "where": _conditions,
    "radius": lambda given: files.parse_radius(str(given)),
    "body": lambda given: files.parse_body(str(given)),
    "crs": lambda given: files.parse_crs(str(given)),
    "encoding": files.parse_encoding,
    "scale": float,
    **dict.fromkeys(("unit", "decimal", "dates", "sheet", "layer", "by"), str),
    **dict.fromkeys(("merge_duplicates", "open_ends", "skip_bad_rows"), bool),
}


def read(source: Any, **options: Any) -> ShapeSet:
    """The disks, boxes or intervals in a file, a DataFrame or a GeoDataFrame.

    The keywords are the command's options for reading, such as `where=["radio=LTE"]`: columns,
    where, radius, body, crs, encoding, scale, unit, decimal, dates, sheet or layer, by,
    merge_duplicates, open_ends and skip_bad_rows. Warnings about the data go to `warnings.warn`.
    """
    if unknown := options.keys() - _OPTIONS.keys():
        raise TypeError(f"read() has no option {min(unknown)!r}; it has {', '.join(_OPTIONS)}")
    given = {name: _OPTIONS[name](value) for name, value in options.items() if value is not None}
    if "layer" in given:
        given["sheet"] = given.pop("layer")
    load = _load_file if isinstance(source, str | os.PathLike) else _load_frame
    try:
        loaded = load(source, ReadOptions(**given, needs_map=False))
    except FileError as error:
        raise ValueError(str(error)) from None
    skipped = f"Skipped {counted(loaded.skipped, 'row')}; print the shapes to see which, and why."
    for warning in (*loaded.warnings, *([skipped] if loaded.skipped else [])):
        warnings.warn(str(warning), stacklevel=2)
    return shapes_in(loaded.scene, _rows(loaded), loaded.notes)


def _load_file(source: Any, options: ReadOptions) -> Loaded:
    path = Path(source).expanduser()
    if source != "-":
        path.stat()  # raises Python's own error for a missing file
    return files.load(path, options)


def _load_frame(frame: Any, options: ReadOptions) -> Loaded:
    if not (hasattr(frame, "iloc") and hasattr(frame, "columns")):
        raise TypeError(f"read() takes a path or a pandas DataFrame, not a {type(frame).__name__}")
    if options.sheet or options.encoding:
        raise ValueError("a DataFrame has no sheets, layers or encoding to choose")
    if not len(frame):
        raise ValueError("the DataFrame has no rows")
    # A number that is a column's label means that column, not a 1-based position.
    labels = {role: str(at) for role, at in options.columns.items() if at in frame.columns}
    options = replace(options, columns={**options.columns, **labels})
    geometry = frame.geometry if _is_geographic(frame) else None
    names, columns = _named_columns(frame, getattr(geometry, "name", None))
    table = _table(frame, names, columns)
    if geometry is not None:
        shapes = [shape.wkb if shape else None for shape in geometry]
        table = with_geometry(table, shapes, frame.crs and frame.crs.to_wkt())
    elif any(column.dtype.kind == "m" for column in columns):
        table = _table(frame, names, _durations_to_ends(columns, Roles(table, options).columns))
    return load_table(table, options)


def _rows(loaded: Loaded) -> Ints:
    """Each shape's row, from 0 below the header. The parts of one feature share a row."""
    origin = loaded.scene.origin
    if origin is None or loaded.settings:
        return np.flatnonzero(loaded.scene.is_shown)
    return np.unique(origin.table.lines, return_inverse=True)[1][origin.rows]


def _is_geographic(frame: Any) -> bool:
    return hasattr(type(frame), "to_crs") and hasattr(frame, "geometry")


def _named_columns(frame: Any, geometry: object) -> tuple[list[str], list[Any]]:
    """The names and values of all columns but the geometry, including named index levels."""
    index = [name for name in frame.index.names if name is not None and name not in frame.columns]
    named = [(name, column) for name, column in frame.items() if name != geometry]
    named += [(name, frame.index.get_level_values(name).to_series()) for name in index]
    return [str(name) for name, _ in named], [_infer_times(column) for _, column in named]


def _infer_times(column: Any) -> Any:
    """Give an object column of times or durations its proper dtype."""
    inferred = column.infer_objects()
    return inferred if inferred.dtype.kind in "mM" else column


def _durations_to_ends(columns: list[Any], roles: Mapping[str, int]) -> list[Any]:
    """Replace an end column of durations by start + duration, or it would read as a time of day."""
    if not {"start", "end"} <= roles.keys():
        return columns
    start, end = columns[roles["start"]], columns[roles["end"]]
    if end.dtype.kind != "m" or start.dtype.kind == "m":
        return columns
    if start.dtype.kind != "M":
        raise ValueError(f"{end.name} holds durations, so {start.name} must hold times")
    return [start + end.array if column is end else column for column in columns]


def _table(frame: Any, names: list[str], columns: list[Any]) -> Table:
    """Build a Table whose rows are numbered from 0, as for `iloc`."""
    rows = ((at, row) for at, *row in zip(range(len(frame)), *map(_cells, columns), strict=True))
    is_text = [column.dtype.kind == "O" and str in map(type, column) for column in columns]
    kind = f"a {type(frame).__name__}"
    return Table.of_records(blocks_of(rows), names, kind, "row", np.flatnonzero(is_text).tolist())


def _cells(column: Any) -> list[Any]:
    values = column.astype(object).where(column.notna(), None).tolist()
    return [_clock(value) if isinstance(value, timedelta) else value for value in values]


def _clock(duration: timedelta) -> str:
    """Format a duration as a spreadsheet does, such as 26:30:00."""
    minutes, seconds = divmod(abs(duration.total_seconds()), 60)
    sign = "-" if duration < timedelta(0) else ""
    return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
