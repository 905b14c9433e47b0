"""The views `pairs`, `reporter` and `work` on odd scenes. claims/ checks their words."""

import numpy as np
import pytest

from algorithms import Disks
from algorithms.kernels.kdtree import build
from algorithms.shapes.disks import touch
from tests.algorithms.scenes import KINDS, awkward
from viewer.files.examples import example, random_scene
from viewer.marks import InPlane
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.inside.kdsearch import KdSearch, QueryDisk
from viewer.views.story import Query
from viewer.views.table import VIEWS


def frames(scene, view, **query):
    story = VIEWS[view].build(SceneFacts(scene), Settings(), Query(**query))
    return [story.frame(step) for step in range(len(story))]


def test_figure_2_has_two_crossing_pairs_and_a_nested_one():
    last = frames(example("figure-2").scene, "pairs")[-1]
    assert last.headline == "3 pairs in all: 2 from crossings, and 1 nested."
    assert last.layer("found").text == ["a–b", "b–d", "a–c"]


@pytest.mark.parametrize("view", ["pairs", "reporter"])
@pytest.mark.parametrize("kind", KINDS)
def test_every_point_is_finite_on_awkward_scenes(kind, view):
    for scene in Scene(awkward(kind, 1, 0)), Scene(awkward(kind, 4, 1)):
        for marks in (marks for frame in frames(scene, view) for marks in frame.layers):
            if isinstance(marks.at, InPlane):
                assert np.isfinite([marks.at.x, marks.at.y]).all(), marks.name


@pytest.mark.parametrize("view", ["pairs", "reporter"])
def test_other_scenes_are_refused_with_the_reason_and_an_example(view):
    for scene, reason in (
        (example("lattice").scene, "these are boxes"),
        (example("bookings").scene, "these are intervals"),
        (Scene(Disks([], [], [])), "There are no"),
        (random_scene(101, 0).scene, r"Past \d+ disks"),
    ):
        with pytest.raises(ValueError, match=f"{reason}.* Try File ▸ Examples"):
            frames(scene, view)


def test_the_kd_tree_on_show_misses_no_neighbour_and_skips_most_disks():
    disks = random_scene(100, 0).scene.disks
    search = KdSearch(disks, QueryDisk(disks.x[0], disks.y[0], 1))
    near = np.flatnonzero(touch(disks.x - disks.x[0], disks.y - disks.y[0], disks.r + 1))
    assert set(near) <= set(search.tested)
    assert len(search.tested) < 40


def test_small_leaves_are_built_by_the_same_splits():
    columns = np.random.default_rng(0).random((3, 128))
    assert np.array_equal(build(*columns, leaf=2).bbox[1:8], build(*columns).bbox[1:8])


def test_the_ring_makes_the_kd_tree_look_at_every_disk():
    assert frames(example("two-crowds").scene, "reporter")[-2].words.values == {
        "tested": 40,
        "n": 40,
    }


def test_the_work_of_one_edge_is_told_and_that_of_none_is_refused():
    assert len(frames(Scene(Disks([0, 0], [0, 0], [0, 0])), "work")) == 12
    with pytest.raises(ValueError, match="No two disks touch"):
        frames(Scene(Disks([0, 1], [0, 0], [0, 0])), "work")


def test_the_work_of_a_large_scene_is_counted_on_a_part(monkeypatch):
    monkeypatch.setattr("viewer.views.inside.work.LISTED", (20, 1000))
    for frame in frames(random_scene(50, 0).scene, "work"):
        assert frame.notice.startswith("Shown on 20 of the 50 disks")
