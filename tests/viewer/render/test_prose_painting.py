from itertools import combinations

import pytest
from defusedxml.ElementTree import fromstring
from PySide6.QtCore import QRectF, QSize

from viewer.export.ipe import IpeSurface
from viewer.export.svg import svg
from viewer.render.prose import paint_prose, prose_height
from viewer.render.theme import THEMES

THEME = THEMES["light"]
TEXT = "It holds *{n} disks*, so $\\frac{m}{n}$.\n\n- one **two**\n- " + "long " * 20 + "x" * 70


def painted(surface, width, height, text=TEXT):
    paint_prose(surface, QRectF(0, 0, width, height), text, THEME, 20, {"n": "45"})
    return surface


@pytest.mark.parametrize("width", [120, 300, 900])
def test_prose_fits_its_own_height_whole_and_at_full_size(recorder, width):
    room = QRectF(0, 0, width, prose_height(TEXT, width, 20, {"n": "45"}))
    surface = painted(recorder(), width, room.height())
    letters = "".join(text.text for text in surface.texts).replace(" ", "")
    assert letters == "Itholds45disks,so.•onetwo•" + "long" * 20 + "x" * 70
    assert len(surface.outlines) == 1
    assert all(text.size == 20 and room.contains(text.rect) for text in surface.texts)
    for one, other in combinations(surface.texts, 2):
        assert not one.rect.adjusted(0.5, 0, -0.5, 0).intersects(other.rect)


def test_prose_shrinks_and_only_then_is_cut(recorder):
    shrunk, cut = painted(recorder(), 400, 120).texts, painted(recorder(), 400, 45).texts
    assert 10 < shrunk[0].size < 20
    assert shrunk[-1].text.endswith("x")
    assert cut[-1].text.endswith("…")
    assert cut[-1].rect.bottom() <= 45


def test_a_displayed_formula_is_centred_on_a_line_of_its_own(recorder):
    surface = painted(recorder(), 400, 200, "above\n$$x$$\nbelow")
    (above, below), ((x, baseline, _, _),) = surface.texts, surface.outlines
    assert 190 < x < 200
    assert above.rect.bottom() < baseline < below.rect.top() < 3 * above.rect.bottom()


def test_bad_latex_shows_its_source(recorder):
    assert [text.text for text in painted(recorder(), 400, 99, "$x^$").texts] == ["$x^$"]


def test_exports_keep_text_as_text_and_maths_as_a_path(qapp):
    drawing = fromstring(svg(QSize(900, 300), lambda surface: painted(surface, 900, 300)))
    assert [e.text for e in drawing if e.get("font-style") == "italic"] == ["45 disks"]
    assert sum(e.tag.endswith("path") for e in drawing) == 1
    page = fromstring(painted(IpeSurface(QSize(900, 300), 1, THEME), 900, 300).document()).find(
        "page"
    )
    assert r"\textit{45 disks}" in [e.text for e in page.iter("text")]
    assert page.find("path").text.endswith(" h")
