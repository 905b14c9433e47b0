"""GeoJSON, and JSON lists of records, of rows or of columns, as a table."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, zip_longest
from typing import Any

import numpy as np
import orjson

from viewer import limits
from viewer.errors import FileError
from viewer.files.formats.jsonstream import Keys, walk, whole
from viewer.files.source import Source
from viewer.files.tables.geometry import noting_other_shapes, with_geometry
from viewer.files.tables.names import extents_named, has_place_names
from viewer.files.tables.sheets import as_sheet, find_sheet
from viewer.files.tables.systems import DEGREES, place_names, with_place
from viewer.scene.table import Block, Table, block_of, blocks_of, cell
from viewer.wording import quoted

_MAX_KEYS = 2000
_HEADER_KEYS = ("columns", "header", "headers", "fields", "columnNames")
_OTHER_SHAPES = "(multi)?(linestring|polygon)|geometrycollection|none"
_X, _Y = "\0x", "\0y"  # column names for the coordinates that cannot clash with a file's keys
_FULL_BLOCK_ROWS = 5000


def read_json(source: Source) -> list[Table]:
    lists: dict[Keys, _Records] = defaultdict(_Records)
    fields: dict[Keys, Any] = {}
    for keys, value in walk(text := "".join(source.document)):
        if isinstance(value, list):
            lists[keys].extend(value)
        else:
            fields[keys] = value
    crs, kind = _system(fields), fields.get(("type",))
    if kind == "Feature":
        return [_table_of([whole(text)], crs)]
    if kind in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
        return [_table_of([{"type": "Feature", "geometry": whole(text)}], crs)]
    filled = {".".join(keys): found for keys, found in lists.items() if found.blocks}
    if (columns := _columns(lists)) and (has_place_names(columns.names) or not filled):
        return [columns]
    if not filled:
        return [_table_of(_keyed_records(fields), "")]
    names = list(filter(None, filled))
    if source.sheet is None:
        name = max(filled, key=lambda name: (filled[name].has_shapes(), filled[name].count))
    else:
        name = find_sheet(names, source.sheet)
    others = [other for other in names if source.sheet is None and filled[other].has_shapes()]
    return [as_sheet(filled[name].table(name, crs, _header(lists)), name, names, others)]


def _system(fields: dict[Keys, Any]) -> str:
    """The coordinate system named by ArcGIS or 2008 GeoJSON, or else longitude and latitude."""
    if isinstance(code := fields.get(("spatialReference", "wkid")), int):
        return f"{'EPSG' if code < 2**15 else 'ESRI'}:{code}"
    named = fields.get(("crs", "properties", "name")) or fields.get(("spatialReference", "wkt"))
    return str(named) if named and not str(named).endswith("CRS84") else DEGREES


def _is_feature(item: dict[str, Any]) -> bool:
    geometry = item.get("geometry")
    if isinstance(geometry, dict) and ("coordinates" in geometry or "attributes" in item):
        return not item.keys().isdisjoint(("properties", "attributes", "type"))
    return item.get("type") == "Feature"


def _header(lists: dict[Keys, "_Records"]) -> list[str]:
    """The column names in a document like {"columns": ["x", "y", "r"], "data": [[…], …]}."""
    named = (found for keys, found in lists.items() if keys and keys[-1] in _HEADER_KEYS)
    return next(([*map(str, found.scalars)] for found in named if found.scalars), [])


def _table_of(records: list[Any], crs: str) -> Table:
    found = _Records()
    found.extend(records)
    return found.table("", crs)


def _columns(lists: dict[Keys, "_Records"]) -> Table | None:
    """The table in a document like {"x": [...], "y": [...], "r": [...]}, or None."""
    columns = {".".join(keys): found.scalars for keys, found in lists.items() if found.scalars}
    if len(columns) < 2:
        return None
    rows = enumerate(zip_longest(*columns.values()), 1)
    return Table.of_records(
        blocks_of(rows), list(columns), "JSON with a list for each column", "record"
    )


def _keyed_records(fields: dict[Keys, Any]) -> list[dict[str, Any]]:
    """The records in {"a": {"x": 1, "y": 2}, ...}, or in pandas' {"x": {"0": 1, ...}, ...}."""
    by_column = has_place_names(keys[0] for keys in fields if len(keys) == 2)
    records: dict[Keys, dict[str, Any]] = defaultdict(dict)
    for keys, value in fields.items():
        if len(keys) > 1 and by_column:
            records[keys[1:]][keys[0]] = value
        else:
            records[keys[:-1]].update({"id": "".join(keys[-2:-1]), keys[-1]: value} if keys else {})
    if not (placed := list(filter(has_place_names, records.values()))):
        raise FileError("the JSON holds no records with a place, and no GeoJSON points")
    return placed


