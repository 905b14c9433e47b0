import threading
from dataclasses import fields, replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QWidget

from viewer.files import load, save_scene
from viewer.lessons import (
    Challenge,
    Lesson,
    Page,
    course,
    read_lesson,
    write_lesson,
)
from viewer.views.panels import Panel
from viewer.views.quiz import Choice, Question
from viewer.views.story import Query
from viewer.window.lessons.writing.fields import Form
from viewer.window.lessons.writing.textform import ValuesMenu
from viewer.window.lessons.writing.thumbnails import Thumbnails
from viewer.window.panels.knobs import Knob
from viewer.window.toolbar import Transport
from viewer.window.widgets import Button

TRIANGLE = [[0, 0, 10], [15, 0, 10], [7, 12, 10], [60, 0, 5]]
RUN = {"view": "estimator", "disk": 1, "algorithm": "sample", "eps": 0.25, "seed": 3}
RUN |= {"psi": 2, "samples": 50, "provable": True, "draws_per_disk": 4}


@pytest.fixture
def writer(start):
    """A user who has just added the first page, of a triangle and a lone disk."""
    user = start()
    user.open(TRIANGLE)
    user.press("Ctrl+L")
    user.draft, user.forms = user.window.author.draft, user.window.docks.forms
    return user


def field(user, tab, name):
    user.forms.tabs.setCurrentIndex(list(user.forms.forms).index(tab))
    widgets = user.forms.forms[tab].findChildren(QWidget)
    (widget,) = (each for each in widgets if each.isVisible() and each.accessibleName() == name)
    widget.setFocus()
    return widget


def add_a_disk(user):
    user.document.edit(user.document.scene.added(60, 5, 5))
    user.settle()


def headings(user):
    return [page.heading for page in user.draft.lesson.pages]


def test_a_lesson_is_written_saved_and_opened_with_no_toml(writer, name_file, tmp_path):
    writer.press("D", "Space", "S", "Return", "Ctrl+B", "X")  # each is also a command's key
    assert (writer.window.course.page.heading, writer.draft.page.text) == ("d s", "**x**")
    writer.player.go(2)
    writer.canvas.zoom(2)
    box = writer.canvas.view.box
    add_a_disk(writer)
    step = writer.player.step
    writer.push("Add this view")
    field(writer, "Question", "Kind of question").activated.emit(2)
    writer.type(field(writer, "Question", "Prompt"), r"What is $\sqrt{25}$?")
    writer.type(field(writer, "Question", "Answer"), "n")
    path = name_file(tmp_path / "mine.toml")
    writer.press("Ctrl+S")
    lesson = read_lesson(path)
    first, second = lesson.pages
    assert [len(lesson.scene_of(page).scene) for page in lesson.pages] == [4, 5]
    assert (first.framing, first.step, second.step) == (None, 1, step + 1)
    assert np.allclose(second.framing, box, atol=0.5)
    assert second.question == Question(r"What is $\sqrt{25}$?", answer="n")
    assert writer.window.windowTitle().startswith("mine.toml –")


@pytest.mark.parametrize(("zoom", "lift"), [(3, 0), (1, 40)])
def test_a_page_of_intervals_keeps_its_framing_on_both_axes(start, zoom, lift):
    user = start()
    user.open("bookings")  # a pixel is many seconds wide, and a small part of a lane high
    user.canvas.zoom(zoom)
    user.canvas.pan(0, lift)
    view = user.canvas.view
    user.press("Ctrl+L")
    left, low, right, high = user.window.author.draft.page.framing
    assert view.to_pixels(left, high) == pytest.approx((0, 0), abs=1)
    assert view.to_pixels(right, low) == pytest.approx((view.width, view.height), abs=1)


