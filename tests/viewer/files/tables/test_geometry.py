"""Geometry in a cell or in GeoJSON, and the coordinate system that it is in."""

import json
import math

import pytest
import shapely
from pyproj import Transformer
from shapely import Point, box

from tests.viewer.files.maps import buffer
from viewer.errors import FileError, Unclear
from viewer.files import ReadOptions, parse_body, parse_crs, preview

SPELLINGS = {
    "WKT": lambda shape: shape.wkt,
    "hex": lambda shape: shape.wkb_hex,
    "PostgreSQL's hex": lambda shape: "\\x" + shape.wkb_hex.lower(),
    "JSON": shapely.to_geojson,
}
RD = "x,y,r\n155000,463000,500\n"  # Amersfoort, in the Dutch grid


def cells(*texts, separator=","):
    quoted = (text.replace('"', '""') for text in texts)
    return "name,geom\n".replace(",", separator) + "".join(f'a{separator}"{t}"\n' for t in quoted)


def geojson(*shapes, crs=None):
    features = [
        {"type": "Feature", "geometry": s.__geo_interface__, "properties": {}} for s in shapes
    ]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": features, **named})


def projected(crs, lon, lat):
    return Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(lon, lat)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_points_and_buffers_in_cells(read, holds, spelling, separator):
    spelt = SPELLINGS[spelling]
    points = cells(spelt(Point(10.5, 60)), "", spelt(Point(-3, 4)), separator=separator)
    holds(loaded := read(points, radius="1km"), (10.5, 60, 1000), (-3, 4, 1000))
    assert list(loaded.skipped_lines) == [3]
    buffers = map(spelt, [buffer(10, 60, 500), buffer(180, -80, 90_000, corners=720)])
    loaded = read(cells(*buffers, separator=separator))
    assert loaded.scene.values(0) == pytest.approx((10, 60, 500))
    assert [*map(abs, loaded.scene.values(1))] == pytest.approx([180, 80, 90_000])


def test_the_roles_of_a_preview_given_back_read_the_same_buffers(holds):
    parsed = preview(geojson(buffer(10, 60, 500)))
    columns = {role: number for number, role in enumerate(parsed.roles, 1) if role}
    holds(parsed.load(ReadOptions(columns)), (10, 60, 500))


def test_polygons_that_are_not_round_are_counted_and_warned_of(read, holds):
    disk = buffer(10, 60, 500)
    others = box(0, 0, 1, 1), disk | buffer(10.01, 60, 500), disk - buffer(10, 60, 100)
    loaded = read(geojson(disk, *others, disk & box(10, 0, 20, 70)))
    holds(loaded, (10, 60, 500))
    assert loaded.skipped == 4
    assert "not its 4 other shapes: features 2–5." in loaded.warnings[0].text
    with pytest.raises(FileError, match="round on the ground"):
        read(geojson(Point(10, 60).buffer(0.01)))


def test_circles_in_the_plane_stay_there(read, holds):
    loaded = read(cells(Point(10, 60).buffer(2).wkt, Point(13, 60).buffer(1).wkt))
    holds(loaded, (10, 60, 2), (13, 60, 1))
    assert loaded.scene.projection is None


def test_a_buffer_in_web_mercator_has_its_radius_on_the_ground(read, holds):
    circle = Point(projected("EPSG:3857", 10, 60)).buffer(1000)
    for loaded in (
        read(geojson(circle, crs="EPSG:3857")),
        read(cells(f"SRID=3857;{circle.wkt}")),
        read(cells(circle.wkt), crs="EPSG:3857"),
    ):
        holds(loaded, (10, 60, 501), tolerance=1e-3)
        assert loaded.warnings == ()


@pytest.mark.parametrize("spelling", ["SRID=3857;POINT({} {})", "hex"])
def test_a_point_names_its_system(read, holds, spelling):
    place = projected("EPSG:3857", 0.0001, 0.0002)  # small enough to pass for degrees
    as_hex = shapely.to_wkb(shapely.set_srid(Point(place), 3857), hex=True, include_srid=True)
    text = as_hex if spelling == "hex" else spelling.format(*place)
    holds(read(cells(text), radius="5m"), (0.0001, 0.0002, 5))


