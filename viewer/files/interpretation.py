"""A table and the user's options become a scene, with an account of what was understood."""

import math

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from algorithms.disks import LARGEST
from algorithms.progress import report
from viewer.files import duplicates, limits, measures
from viewer.files.column import Column, find_marks, sea_miles
from viewer.files.errors import FileError, Unclear
from viewer.files.extraction import Extracted, Extraction, cell_error
from viewer.files.geography import BODIES, Geography
from viewer.files.loaded import Loaded
from viewer.files.names import meaning
from viewer.files.options import DECIMALS, SIZES, ReadOptions
from viewer.files.roles import assign
from viewer.files.scene import Origin, Scene
from viewer.files.table import Table, cell
from viewer.files.units import ANGLES, unit_named
from viewer.files.wording import counted, listed

_RANGES = {
    "lon": (-360, 360, "is no longitude, which lies between -360 and 360"),
    "lat": (-90, 90, "is no latitude, which lies between -90 and 90"),
    "x": (-LARGEST, LARGEST, f"is beyond ±{LARGEST:g}"),
    "y": (-LARGEST, LARGEST, f"is beyond ±{LARGEST:g}"),
    **dict.fromkeys(SIZES, (0, math.inf, "is negative, which no size can be")),
}


def interpret(table: Table, options: ReadOptions) -> Loaded:
    if not len(table):
        raise FileError("it has no rows of data")
    roles = assign(table, options)
    if roles.doubts:
        raise Unclear(roles.doubts[0])
    columns = _columns(table, roles.columns, options)
    found = Extraction(table, columns, roles.columns.get("label"), bool(options.columns)).run()
    skipped = listed(table.row_noun, found.skipped)
    if not len(found.rows):
        wanted = ", ".join(table.name(column.index) for column in columns)
        raise Unclear(f"no row has a value in each of {wanted}; see --columns and --radius")
    limits.check_disks(len(found.rows))
    _check_ranges(table, columns, found)
    report("Placing the disks")
    measured = measures.measure(table, columns, found.values, options)
    origin = Origin(
        table, tuple(roles.columns.values()), found.rows, np.zeros(len(found.rows), bool)
    )
    x, y, r = measured.x, measured.y, measured.r
    caps = Geography.around(options.body, x, y, r) if "lon" in roles.columns else None
    scene = Scene(caps.disks() if caps else Disks(x, y, r), found.labels, caps, origin)
    notes = [*table.notes, *measured.notes]
    if "label" in roles.columns:
        notes.append(f"Labels: {table.name(roles.columns['label'])}.")
    if any(column.mark == "," for column in columns) and "," in "".join(map("".join, table.sample)):
        notes.append("Numbers have a decimal comma.")
    notes += found.notes
    if found.skipped:
        rows = counted(len(found.skipped), "row" if table.row_noun == "line" else table.row_noun)
        notes.append(f"Skipped {rows} without a place or a size: {skipped}.")
    warnings = (*table.warnings, *roles.warnings, *found.warnings, *measured.warnings)
    loaded = Loaded(scene, None, len(found.skipped), tuple(notes), warnings)
    return duplicates.merged(loaded) if options.merge_duplicates else duplicates.flagged(loaded)


def _columns(table: Table, roles: dict[str, int], options: ReadOptions) -> list[Column]:
    """The two coordinates, then the size if a column gives it."""
    geographic = "lon" in roles
    body_radius = BODIES[options.body] if geographic else math.nan
    columns: list[Column] = []
    for role in ("x", "y", "lon", "lat", *SIZES):
        if role not in roles:
            continue
        unit = meaning(table.name(roles[role])).unit
        if role in SIZES:
            unit = (
                unit_named(options.unit or "") or unit or ("m" if geographic else columns[0].unit)
            )
        elif geographic and unit not in ANGLES:
            unit = "°"
        unit = unit and sea_miles(unit, body_radius)
        mark = DECIMALS.get(options.decimal or "")
        columns.append(Column(role, roles[role], unit, body_radius, mark, insist=bool(mark)))
    if not options.decimal:
        find_marks(table, columns)
    return columns


def _check_ranges(table: Table, columns: list[Column], found: Extracted) -> None:
    wrong = [_out_of_range(c, values) for c, values in zip(columns, found.values, strict=True)]
    first, which = min((i, which) for which, i in enumerate(wrong))
    if first == len(found.rows):
        return
    column, at = columns[which], found.rows[first : first + 1]
    text = cell(next(table.rows(at)), column.index)
    reason = FileError(_RANGES[column.role][2])
    if not table.names:
        reason = Unclear(f"{reason}; if that column is not the {column.role}, use --columns")
    raise cell_error(table, int(table.lines[at[0]]), column.index, text, reason)


def _out_of_range(column: Column, values: Floats) -> int:
    """The position of the first impossible value; past the end if there is none."""
    low, high, _ = _RANGES[column.role]
    unit = abs(ANGLES[column.unit or "°"]) if column.role in ("lon", "lat") else 1
    wrong = (values < low / unit) | (values > high / unit)
    return int(np.argmax(wrong)) if wrong.any() else len(values)
