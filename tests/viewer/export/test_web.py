from dataclasses import replace
from pathlib import Path

import pytest

from tests.viewer.export.browser import CHROMIUM, Browser
from viewer.cli import main
from viewer.export import Deck, export
from viewer.export.web.site import write_site
from viewer.files.examples import example
from viewer.lessons import Page, read_lesson
from viewer.lessons.marking import number_in
from viewer.lessons.playing import play
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.panels import USUAL
from viewer.views.table import Query, tell_view

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
LESSON = read_lesson(Path(__file__).with_name("every-kind.toml"))
REPLY = "#task [aria-live]"


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def lesson_page(qapp, tmp_path_factory):
    path = tmp_path_factory.mktemp("web") / "lesson.html"
    assert main(["export", str(LESSON.path), str(path)]) == 0
    return path


@pytest.fixture
def browser(chromium, lesson_page):
    chromium.open(lesson_page)
    yield chromium
    assert not chromium.faults()


def headline(number, step, **changes):
    played = play(LESSON, replace(LESSON.pages[number], **changes))
    return played.story.frame(played.steps[step]).headline


def turn(browser, pages):
    browser.press(*["ArrowRight"] * pages, shift=True)


def test_a_clicker_walks_the_steps_and_then_the_answer(browser):
    for step in range(3):
        assert browser.text("#now") == headline(0, step)
        browser.press("PageDown")
    assert (browser.text("#heading"), browser.text(REPLY)) == ("A choice", "")
    browser.press("ArrowRight")
    assert browser.text(REPLY) == "Five edges on four."
    browser.press("PageUp", "ArrowLeft")
    assert browser.text("#now") == headline(0, 2)


def test_a_lessons_text_is_only_text(browser, lesson_page):
    assert browser.text("#heading") == LESSON.pages[0].heading
    assert "with 5 disks" in browser.text("#text")
    assert browser.value("document.querySelectorAll('#text svg, main img, main a').length") == 1
    assert browser.value("[typeof ran, document.scripts.length]") == ["undefined", 2]
    assert LESSON.pages[0].notes not in lesson_page.read_text(encoding="utf-8")


def test_each_kind_of_question_is_marked(browser):
    turn(browser, 1)
    for choice, reply in enumerate(["Not quite. The tail thins it.", "Right. Five edges on four."]):
        browser.click(f'[data-choice="{choice}"]')
        assert browser.text(REPLY) == reply
    turn(browser, 1)
    for typed, reply in {"1.2": "Not quite. Count", "5/4": "Right. Five", "a": "Type a"}.items():
        browser.type("#task input", typed)
        browser.press("Enter")
        assert browser.text(REPLY).startswith(reply)
    browser.press("PageDown")
    for disks, reply in (range(5), "Not quite. Something"), ([4], "Right. That is the kite."):
        for disk in disks:
            browser.click(f'[data-disk="{disk}"]')
        browser.click("#task button")
        assert browser.text(REPLY).startswith(reply)
    turn(browser, 1)
    assert "needs the program" in browser.text("#task")


def test_the_page_reads_numbers_as_the_window_does(browser):
    for typed in "1,720", "2,5", "0,125", "8/3", "≈ 4.39", "68.4%", "−.5", "1/0", "1e3", "":
        read = browser.value(f"[numberIn({typed!r})].find(Number.isFinite)")
        assert read == number_in(typed)


def test_sliders_move_through_runs_worked_out_beforehand(browser):
    assert browser.value("document.querySelectorAll('#sliders input').length") == 3
    disks = browser.value("part('picture').innerHTML")
    browser.click('[aria-label^="From disks"]', 0.99)
    assert browser.value("part('picture').innerHTML") != disks
    browser.click('[aria-label^="ε"]', 0.99)
    browser.click('[aria-label="Step"]', 0.99)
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


def test_the_parts_stack_on_a_phone(browser, lesson_page):
    assert browser.box("#cards")["left"] > browser.box("#picture")["right"]
    browser.open(lesson_page, 360, 740)
    assert browser.box("#cards")["top"] > browser.box("#picture")["bottom"]
    assert browser.value("document.documentElement.scrollWidth") == 360
    assert browser.box("#next")["bottom"] <= 740


def test_a_run_plays_and_leaps_by_rounds(browser, tmp_path):
    facts = SceneFacts(example("figure-1").scene)
    story = tell_view(facts, "run", Settings(), Query()).story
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
