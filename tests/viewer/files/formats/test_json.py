import json

import pytest

from viewer.errors import FileError

RECORDS = [{"x": 1, "y": 2, "r": 3}, {"r": 6, "x": 4.5, "y": "5"}]
SAME = {
    "records": RECORDS,
    "wrapped": {"meta": {"tags": ["a", "b"]}, "result": {"rows": RECORDS}},
    "nested": [{"position": {"x": x, "y": y}, "radius": r} for x, y, r in [(1, 2, 3), (4.5, 5, 6)]],
    "centres": [{"center": [1, 2], "radius": 3}, {"center": [4.5, 5], "radius": 6}],
    "rows": [[1, 2, 3], [4.5, 5, 6]],
    "rows under a header": [["r", "x", "y"], [3, 1, 2], [6, 4.5, 5]],
    "rows beside a header": {"columns": ["r", "x", "y"], "data": [[3, 1, 2], [6, 4.5, 5]]},
    "columns": {"x": [1, 4.5], "y": [2, 5], "r": [3, 6]},
    "keyed": dict(zip("ab", RECORDS, strict=True)),
    "pandas": {"x": {"0": 1, "1": 4.5}, "y": {"0": 2, "1": 5}, "r": {"0": 3, "1": 6}},
}


def feature(kind, coordinates, **properties):
    geometry = kind and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


@pytest.mark.parametrize("kind", SAME)
@pytest.mark.parametrize("frame", ["{}", "// exported today\n{}", "```json\n{}\n```\n"])
def test_lists_of_records(read, holds, kind, frame):
    holds(read(frame.format(json.dumps(SAME[kind], indent=1))), (1, 2, 3), (4.5, 5, 6))


def test_text_with_line_breaks_and_commas(read):
    loaded = read(json.dumps([RECORDS[0] | {"name": "two\nlines", "note": "a, b"}]))
    assert loaded.scene.label(0) == "two\nlines"


def test_one_record_to_a_line(read, holds):
    holds(read("\n".join(map(json.dumps, RECORDS))), (1, 2, 3), (4.5, 5, 6))


def test_geojson_takes_the_place_from_points_alone(read, holds):
    loaded = read(
        collection(
            feature("Point", [10, 20, 99], radius_km=2, name="A", lat=0, lon=0),
            feature("LineString", [[0, 0], [1, 1]], radius_km=1),
            feature(None, None, radius_km=1),
            feature("MultiPoint", [[1, 2], [3, 4]], radius_km=0.5),
            feature("Point", [5, 6], radius_km=None),
        )
    )
    holds(loaded, (10, 20, 2000), (1, 2, 500), (3, 4, 500))
    assert (loaded.scene.label(0), list(loaded.skipped_lines)) == ("A", [2, 3, 5])
    assert "not its 1 other shape: feature 2." in loaded.notes[1]


def test_a_long_collection_with_oddities_among_alike_features(read):
    features = [feature("Point", [i / 100, 1], r=i + 1, name=f"n{i}") for i in range(6000)]
    features[1000]["properties"] = {"name": 'a "b",\n{"type"', "r": 1001}
    features[2000]["properties"]["r"] = None
    features[3000]["properties"]["more"] = [{"type": 1}] * 3000
    features[4000]["geometry"] = None
    features[5000]["properties"]["r"] = float("nan")
    loaded = read(collection(*features, after=[{"type": 1}, {"type": 2}]))
    kept = [i for i in range(6000) if i not in (2000, 4000, 5000)]
    assert list(zip(*loaded.scene.columns(), strict=True)) == [(i / 100, 1, i + 1) for i in kept]
    assert list(loaded.skipped_lines) == [2001, 4001, 5001]
    assert [loaded.scene.label(i) for i in (999, 1000)] == ["n999", 'a "b",\n{"type"']
    assert loaded.scene.origin.table.text_columns == {3}


def test_a_lone_feature_with_a_named_size(read, holds):
    text = json.dumps(feature("Point", [10, 20], mag=4))
    holds(read(text, columns="diameter=mag", scale=1000), (10, 20, 2000))


def test_a_local_grid_is_planar(read, holds):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}
    loaded = read(collection(feature("Point", [50, 40], radius=5), crs=crs))
    holds(loaded, (50, 40, 5))
    assert loaded.scene.geography is None
    assert "EPSG:27700" in loaded.notes[1]


@pytest.mark.parametrize(
    ("system", "x", "y"), [(4326, 2.5, 48.5), (102100, 278298.727, 6190443.809)]
)
def test_arcgis_features(read, holds, system, x, y):
    features = [{"attributes": {"radius": 5}, "geometry": {"x": x, "y": y}}]
    loaded = read(json.dumps({"spatialReference": {"wkid": system}, "features": features}))
    holds(loaded, (2.5, 48.5, 5))
    assert loaded.scene.geography is not None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"x": 1, "y": 2, "r": 3},\n{"x": 1, ', "line 2, column 10: the JSON is damaged"),
        ('[{"x": 1, "y": 2, "r": true}]', r"record 1, column 3 \(r\): 'true' is not a number"),
        ('{"name": "package"}', "no records with a place"),
        (collection(feature("Point", [1, 95], r=1)), "feature 1, .* '95' is no latitude"),
        (collection(feature("Point", [1], r=1)), "feature 1: a point needs two"),
        (collection(feature("Pont", [1, 2], r=1)), "'pont' is no kind of geometry"),
        (collection(feature("Polygon", [[[0, 0]]])), "none of its features is a point"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_the_note_says_where_geojson_has_its_places(read):
    points = {"type": "FeatureCollection", "features": [feature("Point", [1, 2], radius=3)]}
    assert read(json.dumps(points)).notes[0] == "Read as GeoJSON; the place is that of each point."
