"""Reading the scene file: JSON with one disk to a line. Each version adds keys to the last."""

import json
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Mask
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import Items, Keys, walk
from viewer.files.loaded import Loaded
from viewer.files.options import ROLES
from viewer.files.units import unit_named
from viewer.scene.figures import KINDS, Columns, DiskFigures, Kind
from viewer.scene.filters import Filters, parse_condition
from viewer.scene.geography import Geography, describe_body, radius_of
from viewer.scene.grid import Grid
from viewer.scene.groups import Groups
from viewer.scene.origin import Origin
from viewer.scene.scene import Labels, Scene
from viewer.scene.settings import ALGORITHMS, DRAWS_PER_DISK, Settings
from viewer.scene.table import BREAK, Block, Dialect, Table
from viewer.wording import quoted

Fields = dict[Keys, Any]

FORMAT = "densedisks-scene"
VERSION = 3
SEPARATORS = (",", ";", "\t", "|")
_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_LONG_LISTS = ("rows", "edited", "hidden", "group")
_FURTHEST_LABEL = 1e6
_BLOCK = 5000  # rows
_SETTINGS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "algorithm": (lambda v: v in ALGORITHMS, f"one of {', '.join(ALGORITHMS)}"),
    "eps": (lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": (lambda v: type(v) is int and v >= 0, "a whole number from 0 up"),
    "step": (lambda v: type(v) is int and v >= 0, "a whole number from 0 up"),
    "provable": (lambda v: type(v) is bool, "true or false"),
    "psi": (lambda v: v is None or (type(v) is int and v > 0), "null or a positive whole number"),
}
_SETTINGS["samples"] = _SETTINGS["draws_per_disk"] = _SETTINGS["psi"]


def is_scene(pieces: list[str]) -> bool:
    return any(FORMAT in piece and _MARK.search(piece) for piece in pieces)


def read_scene(text: str) -> Loaded:
    fields, lists = _parse(text)
    _check_version(fields.get(("version",)))
    if "disks" not in lists:
        raise FileError('the scene has no list of "disks"')
    kind, geographic = _kind(fields), _has(fields, "geography")
    columns, labels = _disks(lists["disks"], kind)
    x, y = columns[:2]
    if geographic and (wrong := (np.abs(x) > 360) | (np.abs(y) > 90)).any():
        i = int(np.argmax(wrong))
        raise FileError(f"disk {i + 1} is at longitude {x[i]:g}, latitude {y[i]:g}: no place")
    scene = Scene(kind(*columns), labels, origin=_origin(fields, lists, len(x)))
    scene = replace(scene, scale=_scale(fields))
    scene = scene.with_label_places(_label_places(fields, len(x)))
    scene = scene.hiding(_marked(lists, "hidden", len(x)), _filters(fields))
    if _field(fields, ("open_ends",), bool, False):
        scene = scene.with_open_ends()
    place = ""
    if geographic:
        caps = _geography(fields, scene.columns())
        scene = replace(scene, disks=caps.disks(), geography=caps)
        place = f", in longitude, latitude and metres on {describe_body(caps.body)}"
    elif crs := _field(fields, ("grid",), str, ""):
        scene = replace(scene, grid=(grid := Grid(crs)))
        place = f", in {grid.name}"
    notes = [f"Read as a densedisks scene{place}."]
    if scene.origin and scene.origin.source_name:
        sheet = scene.origin.table.sheet and f", {quoted(scene.origin.table.sheet)}"
        notes.append(f"It was imported from {quoted(scene.origin.source_name)}{sheet}.")
    if scene.scale != 1:
        notes.append(f"Every {kind.size_noun} had been multiplied by {scene.scale:g}.")
    return Loaded(scene, _settings(fields), notes=tuple(notes))


def _parse(text: str) -> tuple[Fields, dict[str, list[Any]]]:
    """The small values by their keys, and each long list in batches."""
    fields: Fields = {}
    lists: dict[str, list[Any]] = {}
    for keys, value in walk(text):
        if not isinstance(value, Items):
            fields[keys] = value
        elif keys == ("disks",):
            # A faulty batch waits for the version: a newer one may hold its disks in another way.
            lists.setdefault("disks", []).append(_packed(value.values) or value.values)
        elif len(keys) == 1 and keys[0] in _LONG_LISTS:
            lists.setdefault(keys[0], []).append(value.values)
        else:
            fields[keys] = fields.get(keys, []) + value.values
    return fields, lists


def _kind(fields: Fields) -> Kind:
    name = _field(fields, ("shape",), str, DiskFigures.name)
    if name not in KINDS:
        raise FileError(f"the scene's shape is {quoted(name)}, not one of {', '.join(KINDS)}")
    if name != DiskFigures.name and (_has(fields, "geography") or _has(fields, "grid")):
        raise FileError("only disks can have a geography or a grid")
    return KINDS[name]


