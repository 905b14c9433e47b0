"""The Draw tool, the spray, the clipboard and labels."""

import json

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.scene import Settings
from viewer.window.editing.canvas import Pointer

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
Cursor = Qt.CursorShape


@pytest.fixture
def user(start):
    user = start()
    user.open([(0, 0, 10), (100, 40, 1.5), (50, 0, 15)])
    return user


def values(user, disk):
    return pytest.approx(user.document.scene.values(disk), abs=0.3)


def test_the_pointer_shows_what_a_press_does(user):
    def point(place):
        user.move(place)
        return user.canvas.viewport().cursor().shape(), user.canvas.overlay.aim

    cursor, aim = point((20, 30))
    assert (cursor, aim.ghost.r[0]) == (Cursor.CrossCursor, 15) and "Click for" in aim.hint
    cursor, aim = point((0, 10))
    assert (cursor, aim.rim.r[0]) == (Cursor.SizeVerCursor, 10) and "resize" in aim.hint
    user.drag((0, 10), (0, 6))
    assert values(user, 0) == (0, 0, 6)
    for place in (0, 0), (101.5, 40):
        assert point(place)[0] == Cursor.SizeAllCursor
        user.drag(place, np.add(place, (-4, -5)))
    assert (values(user, 0), values(user, 1)) == ((-4, -5, 6), (96, 35, 1.5))
    user.drag((20, 30))
    assert values(user, 3) == (20, 30, 6)
    user.drag((50, 0), modifiers=CTRL)
    assert values(user, 4) == (50, 0, 6)
    user.drag((10, 40), (70, -5), modifiers=SHIFT)
    assert user.document.selection.tolist() == [2, 3, 4]
    user.press("E")
    assert "erase" in user.canvas.overlay.aim.hint


def test_the_scene_keeps_still_when_its_first_edge_is_drawn(user):
    view = user.canvas.view
    user.drag((15, 0))
    assert (len(user.frame.layer("edges").keys), user.canvas.view) == (1, view)


def test_in_a_crowd_only_a_selected_rim_resizes(user):
    user.open([(0, 0, 10), (14, 4, 10), (14, -4, 10)])
    user.drag((10, 0), (12, 0))
    assert len(user.disks) == 4
    user.press("Ctrl+Z")
    user.click(0)
    user.drag((10, 0), (12, 0))
    assert user.disks.r == pytest.approx([12, 10, 10], abs=0.1)


def test_a_drag_snaps_unless_ctrl_is_held(user):
    user.hold((0, 0), (24.6, 0))
    assert user.canvas.overlay.aim.guides.words == "tangent"
    user.release()
    assert user.runner.neighbours(0).tolist() == [2]
    user.press("Ctrl+Z")
    user.hold((0, 0), (24.6, 0))
    user.canvas.dragged.emit(Pointer(*user.pixel((24.6, 0)).toTuple(), 24.6, 0, ctrl=True))
    assert not (user.canvas.overlay.aim.guides or len(user.runner.neighbours(0)))
    user.press("Esc", "Shift+G")
    user.release()
    user.drag((20.4, 29.7), (24.8, 29.7))
    assert user.document.scene.values(3) == (20, 30, 5)


def test_the_spray_fills_its_brush_at_its_rate(user):
    user.press("A")
    brush = user.window.editor.context.brush
    brush.radius.setValue(30)
    brush.rate.setValue(3)
    user.move((20, 30))
    assert brush.isVisible() and user.canvas.overlay.aim.brush == 30
    user.hold((20, 30))
    user.wait(400)
    user.release()
    user.wait(400)
    apart = np.hypot(user.disks.x[3:] - 20, user.disks.y[3:] - 30) * user.canvas.view.scale
    assert len(apart) == 15 and 20 < apart.max() < 31


