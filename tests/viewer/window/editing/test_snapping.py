import numpy as np
import pytest

from algorithms import Boxes, Disks, Intervals
from viewer.files import load, save_scene
from viewer.render.viewport import Viewport
from viewer.scene import Geography, Scene, Settings
from viewer.window.editing.snapping import Snapper

LAST = np.array([1])


def snapped(scene, to=None, grid=False):
    """The last shape, in a view of 800 by 600 pixels."""
    held, view = np.array([len(scene) - 1]), Viewport.fitting(scene.disks, 800, 600)
    return Snapper.of(scene, view, held, grid).snapped(scene, held, held[0], to)


def touch(scene, u=0, v=1):
    return bool(scene.disks.in_blocks().touching(u, v))


def nearly_touching(name, rng):
    """Two shapes about two pixels apart, and a point on the second's rim."""
    a, b, turn = *rng.uniform(5, 9, 2), rng.uniform(0, 7)
    x, y = (a + b + 0.08) * np.cos(turn), (a + b + 0.08) * np.sin(turn)
    if name == "boxes":
        return Scene(Boxes([-a, b + 0.05], [0, 1], [b, 20], [a, 9])), (b + 0.05, 5)
    if name == "intervals":
        return Scene(Intervals([-a, b + 0.05], [b, 20])), (b + 0.05, 0)
    if name == "map":
        caps = Geography("earth", (0, 50), *np.zeros((3, 0)))
        empty = Scene(caps.disks(), None, caps)
        return empty.added(*1e4 * np.array([[90, 90 + x], [0, y], [a, b]])), (0, 0)
    origin, unit = {"disks": (0, 1), "far": (1e11, 1), "tiny": (0, 1e-200)}[name]
    return Scene(Disks([origin, origin + x * unit], [0, y * unit], [a * unit, b * unit])), (0, 0)


@pytest.mark.parametrize("resizing", [False, True])
@pytest.mark.parametrize("name", ["disks", "far", "tiny", "map", "boxes", "intervals"])
def test_a_snapped_tangent_touches_also_after_saving(name, resizing, tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(8):
        scene, rim = nearly_touching(name, rng)
        after, guides = snapped(scene, rim if resizing else None)
        assert guides.words == "tangent" and not touch(scene)
        assert after.values(0) == scene.values(0)
        growth = after.disks.growth_to_touch(LAST - 1, LAST)
        assert growth == pytest.approx(1, abs=1e-2 if name in ("far", "map") else 1e-12)
        save_scene(tmp_path / "pair.json", after, Settings())
        assert touch(load(tmp_path / "pair.json").scene)


@pytest.mark.parametrize(
    ("last", "to", "values", "contact"),
    [
        ((5.9, 0, 4), None, (6, 0, 4), (10, 0)),
        ((0, -4.1, 14), None, (0, -4, 14), (0, 10)),
        ((0, 6, 3.9), (3.9, 6), (0, 6, 4), (0, 10)),
        ((3, 0, 13.1), (16.1, 0), (3, 0, 13), (-10, 0)),
        ((14.1, 0, 4), None, (14, 0, 4), (10, 0)),
    ],
)
def test_a_disk_snaps_inside_around_or_beside_another(last, to, values, contact):
    after, guides = snapped(Scene(Disks(*np.array([(0, 0, 10), last], float).T)), to)
    assert (after.values(1), guides.words) == (pytest.approx(values), "tangent")
    assert guides.contacts[0] == pytest.approx(2 * contact)


def test_disks_that_nearly_coincide_are_not_called_tangent():
    assert snapped(Scene(Disks([0, 0.1], [0, 0], [10, 10])))[1] is None
    assert snapped(Scene(Disks([0, 0], [0, 0], [10, 10.05])), (10.05, 0))[1].words == "equal radius"


def test_a_disk_settles_between_two():
    after, _ = snapped(Scene(Disks([-3, 3, 0.03], [0, 0, 4.05], [2, 2, 3])))
    assert after.values(2) == pytest.approx((0, 4, 3))
    assert touch(after, 0, 2) and touch(after, 1, 2)


@pytest.mark.parametrize(
    ("shapes", "to", "values", "words"),
    [
        (Disks([0, 30], [0, 0], [7.3, 7.4]), (37.4, 0), (30, 0, 7.3), "equal radius"),
        (Intervals([0, 20], [7, 27.1]), (27.1, 0), (20, 27), "equal length"),
        (Boxes([0, 20], [0, 0], [7, 24], [5, 5.1]), (22, 5.1), (20, 0, 24, 5), "equal height"),
    ],
)
def test_a_size_snaps_to_an_equal_one(shapes, to, values, words):
    after, guides = snapped(Scene(shapes), to)
    assert (after.values(1), guides.words) == (values, words)


def test_only_the_grid_takes_a_shape_that_is_near_no_other():
    scene = Scene(Disks([0, 30.3], [0, 3.9], [3, 6.2]))
    assert snapped(scene) == (scene, None)
    assert snapped(scene, grid=True)[0].values(1) == (30, 4, 6.2)
    assert snapped(scene, (36.5, 3.9), grid=True)[0].values(1) == (30.3, 3.9, 6)


def test_the_grid_takes_a_box_by_its_corner_or_by_the_dragged_side():
    scene = Scene(Boxes([0, 30.3], [0, 3.9], [3, 36.4], [3, 10.6]))
    assert snapped(scene, grid=True)[0].values(1) == pytest.approx((30, 4, 36.1, 10.7))
    assert snapped(scene, (36.4, 7), grid=True)[0].values(1) == (30.3, 3.9, 36, 10.6)
    assert snapped(scene, (33, 3.9), grid=True)[0].values(1) == (30.3, 4, 36.4, 10.6)
