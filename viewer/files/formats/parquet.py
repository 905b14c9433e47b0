"""Parquet, with or without GeoParquet's column of geometry."""

import json
from typing import Any

from viewer import limits
from viewer.extras import require_gis
from viewer.files.source import Source, damage_reported
from viewer.files.tables.geometry import Shape, with_geometry
from viewer.scene.table import Block, Table, blocks_of


def read_parquet(source: Source) -> list[Table]:
    require_gis("reading Parquet", "arro3")
    from arro3.io import read_parquet

    blocks: list[Block] = []
    shapes: list[Shape] = []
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


def _shape(value: Any) -> Shape:
    """WKB, or a point in GeoArrow's layout."""
    if isinstance(value, dict):
        return f"POINT ({value['x']} {value['y']})"
    return value if isinstance(value, bytes) else None
