from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from viewer.lessons import Lesson, Page


def test_an_export_has_the_panels_and_the_graph_of_the_screen(user, name_file, tmp_path):
    def exported():
        path = name_file(tmp_path / "a.html")
        user.choose("A web page (.html)")
        user.type(user.dialog.last, "2")
        user.push("Export")
        return path.read_text(encoding="utf-8")

    story, shown = user.player.story, exported()
    assert [story.frame(step).headline in shown for step in range(3)] == [True, True, False]
    for name in "Pseudocode", "The optimum", "As a graph":
        user.choose(name)
    bare = exported()
    for mark in 'aria-label="Pseudocode"', ">Optimum<":
        assert mark in shown
    assert 'aria-label="Pseudocode"' not in bare
    assert ">Optimum<" not in bare
    assert largest_radius(bare) <= 10 < 30 < largest_radius(shown)


def largest_radius(page):
    return max(float(rest.partition('"')[0]) for rest in page.split('" r="')[1:])


def test_the_dialog_exports_pages_of_a_lesson_or_its_picture_alone(user, name_file, tmp_path):
    pages = tuple(Page(f"Heading {n}", scene="figure-1") for n in range(3))
    user.window.course.open(Lesson(Path("talk.toml"), "Talk", pages))
    user.settle()
    path = name_file(tmp_path / "a.html")
    user.choose("A web page (.html)")
    user.type(user.dialog.first, "2")
    user.dialog.first.interpretText()
    assert user.dialog.outcome.text() == "2 of 3 pages, as one file."
    user.push("Export")
    written = path.read_text(encoding="utf-8")
    assert [page.heading in written for page in pages] == [False, True, True]
    path = name_file(tmp_path / "a.svg")
    user.choose("This step as a vector figure (.svg)")
    assert "Heading" in path.read_text(encoding="utf-8")
    user.choose("The picture alone")
    user.push("Export")
    assert "Heading" not in path.read_text(encoding="utf-8")
    assert path.read_text(encoding="utf-8").count("<circle") == 5


def test_an_export_is_offered_the_folder_of_the_last_one(user, name_file, tmp_path, monkeypatch):
    (folder := tmp_path / "out").mkdir()
    name_file(folder / "answer.csv")
    user.window.exporting.export_answer(".csv")
    user.settle()
    offered = []
    monkeypatch.setattr(QFileDialog, "exec", lambda it: offered.append(it.directory().path()))
    user.window.exporting.export_answer(".csv")
    assert list(map(Path, offered)) == [folder]