def _scale(fields: Fields) -> float:
    scale = fields.get(("scale",), 1)
    if type(scale) not in (int, float) or not 0 < scale <= sys.float_info.max:
        raise FileError(f"the scene's scale is {quoted(json.dumps(scale))}, not a positive number")
    return float(scale)


class _Packed(NamedTuple):
    numbers: Floats  # a row for each shape
    labels: list[str]  # empty if no shape has one

    def is_of(self, kind: Kind) -> bool:
        fits = self.numbers.shape[1] == len(kind.fields)
        return not len(self.numbers) or (fits and bool(kind.valid(list(self.numbers.T)).all()))

    def rows(self) -> list[Any]:
        labels = self.labels or [""] * len(self.numbers)
        labelled = zip(self.numbers.tolist(), labels, strict=True)
        return [[*row, label] if label else row for row, label in labelled]


def _packed(rows: list[Any]) -> _Packed | None:
    """None unless all are equally many numbers and perhaps a label. Tested at once, for speed."""
    if not set(map(type, rows)) <= {list} or 0 in (widths := set(map(len, rows))):
        return None
    count = len(rows[0]) - isinstance(rows[0][-1], str) if rows else 1
    if not (count and widths <= {count, count + 1}):
        return None
    labels = [row[count] if len(row) > count else "" for row in rows] if count + 1 in widths else []
    flat = list(chain.from_iterable([row[:count] for row in rows] if labels else rows))
    if not (set(map(type, flat)) <= {int, float} and set(map(type, labels)) <= {str}):
        return None
    try:
        numbers = np.fromiter(flat, float, len(flat)).reshape(-1, count)
    except OverflowError:
        return None
    return _Packed(numbers, labels) if (np.abs(numbers) <= LARGEST).all() else None


def _disks(batches: list[_Packed | list[Any]], kind: Kind) -> tuple[Floats, Labels | None]:
    sound, count = [], 0
    for batch in batches:
        if not (isinstance(batch, _Packed) and batch.is_of(kind)):
            raise _fault(batch.rows() if isinstance(batch, _Packed) else batch, count, kind)
        sound.append(batch)
        count += len(batch.numbers)
    limits.check_disks(count)
    columns = np.concatenate([batch.numbers.reshape(-1, len(kind.fields)) for batch in sound]).T
    if not any(any(batch.labels) for batch in sound):
        return columns, None
    labels = [np.array(batch.labels or [""] * len(batch.numbers), object) for batch in sound]
    return columns, np.concatenate(labels)


def _fault(rows: list[Any], before: int, kind: Kind) -> FileError:
    at = next(i for i, row in enumerate(rows) if not ((one := _packed([row])) and one.is_of(kind)))
    names, written = ", ".join(kind.fields), json.dumps(rows[at]).replace(".0,", ",")
    return FileError(
        f"{kind.noun} {before + at + 1} is {quoted(written.replace('.0]', ']'))}, but "
        f"must be [{names}] or [{names}, label], with finite numbers and {kind.rule}"
    )


def _label_places(fields: Fields, count: int) -> dict[int, tuple[float, float]]:
    places = {}
    for item in _field(fields, ("label_places",), list, []):
        match item:
            case [int() as disk, int() | float() as across, int() | float() as up] if (
                0 <= disk < count and abs(across) <= _FURTHEST_LABEL >= abs(up)
            ):
                places[int(disk)] = float(across), float(up)
            case _:
                raise FileError(
                    f'the scene\'s "label_places" holds {quoted(json.dumps(item))}, but each must '
                    "be [disk, across, up], with disks counted from 0"
                )
    return places


def _origin(fields: Fields, lists: dict[str, list[Any]], count: int) -> Origin | None:
    if not _has(fields, "table"):
        return None
    blocks, has_row = _rows(list(chain.from_iterable(lists.get("rows", []))))
    if len(has_row) != count:
        raise FileError(f'the scene has {len(has_row):,} "rows" for {count:,} disks')
    separator = _field(fields, ("table", "separator"), str, ",")
    mark = _field(fields, ("table", "decimal"), str, ".")
    if separator not in SEPARATORS or mark not in (".", ","):
        raise FileError("the table's separator or its decimal mark is not one that is known")
    names = _list_field(fields, ("table", "columns"), str)
    texts = frozenset(_list_field(fields, ("table", "text"), int))
    table = Table(blocks, Dialect(separator), names, row_noun="row", text_columns=texts)
    table = replace(table, sheet=_field(fields, ("table", "sheet"), str, ""))
    roles = {role: _field(fields, ("table", "roles", role), int, -1) for role in ROLES}
    return Origin(
        table,
        tuple(_list_field(fields, ("table", "used"), int)),
        np.where(has_row, np.cumsum(has_row) - 1, -1),
        _marked(lists, "edited", count) | ~has_row,
        mark,
        _field(fields, ("table", "source"), str, ""),
        {role: column for role, column in roles.items() if 0 <= column < table.width},
        size_unit=unit_named(_field(fields, ("table", "unit"), str, "")),
        groups=_groups(fields, lists, count),
    )


