"""Places and sizes in one unit: degrees and metres on a body, the unit of x in the plane."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from algorithms.arrays import Floats
from algorithms.shapes.disks import LARGEST
from viewer.errors import FileError, Unclear
from viewer.files.options import ReadOptions
from viewer.files.tables import systems
from viewer.files.tables.column import Column, ratio, unit_on_body
from viewer.files.tables.names import meaning
from viewer.files.tables.roles import Roles
from viewer.files.tables.values import Values
from viewer.files.units import ANGLES
from viewer.scene.geography import describe_body, radius_of
from viewer.scene.grid import Grid
from viewer.scene.rounding import multiplied
from viewer.scene.table import Table
from viewer.wording import quoted

_FIX_DEGREES = "if x and y are longitude and latitude, say so with --columns lon={},lat={}"


@dataclass
class Measured:
    x: Floats
    y: Floats
    r: Floats
    on_body: bool = False
    grid: Grid | None = None
    metres_assumed: bool = False  # for a column of sizes on a body, of which nothing tells the unit
    size_unit: str | None = None  # of that column's bare numbers
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def measure(table: Table, roles: Roles, values: Values, options: ReadOptions) -> Measured:
    columns, (x, y, *sizes) = values.columns, values.numbers
    with np.errstate(over="ignore"):
        if options.radius:
            radii, unit = np.full(len(x), options.radius.value), options.radius.unit
        else:
            radii, unit = _radii(columns[2].role, sizes[0]), columns[2].unit
        result = Measured(x, y, radii)
        if columns[0].role == "lon" or roles.crs:
            _on_ground(result, table, columns, unit, roles)
        else:
            _in_plane(result, table, columns, unit, options)
        result.r = multiplied(result.r, options.scale)
    _describe_size(result, table, columns, options)
    if not np.all(result.r <= LARGEST):
        raise FileError(f"a radius is beyond {LARGEST:g}")
    return result


def _radii(role: str, sizes: Floats) -> Floats:
    return np.sqrt(sizes / np.pi) if role == "area" else sizes / 2 if role == "diameter" else sizes


def _on_ground(
    result: Measured, table: Table, columns: Sequence[Column], unit: str | None, roles: Roles
) -> None:
    """Places in a local grid stay in it. All others become longitude and latitude."""
    (x, y), crs, body_radius = columns[:2], roles.crs or systems.DEGREES, radius_of(roles.body)
    if x.role == "lon":
        result.x = result.x * ANGLES[x.unit or "°"]
        result.y = np.clip(result.y * ANGLES[y.unit or "°"], -90, 90)
        place, metres = f"longitude from {x.named(table)}, latitude from {y.named(table)}", 1.0
    else:
        place = f"x from {x.named(table)}, y from {y.named(table)}"
        metres = Grid(crs).metres_per_unit()
        result.x, result.y = _in_grid_unit(result.x, x, metres), _in_grid_unit(result.y, y, metres)
    if crs != systems.DEGREES:
        place += f", in {Grid(crs).name}"
    if systems.is_local_grid(crs, result.x, result.y):
        result.grid = Grid(crs)
        result.notes.append(f"Place: {place}, a local grid.")
    else:
        if x.role == "x" and not unit and roles.columns.get("radius", -1) in table.roles.values():
            _unproject_radii(result, crs)
            unit = "m"
        result.x, result.y = systems.to_lonlat(crs, result.x, result.y)
        result.on_body, metres = True, 1.0
        how = "" if x.role == "lon" else "unprojected and measured "
        result.notes.append(f"Place: {place}, {how}on {describe_body(roles.body)}.")
    if math.isnan(factor := ratio(unit_on_body(unit or "m", body_radius), "m", body_radius)):
        raise Unclear(f"a size in {unit} has no length on the ground; give one with --radius")
    result.r = multiplied(result.r, factor / metres if unit else 1)


def _unproject_radii(result: Measured, crs: str) -> None:
    """Those of round polygons, which were measured on the map."""
    metres = systems.ground_metres(crs, result.x, result.y)
    result.r = result.r * metres.mean(axis=0)
    if np.any(metres.max(axis=0) > 1.05 * metres.min(axis=0)):
        result.warnings.append(
            "The polygons are round on this map but not on the ground; each has its mean radius."
        )


def _in_grid_unit(values: Floats, column: Column, metres: float) -> Floats:
    """A header's "ft" also stands for the survey foot, which differs by two parts in a million."""
    factor = _factor(column.unit, "m") / metres if column.unit else 1
    return values if math.isclose(factor, 1, rel_tol=1e-4) else multiplied(values, factor)


