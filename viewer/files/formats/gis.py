"""Formats that need the gis extra: GeoPackage, shapefile, KML and GPX through GDAL, and Parquet.

GDAL sees only a copy of the file in a folder of its own, and has only the drivers named here,
since others open the files and addresses that their input names.
"""

import json
import re
import shutil
import sqlite3
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Ints
from algorithms.progress import report
from viewer import limits
from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.decoding import guess_encoding
from viewer.files.source import Source, chunks_of, damage_reported
from viewer.files.tables.geometry import RawGeometry, with_geometry
from viewer.files.tables.sheets import as_sheet, find_sheet, has_shape_names
from viewer.scene.table import Block, Table, blocks_of
from viewer.wording import quoted

_DRIVERS = {"GPKG", "ESRI Shapefile", "LIBKML", "KML", "GPX", "MEM"}
_XML = (".kml", ".gpx")
_FEATURES_PER_READ = 20_000  # other threads wait during a read
_PARQUET_ROWS_CHECKED = 256  # per batch; few, since each row may be large
_KML_APPEARANCE = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read_geopackage(source: Source) -> list[Table]:
    # While a map program has the file open, its latest edits lie in the journal beside it.
    with _private_copy(source, "GeoPackage", ".gpkg", ".gpkg-wal") as path:
        views = _drop_oversized_views(path)
        limit = f"{limits.VIEW_ROWS:,} rows, {limits.COPIED / 1e6:g} MB and {limits.VIEW_SECONDS} s"
        reason = f"not known to stay within the limits of {limit}: {', '.join(map(quoted, views))}"
        try:
            table = _best_layer(path, "a GeoPackage", source.sheet)
        except (FileError, _gdal().errors.DataSourceError):
            if views:
                raise FileError(f"it has views that are {reason}; save them as layers") from None
            raise
        return [table.with_warning(f"Passed over views {reason}.") if views else table]


def _drop_oversized_views(path: Path) -> list[str]:
    """Drop and list the views over the limits. A view may never end, and GDAL cannot be stopped."""
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        found = database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'view' COLLATE NOCASE"
        )
        views, deadline = [name for (name,) in found], time.monotonic() + limits.VIEW_SECONDS
        database.set_progress_handler(lambda: time.monotonic() > deadline, 100)
        dropped = [name for name in views if not _is_small(database, _sql_identifier(name))]
        database.set_progress_handler(None, 0)
        for name in dropped:
            database.execute(f"DROP VIEW {_sql_identifier(name)}")
    return dropped


def _is_small(database: sqlite3.Connection, view: str) -> bool:
    try:
        columns = database.execute(f"SELECT * FROM {view} LIMIT 0").description
        sizes = " + ".join(f"total(length({_sql_identifier(column[0])}))" for column in columns)
        rows = f"SELECT * FROM {view} LIMIT {limits.VIEW_ROWS + 1}"
        count, size = database.execute(f"SELECT count(*), {sizes} FROM ({rows})").fetchone()
    except sqlite3.Error:  # it ran out of time, or calls a function that only GDAL has
        return False
    return bool(count <= limits.VIEW_ROWS and size <= limits.COPIED)


def _sql_identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def read_shapefile(source: Source) -> list[Table]:
    with _private_copy(source, "shapefile", ".shp", ".shp", ".shx", ".dbf", ".prj", ".cpg") as path:
        encoding, records = source.encoding, path.with_suffix(".dbf")
        if not encoding and records.exists() and not path.with_suffix(".cpg").exists():
            with records.open("rb") as stream:
                head = stream.read(32).ljust(32)
                stream.seek(int.from_bytes(head[8:10], "little"))
                encoding = guess_encoding(stream) if head[29] in (0, 87) else None  # none declared
        return [_best_layer(path, "a shapefile", None, encoding=encoding)]


def read_gpx(source: Source) -> list[Table]:
    with _private_copy(source, "GPX file", ".gpx") as path:
        return [_best_layer(path, "GPX", source.sheet)]


def read_kml(source: Source) -> list[Table]:
    """GDAL makes a layer of each folder, but together they are one data set."""
    with _private_copy(source, "KML file", ".kml") as path:
        limits.check_disks(sum(piece.count("<Placemark") for piece in source.document))
        if not (folders := _regroup_folders(path)):
            raise FileError("it holds no placemarks")
        layers = (name for name, _ in _gdal().list_layers(path))
        everything = " UNION ALL ".join(f"SELECT * FROM {_sql_identifier(name)}" for name in layers)
        table, shapes, crs = _features(path, "KML", folders, sql=everything)
        if any("<NetworkLink" in piece for piece in source.document):
            table = table.with_warning("Its links to other files were not followed.")
        return [with_geometry(table, shapes, crs)]


