"""Drawing and editing boxes and intervals by mouse and keys."""

import pytest
from PySide6.QtCore import Qt

from algorithms import Boxes, Intervals, densest
from viewer.files import Loaded
from viewer.scene import Scene
from viewer.scene.figures import TimeFigures
from viewer.scene.times import parse_iso
from viewer.views.panels import USUAL, Panel


@pytest.mark.parametrize(
    ("kind", "drawn", "resized", "moved"),
    [
        ("boxes", (10, -5, 40, 5), (10, -5, 60, 5), (0, -5, 50, 5)),
        ("intervals", (10, 40), (10, 60), (0, 50)),
    ],
)
def test_draw_resize_and_move(user, kind, drawn, resized, moved):
    user.choose(f"New {kind}")
    user.drag((40, 5), (10, -5 if kind == "boxes" else 5))
    assert user.document.scene.values(0) == pytest.approx(drawn, abs=0.3)
    y = user.disks.y[0]
    user.drag((40, y), (60, y))
    assert user.document.scene.values(0) == pytest.approx(resized, abs=0.3)
    user.drag((35, y), (25, y))
    assert user.document.scene.values(0) == pytest.approx(moved, abs=0.4)
    user.press("Ctrl+D", "D")  # after a shortcut, QTest takes Ctrl to be down until the next key
    user.move(user.centre(1))
    assert user.canvas.overlay.hover.neighbours.tolist() == [0]
    assert f"2 {kind}" in user.frame.headline
    assert "disk" not in user.window.menus.command("Add {a_disk}").text()


def test_the_lanes_make_room_for_a_growing_pile(user):
    user.choose("New intervals")
    for _ in range(14):
        user.drag((10, 1), (40, 1), modifiers=Qt.KeyboardModifier.ControlModifier)
    assert len(user.canvas.view.visible(user.disks)) == len(set(user.disks.y)) == 14


def test_times_are_typed_as_times(user):
    user.open("bookings")
    user.click(0)
    user.press("F2")
    user.type(user.dialog.fields["End"], "7:00")
    user.press("Return")
    assert "no end before its start" in user.dialog.problem.text()
    user.type(user.dialog.fields["End"], "11:15")
    user.press("Return")
    assert user.document.scene.values(0) == (parse_iso("8:00"), parse_iso("11:15"))


def test_the_slider_swaps_the_shape_and_comes_back_to_the_same_disks(user):
    disks, lines = user.document.scene, user.frame.code.lines
    user.window.display_options.show(USUAL | {Panel.SHAPE}, 0)
    for notch, name in (1, "boxes"), (2, "intervals"), (0, "disks"):
        user.window.stage.knobs[Panel.SHAPE].slider.setValue(notch)
        user.settle()
        assert f"{len(disks)} {name}" in user.frame.headline
        assert user.frame.code.lines == tuple(line.replace("disks", name) for line in lines)
        assert len(user.canvas.view.visible(user.disks)) == len(disks)
    assert user.document.scene is disks


def test_the_live_optimum_starts_afresh_when_the_shape_is_swapped(user):
    user.runner.look("live")
    user.window.display_options.show(USUAL | {Panel.SHAPE}, 0)
    for notch in 1, 2, 0:
        user.settle()
        user.window.stage.knobs[Panel.SHAPE].slider.setValue(notch)
        user.settle()
        assert user.meter("Optimum").value == densest(user.disks, "exact").density


@pytest.mark.parametrize(
    "shapes",
    [
        Boxes([5, 5], [5, 5], [5, 5], [5, 5]),
        Intervals([3, 3], [3, 3]),
        Intervals([-1e300, 0], [1e300, 1e-300]),
        TimeFigures([-1e15, 0], [1e15, 0]),
    ],
)
def test_points_and_giants_are_shown_at_any_zoom(user, shapes):
    user.document.open(Loaded(Scene(shapes)), "Test")
    user.settle()
    assert user.meter("Optimum").value == 0.5
    for factor in 1, 1e30, 1e-60:
        user.canvas.zoom(factor)
        user.move((user.canvas.view.x, user.canvas.view.y))
        user.screenshot()  # an error in painting fails the test
