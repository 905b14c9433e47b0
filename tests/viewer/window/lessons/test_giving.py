from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from viewer.lessons import Lesson, Page
from viewer.render.canvas.overlay import INK

PAGES = (
    Page("First", notes="There are {n} disks.", until=2, tool="draw"),
    Page("Second", notes="Now wait.", scene="figure-1"),
)


@pytest.fixture
def speaker(user):
    user.window.course.open(Lesson(Path("talk.toml"), "Talk", PAGES))
    user.settle()
    user.press("F5")
    return user


def press_at_console(user, key):
    console = user.window.presenter.console
    user.activate(console)
    QTest.keyClick(console.focusWidget(), key)
    user.settle()


def test_the_laptop_shows_the_notes_the_next_page_and_a_clock(speaker):
    window, console = speaker.window, speaker.window.presenter.console
    assert [console.geometry(), window.geometry()] == [
        s.geometry() for s in QGuiApplication.screens()
    ]
    assert console.elapsed.text().startswith("0:00:")
    assert console.panes.notes == PAGES[0].notes
    assert not console.panes.coming.isNull()
    press_at_console(speaker, Qt.Key.Key_PageDown)
    assert speaker.player.step == 1
    speaker.press("PgDown")
    assert (console.place.text(), console.panes.notes) == ("Talk · 2 of 2", "Now wait.")
    assert console.panes.coming.isNull()
    console.buttons["Swap screens"].click()
    assert [window.geometry(), console.geometry()] == [
        s.geometry() for s in QGuiApplication.screens()
    ]
    press_at_console(speaker, Qt.Key.Key_Escape)
    assert not (console.isVisible() or window.isFullScreen())


@pytest.mark.parametrize("wiping", ["Shift+W", "L"])
def test_the_pen_draws_over_the_picture_and_edits_nothing(speaker, wiping):
    def inked():
        return speaker.canvas.grab().toImage().pixelColor(speaker.pixel((0, 0))) == QColor(INK)

    scene = speaker.document.scene
    speaker.press("W")
    speaker.drag((-20, 0), (10, 0), (20, 10))
    assert speaker.document.scene is scene
    speaker.press("Right", "+", "Esc")
    assert inked()
    assert speaker.window.isFullScreen()
    speaker.press(wiping)
    assert not inked()


def test_a_key_blanks_the_screen_only_while_presenting(speaker):
    def black():
        image = speaker.window.grab().toImage().scaled(8, 8)
        return all(image.pixelColor(x, y) == QColor("black") for x in range(8) for y in range(8))

    for blanking, ending in ("B", "B"), (".", "."), ("B", "Esc"), (".", "PgDown"):
        speaker.press(blanking)
        assert black()
        speaker.press(ending)
        assert not black()
    assert speaker.player.speed == 1
    speaker.press("F5", "B", ".")
    assert (black(), speaker.player.speed) == (False, 2)


def test_a_right_click_offers_the_pen_and_the_blank_screen_only_while_presenting(speaker):
    def offered():
        QTest.mouseClick(speaker.canvas.viewport(), Qt.MouseButton.RightButton)
        menu = QApplication.activePopupWidget()
        commands = {action.text(): action for action in menu.actions() if action.isEnabled()}
        menu.close()
        return commands

    for on in True, False:
        offered()["Pen, in Present"].trigger()
        assert speaker.window.presenter.pen.on == on
    assert "Blank the screen" in offered()
    offered()["Present"].trigger()
    assert not speaker.window.isFullScreen()
    assert "Present" not in offered()
