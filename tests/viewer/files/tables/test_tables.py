"""Tables as people save them give the disks of the clean one, or a message that names the cause."""

import gzip

import pytest

from tests.viewer.files.workbooks import workbook
from viewer.errors import FileError, Unclear
from viewer.files import ReadOptions, load_text, preview

DISKS = (1.5, -2, 3), (1234.5, 5, 0.25)
SAME = {
    "clean": "x,y,r\n1.5,-2,3\n1234.5,5,0.25\n",
    "no header": "1.5,-2,3\n1234.5,5,0.25",
    "bare CR": "x,y,r\r1.5,-2,3\r1234.5,5,0.25\r",
    "semicolons": "x;y;r\r\n1,5;-2;3\r\n1.234,5;5;0,25\r\n",
    "Excel's hint": "sep=;\nx;y;r\n1,5;-2;3\n1 234,5;5;0,25\n",
    "quoted decimal commas": 'x,y,r\n"1,5",-2,3\n"1234,5",5,"0,25"\n',
    "thousands": 'x,y,r\n1.5,−2,3\n"1,234.5",5,2.5E-1\n',
    "Swiss": "x\ty\tr\n1.5\t-2\t3\n1'234.5\t5\t.25\n",
    "accounting": "x,y,r\n1.5,(2.00),3\n1234.5,5,0.25\n",
    "Fortran": " 0.15D+01 -0.2D+01 0.3D+01\n 0.12345D+04 0.5D+01 0.25D+00\n",
    "titles": "Survey, 2024\n\nBy: us\nx,y,r\n1.5,-2,3\n,,\n1234.5,5,0.25\n\nSource: the survey\n",
    "comments": "# made by hand\n# x y r\n1.5 -2 3\n// next\n1234.5 5 0.25\n% end\n",
    "long notes": "key,value\n" * 300 + "x,y,r\n1.5,-2,3\n1234.5,5,0.25\n" + "See: notes\n" * 300,
    "numbered names": "name,x,y,r\n12,1.5,-2,3\n#3,1234.5,5,0.25\n",
    "count of rows": "2\n1.5 -2 3\n1234.5 5 0.25\n",
    "total": "name,x,y,r\na,1.5,-2,3\nb,1234.5,5,0.25\nTotal,1236,3,3.25\n",
    "statistics": " ,Label,X,Y,r\n1,a,1.5,-2,3\n2,b,1234.5,5,.25\n3,Mean,618,1.5,1.6\n4,SD,1,1,1\n",
    "repeated header": "x,y,r\n1.5,-2,3\nx,y,r\n1234.5,5,0.25\n",
    "row of units": "x,y,r\n[mm],[mm],[cm]\n1.5,-2,0.3\n1234.5,5,0.025\n",
    "row of no units": "x,y,r\n-,-,-\n1.5,-2,3\n1234.5,5,0.25\n",
    "ragged": "x,y,r,note,more\n1.5,-2,3\n1234.5,5,0.25,a,,,\n",
    "cell of two lines": 'note,x,y,r\n"a\n7,8,9",1.5,-2,3\nb,1234.5,5,0.25\n',
    "NUL in a name": "name,x,y,r\nalpha\0beta,1.5,-2,3\nb,1234.5,5,0.25\n",
    "Markdown": "| x | y | r |\n|---|---|---|\n| 1.5 | -2 | 3 |\n| 1234.5 | 5 | 0.25 |\n",
    "psql": " x | y | r\n---+---+---\n 1.5 | -2 | 3\n 1234.5 | 5 | 0.25\n(2 rows)\n",
    "printed by pandas": "        x  y     r\n0     1.5 -2  3.00\n1  1234.5  5  0.25\n",
    "written by R": '"x" "y" "r"\n"1" 1.5 -2 3\n"2" 1234.5 5 0.25\n',
    "aligned": "name         x   y     r\nLe Mans    1.5  -2     3\nRome    1234.5   5  0.25\n",
    "spaced units": "x(m) y(m) r\n1.5 -2 300 cm\n1234.5 5 0.25 m\n",
    "other order": "Diameter,Y,X\n6,-2,1.5\n0.5,5,1234.5\n",
    "ImageJ": " \tArea\tXM\tYM\n1\t28.274334\t1.5\t-2\n2\t0.19634954\t1234.5\t5\n",
    "MATLAB": "Centroid_1,Centroid_2,EquivDiameter\n1.5,-2,6\n1234.5,5,0.5\n",
    "scikit-image": "centroid-0,centroid-1,radius\n-2,1.5,3\n5,1234.5,0.25\n",
    "trees": "x (m),y (m),DBH (cm)\n1.5,-2,600\n1234.5,5,50\n",
    "projected WKT": "WKT,radius\nPOINT (1.5 -2),3\nPOINT Z (1234.5 5 9),0.25\n",
}
PLACES = (-30.5, -12.25, 2000), (2.25, 48.5, 500)
SAME_PLACES = {
    "metres": "lon,lat,range\n-30.5,-12.25,2000\n2.25,48.5,500\n",
    "numbered": "12. LATITUDE,13. LONGITUDE,Diam_km\n-12.25,-30.5,4\n48.5,2.25,1\n",
    "bracketed": "Lat,Long,Diameter (km)\n-12.25,-30.5,4\n48.5,2.25,1\n",
    "in cells": "lat;lng;radius\n-12,25;-30,5;2 km\n48,5;2,25;500 m\n",
    "unit column": "lat,lon,radius,unit\n-12.25,-30.5,2,km\n48.5,2.25,500,m\n",
    "area": "lat,lon,Area (ha)\n-12.25,-30.5,1256.637\n48.5,2.25,78.53982\n",
    "miles": "lat,lon,radius_mi\n-12.25,-30.5,1.2427424\n48.5,2.25,0.3106856\n",
    "west": "Lat (°N),Lon (°W),r\n-12.25,30.5,2000\n48.5,-2.25,500\n",
    "sexagesimal": "lat,lon,r\n12°15′S,30°30′00″W,2000\n48:30:00,2.25 E,500\n",
    "hemispheres": "Lat,NS,Lon,EW,r\n12.25,S,30.5,W,2000\n48.5,N,2.25,E,500\n",
    "split": "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,r\n"
    "12,15,0,S,30,30,0,W,2000\n48,30,0,N,2,15,0,E,500",
    "signed split": "lat_deg,lat_min,lon_deg,lon_min,r\n-12,15,-30,30,2000\n48,30,2,15,500\n",
    "a road's direction": "lat,lon,dir,r\n-12.25,-30.5,E,2000\n48.5,2.25,W,500\n",
    "projected too": "X,Y,LATITUDE,LONGITUDE,r\n1e6,2e6,-12.25,-30.5,2000\n3e6,4e6,48.5,2.25,500",
    "lookalikes": "state_long,Y (lat),plant_long,%Area,Ø\nA,-12.25,-30.5,1,4e3\nB,48.5,2.25,2,1e3",
    "WKT": "the_geom,radius\nPOINT (-30.5 -12.25),2000\nSRID=4326;POINT(2.25 48.5),500\n",
    "one cell": 'name,LatLng,radius\na,"(-12.25, -30.5)",2000\nb,"48.5,2.25",500\n',
    "OpenCelliD": "GSM,1,2,3,4,0,-30.5,-12.25,2000,1,1,5,6,0\n"
    "LTE,1,2,3,5,0,2.25,48.5,500,1,1,5,6,0",
}