def test_a_local_grid_keeps_its_numbers_and_knows_its_place(read, holds):
    loaded = read(RD, crs="EPSG:28992")
    holds(loaded, (155000, 463000, 500))
    assert loaded.scene.grid.to_lonlat(155000, 463000) == pytest.approx((5.3872, 52.1552), abs=1e-4)
    assert loaded.warnings == ()
    holds(read(RD, radius="2km", crs="EPSG:28992"), (155000, 463000, 2000))
    holds(read("x (km),y (km),r\n155,463,0.5\n", crs="EPSG:28992"), (155000, 463000, 500))
    both = "lon,lat,x,y,r\n5.4,52.2,155000,463000,500\n"
    holds(read(both, crs="EPSG:28992"), (155000, 463000, 500))


def test_a_grid_in_feet(read, holds):
    table = "x,y,{}\n1000000,200000,1200\n"  # New York
    holds(read(table.format("r"), crs="EPSG:2263"), (1e6, 2e5, 1200))
    holds(read(table.format("radius_m"), crs="EPSG:2263"), (1e6, 2e5, 3937), tolerance=1e-9)


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [
        ("EPSG:3857", 10, 0.5),
        ("EPSG:3031", 30, -60),
        ("EPSG:32631", 20, 5),  # far outside its zone
        ("EPSG:4807", 2, 48),  # grads from Paris
        ("EPSG:4230", 2, 48),  # an older datum, 100 m off
    ],
)
def test_other_systems_become_longitude_and_latitude(read, holds, crs, lon, lat):
    loaded = read("x,y,r\n{},{},500\n".format(*projected(crs, lon, lat)), crs=crs)
    holds(loaded, (lon, lat, 500))
    assert loaded.scene.geography.body == "earth"


def test_a_system_of_the_moon_names_its_body(read, holds):
    loaded = read(f"x,y,r\n{1_737_400 * math.pi / 2},0,500\n", crs="IAU_2015:30110")
    holds(loaded, (90, 0, 500))
    assert loaded.scene.geography.body == "moon"


def test_a_wrong_or_unknown_system_is_noticed(read, holds):
    assert "outside the area" in read("x,y,r\n500000,2e6,1\n", crs="EPSG:25832").warnings[0].text
    with pytest.raises(Unclear, match=r"no place in .*--crs"):
        read("x,y,r\n1e9,1e9,1\n", crs="EPSG:25832")
    loaded = read(geojson(Point(1, 2), crs="EPSG:999999"), radius="3")
    holds(loaded, (1, 2, 3))
    assert loaded.scene.projection is None and "unknown" in loaded.warnings[0].text


@pytest.mark.parametrize("crs", ["fort", "+proj=utm +zone=3 +nadgrids=./a", "+init=./a:1"])
def test_a_system_is_not_guessed_from_a_word_nor_read_from_a_file(read, crs):
    assert "unknown" in read(geojson(Point(1, 2), crs=crs), radius="3").warnings[0].text


def test_other_geometry_beside_a_place_is_just_a_column(read, holds):
    holds(read(f'X_ITM,Y_ITM,r,plot\n1,2,3,"{box(0, 0, 1, 1)}"\n'), (1, 2, 3))


def test_the_options_as_they_are_typed():
    assert parse_crs(" 2154") == "EPSG:2154"
    assert [*map(parse_body, ["Moon", "262.7km", "262700 m"])] == ["moon", *["262.7 km"] * 2]
    for parse, text in (
        (parse_crs, "EPSG:1"),
        (parse_crs, "EPSG:4978"),
        (parse_body, "262.7"),
        (parse_body, "0km"),
    ):
        with pytest.raises(ValueError):
            parse(text)
