"""Shapes of different groups never touch, nor, with open ends, do those that only meet."""

import json

import numpy as np
import pytest

from algorithms import densest
from algorithms.solver import as_objects
from viewer.cli import main
from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.files.rows.checks import warnings_about
from viewer.files.rows.grouping import all_groups, one_group
from viewer.scene import Settings, shapes_of
from viewer.scene.filters import parse_condition

PEAKS = "chrom,start,end\na,0,1\na,2,3\na,4,5\na,5,6\nb,0,5\nb,1,5\nb,2,5\n"


def touching(scene):
    each = np.arange(len(scene))
    return as_objects(shapes_of(scene)).touching(each[:, None], each)


@pytest.mark.parametrize("header", ["x,y,r", "lon,lat,r_km", "start,end", "xmin,ymin,xmax,ymax"])
def test_groups_keep_their_own_edges_and_lose_all_others(read, header):
    rng = np.random.default_rng(0)
    numbers = np.sort(rng.integers(1, 12, (60, header.count(",") + 1))) / 10
    numbers[:, -1] *= 30 if "km" in header else 1
    groups = rng.integers(0, 7, 60)
    rows = (",".join(map(str, [*row, group])) for row, group in zip(numbers, groups, strict=True))
    text = "\n".join([f"{header},set", *rows])
    pooled, apart = read(text).scene, read(text, by="set", needs_map=False).scene
    same = groups[:, None] == groups
    assert (touching(pooled) & ~same).any()
    assert (touching(apart) == touching(pooled) & same).all()


@pytest.mark.parametrize("name", ["Chromosome", "seqnames", "image_id", "File name", "page"])
def test_a_likely_column_gets_a_warning_even_with_one_row_in_each_group(read, name):
    (warning,) = read(f"{name},start,end\n1,0,5\n2,1,6\n3,2,7").warnings
    assert "--by" in warning.text and "--where" in warning.text


def test_the_answer_and_the_regions_name_their_groups(tmp_path, capsys):
    (path := tmp_path / "peaks.csv").write_text(PEAKS)
    main(["solve", str(path), "--by", "chrom", "--regions", "5", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["groups"] == ["b"]
    assert [(r["group"], r["members"]) for r in answer["regions"]] == [
        ("b", [4, 5, 6]),
        ("a", [2, 3]),
    ]


def test_filters_and_duplicates_respect_the_groups(read):
    text = "set,start,end\na,0,1\na,0,1\na,0,1\nb,0,1\nb,7,8"
    assert len(all_groups(read(text, by="set", merge_duplicates=True).scene)) == 3
    assert read(text, by="set", where=(parse_condition("start>0"),)).scene.values(0) == (7, 8)


def test_a_scene_saves_its_groups_its_ends_and_the_group_of_a_drawn_shape(read, tmp_path):
    scene = one_group(read(PEAKS, by="chrom", open_ends=True).scene, 1).added(3, 9, 0)
    save_scene(path := tmp_path / "scene.json", scene, Settings())
    again = load(path).scene
    assert (len(again), again.kind.open_ends, again.groups.column) == (4, True, "chrom")
    assert all_groups(again).groups.codes.tolist() == [0, 0, 0, 0, 1, 1, 1, 1]
    path.write_text(path.read_text().replace('"shown": 1', '"shown": 2'))
    with pytest.raises(FileError, match="one of its"):
        load(path)


@pytest.mark.parametrize(
    "text", ["start,end\n0,1\n1,2\n1.5,3", "xmin,ymin,xmax,ymax\n0,0,1,1\n0,1,1,2\n0,1.5,1,3"]
)
def test_open_ends_part_only_what_merely_meets(read, text):
    assert densest(shapes_of(read(text).scene)).edges == 2
    assert densest(shapes_of(read(text, open_ends=True).scene)).members.tolist() == [1, 2]


def test_only_meetings_within_the_answer_get_a_warning(read):
    def warnings(text):
        scene = read(text).scene
        return [w.text[:15] for w in warnings_about(scene, [densest(shapes_of(scene), "exact")])]

    assert warnings("start,end\n0,2\n1,2\n2,3") == ["In 2 of the 3 p"]
    assert warnings("start,end\n0,3\n1,3\n2,3\n7,8\n8,9") == []
    assert warnings("xmin,ymin,xmax,ymax\n0,0,1,1\n1,0,2,1\n1,0.5,2,2") == ["In 2 of the 3 p"]
    assert warnings("xmin,ymin,xmax,ymax\n0,0,2,2\n1,1,3,3\n1,0,4,2") == []
    with pytest.raises(FileError, match="these are disks"):
        read("x,y,r\n1,2,3", open_ends=True)
