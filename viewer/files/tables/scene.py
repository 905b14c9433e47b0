"""Stage "scene": the values become shapes, with notes on how the table was understood.

Disks get one unit: degrees and metres on a body, and the unit of x in a plane.
"""

import math
import re
from dataclasses import replace

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from algorithms.progress import report
from algorithms.shapes.disks import LARGEST
from viewer.errors import FileError, Unclear
from viewer.files.dates import seconds_of_serials
from viewer.files.loaded import Loaded
from viewer.files.tables import systems
from viewer.files.tables.column import Column
from viewer.files.tables.draft import RowStatus, TableDraft
from viewer.files.tables.intervals import TimeColumn, holds_serial_dates
from viewer.files.tables.names import meaning
from viewer.files.units import ANGLES, SQUARES, ratio, unit_on_body
from viewer.scene.figures import (
    BoxFigures,
    Columns,
    DiskFigures,
    Figures,
    IntervalFigures,
    Kind,
    TimeFigures,
)
from viewer.scene.geography import Geography, describe_body, radius_of
from viewer.scene.grid import Grid
from viewer.scene.origin import Origin
from viewer.scene.rounding import multiplied
from viewer.scene.scene import Scene
from viewer.scene.sphere import Covered
from viewer.scene.warnings import SceneWarning
from viewer.wording import counted, listed, quoted


def build_scene(draft: TableDraft) -> Loaded:
    report("Placing the shapes")
    table, roles, rows = draft.table, draft.roles.columns, draft.rows()
    origin = Origin(
        table,
        used=(*roles.values(), *(c for column in draft.columns for c in column.sources)),
        rows=rows,
        edited=np.zeros(len(rows), bool),
        decimal_mark="," if any(column.mark == "," for column in draft.columns) else ".",
        roles=roles,
    )
    kept = rows if len(rows) < len(table) else slice(None)  # a slice avoids a copy
    numbers = tuple(draft.numbers[:, kept])
    if draft.roles.are_disks:
        scene = _disks(draft, numbers, origin)
    else:
        scene = Scene(_boxes_or_intervals(draft, numbers), origin=origin)
    scene = replace(scene, scale=draft.options.scale)
    if draft.labels is not None:
        scene = replace(scene, labels=draft.labels[kept])
        draft.notes.append(f"Labels: {table.name(roles['label'])}.")
    if origin.decimal_mark == "," and "," in "".join(map("".join, table.sample)):
        draft.notes.append("Numbers have a decimal comma.")
    skipped = _skipped_lines(draft)
    notes = (*draft.notes, *draft.row_notes, *draft.describe_rejected()[1])
    return Loaded(scene, None, notes, tuple(draft.warnings), skipped)


def _skipped_lines(draft: TableDraft) -> list[int]:
    table, noun = draft.table, draft.table.row_noun
    if lines := [*table.unread, *table.lines[draft.rows(RowStatus.INCOMPLETE)].tolist()]:
        rows = counted(len(lines), "row" if noun == "line" else noun)
        draft.row_notes.append(
            f"Skipped {rows} without a place or a size: {listed(noun, lines, most=50)}."
        )
    return sorted(lines + table.lines[draft.rows(RowStatus.BAD)].tolist())


def _boxes_or_intervals(draft: TableDraft, ends: Columns) -> Figures:
    columns, first, scale = draft.columns, draft.columns[0], draft.options.scale
    kind: Kind = IntervalFigures if first.role == "start" else BoxFigures
    unit = next((f", in {column.unit}" for column in columns if column.unit), "")
    sources = ", ".join(f"{column.role} from {column.name}" for column in columns)
    centred = "; x and y are the centre" if first.role == "x" else ""
    draft.notes.append(f"{kind.name.title()}: {sources}{unit}{centred}.")
    if isinstance(first, TimeColumn):
        kind = TimeFigures
        draft.notes.append(first.calendar.describe())
    elif kind is IntervalFigures and all(map(holds_serial_dates, columns, ends)):
        kind, ends = TimeFigures, tuple(map(seconds_of_serials, ends))
        draft.notes.append("They are times: a spreadsheet's serial numbers, with no time zone.")
    if scale != 1:
        draft.notes.append(f"Every {kind.size_noun} times {scale:g}, about the middle.")
    return kind(*kind.scaled(ends, scale))


