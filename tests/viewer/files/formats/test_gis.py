"""GeoPackage, shapefile, KML, GPX and Parquet; alone, gzipped or in a zip."""

import gzip
import importlib.util
import io
import sqlite3
from contextlib import closing
from pathlib import Path

import pyogrio
import pytest
from arro3.core import Array, DataType, Table
from arro3.io import write_parquet
from shapely import LineString, MultiPoint, Point

from tests.viewer.files.maps import buffer, write_layer, zipped
from viewer import limits
from viewer.errors import FileError
from viewer.files import Length, ReadOptions, load
from viewer.files.formats import gis

INPUTS = Path(__file__).parents[1] / "inputs"
MASTS = [(10, 60), (10.012, 60), (10.006, 60.005), (10.2, 60.1), (10.4, 59.9)]
SHAPEFILE = {
    f"masts.{end}": (INPUTS / f"masts.{end}").read_bytes() for end in ("shp", "shx", "dbf", "prj")
}


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def placemark(name, lon, lat, radius):
    data = f'<ExtendedData><Data name="radius"><value>{radius}</value></Data></ExtendedData>'
    point = f"<Point><coordinates>{lon},{lat}</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{data}{point}</Placemark>"


@pytest.mark.parametrize("suffix", ["gpkg", "kml", "gpx", "parquet", "ods", "xls"])
@pytest.mark.parametrize("pack", ["plain", "gzip", "zip"])
def test_content_decides_the_format_however_it_is_packed(read, holds, suffix, pack):
    data = (INPUTS / f"masts.{suffix}").read_bytes()
    archive = zipped({"readme.txt": "hello", f"a/b.{suffix}": data, f"__MACOSX/._b.{suffix}": "?"})
    loaded = read({"plain": data, "gzip": gzip.compress(data), "zip": archive}[pack], radius="5m")
    holds(loaded, *((*place, 5) for place in MASTS))
    assert (list(loaded.scene.labels), loaded.warnings) == (list("abcde"), ())


@pytest.mark.parametrize("spelt", [str, str.upper])
def test_a_zipped_shapefile_needs_no_index(read, holds, spelt):
    members = {spelt(name): data for name, data in SHAPEFILE.items() if name != "masts.shx"}
    holds(read(zipped(members)), *((*place, 500) for place in MASTS))


def test_the_text_of_a_shapefile_without_its_code_page(tmp_path):
    path = write_layer(tmp_path / "a.shp", [Point(1, 2)], encoding="cp1254", name=["Muğla"], r=[3])
    assert load(path).scene.label(0) == "Muğla"
    path.with_suffix(".cpg").unlink()
    assert load(path, ReadOptions(encoding="cp1254")).scene.label(0) == "Muğla"
    path = write_layer(tmp_path / "b.shp", [Point(1, 2)], encoding="utf-8", name=["Muğla"], r=[3])
    path.with_suffix(".cpg").unlink()
    assert load(path).scene.label(0) == "Muğla"


def test_features_are_read_in_steps_and_all_accounted_for(tmp_path, holds, monkeypatch):
    monkeypatch.setattr(gis, "_FEATURES_PER_READ", 2)
    shapes = [MultiPoint([(1, 2), (3, 4)]), None, MultiPoint([(5, 6)]), MultiPoint([(7, 8)])]
    sizes = [1.5, 2, float("nan"), 4]
    loaded = load(write_layer(tmp_path / "a.gpkg", shapes, radius_km=sizes, zip=["01"] * 4))
    holds(loaded, (1, 2, 1500), (3, 4, 1500), (7, 8, 4000))
    assert list(loaded.skipped_lines) == [2, 3]
    assert loaded.scene.origin.table.text_columns == {1}


def test_the_layer_of_points_is_read_and_the_others_are_named(tmp_path, holds):
    path = tmp_path / "a.gpkg"
    write_layer(path, [LineString([(0, 0), (1, 1)])], layer="roads", r=[1])
    write_layer(path, [buffer(5, 5, 100)], layer="zones", r=[1])
    loaded = load(write_layer(path, [Point(1, 2)], layer="masts", r=[3]))
    holds(loaded, (1, 2, 3))
    assert loaded.warnings[0].finding.endswith("were not read: 'zones'.")


def test_edits_that_a_map_program_has_only_journalled(tmp_path, holds):
    path = write_layer(tmp_path / "a.gpkg", [Point(1, 2), Point(3, 4)], r=[5, 6])
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode=WAL")
        editor.execute("DELETE FROM a WHERE r = 5")
        holds(load(path), (3, 4, 6))


@pytest.mark.parametrize("suffix", ["gpkg", "shp"])
def test_buffers_in_a_map_file(tmp_path, holds, suffix):
    path = write_layer(tmp_path / f"a.{suffix}", [buffer(10, 60, 700)], area=[1.0])
    holds(load(path), (10, 60, 700))


def test_all_folders_of_a_kml_are_one_data_set(read, holds):
    folders = [
        f"<Folder><name>{name}</name>{placemark('Łódź', i, 2, 3)}</Folder>"
        for i, name in enumerate(["a 'b'", 'c "d" \\', "same", "same"], 1)
    ]
    text = kml(placemark("top", 9, 8, 7) + "".join(folders))
    linked = zipped({"doc.kml": kml("<NetworkLink/>"), "layers/a.kml": text})
    for content in (
        linked,
        text,
        text.encode("utf-16"),
        zipped({"doc.kml": text, "files/pin.svg": ""}),
    ):
        loaded = read(content)
        assert sorted(zip(*loaded.scene.columns(), strict=True)) == [
            *((i, 2, 3) for i in range(1, 5)),
            (9, 8, 7),
        ]
        assert set(loaded.scene.labels) == {"Łódź", "top"}