def _groups(fields: Fields, lists: dict[str, list[Any]], count: int) -> Groups | None:
    if not _has(fields, "groups"):
        return None
    names = _list_field(fields, ("groups", "names"), str)
    codes = list(chain.from_iterable(lists.get("group", [])))
    used = [*codes, _field(fields, ("groups", "shown"), int, 0)]
    are_known = set(map(type, used)) == {int} and 0 <= min(used) <= max(used) < len(names)
    if len(codes) != count or not are_known:
        raise FileError('the scene\'s "group" must give each disk one of its "groups", from 0')
    return Groups(_field(fields, ("groups", "by"), str, ""), names, np.array(codes, np.int64))


def _rows(rows: list[Any]) -> tuple[list[Block], Mask]:
    """The rows in blocks, and which disks have one."""
    blocks, has_row = [], np.ones(len(rows), bool)
    for start in range(0, len(rows), _BLOCK):
        records, present = rows[start : start + _BLOCK], has_row[start : start + _BLOCK]
        if (kinds := set(map(type, records))) != {str}:
            if not kinds <= {str, type(None)}:
                raise FileError('each of the scene\'s "rows" must be text or null')
            present[:] = [row is not None for row in records]
            records = list(compress(records, present))
        if (text := "\n".join(records)).count("\n") >= len(records):
            text = "\n".join(record.replace("\n", BREAK) for record in records)
        if records:
            blocks.append(Block(text.replace("\r", BREAK), start + 1 + np.flatnonzero(present)))
    return blocks, has_row


def _filters(fields: Fields) -> Filters:
    conditions = map(parse_condition, _list_field(fields, ("filters", "where"), str))
    merged = _field(fields, ("filters", "merge_duplicates"), bool, False)
    shown = _field(fields, ("groups", "shown"), int, None) if _has(fields, "table") else None
    return Filters(tuple(conditions), merged, shown)


def _marked(lists: dict[str, list[Any]], key: str, count: int) -> Mask:
    """The disks whose numbers stand in this list."""
    marked = np.zeros(count, bool)
    for batch in filter(None, lists.get(key, [])):
        if set(map(type, batch)) != {int} or not 0 <= min(batch) <= max(batch) < count:
            raise FileError(f'the scene\'s "{key}" must list disks, counted from 0')
        marked[batch] = True
    return marked


def _has(fields: Fields, key: str) -> bool:
    return any(value is not None for keys, value in fields.items() if keys[:1] == (key,))


def _field(fields: Fields, keys: Keys, kind: type, default: Any) -> Any:
    value = fields.get(keys)
    if value is not None and type(value) is not kind:
        raise FileError(f"the scene's {'.'.join(keys)} cannot be {quoted(json.dumps(value))}")
    return default if value is None else value


def _list_field(fields: Fields, keys: Keys, kind: type) -> list[Any]:
    return [_field({keys: item}, keys, kind, kind()) for item in _field(fields, keys, list, [])]


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise FileError('the scene\'s "version" is missing or not a positive whole number')
    if version > VERSION:
        raise FileError(
            f"a newer densedisks saved this scene, in format version {version}; "
            f"this one reads up to version {VERSION}, so update it to open the scene"
        )


def _settings(fields: Fields) -> Settings:
    given = {name: fields[key] for name in _SETTINGS if (key := ("settings", name)) in fields}
    for name, value in given.items():
        holds, wanted = _SETTINGS[name]
        if not holds(value):
            raise FileError(f"the setting {name} is {quoted(json.dumps(value))}, not {wanted}")
    if fields[("version",)] < 3 and not given.get("samples"):
        given["draws_per_disk"] = DRAWS_PER_DISK
    return Settings(**given)


def _geography(fields: Fields, caps_given: Columns) -> Geography:
    lon, lat, r = caps_given
    body = str(fields.get(("geography", "body")))
    radius_of(body)  # raises if there is no such body
    match fields.get(("geography", "centre")):
        case None:
            return Geography.around(body, lon, lat, r)
        case [int() | float() as a, int() | float() as b] if abs(a) <= 360 and abs(b) <= 90:
            caps = Geography(body, (float(a), float(b)), lon, lat, r)
            return caps if caps.is_projectable(margin=0) else caps.recentred()
    raise FileError("the geography's centre must be [longitude, latitude]")