def _in_plane(
    result: Measured,
    table: Table,
    columns: Sequence[Column],
    unit: str | None,
    options: ReadOptions,
) -> None:
    x, y = columns[:2]
    plane = x.unit or y.unit
    fix = _FIX_DEGREES.format(x.index + 1, y.index + 1)
    if options.radius and unit and not plane:
        raise Unclear(
            f"--radius is in {unit}, but x and y have no unit; give a bare number in their unit, "
            f"name their system with --crs or, {fix}"
        )
    if plane:
        result.y = multiplied(result.y, _factor(y.unit or plane, plane))
        result.r = multiplied(result.r, _factor(unit or plane, plane))
    elif not options.columns.keys() & {"x", "y"}:
        if _look_like_degrees(result) and unit:
            raise Unclear(
                f"the sizes are in {unit}, but x and y look like degrees; {fix}, and otherwise "
                f"confirm with --columns x={x.index + 1},y={y.index + 1}"
            )
        if _look_like_degrees(result):
            result.warnings.append(f"The disks dwarf the area that they lie in; {fix}.")
    if unit and not plane:
        result.warnings.append(
            f"x and y have no unit and are taken to be in {unit}, like the sizes. If they are "
            f"not, convert the sizes with --scale{f'; {fix}' if _fit_degrees(result) else ''}."
        )
    if options.body != "earth":
        result.warnings.append(f"--body has no effect in the plane; {fix}.")
    result.notes.append(
        f"Place: x from {table.name(x.index)}, y from {table.name(y.index)}, in the plane"
        f"{f', in {plane}' if plane else ''}."
    )


def _factor(unit: str, plane: str) -> float:
    factor = ratio(unit, plane, math.nan)
    if math.isnan(factor):
        raise Unclear(
            f"x is in {plane}, to which {unit} cannot be converted; choose other columns with "
            "--columns, or give --radius as a bare number"
        )
    return factor


def _fit_degrees(disks: Measured) -> bool:
    x, y = disks.x[:1000], disks.y[:1000]
    return systems.fit_degrees(x, y) and bool(np.any(np.round(x, 2) != x))


def _look_like_degrees(disks: Measured) -> bool:
    extent = max(np.ptp(disks.x[:1000]), np.ptp(disks.y[:1000]))
    return _fit_degrees(disks) and bool(np.median(disks.r[:1000]) > extent > 0)


def _describe_size(
    result: Measured, table: Table, columns: Sequence[Column], options: ReadOptions
) -> None:
    assumed = ", in metres since no unit is given" if result.on_body else ""
    assumed = ", in the grid's unit since none is given" if result.grid else assumed
    if options.radius:
        text = f"radius {options.radius} for all{'' if options.radius.unit else assumed}"
    else:
        size = columns[2]
        name, square = size.named(table), "²" if size.role == "area" else ""
        stated = options.unit or meaning(table.name(size.index)).unit
        units = {*size.cell_units, *([size.unit] if stated and size.unit else [])}
        named = " and ".join(u + ("" if u in ("ha", "acre") else square) for u in sorted(units))
        if square:
            assumed = assumed.replace("metres", "square metres")
        text = f"{size.role} from {name}{f', in {named}' if named else assumed}"
        if size.index in table.roles.values():
            text = "the radius of each round polygon"
        else:
            result.metres_assumed = result.on_body and not units and options.scale == 1
            result.size_unit = size.unit if units else "m" if result.metres_assumed else None
        if size.cell_units - {size.unit} and size.has_bare_cells and not stated:
            result.warnings.append(
                f"Only some cells of {name} have a unit; the others are taken to be in "
                f"{size.unit}{square}."
            )
        if not units and result.on_body and (odd := re.search(r"[(\[].+[)\]]", name)):
            result.warnings.append(
                f"{quoted(odd[0])} is no known unit; if the sizes are not in metres, use --scale."
            )
    scaled = f"; every radius times {options.scale:g}" if options.scale != 1 else ""
    result.notes.append(f"Size: {text}{scaled}.")
