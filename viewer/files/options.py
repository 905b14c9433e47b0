"""The user's options for reading a file."""

import codecs
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from viewer.files.dates import ORDERS
from viewer.files.units import LENGTHS, is_square, unit_named
from viewer.scene.figures import BoxFigures, IntervalFigures
from viewer.scene.filters import Condition
from viewer.scene.geography import BODIES, body_with_radius, radius_of
from viewer.scene.grid import coordinate_system

SIZES = ("radius", "diameter", "area")
DISK_ROLES = ("x", "y", "lon", "lat", *SIZES)
SIDES, DATE_ROLES = ("width", "height"), ("date", "end_date")
CORNERS, ENDS = BoxFigures.fields, IntervalFigures.fields
# "Extents" are the columns of boxes and of intervals, as opposed to a position and a size.
EXTENTS = (CORNERS, ("xmin", "ymin", *SIDES), ("x", "y", *SIDES), ENDS)
EXTENT_ROLES = (*CORNERS, *SIDES, *ENDS)  # the roles that no disk has
FAMILIES = (DISK_ROLES, *EXTENTS[:-1], ENDS + DATE_ROLES)  # the roles that go together
ROLES = (*DISK_ROLES, *EXTENT_ROLES, *DATE_ROLES, "label")
DECIMALS = {"point": ".", "comma": ","}
_SYNONYMS = {
    "r": "radius",
    "longitude": "lon",
    "latitude": "lat",
    "w": "width",
    "h": "height",
    "start_date": "date",
}


@dataclass(frozen=True)
class Length:
    value: float
    unit: str | None = None

    def __str__(self) -> str:
        return f"{self.value:.12g} {self.unit or ''}".strip()


@dataclass(frozen=True)
class ReadOptions:
    """Raises ValueError if the options contradict each other."""

    columns: Mapping[str, str | int] = field(default_factory=dict)  # role: name, or number from 1
    radius: Length | None = None  # one for all disks
    scale: float = 1.0
    body: str = "earth"  # as `radius_of` takes it
    merge_duplicates: bool = False
    unit: str | None = None  # of the size column, in place of the one in its header
    decimal: str | None = None  # a key of DECIMALS
    where: tuple[Condition, ...] = ()  # only rows that meet them all are shown
    crs: str | None = None  # the coordinate system, in place of the file's own
    encoding: str | None = None
    sheet: str | None = None  # or layer: its name, or its number from 1
    by: str | None = None  # the column of groups, in place of the format's own; "" for none
    open_ends: bool = False  # intervals or boxes that only meet do not touch
    dates: str | None = None  # a key of ORDERS, for dates such as 03/04/24
    skip_bad_rows: bool = False  # skip rows with an impossible value instead of failing
    needs_map: bool = True  # if not, caps may cover the whole sphere, and all groups are shown

    def __post_init__(self) -> None:
        _check_roles(self.columns)
        if self.radius and any(role in self.columns for role in SIZES):
            raise ValueError("give one radius for all or a column of sizes, not both")
        if self.columns.keys() & set(EXTENT_ROLES) and self.is_about_disks:
            raise ValueError("a radius, a coordinate system and a body are for disks only")
        if not (math.isfinite(self.scale) and self.scale > 0):
            raise ValueError(f"the scale is {self.scale:g}, but it must be a positive number")
        radius_of(self.body)
        if self.crs:
            parse_crs(self.crs)
            if self.body != "earth" and not coordinate_system(self.crs).is_geographic:
                raise ValueError("a map projection tells its own body: give --crs or --body")
        if self.encoding:
            parse_encoding(self.encoding)
        if self.unit is not None and unit_named(self.unit) is None:
            raise ValueError(f"{self.unit!r} is no unit")
        if self.decimal is not None and self.decimal not in DECIMALS:
            raise ValueError(f"the decimal mark is {self.decimal!r}, but must be point or comma")
        if self.dates is not None and self.dates not in ORDERS:
            raise ValueError(f"the order of dates is {self.dates!r}, but must be dmy, mdy or ymd")

    @property
    def is_about_disks(self) -> bool:
        given = self.columns.keys() & set(DISK_ROLES) - {"x", "y"}  # boxes may have those
        return bool(given or self.radius or self.crs or self.body != "earth")


def parse_columns(text: str) -> dict[str, str | int]:
    """Read "x=2,y=3,radius=Size (km)". A column's name may hold commas."""
    columns: dict[str, str | int] = {}
    for part in re.split(r",(?=\s*\w+\s*=)", text):
        role, _, column = (piece.strip() for piece in part.partition("="))
        role = _SYNONYMS.get(role.lower(), role.lower())
        if not column:
            raise ValueError(f"{part!r} is not ROLE=COLUMN, as in x=1,y=2,radius=size")
        if role in columns:
            raise ValueError(f"{role} is given twice")
        columns[role] = int(column) if column.isdecimal() else column
    _check_roles(columns)
    return columns


def parse_radius(text: str) -> Length:
    """Read "25km", "500 m" or a bare number."""
    found = re.fullmatch(r"\s*(\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d,.].*)?", text)
    if not found or not math.isfinite(float(found[1])):
        raise ValueError(f"{text!r} is no radius: give a number from 0 up, as in 2.5 or 25km")
    name = (found[2] or "").strip()
    if name and (unit_named(name) is None or is_square(name)):
        raise ValueError(f"{name!r} is no unit of length: use m, km, mi, ft or the like")
    return Length(float(found[1]), unit_named(name))


def parse_body(text: str) -> str:
    """Read "moon", or the radius of any sphere: "262.7km"."""
    if (name := text.strip().lower()) in BODIES:
        return name
    with suppress(ValueError):
        radius = parse_radius(text)
        if 1 <= (metres := radius.value * LENGTHS.get(radius.unit or "", math.nan)) < 1e15:
            return body_with_radius(metres)
    raise ValueError(f"{text!r} is no body: give {', '.join(BODIES)} or a radius such as 262.7km")


def parse_crs(text: str) -> str:
    """Read "EPSG:2154", "2154", or any other form that PROJ accepts."""
    text = f"EPSG:{text.strip()}" if text.strip().isdecimal() else text.strip()
    system = coordinate_system(text)
    if not (system.is_geographic or system.is_projected):
        raise ValueError(f"{system.name} is neither longitude and latitude nor a map projection")
    return text


def parse_encoding(text: str) -> str:
    try:
        b"a".decode(text, "replace")
    except (LookupError, ValueError):
        raise ValueError(f"{text!r} is no encoding: give one such as cp1254 or shift_jis") from None
    return codecs.lookup(text).name


def _check_roles(columns: Mapping[str, str | int]) -> None:
    for role in columns:
        if role not in ROLES:
            raise ValueError(f"{role!r} is no role: the roles are {', '.join(ROLES)}")
    if not any(columns.keys() <= {*roles, "label"} for roles in FAMILIES):
        raise ValueError(
            "the roles must all be those of disks, of intervals, or of boxes: xmin and ymin with "
            "xmax and ymax or with width and height, or x and y with width and height"
        )
    if columns.keys() & {"x", "y"} and columns.keys() & {"lon", "lat"}:
        raise ValueError("a place is given by x and y or by lon and lat, not by both")
    if len(columns.keys() & set(SIZES)) > 1:
        raise ValueError("only one of radius, diameter and area can give the size")
