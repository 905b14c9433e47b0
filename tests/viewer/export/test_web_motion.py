"""The script repeats the tween and the painter of marks. These tests hold the two together."""

import io
import json
from contextlib import nullcontext
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor

from tests.viewer.export.pages import CANVAS, LESSON, headline, opened
from viewer.export import Deck, export
from viewer.export.images import render
from viewer.lessons import Page
from viewer.marks import Mark, Style, Transition
from viewer.marks import tween as row
from viewer.marks.tween import Layer, text_between
from viewer.render.canvas.painting import paint_layer
from viewer.render.canvas.picture import paint_picture, place_at
from viewer.render.slide import lay_out, screen_of
from viewer.render.surface import BASELINE, Surface
from viewer.render.theme import THEMES
from viewer.views.panels import USUAL

# A canvas that returns what is painted on it, in the form of `Calls`.
RECORDED = """(layer, theme) => {
  const calls = [], rgba = style => style.match(/[\\d.]+/g).map(Number), nothing = () => {};
  let path, dashes;
  const pen = {
    save: nothing, restore: nothing, beginPath: nothing, rect: nothing, clip: nothing,
    moveTo: (x, y) => (path = [x, y]),
    lineTo: (x, y) => path.push(x, y),
    roundRect: (...box) => (path = box),
    setLineDash: lengths => (dashes = lengths),
    fill: () => calls.push("fill", ...path, ...rgba(pen.fillStyle)),
    stroke: () => calls.push("stroke", ...path, ...rgba(pen.strokeStyle), pen.lineWidth, ...dashes),
    fillText: (text, ...at) => calls.push(text, pen.font, pen.textAlign, ...at,
      ...rgba(pen.fillStyle)),
  };
  paintLayer(pen, layer, theme);
  return calls;
}"""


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
            assert errors[:, row.BOX].max() < 2  # pixels, since times are stored rounded
            assert errors[:, row.RED : row.OPACITY].max() < 2
            assert errors[:, row.OPACITY : row.START].max() < 0.05
            travelled += sum(at in start and start[at][1][:4] != got[at][1][:4] for at in got)
    assert travelled


def test_the_script_counts_between_texts_as_the_window_does(browser):
    texts = "7", "1,200", "0.25", "3.5", "≈ 9", "≈ 12", "1, so", "4, so", "2 of 3", "1,2", "", "a"
    cases = list(product(texts, texts, (0, 0.3137, 0.5, 0.7713, 1)))
    got = browser.value(f"{json.dumps(cases)}.map(it => textBetween(...it))")
    assert got == [text_between(*case) for case in cases]


class Calls(Surface):
    """What is painted, as one flat list."""

    def __init__(self):
        self.made = []

    def lines(self, segments, stroke):
        self._paint(segments[0].tolist(), stroke, None)

    def box(self, rect, fill, stroke=None, corner=0):
        self._paint([*rect.getRect(), corner], stroke, fill)

    def text(self, x, y, text, font, colour, align="left"):
        css = f"{'bold ' * font.bold}{font.size}px serif"
        self.made += [text, css, align, x, y + BASELINE * font.size, *rgba(colour)]

    def clipped(self, rect):
        return nullcontext()

    def _paint(self, path, stroke, fill):
        if fill and fill.alpha():
            self.made += ["fill", *path, *rgba(fill)]
        if stroke:
            dashes = [dash * stroke.width for dash in stroke.dashes]
            self.made += ["stroke", *path, *rgba(stroke.colour), stroke.width, *dashes]


def rgba(colour):
    return *QColor(colour).getRgb()[:3], QColor(colour).alphaF()


def random_mark(rng):
    """On white, in colours whose mixtures are whole numbers."""
    choices = {
        row.RED: (5, 255), row.GREEN: (55, 205), row.BLUE: (105, 255), row.OPACITY: (0, 0.4, 1),
        row.LINE: (0, 0.6), row.FILL: (0, 0.2, 1), row.BACKING: (0, 0.9), row.WIDTH: (0.5, 2),
        row.ROUND: (0, 0.5, 1), row.FONT: (11.8, 14), row.DASH: (0, 3), row.GAP: (2,),
        row.STYLE: (Style.PLAIN, Style.BOLD, Style.LEFT, Style.RIGHT),
    }  # fmt: skip
    cells = np.zeros(row.COLUMNS)
    cells[: row.RED] = 10, 20, rng.choice((10, 70)), 50
    for column, values in choices.items():
        cells[column] = rng.choice(values)
    return cells


@pytest.mark.parametrize("kind", Mark)
def test_the_script_gives_each_mark_the_windows_colours_lines_and_type(browser, kind):
    rng, clip, text = np.random.default_rng(kind), (0, 0, 99, 99), "a" * (kind != Mark.LINE)
    marks = [random_mark(rng)[None] for _ in range(100)]
    layers = [
        {"kind": kind, "clip": clip, "marks": [{"row": rows[0].tolist(), "text": text}]}
        for rows in marks
    ]
    theme = "{ card: [255, 255, 255], font: 'serif' }"
    painted = browser.value(f"{json.dumps(layers)}.map(layer => ({RECORDED})(layer, {theme}))")
    for rows, got in zip(marks, painted, strict=True):
        layer = Layer(kind, np.arange(1), rows, np.array([text], object), rows, rows, clip, clip)
        paint_layer(due := Calls(), layer, THEMES["light"])
        assert got == pytest.approx(due.made, abs=0.01)
    assert any(painted)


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
    browser.value("clock += 100 * motion.total / BACKWARDS_SPEED")
    browser.wait_until("Math.abs(motion.t - 0.3) < 1e-9")
    browser.press("ArrowRight", "ArrowRight")
    assert browser.value("[sequence.states.indexOf(motion.after), motion.t]") == [2, 0]


def test_reduced_motion_gives_cuts(browser, lesson_page):
    browser.open(lesson_page, prefers_reduced_motion="reduce")
    first = browser.value(f"performance.now = () => 0; {CANVAS}")
    browser.press("ArrowRight")
    assert browser.value("motion.t === motion.goal")
    assert browser.value(CANVAS) != first
