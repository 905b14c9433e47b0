"""A table and the user's options become a scene, with an account of what was understood."""

import math

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats, Mask
from algorithms.progress import report
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError, Unclear
from viewer.files.loaded import Loaded
from viewer.files.options import DECIMALS, SIZES, ReadOptions
from viewer.files.tables import measures
from viewer.files.tables.column import Column, find_marks, sea_miles
from viewer.files.tables.compounds import find_compounds
from viewer.files.tables.extraction import Extracted, Extraction, cell_error
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import assign
from viewer.files.units import ANGLES, unit_named
from viewer.scene.caution import Caution
from viewer.scene.geography import BODIES, Geography
from viewer.scene.scene import Origin, Scene
from viewer.scene.sphere import Covered
from viewer.scene.table import Table
from viewer.wording import counted, listed

_STRAY_SHARE = 0.001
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
    if not len(found.rows):
        wanted = ", ".join(table.name(column.index) for column in columns)
        raise Unclear(f"no row has a value in each of {wanted}; see --columns and --radius")
    limits.check_disks(len(found.rows))
    _unwind_stray_latitudes(table, columns[1], found)
    _check_ranges(table, columns, found)
    report("Placing the disks")
    measured = measures.measure(table, columns, found.values, options)
    used = (*roles.columns.values(), *(c for column in columns for c in column.sources))
    mark = "," if any(column.mark == "," for column in columns) else "."
    origin = Origin(table, used, found.rows, np.zeros(len(found.rows), bool), mark)
    caps = _geography(measured, options) if "lon" in roles.columns else None
    disks = caps.disks() if caps else Disks(measured.x, measured.y, measured.r)
    scene = Scene(disks, found.labels, caps, origin)
    notes = [*table.notes, *measured.notes]
    if "label" in roles.columns:
        notes.append(f"Labels: {table.name(roles.columns['label'])}.")
    if mark == "," and "," in "".join(map("".join, table.sample)):
        notes.append("Numbers have a decimal comma.")
    notes += found.notes
    if found.skipped:
        rows = counted(len(found.skipped), "row" if table.row_noun == "line" else table.row_noun)
        lines = listed(table.row_noun, found.skipped, most=50)
        notes.append(f"Skipped {rows} without a place or a size: {lines}.")
    texts = (*table.warnings, *roles.warnings, *found.warnings, *measured.warnings)
    warnings = tuple(map(Caution, texts))
    return Loaded(scene, None, len(found.skipped), tuple(notes), warnings, found.skipped)


def _geography(caps: measures.Measured, options: ReadOptions) -> Geography:
    try:
        return Geography.around(options.body, caps.x, caps.y, caps.r)
    except Covered:
        if options.needs_map and not options.where:  # a filter may leave a gap
            raise
    caps.warnings.append("The disks cover the whole sphere; check the unit of their sizes.")
    return Geography(options.body, (0, 0), caps.x, caps.y, caps.r, mapped=False)


def _columns(table: Table, roles: dict[str, int], options: ReadOptions) -> list[Column]:
    """The two coordinates, then the size if a column gives it."""
    geographic = "lon" in roles
    body_radius = BODIES[options.body] if geographic else math.nan
    compounds = find_compounds(table, roles)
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
        compound = compounds.get(role)
        columns.append(Column(role, roles[role], compound, unit, body_radius, mark, bool(mark)))
    if not options.decimal:
        find_marks(table, columns)
    return columns


def _unwind_stray_latitudes(table: Table, column: Column, found: Extracted) -> None:
    """Take a latitude of 425 as the angle of 65 that it is, if it is a rare slip in a register.

    This is the one impossible value that gets a warning in place of an error.
    """
    if (column.role, column.unit) != ("lat", "°"):
        return
    values = found.values[1]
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


def _check_ranges(table: Table, columns: list[Column], found: Extracted) -> None:
    wrong = [_out_of_range(c, values) for c, values in zip(columns, found.values, strict=True)]
    if not np.any(wrong):
        return
    first, which = np.argwhere(np.transpose(wrong))[0]
    column, at = columns[which], found.rows[first : first + 1]
    reason = FileError(_RANGES[column.role][2])
    if not table.names:
        reason = Unclear(f"{reason}; if that column is not the {column.role}, use --columns")
    elif column.role in ("lon", "lat") and wrong[which].mean() > 0.5:
        lon, lat = columns[0].index + 1, columns[1].index + 1
        planar = wrong[0].any() or np.abs(found.values[1]).max() > 360
        fix = f"planar, use --columns x={lon},y={lat}"
        fix = fix if planar else f"swapped, use --columns lon={lat},lat={lon}"
        reason = Unclear(f"{reason}; if the coordinates are {fix}")
    text = column.text(next(table.rows(at)))
    raise cell_error(table, int(table.lines[at[0]]), column.index, text, reason)


def _out_of_range(column: Column, values: Floats) -> Mask:
    low, high, _ = _RANGES[column.role]
    unit = abs(ANGLES[column.unit or "°"]) if column.role in ("lon", "lat") else 1
    return (values < low / unit) | (values > high / unit)