class _Records:
    """One list in the document, stored as rows while it is read."""

    def __init__(self) -> None:
        self.columns: dict[str, None] = {}
        self.texts: set[int] = set()  # the columns that hold strings
        self.blocks: list[Block] = []
        self.scalars: list[Any] = []
        self.shapes: dict[int, str | None] = {}  # non-points by number: a polygon's GeoJSON or None
        self.count = 0
        self.is_coco = False

    def extend(self, items: list[Any]) -> None:
        if not self.blocks and not any(isinstance(item, dict | list) for item in items):
            self.scalars += items
            limits.check_disks(len(self.scalars))
            return
        if items:
            block = self._uniform_points(items) or block_of([*chain(*map(self._rows, items))])
            if self.blocks and len(last := self.blocks[-1]) < _FULL_BLOCK_ROWS:
                block = Block(f"{last.text}\n{block.text}", np.append(last.lines, block.lines))
                self.blocks.pop()
            self.blocks.append(block)
        limits.check_disks(self.count)

    def _uniform_points(self, items: list[Any]) -> Block | None:
        """Fast path for point features that all have the keys seen so far; None otherwise."""
        try:
            shapes, properties = [i["geometry"] for i in items], [i["properties"] for i in items]
            if {shape["type"] for shape in shapes} != {"Point"} or _X not in self.columns:
                return None
            places = [shape["coordinates"] for shape in shapes]
            if set(map(type, places)) != {list}:
                return None
            named = {_X: [place[0] for place in places], _Y: [place[1] for place in places]}
            if "id" in items[0] and "id" not in properties[0]:
                named["id"] = [item["id"] for item in items]
            if set(map(len, properties)) != {len(self.columns) - len(named)}:
                return None
            columns = [named.get(key) or [p[key] for p in properties] for key in self.columns]
        except (LookupError, TypeError):
            return None
        kinds = [set(map(type, column)) for column in columns]
        if any(dict in kind for kind in kinds):
            return None
        self.texts |= {at for at, kind in enumerate(kinds) if str in kind}
        lines = np.arange(len(items)) + self.count + 1
        self.count += len(items)
        rows = zip(*map(_as_csv, columns, kinds), strict=True)
        return Block("\n".join(map(",".join, rows)), lines)

    def _rows(self, item: Any) -> list[tuple[int, list[object]]]:
        self.count += 1
        if not isinstance(item, dict):
            return [(self.count, [*map(_cell, item if isinstance(item, list) else [item])])]
        if "image_id" in item and "bbox" in item:
            self.is_coco, item = True, _annotation(item)
        if not _is_feature(item):
            return [(self.count, self._row(item))]
        found = item.get("properties", item.get("attributes"))
        properties = found if isinstance(found, dict) else {}
        if "id" in item:
            properties.setdefault("id", item["id"])
        places = self._coordinates(item.get("geometry"))
        return [(self.count, self._row({_X: x, _Y: y, **properties})) for x, y in places]

    def _coordinates(self, geometry: Any) -> list[tuple[object, object]]:
        if not isinstance(geometry, dict):
            return [(None, None)]
        match str(geometry.get("type")).strip().casefold(), geometry:
            case ("point", {"coordinates": [x, y, *_]}) | ("none", {"x": x, "y": y}):  # or ArcGIS's
                return [(_cell(x), _cell(y))]
            case "multipoint", {"coordinates": [_, *_] as points}:
                return [self._coordinates({"type": "Point", "coordinates": p})[0] for p in points]
            case _, {"coordinates": [] | None}:
                pass
            case "point", _:
                raise FileError(f"feature {self.count}: a point needs two coordinates")
            case kind, _ if re.fullmatch(_OTHER_SHAPES, kind):
                self.shapes[self.count] = json.dumps(geometry) if "polygon" in kind else None
            case kind, _:
                raise FileError(f"feature {self.count}: {quoted(kind)} is no kind of geometry")
        return [(None, None)]

    def _row(self, record: dict[str, Any]) -> list[object]:
        record = _flattened(record)
        if not record.keys() <= self.columns.keys():
            self.columns |= dict.fromkeys(record)
            if len(self.columns) > _MAX_KEYS:
                raise FileError(f"its records have more than {_MAX_KEYS} different keys")
        values = list(map(record.get, self.columns))
        self.texts.update(at for at, value in enumerate(values) if type(value) is str)
        return list(map(_cell, values))

    def has_shapes(self) -> bool:
        names = list(self.columns)
        return _X in names or has_place_names(names) or bool(extents_named(names))

    def table(self, key: str, crs: str, header: Sequence[str] = ()) -> Table:
        names, where = list(self.columns or header), f" under {quoted(key)}" if key else ""
        if self.is_coco or _X not in self.columns:
            kind = f"a JSON list of {'records' if self.columns else 'rows'}{where}"
            kind, by = ("COCO annotations", "image_id") if self.is_coco else (kind, "")
            return replace(Table.of_records(self.blocks, names, kind, "record", self.texts), by=by)
        table = Table.of_records(self.blocks, names, "GeoJSON", "feature", self.texts)
        x, y = names.index(_X), names.index(_Y)
        if self.shapes and not any(row[x] for row in table.rows()):
            shapes = list(map(self.shapes.get, table.lines.tolist()))
            return with_geometry(_without_columns(table, x, y), shapes, crs)
        names[x], names[y] = place_names(crs)
        table = replace(table, notes=("Read as GeoJSON; the place is that of each point.",))
        return with_place(noting_other_shapes(table, list(self.shapes)), (x, y), crs)


