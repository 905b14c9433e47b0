import io
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QRectF, QSize

from tests.viewer.export.browser import CHROMIUM, Browser, words_in
from viewer.cli import main
from viewer.export import Deck, export
from viewer.export.images import render
from viewer.export.web.instructions import ONLY_THERE, Action, adapted
from viewer.export.web.site import write_site
from viewer.files.examples import example
from viewer.lessons import Page, read_lesson
from viewer.lessons.playing import play
from viewer.lessons.prose import ROLE_LINKS
from viewer.marks import Transition
from viewer.marks import tween as row
from viewer.render.canvas.picture import paint_picture, place_at
from viewer.render.slide import lay_out, screen_of
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.panels import USUAL, Panel
from viewer.views.quiz import number_in
from viewer.views.story import Query
from viewer.views.table import VIEWS

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
LESSON = read_lesson(Path(__file__).with_name("every-kind.toml"))
REPLY = "#task [aria-live]"
CANVAS, AT_REST = "part('marks').toDataURL()", "motion.t === motion.goal"
FOCUSED = "document.activeElement.id || document.activeElement.dataset.choice"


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
    browser.press("PageDown")
    assert browser.text(REPLY) == "Five edges on four."
    browser.press("PageUp", "ArrowLeft")
    assert browser.text("#now") == headline(0, 2)


def test_a_lessons_text_is_only_text(browser, lesson_page):
    assert browser.text("#heading") == LESSON.pages[0].heading
    assert "with 5 disks" in browser.text("#text")
    assert browser.value("document.querySelectorAll('#text svg, main img, main a').length") == 1
    assert browser.value("[typeof ran, document.scripts.length]") == ["undefined", 2]
    assert LESSON.pages[0].notes not in words_in(lesson_page)


def test_each_kind_of_question_is_marked(browser):
    turn(browser, 1)
    for choice, reply in enumerate(["Not quite. The tail thins it.", "Right. Five edges on four."]):
        browser.click(f'[data-choice="{choice}"]')
        assert browser.text(REPLY) == reply
    turn(browser, 1)
    for typed, reply in {"a": "Type a", "1.2": "Not quite. Count", "5/4": "Right. Five"}.items():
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


def test_the_parts_stack_on_a_phone(browser, lesson_page):
    assert browser.box("#cards")["left"] > browser.box("#picture")["right"]
    browser.open(lesson_page, 360, 740)
    assert browser.box("#cards")["top"] > browser.box("#picture")["bottom"]
    assert browser.value("document.documentElement.scrollWidth") == 360
    assert browser.box("#next")["bottom"] <= 740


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


def opened(browser, folder, *pages, **options):
    deck = Deck.of_lesson(replace(LESSON, pages=pages), THEMES["light"])
    browser.open(*export(deck, folder / "a.html"), **options)
    return deck


def screen_for(deck):
    played = deck.slides[0].played
    room = lay_out(deck.layout, played.page).picture
    return replace(screen_of(played, room, deck.theme), vector=True)


def marks_by_script(browser, before, after, t):
    layers = browser.value(
        f"midMotion(makeMotion(sequence.states[{before}], sequence.states[{after}], "
        f"{after - before} === 1, {t})).layers"
    )
    return {
        (layer["name"], mark["key"]): (mark["text"], mark["row"])
        for layer in layers
        for mark in layer["marks"]
    }


def marks_by_python(transition, screen):
    return {
        (f"{kind:d} {name}", key): (text, cells)
        for (kind, name), layer in place_at(transition, screen).layers.items()
        for key, text, cells in zip(layer.keys.tolist(), layer.texts, layer.rows, strict=True)
    }


@pytest.mark.parametrize(
    "page",
    [
        Page(scene="kite", step=1, until=6, panels=USUAL),
        Page(scene="giant", view="estimator", step=1, until=4, panels=USUAL),
        Page(scene="kite", algorithm="sample", step=1, until=6, panels=USUAL),
    ],
    ids=["peeling", "counting", "sampling"],
)
def test_the_script_moves_marks_as_the_window_does(browser, tmp_path, page):
    deck = opened(browser, tmp_path, page)
    frames, screen, travelled = [s.frame() for s in deck.slides], screen_for(deck), 0
    for before, after in [*((at - 1, at) for at in range(1, len(frames))), (0, 3)]:
        start = marks_by_script(browser, before, after, 0)
        for t in 0.137, 0.413, 0.771:
            transition = Transition(frames[before], frames[after], t, after - before == 1)
            due, got = (
                marks_by_python(transition, screen),
                marks_by_script(browser, before, after, t),
            )
            assert {at: got[at][0] for at in got} == {at: due[at][0] for at in due}
            errors = np.abs([np.subtract(got[at][1], due[at][1]) for at in due])
            assert errors[:, : row.RED].max() < 2  # pixels, since times are stored rounded
            assert errors[:, row.RED : row.OPACITY].max() < 2
            assert errors[:, row.OPACITY : row.START].max() < 0.05
            travelled += sum(at in start and start[at][1][:4] != got[at][1][:4] for at in got)
    assert travelled


