"""Writing the scene file, in its newest version."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from algorithms.arrays import Ints
from viewer.files.formats.scenefile import FORMAT, SEPARATORS, VERSION
from viewer.files.rows.scenetable import size_unit, take_rows
from viewer.files.writing.atomic import atomic
from viewer.scene.origin import Origin
from viewer.scene.scene import Scene
from viewer.scene.settings import Settings
from viewer.scene.table import BREAK, batches, block_of

_BATCH = 5000
_NUMBERS_PER_LINE = 20


def save_scene(path: Path, scene: Scene, settings: Settings) -> None:
    """Write atomically. Refuses to replace the file that the scene was imported from."""
    with atomic(path) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as out:
        write_scene(out, scene, settings)


def write_scene(out: TextIO, scene: Scene, settings: Settings) -> None:
    # The file stores unprojected coordinates, so skip projecting the hidden disks.
    whole = replace(scene, disks=scene.kind(*scene.columns()), geography=None).whole()
    head = (f'"{key}": {_json(value)}' for key, value in _head(scene, settings).items())
    out.write("{\n" + ",\n".join(head))
    _write_list(out, "disks", _disk_lines(whole))
    if dragged := whole.label_places():
        _write_list(out, "label_places", map(_json, dragged))
    if origin := whole.origin:
        _write_list(out, "rows", _row_lines(origin))
        _write_list(out, "edited", _number_lines(np.flatnonzero(origin.edited)))
    if groups := whole.groups:
        _write_list(out, "group", _number_lines(groups.codes))
    if scene.hidden:
        _write_list(out, "hidden", _number_lines(np.flatnonzero(~scene.is_shown)))
    out.write("\n}\n")


def _head(scene: Scene, settings: Settings) -> dict[str, Any]:
    caps, origin, filters = scene.geography, scene.origin, scene.filters
    head: dict[str, Any] = {
        "format": FORMAT,
        "version": VERSION,
        "shape": scene.kind.name,
        "settings": asdict(settings),
        "geography": caps and {"body": caps.body, "centre": caps.centre},
    }
    if scene.scale != 1:
        head["scale"] = scene.scale
    if scene.grid:
        head["grid"] = scene.grid.crs
    if origin:
        head["table"] = {
            "source": origin.source_name,
            "columns": list(origin.table.names),
            "used": sorted(set(origin.used)),
            "roles": dict(origin.roles),
            "text": sorted(origin.table.text_columns),
            "separator": _kept_separator(origin) or ",",
            "decimal": origin.decimal_mark,
            "unit": size_unit(scene),
        }
        if origin.table.sheet and len(origin.table.sheets) != 1:
            head["table"]["sheet"] = origin.table.sheet
    if scene.kind.open_ends:
        head["open_ends"] = True
    if groups := scene.groups:
        head["groups"] = {"by": groups.column, "names": groups.names, "shown": filters.group}
    if filters.conditions or filters.merge_duplicates:
        where = list(map(str, filters.conditions))
        head["filters"] = {"where": where, "merge_duplicates": filters.merge_duplicates}
    return head


def _write_list(out: TextIO, key: str, batches: Iterable[str]) -> None:
    out.write(f',\n"{key}": [')
    for count, batch in enumerate(batches):
        out.write((",\n" if count else "\n") + batch)
    out.write("\n]")


def _disk_lines(scene: Scene) -> Iterator[str]:
    template = ", ".join(["%r"] * len(scene.kind.fields))
    for part in batches("Saving the scene", len(scene), _BATCH):
        numbers = zip(*(column[part].tolist() for column in scene.columns()), strict=True)
        if scene.labels is None:
            yield ",\n".join(f"[{template}]" % row for row in numbers)
        else:
            labelled = zip(numbers, map(json.dumps, scene.labels[part]), strict=True)
            yield ",\n".join(f"[{template % row}, {label}]" for row, label in labelled)


def _row_lines(origin: Origin) -> Iterator[str]:
    """Each disk's row as one string of separated cells; null for a disk that was drawn."""
    table, start = take_rows(origin.table, origin.rows), 0
    for block in table.each_block("Saving the rows"):
        if not _kept_separator(origin):
            block = block_of([(0, table.dialect.split(record)) for record in block.records()])
        records = np.array([text.replace(BREAK, "\n") for text in block.records()], object)
        records[origin.rows[start : start + len(block)] < 0] = None
        start += len(block)
        yield json.dumps(records.tolist(), separators=(",\n", ":"))[1:-1]


def _kept_separator(origin: Origin) -> str | None:
    """The table's separator, or None if its rows must be rewritten with commas (spaced text)."""
    separator = origin.table.dialect.separator
    return separator if separator in SEPARATORS else None


def _number_lines(numbers: Ints) -> Iterator[str]:
    for start in range(0, len(numbers), _NUMBERS_PER_LINE):
        yield str(numbers[start : start + _NUMBERS_PER_LINE].tolist())[1:-1]


def _json(value: object) -> str:
    return json.dumps(value, default=lambda number: number.item())
