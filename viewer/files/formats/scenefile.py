"""The scene file: JSON with a format name, a version, the settings and one disk to a line."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import Items, Keys, walk
from viewer.files.loaded import Loaded
from viewer.files.writing.atomic import atomic
from viewer.scene.geography import BODIES, Geography
from viewer.scene.scene import Labels, Scene
from viewer.scene.settings import ALGORITHMS, Settings
from viewer.wording import quoted

FORMAT = "densedisks-scene"
VERSION = 1
_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_BATCH = 5000
_SETTINGS = {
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


def save_scene(path: Path, scene: Scene, settings: Settings) -> None:
    """Write atomically. Refuses to replace the file that the scene was imported from."""
    scene.protect_source(path)
    caps = scene.geography
    head = {
        "format": FORMAT,
        "version": VERSION,
        "settings": asdict(settings),
        "geography": caps and {"body": caps.body, "centre": caps.centre},
    }
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as out:
        out.write("{\n")
        for key, value in head.items():
            out.write(f'"{key}": {json.dumps(value, default=lambda number: number.item())},\n')
        out.write('"disks": [')
        for start in range(0, len(scene), _BATCH):
            report("Saving", start / len(scene))
            out.write(("," if start else "") + _lines(scene, slice(start, start + _BATCH)))
        out.write("\n]\n}\n")


def _lines(scene: Scene, part: slice) -> str:
    numbers = zip(*(column[part].tolist() for column in scene.columns()), strict=True)
    if scene.labels is None:
        return ",".join(f"\n[{x}, {y}, {r}]" for x, y, r in numbers)
    labels = map(json.dumps, scene.labels[part])
    return ",".join(
        f"\n[{x}, {y}, {r}, {label}]" for (x, y, r), label in zip(numbers, labels, strict=True)
    )


def read_scene(text: str) -> Loaded:
    fields: dict[Keys, Any] = {}
    batches: list[tuple[Floats, Labels]] = []
    fault, count = None, 0
    for keys, value in walk(text):
        if keys != ("disks",) or not isinstance(value, Items):
            fields[keys] = value.values if isinstance(value, Items) else value
            continue
        # A fault waits for the version: a newer format may hold its disks in another way.
        fault = fault or _fault(value.values, count)
        if not fault:
            batches.append(_arrays(value.values))
        count += len(value.values)
        limits.check_disks(count)
    _check_version(fields.get(("version",)))
    if fault or not batches:
        raise FileError(fault or 'the scene has no list of "disks"')
    numbers, labels = (np.concatenate(parts) for parts in zip(*batches, strict=True))
    x, y, r = numbers.T.copy()
    caps = _geography(fields, x, y, r)
    disks = caps.disks() if caps else Disks(x, y, r)
    labelled = any(any(names) for _, names in batches)
    place = f", in longitude, latitude and metres on {caps.body.title()}" if caps else ""
    scene = Scene(disks, labels if labelled else None, caps)
    return Loaded(scene, _settings(fields), notes=(f"Read as a densedisks scene{place}.",))


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise FileError('the scene\'s "version" is missing or not a positive whole number')
    if version > VERSION:
        raise FileError(
            f"a newer densedisks saved this scene, in format version {version}; "
            f"this one reads up to version {VERSION}, so update it to open the scene"
        )


def _fault(disks: list[Any], before: int) -> str | None:
    for number, disk in enumerate(disks, before + 1):
        match disk:
            case [x, y, r] | [x, y, r, str()] if {type(x), type(y), type(r)} <= {int, float}:
                if abs(x) <= 1e300 and abs(y) <= 1e300 and 0 <= r <= 1e300:
                    continue
        return (
            f"disk {number} is {quoted(json.dumps(disk))}, but must be [x, y, r] or "
            "[x, y, r, label], with finite numbers and a radius that is not negative"
        )
    return None


def _arrays(disks: list[Any]) -> tuple[Floats, Labels]:
    numbers = np.array([disk[:3] for disk in disks], float).reshape(-1, 3)
    return numbers, np.array([disk[3] if len(disk) > 3 else "" for disk in disks], object)


def _settings(fields: dict[Keys, Any]) -> Settings:
    given = {name: fields[key] for name in _SETTINGS if (key := ("settings", name)) in fields}
    for name, value in given.items():
        holds, wanted = _SETTINGS[name]
        if not holds(value):  # type: ignore[no-untyped-call]
            raise FileError(f"the setting {name} is {quoted(json.dumps(value))}, not {wanted}")
    return Settings(**given)


def _geography(fields: dict[Keys, Any], lon: Floats, lat: Floats, r: Floats) -> Geography | None:
    if all(value is None for keys, value in fields.items() if keys[:1] == ("geography",)):
        return None
    body = fields.get(("geography", "body"))
    if not isinstance(body, str) or body not in BODIES:
        raise FileError(f"the geography's body must be one of {', '.join(BODIES)}")
    if (wrong := (np.abs(lon) > 360) | (np.abs(lat) > 90)).any():
        i = int(np.argmax(wrong))
        raise FileError(f"disk {i + 1} is at longitude {lon[i]:g}, latitude {lat[i]:g}: no place")
    match fields.get(("geography", "centre")):
        case None:
            return Geography.around(body, lon, lat, r)
        case [int() | float() as a, int() | float() as b] if abs(a) <= 360 and abs(b) <= 90:
            caps = Geography(body, (float(a), float(b)), lon, lat, r)
            return caps if caps.is_projectable(margin=0) else caps.recentred()
    raise FileError("the geography's centre must be [longitude, latitude]")
