"""Small map files and archives, made for a test."""

import io
import zipfile

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Geod

SPHERE = Geod(a=6_371_008.8, f=0)


def buffer(lon, lat, metres, corners=32):
    turns = np.linspace(0, 360, corners, endpoint=False)
    ring = SPHERE.fwd(*np.broadcast_arrays(lon, lat, turns, metres))[:2]
    return shapely.Polygon(np.transpose(ring))


def write_layer(path, shapes, crs="EPSG:4326", layer=None, encoding=None, **columns):
    """Add a layer to a file, in the format that its suffix names."""
    pyogrio.raw.write(
        path,
        shapely.to_wkb(np.array(shapes, object)),
        [np.array(v, object if isinstance(v[0], str) else None) for v in columns.values()],
        list(columns),
        layer=layer,
        geometry_type=shapes[0].geom_type,
        crs=crs,
        encoding=encoding,
    )
    return path


def zipped(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()
