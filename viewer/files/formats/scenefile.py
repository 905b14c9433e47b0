"""Reading the scene file: JSON with one disk to a line. Version 2 adds keys to version 1."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats, Mask
from algorithms.progress import report
from algorithms.shapes.disks import LARGEST
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import Items, Keys, walk
from viewer.files.loaded import Loaded
from viewer.scene.filters import Filters, parse_condition
from viewer.scene.geography import Geography, describe_body, radius_of
from viewer.scene.grid import Grid
from viewer.scene.scene import Labels, Origin, Scene
from viewer.scene.settings import ALGORITHMS, Settings
from viewer.scene.table import BREAK, Block, Dialect, Table
from viewer.wording import quoted

Fields = dict[Keys, Any]

FORMAT = "densedisks-scene"
VERSION = 2
SEPARATORS = (",", ";", "\t", "|")
_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_LONG_LISTS = ("disks", "rows", "edited", "hidden")
_PIECE = 2**17  # characters decoded in one call
_DIGITS = dict.fromkeys(map(ord, "0123456789.eE+- \n"))
_SETTINGS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "algorithm": (lambda v: v in ALGORITHMS, f"one of {', '.join(ALGORITHMS)}"),
    "eps": (lambda v: type(v) is float and 0 < v < 1, "a number between 0 and 1"),
    "seed": (lambda v: type(v) is int and v >= 0, "a whole number from 0 up"),
    "step": (lambda v: type(v) is int and v >= 0, "a whole number from 0 up"),
    "provable": (lambda v: type(v) is bool, "true or false"),
    "psi": (lambda v: v is None or (type(v) is int and v > 0), "null or a positive whole number"),
}
_SETTINGS["samples"] = _SETTINGS["psi"]


def is_scene(pieces: list[str]) -> bool:
    return any(FORMAT in piece and _MARK.search(piece) for piece in pieces)


def read_scene(text: str) -> Loaded:
    try:
        fields, lists = _parse_as_written(text)
    except (FileError, ValueError, RecursionError):  # laid out otherwise, or damaged
        fields, lists = _parse(text)
    _check_version(fields.get(("version",)))
    if "disks" not in lists:
        raise FileError('the scene has no list of "disks"')
    (x, y, r), labels = _disks(lists["disks"])
    geographic = _has(fields, "geography")
    if geographic and (wrong := (np.abs(x) > 360) | (np.abs(y) > 90)).any():
        i = int(np.argmax(wrong))
        raise FileError(f"disk {i + 1} is at longitude {x[i]:g}, latitude {y[i]:g}: no place")
    scene = Scene(Disks(x, y, r), labels, origin=_origin(fields, lists, len(x)))
    scene = scene.hiding(_marked(lists, "hidden", len(x)), _filters(fields))
    place = ""
    if geographic:
        caps = _geography(fields, *scene.columns())
        scene = replace(scene, disks=caps.disks(), geography=caps)
        place = f", in longitude, latitude and metres on {describe_body(caps.body)}"
    elif crs := _field(fields, ("grid",), str, ""):
        scene = replace(scene, grid=(grid := Grid(crs)))
        place = f", in {grid.name}"
    notes = [f"Read as a densedisks scene{place}."]
    if scene.origin and scene.origin.source_name:
        notes.append(f"It was imported from {quoted(scene.origin.source_name)}.")
    return Loaded(scene, _settings(fields), notes=tuple(notes))


def _parse(text: str) -> tuple[Fields, dict[str, list[Any]]]:
    """The small values by their keys, and each long list in batches."""
    fields: Fields = {}
    lists: dict[str, list[Any]] = {}
    for keys, value in walk(text):
        if not isinstance(value, Items):
            fields[keys] = value
        elif len(keys) == 1 and keys[0] in _LONG_LISTS:
            lists.setdefault(keys[0], []).append(_packed(keys[0], value.values))
        else:
            fields[keys] = fields.get(keys, []) + value.values
    return fields, lists


def _parse_as_written(text: str) -> tuple[Fields, dict[str, list[Any]]]:
    """As `_parse`, but several times quicker, for long lists that break lines between items."""
    rest, at, long_lists = [], 0, {}
    for key in _LONG_LISTS:
        opening = f'\n"{key}": ['
        if (start := text.find(opening + "\n", at)) >= 0:
            rest.append(text[at : start + len(opening)])
            at = text.index("\n]", start)
            pieces = _pieces(text, start + len(opening), at)
            long_lists[key] = [_decoded(key, piece) for piece in pieces]
    fields, lists = _parse("".join([*rest, text[at:]]))
    return fields, lists | long_lists


def _pieces(text: str, start: int, end: int) -> Iterator[str]:
    while (cut := text.find(",\n", start + _PIECE, end)) >= 0:
        report("Reading", start / len(text))
        yield text[start:cut]
        start = cut + 1
    yield text[start:end]


def _decoded(key: str, piece: str) -> Any:
    """Disks without labels are decoded as one flat list, which spares making a list for each."""
    if key == "disks":
        skeleton = piece.translate(_DIGITS) + ","
        if skeleton == "[,,]," * (len(skeleton) // 5):
            flat = json.loads("[" + piece.replace("[", " ").replace("]", " ") + "]")
            return _packed_numbers(flat, None)
    return _packed(key, json.loads(f"[{piece}]"))


def _packed(key: str, values: list[Any]) -> Any:
    """Disks become arrays at once, or stay a list if one is faulty; other items stay a list."""
    if key != "disks" or not set(map(type, values)) <= {list}:
        return values
    widths = set(map(len, values))
    labels = [disk[3] if len(disk) > 3 else "" for disk in values] if 4 in widths else None
    flat = list(chain.from_iterable(disk[:3] for disk in values))
    sound = widths <= {3, 4} and set(map(type, flat)) <= {int, float}
    if not sound or not set(map(type, labels or ())) <= {str}:
        return values
    return _packed_numbers(flat, labels)


def _packed_numbers(flat: list[float], labels: list[str] | None) -> Any:
    try:
        numbers = np.array(flat, float).reshape(-1, 3)
        if np.all(np.abs(numbers) <= LARGEST) and np.all(numbers[:, 2] >= 0):
            return numbers, labels
    except OverflowError:
        pass
    return [flat[at : at + 3] for at in range(0, len(flat), 3)]


def _disks(batches: list[Any]) -> tuple[Floats, Labels | None]:
    count = 0
    for batch in batches:
        if isinstance(batch, list):
            at = next(
                i for i, disk in enumerate(batch) if isinstance(_packed("disks", [disk]), list)
            )
            raise FileError(
                f"disk {count + at + 1} is {quoted(json.dumps(batch[at]))}, but must be [x, y, r] "
                "or [x, y, r, label], with finite numbers and a radius that is not negative"
            )
        count += len(batch[0])
    limits.check_disks(count)
    columns = np.concatenate([numbers for numbers, _ in batches]).T
    if not any(any(labels or ()) for _, labels in batches):
        return columns, None
    names = (np.array(labels or [""] * len(numbers), object) for numbers, labels in batches)
    return columns, np.concatenate(list(names))


def _origin(fields: Fields, lists: dict[str, list[Any]], count: int) -> Origin | None:
    if not _has(fields, "table"):
        return None
    blocks, has_row = [], [np.zeros(0, bool)]
    for batch in lists.get("rows", []):
        if not set(map(type, batch)) <= {str, type(None)}:
            raise FileError('each of the scene\'s "rows" must be text or null')
        has_row.append(np.array(batch, object) != None)  # noqa: E711
        records = batch if has_row[-1].all() else [row for row in batch if row is not None]
        if (text := "\n".join(records)).count("\n") >= len(records):
            text = "\n".join(record.replace("\n", BREAK) for record in records)
        blocks.append((text.replace("\r", BREAK), len(records)))
    if len(present := np.concatenate(has_row)) != count:
        raise FileError(f'the scene has {len(present):,} "rows" for {count:,} disks')
    separator = _field(fields, ("table", "separator"), str, ",")
    mark = _field(fields, ("table", "decimal"), str, ".")
    if separator not in SEPARATORS or mark not in (".", ","):
        raise FileError("the table's separator or its decimal mark is not one that is known")
    lines = np.split(np.flatnonzero(present) + 1, np.cumsum([size for _, size in blocks]))
    table = Table(
        [Block(text, at) for (text, size), at in zip(blocks, lines, strict=False) if size],
        Dialect(separator),
        _list_field(fields, ("table", "columns"), str),
        row_noun="row",
    )
    return Origin(
        table,
        tuple(_list_field(fields, ("table", "used"), int)),
        np.where(present, np.cumsum(present) - 1, -1),
        _marked(lists, "edited", count) | ~present,
        mark,
        _field(fields, ("table", "source"), str, ""),
    )


def _filters(fields: Fields) -> Filters:
    conditions = map(parse_condition, _list_field(fields, ("filters", "where"), str))
    return Filters(tuple(conditions), _field(fields, ("filters", "merge_duplicates"), bool, False))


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
    return Settings(**given)


def _geography(fields: Fields, lon: Floats, lat: Floats, r: Floats) -> Geography:
    body = str(fields.get(("geography", "body")))
    radius_of(body)  # raises if there is no such body
    match fields.get(("geography", "centre")):
        case None:
            return Geography.around(body, lon, lat, r)
        case [int() | float() as a, int() | float() as b] if abs(a) <= 360 and abs(b) <= 90:
            caps = Geography(body, (float(a), float(b)), lon, lat, r)
            return caps if caps.is_projectable(margin=0) else caps.recentred()
    raise FileError("the geography's centre must be [longitude, latitude]")