def _disks(draft: TableDraft, numbers: Columns, origin: Origin) -> Scene:
    options, last, grid = draft.options, draft.columns[-1], None
    x, y, *sizes = numbers
    on_ground = draft.columns[0].role == "lon" or bool(draft.roles.crs)
    with np.errstate(over="ignore"):
        if options.radius:
            r, unit = np.full(len(x), options.radius.value), options.radius.unit
        else:
            r, unit = _radii(last.role, sizes[0]), last.unit
        if on_ground:
            x, y, r, grid = _on_ground(draft, x, y, r, unit)
        else:
            y, r = _in_plane(draft, x, y, r, unit)
        r = multiplied(r, options.scale)
    if not np.all(r <= LARGEST):
        raise FileError(f"a radius is beyond {LARGEST:g}")
    caps = _geography(draft, x, y, r) if on_ground and not grid else None
    origin = _describe_size(draft, origin, "grid" if grid else "body" if caps else "plane")
    return Scene(caps.disks() if caps else Disks(x, y, r), None, caps, origin, grid)


def _radii(role: str, sizes: Floats) -> Floats:
    return np.sqrt(sizes / np.pi) if role == "area" else sizes / 2 if role == "diameter" else sizes


def _geography(draft: TableDraft, lon: Floats, lat: Floats, r: Floats) -> Geography:
    try:
        return Geography.around(draft.roles.body, lon, lat, r)
    except Covered:
        if draft.options.needs_map and not draft.options.where:  # a filter may leave a gap
            raise
    return Geography(draft.roles.body, (0, 0), lon, lat, r, mapped=False)


def _on_ground(
    draft: TableDraft, x: Floats, y: Floats, r: Floats, unit: str | None
) -> tuple[Floats, Floats, Floats, Grid | None]:
    """Return x, y, r and the grid: in a local grid's unit, or else in degrees and metres."""
    (east, north, *_), roles = draft.columns, draft.roles
    grid = Grid(crs := roles.crs or systems.DEGREES)
    body_radius = radius_of(roles.body)
    if math.isnan(metres := ratio(unit_on_body(unit or "m", body_radius), "m", body_radius)):
        raise Unclear(f"a size in {unit} has no length on the ground; give one with --radius")
    if is_projected := east.role == "x":
        x, y = _in_grid_unit(x, east, grid), _in_grid_unit(y, north, grid)
        place = f"Place: x from {east.name}, y from {north.name}"
    else:
        x, y = x * ANGLES[east.unit or "°"], np.clip(y * ANGLES[north.unit or "°"], -90, 90)
        place = f"Place: longitude from {east.name}, latitude from {north.name}"
    if crs != systems.DEGREES:
        place += f", in {grid.name}"
    if systems.is_local_grid(crs, x, y):
        draft.notes.append(f"{place}, a local grid.")
        return x, y, multiplied(r, metres / grid.metres_per_unit() if unit else 1), grid
    if is_projected and not unit and roles.columns.get("radius") in draft.table.roles.values():
        r = r * _map_scale(draft, crs, x, y)
    how = "unprojected and measured " if is_projected else ""
    draft.notes.append(f"{place}, {how}on {describe_body(roles.body)}.")
    return *systems.to_lonlat(crs, x, y), multiplied(r, metres), None


def _map_scale(draft: TableDraft, crs: str, x: Floats, y: Floats) -> Floats:
    """Ground metres per map unit at each round polygon, whose radius was measured on the map."""
    metres = systems.ground_metres(crs, x, y)
    if np.any(metres.max(axis=0) > 1.05 * metres.min(axis=0)):
        draft.warn(
            "The polygons are round on this map but not on the ground; each has its mean radius."
        )
    return np.asarray(metres.mean(axis=0))


def _in_grid_unit(values: Floats, column: Column, grid: Grid) -> Floats:
    """Convert to the grid's unit. A header's "ft" also matches the survey foot, 2 ppm longer."""
    factor = _factor(column.unit, "m") / grid.metres_per_unit() if column.unit else 1
    return values if math.isclose(factor, 1, rel_tol=1e-4) else multiplied(values, factor)


