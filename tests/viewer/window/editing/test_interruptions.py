"""A drag whose release never comes still ends, so that what is on screen is what Save writes."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest


def right_click(user):
    QTest.mouseClick(user.canvas.viewport(), Qt.MouseButton.RightButton)


def list_the_keys(user):
    user.choose("Keys")


def move_the_focus(user):
    user.press("Tab")


def change_the_tool(user):
    user.press("S")


@pytest.mark.parametrize("interrupt", [right_click, list_the_keys, move_the_focus, change_the_tool])
def test_an_interrupted_drag_ends_where_it_was(user, interrupt):
    user.window.activateWindow()
    user.wait_until(user.canvas.hasFocus)
    user.hold((0, 0), (9, 0))
    interrupt(user)
    user.settle()
    assert user.canvas.shown is user.document.content
    assert len(user.disks) == 41
    assert user.player.story
    user.release()
    assert len(user.disks) == 41


def test_a_held_slider_is_let_go_when_a_dialog_opens(user):
    user.open("cities")
    slider = user.window.stage.header.scale.slider
    slider.setSliderDown(True)
    slider.setValue(16)
    user.settle()
    list_the_keys(user)
    assert user.canvas.shown is user.document.content
    assert user.document.version.factor == 2