def _regroup_folders(path: Path) -> list[str]:
    """Rewrite a KML with one folder per set of fields, since GDAL limits the number of folders.

    Returns the name of each placemark's old folder, in their new order.
    """
    parser, builder = expat.ParserCreate(), ElementTree.TreeBuilder()
    parser.StartElementHandler = lambda tag, given: builder.start(tag.removeprefix("kml:"), given)
    parser.EndElementHandler = lambda tag: builder.end(tag.removeprefix("kml:"))
    parser.CharacterDataHandler = builder.data
    with path.open("rb") as stream:
        for chunk in chunks_of(stream):
            parser.Parse(chunk)
    parser.Parse(b"", True)
    root, layers = builder.close(), defaultdict(list)
    schemas = {schema.get("id"): schema for schema in root.iter("Schema")}
    fields: tuple[str | None, ...] = ()  # a placemark with no schema joins the previous one
    for folder, placemark in _placemarks(root, path.stem, 1):
        if (data := placemark.find("ExtendedData/SchemaData")) is not None:
            schema = schemas.get(data.get("schemaUrl", "").lstrip("#"), ())
            fields = tuple(field.get("name") for field in schema)
        layers[fields].append((folder, placemark))
    (document := ElementTree.Element("Document")).extend(list(schemas.values()))
    for number, members in enumerate(layers.values()):
        layer = ElementTree.SubElement(document, "Folder")
        ElementTree.SubElement(layer, "name").text = str(number)
        layer.extend([placemark for _, placemark in members])
    root[:] = [document]
    ElementTree.ElementTree(root).write(path, "utf-8")
    return [folder for members in layers.values() for folder, _ in members]


def _placemarks(node: Element, name: str, depth: int) -> Iterator[tuple[str, Element]]:
    limits.check_depth(depth)
    yield from ((name, placemark) for placemark in node.iterfind("Placemark"))
    for child in node:
        if child.tag in ("Document", "Folder"):
            yield from _placemarks(child, child.findtext("name", name).strip(), depth + 1)


def _best_layer(path: Path, kind: str, wanted: str | None, **how: Any) -> Table:
    """Read the `wanted` layer, or else the first that has disks, trying point layers first."""
    shapes = {n: str(shape) for n, shape in _gdal().list_layers(path) if n != "layer_styles"}
    probe = partial(_gdal().raw.read, path, columns=[], max_features=1, return_fids=True)
    names = tuple(n for n in shapes if "Line" not in shapes[n] and len(probe(layer=n)[1]))
    tried = sorted(names, key=lambda name: ("Point" not in shapes[name], shapes[name] == "None"))
    faults = []
    for name in tried if wanted is None else [find_sheet(names, wanted)]:
        where = "" if name == path.stem else f", layer {quoted(name)}"
        table, geometry, crs = _features(path, kind + where, layer=name, **how)
        if shapes[name] == "None" and not (wanted or has_shape_names(table)):
            continue
        try:
            table = table if shapes[name] == "None" else with_geometry(table, geometry, crs)
        except FileError as error:
            faults.append(error)
            continue
        return as_sheet(table, name, names, () if wanted else names)
    raise faults[0] if faults else FileError("it has no layer of points or round polygons")


def _features(
    path: Path, kind: str, folders: Sequence[str] = (), **how: Any
) -> tuple[Table, list[RawGeometry], str | None]:
    """The properties, the shapes and the coordinate system."""
    read = partial(_gdal().raw.read, path, force_2d=True, datetime_as_string=True, **how)
    step = None if path.suffix in _XML else _FEATURES_PER_READ  # GDAL cannot seek in XML
    blocks: list[Block] = []
    shapes: list[RawGeometry] = []
    size = 0
    while True:
        about, ids, found, columns = read(
            skip_features=len(shapes), max_features=step, return_fids=True
        )
        found = [None] * len(ids) if found is None else found.tolist()
        fields = [
            _Attribute(
                name, dtype == "object", _cells(values, dtype, ids, partial(read, columns=[name]))
            )
            for name, dtype, values in zip(about["fields"], about["dtypes"], columns, strict=True)
        ]
        if len(folders) == len(ids) > 0:
            fields.append(_Attribute("folder", True, folders))
        if path.suffix in _XML:  # GDAL lists every field that the format allows
            fields = [f for f in fields if any(f.cells) and f.name not in _KML_APPEARANCE]
        blocks += (new := _blocks([field.cells for field in fields], len(shapes), len(ids)))
        shapes += found
        size += sum(len(block.text) for block in new) + sum(map(len, filter(None, found)))
        limits.check_disks(len(shapes))
        limits.check_bytes(size)
        if len(found) != step:
            texts = [at for at, field in enumerate(fields) if field.is_text]
            table = Table.of_records(blocks, [f.name for f in fields], kind, "feature", texts)
            return table, shapes, about["crs"]


class _Attribute(NamedTuple):
    name: str
    is_text: bool
    cells: Sequence[Any]