def test_disks_are_pasted_in_this_window_and_in_another(user, start):
    user.open("figure-1")
    user.press("Ctrl+A", "Ctrl+C", "Ctrl+V", "Ctrl+V")
    assert list(user.document.scene.labels) == list("abcde") * 3
    assert len(set(user.disks.x[::5])) == 3
    assert user.document.selection.tolist() == [10, 11, 12, 13, 14]
    other = start()
    other.choose("New disks")
    other.press("Ctrl+V")
    assert other.document.scene.values(4) == user.document.scene.values(4)
    other.open("bookings")
    count = len(other.disks)
    other.press("Ctrl+V")
    assert {*range(count, count + 5)} <= {*other.canvas.view.visible(other.disks)}


def test_a_dragged_label_keeps_its_place(user, tmp_path):
    def middle():
        box = user.window.editor.context.label_boxes()[2]
        return user.canvas.view.to_plane(*box.center().toTuple())

    def name(text):
        user.press("F2")
        user.type(user.dialog.label, text)
        user.press("Return")

    user.click(2)
    name(r"$\nope$")
    assert "no known command" in user.dialog.problem.text()
    user.press("Esc")
    name("$d_1$")
    automatic = middle()
    user.drag(automatic, (68, 15))
    name("$d_2$")
    assert middle() == pytest.approx((68, 15), abs=0.3)
    save_scene(path := tmp_path / "named.json", user.document.scene, Settings())
    assert load(path).scene.without([0]).label_place(1) == pytest.approx((1.2, 1), abs=0.02)
    user.choose("Put the label back")
    assert middle() == automatic
    user.press("Ctrl+Z")
    assert middle() == pytest.approx((68, 15), abs=0.3)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"label_places": [[3, 0, 0]]}))
    with pytest.raises(FileError, match="label_places"):
        load(path)


def test_ctrl_and_shift_act_without_a_move_of_the_mouse(user):
    user.hold((0, 0), (10, 0), (24.8, 0))
    assert user.disks.x[0] == pytest.approx(25)
    QTest.keyPress(user.canvas, Qt.Key.Key_Control)
    assert user.disks.x[0] == pytest.approx(24.8, abs=0.1)
    QTest.keyRelease(user.canvas, Qt.Key.Key_Control)
    user.release()
    user.move((23, 33))
    QTest.keyPress(user.canvas, Qt.Key.Key_Shift)
    assert "drag a box" in user.canvas.overlay.aim.hint
    QTest.keyRelease(user.canvas, Qt.Key.Key_Shift)
    assert user.canvas.overlay.aim.ghost


def test_a_double_click_types_the_values_of_a_disk_but_draws_beside_one(user):
    def double_click(place):
        QTest.mouseDClick(user.canvas.viewport(), Qt.MouseButton.LeftButton, pos=user.pixel(place))

    double_click((50, 0))
    assert user.dialog.fields["Radius"].text() == "15"
    user.push("Cancel")
    double_click((20, 30))
    user.window.editor.end_gesture()
    assert (user.dialog, values(user, 3)) == (None, (20, 30, 15))


def test_a_right_click_selects_and_offers_a_menu_but_a_right_drag_only_pans(user):
    user.drag((50, 0), (60, 0), button=Qt.MouseButton.RightButton)
    assert user.canvas.is_moved and not QApplication.activePopupWidget()
    user.click(2, button=Qt.MouseButton.RightButton)
    QApplication.activePopupWidget().close()
    assert user.document.selection.tolist() == [2]


def test_disks_keep_their_size_in_metres_between_maps_and_a_bad_paste_is_refused(user):
    user.open("cities")
    count, radius = len(user.disks), user.document.scene.values(0)[2]
    user.document.select(np.array([0]))
    user.press("Ctrl+C", "Ctrl+V")
    assert user.document.scene.values(count)[2] == pytest.approx(radius, rel=0.05)
    QApplication.clipboard().setText(QApplication.clipboard().text()[:-9])
    user.press("Ctrl+V")
    assert user.dialog.text().startswith("That cannot be pasted")
    assert len(user.disks) == count + 1
