"""What is on the stage: little at first, and more on request."""

from pathlib import Path

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QSlider, QWidget

from viewer.lessons import Lesson, Page, course
from viewer.lessons.playing import play
from viewer.render.slide import has_text_beside
from viewer.views.panels import AT_FIRST, Panel
from viewer.window.lessons.task import TaskCard
from viewer.window.panels.cards import Card
from viewer.window.panels.timeline import Timeline


def visible(user, kinds):
    return [w for w in user.window.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible()]


def lesson_of(*pages):
    return Lesson(Path("mine.toml"), "Mine", pages)


def words(user):
    return " ".join(card.accessibleDescription() for card in visible(user, Card | TaskCard))


def test_the_first_screen_has_few_controls_one_sentence_and_a_tall_picture(user):
    controls = visible(user, QAbstractButton | QSlider | Timeline)
    assert len(controls) <= 15
    assert words(user) == user.frame.headline
    assert user.canvas.height() >= 620  # of 768, with no title bar
    assert user.canvas.transition.after.layer("dots")
    user.press("End")
    assert user.frame.layer("rings") and not user.canvas.transition.after.layer("rings")
    user.push("New")
    assert len(user.disks) == 0


@pytest.mark.parametrize(
    ("key", "said"), [("I", "is the number"), ("C", "index L"), ("M", "In play"), ("O", "Optimum")]
)
def test_more_is_one_key_away_and_is_remembered(user, start, key, said):
    assert said not in words(user)
    user.press(key)
    later = start()
    later.open("two-crowds")
    assert said in words(user) and words(later) == words(user)
    later.press(key)
    assert said not in words(later)


def test_an_argument_or_a_page_shows_its_own_panels_and_leaves_the_users(user, start):
    user.look("survivors")
    assert user.canvas.transition.after.layer("rings") and user.frame.reason in words(user)
    user.choose("The full course")
    user.press("C")
    user.push("Close")
    user.look("run")
    assert user.window.display_options.panels == start().window.display_options.panels == AT_FIRST


def test_a_question_and_a_failure_are_told_in_full(user):
    user.press("P", "Right", "N")
    assert user.frame.reason and user.frame.reason in words(user)
    user.press("P", "Ctrl+N")
    user.look("proof")
    user.press("I")
    assert "No two disks touch" in words(user)


def test_beside_a_card_the_sentence_leaves_the_picture_all_the_height(user):
    height = user.canvas.height()
    user.press("C", "I")
    assert user.canvas.height() > height
    assert user.window.stage.narration.parent() is user.window.stage.side


@pytest.mark.parametrize(
    ("view", "repeats", "beside"), [("run", 8, True), ("run", 80, False), ("enough", 8, False)]
)
def test_a_pages_text_goes_beside_the_picture_if_it_fits_and_helps(user, view, repeats, beside):
    panels = frozenset({Panel.CHART, Panel.NARRATION})
    page = Page("A heading", "Some words of the page. " * repeats, view=view, panels=panels)
    lesson, stage = lesson_of(page), user.window.stage
    user.window.course.open(lesson)
    user.settle()
    assert (stage.picture.y() == 0, stage.text.parent() is stage.side) == (beside, beside)
    played = play(lesson, page)
    assert has_text_beside(page, played.scene, played.story, range(1)) == beside


@pytest.mark.parametrize("keys", [["Right", "Left"], ["Ctrl+A", "Del", "Ctrl+Z"]])
def test_the_welcome_ends_once_the_user_has_begun(user, keys):
    header = user.window.header
    header.welcome()
    user.press("2")
    assert header.caption.text().startswith("New here?")
    user.press(*keys)
    assert header.caption.text().startswith("Two crowds.")


def test_what_is_said_of_an_example_goes_when_it_is_redrawn(user):
    caption = user.window.header.caption
    user.open("figure-1")
    user.press("Ctrl+A", "Del")
    assert caption.text() == ""
    user.press("Ctrl+Z")
    assert "density 5/4" in caption.text()


def test_a_page_is_laid_out_for_its_own_view_and_not_for_the_last_pages(user):
    panels, stage = frozenset({Panel.CHART}), user.window.stage
    beside = {"run": True, "enough": False, "live": True}
    pages = (Page("A heading", "Some words. " * 16, view=view, panels=panels) for view in beside)
    user.window.course.open(lesson_of(*pages))
    user.settle()
    for due in beside.values():
        assert (stage.text.parent() is stage.side) == due
        user.press("L")


def test_the_toolbar_keeps_still_when_it_gets_a_row_of_its_own(user):
    toolbar = user.window.toolbar
    before = toolbar.eps.geometry()
    user.open("cities")
    assert user.window.header.y() > toolbar.y() and toolbar.eps.geometry() == before


def test_a_button_comes_when_it_is_of_use_and_never_lies_on_the_picture(user):
    header = user.window.stage.header
    user.press("+")
    user.push("Fit all")
    assert not (header.fit.isVisible() or header.offer.isVisible())
    user.look("enough")
    user.press("End")
    assert header.offer.isVisible() and not user.window.stage.isAncestorOf(header.offer)


def test_any_page_is_reached_by_its_number_or_its_heading(user):
    lessons, parts = user.window.course, course()
    user.choose("The full course")
    user.press("F5", "Ctrl+J")
    QTest.keyClicks(user.dialog.words, "3.")
    user.press("Down", "Return")
    assert lessons.page == parts[2].pages[1]
    user.press("Ctrl+J")
    assert user.dialog.list.currentItem().text().startswith("3.2 ")
    QTest.keyClicks(user.dialog.words, "no such heading")
    user.press("Return")
    user.type(user.dialog.words, user.dialog.list.item(1).text()[6:].upper())
    user.press("Return")
    assert lessons.page == parts[0].pages[1]


def test_in_present_a_drag_points_until_the_speaker_chooses_a_tool(user):
    user.press("F5")
    for example in "", "figure-1":
        if example:
            user.open(example)
        user.hold(user.centre(0), user.centre(1))
        assert user.canvas.overlay.hover.disk == 1
        user.release()
        assert not user.document.unsaved
    user.press("E")
    user.click(0)
    assert len(user.disks) == 4
    user.press("Q", "F5")
    assert user.window.editor.tool == "Draw"


@pytest.mark.parametrize(("markdown", "tool"), [(True, "Draw"), (False, "Point")])
def test_in_present_a_page_keeps_the_tool_that_it_names(user, markdown, tool):
    user.window.course.open(lesson_of(*[Page(markdown=markdown, tool="draw")] * 2))
    for key in "F5", "L":
        user.press(key)
        assert user.window.editor.tool == tool