def test_a_question_changes_its_kind_and_keeps_its_words(writer):
    kind = field(writer, "Question", "Kind of question")
    kind.activated.emit(1)
    writer.type(field(writer, "Question", "Prompt"), "Which?")
    writer.push("Add a choice")
    writer.type(field(writer, "Question", "Choice 3"), "This")
    field(writer, "Question", "Remove choice 2").click()
    assert writer.draft.page.question == Question("Which?", (Choice(right=True), Choice("This")))
    assert "Choice 1: text is empty" in writer.forms.remark.text()
    kind.activated.emit(3)
    writer.document.select(np.array([0, 2]))
    writer.type(field(writer, "Question", "If right"), "Yes")
    writer.push("As selected")
    assert writer.draft.page.question == Question("Which?", disks=(0, 2), if_right="Yes")
    writer.type(field(writer, "Question", "Shapes"), "1, x")
    assert "Shapes must be" in writer.forms.remark.text()
    assert writer.draft.page.question.disks == (1,)


def test_a_new_page_has_none_of_the_last_one_s_words(writer):
    writer.type(field(writer, "Text", "Captions"), "A caption")
    writer.push("Add this view")
    assert [page.captions for page in writer.draft.lesson.pages] == ["A caption", ""]


def test_every_key_is_set_in_one_place(writer):
    bound = {key for form in writer.forms.findChildren(Form) for key in form.fields}
    records = Page, Question, Choice, Challenge
    keys = {each.name for record in records for each in fields(record)}
    holding_others = {"question", "challenge", "choices"}
    of_predict = {"single", "hint"}
    assert keys - bound - holding_others - of_predict == RUN.keys()


@pytest.mark.parametrize(
    ("name", "change"), [("From step", {"step": 2}), ("To step", {"until": 2})]
)
def test_the_steps_are_those_of_the_run_that_was_chosen_on_the_stage(writer, name, change):
    before = writer.draft.page
    writer.press("Esc", "2", "R")
    writer.type(field(writer, "Show", name), "2")
    assert (writer.runner.settings.algorithm, writer.runner.settings.seed) == ("sample", 1)
    assert writer.draft.page == replace(before, algorithm="sample", seed=1, **change)
    writer.press("Ctrl+Z")
    assert (writer.draft.page, writer.runner.settings.algorithm) == (before, "peel")


def test_a_page_takes_the_whole_run_from_the_stage(writer):
    run = Page(**RUN)
    writer.runner.look(run.view, Query(run.disk, run.psi), run.settings)
    writer.settle()
    writer.type(field(writer, "Text", "Text"), "Words")
    assert (writer.runner.view, writer.draft.page.view) == ("estimator", "run")
    writer.push("Update this page")
    assert {key: getattr(writer.draft.page, key) for key in RUN} == RUN


def test_a_field_changes_only_its_own_key_and_refuses_what_a_file_would(writer):
    add_a_disk(writer)
    before = writer.draft.page
    writer.type(field(writer, "Show", "From step"), "2")
    writer.type(field(writer, "Show", "To step"), "0")
    assert "To step must be a whole number" in writer.forms.remark.text()
    writer.type(field(writer, "Show", "To step"), "last")
    writer.forms.forms["Show"].panels[Panel.NUMBERS].click()
    assert writer.draft.page == replace(before, step=2, until=-1, panels={Panel.LEGEND})
    assert (writer.player.step, writer.window.display_options.panels) == (1, {Panel.LEGEND})
    assert len(writer.disks) == 5


def test_pages_are_rearranged_and_one_undo_serves_lesson_and_disks(writer):
    writer.type(writer.forms.text.heading, "one")
    writer.push("Duplicate")
    writer.type(writer.forms.text.heading, "two")
    writer.window.docks.pages.strip.setFocus()
    writer.press("Shift+Left")
    assert headings(writer) == ["two", "one"]
    writer.press("Del")
    add_a_disk(writer)
    writer.forms.text.heading.setFocus()
    seen = []
    for key in ["Ctrl+Z"] * 6 + ["Ctrl+Y"]:
        writer.press(key)
        seen.append(" ".join(headings(writer)))
        assert (len(writer.disks), writer.window.course.page) == (4, writer.draft.page)
    assert seen == ["one", "two one", "one two", "one one", "one", "", "one"]


