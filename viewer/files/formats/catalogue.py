"""The formats, known by a file's content and not by its name. A new one is a line in FORMATS."""

import re
from collections.abc import Callable
from typing import NamedTuple

from viewer.errors import FileError
from viewer.files.formats import bed, gis
from viewer.files.formats.delimited import read_delimited
from viewer.files.formats.drawings.ipe import read_ipe
from viewer.files.formats.drawings.svg import read_svg
from viewer.files.formats.jsonstream import JSON_START
from viewer.files.formats.jsontable import read_json
from viewer.files.formats.scenefile import is_scene, read_scene
from viewer.files.formats.spreadsheet import read_spreadsheet
from viewer.files.loaded import Loaded
from viewer.files.source import Source
from viewer.scene.table import Table

Test = Callable[[Source], object]


class Format(NamedTuple):
    suffixes: str  # for the file dialog, and to find the data in a zip archive
    recognises: Test
    read: Callable[[Source], list[Table] | Loaded]  # a workbook has several tables


def _bytes(pattern: bytes) -> Test:
    return lambda source: re.match(pattern, source.start, re.DOTALL)


def _text(pattern: str) -> Test:
    return lambda source: re.match(pattern, source.start_text)


def _xml(root: str) -> Test:
    """`root` is a pattern for the name of the outermost element."""
    prolog = r"<\?[^>]*>|<!--(?:[^-]|-(?!->))*-->|<!DOCTYPE[^>\[]*(?:\[[^\]]*\]\s*)?>"
    return _text(rf"(?i)\s*(?:(?:{prolog})\s*)*<(?:\w+:)?(?:{root})[\s>/]")


def _is_scene(source: Source) -> bool:
    return bool(_text(JSON_START)(source)) and is_scene(source.document)


# The first that recognises a file reads it.
FORMATS = (
    Format(".xlsx .xlsm .ods .xls", _bytes(rb"PK\x03\x04|\xd0\xcf\x11\xe0"), read_spreadsheet),
    Format(".gpkg", _bytes(rb"SQLite format 3\0.{52}GP"), gis.read_geopackage),
    Format(".shp", _bytes(rb"\0\0\x27\x0a"), gis.read_shapefile),
    Format(".parquet .geoparquet", _bytes(rb"PAR1"), gis.read_parquet),
    Format(".kml", _xml("kml"), gis.read_kml),
    Format(".gpx", _xml("gpx"), gis.read_gpx),
    Format(".ipe", _xml("ipe|ipeselection"), read_ipe),
    Format(".svg", _text(r"(?i)\s*<(\?xml|!--|!DOCTYPE|(\w+:)?svg|html)"), read_svg),
    Format(".json", _is_scene, lambda source: read_scene("".join(source.document))),
    Format(".geojson .jsonl .ndjson", _text(JSON_START), read_json),
    Format(bed.SUFFIXES, bed.is_bed, bed.read_bed),
    Format(".csv .tsv .txt .dat", lambda source: True, read_delimited),
)
SUFFIXES = tuple(suffix for each in FORMATS for suffix in each.suffixes.split())

_AS_SVG = "export it as SVG"
_AS_POINTS = "save its points as GeoPackage, GeoJSON or .csv"
# Known formats that are not read: what each is, and what to do instead.
_NOT_READ = (
    (_bytes(rb"%PDF"), "a PDF; save its table as .csv or its drawing as .svg"),
    (_bytes(rb"%!PS|\xc5\xd0\xd3\xc6"), f"PostScript; {_AS_SVG}"),
    (
        _bytes(rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP"),
        "a picture, not a table or a vector drawing; measure its circles and save them as .csv",
    ),
    (_bytes(rb"BZh\d1AY"), "packed with bzip2; unpack it first"),
    (_bytes(rb"\xfd7zXZ"), "packed with xz; unpack it first"),
    (_bytes(rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]"), "an archive; unpack it first"),
    (_bytes(rb"\x89HDF|CDF[\1\2\5]"), "HDF5 or netCDF; save its table as .csv"),
    (_bytes(rb"\x93NUMPY|MATLAB \d|ARROW1|RDX\d|X\n\0\0"), "a program's arrays; save them as .csv"),
    (_bytes(rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0"), "a dBASE table; open the .shp beside it"),
    (_text(r"(PROJ|GEOG)CR?S\["), "a coordinate system; open the .shp beside it"),
    (_bytes(rb"SQLite format 3\0.{52}(?!GP)"), f"an SQLite database; {_AS_POINTS}"),
    (_bytes(rb"fgb\x03"), f"FlatGeobuf; {_AS_POINTS}"),
    (_bytes(rb"AC10\d\d\0"), f"an AutoCAD drawing; {_AS_SVG}"),
    (_text(r"AutoCAD Binary|(999\s.*\s+|\s)*0\s+SECTION\s"), f"a DXF drawing; {_AS_SVG}"),
    (_xml("mxfile|mxGraphModel"), f"a draw.io diagram; {_AS_SVG}"),
    (_text(r'\s*\{\s*"type":\s*"excalidraw'), f"an Excalidraw drawing; {_AS_SVG}"),
    (_text(r'\s*\{\s*"type":\s*"Topology"'), f"TopoJSON; {_AS_POINTS}"),
    (_xml("FeatureCollection|osm|qgis|OGRVRTDataSource"), f"map data in XML; {_AS_POINTS}"),
    (_xml("Workbook|document"), "an office document in XML; save its table as .xlsx or .csv"),
)


def format_of(source: Source) -> Format:
    """Raises FileError for a format that is known but not read."""
    for recognises, description in _NOT_READ:
        if recognises(source):
            raise FileError(f"it is {description}")
    return next(each for each in FORMATS if each.recognises(source))
