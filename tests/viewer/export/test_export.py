import os
import re
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence

from algorithms import progress
from viewer.cli import main
from viewer.export import FORMATS, Show, export
from viewer.export.latex import latex
from viewer.files import load
from viewer.paint.theme import THEMES
from viewer.scene import Settings
from viewer.story.facts import SceneFacts
from viewer.story.frame import Role
from viewer.story.views import Query, tell_view

LABELS = ["<script>", "a&b", "50%", r"\input{x}", "</template>\x01{{start}}"]
SVG = "{http://www.w3.org/2000/svg}"
CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler-utils")


@pytest.fixture
def source(tmp_path):
    places = ["0,0,11", "16,9,11", "16,-9,11", "32,0,11", "49,4,8"]
    rows = (f"{place},{label}\n" for place, label in zip(places, LABELS, strict=True))
    (tmp_path / "five.csv").write_text("x,y,r,label\n" + "".join(rows))
    return tmp_path / "five.csv"


@pytest.fixture
def story(source):
    return tell_view(SceneFacts(load(source).scene), "run", Settings(), Query()).story


@pytest.fixture
def exported(qapp, source):
    def run(suffix, *options):
        out = source.with_suffix(suffix)
        assert main(["export", str(source), str(out), *options]) == 0
        return out

    return run


def share_of(role, image, theme="light"):
    colour = Image.new("RGB", (1, 1), THEMES[theme].of(role)).getpixel((0, 0))
    canvas = np.asarray(image.convert("RGB"), int)[: image.height * 2 // 3, : image.width * 2 // 3]
    return (np.abs(canvas - colour).max(axis=2) < 40).mean()


def test_the_command_needs_no_display(source):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "viewer", "export", source, source.with_suffix(".png")]
    subprocess.run(command, env=environment, cwd=Path(__file__).parents[3], check=True)
    assert share_of(Role.ANSWER, Image.open(source.with_suffix(".png"))) > 0.001


def test_a_png_shows_the_step_and_the_theme_asked_for(exported):
    image = Image.open(exported(".png", "--step", "2", "--theme", "dark"))
    assert share_of(Role.LEAVING, image, "dark") > 0.005
    assert share_of(Role.ANSWER, image, "dark") < 0.001
    assert max(image.convert("RGB").getpixel((1, 1))) < 60


def test_svg_has_true_circles_and_real_text(exported, story):
    root = ElementTree.parse(exported(".svg")).getroot()
    radii = sorted(float(circle.get("r")) for circle in root.iter(f"{SVG}circle"))
    assert np.array(radii) / radii[-1] == pytest.approx([8 / 11, 1, 1, 1, 1], abs=1e-4)
    texts = {text.text for text in root.iter(f"{SVG}text")}
    assert {*LABELS[:4], story.frame(len(story) - 1).headline} <= texts


def test_ipe_has_true_circles_and_escaped_text(exported):
    path = exported(".ipe")
    root = ElementTree.parse(path).getroot()
    circles = [each.text.split() for each in root.iter("path") if each.text.endswith(" e")]
    assert [(a == d, b, c) for a, b, c, d, *_ in circles] == [(True, "0", "0")] * 5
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
    sources = (Path(__file__).parents[3] / "viewer" / "story").rglob("*.py")
    spelled = latex("".join(path.read_text(encoding="utf-8") for path in sources))
    assert {letter for letter in spelled if not letter.isascii()} <= set("…–")


@needs_poppler
def test_pdf_has_a_vector_slide_for_each_step(exported, story):
    def pages(path):
        text = subprocess.check_output(["pdftotext", "-raw", "-enc", "UTF-8", path, "-"]).decode()
        return ["".join(page.split()) for page in text.split("\f")[:-1]]

    slides = pages(path := exported(".pdf"))
    assert b"/Image" not in path.read_bytes().replace(b"/ImageB", b"").replace(b"/ImageC", b"")
    assert len(slides) == len(story)
    for step, slide in enumerate(slides):
        for text in (story.frame(step).headline, "if Low = L: next round", *LABELS[:4]):
            assert text.replace(" ", "") in slide.replace("ﬁ", "fi")
    assert pages(exported(".pdf", "--step", "3")) == slides[2:3]


