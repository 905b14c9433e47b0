import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from viewer.marks import Role

SHIFT = Qt.KeyboardModifier.ShiftModifier
APART = [(0, 0, 10), (50, 0, 10), (100, 40, 10)]


def rows(user):
    return np.column_stack([user.disks.x, user.disks.y, user.disks.r])


def near(expected):
    return pytest.approx(np.array(expected, float), abs=0.3)


@pytest.fixture
def user(start):
    user = start()
    user.open(APART)
    return user


def test_a_drag_draws_a_disk_whose_edges_follow(user):
    user.hold((25, 0), (30, 0))
    assert list(user.frame.layer("numbers").text) == list("0000")
    user.move((45, 0))
    assert list(user.frame.layer("numbers").text) == list("1102")
    assert len(user.frame.layer("edges").keys) == 2
    user.press("Esc")
    user.release()
    assert rows(user) == near(APART)
    user.drag((25, 0), (45, 0))
    assert rows(user)[3] == near((25, 0, 20))
    user.press("End")
    assert user.having(Role.ANSWER) == [0, 1, 3]


def test_select_by_click_and_by_band_and_move(user):
    user.press("S")
    user.click(2)
    user.click(0, modifiers=SHIFT)
    assert user.document.selection.tolist() == [0, 2]
    user.drag((-9, 20), (60, -5))
    assert user.document.selection.tolist() == [0, 1]
    user.drag((0, 0), (5, 20))
    assert rows(user) == near([(5, 20, 10), (55, 20, 10), APART[2]])


def test_the_rim_resizes(user):
    user.press("S")
    user.drag((60, 0), (75, 0))
    assert rows(user)[1] == near((50, 0, 25))


def test_every_edit_can_be_undone_and_redone(user):
    def duplicate():
        user.press("Ctrl+A", "Ctrl+D")

    def use(tool, *places):
        user.press(tool)
        user.drag(*places)

    edits = [
        lambda: use("D", (20, 30), (28, 30)),
        lambda: use("S", (0, 0), (0, 9)),
        lambda: user.press("Alt+Right"),
        lambda: user.press("Del"),
        lambda: use("E", (50, 0), (100, 40)),
        duplicate,
        lambda: use("A", (60, 20), (70, 20), (80, 20)),
        lambda: user.press("Ctrl+A", "Ctrl+X"),
        lambda: user.press("Ctrl+V"),
    ]
    scenes = [user.document.scene]
    for edit in edits:
        edit()
        scenes.append(user.document.scene)
    assert [len(scene) for scene in scenes] == [3, 4, 4, 4, 3, 1, 2, 4, 0, 4]
    for scene in scenes[-2::-1]:
        user.press("Ctrl+Z")
        assert user.canvas.shown is scene
    assert not user.document.unsaved
    for scene in scenes[1:]:
        user.press("Ctrl+Shift+Z")
        assert user.canvas.shown is scene


def test_typed_values_are_exact_and_checked(user):
    user.click(1)
    user.press("F2")
    user.type(user.dialog.fields["Radius"], "-1")
    user.press("Return")
    assert "negative" in user.dialog.problem.text()
    user.type(user.dialog.fields["Radius"], "ten")
    user.press("Return")
    assert "'ten'" in user.dialog.problem.text()
    user.type(user.dialog.fields["Radius"], "40.125")
    user.type(user.dialog.label, "mast")
    user.press("Return")
    assert (user.document.scene.values(1), user.document.scene.label(1)) == (
        (50, 0, 40.125),
        "mast",
    )


def test_hovering_names_a_disk_and_its_neighbours(user):
    user.open("figure-1")
    user.move(user.centre(3))
    assert user.canvas.overlay.hover.lines(user.document.scene)[:3] == [
        "d",
        "degree 3 in the whole scene",
        "touches b, c, e",
    ]


def test_editing_by_keys_alone(user):
    user.press("]", "]", "X", "Del", "Shift+D", "Return")
    assert rows(user)[:2] == near([APART[0], APART[2]])
    assert len(user.disks) == 3


def test_the_wheel_zooms_at_the_pointer_and_fit_goes_back(user):
    fitted, at = user.canvas.view, user.pixel((50, 0))
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    turn = QPoint(), QPoint(0, 360), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(user.canvas.viewport(), QWheelEvent(QPointF(at), QPointF(at), *turn))
    assert user.canvas.view.scale == pytest.approx(fitted.scale * 1.25**3)
    assert (user.pixel((50, 0)) - at).manhattanLength() <= 2
    user.press("F")
    assert user.canvas.view == fitted


@pytest.mark.parametrize(
    ("tool", "button"), [("D", Qt.MouseButton.MiddleButton), ("H", Qt.MouseButton.LeftButton)]
)
def test_panning_carries_the_scene_with_the_pointer(user, tool, button):
    user.press(tool)
    target = user.pixel((30, 20))
    user.drag((0, 0), (30, 20), button=button)
    assert (user.pixel((0, 0)) - target).manhattanLength() <= 2
    assert not user.document.unsaved


@pytest.mark.parametrize(("origin", "unit"), [(1e12, 1), (0, 1e-200), (0, 1e200)])
def test_scenes_of_any_magnitude_can_be_seen_and_edited(user, origin, unit):
    user.open([(origin + x * unit, y * unit, r * unit) for x, y, r in APART])
    user.drag((origin + 25 * unit, 0), (origin + 45 * unit, 0))
    user.press("End")
    assert user.having(Role.ANSWER) == [0, 1, 3]
    user.press(*"+" * 3, "Z")
    user.screenshot()
    assert user.canvas.view.visible(user.disks).tolist() == [0, 1, 3]
