import pytest

from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.marks import Role
from viewer.render.surface import QtSurface
from viewer.scene import Settings
from viewer.views.panels import Panel
from viewer.window.panels.timeline import Timeline


def test_the_starter_runs_again_when_it_is_saved_or_a_disk_moves(user, name_file, tmp_path):
    user.open([[0, 0, 1], [1, 0, 1], [9, 0, 1]])
    path = name_file(tmp_path / "mine.py")
    user.choose("My algorithm")
    user.push("Save a starter file")
    code = user.frame.code
    assert code.lines[code.current].strip() == 'yield left, "Start with everything."'
    assert Panel.CODE in user.window.display_options.panels
    path.write_text("def algorithm(shapes):\n    yield [0, *shapes.neighbours(0)]\n")
    user.wait(400)
    assert user.having(Role.ACTIVE) == [0, 1]
    user.press("S")
    user.drag((9, 0), (4, 0), (0, 1))
    assert user.having(Role.ACTIVE) == [0, 1, 2]
    path.write_text("def algorithm(shapes):\n    yield [0]\n    yield missing\n")
    user.wait(400)
    assert user.frame.headline.startswith("mine.py, line 3: NameError")
    assert user.frame.code.current == 2
    user.press("1")
    assert user.runner.program is None and Panel.CODE not in user.window.display_options.panels


def test_a_saved_scene_or_a_lesson_runs_no_code(user, name_file, tmp_path):
    runs, scene = tmp_path / "runs", tmp_path / "scene.json"
    path = name_file(tmp_path / "mine.py")
    path.write_text(f"open({str(runs)!r}, 'a').write('x')\ndef algorithm(shapes):\n    yield [0]")
    user.choose("My algorithm")
    user.push("Choose a file")
    program = user.runner.program
    name_file(scene)
    user.choose("Save as")
    assert "mine" not in scene.read_text()
    user.window.files.open(scene)
    user.settle()
    assert user.runner.program is None
    user.runner.program = program
    user.choose("The full course")
    assert user.runner.program is None and runs.read_text() == "x"


def test_a_scene_file_cannot_name_code(user, tmp_path):
    save_scene(path := tmp_path / "scene.json", user.document.scene, Settings("mine.py"))
    with pytest.raises(FileError, match="algorithm"):
        load(path)


def test_the_timeline_does_not_call_the_coming_run_an_error(user, name_file, tmp_path, monkeypatch):
    def labels():
        written = []
        with monkeypatch.context() as patch:
            patch.setattr(QtSurface, "text", lambda _, x, y, text, *rest: written.append(text))
            user.window.findChild(Timeline).grab()
        return written

    name_file(tmp_path / "mine.py").write_text("def algorithm(shapes):\n    yield missing\n")
    user.choose("My algorithm")
    user.push("Choose a file")
    assert "error" in labels()
    user.runner.refresh()
    assert "error" not in labels()
    user.settle()
