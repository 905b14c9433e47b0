import json
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from tests.viewer.export.browser import contents, words_in
from viewer.files import ReadOptions
from viewer.lessons import Lesson, Page
from viewer.marks import Mark
from viewer.marks.tween import X2


def test_an_export_has_the_panels_and_the_graph_of_the_screen(user, name_file, tmp_path):
    def exported():
        path = name_file(tmp_path / "a.html")
        user.offer_export("Steps of this view", ".html")
        user.type(user.dialog.last, "2")
        user.push("Export")
        return words_in(path), largest_radius(path)

    user.press("C", "O")
    story, (shown, as_disks) = user.player.story, exported()
    assert [story.frame(step).headline in shown for step in range(3)] == [True, True, False]
    for name in "Pseudocode", "The optimum", "As a graph":
        user.choose(name)
    bare, as_graph = exported()
    for mark in 'aria-label="Pseudocode', ">Optimum<":
        assert mark in shown
    assert 'aria-label="Pseudocode' not in bare
    assert ">Optimum<" not in bare
    assert as_graph <= 10 < 30 < as_disks


def largest_radius(path):
    data = contents(path)
    pieces = data["pieces"]
    layers = [it for it in pieces if isinstance(it, dict) and it.get("kind") == Mark.SHAPE]
    widths = [pieces[layer["rows"]][X2] for layer in layers]
    widest = max(max(pieces[it[0]]) if isinstance(it, list) else it for it in widths)
    return widest * data["units"][X2] / 2


def test_the_dialog_exports_pages_of_a_lesson_or_its_picture_alone(user, name_file, tmp_path):
    pages = tuple(Page(f"Heading {n}", scene="figure-1") for n in range(3))
    user.window.course.open(Lesson(Path("talk.toml"), "Talk", pages))
    user.settle()
    path = name_file(tmp_path / "a.html")
    user.offer_export("Pages of the lesson", ".html")
    user.type(user.dialog.first, "2")
    user.dialog.first.interpretText()
    assert user.dialog.outcome.text() == "2 of 3 pages, as one file."
    user.push("Export")
    written = words_in(path)
    assert [page.heading in written for page in pages] == [False, True, True]
    path = name_file(tmp_path / "a.svg")
    user.export("This step, as on screen", ".svg")
    assert "Heading" in path.read_text(encoding="utf-8")
    user.offer_export("This step, as on screen", ".svg").parts["text"].click()
    user.push("Export")
    assert "Heading" not in path.read_text(encoding="utf-8")
    assert path.read_text(encoding="utf-8").count("<circle") == 5


def test_a_figure_follows_its_preview_and_the_choices_are_kept(user, name_file, tmp_path):
    def preview():
        return dialog.preview.pixmap().toImage()

    path, dialog = name_file(tmp_path / "a.tex"), user.offer_export("A figure for print", ".tex")
    with_edges = preview()
    user.push("Edges")
    assert preview() != with_edges
    assert not preview().allGray()
    user.push("Black and white")
    assert preview().allGray()
    user.type(dialog.print_width, "10")
    user.push("Export")
    tex = path.read_text(encoding="utf-8")
    assert "rectangle (10," in tex
    assert "% numbers" in tex
    assert "% edges" not in tex
    assert "{degree}" not in tex
    user.choose("Export")
    assert user.dialog.format.currentData() == ".tex"
    assert user.dialog.print_width.value() == 10
    assert not user.dialog.parts["edges"].isChecked()
    user.push("Chart")
    user.push("Export")
    assert "{degree}" in path.read_text(encoding="utf-8")


def test_the_dialog_gives_a_figures_notice_for_its_caption(user):
    user.window.course.open(Lesson(Path("a.toml"), "A", (Page(scene="giant", view="estimator"),)))
    user.settle()
    outcome = user.offer_export("A figure for print", ".pdf").outcome.text()
    assert outcome.endswith(f"For the caption: {user.player.frame.notice}")
    assert "Teaching size" in outcome


def test_an_export_is_offered_the_folder_of_the_last_one(user, name_file, tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    name_file(folder / "answer.csv")
    user.export("The answer's rows", ".csv")
    offered = []
    monkeypatch.setattr(QFileDialog, "exec", lambda it: offered.append(it.directory().path()))
    user.export("The answer's rows", ".csv")
    assert list(map(Path, offered)) == [folder]


def test_the_answer_in_a_local_grid_can_be_geojson(user, name_file, tmp_path):
    (table := tmp_path / "masts.csv").write_text("x,y,r\n700000,6600000,9\n700005,6600000,9\n")
    user.window.files.open(table, ReadOptions(crs="EPSG:2154"))
    user.settle()
    user.choose("Show how it was found")
    path = name_file(tmp_path / "answer.geojson")
    user.export("The answer's rows", ".geojson")
    first, _ = json.loads(path.read_text())["features"]
    assert [round(at, 3) for at in first["geometry"]["coordinates"]] == [3, 46.5]