def _annotation(item: dict[str, Any]) -> dict[str, Any]:
    """Split COCO's bbox into a corner and a size, and drop the long, unused outlines."""
    box = item["bbox"] if isinstance(item["bbox"], list) and len(item["bbox"]) == 4 else [None] * 4
    kept = {k: value for k, value in item.items() if k not in ("bbox", "segmentation", "keypoints")}
    return kept | dict(zip(("xmin", "ymin", "width", "height"), box, strict=True))


def _without_columns(table: Table, *dropped: int) -> Table:
    kept = [column for column in range(table.width) if column not in dropped]
    rows = ([cell(row, column) for column in kept] for row in table.rows())
    return replace(
        table,
        blocks=blocks_of(zip(table.lines.tolist(), rows, strict=True)),
        names=[table.names[column] for column in kept],
        text_columns=frozenset(at for at, c in enumerate(kept) if c in table.text_columns),
    )


def _as_csv(column: list[Any], kinds: set[type]) -> list[str]:
    """Format a column as CSV cells. orjson formats numbers ten times faster than Python."""
    if kinds <= {int, float}:
        with suppress(orjson.JSONEncodeError):  # an integer beyond 64 bits
            if "null" not in (text := orjson.dumps(column).decode()):  # orjson's NaN
                return text[1:-1].split(",")
    if kinds == {str} and (text := "".join(column)).isprintable() and not set('",') & set(text):
        return column
    return block_of([(0, [_cell(value)]) for value in column]).records()


def _flattened(record: dict[str, Any], prefix: str = "") -> dict[str, object]:
    """Flatten nested objects, joining their keys with dots, as in "location.lat"."""
    flat: dict[str, object] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= _flattened(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def _cell(value: Any) -> object:
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict | bool) else value