def _in_plane(draft: TableDraft, x: Floats, y: Floats, r: Floats, unit: str | None) -> Columns:
    """y and r in the unit of x."""
    east, north, *_ = draft.columns
    if plane := east.unit or north.unit:
        y = multiplied(y, _factor(north.unit or plane, plane))
        r = multiplied(r, _factor(unit or plane, plane))
    else:
        _check_unitless_plane(draft, x[:1000], y[:1000], r[:1000], unit)
    if draft.options.body != "earth":
        draft.warn("A body has no effect in the plane.", _advice_on_degrees(draft))
    east_name, north_name = (draft.table.name(column.index) for column in (east, north))
    draft.notes.append(
        f"Place: x from {east_name}, y from {north_name}, in the plane"
        f"{f', in {plane}' if plane else ''}."
    )
    return y, r


def _check_unitless_plane(
    draft: TableDraft, x: Floats, y: Floats, r: Floats, unit: str | None
) -> None:
    """Warn or raise if unitless coordinates may be degrees, or in another unit than the sizes."""
    advice, given = _advice_on_degrees(draft), draft.options.columns
    if draft.options.radius and unit:
        raise Unclear(
            f"--radius is in {unit}, but x and y have no unit; give a bare number in their unit, "
            f"name their system with --crs or, {advice}"
        )
    fit_degrees = systems.fit_degrees(x, y) and np.any(np.round(x, 2) != x)
    are_huge = np.median(r) > max(np.ptp(x), np.ptp(y)) > 0
    if fit_degrees and are_huge and not given.keys() & {"x", "y"}:
        if unit:
            raise Unclear(
                f"the sizes are in {unit}, but x and y look like degrees; {advice}, and otherwise "
                f"confirm with {draft.roles.as_option(x='x', y='y')}"
            )
        finding = "The {disks} dwarf the area that they lie in."
        draft.warnings.append(SceneWarning(finding, advice, noun=DiskFigures.noun))
    if unit:
        degrees = f"; {advice}" if fit_degrees else ""
        draft.warn(
            f"x and y have no unit and are taken to be in {unit}, like the sizes.",
            f"if they are not, convert the sizes with --scale{degrees}",
        )


def _advice_on_degrees(draft: TableDraft) -> str:
    option = draft.roles.as_option(lon="x", lat="y")
    return f"if x and y are longitude and latitude, say so with {option}"


def _factor(unit: str, plane: str) -> float:
    if math.isnan(factor := ratio(unit, plane)):
        raise Unclear(
            f"x is in {plane}, to which {unit} cannot be converted; choose other columns with "
            "--columns, or give --radius as a bare number"
        )
    return factor


def _describe_size(draft: TableDraft, origin: Origin, space: str) -> Origin:
    """Add the note on the sizes, and return the origin with their unit set."""
    options, size, on_body = draft.options, draft.columns[-1], space == "body"
    square = "²" if size.role == "area" else ""
    assumed = {
        "body": f", in {'square ' if square else ''}metres since no unit is given",
        "grid": ", in the grid's unit since none is given",
        "plane": "",
    }[space]
    if options.radius:
        text = f"radius {options.radius} for all{'' if options.radius.unit else assumed}"
    elif size.index in draft.table.roles.values():
        text = "the radius of each round polygon"
    elif units := _units_of(draft, size, square):
        text = f"{size.role} from {size.name}, in {units}"
        origin = replace(origin, size_unit=size.unit)
    else:
        text = f"{size.role} from {size.name}{assumed}"
        if on_body and options.scale == 1:
            origin = replace(origin, metres_assumed=True, size_unit="m")
        if on_body and (odd := re.search(r"[(\[].+[)\]]", size.name)):
            draft.warn(
                f"{quoted(odd[0])} is no known unit.", "if the sizes are not in metres, use --scale"
            )
    scaled = f"; every radius times {options.scale:g}" if options.scale != 1 else ""
    draft.notes.append(f"Size: {text}{scaled}.")
    return origin


def _units_of(draft: TableDraft, size: Column, square: str) -> str:
    """The size units that the user, the header and the cells give, such as "km and m"."""
    units = set(size.cell_units)
    if size.unit and (draft.options.unit or meaning(draft.table.name(size.index)).unit):
        units.add(size.unit)
    elif units - {size.unit} and size.has_bare_cells:
        draft.warn(
            f"Only some cells of {size.name} have a unit; the others are taken to be in "
            f"{size.unit}{square}."
        )
    return " and ".join(unit if unit in SQUARES else unit + square for unit in sorted(units))