@pytest.mark.parametrize("kind", SAME)
def test_planar_tables(read, holds, kind):
    loaded = read(SAME[kind])
    holds(loaded, *DISKS)
    assert (loaded.scene.geography, loaded.skipped) == (None, 0)
    is_guess = kind in ("no header", "Fortran", "count of rows")
    assert ["in their order" in warning.text for warning in loaded.warnings] == [True] * is_guess


@pytest.mark.parametrize("kind", SAME_PLACES)
def test_geographic_tables(read, holds, kind):
    loaded = read(SAME_PLACES[kind])
    holds(loaded, *PLACES)
    assert (loaded.scene.geography.body, loaded.skipped, loaded.warnings) == ("earth", 0, ())


@pytest.mark.parametrize("kind", SAME_PLACES)
def test_the_roles_of_a_preview_given_back_read_the_same(holds, kind):
    parsed = preview(SAME_PLACES[kind])
    columns = {role: number for number, role in enumerate(parsed.roles, 1) if role}
    holds(parsed.load(ReadOptions(columns)), *PLACES)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Łódź 東京"),
        ("utf-16", "Łódź 東京"),
        ("utf-16-be", "Zürich"),
        ("utf-32", "Zürich"),
        ("cp1252", "Besançon–Évry"),
        ("cp1251", "Москва, Нижний Новгород и другие большие города"),
        ("cp932", "東京都の基地局とアンテナの一覧です"),
    ],
)
def test_encodings_keep_the_labels(read, encoding, name):
    data = f'x,y,r,name\n1,2,3,"{name}"\n'.encode(encoding)
    assert read(data).scene.label(0) == read(gzip.compress(data)).scene.label(0) == name


