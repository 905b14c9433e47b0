import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from algorithms import progress
from viewer.bundled import ASSETS
from viewer.cli import main
from viewer.export import FORMATS, Deck, export
from viewer.export.deck import FigureStyle
from viewer.export.latex import latex
from viewer.files import load
from viewer.files.examples import example, random_scene
from viewer.lessons import Lesson, Page, write_lesson
from viewer.marks import Code, Frame, Role, Words, assign_roles
from viewer.render.slide import Layout, lay_out, screen_of
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.drawing import lines, nodes, shapes
from viewer.views.facts import SceneFacts
from viewer.views.panels import USUAL
from viewer.views.story import Story, StoryStep
from viewer.views.table import VIEWS, Query

LABELS = ["<script>", "a&b", "50%", r"\input{x}", "</template>\x01{{start}}"]
SVG = "{http://www.w3.org/2000/svg}"
LESSON = Path(__file__).with_name("every-kind.toml")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")


@pytest.fixture
def source(tmp_path):
    places = ["0,0,11", "16,9,11", "16,-9,11", "32,0,11", "49,4,8"]
    rows = (f"{place},{label}\n" for place, label in zip(places, LABELS, strict=True))
    (tmp_path / "five.csv").write_text("x,y,r,label\n" + "".join(rows))
    return tmp_path / "five.csv"


@pytest.fixture
def story(source):
    return VIEWS["run"].build(SceneFacts(load(source).scene), Settings(), Query())


@pytest.fixture
def exported(qapp, source):
    def run(suffix, *options):
        out = source.with_suffix(suffix)
        assert main(["export", str(source), str(out), *options]) == 0
        return out

    return run


def pages(path):
    text = subprocess.check_output(["pdftotext", "-raw", "-enc", "UTF-8", path, "-"]).decode()
    return ["".join(page.split()) for page in text.split("\f")[:-1]]


def deck_of(source, story):
    facts, page = SceneFacts(load(source).scene), Page(panels=USUAL)
    return Deck.of_story(facts, story, page, THEMES["light"])


def frame_of(*layers):
    return Frame(layers, words=Words("", ""), code=Code("", ()))


def painted_as(role, image, slide, theme="light"):
    """The disks of a figure whose centre is marked in the role's colour."""
    disks, scale = slide.played.scene.disks, image.width / Layout.FIGURE.size.width()
    picture = lay_out(Layout.FIGURE, slide.played.page).picture
    view = screen_of(slide.played, picture, THEMES[theme]).view(slide.frame())
    colour = Image.new("RGB", (1, 1), THEMES[theme].of(role)).getpixel((0, 0))
    near = np.abs(np.asarray(image.convert("RGB"), int) - colour).max(axis=2) < 12
    centres, r = (view.centres(disks, np.arange(5)) * scale).astype(int), round(6 * scale)
    return [
        i for i, (x, y) in enumerate(centres) if near[y - r : y + r, x - r : x + r].mean() > 0.3
    ]


def test_the_command_needs_no_display(source, story):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "viewer", "export", source, source.with_suffix(".png")]
    subprocess.run(command, env=environment, cwd=Path(__file__).parents[3], check=True)
    image, last = Image.open(source.with_suffix(".png")), deck_of(source, story).slides[-1]
    assert painted_as(Role.ANSWER, image, last) == [0, 1, 2, 3]


def test_a_png_shows_the_step_and_the_theme_asked_for(exported, source, story):
    image = Image.open(exported(".png", "--step", "2", "--theme", "dark"))
    slide = deck_of(source, story).slides[1]
    leaving = np.flatnonzero(story.frame(1).layer("shapes").role == Role.LEAVING).tolist()
    assert painted_as(Role.LEAVING, image, slide, "dark") == leaving != []
    assert painted_as(Role.ANSWER, image, slide, "dark") == []
    assert max(image.convert("RGB").getpixel((1, 1))) < 60


