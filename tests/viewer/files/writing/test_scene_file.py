"""The scene file keeps the table, the filters and the number of draws."""

import json
from pathlib import Path

import pytest

from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.files.rows.filtering import filtered
from viewer.files.rows.notes import revised
from viewer.scene import Settings
from viewer.scene.filters import Filters, parse_condition

VERSION_2 = Path(__file__).with_name("version-2.json")  # never to be edited


def contents(scene):
    whole = scene.whole()
    origin = whole.origin
    rows = list(origin.table.rows(origin.rows[origin.rows >= 0]))
    numbers = [column.tolist() for column in (*whole.columns(), scene.disks.x, scene.disks.r)]
    table = list(origin.table.names), rows, origin.edited.tolist(), origin.source_name
    return numbers, table, [*map(whole.label, range(len(whole)))], scene.filters, scene.grid


def test_a_version_2_scene_opens(holds):
    loaded = load(VERSION_2)
    holds(loaded, (-77.03, -12.05, 1000), (-71.5, -16.4, 2500), (-77, -12, 300))
    _, table, labels, filters, _ = contents(loaded.scene)
    assert table == (
        ["name", "radio", "lon", "lat", "range"],
        [
            ["Plaza", "LTE", "-77,03", "-12,05", "1000"],
            ["Port; north", "GSM", "-77,15", "-12,06", "35000"],
            ["Two\nlines", "LTE", "-71,54", "-16,4", "2000"],
        ],
        [False, False, True, True],
        "towers.csv",
    )
    assert labels == ["Plaza", "Port; north", "Moved", ""]
    assert filters == Filters((parse_condition("radio=LTE"),), merge_duplicates=True)
    assert len(filtered(loaded.scene, Filters((parse_condition("lon<-77,1"),)))) == 2


@pytest.mark.parametrize(("version", "each"), [(2, 10), (3, 4)])
def test_a_scene_keeps_its_draws_per_disk_when_saved_again(tmp_path, version, each):
    loaded = load(VERSION_2.with_name(f"version-{version}.json"))
    save_scene(path := tmp_path / "again.json", loaded.scene, loaded.settings)
    assert load(path).settings == loaded.settings
    assert loaded.settings.draws_per_disk == each


def test_lifting_a_saved_filter_is_noted():
    loaded = load(VERSION_2)
    saved, more = loaded.scene.filters, Filters((parse_condition("range>0"),))
    for filters, is_lifted in (saved | more, False), (more, True):
        notes = revised(loaded, filtered(loaded.scene, filters)).notes
        assert any("was lifted" in note for note in notes) == is_lifted


@pytest.mark.parametrize(
    "text",
    [
        'x,y,r,note\n1,2,3,"a\nb"\n4,5,6,"say ""é"""\n,,,skipped\n7,8,9,\n0,0,8,z\n',
        "lon;lat;r\n1,5;2;3\n4;5;6\n7;8;9\n0;0;8\n",
        'x y r note\n1 2 3 "a, b"\n4 5 6 c\n7 8 9 d\n0 0 8 z\n',
        "1\t2\t3\n4\t5\t6\n7\t8\t9\n0\t0\t8\n",
    ],
)
def test_a_filtered_and_edited_scene_reopens_identical(read, tmp_path, text):
    scene = read(text, where=(parse_condition("3!=6"),)).scene
    scene = scene.moved([1], 5, 7, 90).added(1, 2, 3).without([2])
    path = tmp_path / "scene.json"
    save_scene(path, scene, Settings())
    assert contents(load(path).scene) == contents(scene)
    path.write_text(json.dumps(json.loads(path.read_text()), indent=1))
    assert contents(load(path).scene) == contents(scene)


def test_a_scene_longer_than_one_piece_reopens(read, tmp_path):
    text = "x,y,r,n\n" + "".join(f"{i / 7},{i},1,{i % 3}\n" for i in range(12_000))
    scene = read(text, where=(parse_condition("n=1"),)).scene
    save_scene(tmp_path / "scene.json", scene, Settings())
    assert contents(load(tmp_path / "scene.json").scene) == contents(scene)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",\nnull", "", 'has 3 "rows" for 4 disks'),
        ("\nnull", "\n7", "must be text or null"),
        ('"hidden": [\n1', '"hidden": [\n4', '"hidden" must list disks'),
        ('";"', '"ab"', "separator"),
        ("radio=LTE", "radio", "is no condition"),
        ('"used": [0', '"used": ["a"', "table.used cannot be"),
        ('"disks"', '"discs"', 'no list of "disks"'),
        ("35000.0", "-2.50", r"disk 2 is '\[-77.15, -12.06, -2.5, "),
        ("35000.0", "9" * 400, "disk 2 is"),
        ("-12.06,", "-92,", "disk 2 is at longitude -77.15, latitude -92"),
        ("35000.0", "true", "disk 2 is"),
        ("35000.0", "1e999", "disk 2 is"),
        ("35000.0", "35 000", "line 10, column .*damaged"),
    ],
)
def test_a_damaged_scene_says_where(read, old, new, message):
    with pytest.raises(FileError, match=message):
        read(VERSION_2.read_text().replace(old, new))


def test_a_grid_is_saved(read, tmp_path):
    scene = read("x,y,r\n5e5,6e6,9", crs="EPSG:32633").scene
    save_scene(path := tmp_path / "scene.json", scene, Settings())
    assert load(path).scene.grid.crs == "EPSG:32633"


@pytest.mark.parametrize("option", [{"radius": "2"}, {"sheet": "1"}, {"body": "mars"}])
def test_an_option_for_tables_is_refused(read, option):
    with pytest.raises(FileError, match=f"a saved scene, .*--{min(option)}"):
        read(VERSION_2.read_text(), **option)