def test_plain_parquet(read, holds):
    columns = {"x": [1.5, 2.0], "y": [3.0, None], "r": [4.0, 5.0]}
    table = Table.from_pydict({k: Array(v, DataType.float64()) for k, v in columns.items()})
    write_parquet(table, data := io.BytesIO())
    loaded = read(data.getvalue())
    holds(loaded, (1.5, 3, 4))
    assert loaded.skipped == 1


def test_no_file_makes_gdal_read_another(read, holds, tmp_path):
    other = tmp_path / "other.kml"
    other.write_text(kml(placemark("private", 5, 6, 7)))
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    holds(loaded := read(kml(link + placemark("a", 1, 2, 3))), (1, 2, 3))
    assert "not followed" in loaded.warnings[0].text
    virtual = f"<OGRVRTDataSource><OGRVRTLayer name='other'><SrcDataSource>{other}</SrcDataSource>"
    with pytest.raises(FileError):
        read(f"<gpx >{virtual}</OGRVRTLayer></OGRVRTDataSource></gpx>")
    with pytest.raises(FileError, match="entities"):
        read(f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{other}">]>' + kml(placemark("&e;", 1, 2, 3)))
    assert pyogrio.list_drivers().keys().isdisjoint({"OGR_VRT", "WFS", "HTTP", "GML", "SQLite"})


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "kml", "gpx", "parquet", "ods", "xls"])
def test_a_file_that_is_cut_short_is_refused(read, suffix):
    data = (INPUTS / f"masts.{suffix}").read_bytes()
    data = data[: len(data) * 2 // 3]
    with pytest.raises(FileError, match=r"damaged|cut short"):
        read(zipped(SHAPEFILE | {"masts.shp": data}) if suffix == "shp" else data, radius="5m")


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "kml", "parquet"])
def test_the_limit_on_disks_holds(monkeypatch, suffix):
    monkeypatch.setattr(limits, "DISKS", 4)
    with pytest.raises(FileError, match="limit of 4 disks"):
        load(INPUTS / f"masts.{suffix}", ReadOptions(radius=Length(5)))


@pytest.mark.parametrize("name", ["masts.gpkg", "masts.parquet", "buffers.geojson", "ewkb.csv"])
def test_without_the_extra_the_message_names_it(monkeypatch, name):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(FileError, match=r"densedisks\[gis\]"):
        load(INPUTS / name)


def test_a_layer_is_chosen(tmp_path, holds):
    path = write_layer(tmp_path / "a.gpkg", [Point(1, 2)], layer="masts", r=[3])
    write_layer(path, [Point(4, 5)], layer="wells", r=[6])
    holds(loaded := load(path, ReadOptions(sheet="Wells")), (4, 5, 6))
    assert loaded.warnings == ()


@pytest.mark.parametrize("rest", ["", "WHERE i < 0", "LIMIT 11"], ids=["endless", "silent", "huge"])
def test_a_view_that_is_too_large_is_never_read(tmp_path, monkeypatch, rest):
    monkeypatch.setattr(limits, "VIEW_ROWS", 10)
    monkeypatch.setattr(limits, "VIEW_SECONDS", 0.05)
    path = write_layer(tmp_path / "a.gpkg", [Point(1, 2)], r=[3])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("ALTER TABLE a RENAME TO b")
        counting = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)"
        database.execute(f"CREATE VIEW a AS {counting} SELECT i AS fid, geom, r FROM n, b {rest}")
    with pytest.raises(FileError, match=r"limits of 10 rows.*'a'"):
        load(path)


def test_a_kml_with_many_folders_or_deep_ones(read):
    many = "".join(
        f"<Folder><name>f{i}</name>{placemark(i, 1, 2, 3)}</Folder>" for i in range(5000)
    )
    deep = "<Folder><name>in</name>" * 150 + placemark("last", 4, 5, 6) + "</Folder>" * 150
    table = read(kml(many + deep)).scene.origin.table
    assert [table.row(at)[:3] for at in (7, 5000)] == [["7", "3", "f7"], ["last", "6", "in"]]


def test_parquet_is_refused_before_any_row_is_made(read, monkeypatch):
    monkeypatch.setattr(gis, "blocks_of", None)
    monkeypatch.setattr(limits, "BYTES", 10**6)
    text = Array(["a" * 500] * 3000, DataType.string())
    for column in text, text.cast(DataType.dictionary(DataType.int32(), DataType.string())):
        write_parquet(Table.from_pydict({"note": column}), data := io.BytesIO())
        with pytest.raises(FileError, match="unpacked"):
            read(data.getvalue())


def test_long_whole_numbers_beside_a_blank_keep_their_digits(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", [Point(1, 2)] * 2, r=[3, 3], code=[2**53 + 1, 5])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type='trigger'"
        ).fetchall():
            database.execute(f'DROP TRIGGER "{name}"')
        database.execute("UPDATE a SET code = NULL WHERE code = 5")
    assert [row[1] for row in load(path).scene.origin.table.rows()] == [str(2**53 + 1), ""]
