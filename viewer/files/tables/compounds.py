"""Values that do not fill exactly one cell: both coordinates in one, or one spread over several."""

import re
from collections.abc import Callable, Mapping

from viewer.files.tables.names import meaning, words_of
from viewer.files.tables.numerals import POINT, as_point, mostly, sample_of
from viewer.files.units import unit_named
from viewer.scene.table import Table

# The columns that a value comes from, and how their cells make the text of one number.
Compound = tuple[tuple[int, ...], Callable[..., str]]

PARTNERS = {"lon": "lat", "lat": "lon", "x": "y", "y": "x"}
_CENTRES = {"center", "centre", "centroid", "xy"}
_DEGREES = {"d", "deg", "degs", "degree", "degrees"}
_MINUTES, _SECONDS = {"minute", "minutes"}, {"second", "seconds"}
_SHORT_MINUTES, _SHORT_SECONDS = {"m", "min", "mins"}, {"s", "sec", "secs"}
_PACKED = re.compile(r"(?=.*[NSEW])[NSEW]? ?(?P<whole>\d{4,7})([.,]\d+)? ?[NSEW]?")
_DASHED = re.compile(r"[-NS]? ?\d\d?-\d\d?(-\d\d?)?([.,]\d+)? ?[NS]?")
_HEMISPHERES = {"lat": {"N", "S", "NORTH", "SOUTH"}, "lon": {"E", "W", "EAST", "WEST"}}


def find_compounds(table: Table, roles: Mapping[str, int]) -> dict[str, Compound]:
    first, second = (role for role in roles if role in PARTNERS)
    if roles[first] == roles[second]:
        found = _split_points(table, roles[first], first, second)
    else:
        found = (_packed_angles(table, roles) or _angles(table, roles)) if "lat" in roles else {}
    for role in roles.keys() - PARTNERS.keys() - {"label"}:
        if (unit := _unit_column(table, roles[role])) is not None:
            found[role] = ((roles[role], unit), lambda size, name: f"{size} {name}")
    return found


def holds_points(table: Table, column: int) -> bool:
    """Whether its cells are like POINT (2.3 48.8), "48.8, 2.3" or [2.3, 48.8]."""
    return mostly(POINT.fullmatch, _cells(table, column))


def leading_role(table: Table, column: int) -> str | None:
    """The role of each point's first number; None if the file does not say. Both orders occur."""
    words = words_of(table.name(column))
    if _is_wkt(table, column):
        points = filter(None, map(POINT.fullmatch, _cells(table, column)))
        in_degrees = all(abs(float(p[2])) <= 360 and abs(float(p[3])) <= 90 for p in points)
        return "lon" if in_degrees else "x"
    if order := re.search(r"(lat)\w*(?:lon|lng)|(?:lon|lng)\w*lat", "".join(words)):
        return order[1] or "lon"
    return "x" if _CENTRES.intersection(words) else None


def _cells(table: Table, column: int) -> list[str]:
    return list(map(as_point, sample_of(table, column)))


def _is_wkt(table: Table, column: int) -> bool:
    return any("POINT" in text.upper() for text in _cells(table, column))


def _split_points(table: Table, column: int, first: str, second: str) -> dict[str, Compound]:
    def half(group: int) -> Compound:
        def join(text: str) -> str:
            if point := POINT.fullmatch(as_point(text)):
                return point[group]
            # The brackets make a lone number an error, instead of serving as both coordinates.
            return "" if text.upper().endswith(" EMPTY") else f"[{text}]"

        return ((column,), join)

    if _is_wkt(table, column) and first in ("lat", "y"):
        first, second = second, first
    return {first: half(2), second: half(3)}


def _packed_angles(table: Table, roles: Mapping[str, int]) -> dict[str, Compound]:
    """Degrees, minutes and seconds with dashes between them or nothing: 45-30-00N, 453000N."""
    latitudes = _cells(table, roles["lat"])
    found = list(filter(None, map(_PACKED.fullmatch, latitudes)))
    if not found and not any(map(_DASHED.fullmatch, latitudes)):
        return {}
    # Only a latitude tells whether there are seconds: 12000E may be 120°00′ or 1°20′00″.
    digits = 4 if any(len(angle["whole"]) > 4 for angle in found) else 2

    def with_colons(text: str) -> str:
        if not (angle := _PACKED.fullmatch(text)):
            return re.sub(r"(?<=\d)-(?=\d)", ":", text)
        whole = angle["whole"].zfill(digits + 1)
        parts = whole[:-digits], *re.findall("..", whole[-digits:])
        return text.replace(angle["whole"], ":".join(parts), 1)

    return {role: ((roles[role],), with_colons) for role in _HEMISPHERES}


def _angles(table: Table, roles: Mapping[str, int]) -> dict[str, Compound]:
    """Degrees whose minutes, seconds or hemisphere have columns of their own."""
    parts = {role: _sexagesimal(table, roles[role]) for role in _HEMISPHERES}
    sides = {role: _hemisphere(table, role, columns) for role, columns in parts.items()}
    # Require both: a single column of compass points may be the direction of a road.
    if all(sides.values()):
        return {role: ((*parts[role], *sides[role]), _with_hemisphere) for role in parts}
    return {role: (columns, _angle) for role, columns in parts.items() if len(columns) > 1}


def _sexagesimal(table: Table, degrees: int) -> tuple[int, ...]:
    """The columns of an angle: its degrees, then any that hold its minutes and seconds."""
    *stem, last = words_of(table.name(degrees)) or [""]
    if last in _DEGREES:
        endings = _MINUTES | _SHORT_MINUTES, _SECONDS | _SHORT_SECONDS
    else:  # beside a plain "lat", "lat_min" is a minimum
        stem, endings = [*stem, last], (_MINUTES, _SECONDS)
    columns = [degrees]
    if not any(re.search(r"[.,]\d*[1-9]", text) for text in _cells(table, degrees)):
        names = [words_of(name) for name in table.names]
        for ending in endings:
            named = [c for c, n in enumerate(names) if n and n[:-1] == stem and n[-1] in ending]
            if not named:
                break
            columns.append(named[0])
    return tuple(columns)


def _hemisphere(table: Table, role: str, parts: tuple[int, ...]) -> tuple[int, ...]:
    """The column of N/S or E/W letters for an unsigned angle, if there is one."""
    if any(text.startswith(("-", "−")) for text in _cells(table, parts[0])):
        return ()
    beside = [max(parts) + 1, *([parts[0] - 1] if parts[0] else [])]
    named = [c for c, name in enumerate(table.names) if meaning(name).role == role]
    for column in beside + named:
        if (cells := set(map(str.upper, _cells(table, column)))) and cells <= _HEMISPHERES[role]:
            return (column,)
    return ()


def _angle(*parts: str) -> str:
    return ":".join(re.sub(r"\.0*$", "", part) for part in parts).rstrip(":")


def _with_hemisphere(*cells: str) -> str:
    return _angle(*cells[:-1]) + cells[-1][:1].upper() if cells[-1] else ""


def _unit_column(table: Table, size: int) -> int | None:
    """A column such as "unit" or "radius_units" that names the unit of each row's size."""
    stem = words_of(table.name(size))
    if meaning(table.name(size)).unit:
        return None
    for column, name in enumerate(table.names):
        *rest, last = words_of(name) or [""]
        is_named = last in ("unit", "units", "uom") and set(rest) <= set(stem)
        if is_named and mostly(unit_named, _cells(table, column)):
            return column
    return None
