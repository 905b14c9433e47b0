"""What needs the gis extra: GeoPackage, shapefile, KML and GPX through GDAL, and Parquet.

GDAL sees only a copy of the file in a folder of its own, and has only the drivers named here,
since others open the files and addresses that their input names.
"""

import json
import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer import limits
from viewer.errors import FileError
from viewer.extras import require_gis
from viewer.files.decoding import guess_encoding
from viewer.files.source import Source, damage_reported
from viewer.files.tables.geometry import RawGeometry, with_geometry
from viewer.scene.table import Block, Table, blocks_of
from viewer.wording import quoted

_DRIVERS = {"GPKG", "ESRI Shapefile", "LIBKML", "KML", "GPX", "MEM"}
_FEATURES_PER_READ = 20_000  # other threads wait during a read
_KML_APPEARANCE = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def read_geopackage(source: Source) -> list[Table]:
    # While a map program has the file open, its latest edits lie in the journal beside it.
    with _private_copy(source, "GeoPackage", ".gpkg", ".gpkg-wal") as path:
        return [_best_layer(path, "a GeoPackage", _FEATURES_PER_READ)]


def read_shapefile(source: Source) -> list[Table]:
    with _private_copy(source, "shapefile", ".shp", ".shp", ".shx", ".dbf", ".prj", ".cpg") as path:
        encoding, records = source.encoding, path.with_suffix(".dbf")
        if not encoding and records.exists() and not path.with_suffix(".cpg").exists():
            with records.open("rb") as stream:
                head = stream.read(32).ljust(32)
                stream.seek(int.from_bytes(head[8:10], "little"))
                encoding = guess_encoding(stream) if head[29] in (0, 87) else None  # none declared
        return [_best_layer(path, "a shapefile", _FEATURES_PER_READ, encoding=encoding)]


def read_gpx(source: Source) -> list[Table]:
    with _private_copy(source, "GPX file", ".gpx") as path:
        return [_best_layer(path, "GPX", None)]


def read_kml(source: Source) -> list[Table]:
    """GDAL makes a layer of each folder, but together they are one data set."""
    with _private_copy(source, "KML file", ".kml") as path:
        if not (folders := [name for name, _ in _gdal().list_layers(path)]):
            raise FileError("it holds no placemarks")
        everything = " UNION ALL ".join(map(_select_folder, folders))
        table, shapes, crs = _features(path, "KML", None, sql=everything)
        if any("<NetworkLink" in piece for piece in source.document):
            table = table.with_warning("Its links to other files were not followed.")
        return [with_geometry(table, shapes, crs)]


def _select_folder(name: str) -> str:
    name = name.replace("\\", "\\\\")
    as_text, as_layer = name.replace("'", "''"), name.replace('"', '\\"')
    return f"""SELECT *, '{as_text}' AS folder FROM "{as_layer}\""""


def _best_layer(path: Path, kind: str, step: int | None, **how: Any) -> Table:
    """The first layer that has disks, trying those of points first."""
    fault = FileError("it has no layer of points or round polygons")
    layers = sorted(_gdal().list_layers(path), key=lambda layer: "Point" not in str(layer[1]))
    names = [name for name, shape in layers if shape and "Line" not in shape]
    names = [
        name for name in names if len(_gdal().raw.read(path, name, columns=[], max_features=1)[2])
    ]
    for at, name in enumerate(names):
        where = "" if name == path.stem else f", layer {quoted(name)}"
        features = _features(path, kind + where, step, layer=name, **how)
        try:
            table = with_geometry(*features)
        except FileError as error:
            fault = error
            continue
        others = ", ".join(map(quoted, names[at + 1 :]))
        return table.with_warning(f"Other layers were not read: {others}.") if others else table
    raise fault


