"""Scenes and answers are written whole or not at all, and read back the same."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from algorithms import Disks
from algorithms.steps import Options
from viewer.bundled import ASSETS
from viewer.errors import FileError
from viewer.files import atomic, load, save_scene, write_answer, write_regions
from viewer.files.rows.listing import Listing, RowChoice
from viewer.lessons import read_lesson
from viewer.lessons.writing import write_lesson
from viewer.scene import Scene, Settings
from viewer.scene.filters import Condition
from viewer.scene.regions import find_regions

VERSION_1 = Path(__file__).with_name("version-1.json")  # never to be edited
TOWERS = (
    'id,name,lat,lon,range,note\n007,=1+1,-1.5,350,100,@home\n8,"a, b",2,3,200,-x\n9,c,4,5,6,\n'
)


def test_a_version_1_scene_opens(holds):
    loaded = load(VERSION_1)
    holds(loaded, (-11.36, -43.31, 42650), (-20.08, 9.62, 48035), (-19.5, 10, 1000))
    assert list(loaded.scene.labels) == ["Tycho", "Copernicus", ""]
    assert (loaded.scene.geography.body, loaded.scene.geography.centre) == ("moon", (-15.5, -17))
    assert loaded.settings == Settings("sample", 0.25, 7, 12, False, 8, None, 10)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 4', "a newer densedisks saved this scene"),
        ("42650.0", "-1", "disk 1 is .* not negative"),
        ("0.25", "2.0", "the setting eps"),
        ('"moon"', '"venus"', "the body is .venus., but must be"),
    ],
)
def test_a_scene_that_cannot_be_opened_says_why(read, old, new, message):
    with pytest.raises(FileError, match=message):
        read(VERSION_1.read_text().replace(old, new))


@pytest.mark.parametrize("kind", ["empty", "planar", "edited map"])
def test_a_saved_scene_reopens_identical(read, tmp_path, kind):
    labels = ['"\\\n', "東京", "", " a "]
    scene = {
        "empty": Scene(Disks([], [], [])),
        "planar": Scene(Disks([0.1, 1e300, -0.0, 1 / 3], [5e-324] * 4, [0, 1, 2, np.pi]), labels),
        "edited map": read(TOWERS).scene.moved([1], 5e4, 7, 90).added(1, 2, 3).without([0]),
    }[kind]
    settings = Settings("greedy", 0.3, 5, 17, True, 4, 100)
    save_scene(tmp_path / "scene.json", scene, settings)
    again = load(tmp_path / "scene.json")

    def contents(scene):
        numbers = *scene.columns(), scene.disks.x, scene.disks.y, scene.disks.r
        return [n.tobytes() for n in numbers], [*map(scene.label, range(len(scene)))]

    assert (contents(again.scene), again.settings) == (contents(scene), settings)


def test_the_imported_file_is_never_overwritten(read, tmp_path):
    scene = read(TOWERS).scene.without([0])
    with pytest.raises(FileError, match="read from it"):
        save_scene(tmp_path / "." / "disks.csv", scene, Settings())
    with pytest.raises(FileError, match="read from it"):
        write_answer(tmp_path / "disks.csv", scene, [0])
    with pytest.raises(FileError, match="read from it"):  # by a writer that knows no scene
        write_lesson(tmp_path / "disks.csv", read_lesson(next(ASSETS.rglob("1-*.toml"))))
    assert (tmp_path / "disks.csv").read_text() == TOWERS


def test_csv_keeps_the_rows_and_defuses_formulas(read, tmp_path):
    write_answer(tmp_path / "out.csv", read(TOWERS).scene, [1, 0])
    assert list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())) == [
        ["id", "name", "lat", "lon", "range", "note"],
        ["007", "'=1+1", "-1.5", "350", "100", "'@home"],
        ["8", "a, b", "2", "3", "200", "'-x"],
    ]
    assert load(tmp_path / "out.csv").scene.label(0) == "=1+1"


@pytest.mark.parametrize(
    "text",
    [
        "x;y;r;n\n1,5;-2;3;é\n4;5;6;b\n",
        "x\ty\tr\n1,5\t−2\t3\n",
        "1.5 -2 3\n",
        "lat,lon,r\n-12°15′,-30°30′,2 km\n",
        '<svg><circle cx="1" cy="2" r="3"/></svg>',
        VERSION_1.read_text().replace("moon", "earth"),
    ],
)
def test_a_written_answer_reads_back(read, holds, tmp_path, text):
    scene = read(text).scene
    write_answer(tmp_path / "out.csv", scene, [0])
    holds(load(tmp_path / "out.csv"), scene.values(0))


def test_an_edited_disk_is_written_as_it_is_now(read, holds, tmp_path):
    scene = read(TOWERS).scene.with_values(1, (30, 40, 50), "moved")
    write_answer(tmp_path / "out.csv", scene, [1])
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        "lon,lat,radius_m,label,id,note",
        "30.0,40.0,50.0,moved,8,'-x",
    ]


def test_geojson_has_points_and_typed_properties(read, holds, tmp_path):
    write_answer(tmp_path / "out.geojson", read(TOWERS).scene, [0, 1])
    first, second = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert first["geometry"] == {"type": "Point", "coordinates": [-10, -1.5]}
    assert first["properties"] == {"radius_m": 100, "label": "=1+1", "id": "007", "note": "@home"}
    assert second["properties"]["id"] == 8
    holds(load(tmp_path / "out.geojson"), (-10, -1.5, 100), (3, 2, 200))


def test_a_full_disk_leaves_the_old_file(tmp_path):
    path = tmp_path / "scene.json"
    path.write_text("old")
    with pytest.raises(FileError, match="No space left"), atomic(path) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


def test_a_kill_in_mid_save_leaves_the_old_file(tmp_path):
    path = tmp_path / "scene.json"
    path.write_text("old")
    script = """if True:
        import os, sys
        from algorithms import Disks
        from algorithms.progress import watching
        from viewer.scene import Scene
        from viewer.scene import Settings
        from viewer.files import save_scene
        with watching(lambda stage, done: done > 0.4 and os._exit(9)):
            save_scene(sys.argv[1], Scene(Disks(*[range(20_000)] * 3)), Settings())
    """
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 9
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("ends", "row"),
    [("x,y,r", "0,0,{}"), ("start,end", "0,{}"), ("xmin,ymin,xmax,ymax", "0,0,1,{}")],
)
def test_text_that_speaks_of_disks_survives_with_every_shape(tmp_path, read, ends, row):
    label, column = "Hard disk repair", "Disk radius check"
    rows = (f"{label},a disk {size},{row.format(size)}" for size in (1, 2, 3))
    where = (Condition(column, "!=", "a disk 3"),)
    loaded = read("\n".join([f"name,{column},{ends}", *rows]), "label=name", where=where)
    assert f"those where {column}!=a disk 3." in loaded.notes[-1]

    save_scene(tmp_path / "scene.json", loaded.scene, Settings())
    scene = load(tmp_path / "scene.json").scene
    assert (list(scene.labels), scene.filters.conditions) == ([label] * 2, where)

    regions = list(find_regions(scene, "exact", Options()))
    assert Listing(scene, regions, RowChoice(search="hard disk")).row(0)[2:4] == [label, "a disk 1"]
    write_answer(tmp_path / "answer.csv", scene, [0, 1])
    write_regions(tmp_path / "regions.csv", scene, regions)
    for name in "answer.csv", "regions.csv":
        written = [cells[:2] for cells in csv.reader((tmp_path / name).read_text().splitlines())]
        assert written == [["name", column], [label, "a disk 1"], [label, "a disk 2"]]
