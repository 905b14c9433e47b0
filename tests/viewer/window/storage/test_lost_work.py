"""Ways in which work could be lost or a file spoilt, each played out in the real window."""

import threading

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox

from viewer.errors import FileError
from viewer.files import load, save_scene
from viewer.files.examples import example
from viewer.files.rows.filtering import filtered
from viewer.scene import Settings
from viewer.scene.filters import Filters, parse_condition
from viewer.window import exporting
from viewer.window.storage import files
from viewer.window.storage.saving import suggested_name
from viewer.window.widgets import DIALOG_POLL_MS, tell

TOWERS = "x,y,r,label,operator\n0,0,1,a,North\n1.5,0,1,b,South\n0.7,1.2,1,c,North\n"


@pytest.fixture
def slow(monkeypatch):
    """Makes a module's function wait until the event that is returned is set."""

    def hold(module, name):
        go, real = threading.Event(), getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, **k: go.wait(600) and real(*a, **k))
        return go

    return hold


@pytest.fixture
def saved(tmp_path):
    save_scene(tmp_path / "cities.json", example("cities").scene, Settings())
    return tmp_path / "cities.json"


def draw(user):
    user.document.edit(user.document.scene.added(*user.centre(0), user.disks.r[0]))
    user.settle()


def test_a_file_that_arrives_behind_a_dialog_waits_for_it(user, slow, saved):
    before, go = saved.read_bytes(), slow(files, "preview")
    user.window.files.open(saved)
    user.press("Shift+D", settle=False)
    go.set()
    user.settle()
    assert len(user.disks) == 40
    user.push("OK")
    user.wait_until(lambda: user.dialog is not None)
    assert len(user.disks) == 41
    user.push("Discard")
    user.press("Ctrl+S")
    assert saved.read_bytes() == before


def test_an_edit_prepared_for_one_scene_is_refused_for_another(user):
    user.press("Shift+D")
    user.open("figure-1")
    scene = user.document.scene
    user.push("OK")
    assert user.document.scene is scene
    assert "was not made" in user.dialog.text()


def test_what_is_drawn_during_a_slow_save_is_asked_about_too(user, slow, name_file, tmp_path):
    draw(user)
    path, go = name_file(tmp_path / "a.json"), slow(files, "save_scene")
    user.press("Ctrl+N")
    user.dialog.defaultButton().click()
    user.document.edit(user.document.scene.added(5, 5, 5))
    go.set()
    user.settle()
    user.push("Save")
    assert (len(load(path).scene), len(user.disks)) == (42, 0)


def test_a_question_waits_for_the_one_that_ends_a_save(user, name_file, tmp_path):
    draw(user)
    name_file(tmp_path / "a.json")
    user.press("Ctrl+N")
    user.dialog.defaultButton().click()
    user.document.edit(user.document.scene.added(5, 5, 5))
    user.window.files.keep_work(lambda: None)
    assert sum(box.isVisible() for box in user.window.findChildren(QMessageBox)) == 1


def test_waiting_work_also_waits_for_a_dialog_that_a_save_opens(user):
    window, done = user.window, []
    tell(window, "First")
    window.files.keep_work(lambda: done.append(user.dialog))
    user.dialog.close()
    user.clock.advance(DIALOG_POLL_MS - 1)  # so that the waiting work finds the save unfinished
    window.files.saver.submit("Saving", lambda: None, lambda _: tell(window, "Second"), print)
    user.clock.advance(1)
    assert (user.dialog.text(), done) == ("Second", [])
    user.dialog.close()
    user.wait_until(lambda: done == [None])


def test_reopening_a_file_shows_what_was_just_saved_to_it(user, saved, name_file):
    name_file(saved)
    user.press("Ctrl+O")
    draw(user)
    count = len(user.disks)
    user.press("Ctrl+O")
    user.push("Save")
    assert len(user.disks) == len(load(saved).scene) == count


@pytest.mark.parametrize(("answer", "added"), [("Cancel", 1), ("Overwrite", 2), ("Save a copy", 1)])
def test_save_asks_if_another_window_has_changed_the_file(start, saved, name_file, answer, added):
    first, second, count = start(), start(), len(load(saved).scene)
    name_file(saved)
    for user in first, second:
        user.press("Ctrl+O")
        draw(user)
    first.press("Ctrl+S", "Ctrl+S")
    assert first.dialog is None
    draw(second)
    second.press("Ctrl+S")
    assert "changed by another window" in second.dialog.text()
    copy = name_file(saved.with_name("copy.json"))
    second.push(answer)
    assert len(load(saved).scene) == count + added
    assert copy.exists() == (answer == "Save a copy")
    assert second.document.unsaved == (answer == "Cancel")


@pytest.mark.parametrize("answer", ["Finish it", "Cancel"])
def test_quitting_asks_about_a_running_export(user, slow, name_file, tmp_path, answer):
    path, go = name_file(tmp_path / "a.svg"), slow(exporting, "export")
    user.offer_export("This step, as on screen", ".svg").accept()
    user.press("Ctrl+Q", settle=False)
    assert user.dialog.text() == "An export is still running."
    (button,) = (each for each in user.dialog.buttons() if each.objectName().startswith(answer))
    button.click()
    assert user.window.isVisible()
    go.set()
    user.settle()
    assert path.exists()
    assert user.window.isVisible() == (answer == "Cancel")


