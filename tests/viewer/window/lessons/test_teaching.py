from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFontMetrics, QGuiApplication
from PySide6.QtWidgets import QAbstractButton, QSlider, QWidget

from viewer.files.examples import EXAMPLES
from viewer.marks import Role
from viewer.render.theme import THEMES
from viewer.window.widgets import Button, Painted, Reading


def reach(user, words):
    """Step on, skipping other questions, until this one is asked."""
    for _ in range(200):
        if user.frame.headline.startswith("Predict") and words in user.frame.headline:
            return
        user.press("Right")
    pytest.fail(f"never asked: {words}")


def test_playback_stops_to_ask_whether_the_round_fails(user):
    user.choose("Predict")
    user.press("Space")
    assert user.frame.headline == "Predict: Will this round fail, at the threshold 40.0?"
    assert (user.player.playing, user.player.step) == (False, 0)
    card = user.window.stage.task
    assert card.choices[1].accessibleDescription().startswith("It succeeds")
    card.choices[1].click()
    assert card.accessibleDescription().startswith("**Not quite.** It fails: no disk survives")
    card.choices[0].click()  # too late
    assert user.frame.headline == "Not quite."
    assert "no disk survives the threshold 40.0" in user.frame.reason
    user.push("Continue")
    assert (user.player.playing, user.player.step) == (True, 1)
    reach(user, "fail")
    user.press("Y")
    assert card.score.text() == "Score: 1 of 2"


def test_the_disks_that_leave_are_marked_on_the_canvas(user):
    user.press("Shift+Right", "Shift+Right", "Shift+Right", "P")
    reach(user, "will leave")
    roles = user.player.story.frame(user.player.step + 1).layer("shapes").role
    leaving, staying = (
        (roles == role).nonzero()[0].tolist() for role in (Role.LEAVING, Role.ACTIVE)
    )
    for disk in (*leaving[1:], staying[0]):
        user.click(disk)
    user.press("Return")
    assert user.having(Role.ANSWER) == leaving[1:]
    assert user.having(Role.ACTIVE) == leaving[:1]
    assert user.having(Role.LEAVING) == staying[:1]
    assert "which stays" in user.frame.reason
    assert not user.document.unsaved


def test_the_likeliest_draw_and_the_densest_subset(user):
    user.open("giant")
    user.press("2", "P")
    reach(user, "likeliest")
    user.click(3)
    user.click(0)
    assert user.canvas.overlay.hover.neighbours is None
    user.push("Check")
    assert user.frame.headline == "Right."
    assert "The highest is 26, of 94" in user.frame.reason
    reach(user, "densest")
    user.drag((25, 25), (70, -25))
    user.press("Return")
    assert "21 edges on 8 disks" in user.frame.reason
    assert (user.window.quiz.right, user.window.quiz.asked) == (2, 2)


def test_present_fills_the_chosen_monitor_with_large_marks(user):
    window, screens = user.window, user.window.menus.menu("Present on")
    button, size = window.stage.transport.place, window.size()
    small = button.fontMetrics().height()
    screens.aboutToShow.emit()
    screens.actions()[1].trigger()
    user.settle()
    assert window.isFullScreen()
    assert window.geometry() == QGuiApplication.screens()[1].geometry()
    assert button.fontMetrics().height() > 1.5 * small
    user.press("PgDown", "PgDown", "PgUp")
    assert user.player.step == 1
    user.rest()
    user.move((0, 60))
    spot = user.canvas.grab().toImage().pixelColor(user.pixel((0, 60)) + QPoint(9, 22))
    assert spot.red() > 240 > 200 > spot.blue()
    user.press("Esc")
    assert (window.isFullScreen(), window.size(), window.appearance.zoom) == (False, size, 1)


def test_every_examples_line_is_whole(user):
    caption = user.window.stage.header.caption
    for name in EXAMPLES:
        user.open(name)
        width = QFontMetrics(caption.fitting_font()).horizontalAdvance(caption.text())
        assert 0 < width <= caption.width(), name


def test_the_dark_theme_is_painted_and_remembered(user, start):
    user.press("T")
    assert user.canvas.grab().toImage().pixelColor(2, 2) == QColor(THEMES["dark"].card)
    assert start().window.appearance.name == "dark"


def test_every_control_has_a_name_and_a_way_in_by_keyboard(user):
    user.look("estimator")
    user.press("P")
    for control in user.window.findChildren(QWidget):
        if isinstance(control, Button | QSlider | Painted):
            assert control.accessibleName().strip(), control
        if isinstance(control, Button | QSlider):
            assert control.focusPolicy() & Qt.FocusPolicy.TabFocus
    assert user.frame.headline in user.window.stage.task.accessibleDescription()


def test_question_mark_lists_every_key_and_no_key_has_two_meanings(user):
    actions = [action for action in user.window.menus.commands() if action.shortcuts()]
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
    user.press("?")
    listed = user.dialog.text.toPlainText()
    for action in actions:
        assert action.text().replace("&", "").removesuffix("…") in f"Keys {listed}"


@pytest.mark.parametrize("presenting", [False, True])
@pytest.mark.parametrize("monitor", [0, 1])
def test_no_control_is_clipped_or_moves_as_text_changes(user, monitor, presenting):
    window, screen = user.window, QGuiApplication.screens()[monitor]
    window.resize(screen.size())
    if presenting:
        window.presenter.start(screen)
    user.look("estimator")
    user.press("P")

    def places():
        kinds = QAbstractButton | QSlider | Reading
        shown = [w for w in window.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]
        shown = [w for w in shown if w.window() is window]  # and not the console
        return {w: QRect(w.mapTo(window, w.rect().topLeft()), w.size()) for w in shown}

    before = places()
    assert window.size() == screen.size()
    assert len(before) >= (7 if presenting else 20)
    for widget, rect in before.items():
        assert window.rect().contains(rect)
        assert rect.width() >= widget.sizeHint().width() or isinstance(widget, QSlider)
        assert sum(map(rect.intersects, before.values())) == 1
    user.press("R", ",", ",", "End")
    assert places() == before


def test_a_teacher_opens_a_lesson_of_their_own(user, name_file):
    name_file(Path(__file__).parents[2] / "lessons" / "lesson-version-1.toml")
    user.choose("Open a lesson")
    assert user.frame.headline == "The answer has 3 edges on 3 disks: density 1.00."
    user.push("Next")
    assert user.having(Role.FOCUS) == [1]
    user.press("End")
    user.push("Finish")
    assert user.window.course.lesson is None


def test_the_toolbar_is_whole_at_1280_pixels(user):
    user.window.resize(1280, 720)
    user.press("2")
    assert all(button.isVisible() for button in user.window.toolbar.findChildren(Button))
