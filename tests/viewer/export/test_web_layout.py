"""A web page on every screen, in every colour scheme, and for a screen reader."""

import re

import numpy as np
import pytest

from tests.viewer.export.pages import headline, opened
from viewer.lessons import Page
from viewer.lessons.prose import ROLE_LINKS
from viewer.marks import tween as row
from viewer.views.panels import USUAL


def test_the_parts_stack_on_a_phone(browser, lesson_page):
    assert browser.box("#cards")["left"] > browser.box("#picture")["right"]
    browser.open(lesson_page, 360, 740)
    assert browser.box("#cards")["top"] > browser.box("#picture")["bottom"]
    assert browser.value("document.documentElement.scrollWidth") == 360
    assert browser.box("#next")["bottom"] <= 740


def test_a_phone_shows_the_steps_sentence_and_keeps_labels_apart(browser, tmp_path):
    page = Page(text="word " * 200, scene="two-crowds", step=1, until=2, panels=USUAL)
    opened(browser, tmp_path, page, width=360, height=740)
    assert 0 < browser.box("#now")["top"] < browser.box("#now")["bottom"] < 740
    browser.press("ArrowRight")
    assert -1 < browser.box("#picture")["top"] < browser.box("#picture")["bottom"] - 300
    assert browser.box("#picture")["bottom"] <= browser.box("#now")["top"]
    labels = browser.value("midMotion(motion).layers.filter(it => it.kind > 3 && !it.transient)")
    boxes = np.array([mark["row"][:4] for layer in labels for mark in layer["marks"]])
    covers = (boxes[:, None, :2] + 2 < boxes[:, 2:]) & (boxes[:, None, 2:] - 2 > boxes[:, :2])
    assert covers.all(axis=2).sum() == len(boxes) > 10


def test_titles_fit_a_phone(browser, tmp_path):
    page = Page(scene="kite", algorithm="sample", samples=5, step=4, panels=USUAL)
    opened(browser, tmp_path, page, width=360, height=740)
    layers = browser.value("midMotion(motion).layers.filter(it => it.kind === 5 && !it.transient)")
    marks = [mark for layer in layers for mark in layer["marks"]]
    widths = [m["row"][row.X2] - m["row"][row.X] for m in marks if m["text"].startswith("The ")]
    assert len(widths) == 2
    assert max(widths) <= 200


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
