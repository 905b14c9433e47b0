"""Boxes and intervals in a scene: their edits, their lanes, their words and their file."""

import json

import numpy as np
import pytest

from algorithms import Boxes, Intervals
from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.lessons import Lesson, Page, read_lesson
from viewer.lessons.writing import write_lesson
from viewer.scene import Scene, Settings
from viewer.scene.figures import BoxFigures, DiskFigures, IntervalFigures, TimeFigures

SCENES = [
    Scene(Boxes([0, 0.1], [1, 2], [3, 0.1], [1 / 3 + 1, 9]), ["a", ""]),
    Scene(Intervals([0.1, -4], [0.3, -4])),
    Scene(TimeFigures([1.7e9 + 0.25], [1.8e9]), ["trip"]),
    Scene(IntervalFigures.none()),
]


def shares_a_lane(figures):
    everyone = np.arange(len(figures))
    touching = figures.in_blocks().touching(everyone[:, None], everyone)
    return np.triu(touching & (figures.y[:, None] == figures.y), 1).any()


def test_lanes_are_as_few_as_the_depth_and_edits_keep_them_apart():
    rng = np.random.default_rng(0)
    start = rng.integers(60, size=40)
    scene = Scene(Intervals(start, end := start + rng.integers(12, size=40)))
    assert scene.disks.y.max() + 1 == max(((start <= at) & (at <= end)).sum() for at in start)
    for _ in range(40):
        held, before = rng.choice(len(scene), 3, replace=False), scene.disks.y
        scene = scene.moved(held, *scene.disks.shifted(held, *rng.normal(0, (8, 2))))
        assert np.array_equal(np.delete(scene.disks.y, held), np.delete(before, held))
        scene = scene.added(*scene.kind.drawn(rng.uniform(0, (60, 5)), (30, 0))).without([0])
        assert not shares_a_lane(scene.disks)


@pytest.mark.parametrize(
    ("grip", "due"),
    [
        ((10, 3), (0, 0, 13, 6)),
        ((5, 6), (0, 0, 10, 8)),
        ((9.8, 6), (0, 0, 13, 8)),
        ((0, 3), (10, 0, 13, 6)),
    ],
)
def test_a_box_is_resized_by_a_side_or_a_corner(grip, due):
    assert BoxFigures([0], [0], [10], [6]).resized(0, grip, (13, 8)) == due


def test_scaling_keeps_the_middles_and_typed_values_are_checked():
    scene = Scene(Intervals([0, 5], [2, 5]))
    assert np.array_equal(scene.scaled(3).columns(), [[-2, 5], [4, 5]])
    with pytest.raises(ValueError, match="an interval must have no end before its start"):
        scene.with_values(0, (3, 1), "")


def test_a_disk_is_recast_as_its_square_and_its_shadow():
    scene = Scene(DiskFigures([5], [7], [2]), ["a"])
    assert scene.recast(BoxFigures).values(0) == (3, 5, 7, 9)
    assert (scene.recast(IntervalFigures).values(0), scene.recast(BoxFigures).label(0)) == (
        (3, 7),
        "a",
    )


def test_words_agree_and_leave_names_alone():
    text = "{A_disk}. {Disks} touch {a_disk}: see densedisks and {file}."
    assert IntervalFigures.noun.fill(text, file="{disks}.csv") == (
        "An interval. Intervals touch an interval: see densedisks and {disks}.csv."
    )


@pytest.mark.parametrize("scene", [*SCENES, Scene(IntervalFigures([0], [1])).with_open_ends()])
def test_scene_files_and_lessons_hold_every_kind_exactly(scene, tmp_path):
    save_scene(path := tmp_path / "scene.json", scene, Settings())
    write_lesson(toml := tmp_path / "l.toml", Lesson(toml, "", (Page(scene="s"),), {"s": scene}))
    for read in load(path).scene, read_lesson(toml).scenes["s"]:
        assert read.kind is scene.kind
        assert np.array_equal(read.columns(), scene.columns())
        assert np.array_equal(read.labels, scene.labels)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"shape": "intervals", "disks": [[0, 1], [3, 2]]}, r"interval 2 is '\[3, 2\]'.*no end"),
        ({"shape": "boxes", "disks": [[0, 1, 2]]}, r"box 1 .* must be \[xmin, ymin, xmax, ymax\]"),
        ({"shape": "stars", "disks": []}, "not one of disks, boxes"),
        ({"shape": "boxes", "disks": [], "geography": {"body": "moon"}}, "only disks"),
    ],
)
def test_a_faulty_scene_file_names_the_cause(keys, message, tmp_path):
    path = tmp_path / "scene.json"
    path.write_text(json.dumps({"format": "densedisks-scene", "version": 2, **keys}))
    with pytest.raises(FileError, match=message):
        load(path)
