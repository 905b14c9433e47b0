"""GeoJSON points, and JSON lists of records, of rows or of columns, as a table."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import Items, Keys, walk, whole
from viewer.files.tables.header import with_header
from viewer.files.tables.names import place_rank
from viewer.scene.table import Block, Table, block_of, blocks_of
from viewer.wording import counted, listed, quoted

_MOST_KEYS = 2000
_HEADER_KEYS = ("columns", "header", "headers", "fields", "columnNames")
_OTHER_SHAPES = "(multi)?(linestring|polygon)|geometrycollection|none"
_IN_DEGREES = re.compile(
    r"CRS:?(84|83|27)|EPSG\D*(\d+\.\d+\D+)?(4\d{3}|7844|6318|6668)$", re.IGNORECASE
)


class _List:
    """One list in the document, stored as rows while it is read."""

    def __init__(self) -> None:
        self.columns: dict[str, None] = {}
        self.blocks: list[Block] = []
        self.scalars: list[Any] = []
        self.shapes: list[int] = []  # features that are no points
        self.count = self.records = self.features = 0

    def extend(self, items: list[Any]) -> None:
        rows: list[tuple[int, list[object]]] = []
        if not self.blocks and not any(isinstance(item, dict | list) for item in items):
            self.scalars += items
            limits.check_disks(len(self.scalars))
            return
        for item in items:
            self.count += 1
            if isinstance(item, dict):
                self.records += 1
                rows += ((self.count, self._row(record)) for record in self._records(item))
            else:
                rows.append((self.count, [*map(_cell, item if isinstance(item, list) else [item])]))
        limits.check_disks(self.count)
        if rows:
            self.blocks.append(block_of(rows))

    def _records(self, item: dict[str, Any]) -> list[dict[str, object]]:
        if not _is_feature(item):
            return [_flat(item)]
        self.features += 1
        found = item.get("properties", item.get("attributes"))
        properties = _flat(found) if isinstance(found, dict) else {}
        if "id" in item:
            properties.setdefault("id", _cell(item["id"]))
        # No key of the file is like these, so the geometry cannot be taken for a property.
        return [{"\0x": x, "\0y": y, **properties} for x, y in self._places(item.get("geometry"))]

    def _places(self, geometry: Any) -> list[tuple[object, object]]:
        if not isinstance(geometry, dict):
            return [(None, None)]
        match str(geometry.get("type")).strip().casefold(), geometry:
            case "point", {"coordinates": [x, y, *_]}:
                return [(_cell(x), _cell(y))]
            case "none", {"x": x, "y": y}:  # as ArcGIS writes a point
                return [(_cell(x), _cell(y))]
            case "multipoint", {"coordinates": [_, *_] as points}:
                return [self._places({"type": "Point", "coordinates": p})[0] for p in points]
            case _, {"coordinates": [] | None}:
                pass
            case "point", _:
                raise FileError(f"feature {self.count}: a point needs two coordinates")
            case kind, _ if re.fullmatch(_OTHER_SHAPES, kind):
                self.shapes.append(self.count)
            case kind, _:
                raise FileError(f"feature {self.count}: {quoted(kind)} is no kind of geometry")
        return [(None, None)]

    def _row(self, record: dict[str, object]) -> list[object]:
        if not record.keys() <= self.columns.keys():
            self.columns |= dict.fromkeys(record)
            if len(self.columns) > _MOST_KEYS:
                raise FileError(f"its records have more than {_MOST_KEYS} different keys")
        return list(map(record.get, self.columns))

    def table(self, key: str, crs: str, header: Sequence[str] = ()) -> Table:
        names = list(self.columns or header)
        table = Table(self.blocks, names=names, row_noun="record", typed=True, only_data=True)
        where = f" under {quoted(key)}" if key else ""
        if not self.records:
            table = replace(table, notes=(f"Read as a JSON list of rows{where}.",))
            return table if header else with_header(table)
        if not self.features:
            return replace(table, notes=(f"Read as a JSON list of records{where}.",))
        if len(self.shapes) == self.features:
            raise FileError("none of its features is a point, and only points can be read")
        planar = bool(crs) and not _IN_DEGREES.search(crs)
        roles = dict(
            zip(
                ("x", "y") if planar else ("lon", "lat"),
                map(names.index, ("\0x", "\0y")),
                strict=True,
            )
        )
        for role, column in roles.items():
            names[column] = {"lon": "longitude", "lat": "latitude"}.get(role, role)
        notes = ["Read as GeoJSON; the place is that of each point."]
        if self.shapes:
            others = counted(len(self.shapes), "other shape")
            notes.append(
                f"Only points can be read, not its {others}: {listed('feature', self.shapes)}."
            )
        warning = (
            f"The coordinates are in {quoted(crs)} and are taken as planar, in that system's unit."
        )
        return replace(
            table, notes=tuple(notes), warnings=(warning,) * planar, row_noun="feature", roles=roles
        )


def read_records(text: str) -> Table:
    lists: dict[Keys, _List] = defaultdict(_List)
    fields: dict[Keys, Any] = {}
    for keys, value in walk(text):
        if isinstance(value, Items):
            lists[keys].extend(value.values)
        else:
            fields[keys] = value
    wkid = fields.get(("spatialReference", "wkid"))
    crs = f"EPSG:{wkid}" if wkid else str(fields.get(("crs", "properties", "name"), ""))
    if fields.get(("type",)) == "Feature":
        return _alone(whole(text), crs)
    if fields.get(("type",)) in ("Point", "MultiPoint"):
        return _alone({"type": "Feature", "geometry": whole(text)}, crs)
    filled = {keys: found for keys, found in lists.items() if found.blocks}
    columns = _columns(lists)
    if columns and place_rank(list(columns.names)) is not None:
        return columns
    if not filled:
        return columns or _keyed(fields)
    keys = max(filled, key=lambda k: (_has_places(filled[k]), filled[k].count))
    table = filled[keys].table(".".join(keys), crs, _header(lists))
    if others := [quoted(".".join(k)) for k in filled if k != keys and _has_places(filled[k])]:
        warning = f"The places under {', '.join(others[:5])} were not read."
        return replace(table, warnings=(*table.warnings, warning))
    return table


def _is_feature(item: dict[str, Any]) -> bool:
    geometry = item.get("geometry")
    if isinstance(geometry, dict) and ("coordinates" in geometry or "attributes" in item):
        return not item.keys().isdisjoint(("properties", "attributes", "type"))
    return item.get("type") == "Feature"


def _header(lists: dict[Keys, _List]) -> list[str]:
    """From {"columns": ["x", "y", "r"], "data": [[…], …]}."""
    named = (found for keys, found in lists.items() if keys and keys[-1] in _HEADER_KEYS)
    return next(([*map(str, found.scalars)] for found in named if found.scalars), [])


def _has_places(found: _List) -> bool:
    return found.features > 0 or place_rank(list(found.columns)) is not None


def _alone(record: dict[str, Any], crs: str) -> Table:
    found = _List()
    found.extend([record])
    return found.table("", crs)


def _columns(lists: dict[Keys, _List]) -> Table | None:
    """From {"x": [...], "y": [...], "r": [...]}."""
    columns = {".".join(keys): found.scalars for keys, found in lists.items() if found.scalars}
    if len(columns) < 2:
        return None
    rows = enumerate(zip_longest(*columns.values()), 1)
    notes = ("Read as JSON with a list for each column.",)
    return Table(
        blocks_of(rows),
        names=list(columns),
        notes=notes,
        row_noun="record",
        typed=True,
        only_data=True,
    )


def _keyed(fields: dict[Keys, Any]) -> Table:
    """From {"a": {"x": 1, "y": 2}, ...}, or from {"x": {"0": 1, ...}, ...} as pandas writes."""
    by_column = place_rank([keys[0] for keys in fields if len(keys) == 2]) is not None
    records: dict[Keys, dict[str, Any]] = defaultdict(dict)
    for keys, value in fields.items():
        if len(keys) > 1 and by_column:
            records[keys[1:]][keys[0]] = value
        else:
            records[keys[:-1]].update({"id": "".join(keys[-2:-1]), keys[-1]: value} if keys else {})
    found = _List()
    found.extend([record for record in records.values() if place_rank(list(record)) is not None])
    if not found.blocks:
        raise FileError("the JSON holds no records with a place, and no GeoJSON points")
    return found.table("", "")


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, object]:
    """Inner keys are joined with points, as in "location.lat"."""
    flat: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = _cell(value)
    return flat


def _cell(value: Any) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict | bool) else value
