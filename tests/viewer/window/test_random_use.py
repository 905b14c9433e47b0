"""Random ordinary actions lose no work, and Save writes what is on screen.

A seed fixes the whole run, including when time passes and when each worker's task ends.
An exception in a slot fails too. DENSEDISKS_ACTIONS=20000 makes the run from each shape longer.
"""

import os
import random

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QToolButton,
)

from algorithms import Disks
from viewer.files import load, save_scene
from viewer.lessons import read_lesson
from viewer.scene import Scene, Settings
from viewer.window.models import worker

ACTIONS_PER_SEED = 200
SEEDS = range(int(os.environ.get("DENSEDISKS_ACTIONS", 200)) // ACTIONS_PER_SEED)
LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
# These end the window or take long.
LEFT_OUT = ("Quit", ".pdf", ".html", ".gif", ".mp4", "Experiment", "Repeat", "6. The results")
COMMON = ("Step forward", "Undo", "Redo", "Save", "Add a disk", "Delete", "Keys", "Select", "Draw")
TABLES = {
    "towers.csv": "name,lat,lon,range\n" + "".join(f"T,50,7.0{k},900\n" for k in range(8)),
    "unclear.csv": "name,lat,lon,output\nU,50,7,30\nU,50.1,7,30\n",
    "crowns.csv": "name,xmin,ymin,xmax,ymax\n"
    + "".join(f"C,{k},0,{k + 3},{k}\n" for k in range(8)),
    "trips.csv": "name,start,end\n" + "".join(f"R,{k}:00,{k + 2}:30\n" for k in range(8)),
    "broken.csv": "x,y,r\n0,0,-1\n",
}


class DeferredJob(worker.Job):
    """Runs only once it is waited for, so the test decides the order of all background work."""

    def start(self):
        pass

    def is_alive(self):
        return self.ident is None or super().is_alive()

    def join(self, timeout=None):
        if self.ident is None:
            super().start()
        super().join()


class Monkey:
    """A user who acts at random. It presses nothing that a dialog would block."""

    def __init__(self, user, rng, folder, monkeypatch):
        self.user, self.rng, self.folder, self.window = user, rng, folder, user.window
        self.holding, self.answering, self.faults = False, False, []
        self.reading_slowly = False
        self._make_files()
        self._patch(monkeypatch)
        user.document.edited.connect(self._check_lineage)

    def act(self):
        if self.user.dialog:
            self.holding = False  # the release goes to the dialog
            weights = {self.answer: 6, self.fill_in: 2, self.finish_reading: 2, self.wait: 1}
        elif self.holding:
            weights = {self.move: 4, self.release: 4, self.right_click: 2, self.command: 2}
        else:
            weights = {self.command: 14, self.press: 5, self.push: 3, self.fill_in: 2, self.move: 1}
            weights |= {self.open_slowly: 1, self.finish_reading: 1, self.wait: 4, self.save: 1}
        (action,) = self.rng.choices(list(weights), list(weights.values()))
        print(action.__name__, end=" ")
        print(action() or "", f"({len(self.user.disks)} shapes, step {self.user.player.step})")
        while popup := QApplication.activePopupWidget():
            popup.close()
        assert not self.faults
        if self.user.dialog or not self.holding:
            assert self.user.document.scene is self.user.document.content, "a drag has not ended"

    def command(self):
        usable = [
            each
            for each in self.window.menus.commands()
            if each.isEnabled() and not any(part in each.name for part in LEFT_OUT)
        ]
        command = self.rng.choice(usable + [each for each in usable if each.name in COMMON] * 6)
        command.trigger()
        return command.name

    def press(self):
        QTest.mousePress(self.user.canvas.viewport(), LEFT, pos=self._pixel())
        self.holding = True
        if self.rng.random() < 0.7:
            self.move()

    def move(self):
        QTest.mouseMove(self.user.canvas.viewport(), self._pixel())

    def release(self):
        QTest.mouseRelease(self.user.canvas.viewport(), LEFT, pos=self._pixel())
        self.holding = False

    def right_click(self):
        QTest.mouseClick(self.user.canvas.viewport(), RIGHT, pos=self._pixel())

    def push(self):
        buttons = [
            button
            for button in self._usable(QAbstractButton)
            if not (isinstance(button, QToolButton) and button.menu())
            and not any(part in button.text() + button.accessibleName() for part in LEFT_OUT)
        ]
        if not buttons:
            return None
        name = (button := self.rng.choice(buttons)).text()
        button.click()
        return name

    def answer(self):
        self.answering = True
        name = self.push() if self.rng.random() < 0.8 else self.user.dialog.close()
        self.answering = False
        return name

    def fill_in(self):
        if not (fields := self._usable(QLineEdit, QPlainTextEdit, QSlider, QComboBox)):
            return None
        field = self.rng.choice(fields)
        if isinstance(field, QSlider):
            field.setValue(self.rng.randint(field.minimum(), field.maximum()))
        elif isinstance(field, QComboBox):
            QTest.keyClick(field, self.rng.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        else:
            field.selectAll()
            QTest.keyClicks(field, str(self.rng.randint(1, 30)))
        return type(field).__name__, field.accessibleName()

    def open_slowly(self):
        self.reading_slowly = True
        self.window.files.open(path := self._readable())
        if self.rng.random() < 0.5:
            self.window.menus.command("Add {a_disk}").trigger()
        return path.name

    def finish_reading(self):
        self.reading_slowly = False
        self.window.files.reader.finish()

    def wait(self):
        """Some time passes, and most of the workers finish, in any order."""
        self.user.clock.advance(self.rng.choice([20, 100, 400, 1200]))
        busy = [each for each in self.window.findChildren(worker.Worker) if each.job]
        for each in self.rng.sample(busy, len(busy)):
            is_held = self.reading_slowly and each is self.window.files.reader
            if not is_held and self.rng.random() < 0.9:
                each.finish()
        QApplication.processEvents()

    def save(self):
        """Come to rest, save both documents, and compare the files with the screen."""
        user, saving, lessons = self.user, self.window.files, self.window.author.files
        self.reading_slowly = False
        user.player.play(False)
        user.settle()
        user.rest()
        if user.dialog:
            return
        shown = user.player.scene
        assert shown is user.document.scene is user.document.content
        assert all(disk < len(shown) for disk in user.document.selection)
        # A frame may draw a scene of its own, such as a graph.
        assert user.canvas.shown is (user.canvas.transition.nearest.scene or shown)
        if (shapes := user.canvas.placed.shapes) is not None:
            assert len(shapes.keys) == len(user.frame.scene or shown)
        if path := self._saved(saving):
            written = load(path).scene
            assert np.array_equal(written.columns(), shown.columns())
            assert labels_of(written) == labels_of(shown)
        if lessons.document.is_open and not user.dialog and (path := self._saved(lessons)):
            assert texts_of(read_lesson(path, draft=True)) == texts_of(lessons.document.lesson)

    def _saved(self, saving):
        done = []
        saving.save(lambda: done.append(saving.document.path))
        self.user.settle()
        assert done or self.user.dialog
        return done[0] if done else None

    def _make_files(self):
        """Each file's disks have a letter of their own for a label."""
        for name, text in TABLES.items():
            (self.folder / name).write_text(text)
        for letter in "AB":
            x, y = np.random.default_rng(ord(letter)).random((2, 12))
            scene = Scene(Disks(x, y, x * 0 + 0.2), [letter] * 12)
            save_scene(self.folder / f"{letter}.json", scene, Settings())
        QApplication.clipboard().setText("x\ty\tr\tlabel\n0\t0\t1\tP\n1\t0\t1\tP\n")

    def _patch(self, monkeypatch):
        document, replace = self.user.document, self.user.document.open

        def open_checked(*arguments, **options):
            if document.unsaved and not self.answering:
                self.faults.append("unsaved work was replaced without a question")
            if self.user.dialog:
                self.faults.append("the scene was replaced behind a dialog")
            replace(*arguments, **options)

        def target(dialog):
            return [str(self.folder / f"{self.rng.choice('ABC')}.{dialog.defaultSuffix()}")]

        monkeypatch.setattr(document, "open", open_checked)
        monkeypatch.setattr(worker, "Job", DeferredJob)
        monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
        monkeypatch.setattr(QFileDialog, "selectedFiles", target)
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(self._readable()), ""))

    def _check_lineage(self):
        opened, now = self.user.document.loaded.scene, self.user.document.content
        foreign = set(labels_of(now)) - set(labels_of(opened.whole()))
        if any(map(str.isalpha, foreign)) or (opened.labels is not None and now.labels is None):
            self.faults.append("an edit of one scene was applied to another")

    def _readable(self):
        names = sorted(path.name for path in self.folder.iterdir())
        return self.folder / self.rng.choice(
            [name for name in names if name in TABLES or name[1:] in (".json", ".toml")]
        )

    def _usable(self, *kinds):
        top = self.user.dialog or self.window
        found = (widget for kind in kinds for widget in top.findChildren(kind))
        return [each for each in found if each.isVisible() and each.isEnabled()]

    def _pixel(self):
        canvas = self.user.canvas
        return QPoint(self.rng.randint(1, canvas.width()), self.rng.randint(1, canvas.height()))


def labels_of(scene):
    return [scene.label(disk) for disk in range(len(scene))]


def texts_of(lesson):
    return [page.text.strip() for page in lesson.pages]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("example", ["two-crowds", "lattice", "bookings"])
def test_random_use(user, example, seed, tmp_path, monkeypatch):
    user.open(example)
    monkey = Monkey(user, random.Random(f"{example} {seed}"), tmp_path, monkeypatch)
    try:
        for _ in range(ACTIONS_PER_SEED):
            monkey.act()
    finally:
        monkey.release()
        QApplication.clipboard().clear()