def _features(
    path: Path, kind: str, step: int | None, **how: Any
) -> tuple[Table, list[RawGeometry], str | None]:
    """The properties, the shapes and the coordinate system. XML takes no `step`: it cannot seek."""
    blocks: list[Block] = []
    shapes: list[RawGeometry] = []
    size = 0
    while True:
        about, _, found, columns = _gdal().raw.read(
            path,
            skip_features=len(shapes),
            max_features=step,
            force_2d=True,
            datetime_as_string=True,
            **how,
        )
        fields = zip(about["fields"], about["dtypes"], columns, strict=True)
        kept = [(name, dtype, _cells(values, dtype)) for name, dtype, values in fields]
        if step is None:  # for XML, GDAL lists every field that the format allows
            kept = [field for field in kept if any(field[2]) and field[0] not in _KML_APPEARANCE]
        lines = range(len(shapes) + 1, len(shapes) + 1 + len(found))
        rows = zip(lines, *(field[2] for field in kept), strict=True)
        blocks += (read := blocks_of((line, row) for line, *row in rows))
        shapes += found.tolist()
        size += sum(len(block.text) for block in read) + sum(map(len, filter(None, found)))
        limits.check_disks(len(shapes))
        limits.check_bytes(size)
        if step is None or len(found) < step:
            texts = {at for at, field in enumerate(kept) if field[1] == "object"}
            table = Table.of_records(blocks, [field[0] for field in kept], kind, "feature", texts)
            return table, shapes, about["crs"]


def _cells(values: NDArray[Any], dtype: str) -> list[Any]:
    """A column with a missing value comes as floats with NaN, whatever its own type."""
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), "", np.nan_to_num(values).astype(dtype).astype(str))
    return list(values.tolist())


@contextmanager
def _private_copy(source: Source, kind: str, suffix: str, *companions: str) -> Iterator[Path]:
    require_gis(f"reading a {kind}", "pyogrio", "shapely")
    errors = _gdal().errors  # pyogrio raises the last for a .prj that is not text
    faults = errors.DataSourceError, errors.DataLayerError, UnicodeError, UnboundLocalError
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", category=RuntimeWarning, module="pyogrio")
        path = Path(folder, f"data{suffix}")
        with path.open("wb") as copy:
            copy.writelines(_as_utf8(source) if suffix in (".kml", ".gpx") else source.chunks())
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
    pyogrio.core._register_drivers()  # again, which drops the skipped ones
    if not pyogrio.list_drivers().keys() <= _DRIVERS:
        raise FileError("this GDAL cannot be kept from opening other files; update pyogrio")
    return pyogrio


def read_parquet(source: Source) -> list[Table]:
    require_gis("reading Parquet", "arro3")
    from arro3.io import read_parquet

    blocks: list[Block] = []
    shapes: list[RawGeometry] = []
    texts: set[int] = set()
    count = size = 0
    with damage_reported("Parquet file", Exception):
        batches = read_parquet(source.stream)
        geo = json.loads(batches.schema.metadata.get(b"geo", "{}"))
        geometry = geo.get("primary_column")
        crs = geo["columns"][geometry].get("crs", "OGC:CRS84") if geometry else None
        names = [name for name in batches.schema.names if name != geometry]
        for batch in batches:
            limits.check_disks(count + batch.num_rows)
            limits.check_bytes(size := size + batch.nbytes)
            columns = [batch.column(name).to_pylist() for name in names]
            texts |= {at for at, values in enumerate(columns) if str in map(type, values)}
            rows = zip(range(count + 1, count + 1 + batch.num_rows), *columns, strict=True)
            blocks += blocks_of((line, row) for line, *row in rows)
            shapes += map(_shape, batch.column(geometry).to_pylist()) if geometry else ()
            count += batch.num_rows
    table = Table.of_records(blocks, names, f"{'Geo' * bool(geo)}Parquet", "row", texts)
    crs = json.dumps(crs) if isinstance(crs, dict) else crs
    return [with_geometry(table, shapes, crs) if geometry else table]


def _shape(value: Any) -> RawGeometry:
    """WKB, or a point in GeoArrow's layout."""
    if isinstance(value, dict):
        return f"POINT ({value['x']} {value['y']})"
    return value if isinstance(value, bytes) else None
