import re
from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QRectF

from viewer.files.examples import example, random_scene
from viewer.lessons import course
from viewer.render.panels import cards as panels
from viewer.render.panels.page import page_height, paint_page
from viewer.render.slide import PAGE_SIZE
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.sketch import sketch
from viewer.views.story import Query
from viewer.views.table import VIEWS

# The least room that each card has at 1366×768, which is in Present.
ROOM = {
    panels.narration: QRectF(0, 0, 750, 96),
    panels.pseudocode: QRectF(0, 0, 305, 228),
    panels.meters: QRectF(0, 0, 305, 114),
}
RUNS = [("run", name) for name in ("peel", "sample", "greedy", "auto")]
RUNS += [(view, "peel") for view in ("estimator", "proof", "depth")]


@pytest.fixture(scope="module", params=["two-crowds", "cities", 1500])
def facts(request):
    name = request.param
    return SceneFacts((example(name) if isinstance(name, str) else random_scene(name, 0)).scene)


@pytest.mark.parametrize(("view", "algorithm"), RUNS)
def test_no_text_is_cut_overlaps_or_leaves_its_card(recorder, facts, view, algorithm):
    story = VIEWS[view].build(facts, Settings(algorithm), Query())
    for step in {*range(0, len(story), len(story) // 25 + 1), len(story) - 1}:
        frame = story.frame(step)
        for panel, room in ROOM.items():
            panel(surface := recorder(), room, frame, THEMES["light"])
            for text in surface.texts:
                assert room.contains(text.rect), text
                assert text.size >= 10, text
                assert "…" not in text.text or text.text in frame.code.lines, text
            for one, other in combinations(surface.texts, 2):
                assert not one.rect.intersects(other.rect), (one, other)


def test_every_lesson_page_is_whole_and_in_large_type(recorder):
    frame = sketch(example("figure-1").scene)
    for page in (page for lesson in course() for page in lesson.pages):
        room = QRectF(0, 0, PAGE_SIZE.width(), page_height(page, PAGE_SIZE.width()))
        quoting = replace(frame, values=dict.fromkeys(re.findall(r"{(\w+)}", page.text), "9,999"))
        paint_page(surface := recorder(), room, page, quoting, THEMES["light"])
        for text in surface.texts:
            assert room.contains(text.rect), text
            assert text.size >= 16, text
            assert page.heading.count("{") or "…" not in text.text, text
