"""Figures for print. Only the last tests need LaTeX and Ipe, and they skip without them."""

import base64
import re
import shutil
import subprocess
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageColor
from pypdf import PdfReader

from viewer.bundled import ASSETS
from viewer.cli import main
from viewer.export.latex import label_latex, latex
from viewer.files import load
from viewer.render.theme import THEMES
from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.story import Query
from viewer.views.table import VIEWS

CM = 72 / 2.54
ROWS = "0,0,11,$d_1$\n16,9,11,5% & b\n16,-9,11,Łęk ✓✗↑\n32,0,11,Москва\n49,4,8,e\n"
EXAMPLES = ASSETS / "examples"


@pytest.fixture
def figure(qapp, tmp_path):
    (five := tmp_path / "five.csv").write_text("x,y,r,label\n" + ROWS, encoding="utf-8")

    def export(suffix, options="", source=five, status=0):
        out = tmp_path / f"figure{suffix}"
        assert main(["export", str(source), str(out), "--width", "8cm", *options.split()]) == status
        return out

    return export


def text_of(path):
    return path.read_text(encoding="utf-8")


def test_every_format_has_the_width(figure):
    (page,) = PdfReader(figure(".pdf")).pages
    image = Image.open(figure(".png"))
    points = [
        page.mediabox.width,
        image.width / image.info["dpi"][0] * 72,
        ElementTree.parse(figure(".svg")).getroot().get("width").removesuffix("pt"),
        ElementTree.parse(figure(".ipe")).find(".//layout").get("paper").split()[0],
        float(re.search(r"boundingbox \(0,0\) rectangle \((.*),", text_of(figure(".tex")))[1]) * CM,
    ]
    assert list(map(float, points)) == pytest.approx([8 * CM] * 5, abs=0.05)


@pytest.mark.parametrize("width", ["6cm", "5in"])
def test_type_is_about_nine_points_and_serif_at_any_width(figure, width):
    root = ElementTree.parse(figure(".svg", f"--width {width} --step 2")).getroot()
    scale = float(root.get("width").removesuffix("pt")) / float(root.get("viewBox").split()[2])
    sizes = {int(each.get("font-size")) * scale for each in root.iterfind(".//*[@font-size]")}
    assert 7.9 < min(sizes) <= max(sizes) < 9.5
    assert root.get("font-family").endswith(", serif")


def test_a_figure_is_cropped_to_its_disks(figure):
    inked = np.asarray(Image.open(figure(".png", "--no-legend")).convert("L")) < 240
    for side in inked[:9], inked[-9:], inked[:, :9], inked[:, -9:]:
        assert side.any()
    assert not (inked[0].any() or inked[:, 0].any())


def test_titles_stand_above_the_disks(figure):
    root = ElementTree.parse(figure(".svg", "--algorithm sample --step 5")).getroot()
    titles = [it for it in root.iterfind(".//{*}text") if it.text.startswith("The ")]
    tops = [float(it.get("cy")) - float(it.get("r")) for it in root.iterfind(".//{*}circle")]
    assert [0 < float(title.get("y")) < min(tops) for title in titles] == [True, True]


def test_black_and_white_has_no_colour_even_on_a_map(figure):
    def colourfulness(options):
        dots = np.asarray(Image.open(figure(".png", options, EXAMPLES / "cities.json")))
        return np.ptp(dots, axis=2).max()

    assert colourfulness("--black-and-white") == 0 < colourfulness("")


@pytest.mark.parametrize(
    ("step", "flag", "mark"),
    [
        ("--step 2", "--no-edges", "% edges"),
        ("--step 2", "--no-numbers", "number = degree"),
        ("--step 2", "--no-legend", "below the threshold"),
    ],
)
def test_a_part_can_be_left_out(figure, step, flag, mark):
    assert mark in text_of(figure(".tex", step))
    assert mark not in (bare := text_of(figure(".tex", f"{step} {flag}")))
    assert len(re.findall(r"disks\] \([a-z]\w*\) circle", bare)) == 5


def test_tikz_names_its_centres_and_has_a_style_for_each_role(figure):
    tex = text_of(figure(".tex"))
    centres = re.findall(r"\\coordinate \((\w+)\) at \((.*),(.*)\);", tex)
    places = {name: complex(float(x), float(y)) for name, x, y in centres}
    disks = re.findall(r"\\path\[(\w+) disks\] \((\w+)\) circle\[radius=(.*)\];", tex)
    assert sorted(role for role, _, _ in disks) == ["answer"] * 4 + ["faded"]
    radii = {name: float(radius) for _, name, radius in disks}
    apart = abs(places["e"] - places["d1"])
    assert radii["e"] / apart == pytest.approx(8 / abs(49 + 4j), rel=1e-3)
    edges = re.findall(r"edges\] \((\w+)\) -- \((\w+)\);", tex)
    assert len(edges) == 5
    assert all(abs(places[u] - places[v]) <= radii[u] + radii[v] for u, v in edges)
    assert set(re.findall(r"(?:path|node)\[(.*?)\]", tex)) == set(
        re.findall(r"  (.*)/\.style", tex)
    )
    assert "{$d_1$};" in tex
    assert r"{5\% \& b};" in tex


