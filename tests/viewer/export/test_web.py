"""Stepping through a web page: its text, sliders, buttons, address and links."""

from dataclasses import replace
from pathlib import Path

from tests.viewer.export.browser import contents, words_in
from tests.viewer.export.pages import CANVAS, LESSON, REPLY, headline, opened, turn
from viewer.export import Deck, FigureStyle, export
from viewer.export.web.site import write_site
from viewer.files.examples import example
from viewer.lessons import Page
from viewer.lessons.playing import play
from viewer.lessons.webtext import PROGRAM_ONLY
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.panels import USUAL, Panel
from viewer.views.story import Query
from viewer.views.table import VIEWS


def test_a_lessons_text_is_only_text(browser, lesson_page):
    assert browser.text("#heading") == LESSON.pages[0].heading
    assert "with 5 disks" in browser.text("#text")
    assert browser.value("document.querySelectorAll('#text svg, main img, main a').length") == 1
    assert browser.value("[typeof ran, document.scripts.length]") == ["undefined", 2]
    assert LESSON.pages[0].notes not in words_in(lesson_page)


def test_sliders_move_through_runs_worked_out_beforehand(browser):
    assert browser.value("document.querySelectorAll('#sliders input').length") == 3
    disks = browser.value(CANVAS)
    browser.click('[aria-label^="From disks"]', 0.99)
    assert browser.value(CANVAS) != disks
    browser.click('[aria-label^="ε"]', 0.99)
    browser.click('[aria-label^="Step"]', 0.99)
    assert browser.text("#now") == headline(0, 2, eps=0.9) != headline(0, 2)
    browser.press("PageDown", "PageDown")
    browser.click("#next")
    turn(browser, 2)
    assert browser.value("[stepSlider.value, stepSlider.max]") == ["2", "5"]
    browser.press("PageDown")
    assert browser.value("stepSlider.value") == "1"
    browser.press("PageDown")
    browser.click('[aria-label^="ψ"]', 0.01)
    assert browser.text("#now") == headline(5, 0, psi=1) != headline(5, 0)


def test_a_disk_that_is_pointed_at_shows_its_neighbours(browser, tmp_path):
    lesson = replace(LESSON, pages=(replace(LESSON.pages[3], question=None),))
    browser.open(*export(Deck.of_lesson(lesson, THEMES["light"]), tmp_path / "a.html"))
    browser.click('[data-disk="3"]')
    near = browser.value("[...document.querySelectorAll('.near')].map(it => +it.dataset.disk)")
    assert (near, browser.value("part('picture').dataset.tip")) == ([1, 2, 4], "Disk 4: degree 3")


def test_a_run_plays_and_leaps_by_rounds(browser, tmp_path):
    facts = SceneFacts(example("figure-1").scene)
    story = VIEWS["run"].build(facts, Settings(), Query())
    deck = Deck.of_story(facts, story, Page(panels=USUAL), THEMES["dark"])
    browser.open(*export(replace(deck, start=1), tmp_path / "run.html"))
    assert browser.text("#now") == story.frame(1).headline
    turn(browser, 1)
    assert browser.text("#now") == story.frame(story.next_chapter(1)).headline
    browser.press("End")
    assert browser.text("#now") == story.frame(len(story) - 1).headline
    browser.press("Home", " ")
    assert (browser.text("#now"), browser.text("#play")) == (story.frame(1).headline, "Pause")


def test_a_site_links_its_parts(browser, tmp_path):
    parts = [replace(LESSON, path=Path(f"{n}.toml"), pages=LESSON.pages[n : n + 2]) for n in (1, 3)]
    write_site(parts, tmp_path / "site")
    browser.open(tmp_path / "site" / "index.html")
    browser.click("li + li a")
    browser.wait_for("1.html")
    assert browser.text("#heading") == "A number"
    turn(browser, 1)
    browser.wait_for("3.html")
    browser.press("PageUp")
    browser.wait_for("1.html")
    assert browser.text("#heading") == "A number"


def test_a_reload_keeps_the_readers_place_and_work_and_back_goes_back_a_page(browser):
    browser.click('[aria-label^="ε"]', 0.99)
    browser.press("PageDown", "PageDown")
    assert browser.value("location.hash") == "#1.3"
    browser.reload()
    assert browser.text("#now") == headline(0, 2, eps=0.9)
    turn(browser, 2)
    browser.type("#task input", "5/4")
    browser.press("Enter")
    browser.reload()
    assert browser.value("document.querySelector('#task input').value") == "5/4"
    assert browser.text(REPLY).startswith("Right.")
    browser.value("setTimeout(() => history.go(-2))")
    browser.wait_until("location.hash == '#1.3'")
    browser.wait_for(".html")
    browser.wait_until("number === 0")
    assert browser.text("#now") == headline(0, 2, eps=0.9)


def test_a_page_asks_only_for_what_can_be_done(browser, tmp_path):
    text = "[Click another disk](#query), or [press R for new coins](#coins). "
    text += "[Drag a disk](#program). Then think."
    panels = frozenset({Panel.NARRATION})
    page = Page(text=text, scene="giant", view="estimator", step=-2, panels=panels)
    deck = opened(browser, tmp_path, page)
    assert browser.text("#text") == (
        f"Press “Another disk”, or press R for new coins. Drag a disk{PROGRAM_ONLY}. Then think."
    )
    assert "Ask whoever gave you this page" in browser.text("#where")
    own = browser.value(CANVAS), browser.text("#now")
    browser.press("r")
    other = play(deck.lesson, replace(page, seed=page.seed + 1))
    assert browser.text("#now") == other.story.frame(other.steps[0]).headline
    assert browser.value(CANVAS) != own[0]
    coins = browser.text("#now")
    browser.click("button.setting:last-child")
    assert browser.text("#now") not in (own[1], coins)


def test_a_lesson_too_old_to_mark_its_instructions_says_what_needs_the_program(
    browser, lesson_page
):
    assert browser.text("#where").startswith("Where the text says to move")


def test_every_position_of_a_slider_leaves_out_what_the_style_does(qapp, tmp_path):
    def layers(style):
        page = Page(scene="kite", step=2, panels=frozenset({Panel.EPS, Panel.SHAPE}))
        deck = Deck.of_lesson(replace(LESSON, pages=(page,)), THEMES["light"]).styled(style)
        data = contents(*export(deck, tmp_path / "a.html"))
        assert [len(each["sequences"]) for each in data["pages"][0]["settings"]] == [6, 3]
        return {
            piece["name"] for piece in data["pieces"] if isinstance(piece, dict) and "name" in piece
        }

    assert layers(FigureStyle()) - layers(FigureStyle(without={"edges"})) == {"2 edges"}