def test_svg_has_true_circles_and_real_text(exported, story):
    root = ElementTree.parse(exported(".svg")).getroot()
    radii = sorted(float(circle.get("r")) for circle in root.iter(f"{SVG}circle"))[-5:]
    assert np.array(radii) / radii[-1] == pytest.approx([8 / 11, 1, 1, 1, 1], abs=1e-4)
    texts = {text.text for text in root.iter(f"{SVG}text")}
    assert {*LABELS[:4], story.frame(len(story) - 1).headline} <= texts


def test_ipe_has_true_circles_and_escaped_text(exported):
    path = exported(".ipe")
    root = ElementTree.parse(path).getroot()
    circles = [each.text.split() for each in root.iter("path") if each.text.endswith(" e")]
    assert [(a == d, b, c) for a, b, c, d, *_ in circles if float(a) > 20] == [(True, "0", "0")] * 5
    texts = {text.text for text in root.iter("text")}
    assert {
        r"\textless{}script\textgreater{}",
        r"a\&b",
        r"50\%",
        r"\textbackslash{}input\{x\}",
    } <= texts
    named = {each.get("name") for each in root.iter("opacity")}
    assert {each.get("opacity") for each in root.iter("path")} - {None} <= named


def test_latex_has_a_spelling_for_every_symbol_of_the_narration():
    sources = (Path(__file__).parents[3] / "viewer" / "views").rglob("*.py")
    spelled = latex("".join(path.read_text(encoding="utf-8") for path in sources))
    assert {letter for letter in spelled if not letter.isascii()} <= set("…–“”")


@needs_poppler
def test_pdf_has_a_vector_slide_for_each_step(exported, story):
    slides = pages(path := exported(".pdf"))
    assert b"/Image" not in path.read_bytes().replace(b"/ImageB", b"").replace(b"/ImageC", b"")
    assert len(slides) == len(story)
    for step, slide in enumerate(slides):
        for text in (story.frame(step).headline, "if Low = L: next round", *LABELS[:4]):
            assert text.replace(" ", "") in slide.replace("ﬁ", "fi")
    assert pages(exported(".pdf", "--step", "3")) == slides[2:3]


def test_a_range_of_figures_is_a_numbered_file_for_each(exported, story, tmp_path):
    exported(".svg", "--steps", "2-3")
    assert sorted(path.name for path in tmp_path.glob("*.svg")) == ["five-2.svg", "five-3.svg"]
    assert story.frame(1).headline in (tmp_path / "five-2.svg").read_text(encoding="utf-8")


def test_the_picture_alone_has_no_narration(exported, story):
    figure = exported(".svg", "--picture").read_text(encoding="utf-8")
    assert sum(float(r) > 20 for r in re.findall(r' r="([\d.]+)"', figure)) == 5
    assert story.frame(len(story) - 1).headline not in figure


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_exports(exported, source, view):
    facts = SceneFacts(load(source).scene)
    story = VIEWS[view].build(facts, Settings(), Query()).finished()
    root = ElementTree.parse(exported(".svg", "--view", view)).getroot()
    assert story.frame(len(story) - 1).headline in " ".join(
        t.text or "" for t in root.iter(f"{SVG}text")
    )


@needs_poppler
def test_a_lessons_pdf_follows_each_question_with_its_answer(qapp, tmp_path):
    path = tmp_path / "a.pdf"
    assert main(["export", str(LESSON), str(path), "--pages", "1-3"]) == 0
    slides = pages(path)
    assert [slide.count("…·1of6") for slide in slides] == [1] * 3 + [0] * 4  # a long title is cut
    assert ["with5disks" in slide for slide in slides] == [True] * 3 + [False] * 4
    assert ["Whichisdenser?" in slide for slide in slides[3:]] == [True, True, False, False]
    assert ["Fiveedgesonfour" in slide for slide in slides[3:5]] == [False, True]
    assert ["Itis1.25" in slide for slide in slides[5:]] == [False, True]