def test_pasted_cells(holds):
    holds(load_text("1,5\t-2\t3\r\n1234,5\t5\t0,25\r\n"), *DISKS)


def test_a_workbook_is_read_from_the_sheet_with_places(read, holds):
    rows = [["Plants, 2019"], [], [None, "Latitude", "Longitude", "Radius (km)"]]
    rows += [[None, -12.25, -30.5, 2], [None, " ", None, 1], [None, "48.5", 2.25, 0.5]]
    loaded = read(workbook(About=[["Read me", 1, 2]] * 9, Plants=rows))
    holds(loaded, *PLACES)
    assert list(loaded.skipped_lines) == [5]
    assert "sheet 'Plants'" in loaded.notes[0]


@pytest.mark.parametrize("mark", ["", " ", "NA", "#N/A", "null", "NaN", "n/a", "-"])
def test_a_missing_value_skips_its_row_and_is_reported(read, holds, mark):
    loaded = read(f"x,y,r\n1.5,-2,3\n{mark},1,1\n\n1234.5,5,0.25\n1,1,{mark}\n")
    holds(loaded, *DISKS)
    assert (loaded.skipped, list(loaded.skipped_lines)) == (2, [3, 6])
    assert "Skipped 2 rows without a place or a size: lines 3, 6." in loaded.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("x,y,r\n", "no rows of data"),
        ("x,y,r\n1,2,3\n\n4,5,-6\n", r"line 4, column 3 \(r\): '-6' is negative"),
        ("x,y,r\n1,2,3\nabc,5,6\n", r"line 3, column 1 \(x\): 'abc' is not a number"),
        ("1,2,abc\n4,5,6\n7,8,9\n", "line 1, column 3: 'abc' is not a number"),
        ("x,y,r\n1,inf,3\n", "line 2, column 2 .* 'inf' is not a finite"),
        ("x,y,r\n1,1e999,3\n", "'1e999' is not a finite"),
        ("x,y,r\n1,2,1_0\n", "'1_0' is not a number"),
        ("x,y,r\n1,2,10³\n", "'10³' is not a number"),
        ("x,y,r\n1,2,1\x002\n", "line 2, column 3 .* is not a number"),
        ("lat,lon,r\n1,2,3\n95,2,3\n", r"line 3, column 1 \(lat\): '95' is no latitude"),
        ("lat,lon,r\n1,2,3\n425,2,3\n", "'425' is no latitude"),
        ("lat,lon,r\n12 E,2,3\n", "'12 E' is no latitude"),
        ("WKT,r\nPOINT (1 2),3\nPOINT (1 3),3\n7,3\n", "line 4, column 1 .* is not a number"),
        ('n,x,y,r\n"a\nb",1,2,3\nc,4,5,six\n', "line 4, column 4"),
        ('n,x,y,r\n"a,1,2,3\nb,4,5,6\n', "line 2: a quotation mark"),
        ("x,y,r\n1,2,3 ha\n", "'3 ha' is an area, not a length"),
        ("x,y,r (m)\n1,2,3 px\n", "is in px, which cannot be converted to m"),
        ("lon,lat,r (px)\n1,2,3\n", "a size in px has no length on the ground"),
        ("x (m),y (m),r (px)\n1,2,3\n", "x is in m, to which px cannot be converted"),
        ("start (m),end (px)\n1,2\n", "is in px, and not in m"),
        ("x,y,r\n1,2,1e305\n", "a radius is beyond"),
        ("%PDF-1.7", "it is a PDF"),
    ],
)
def test_impossible_input_is_an_error_with_its_place(read, text, message):
    with pytest.raises(FileError, match=f"disks.csv: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "option", "settled", "first"),
    [
        ("x\ty\tr\n1,234\t2\t3\n", "--decimal", {"decimal": "comma"}, (1.234, 2, 3)),
        ("x;y;r\n1.234;2;3\n", "--decimal", {"decimal": "comma"}, (1234, 2, 3)),
        ("1 2 0 4\n5 6 0 8\n", "--columns", {"columns": "x=1,y=2,radius=4"}, (1, 2, 4)),
        ("a,b,c\n1,2,4\n", "--columns", {"columns": "x=B,y=a,diameter=3"}, (2, 1, 2)),
        ("lat,lon,area code\n1,2,212\n", "--radius", {"radius": "2km"}, (2, 1, 2000)),
        ("x,y,r,r\n1,2,3,4\n", "radius=COL", {"columns": "radius=4"}, (1, 2, 4)),
        ('at,r\n"(40.7, -73.9)",5\n', "lat=1", {"columns": "lat=1"}, (-73.9, 40.7, 5)),
        ("lat,lon,r\n-120,35,3\n", "lon=1,lat=2", {"columns": "lon=1,lat=2"}, (-120, 35, 3)),
        ("lon,lat,range (ha)\n1,2,0\n", "area=3", {"columns": "area=3"}, (1, 2, 0)),
        ("x,y,r_km\n1.234,2,9\n1.3,2,9\n", "x=1,y=2", {"columns": "x=1,y=2"}, (1.234, 2, 9)),
        ("lat,lon,r\n5e6,4e5,3\n", "x=2,y=1", {"columns": "x=2,y=1"}, (4e5, 5e6, 3)),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, text, option, settled, first):
    with pytest.raises(Unclear, match=option):
        read(text)
    assert read(text, **settled).scene.values(0) == first


@pytest.mark.parametrize(
    ("text", "radius", "message"),
    [
        ("1 565 575\n2 25 185\n3 345 750\nEOF\n", "10", "which is which"),
        ("X,Y\n-77.03,38.9\n", "400m", "lon=1,lat=2"),
        ("x,y,r\n1,5,2,5,3,5\n", None, "'1,5' may be one number"),
    ],
)
def test_a_likely_misreading_is_refused(read, text, radius, message):
    with pytest.raises(Unclear, match=message):
        read(text, radius=radius)


def test_a_rare_latitude_past_a_full_turn_is_kept_with_a_warning(read):
    register = "lat,lon,r\n" + "".join(f"{i / 100},2,3\n" for i in range(1000))
    loaded = read(register + "425.25,2,3\n")
    assert loaded.scene.values(1000) == (2, 65.25, 3)
    assert "impossible in line 1002, column 1" in loaded.warnings[0].text
    for latitude in "95", "300", "999":
        with pytest.raises(FileError, match=f"line 1002, column 1 .* '{latitude}' is no latitude"):
            read(register + f"{latitude},2,3\n")


def test_a_firm_called_total_is_a_disk(read):
    assert len(read("name,x,y,r\nShell,1,2,3\nTotal,4,5,6\nBP,5,7,9\n").scene) == 3


def test_the_notes_say_how_it_was_understood(read):
    assert read("name;lon;lat;Diam\na;1,5;2;3\n", scale=2, body="mars").notes == (
        "Read as semicolon-separated text in UTF-8.",
        "Place: longitude from lon, latitude from lat, on Mars.",
        "Size: diameter from Diam, in metres since no unit is given; every radius times 2.",
        "Labels: name.",
        "Numbers have a decimal comma.",
    )


def test_repeated_rows_are_flagged_or_merged(read, holds):
    text = "lon,lat,r\n180,5,1\n-180,5,1\n7,90,1\n8,90,1\n180,5,2\n"
    assert "2 of the 5 disks are identical" in read(text).warnings[0].text
    holds(read(text, merge_duplicates=True), (180, 5, 1), (7, 90, 1), (180, 5, 2))


@pytest.mark.parametrize("mark", ".,")
def test_columns_that_turn_awkward_late_in_a_long_file(read, mark):
    xs = [f"{i}.5" if i < 20_000 else f"{i:_}.5".replace("_", " ") for i in range(40_000)]
    sizes = ["2.5" if i < 10_000 else "0.5 m" if i % 7 else "NA" for i in range(40_000)]
    rows = "".join(f"{x};1.25;{size};a.b\n" for x, size in zip(xs, sizes, strict=True))
    scene = read("x (cm);y;r;name\n" + rows.replace(".", mark)).scene
    kept = [i for i, size in enumerate(sizes) if size != "NA"]
    assert scene.disks.x.tolist() == [i + 0.5 for i in kept]
    assert scene.disks.r.tolist() == [2.5 if i < 10_000 else 50 for i in kept]
    assert set(scene.labels) == {f"a{mark}b"}


def test_oddities_deep_in_a_long_file_keep_their_lines(read):
    rows = [f"{i}.5,{i},1,disk number {i}" for i in range(30_000)]
    rows[15_000], rows[25_000] = "# a remark", '1,2,NA,"on\ntwo lines"'
    loaded = read("\n".join(["x,y,r,label", *rows]))
    assert (len(loaded.scene), list(loaded.skipped_lines)) == (29_998, [25_002])
    assert loaded.scene.label(29_997) == "disk number 29999"
    with pytest.raises(FileError, match="line 30003, column 3"):
        read("\n".join(["x,y,r,label", *rows, "1,2,-3,a"]))


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("1,2,200.000", True),
        ("1.234,2,3\n950,2,3", True),
        ("1.5,2,200.000", False),
        ("1.234,2.345,3.456", False),
    ],
)
def test_a_point_that_may_separate_thousands_gets_a_warning(read, rows, warned):
    assert ["--decimal" in w.text for w in read(f"x,y,r\n{rows}").warnings] == [True] * warned
    assert read(f"x,y,r\n{rows}", decimal="point").warnings == ()


@pytest.mark.parametrize(
    ("text", "options", "count", "warning"),
    [
        ("n,x,y,r\na,1,2,3\nb,4,5,6\nTotal,9,9,1", {}, 2, "Line 4 says 'total' and was left out"),
        ("n,x,y,r\na,1,2,3\nb,4,5,6\nMax,9,9,1", {}, 3, "Line 4 says 'max', but was read as data"),
        ("x,y,r\n1,2,3", {"body": "moon"}, 1, "A body has no effect in the plane"),
        ("lon,lat,r (cubits)\n1,2,3", {"columns": "radius=3"}, 1, "'(cubits)' is no known unit"),
        ("".join(f"{i},7,2\n" for i in range(5)), {}, 5, "The first column counts 1, 2, 3"),
    ],
)
def test_a_doubtful_reading_gets_a_warning(read, text, options, count, warning):
    loaded = read(text, **options)
    assert len(loaded.scene) == count and warning in loaded.warnings[0].text
    assert "--" not in loaded.warnings[0].finding