@pytest.mark.parametrize(
    ("answer", "number", "disks"), [("Put", 0, 5), ("Discard", 0, 4), ("Cancel", 1, 4)]
)
def test_leaving_a_page_asks_about_its_changed_disks(writer, answer, number, disks):
    writer.push("Duplicate")
    add_a_disk(writer)
    writer.choose("Previous page")
    writer.push(answer)
    lesson = writer.draft.lesson
    assert (writer.draft.number, writer.window.course.number) == (number, number)
    assert [len(lesson.scene_of(page).scene) for page in lesson.pages] == [4, disks]
    assert len(writer.disks) == (5 if answer == "Cancel" else 4)


def test_a_scene_file_s_changes_are_settled_before_it_becomes_a_page(user, tmp_path):
    save_scene(path := tmp_path / "scene.json", user.document.scene, user.runner.settings)
    user.window.files.open(path)
    user.settle()
    add_a_disk(user)
    user.press("Ctrl+L")
    user.push("Cancel")
    assert not user.window.author.draft.is_open
    user.press("Ctrl+L")
    user.push("Save")
    user.wait_until(lambda: user.window.course.editing)
    assert len(load(path).scene) == len(user.disks) == 41


def test_an_unfinished_lesson_survives_a_crash(writer, start):
    writer.type(field(writer, "Text", "Text"), "$x^$")
    assert "Text has bad LaTeX" in writer.forms.remark.text()
    autosave = writer.window.autosaves[-1]
    autosave.update_copy()
    writer.settle()
    autosave._lock.unlock()
    later = start()
    later.window.offer_recovery()
    later.push("Recover")
    later.wait_until(lambda: later.window.course.editing)
    draft = later.window.author.draft
    assert (draft.page.text, draft.unsaved, len(later.disks)) == ("$x^$", True, 4)


def test_the_course_opens_as_a_copy_with_every_page_unchanged(user):
    part = course()[0]
    user.window.course.open(part, 1)
    user.settle()
    user.choose("Edit this lesson")
    user.wait_until(lambda: user.window.course.editing)
    user.settle()
    draft = user.window.author.draft
    assert (draft.path, draft.number, draft.unsaved) == (None, 1, False)
    assert draft.lesson.pages == part.pages
    assert not user.window.author.stage_differs


def test_present_rehearses_and_closing_asks_to_save(writer):
    writer.push("Duplicate")
    writer.press("F5")
    assert not writer.forms.isVisible()
    writer.press("PgUp", "Esc")
    assert (writer.forms.isVisible(), writer.draft.number) == (True, 0)
    writer.window.course.leave()
    writer.push("Discard")
    assert (writer.forms.isVisible(), writer.window.course.lesson) == (False, None)


def test_a_click_on_the_stage_s_text_edits_it(writer):
    writer.type(field(writer, "Text", "Text"), "Words")
    field(writer, "Show", "From step")
    QTest.mouseClick(writer.window.stage.text, Qt.MouseButton.LeftButton)
    assert writer.forms.text.text.hasFocus()


def test_every_page_gets_a_thumbnail_of_its_own(writer):
    writer.push("Duplicate")
    writer.type(writer.forms.text.heading, "Another")
    image = writer.window.docks.pages.thumbnails.image
    writer.wait_until(lambda: bool(image(0) and image(1) and image(0) != image(1)))


@pytest.mark.parametrize(
    ("keys", "marks"),
    [
        (["Home"], {Panel.NUMBERS, Panel.LEGEND}),
        (["End"], {Panel.LEGEND}),
        (["End", "O"], {Panel.OPTIMUM, Panel.LEGEND}),
    ],
)
def test_a_first_page_keeps_the_marks_that_are_on_the_picture(user, keys, marks):
    user.open(TRIANGLE)
    user.press(*keys, "Ctrl+L")
    assert user.window.author.draft.page.panels == marks


