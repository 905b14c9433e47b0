"""Regions are written with the file's own columns, under their own names and types."""

import csv
import json
import sqlite3
from contextlib import closing

import pytest

from algorithms.steps import Options
from viewer.errors import FileError
from viewer.files import load, warning_about, write_regions
from viewer.files.writing import geopackage
from viewer.scene.regions import find_regions

TOWERS = """\
name,zip,lat,lon,range,power,Region,fid
far,007,10,350,100,1.5,north,1
=pair,8,0,5,1000,2,south,2
pair,9,0,5.01,1000,,south,3
a,1,-12.05,-77.03,1000,3,west,4
b,2,-12.05,-77.04,1000,4,west,4
c,3,-12.05,-77.035,1000,5,west,5
"""
NAMES = ["name", "zip", "lat", "lon", "range", "power", "Region", "fid", "region", "degree"]


@pytest.fixture
def write(read, tmp_path):
    def write(name, scene=None, **how):
        scene = scene or read(TOWERS).scene
        regions = list(find_regions(scene, "exact", Options()))
        write_regions(tmp_path / name, scene, regions, **how)
        return tmp_path / name

    return write


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def test_csv_has_the_members_region_by_region(write):
    names, *rows = csv.reader(write("out.csv").read_text().splitlines())
    assert names == NAMES
    assert rows[0] == ["a", "1", "-12.05", "-77.03", "1000", "3", "west", "4", "1", "2"]
    assert [(row[0], *row[-2:]) for row in rows[3:]] == [("'=pair", "2", "1"), ("pair", "2", "1")]


def test_all_rows_keep_their_order_and_read_back(write, read):
    path = write("out.csv", all_rows=True)
    regions = [row["region"] for row in csv.DictReader(path.read_text().splitlines())]
    assert regions == ["", "2", "2", "1", "1", "1"]
    again = write("again.csv", load(path).scene).read_text().splitlines()[0]
    assert again.endswith("fid,region (original),degree (original),region,degree")


def test_geojson_takes_each_type_from_the_whole_column(write):
    *points, first, second = json.loads(write("o.geojson", outlines=True).read_text())["features"]
    values = "pair", "9", 0.0, 5.01, 1000, None, "south", 3, 2, 1
    assert repr(points[-1]["properties"]) == repr(dict(zip(NAMES, values, strict=True)))
    assert repr(points[0]["properties"]["power"]) == "3.0"
    assert first["properties"] == {
        "region": 1,
        "place": "Lima",
        "size": 3,
        "edges": 3,
        "density": 1,
        "upper_bound": 1,
    }
    (ring,) = second["geometry"]["coordinates"]
    assert ring[0] == ring[-1]
    assert 4.99 < min(lon for lon, _ in ring) < 5 < 5.01 < max(lon for lon, _ in ring) < 5.02


def test_what_a_format_declares_to_be_text_stays_text(write, read):
    scene = read(json.dumps([{"lon": 0, "lat": 0, "r": 1, "zip": "12345", "on": True}] * 2)).scene
    properties = json.loads(write("o.geojson", scene).read_text())["features"][0]["properties"]
    assert (properties["zip"], properties["on"]) == ("12345", True)


def test_a_geopackage_has_typed_columns_and_both_layers(write, monkeypatch):
    pytest.importorskip("pyogrio")
    monkeypatch.setattr(geopackage, "_BATCH", 4)
    path = write("out.gpkg", outlines=True, all_rows=True)
    layers = "select table_name, geometry_type_name, srs_id from gpkg_geometry_columns"
    assert query(path, layers) == [("disks", "POINT", 4326), ("regions", "POLYGON", 4326)]
    rows = query(path, 'select zip, range, power, "Region (original)", fid, region from disks')
    assert repr(rows[0]) == "('007', 100, 1.5, 'north', 1, None)"
    assert (len(rows), rows[2]) == (6, ("9", 1000, None, "south", 3, 2))
    assert query(path, "select min_x from gpkg_contents")[0] == pytest.approx((-77.04,))
    assert query(path, "select region, size from regions") == [(1, 3), (2, 2)]


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        ("x,y,r\n0,0,1\n1,0,1\n", {}, 2),
        ("x,y,r\n0,0,1\n9,0,1\n", {}, 0),
        ("lon,lat,radius_km\n0,0,90\n1,0,90\n", {"body": "moon"}, 2),
    ],
)
def test_a_geopackage_claims_no_place_on_earth_that_it_lacks(write, read, text, options, count):
    pytest.importorskip("pyogrio")
    path = write("out.gpkg", read(text, **options).scene, outlines=True)
    assert query(path, "select count(*) from disks") == [(count,)]
    assert (4326,) not in query(path, "select srs_id from gpkg_geometry_columns")


def test_a_local_grid_gives_longitudes_in_geojson(write, read):
    scene = read("x,y,r\n652000,6862000,500\n652100,6862000,500\n", crs="EPSG:2154").scene
    point, _, outline = json.loads(write("o.geojson", scene, outlines=True).read_text())["features"]
    assert point["geometry"]["coordinates"] == pytest.approx([2.346, 48.856], abs=0.002)
    assert outline["geometry"]["coordinates"][0][0] == pytest.approx([2.346, 48.856], abs=0.01)