def test_the_script_paints_marks_as_the_window_does(browser, tmp_path):
    scene = replace(LESSON.scenes["kite"], labels=("$x^2$ a", "b", "c", "d", "e"))
    page = Page(scene="kite", step=2, until=3, panels=USUAL)
    deck = Deck.of_lesson(replace(LESSON, pages=(page,), scenes={"kite": scene}), THEMES["light"])
    browser.open(*export(deck, tmp_path / "a.html"))
    screen = screen_for(deck)
    size = f"position: fixed; inset: 0; width: {screen.width}px; height: {screen.height}px"
    browser.value(f"part('picture').style = '{size}; z-index: 1'")
    browser.value("motion = makeMotion(...sequence.states, true, 0.6); paint()")
    motion = Transition(*(slide.frame() for slide in deck.slides), 0.6)

    def paint(surface):
        surface.box(QRectF(0, 0, screen.width, screen.height), deck.theme.card)
        paint_picture(surface, motion, screen)

    render(QSize(int(screen.width), int(screen.height)), 1, paint).save(str(tmp_path / "a.png"))
    due = Image.open(tmp_path / "a.png")
    got = Image.open(io.BytesIO(browser.screenshot())).convert("RGB").crop((0, 0, *due.size))
    assert np.abs(np.asarray(got.reduce(6), int) - np.asarray(due.reduce(6))).max() < 45


def test_a_key_acts_at_once_and_back_plays_backwards(browser, lesson_page):
    browser.open(lesson_page, prefers_reduced_motion="no-preference")
    browser.value("clock = 0; performance.now = () => clock")
    browser.press("ArrowRight")
    browser.value("clock = 400 * motion.total")
    browser.wait_until("Math.abs(motion.t - 0.4) < 1e-9")
    browser.press("ArrowLeft")
    assert browser.text("#now") == headline(0, 0)
    browser.value("clock += 100 * motion.total / BACKWARDS_HASTE")
    browser.wait_until("Math.abs(motion.t - 0.3) < 1e-9")
    browser.press("ArrowRight", "ArrowRight")
    assert browser.value("[sequence.states.indexOf(motion.after), motion.t]") == [2, 0]


def test_reduced_motion_gives_cuts(browser, lesson_page):
    browser.open(lesson_page, prefers_reduced_motion="reduce")
    first = browser.value(f"performance.now = () => 0; {CANVAS}")
    browser.press("ArrowRight")
    assert browser.value(AT_REST)
    assert browser.value(CANVAS) != first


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


def test_only_a_try_or_a_request_reveals_an_answer(browser, lesson_page):
    browser.open(lesson_page, at="#1.3")
    browser.click("#next", times=3)
    browser.press(" ", " ", *["ArrowRight"] * 4)
    browser.click("#play", times=2)
    assert (browser.text("#heading"), browser.text(REPLY)) == ("A choice", "")
    browser.click("#reveal")
    assert browser.text(REPLY) == "Five edges on four."


def test_arrows_move_between_choices_and_focus_is_never_dropped(browser, lesson_page):
    browser.open(lesson_page, at="#2")
    for key, choice in (
        ("ArrowDown", "0"),
        ("ArrowRight", "1"),
        ("ArrowDown", "0"),
        ("ArrowUp", "1"),
    ):
        browser.press(key)
        assert browser.value(FOCUSED) == choice
    browser.press(" ")
    assert browser.text(REPLY).startswith("Right.")
    browser.press("ArrowRight")
    assert (browser.text("#heading"), browser.value(FOCUSED)) == ("A number", "main")
    browser.press("End")
    browser.click("#next")
    assert browser.value(FOCUSED) == "next"