def test_asking_again_to_quit_stacks_no_second_question(user):
    draw(user)
    for _ in range(3):
        user.window.close()
    user.push("Cancel")
    assert user.dialog is None


def crash(user):
    """Leave the autosaved copy behind, unlocked, as a process that was killed does."""
    autosave = user.window.autosaves[0]
    autosave.update_copy()
    user.settle()
    left = {path: path.read_bytes() for path in autosave.folder.iterdir() if path.suffix != ".lock"}
    user.window.quitting.close_anyway()
    for path, content in left.items():
        path.write_bytes(content)


def recovered(start):
    user = start()
    user.window.autosaves[0].offer()
    user.push("Recover")
    return user


def test_recovery_keeps_the_name_the_columns_and_the_source(user, start, name_file, tmp_path):
    name_file(source := tmp_path / "towers.csv").write_text(TOWERS)
    user.press("Ctrl+O")
    draw(user)
    crash(user)
    crash(recovered(start))
    user = recovered(start)
    assert (user.window.windowTitle(), len(user.disks)) == ("towers.csv * – densedisks", 4)
    user.choose("Show how it was found")
    user.export("The answer's rows", ".csv")
    assert "choose another name" in user.dialog.text()
    assert source.read_text() == TOWERS
    user.push("OK")
    answer = name_file(tmp_path / "answer.csv")
    user.export("The answer's rows", ".csv")
    assert "operator" in answer.read_text() and "South" in answer.read_text()


@pytest.mark.parametrize("is_edited", [False, True])
def test_recovered_work_is_not_reported_as_its_source(user, start, name_file, tmp_path, is_edited):
    name_file(tmp_path / "towers.csv").write_text(TOWERS)
    user.press("Ctrl+O")
    north = Filters((parse_condition("operator=North"),))
    user.document.transform("Filter", lambda scene: filtered(scene, north), pytest.fail)
    user.settle()
    if is_edited:
        draw(user)
    crash(user)
    page = name_file(tmp_path / "report.html")
    recovered(start).push("Web page")
    assert "densedisks report scene.json" in page.read_text()
    assert ("added, changed or deleted" in page.read_text()) == is_edited


@pytest.mark.parametrize("changed", [False, True])
def test_recovered_work_is_saved_to_its_own_file(user, start, saved, name_file, changed):
    name_file(saved)
    user.press("Ctrl+O")
    draw(user)
    crash(user)
    if changed:
        save_scene(saved, example("figure-1").scene, Settings())
    name_file(saved.with_name("not-asked-for.json"))
    user = recovered(start)
    user.press("Ctrl+S")
    assert (user.dialog is not None) == changed
    assert (len(load(saved).scene) == len(user.disks)) != changed


def test_a_failed_autosave_is_shown_until_the_work_is_safe(user, name_file, tmp_path):
    autosave, warning = user.window.autosaves[0], user.window.statusBar()

    def refuse(path):
        raise FileError(f"{path}: cannot write it: No space left on device")

    draw(user)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(user.window.files, "writer", lambda: refuse)
        autosave.update_copy()
        user.press("2", "1")
        assert warning.isVisible()
    assert warning.text.text().endswith("autosave: cannot write it: No space left on device")
    path = name_file(tmp_path / "a.json")
    user.push("Save now")
    autosave.update_copy()
    assert path.exists() and not warning.isVisible()


@pytest.mark.parametrize("replaces", [False, True])
def test_a_name_with_a_dot_gets_its_suffix(user, name_file, tmp_path, monkeypatch, replaces):
    name_file(tmp_path / "eps0.5")
    user.press("Ctrl+S")
    assert len(load(tmp_path / "eps0.5.json").scene) == 40
    draw(user)
    reply = QMessageBox.StandardButton.Yes if replaces else QMessageBox.StandardButton.No
    monkeypatch.setattr(QMessageBox, "question", lambda *_: reply)
    user.press("Ctrl+Shift+S")
    assert len(load(tmp_path / "eps0.5.json").scene) == 40 + replaces
    assert QApplication.activeModalWidget() is None


def test_a_suggested_name_drops_only_real_suffixes():
    assert suggested_name("Towers 2.5.csv.gz", ".json", "scene") == "towers-2.5-scene.json"
    assert suggested_name("towers-scene.json", ".json", "scene") == "towers-scene.json"


@pytest.mark.parametrize(
    ("name", "text", "view"),
    [
        ("towers.csv", TOWERS, "results"),
        ("a.svg", '<svg xmlns="http://www.w3.org/2000/svg"><circle r="9"/></svg>', "run"),
    ],
)
def test_recovered_work_opens_as_its_file_did(user, start, name_file, tmp_path, name, text, view):
    name_file(tmp_path / name).write_text(text)
    user.press("Ctrl+O")
    user.runner.change(eps=0.2)
    draw(user)
    for _ in range(2):
        crash(user)
        user = recovered(start)
        assert (user.runner.view, user.runner.settings.eps) == (view, 0.2)
    user.open([[0, 0, 1]])
    assert user.runner.settings.algorithm == "peel"
