"""Reading the scene file: JSON with one disk to a line. Each version adds keys to the last."""

import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import chain, compress, islice, takewhile
from typing import Any, NamedTuple

import numpy as np

from algorithms.arrays import Floats, Mask
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import walk
from viewer.files.loaded import Loaded
from viewer.files.options import ROLES
from viewer.files.units import unit_named
from viewer.scene.figures import KINDS, DiskFigures, Kind
from viewer.scene.filters import Filters, parse_condition
from viewer.scene.geography import Geography, describe_body, radius_of
from viewer.scene.grid import Grid
from viewer.scene.groups import Groups
from viewer.scene.origin import Origin
from viewer.scene.scene import Labels, Scene
from viewer.scene.settings import ALGORITHMS, DRAWS_PER_DISK, Settings
from viewer.scene.table import BREAK, Block, Dialect, Table, batches
from viewer.wording import quoted

FORMAT = "densedisks-scene"
VERSION = 3
SEPARATORS = (",", ";", "\t", "|")
_FORMAT_MARKER = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_MAX_LABEL_OFFSET = 1e6
_BLOCK = 5000  # rows
Rule = tuple[Callable[[Any], bool], str]  # a test of a value, and the requirement in words
_NON_NEGATIVE: Rule = lambda v: type(v) is int and v >= 0, "a whole number from 0 up"
_SIZE: Rule = lambda v: v is None or (type(v) is int and v > 0), "null or a positive whole number"
_SETTINGS: dict[str, Rule] = {
    "algorithm": (lambda v: v in ALGORITHMS, f"one of {', '.join(ALGORITHMS)}"),
    "eps": (lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": _NON_NEGATIVE,
    "step": _NON_NEGATIVE,
    "provable": (lambda v: type(v) is bool, "true or false"),
    "psi": _SIZE,
    "samples": _SIZE,
    "draws_per_disk": _SIZE,
}


def is_scene(pieces: list[str]) -> bool:
    return any(FORMAT in piece and _FORMAT_MARKER.search(piece) for piece in pieces)


def read_scene(text: str) -> Loaded:
    document = _Document(text)
    _check_version(document.values.get("version"))
    kind, geographic = _kind(document), document.has("geography")
    columns, labels = _shapes(document, kind)
    x, y = columns[:2]
    if geographic and (wrong := (np.abs(x) > 360) | (np.abs(y) > 90)).any():
        i = int(np.argmax(wrong))
        raise FileError(f"disk {i + 1} is at longitude {x[i]:g}, latitude {y[i]:g}: no place")
    scene = Scene(kind(*columns), labels, origin=_origin(document, len(x)), scale=_scale(document))
    scene = scene.with_label_places(_label_places(document, len(x)))
    scene = scene.hiding(document.marked("hidden", len(x)), _filters(document))
    if document.get("open_ends", bool):
        scene = scene.with_open_ends()
    place = ""
    if geographic:
        caps = _geography(document, *scene.columns())
        scene = replace(scene, disks=caps.disks(), geography=caps)
        place = f", in longitude, latitude and metres on {describe_body(caps.body)}"
    elif crs := document.get("grid", str):
        scene = replace(scene, grid=(grid := Grid(crs)))
        place = f", in {grid.name}"
    notes = [f"Read as a densedisks scene{place}."]
    if scene.origin and scene.origin.source_name:
        sheet = scene.origin.table.sheet and f", {quoted(scene.origin.table.sheet)}"
        notes.append(f"It was imported from {quoted(scene.origin.source_name)}{sheet}.")
    if scene.scale != 1:
        notes.append(f"Every {kind.size_noun} had been multiplied by {scene.scale:g}.")
    return Loaded(scene, _settings(document), notes=tuple(notes))


class _Document:
    """The values of a scene file by their keys, joined as in "table.columns"."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.values: dict[str, Any] = {}
        # A bad batch is reported after the version check: newer versions may use another layout.
        self.shapes: list[_Batch | None] = []
        lists: dict[str, list[Any]] = defaultdict(list)
        for keys, value in walk(text):
            if not isinstance(value, list):
                self.values[".".join(keys)] = value
            elif keys == ("disks",):
                self.shapes.append(_batch(value))
            else:
                lists[".".join(keys)] += value
        self.values |= lists

    def has(self, key: str) -> bool:
        return any(name.split(".")[0] == key for name, v in self.values.items() if v is not None)

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        return _checked(key, self.values.get(key), kind, default)

    def list_of(self, key: str, kind: type) -> list[Any]:
        return [_checked(key, item, kind, kind()) for item in self.get(key, list, [])]

    def marked(self, key: str, count: int) -> Mask:
        """A mask of the disks whose indices are listed under `key`."""
        if not _are_indices(disks := self.get(key, list, []), count):
            raise FileError(f'the scene\'s "{key}" must list disks, counted from 0')
        marked = np.zeros(count, bool)
        marked[disks] = True
        return marked


def _checked(key: str, value: object, kind: type, default: Any) -> Any:
    if value is not None and type(value) is not kind:
        raise FileError(f"the scene's {key} cannot be {quoted(json.dumps(value))}")
    return default if value is None else value


def _are_indices(items: list[Any], count: int) -> bool:
    return not items or (set(map(type, items)) == {int} and 0 <= min(items) <= max(items) < count)


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise FileError('the scene\'s "version" is missing or not a positive whole number')
    if version > VERSION:
        raise FileError(
            f"a newer densedisks saved this scene, in format version {version}; "
            f"this one reads up to version {VERSION}, so update it to open the scene"
        )


def _kind(document: _Document) -> Kind:
    name = document.get("shape", str, DiskFigures.name)
    if name not in KINDS:
        raise FileError(f"the scene's shape is {quoted(name)}, not one of {', '.join(KINDS)}")
    if name != DiskFigures.name and (document.has("geography") or document.has("grid")):
        raise FileError("only disks can have a geography or a grid")
    return KINDS[name]


def _scale(document: _Document) -> float:
    scale = document.values.get("scale", 1)
    if type(scale) not in (int, float) or not 0 < scale <= sys.float_info.max:
        raise FileError(f"the scene's scale is {quoted(json.dumps(scale))}, not a positive number")
    return float(scale)


class _Batch(NamedTuple):
    numbers: Floats  # a row for each shape
    labels: list[str]  # empty if no shape has one


def _batch(rows: list[Any]) -> _Batch | None:
    """None unless each row is the same count of numbers and an optional label. Checked in bulk."""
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
    return _Batch(numbers, labels) if (np.abs(numbers) <= LARGEST).all() else None


def _fits(batch: _Batch | None, kind: Kind) -> bool:
    if batch is None:
        return False
    count, width = batch.numbers.shape
    return not count or (width == len(kind.fields) and bool(kind.valid([*batch.numbers.T]).all()))


def _shapes(document: _Document, kind: Kind) -> tuple[Floats, Labels | None]:
    if not document.shapes:
        raise FileError('the scene has no list of "disks"')
    sound = list(filter(None, takewhile(lambda batch: _fits(batch, kind), document.shapes)))
    count = sum(len(batch.numbers) for batch in sound)
    if len(sound) < len(document.shapes):
        raise _first_fault(document.text, kind, count)
    limits.check_disks(count)
    columns = np.concatenate([batch.numbers.reshape(-1, len(kind.fields)) for batch in sound]).T
    if not any(any(batch.labels) for batch in sound):
        return columns, None
    labels = [np.array(batch.labels or [""] * len(batch.numbers), object) for batch in sound]
    return columns, np.concatenate(labels)


def _first_fault(text: str, kind: Kind, sound: int) -> FileError:
    """The error for the first bad row after the `sound` good ones. Rows were not kept: reparse."""
    lists = (rows for keys, rows in walk(text) if keys == ("disks",) and isinstance(rows, list))
    numbered = islice(enumerate(chain.from_iterable(lists), 1), sound, None)
    number, row = next(each for each in numbered if not _fits(_batch([each[1]]), kind))
    names = ", ".join(kind.fields)
    return FileError(
        f"{kind.noun} {number} is {quoted(json.dumps(row))}, but "
        f"must be [{names}] or [{names}, label], with finite numbers and {kind.rule}"
    )


def _label_places(document: _Document, count: int) -> dict[int, tuple[float, float]]:
    places = {}
    for item in document.get("label_places", list, []):
        match item:
            case [int(disk), int(across) | float(across), int(up) | float(up)] if (
                0 <= disk < count and abs(across) <= _MAX_LABEL_OFFSET >= abs(up)
            ):
                places[int(disk)] = float(across), float(up)
            case _:
                raise FileError(
                    f'the scene\'s "label_places" holds {quoted(json.dumps(item))}, but each must '
                    "be [disk, across, up], with disks counted from 0"
                )
    return places


def _origin(document: _Document, count: int) -> Origin | None:
    if not document.has("table"):
        return None
    blocks, has_row = _rows(document.get("rows", list, []))
    if len(has_row) != count:
        raise FileError(f'the scene has {len(has_row):,} "rows" for {count:,} disks')
    separator = document.get("table.separator", str, ",")
    mark = document.get("table.decimal", str, ".")
    if separator not in SEPARATORS or mark not in (".", ","):
        raise FileError("the table's separator or its decimal mark is not one that is known")
    table = Table(
        blocks,
        Dialect(separator),
        document.list_of("table.columns", str),
        row_noun="row",
        text_columns=frozenset(document.list_of("table.text", int)),
        sheet=document.get("table.sheet", str, ""),
    )
    roles = {role: document.get(f"table.roles.{role}", int, -1) for role in ROLES}
    return Origin(
        table,
        tuple(document.list_of("table.used", int)),
        np.where(has_row, np.cumsum(has_row) - 1, -1),
        document.marked("edited", count) | ~has_row,
        mark,
        document.get("table.source", str, ""),
        {role: column for role, column in roles.items() if 0 <= column < table.width},
        size_unit=unit_named(document.get("table.unit", str, "")),
        groups=_groups(document, count),
    )


def _rows(rows: list[Any]) -> tuple[list[Block], Mask]:
    """The rows in blocks, and which disks have one."""
    blocks, has_row = [], np.ones(len(rows), bool)
    for part in batches("Reading", len(rows), _BLOCK):
        if (kinds := set(map(type, records := rows[part]))) != {str}:
            if not kinds <= {str, type(None)}:
                raise FileError('each of the scene\'s "rows" must be text or null')
            has_row[part] = [row is not None for row in records]
            records = list(compress(records, has_row[part]))
        if (text := "\n".join(records)).count("\n") >= len(records):
            text = "\n".join(record.replace("\n", BREAK) for record in records)
        if records:
            lines = part.start + 1 + np.flatnonzero(has_row[part])
            blocks.append(Block(text.replace("\r", BREAK), lines))
    return blocks, has_row


def _groups(document: _Document, count: int) -> Groups | None:
    if not document.has("groups"):
        return None
    names, codes = document.list_of("groups.names", str), document.get("group", list, [])
    shown = document.get("groups.shown", int, 0)
    if len(codes) != count or not _are_indices([*codes, shown], len(names)):
        raise FileError('the scene\'s "group" must give each disk one of its "groups", from 0')
    return Groups(document.get("groups.by", str, ""), names, np.array(codes, np.int64))


def _filters(document: _Document) -> Filters:
    return Filters(
        tuple(map(parse_condition, document.list_of("filters.where", str))),
        document.get("filters.merge_duplicates", bool, False),
        document.get("groups.shown", int) if document.has("table") else None,
    )


def _settings(document: _Document) -> Settings:
    given = {}
    for name, (holds, wanted) in _SETTINGS.items():
        if (key := f"settings.{name}") in document.values:
            given[name] = value = document.values[key]
            if not holds(value):
                raise FileError(f"the setting {name} is {quoted(json.dumps(value))}, not {wanted}")
    if document.values["version"] < 3 and not given.get("samples"):
        given["draws_per_disk"] = DRAWS_PER_DISK
    return Settings(**given)


def _geography(document: _Document, lon: Floats, lat: Floats, r: Floats) -> Geography:
    body = str(document.values.get("geography.body"))
    radius_of(body)  # raises if there is no such body
    match document.values.get("geography.centre"):
        case None:
            return Geography.around(body, lon, lat, r)
        case [int(a) | float(a), int(b) | float(b)] if abs(a) <= 360 and abs(b) <= 90:
            caps = Geography(body, (float(a), float(b)), lon, lat, r)
            return caps if caps.is_projectable(margin=0) else caps.recentred()
    raise FileError("the geography's centre must be [longitude, latitude]")