def test_the_editor_says_why_a_tick_at_the_optimum_shows_nothing(writer):
    def explained():
        writer.settle()
        return "does not mark the optimum" in writer.forms.remark.text()

    boxes = writer.forms.forms["Show"].panels
    assert not explained()
    for panel, due in (Panel.OPTIMUM, True), (Panel.METERS, False), (Panel.METERS, True):
        boxes[panel].click()
        assert explained() == due
    writer.type(field(writer, "Show", "From step"), "last")
    assert writer.frame.layer("rings") is not None
    assert not explained()


def test_files_are_offered_the_lesson_s_present_name(writer, name_file, monkeypatch, tmp_path):
    def export():
        name_file(tmp_path / "out.pdf")
        writer.offer_export("Pages of the lesson", ".pdf")
        assert "Each step of a page is a slide" in writer.dialog.outcome.text()
        writer.push("Export")

    offered = []
    monkeypatch.setattr(QFileDialog, "selectFile", lambda _, name: offered.append(name))
    writer.type(writer.forms.title.fields["title"].widget, "Week 3")
    export()
    name_file(tmp_path / "mine.toml")
    writer.press("Ctrl+S")
    writer.type(writer.forms.title.fields["title"].widget, "Week 4")
    export()
    assert offered == ["week-3.pdf", "week-3.toml", "mine.pdf"]


@pytest.mark.parametrize("menu", ["File", "Learn"])
def test_a_new_lesson_starts_from_the_menus_and_asks_about_the_last(user, menu):
    commands, draft = user.window.menus.commands(menu), user.window.author.draft
    (new,) = (command for command in commands if command.name == "New lesson")
    new.trigger()
    user.settle()
    user.type(user.window.docks.forms.text.heading, "old")
    user.push("Duplicate")
    for answer, due in ("Cancel", ["old", "old"]), ("Discard", [""]):
        new.trigger()
        user.push(answer)
        assert [page.heading for page in draft.lesson.pages] == due
        assert (user.window.course.editing, len(user.disks)) == (True, 40)


def test_the_preview_has_only_the_ticked_controls_and_the_editor_can_still_step(writer):
    def shown():
        controls = (*stage.findChildren(Transport), *stage.findChildren(Knob))
        return [control for control in controls if control.isVisible()]

    stage, boxes = writer.window.stage, writer.forms.forms["Show"].panels
    assert shown() == []
    writer.push("|▶")
    assert writer.player.step == 1
    boxes[Panel.STEPS].click()
    boxes[Panel.GRAPH].click()
    assert shown() == [stage.transport, stage.knobs[Panel.GRAPH]]


def test_no_button_on_the_shrunken_stage_has_its_word_cut(writer):
    padding_and_border = 10
    for button in writer.window.stage.findChildren(Button):
        if button.isVisible():
            room = button.width() - padding_and_border
            assert button.fontMetrics().horizontalAdvance(button.text()) <= room, button.text()


def test_the_menu_of_values_says_what_each_means(writer):
    menu = writer.forms.text.findChild(ValuesMenu)
    menu.aboutToShow.emit()
    first = menu.actions()[0]
    assert first.text() == "Disks in the scene\t{n} = 4"
    first.trigger()
    assert writer.draft.page.text == "{n}"


def test_an_answer_typed_as_a_fraction_stays_one(writer):
    field(writer, "Question", "Kind of question").activated.emit(2)
    writer.type(answer := field(writer, "Question", "Answer"), "8/3")
    writer.clock.advance(5000)  # so that the next edit is undone by itself
    writer.type(answer, "1")
    writer.press("Ctrl+Z")
    assert answer.text() == "8/3"
    writer.window.course.forward()
    assert "It is 8/3." in writer.window.course.reply.feedback