def test_an_edited_member_is_written_as_it_is_now(write, read):
    scene = read(TOWERS).scene.with_values(0, (-77.035, -12.05, 50), "moved")
    first = next(csv.DictReader(write("out.csv", scene).read_text().splitlines()))
    assert (first["lon"], first["label"], first["zip"]) == ("-77.035", "moved", "007")


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.shp", "written as .csv, .geojson or .gpkg"), ("a.csv", "cannot hold outlines")],
)
def test_a_target_that_cannot_hold_them_is_refused(write, name, message):
    with pytest.raises(FileError, match=message):
        write(name, outlines=True)


@pytest.mark.parametrize(
    ("cells", "kind", "values"),
    [
        (["2024-05-01", ""], "DATE", ["2024-05-01", None]),
        (
            ["1969-05-01 16:30:01.25", "2024-05-02"],
            "DATETIME",
            ["1969-05-01T16:30:01.250Z", "2024-05-02T00:00:00.000Z"],
        ),
        (["2024-05-01T01:00+02:00", ""], "DATETIME", ["2024-04-30T23:00:00.000Z", None]),
        (["2024-05-01T01:00Z", "2024-05-01T01:00"], "TEXT", None),
        (["2024-05-01 01:00:00.123456", "2024-05-01"], "TEXT", None),
        (["2024-02-30", "2024-05-01"], "TEXT", None),
        (["0000-00-00", "2024-05-01"], "TEXT", None),
    ],
)
def test_a_geopackage_keeps_dates_as_dates_if_nothing_is_lost(write, read, cells, kind, values):
    scene = read("x,y,r,seen\n" + "".join(f"0,0,1,{cell}\n" for cell in cells)).scene
    path = write("out.gpkg", scene)
    assert query(path, "SELECT type FROM pragma_table_info('disks') WHERE name='seen'") == [(kind,)]
    assert [seen for (seen,) in query(path, "SELECT seen FROM disks")] == (values or cells)


@pytest.mark.parametrize("mode", ["wal", "persist"])
def test_a_geopackage_that_is_open_elsewhere_is_left_alone(write, mode):
    path = write("out.gpkg")
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.executescript(f"pragma journal_mode={mode}; create table mine (a)")
        with pytest.raises(FileError, match=r"out.gpkg-\w+ lies beside it, so another program"):
            write("out.gpkg")
    assert query(path, "select count(*) from mine") == [(0,)]


def test_a_planar_geopackage_reads_back_as_it_was(write, read):
    scene = read("x,y,r\n0,0,1\n1,0,1\n1,1,2\n").scene
    again = load(write("out.gpkg", scene))
    assert (again.scene.projection, again.warnings) == (None, ())
    assert [*map(list, again.scene.columns())] == [*map(list, scene.columns())]


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
@pytest.mark.parametrize(
    ("rows", "crs", "parts"),
    [
        ("179.99,-17 -179.99,-17.01 180,-17.02", None, 2),
        ("-180,-89.9 -60,-89.9 60,-89.91", None, 1),
        ("-170,89.9 -60,89.9 60,89.91", None, 1),
        ("-80,89.8 0,89.9 80,89.8", None, 1),  # beside the pole, where its sides bend
        ("817618,8134151 828497,8137520", "EPSG:32760", 2),
        ("2009000,2000000 1991000,2005000 2000000,1991000", "EPSG:32761", 1),
        ("1043000,743000 1044000,744000", "EPSG:2065", 1),  # south and west: a mirror image
    ],
)
def test_outlines_hold_their_members_anywhere_on_the_globe(write, read, rows, crs, parts, suffix):
    import pyogrio
    import shapely

    header = "x,y,r\n" if crs else "lon,lat,radius_m\n"
    scene = read(header + "".join(f"{row},30000\n" for row in rows.split()), crs=crs).scene
    path = write("out" + suffix, scene, outlines=True)
    if suffix == ".gpkg":
        layers = (pyogrio.raw.read(path, name)[2] for name in ("disks", "regions"))
        *points, outline = shapely.from_wkb([shape for layer in layers for shape in layer])
    else:
        *points, outline = shapely.from_geojson(path.read_text()).geoms
    assert outline.is_valid and outline.covers(points).all()
    if suffix == ".geojson" or not crs:
        assert [part.exterior.is_ccw for part in shapely.get_parts(outline)] == [True] * parts
        assert shapely.box(-180, -90, 180, 90).covers(outline) and outline.area < 360


def test_geojson_off_earth_gets_a_warning(read, tmp_path):
    moon, earth = (read(TOWERS, body=body).scene for body in ("moon", "earth"))
    assert "on the Moon" in warning_about(tmp_path / "a.geojson", moon)
    assert not warning_about(tmp_path / "a.gpkg", moon)
    assert not warning_about(tmp_path / "a.geojson", earth)


def test_only_a_csv_for_excel_has_a_byte_order_mark(write):
    assert (
        write("a.csv", for_excel=True).read_bytes() == b"\xef\xbb\xbf" + write("b.csv").read_bytes()
    )