def test_a_gif_moves_from_the_first_step_to_the_answer(exported, story):
    frames = [each.copy() for each in ImageSequence.Iterator(Image.open(exported(".gif")))]
    assert len(frames) > 2 * len(story)
    assert share_of(Role.ANSWER, frames[0]) < 0.001 < share_of(Role.ANSWER, frames[-1])
    assert (
        frames[-1].info["duration"]
        == 3000
        > frames[0].info["duration"]
        > frames[1].info["duration"]
    )


def test_a_gif_keeps_rare_colours_and_leaves_no_trails(exported):
    first, *_, last = (each.copy() for each in ImageSequence.Iterator(Image.open(exported(".gif"))))
    assert share_of(Role.LEAVING, first.crop((0, 500, 600, 650))) > 0  # only in the legend
    figure = np.asarray(Image.open(exported(".png")).convert("RGB").reduce(8), int)
    height, width = figure.shape[:2]
    assert np.abs(np.asarray(last.convert("RGB").reduce(4))[:height, :width] - figure).mean() < 1


def test_an_mp4_plays_up_to_the_step(exported):
    video = imageio_ffmpeg.read_frames(str(exported(".mp4", "--step", "2")))
    facts, first, *_, last = video
    assert facts["codec"] == "h264"
    first, last = (Image.frombytes("RGB", facts["size"], frame) for frame in (first, last))
    assert share_of(Role.LEAVING, first) == 0 < share_of(Role.LEAVING, last)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_an_mp4_on_a_full_disk_says_so(qapp, source, story, tmp_path):
    (full := tmp_path / "full.mp4").symlink_to("/dev/full")
    with pytest.raises(OSError, match=r"No space left on device$"):
        FORMATS[".mp4"].write(Show(load(source).scene, story, THEMES["light"], 0), full)


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_the_web_page_steps_in_a_real_browser(exported, story, tmp_path):
    page = exported(".html").read_text(encoding="utf-8")
    assert page.count("<script") == 1
    assert not re.search(r"""(src|href)=["'](?!data:|#)""", page)
    probe = """<script>
      const seen = [], look = () => seen.push(part("stage").lastChild.textContent);
      function key(key, shiftKey) {
        dispatchEvent(new KeyboardEvent("keydown", {key, shiftKey}));
        look();
      }
      look(); part("next").click(); look();
      key("End"); key("ArrowLeft"); key("Home"); key("ArrowRight", true);
      document.body.textContent = seen.join("¶");
    </script>"""
    (tmp_path / "probed.html").write_text(page.replace("</body>", probe), encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [CHROMIUM, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}/b"]
    dom = subprocess.check_output([*command, (tmp_path / "probed.html").as_uri()], timeout=90)
    seen = unescape(dom.decode().partition("<body>")[2]).split("¶")
    steps = 0, 1, len(story) - 1, len(story) - 2, 0, story.next_chapter(0)
    for shown, step in zip(seen, steps, strict=True):
        assert story.frame(step).headline in shown
        assert all(label in shown for label in LABELS[:4])


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("fault", [progress.Cancelled, MemoryError])
def test_a_failed_export_keeps_the_old_file(qapp, source, story, monkeypatch, suffix, fault):
    def frame(step, whole=story.frame):
        if step >= 2:
            raise fault
        return whole(step)

    out = source.with_suffix(suffix)
    out.write_text("old")
    monkeypatch.setattr(story, "frame", frame)
    with pytest.raises(fault):
        export(Show(load(source).scene, story, THEMES["light"]), out)
    assert out.read_text() == "old"
    assert set(source.parent.iterdir()) == {source, out}


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.jpg", [], "must be .png"),
        ("a.png", ["--step", "999"], "steps 1 to"),
        ("no/a.png", [], "folder"),
    ],
)
def test_a_bad_request_gets_one_message(qapp, source, capsys, name, options, cause):
    assert main(["export", str(source), str(source.parent / name), *options]) == 2
    assert cause in capsys.readouterr().err
    assert list(source.parent.iterdir()) == [source]