@pytest.mark.parametrize("suffix", [".pdf", ".html"])
def test_many_edges_that_repeat_are_stored_once(qapp, tmp_path, suffix):
    facts = SceneFacts(example("crowded").scene)
    edges = lines("edges", facts.graph.u[:6000], facts.graph.v[:6000], Role.SAMPLE)
    frame = frame_of(shapes(assign_roles(facts.n, Role.FADED)), edges)
    deck = Deck.of_story(facts, Story([StoryStep.of("", frame)] * 6), Page(), THEMES["light"])
    two, six = (export(deck.cut(range(n)), tmp_path / f"{n}{suffix}")[0] for n in (2, 6))
    assert six.stat().st_size < 2 * two.stat().st_size


@needs_poppler
def test_compacting_a_pdf_changes_its_size_and_not_its_looks(qapp, tmp_path, monkeypatch):
    def made():
        path, with_a_map = tmp_path / "a.pdf", ASSETS / "examples" / "cities.json"
        assert main(["export", str(with_a_map), str(path), "--steps", "1-3"]) == 0
        slide = subprocess.check_output(["pdftoppm", "-f", "3", "-l", "3", "-r", "96", path])
        return path.stat().st_size, np.asarray(Image.open(io.BytesIO(slide)), int)

    size, compact = made()
    monkeypatch.setattr("viewer.export.pdf.compacted", lambda pdf, *_: pdf)
    whole_size, whole = made()
    assert size < whole_size
    assert (np.abs(compact - whole).max(axis=2) > 30).mean() < 0.001


@needs_poppler
def test_marks_that_a_pdf_holds_as_an_image_are_as_strong_as_on_screen(qapp, tmp_path):
    facts = SceneFacts(random_scene(6000, seed=0).scene)
    dots = frame_of(nodes(np.arange(facts.n), Role.ACTIVE))
    story = Story([StoryStep.of("", dots)] * 2)
    deck = Deck.of_story(facts, story, Page(), THEMES["light"]).styled(FigureStyle(picture=True))
    slide = subprocess.check_output(["pdftoppm", "-l", "1", *export(deck, tmp_path / "a.pdf")])
    images = Image.open(io.BytesIO(slide)), Image.open(export(deck, tmp_path / "a.png")[0])
    on_paper, on_screen = (255 - np.mean(image.convert("L")) for image in images)
    assert on_paper == pytest.approx(on_screen, rel=0.1)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("fault", [progress.Cancelled, MemoryError])
def test_a_failed_export_keeps_the_old_file(qapp, source, story, suffix, fault):
    def frame():
        raise fault

    out = source.with_suffix(suffix)
    out.write_text("old")
    deck = deck_of(source, Story([*story.steps[:2], StoryStep("", frame)]))
    with pytest.raises(fault):
        export(deck.cut(range(2, 3)) if FORMATS[suffix].one_step else deck, out)
    assert out.read_text() == "old"
    assert set(source.parent.iterdir()) == {source, out}


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.jpg", [], "must be .pdf, .tex"),
        ("a.png", ["--step", "999"], "steps 1 to"),
        ("a.pdf", ["--steps", "2-999"], "steps 1 to"),
        ("a.pdf", ["--pages", "2"], "is for a lesson"),
        ("a.pdf", ["--view", "nothing"], "one of run, "),
        ("no/a.png", [], "folder"),
    ],
)
def test_a_bad_request_gets_one_message(qapp, source, capsys, name, options, cause):
    assert main(["export", str(source), str(source.parent / name), *options]) == 2
    assert cause in capsys.readouterr().err
    assert list(source.parent.iterdir()) == [source]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ([], "page 2: No two disks touch"),
        (["--pages", "3-"], "pages 1 to 2"),
        (["--eps", "0.2"], "takes no --eps"),
        (["--scale", "2"], "takes no options for reading"),
    ],
)
def test_a_bad_request_for_a_lesson_names_its_cause(qapp, tmp_path, capsys, options, cause):
    pages = Page(scene="figure-1"), Page(scene="random", size=1, view="halves")
    write_lesson(path := tmp_path / "a.toml", Lesson(path, "Bad", pages))
    assert main(["export", str(path), str(tmp_path / "a.pdf"), *options]) == 2
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]
