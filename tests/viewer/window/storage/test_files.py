import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QApplication

from algorithms.progress import Cancelled
from viewer.errors import FileError
from viewer.files import load
from viewer.files.examples import example
from viewer.marks import Role
from viewer.scene import Settings

TRIANGLE = "x,y,r,label\n0,0,1,a\n1.5,0,1,b\n0.7,1.2,1,c\n40,40,1,far\n"
PLANTS = "name,Latitude,Longitude,output\nA,50,7,30\nB,50.1,7,30\nC,50,7.1,30\nD,55,7,1\n"


def written(path, text):
    path.write_text(text)
    return path


def test_open_drop_and_recent_files(user, name_file, tmp_path):
    first = name_file(written(tmp_path / "first.csv", TRIANGLE))
    user.push("Open")
    assert (len(user.disks), user.dialog) == (4, None)
    assert user.window.windowTitle() == "first.csv – densedisks"
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(written(tmp_path / "second.csv", "0,0,1\n1,1,1\n"))])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), *how))
    user.settle()
    assert len(user.disks) == 2
    recent = user.window.menus.menu("Open recent")
    recent.aboutToShow.emit()
    recent.actions()[1].trigger()
    user.settle()
    assert user.document.name == first.name


def test_a_bad_file_gets_the_readers_message_and_changes_nothing(user, name_file, tmp_path):
    path, scene = name_file(written(tmp_path / "bad.csv", "%PDF-1.7\n")), user.document.scene
    with pytest.raises(FileError) as refusal:
        load(path)
    user.press("Ctrl+O")
    assert user.dialog.text() == str(refusal.value)
    assert user.document.scene is scene


@pytest.mark.parametrize("cancelled", [False, True])
def test_an_empty_canvas_says_that_its_disks_are_being_read(start, stall, cancelled):
    user = start()

    def slowly():
        stall()
        if cancelled:
            raise Cancelled
        return example("two-crowds")

    user.window.files.open_made(slowly, "Slow")
    stall.until_noticed()
    assert user.frame.headline == "Reading the file…"
    stall.released.set()
    user.settle()
    assert user.player.story
    assert (user.frame.words.claim == "answer.none") == cancelled


def test_cells_can_be_pasted(user):
    QApplication.clipboard().setText(TRIANGLE.replace(",", "\t"))
    user.press("Ctrl+V", "End")
    assert user.having(Role.ANSWER) == [0, 1, 2]
    assert user.document.unsaved


def test_an_unclear_file_is_settled_in_the_import_dialog(user, name_file, tmp_path):
    name_file(written(tmp_path / "plants.csv", PLANTS))
    user.press("Ctrl+O")
    dialog = user.dialog
    assert [box.currentData() for box in dialog.roles] == ["label", "lat", "lon", None]
    assert dialog.loaded is None
    user.type(dialog.radius, "25km")
    assert dialog.canvas.shown.values(3) == (7, 55, 25_000)
    dialog.roles[3].setCurrentText("diameter")
    dialog.unit.setCurrentText("km")
    dialog.roles[3].activated.emit(0)
    user.settle()
    user.push("Open")
    assert user.document.scene.values(0) == (7, 50, 15_000)


def test_the_slider_scales_all_radii_and_comes_back_exactly(user, name_file, tmp_path):
    name_file(written(tmp_path / "a.csv", TRIANGLE))
    user.press("Ctrl+O")
    slider, original = user.window.stage.header.scale.slider, user.document.scene
    assert slider.isVisible()
    for notch, radius in ((16, 2), (-32, 0.25)):
        slider.setValue(notch)
        user.settle()
        assert user.disks.r.tolist() == [radius] * 4
    user.press("Ctrl+Z")
    assert slider.value() == 16
    slider.setValue(0)
    user.settle()
    assert user.document.scene is original


def test_a_saved_scene_reopens_at_the_same_picture(user, name_file, tmp_path):
    user.open("cities")
    user.press("2", "R", "Right", "Right")
    path, frame = name_file(tmp_path / "mine.json"), user.frame
    user.press("Ctrl+S")
    user.rest()
    before = user.canvas.grab().toImage()
    assert load(path).settings == Settings("sample", 0.5, 1, 2)
    user.press("Ctrl+N", "1", "Ctrl+O")
    assert user.frame.headline == frame.headline
    user.rest()
    assert user.canvas.grab().toImage() == before


