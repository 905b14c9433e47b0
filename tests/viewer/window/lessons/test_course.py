"""The built-in course, and the stage that shows it."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from viewer.files import save_scene
from viewer.lessons import Lesson, Page, course
from viewer.lessons.prose import spans_of
from viewer.lessons.texts import names_quoted
from viewer.marks import Role
from viewer.render.panels.page import page_height
from viewer.views.panels import Panel
from viewer.views.quiz import Question

PARTS = course()
PAGES = [page for part in PARTS for page in part.pages]
TERMS = "degree density depth reporter threshold pass limit cell level cap draw load bead iteration"


def open_page(user, words):
    part, number = next(
        (part, number)
        for part in PARTS
        for number, page in enumerate(part.pages)
        if words in page.heading
    )
    user.window.course.open(part, number)
    user.settle()
    return user.window.course


def share_of_screen(*widgets):
    return sum(w.width() * w.height() for w in widgets if w.isVisible()) / (1366 * 768)


@pytest.mark.parametrize("part", PARTS, ids=lambda part: part.title)
def test_every_page_quotes_known_values_and_gives_the_picture_half_the_screen(user, part):
    window = user.window
    window.presenter.start(QGuiApplication.screens()[0])
    for number, page in enumerate(part.pages):
        window.course.open(part, number)
        user.settle()
        assert user.player.step == page.steps(len(user.player.story))[0]
        assert max(abs(page.step), abs(page.until or 1)) <= len(user.player.story)
        story = user.player.story
        walk = page.steps(len(story))
        assert len(page.captions.splitlines()) in (0, len(walk)), page.heading
        for step in walk:
            shown = replace(page, captions=page.caption(walk, step))
            assert names_quoted(shown) <= set(story.frame(step).values), page.heading
        assert not (window.menuBar().isVisible() or window.toolbar.isVisible())
        assert share_of_screen(user.canvas) >= 0.5, page.heading
        text, appearance = window.stage.text, window.stage.appearance
        needed = page_height(page, text.width() / appearance.zoom)
        assert text.height() >= appearance.px(needed), page.heading  # or its last line is cut off
        window.grab()
    (question,) = (page.question for page in part.pages[-2:] if page.question)
    assert "why" in question.prompt.lower()


@pytest.mark.parametrize("term", TERMS.split())
def test_a_term_is_explained_in_bold_where_it_first_appears(term):
    for route in (PAGES, [page for page in PAGES if not page.optional]):
        texts = (text for page in route for text in (page.text, *page.captions.splitlines()))
        first = next((text for text in texts if re.search(rf"\b{term}", text.lower())), None)
        assert re.search(rf"\*\*{term}s?\*\*", first) if first else route is not PAGES


def test_a_page_says_about_forty_words_at_a_time():
    for page in PAGES:
        for caption in page.captions.splitlines() or [""]:
            said = re.sub(r"\$.*?\$", "x", f"{page.text} {caption}")
            assert len([word for word in said.split() if word != "-"]) <= 45, page.heading


def test_the_captions_arrive_with_the_steps_and_the_picture_keeps_still(user):
    open_page(user, "Peeling: remove")
    text, size = user.window.stage.text, user.canvas.size()
    assert "A **round** tries" in text.accessibleDescription()
    user.press("PgDown", "PgDown")
    assert "is one **pass**" in text.accessibleDescription()
    assert "A **round** tries" not in text.accessibleDescription()
    assert user.canvas.size() == size


def test_page_up_undoes_page_down_across_pages_and_parts(user):
    lessons = open_page(user, "Density is edges")

    def state():
        return lessons.place, lessons.edited, user.player.step, lessons.reply, user.frame.headline

    user.drag(user.centre(4), (16, 3))
    trail = []
    while "Peeling: remove" not in lessons.page.heading:
        trail.append(state())
        user.press("PgDown")
    assert len({place for place, *_ in trail}) == 12
    for before in reversed(trail):
        user.press("PgUp")
        assert state() == before
    assert lessons.edited
    assert user.dialog is None


def test_the_short_route_passes_over_optional_pages(user):
    user.choose("The course in 20 minutes")
    lessons, seen = user.window.course, []
    while lessons.neighbour(1):
        lessons.lesson, lessons.number = lessons.neighbour(1)
        seen.append(lessons.page.heading)
    assert seen == [page.heading for page in PAGES[1:] if not page.optional]


def test_the_proof_follows_a_drag_and_the_edit_raises_no_prompt(user):
    lessons = open_page(user, "at least half of the optimum")
    assert user.frame.layer("band ends").text == ["2", "4"]
    user.hold(user.centre(user.having(Role.FOCUS)[0]), (-70, -30))
    assert user.player.story and user.frame.values["threshold"] == "4"
    assert user.frame.layer("found").text != ["found 2.50"]
    user.release()
    user.push("Reset")
    assert (lessons.edited, user.frame.layer("found").text) == (False, ["found 2.50"])
    user.drag(user.centre(user.having(Role.FOCUS)[0]), (-70, -30))
    user.press("L")
    user.push("Close")
    assert (user.dialog, user.document.unsaved) == (None, False)
    user.press("D")
    user.drag((0, 0), (5, 0))
    assert user.document.unsaved


def test_the_numbers_in_a_caption_follow_an_edit(user):
    lessons = open_page(user, "Load that cannot flow away")
    user.press("PgDown")

    def quoted():
        return re.findall(r"\d+", lessons.caption.format(**user.frame.values))

    assert quoted() == ["4", "6"]
    user.drag(user.centre(7), (0, -400))
    assert quoted() == ["8", "8"]  # a triangle, with the star as its tail


def test_words_that_hold_only_for_the_given_scene_give_way_to_an_edit(user):
    lessons = open_page(user, "The first iteration, by hand")
    user.choose("Select")
    user.hold(user.centre(1), (0, 60))
    assert lessons.strayed
    user.release()
    user.push("Reset")
    assert not lessons.strayed


def test_the_course_marks_its_instructions_and_gives_the_tool_for_them():
    asking = r"(?i)\b(drag (a|the|several|any) (disk|query)|drag disks|point at|press \w\b|click)"
    for page in PAGES:
        spans = [*spans_of(page.text), *spans_of(page.captions)]
        assert not re.search(asking, "".join(s.text for s in spans if not s.style.action))
        if any(re.search(r"(?i)(drag|any) .*disk", s.text) for s in spans if s.style.action):
            assert page.tool == "select" or page.challenge or "Point" in page.text, page.heading


@pytest.mark.parametrize(
    ("page", "presented", "otherwise"),
    [
        (Page(), "Point", "Select"),
        (Page(view="live"), "Point", "Select"),
        (Page(tool="select"), "Select", "Select"),
        (Page(view="live", tool="draw"), "Draw", "Draw"),
    ],
)
def test_in_present_a_drag_only_points_unless_the_page_names_a_tool(
    user, page, presented, otherwise
):
    lessons, editor = user.window.course, user.window.editor
    lessons.open(Lesson(Path("talk.toml"), "Talk", (page, Page(view="disks", tool="pan"), page)))
    assert editor.tool == otherwise
    user.press("F5")
    assert editor.tool == presented
    user.press("L", "L")
    user.drag(user.centre(0), (30, 30))
    assert (editor.tool, lessons.edited) == (presented, presented != "Point")
    user.press("F5")
    assert editor.tool == otherwise


def test_closing_a_lesson_gives_back_the_scene_and_the_view(user, tmp_path):
    def state():
        document, runner = user.document, user.runner
        shown = runner.view, runner.settings.algorithm, user.player.step, user.frame.headline
        return document.scene, document.name, document.path, document.unsaved, shown

    user.open("giant")
    save_scene(path := tmp_path / "mine.json", user.document.scene, user.runner.settings)
    user.window.files.open(path)
    user.settle()
    user.press("2")
    user.look("estimator")
    user.press("Right", "+")
    user.rest()
    before, box = state(), user.canvas.view.box
    lessons = open_page(user, "Peeling: remove")
    lessons.open(PARTS[0])
    user.push("Close")
    user.rest()
    assert state() == before
    assert user.canvas.view.box == pytest.approx(box, abs=1)
    user.document.edit(user.document.scene.added(60, 5, 5))
    lessons.open(PARTS[0])
    user.push("Discard")
    user.push("Close")
    assert (user.document.scene, user.document.unsaved) == (before[0], False)


def test_a_selection_is_marked_in_the_live_view_and_comes_back_with_its_page(user):
    page = Page(scene="figure-1", view="live", question=Question("Which?", disks="optimum"))
    lessons = user.window.course
    lessons.open(Lesson(Path("quiz.toml"), "Quiz", (page, Page())))
    user.settle()
    user.click(4)
    user.push("Check")
    assert lessons.reply.right is False
    user.window.quiz.take_back()
    user.press("PgDown", "PgDown", "PgUp")
    assert (lessons.reply.revealed, user.document.selection.tolist()) == (True, [0, 1, 2, 3])


def test_a_typed_number_is_marked_and_stays_with_its_page(user):
    page = Page(scene="figure-1", question=Question("How dense?", answer="optimum"))
    lessons, card = user.window.course, user.window.stage.task
    lessons.open(Lesson(Path("quiz.toml"), "Quiz", (page, page)))
    user.settle()
    for typed, said in ("five", "Type a number"), ("1", "**Not quite.**"), ("5/4", "**Right.**"):
        user.type(card.number, typed)
        user.push("Check")
        assert card.accessibleDescription().startswith(said)
    user.press("L")
    assert (card.number.text(), lessons.reply) == ("", None)
    user.press("Shift+L")
    assert (card.number.text(), lessons.reply.right) == ("5/4", True)


def test_a_challenge_is_checked_during_the_drag(user):
    open_page(user, "Can you fool it")
    assert user.frame.values["share"] == "100%"
    user.drag(user.centre(26), (9, -8))
    user.hold(user.centre(29), (-9, -8))
    assert user.frame.values["share"] == "69.1%"
    user.release()


def test_a_question_is_marked_and_its_scene_cannot_be_changed(user):
    lessons = open_page(user, "Your turn")
    user.drag(user.centre(0), (30, 30))
    assert not lessons.edited
    user.window.stage.task.choices[0].click()
    assert (lessons.reply.right, lessons.reply.feedback[:4]) == (False, "Area")
    user.window.stage.task.choices[1].click()
    assert lessons.reply.right


def test_another_algorithm_or_scene_takes_the_pages_text_away(user):
    lessons = open_page(user, "Peeling: remove")
    user.press("4")
    assert lessons.strayed
    user.push("Reset")
    assert (lessons.strayed, user.runner.settings.algorithm) == (False, "peel")
    user.choose("A giant disk")
    assert lessons.lesson is None
    assert user.window.stage.narration.isVisible()


def test_present_gives_the_canvas_half_the_screen_and_keys_still_work(user):
    user.window.presenter.start(QGuiApplication.screens()[0])
    user.press("End")
    assert share_of_screen(user.canvas) >= 0.5
    assert user.player.at_end


def test_the_optimum_and_the_panels_can_be_hidden(user):
    user.press("End", "O", "C")
    stage, width = user.window.stage, user.canvas.width()
    assert user.canvas.transition.after.layer("rings")
    user.press("O")
    assert not user.canvas.transition.after.layer("rings")
    assert [meter.label for meter in stage.cards[Panel.METERS].frame.meters] == ["Found"]
    for name in ("Pseudocode", "Densities"):
        user.choose(name)
    assert user.canvas.width() > width + 300


def test_any_step_can_be_seen_as_a_graph_which_is_not_edited(user):
    user.press("Right", "G")
    user.rest()
    assert user.canvas.shown is not user.document.scene
    assert user.player.step == 1
    user.drag((0, 0), (20, 0))
    assert not user.document.unsaved
    user.press("G")
    assert user.canvas.shown is user.document.scene


def test_a_wasteful_sample_offers_the_crowded_example(user):
    user.choose("Why a sample is enough")
    slider = user.window.stage.slider.slider
    slider.setValue(slider.maximum())
    user.push("Try a crowded scene")
    assert (user.runner.view, len(user.document.scene)) == ("enough", 400)


def test_a_view_opens_where_it_shows_most_and_a_click_on_the_track_goes_there(user):
    user.choose("Why a factor of 2")
    assert user.frame.values["threshold"] == "4"
    slider = user.window.stage.slider.slider
    QTest.mouseClick(slider, Qt.MouseButton.LeftButton, pos=QPoint(slider.width() // 5, 12))
    assert user.frame.values["threshold"] == "2"