def test_a_text_that_is_too_long_is_saved_whole_as_a_fault(writer, name_file, tmp_path):
    field(writer, "Text", "Text").insertPlainText(text := "word " * 2001)
    assert "Text has 10,005 letters" in writer.forms.remark.text()
    path = name_file(tmp_path / "long.toml")
    writer.press("Ctrl+Q")
    writer.push("Save")
    assert "until page 1 is mended" in writer.dialog.text()
    writer.push("OK")
    writer.wait_until(lambda: not writer.window.isVisible())
    assert read_lesson(path, draft=True).pages[0].text == text


def test_a_lesson_is_checked_in_the_background_after_saving(
    writer, stall, name_file, monkeypatch, tmp_path
):
    def faults(*_):
        assert threading.current_thread() is not threading.main_thread()
        yield stall()

    monkeypatch.setattr("viewer.window.lessons.writing.draft.page_faults", faults)
    path, files = name_file(tmp_path / "long.toml"), writer.window.author.files
    files.save()
    assert not files.at_risk()  # which waits for the file, and for nothing else
    stall.until_noticed()
    assert path.exists() and writer.window.busy.isVisible()
    writer.push("Cancel")
    assert not (writer.dialog or writer.draft.unsaved)


def test_only_the_pages_in_sight_get_thumbnails(user, monkeypatch, tmp_path):
    painted, path = [], tmp_path / "long.toml"
    image = QImage(1, 1, QImage.Format.Format_RGB32)
    monkeypatch.setattr(
        Thumbnails, "_render", lambda _, lesson, page, theme: painted.append(page) or image
    )
    write_lesson(path, Lesson(path, "Long", pages := tuple(Page(f"{at}") for at in range(200))))
    user.window.author.files.open(path)
    user.wait(1000)
    assert pages[3] in painted and len(painted) < 20
    user.window.author.turn_to(199)
    user.wait(1000)
    assert pages[197] in painted and len(painted) < 40


@pytest.mark.parametrize("quick_scene", [20_000, 0])
def test_recovered_disks_come_back_on_their_own_page(writer, start, monkeypatch, quick_scene):
    writer.push("Duplicate")
    writer.choose("Previous page")
    writer.wait(2000)
    writer.choose("Next page")
    add_a_disk(writer)
    writer.wait(2000)
    for autosave in writer.window.autosaves:
        autosave._lock.unlock()
    monkeypatch.setattr("viewer.window.lessons.course.QUICK_SCENE", quick_scene)
    later = start()
    later.window.offer_recovery()
    for kind in "lesson", "scene":
        assert f"changes to the {kind}" in later.dialog.text()
        later.push("Recover")
    later.wait(100)
    draft = later.window.author.draft
    assert (later.dialog, later.window.course.number, len(later.disks)) == (None, 1, 5)
    later.push("Update this page")
    assert [len(draft.lesson.scene_of(page).scene) for page in draft.lesson.pages] == [4, 5]


@pytest.mark.parametrize("answer", ["Discard", "Later"])
def test_the_scene_is_offered_back_without_the_lesson_too(writer, start, answer):
    add_a_disk(writer)
    writer.wait(2000)
    for autosave in writer.window.autosaves:
        autosave._lock.unlock()
    later = start()
    later.window.offer_recovery()
    later.push(answer)
    later.wait_until(lambda: later.dialog)
    later.push("Recover")
    assert (later.window.author.draft.is_open, len(later.disks)) == (False, 5)


def test_the_keys_go_back_to_the_canvas_when_the_focused_field_is_hidden(writer):
    field(writer, next(iter(writer.forms.forms)), "Heading")
    writer.forms.hide()
    assert writer.window.focusWidget() is writer.window.canvas


def test_the_keys_go_back_to_the_canvas_when_the_editor_closes_under_a_dialog(writer):
    writer.type(field(writer, next(iter(writer.forms.forms)), "Heading"), "Hi")
    other = QWidget()
    other.show()
    writer.activate(other)
    writer.forms.hide()
    writer.activate(writer.window)
    other.close()
    assert writer.window.focusWidget() is writer.window.canvas