def test_ipe_has_layers_and_true_marks(figure):
    page = ElementTree.parse(figure(".ipe")).find("page")
    layers = {layer.get("name"): [] for layer in page.findall("layer")}
    for each in page.iterfind("*[@layer]"):
        layers[each.get("layer")].append(each)
    assert [each.text.endswith(" e") for each in layers["shapes"]] == [True] * 5
    assert len(layers["edges"]) == 5
    assert [each.get("name") for each in layers["nodes"]] == ["mark/disk(sx)"] * 4
    assert "$d_1$" in [each.text for each in layers["names"]]


@pytest.mark.parametrize(
    ("label", "source"),
    [
        (r"a_b $\bar d_{12}^\alpha$", r"a\_b $\bar d_{12}^\alpha$"),
        ("$5 to $10", r"\$5 to \$10"),
        ("$x^$", r"\$x\textasciicircum{}\$"),
        (r"$\text{\input x}$", r"\$\textbackslash{}text\{\textbackslash{}input x\}\$"),
        ("$ε_1$", r"$\ensuremath{\varepsilon}_1$"),
    ],
)
def test_only_maths_that_can_be_set_stays_maths(label, source):
    assert label_latex(label) == source


def test_letters_that_pdflatex_lacks_have_a_fallback():
    assert latex("é ộ Ж") == r"é \unicodeor{ộ}{o} \unicodeor{Ж}{?}"
    assert latex("ę") == r"{\fontencoding{T1}\selectfont ę}"


def test_a_notice_of_teaching_sizes_is_in_the_file_and_printed_for_the_caption(figure, capsys):
    sampled = "--algorithm sample --samples 5 --step 3"
    tex = text_of(figure(".tex", sampled))
    (notice,) = re.findall("^For the caption: (Teaching size.*)", capsys.readouterr().err, re.M)
    assert f"\n% For the caption: {notice}\n" in tex
    assert [notice] * 4 == [
        PdfReader(figure(".pdf", sampled)).metadata.subject,
        Image.open(figure(".png", sampled)).text["Description"],
        ElementTree.parse(figure(".svg", sampled)).findtext("{*}desc"),
        ElementTree.parse(figure(".ipe", sampled)).find("info").get("subject"),
    ]
    capsys.readouterr()
    assert "caption:" not in text_of(figure(".tex")) + capsys.readouterr().err


def test_tikz_draws_boxes_around_their_named_centres(figure, tmp_path):
    (boxes := tmp_path / "boxes.csv").write_text("xmin,ymin,xmax,ymax\n0,0,4,2\n2,1,8,4\n")
    tex = text_of(figure(".tex", source=boxes))
    halves = re.findall(r"boxes\] \(v\d\) \+\(.*\) rectangle \+\((.*),(.*)\);", tex)
    assert np.array(halves, float) == pytest.approx(np.array([[2, 1], [3, 1.5]]), rel=0.03)


def test_ipe_holds_a_heat_map_as_an_image(figure):
    bitmap = ElementTree.parse(figure(".ipe", "--view depth")).find("bitmap")
    size = int(bitmap.get("width")), int(bitmap.get("height"))
    image = Image.frombytes("RGB", size, zlib.decompress(base64.b64decode(bitmap.text)))
    assert image.getpixel((0, 0)) == (255, 255, 255)
    assert ImageColor.getrgb(THEMES["light"].heat[0]) in {rgb for _, rgb in image.getcolors()}


def test_a_slide_asks_for_no_click(qapp, tmp_path):
    source, out = EXAMPLES / "two-crowds.json", tmp_path / "a.svg"
    assert main(["export", str(source), str(out), "--view", "estimator", "--step", "1"]) == 0
    facts = SceneFacts(load(source).scene)
    reason = VIEWS["estimator"].build(facts, Settings(), Query()).frame(0).reason
    assert "Click" in reason
    assert "Click" not in text_of(out)
    assert reason[:20] in text_of(out)


@pytest.mark.parametrize(
    ("suffix", "options", "cause"),
    [(".gif", "", "--width is for a figure"), (".tex", "--view depth", "as .pdf or .ipe")],
)
def test_what_cannot_be_a_figure_is_refused(figure, capsys, suffix, options, cause):
    assert not figure(suffix, options, status=2).exists()
    assert cause in capsys.readouterr().err


def test_more_marks_than_tex_can_hold_are_refused(figure, capsys, monkeypatch):
    monkeypatch.setattr("viewer.export.tikz.MAX_OBJECTS", 10)
    assert not figure(".tex", status=2).exists()
    assert "over 10 marks" in capsys.readouterr().err


@pytest.mark.parametrize("width", ["8", "2cm", "1e9cm", "51cm"])
def test_a_bad_width_is_refused(capsys, width):
    with pytest.raises(SystemExit):
        main(["export", "a.csv", "a.pdf", "--width", width])
    assert "from 3cm to 50cm" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("ipetoipe"), reason="needs Ipe")
def test_ipe_typesets_its_figure(figure, tmp_path):
    subprocess.run(["ipetoipe", "-pdf", figure(".ipe"), tmp_path / "a.pdf"], check=True)
    assert {"ę", "↑"} <= set(PdfReader(tmp_path / "a.pdf").pages[0].extract_text())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX with TikZ")
def test_latex_typesets_the_tikz(figure, tmp_path):
    preamble = r"\documentclass{article}\usepackage{tikz,amsmath,amssymb}"
    body = rf"\begin{{document}}\input{{{figure('.tex').name}}}\end{{document}}"
    (tmp_path / "a.tex").write_text(preamble + body)
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, check=True)
    assert "5% & b" in PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
