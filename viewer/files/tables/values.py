"""Stage "values": the columns of place and size as numbers, each within its range."""

import math

import numpy as np

from algorithms.arrays import Floats, Mask
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError, Unclear
from viewer.files.options import DECIMALS, DISK_ROLES, EXTENT_ROLES, SIZES, ReadOptions
from viewer.files.tables.column import Column, find_marks, unit_on_body
from viewer.files.tables.compounds import find_compounds
from viewer.files.tables.extents import as_times
from viewer.files.tables.extraction import Extraction, Values, cell_error
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import Roles
from viewer.files.units import ANGLES, unit_named
from viewer.scene.geography import radius_of
from viewer.scene.table import Table
from viewer.wording import listed

_STRAY_SHARE = 0.001
_RANGES = {
    "lon": (-360, 360, "is no longitude, which lies between -360 and 360"),
    "lat": (-90, 90, "is no latitude, which lies between -90 and 90"),
    **dict.fromkeys(("x", "y", *EXTENT_ROLES), (-LARGEST, LARGEST, f"is beyond ±{LARGEST:g}")),
    **dict.fromkeys(SIZES, (0, math.inf, "is negative, which no size can be")),
}


def read_values(table: Table, roles: Roles, options: ReadOptions) -> Values:
    if not len(table):
        raise FileError("it has no rows of data")
    if roles.doubts:
        raise Unclear(roles.doubts[0])
    columns = as_times(table, _columns(table, roles, options))
    found = Extraction(table, columns, roles.columns.get("label"), bool(options.columns)).run()
    if not len(found.rows):
        wanted = ", ".join(table.name(column.index) for column in columns)
        raise Unclear(f"no row has a value in each of {wanted}; see --columns and --radius")
    limits.check_disks(len(found.rows))
    _unwind_stray_latitudes(table, columns[1], found)
    _check_ranges(table, columns, found)
    return found


def _columns(table: Table, roles: Roles, options: ReadOptions) -> list[Column]:
    """The two coordinates, then the size if a column gives it; or else the ends, in order."""
    geographic = "lon" in roles.columns
    body_radius = radius_of(roles.body) if geographic else math.nan
    compounds = (
        {} if roles.columns.keys() & set(EXTENT_ROLES) else find_compounds(table, roles.columns)
    )
    columns: list[Column] = []
    for role in (*DISK_ROLES, *EXTENT_ROLES):
        if (index := roles.columns.get(role)) is None:
            continue
        unit = meaning(table.name(index)).unit
        if role in SIZES:
            unit = (
                unit_named(options.unit or "") or unit or ("m" if geographic else columns[0].unit)
            )
        elif geographic and unit not in ANGLES:
            unit = "°"
        unit = unit and unit_on_body(unit, body_radius)
        mark = DECIMALS.get(options.decimal or "")
        mark = "." if mark and index in table.roles.values() else mark  # geometry has no commas
        compound = compounds.get(role)
        columns.append(Column(role, index, compound, unit, body_radius, mark, bool(mark)))
    if not options.decimal:
        find_marks(table, columns)
    return columns


def _unwind_stray_latitudes(table: Table, column: Column, found: Values) -> None:
    """Take a latitude of 425 as the angle of 65 that it is, if it is a rare slip in a register.

    This is the one impossible value that gets a warning in place of an error.
    """
    if (column.role, column.unit) != ("lat", "°"):
        return
    values = found.numbers[1]
    stray = np.flatnonzero((np.abs(values) > 360) & (np.abs(values) <= 450))
    if 0 < len(stray) <= _STRAY_SHARE * len(values):
        written = values[stray[0]]
        values[stray] = np.fmod(values[stray], 360)
        lines = listed(table.row_noun, table.lines[found.rows[stray]].tolist())
        found.warnings.append(
            f"The latitude is impossible in {lines}, column {column.index + 1}. It was read less "
            f"a full turn, {written:.9g} as {values[stray[0]]:.9g}, which is probably not the "
            "place that was meant: correct the file."
        )


def _check_ranges(table: Table, columns: list[Column], found: Values) -> None:
    wrong = [_out_of_range(c, values) for c, values in zip(columns, found.numbers, strict=True)]
    if not np.any(wrong):
        return
    first, which = np.argwhere(np.transpose(wrong))[0]
    column, at = columns[which], found.rows[first : first + 1]
    reason = FileError(_RANGES[column.role][2])
    if not table.names:
        reason = Unclear(f"{reason}; if that column is not the {column.role}, use --columns")
    elif column.role in ("lon", "lat") and wrong[which].mean() > 0.5:
        lon, lat = columns[0].index + 1, columns[1].index + 1
        planar = wrong[0].any() or np.abs(found.numbers[1]).max() > 360
        fix = f"planar, use --columns x={lon},y={lat}, or name their system with --crs"
        fix = fix if planar else f"swapped, use --columns lon={lat},lat={lon}"
        reason = Unclear(f"{reason}; if the coordinates are {fix}")
    text = column.text(next(table.rows(at)))
    raise cell_error(table, int(table.lines[at[0]]), column.index, text, reason)


def _out_of_range(column: Column, values: Floats) -> Mask:
    low, high, _ = _RANGES[column.role]
    unit = abs(ANGLES[column.unit or "°"]) if column.role in ("lon", "lat") else 1
    return (values < low / unit) | (values > high / unit)