def test_a_page_asks_only_for_what_can_be_done(browser, tmp_path):
    text = "Click another disk, or press R for new coins. Drag a disk. Then think."
    panels = frozenset({Panel.NARRATION})
    page = Page(text=text, scene="giant", view="estimator", step=-2, panels=panels)
    deck = opened(browser, tmp_path, page)
    assert browser.text("#text") == (
        f"Press “Another disk”, or press R for new coins. Drag a disk{ONLY_THERE}. Then think."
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


@pytest.mark.parametrize(
    ("text", "due"),
    [
        ("Drag the slider to grow the disks. Drag ψ. Press **Next**.", None),
        ("Drag the threshold, or any disk. So.", "Drag the threshold, or any disk@. So."),
        ("**Drag several by 0.5.** Press F", "**Drag several by 0.5@.** Press F@"),
        ("Point at any box, or click a box.", "Point at any box, or click a box@."),
    ],
)
def test_what_needs_the_program_says_so(text, due):
    assert adapted(text, {Action.NEW_COINS}, "") == (due or text).replace("@", ONLY_THERE)


def test_zoom_enlarges_the_text_on_every_screen(browser, lesson_page):
    for width, height in (1366, 768), (3840, 2160):
        sizes = []
        for zoom in 1, 1.25, 1.5, 2, 3:
            screen = {"width": round(width / zoom), "height": round(height / zoom), "mobile": False}
            browser.call("Emulation.setDeviceMetricsOverride", deviceScaleFactor=1, **screen)
            sizes.append(
                zoom * browser.value("parseFloat(getComputedStyle(part('text')).fontSize)")
            )
        assert (np.diff(sizes) > 2).all()


def contrast(*colours):
    parts = np.array([re.findall(r"\d+", colour)[:3] for colour in colours], float) / 255
    linear = np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)
    light = linear @ (0.2126, 0.7152, 0.0722) + 0.05
    return light.max() / light.min()


@pytest.mark.parametrize(
    "media",
    [
        {},
        {"prefers_color_scheme": "dark"},
        {"prefers_color_scheme": "dark", "forced_colors": "active"},
    ],
)
def test_words_and_marks_stand_out_in_every_colour_scheme(browser, tmp_path, media):
    text = " ".join(f"[word]({link})" for link in ROLE_LINKS)
    opened(browser, tmp_path, Page(text=text, scene="kite", panels=USUAL), **media)
    paper = browser.value("getComputedStyle(part('picture')).backgroundColor")
    words = browser.value(
        "[...document.querySelectorAll('#text span, #cards text, #captions text')]"
        ".map(it => getComputedStyle(it)[it.matches('span') ? 'color' : 'fill'])"
    )
    assert len(words) > 10
    assert min(contrast(colour, paper) for colour in words) >= 4.5
    assert contrast(browser.value("`${theme.roles[7]}`"), paper) > 10
    assert (contrast(paper, "0 0 0") < 2) == bool(media)


def test_each_picture_and_slider_has_a_description_of_its_own(browser):
    names = (
        "[...document.querySelectorAll('canvas, #cards svg, [type=range]')].map(it => it.ariaLabel)"
    )
    first = browser.value(names)
    assert len({*first} - {None, ""}) == len(first) == 5
    assert headline(0, 0) in first[0]
    browser.press("ArrowRight")
    assert headline(0, 1) in browser.value(names)[0]


def test_a_phone_shows_the_steps_sentence_and_keeps_labels_apart(browser, tmp_path):
    page = Page(text="word " * 200, scene="two-crowds", step=1, until=2, panels=USUAL)
    opened(browser, tmp_path, page, width=360, height=740)
    assert 0 < browser.box("#now")["top"] < browser.box("#now")["bottom"] < 740
    browser.press("ArrowRight")
    assert -1 < browser.box("#picture")["top"] < browser.box("#picture")["bottom"] - 300
    assert browser.box("#picture")["bottom"] <= browser.box("#now")["top"]
    labels = browser.value("midMotion(motion).layers.filter(it => it.kind > 3 && !it.passing)")
    boxes = np.array([mark["row"][:4] for layer in labels for mark in layer["marks"]])
    covers = (boxes[:, None, :2] + 2 < boxes[:, 2:]) & (boxes[:, None, 2:] - 2 > boxes[:, :2])
    assert covers.all(axis=2).sum() == len(boxes) > 10


def test_titles_fit_a_phone(browser, tmp_path):
    page = Page(scene="kite", algorithm="sample", samples=5, step=4, panels=USUAL)
    opened(browser, tmp_path, page, width=360, height=740)
    layers = browser.value("midMotion(motion).layers.filter(it => it.kind === 5 && !it.passing)")
    marks = [mark for layer in layers for mark in layer["marks"]]
    widths = [m["row"][row.X2] - m["row"][row.X] for m in marks if m["text"].startswith("The ")]
    assert len(widths) == 2
    assert max(widths) <= 200