def test_saving_never_overwrites_the_imported_file(user, name_file, tmp_path):
    path = name_file(written(tmp_path / "a.csv", TRIANGLE))
    user.press("Ctrl+O", "Ctrl+S")
    assert "choose another name" in user.dialog.text()
    assert path.read_text() == TRIANGLE


@pytest.mark.parametrize("keys", ["Ctrl+N", "Ctrl+Q"])
def test_it_asks_before_discarding(user, name_file, tmp_path, keys):
    user.drag((0, 0), (9, 0))
    user.press(keys, "Esc")
    assert len(user.disks) == 41
    assert user.window.isVisible()
    name_file(tmp_path / "missing" / "a.json")
    user.press(keys)
    user.push("Save")
    user.push("OK")
    assert len(user.disks) == 41
    assert user.window.isVisible()
    path = name_file(tmp_path / "a.json")
    user.press(keys)
    user.push("Save")
    assert len(load(path).scene) == 41
    assert len(user.disks) == 0 if keys == "Ctrl+N" else not user.window.isVisible()


def test_the_export_dialog_writes_the_step_and_the_answer(user, name_file, tmp_path):
    user.open("cities")
    user.press("Right")
    figure = name_file(tmp_path / "a.svg")
    user.export("This step, as on screen", ".svg")
    assert user.frame.headline in figure.read_text(encoding="utf-8")
    places = name_file(tmp_path / "a.geojson")
    user.export("The answer's rows", ".geojson")
    assert len(json.loads(places.read_bytes())["features"]) == 25
    user.press("Ctrl+C")
    copied = QApplication.clipboard().image()
    picture = name_file(tmp_path / "a.png")
    user.export("This step, as on screen", ".png")
    assert QImage(str(picture)).convertToFormat(copied.format()) == copied
    QApplication.clipboard().clear()


def program(script, home):
    """Starts the program as the command does, and runs the script in it once it is ready."""
    source = (
        "import os, sys\n"
        "from PySide6.QtCore import QTimer\n"
        "from viewer.files import ReadOptions\n"
        "from viewer.window import app\n"
        "start, make = app.start, app.MainWindow\n"
        f"app.MainWindow = lambda _: make(app.Path({str(home)!r}))\n"
        "def scripted(*arguments):\n"
        "    window = start(*arguments)\n"
        "    window.runner.worker.finish()\n"
        f"    QTimer.singleShot(0, lambda: exec({script!r}, globals() | {{'window': window}}))\n"
        "    return window\n"
        "app.start = scripted\n"
        "sys.exit(app.run(None, ReadOptions()))\n"
    )
    root = Path(__file__).parents[4]
    return subprocess.run(
        [sys.executable, "-c", source], cwd=root, capture_output=True, timeout=600
    )


def test_a_file_from_finder_is_opened(tmp_path):
    path = written(tmp_path / "a.csv", TRIANGLE)
    script = (
        "from PySide6.QtGui import QFileOpenEvent\n"
        f"app.QApplication.sendEvent(app.QApplication.instance(), QFileOpenEvent({str(path)!r}))\n"
        "window.files.reader.finish()\n"
        "print(window.document.name, flush=True)\n"
        "os._exit(0)"
    )
    assert program(script, tmp_path).stdout.strip() == b"a.csv"


def test_quit_exits_with_status_0_and_without_numba(tmp_path):
    script = "print(window.player.frame.code.title, 'numba' in sys.modules)\n"
    done = program(script + "window.menus.command('Quit').trigger()", tmp_path)
    assert (done.returncode, done.stdout.split()) == (0, [b"Peeling", b"False"])
    assert b"Traceback" not in done.stderr


def test_work_is_offered_back_after_a_crash(start, tmp_path):
    script = (
        "window.document.edit(window.document.scene.added(1, 2, 3))\n"
        "def crash():\n"
        f"    window.autosaves[0].path.exists() and os.kill(os.getpid(), {int(signal.SIGTERM)})\n"
        "    QTimer.singleShot(20, crash)\n"
        "crash()"
    )
    assert program(script, tmp_path / "home").returncode != 0
    user = start()
    user.window.autosaves[0].offer()
    user.push("Recover")
    assert user.document.scene.values(40) == (1, 2, 3)
    assert user.document.unsaved
    other = start()
    other.window.autosaves[0].offer()
    assert other.dialog is None  # that copy belongs to a window that still runs
    user.window.quitting.close_anyway()
    assert not list((tmp_path / "home" / "autosave").glob("*.json"))
