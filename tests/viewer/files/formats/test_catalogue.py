"""Archives, and sound files that are not read."""

import bz2
import zipfile
from pathlib import Path

import pytest

from tests.viewer.files.maps import zipped
from viewer import limits
from viewer.errors import FileError

INPUTS = Path(__file__).parents[1] / "inputs"
TABLE = "x,y,r\n1,2,3\n"
ODT = "application/vnd.oasis.opendocument.text"
REFUSED = {
    "DXF drawing; export it as SVG": "999\ndxflib\n  0\nSECTION\n  2\nENTITIES\n",
    "draw.io diagram": '<?xml version="1.0"?>\n<!-- a -->\n<mxfile host="a"/>',
    "Excalidraw": '{"type": "excalidraw", "elements": [{"x": 1, "y": 2, "width": 3}]}',
    "TopoJSON": '{"type":"Topology","arcs":[[[0,0],[1,1]]]}',
    "map data in XML": "<ogr:FeatureCollection xmlns:ogr='a'/>",
    "dBASE table; open the .shp": (INPUTS / "masts.dbf").read_bytes(),
    "coordinate system; open the .shp": (INPUTS / "masts.prj").read_bytes(),
    "SQLite database": b"SQLite format 3".ljust(100, b"\0"),
    "bzip2": bz2.compress(TABLE.encode()),
    "Word document": zipped({"word/document.xml": ""}),
    "OpenDocument text": zipped({"mimetype": ODT, "content.xml": ""}, zipfile.ZIP_STORED),
    r"2 data sets \('a.csv', 'b.csv'\); unpack": zipped({"a.csv": TABLE, "b.csv": TABLE}),
    r"no data that can be read \('a.png'\)": zipped({"a.png": ""}),
    "another zip archive": zipped({"a.csv": zipped({"a.csv": TABLE})}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_read_is_named(read, message):
    with pytest.raises(FileError, match=message):
        read(REFUSED[message])


def test_a_member_is_unpacked_nowhere_but_in_a_temporary_folder(read, holds, tmp_path):
    holds(read(zipped({f"../../..{tmp_path}/out.csv": TABLE})), (1, 2, 3))
    assert not (tmp_path / "out.csv").exists()


def test_the_limits_hold_inside_an_archive(read, monkeypatch):
    with pytest.raises(FileError, match="line 2 is longer"):
        read(zipped({"a.csv": "x,y,r\n" + "1" * 2 * limits.LINE}))
    monkeypatch.setattr(limits, "BYTES", 10**5)
    with pytest.raises(FileError, match="unpacked"):
        read(zipped({"a.csv": TABLE * 10**5}))
