"""Numbers that the user gave stay as short as they were, whatever is computed from them."""

import numpy as np
import pytest

from algorithms import Boxes, Disks, Intervals
from viewer.files import ReadOptions, load
from viewer.lessons import Lesson, Page
from viewer.lessons.writing import write_lesson
from viewer.scene import Scene
from viewer.scene.figures import BoxFigures, DiskFigures, IntervalFigures
from viewer.scene.rounding import tidy

FIRST = np.array([0])


@pytest.fixture
def read(tmp_path):
    def scene(text, **options):
        (path := tmp_path / "table.csv").write_text(text)
        return load(path, ReadOptions(**options)).scene

    return scene


def test_only_the_noise_of_rounding_is_removed():
    noisy = np.array([11.999999999999996, -0.30000000000000004, 3e-9 * 1.1, 1.1e12 * 1.1])
    assert tidy(noisy).tolist() == [12, -0.3, 3.3e-9, 1.21e12]
    meant = np.array([0, 1 / 3, 11.9999999999, 1.7e9 + 0.001, 5e-324, 1e308, np.inf])
    assert tidy(meant).tolist() == meant.tolist()


def test_a_lesson_holds_a_drawn_radius_as_it_was_drawn(tmp_path):
    scene = Scene(DiskFigures.none()).added(*DiskFigures.drawn((20.3, 0), (32.3, 0)))
    path = tmp_path / "lesson.toml"
    write_lesson(path, Lesson(path=path, title="", pages=(Page(scene="a"),), scenes={"a": scene}))
    assert "[20.3, 0.0, 12.0]," in path.read_text()


def test_moving_scaling_and_swapping_the_shape():
    disk = Scene(Disks([20.3], [0.1], [12]))
    assert disk.scaled(0.1).values(0) == (20.3, 0.1, 1.2)
    assert disk.recast(BoxFigures).recast(DiskFigures).values(0) == (20.3, 0.1, 12)
    assert disk.recast(IntervalFigures).recast(DiskFigures).values(0) == (20.3, 0, 12)
    assert Scene(Intervals([0.1], [0.3])).scaled(3).values(0) == (-0.1, 0.5)
    box = Scene(Boxes([0.1], [0], [0.7], [1]))
    assert box.moved(FIRST, *box.disks.shifted(FIRST, 0.2, 0)).values(0) == (0.3, 0, 0.9, 1)


def test_an_edit_leaves_the_numbers_that_it_is_not_about():
    disk = Scene(Disks([0], [0], [typed := 11.999999999999996]))
    assert disk.moved(FIRST, *disk.disks.shifted(FIRST, 1, 1)).values(0) == (1, 1, typed)


def test_on_a_map_a_move_keeps_the_radius_and_a_resize_keeps_the_place(read):
    scene = read("lon,lat,radius_m\n4.5,52.1,12\n9,48,12\n")
    parts = scene.disks.shifted(FIRST, 5e5, 0)
    assert scene.moved(FIRST, *parts).values(0)[2] == 12
    assert scene.copied(FIRST, *parts).values(2)[2] == 12
    x, y = scene.disks.x[0], scene.disks.y[0]
    resized = scene.moved(FIRST, *scene.disks.resized(0, (x, y), (x + 9e4, y)))
    assert resized.values(0) == (4.5, 52.1, pytest.approx(9e4, rel=0.01))


@pytest.mark.parametrize(
    ("text", "options", "due"),
    [
        ("lon,lat,radius_km\n4,52,1.005\n", {}, (4, 52, 1005)),
        ("x_m,y_km,r_km\n0,1.005,8.2\n", {}, (0, 1005, 8200)),
        ("x_m,y_m,r_m\n0,0,1.005km\n", {}, (0, 0, 1005)),
        ("x,y,r\n0,0,12\n", {"scale": 0.1}, (0, 0, 1.2)),
        ("start_m,end_km\n0,1.005\n", {}, (0, 1005)),
    ],
)
def test_units_and_scales_in_a_table(read, text, options, due):
    assert read(text, **options).values(0) == due


def test_a_transformed_circle_of_a_drawing(tmp_path):
    circle = '<circle r="12" transform="scale(0.1)"/>'
    (path := tmp_path / "a.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg">{circle}</svg>'
    )
    assert load(path).scene.values(0) == (0, 0, 1.2)