def _blocks(columns: Sequence[Iterable[Any]], before: int, count: int) -> list[Block]:
    """Blocks of `count` rows, numbered from `before` + 1. `columns` may be empty."""
    rows = zip(range(before + 1, before + 1 + count), *columns, strict=True)
    return blocks_of((line, row) for line, *row in rows)


def _cells(values: NDArray[Any], dtype: str, ids: Ints, read: Callable[..., Any]) -> list[Any]:
    """A column's values as cells. With a missing value, any numeric column arrives as floats.

    Floats round large integers, so those are read again without the missing rows.
    """
    if values.dtype.kind != "f":
        return list(values.tolist())
    is_long = (np.abs(values) >= 2**53) & (dtype == "int64")
    typed = np.where(is_long, 0, np.nan_to_num(values)).astype(dtype)
    if is_long.any():
        typed[is_long] = read(fids=ids[is_long])[3][0]
    return list(np.where(np.isnan(values), "", typed.astype(str)).tolist())


@contextmanager
def _private_copy(source: Source, kind: str, suffix: str, *companions: str) -> Iterator[Path]:
    require_gis(f"reading a {kind}", "pyogrio", "shapely")
    errors = _gdal().errors  # pyogrio raises UnboundLocalError for a .prj that is not text
    faults = (
        errors.DataSourceError,
        errors.DataLayerError,
        expat.ExpatError,
        sqlite3.Error,
        UnicodeError,
        UnboundLocalError,
    )
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=RuntimeWarning, module="pyogrio")
        path = Path(folder, f"data{suffix}")
        with path.open("wb") as copy:
            copy.writelines(_as_utf8(source) if suffix in _XML else source.chunks())
        for ending, companion in source.companions(companions).items():
            shutil.copyfile(companion, path.with_suffix(ending))
        with damage_reported(kind, *faults):
            yield path


def _as_utf8(source: Source) -> Iterator[bytes]:
    """XML without its declaration, which may name another encoding."""
    first, *rest = source.document
    for piece in re.sub(r"^\s*<\?xml[^>]*>", "", first), *rest:
        if "<!ENTITY" in piece:
            raise FileError("it declares XML entities, which are never expanded")
        yield piece.encode()


@cache
def _gdal() -> Any:
    import pyogrio

    skipped = ",".join(pyogrio.list_drivers().keys() - _DRIVERS)
    settings = {"SHAPE_RESTORE_SHX": True, "OGR_SQLITE_STATIC_VIRTUAL_OGR": False}
    pyogrio.set_gdal_config_options({"GDAL_SKIP": skipped, **settings})
    pyogrio.core._register_drivers()  # registering again drops the skipped drivers
    if not pyogrio.list_drivers().keys() <= _DRIVERS:
        raise FileError("this GDAL cannot be kept from opening other files; update pyogrio")
    return pyogrio


def read_parquet(source: Source) -> list[Table]:
    require_gis("reading Parquet", "arro3")
    from arro3.io import read_parquet

    blocks: list[Block] = []
    shapes: list[RawGeometry] = []
    texts: set[int] = set()
    with damage_reported("Parquet file", Exception):
        _check_parquet(source)
        batches = read_parquet(source.stream)
        geo = json.loads(batches.schema.metadata.get(b"geo", "{}"))
        geometry = geo.get("primary_column")
        crs = geo["columns"][geometry].get("crs", "OGC:CRS84") if geometry else None
        names = [name for name in batches.schema.names if name != geometry]
        for batch in batches:
            columns = [batch.column(name).to_pylist() for name in names]
            texts |= {at for at, values in enumerate(columns) if str in map(type, values)}
            blocks += _blocks(columns, sum(map(len, blocks)), batch.num_rows)
            shapes += map(_shape, batch.column(geometry).to_pylist()) if geometry else ()
    table = Table.of_records(blocks, names, f"{'Geo' * bool(geo)}Parquet", "row", texts)
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return [with_geometry(table, shapes, crs) if geometry else table]


def _check_parquet(source: Source) -> None:
    """Check the size limits first, since decompressing is far quicker than building rows."""
    from arro3.core import DataType
    from arro3.io import read_parquet

    count = size = 0
    for batch in read_parquet(source.stream, batch_size=_PARQUET_ROWS_CHECKED):
        report("Opening")
        for column in batch.columns:
            value_type = column.type.value_type if DataType.is_dictionary(column.type) else None
            size += (column if value_type is None else column.cast(value_type)).nbytes
        limits.check_disks(count := count + batch.num_rows)
        limits.check_bytes(size)
    source.stream.seek(0)


def _shape(value: Any) -> RawGeometry:
    """WKB, or a point in GeoArrow's layout."""
    if isinstance(value, dict):
        return f"POINT ({value['x']} {value['y']})"
    return value if isinstance(value, bytes) else None
