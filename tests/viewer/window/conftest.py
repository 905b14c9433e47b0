import gc
import threading

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog

from algorithms import Disks
from algorithms.progress import report
from tests.viewer.window.clock import Clock
from viewer.files import Loaded
from viewer.files.examples import example
from viewer.scene import Scene
from viewer.views.table import VIEWS
from viewer.window.main import MainWindow
from viewer.window.models.worker import NOTICEABLE_SECONDS, Worker

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class User:
    """Drives the real window by mouse and keys. Places are in the plane of the disks."""

    def __init__(self, clock, home):
        self.clock, self.window = clock, MainWindow(home)
        self.document, self.player = self.window.document, self.window.player
        self.runner, self.canvas = self.window.runner, self.window.canvas
        self.window.resize(1366, 768)
        self.window.show()
        self.settle()

    @property
    def frame(self):
        return self.player.frame

    @property
    def disks(self):
        return self.document.scene.disks

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    def having(self, role):
        return np.flatnonzero(self.frame.layer("shapes").role == role).tolist()

    def meter(self, label):
        return next(meter for meter in self.frame.meters if meter.label == label)

    def open(self, scene, settings=None):
        """An example by name, or rows of x, y and r."""
        if isinstance(scene, str):
            loaded = example(scene)
        else:
            loaded = Loaded(Scene(Disks(*np.array(scene, float).T)), settings)
        self.document.open(loaded, "Test")
        self.settle()

    def settle(self):
        """Let all background work end. No time passes."""
        QApplication.processEvents()
        while busy := [worker for worker in self.window.findChildren(Worker) if worker.job]:
            busy[0].finish()
        QApplication.processEvents()

    def wait(self, ms):
        """Let time pass on the clock. Background work takes none."""
        self.settle()
        self.clock.advance(ms, self.settle)

    def wait_until(self, condition):
        """For at most ten minutes on the clock."""
        for _ in range(12_000):
            if condition():
                return
            self.wait(50)
        pytest.fail("it never happened")

    def rest(self):
        self.wait_until(lambda: not self.player.moving)

    def activate(self, window):
        window.activateWindow()
        QApplication.processEvents()
        assert window.isActiveWindow()

    def press(self, *keys, settle=True):
        for key in keys:
            self.activate(target := self.dialog or self.window)
            chord = QKeySequence(key)[0]
            QTest.keyClick(target.focusWidget() or target, chord.key(), chord.keyboardModifiers())
            if settle:
                self.settle()

    def push(self, name):
        (button,) = (
            button
            for button in (self.dialog or self.window).findChildren(QAbstractButton)
            if button.isVisible() and button.text().replace("&", "").startswith(name)
        )
        QTest.mouseClick(button, LEFT)
        self.settle()

    def choose(self, name):
        (command,) = (each for each in self.window.menus.commands() if each.name == name)
        command.trigger()
        self.settle()

    def offer_export(self, what, suffix):
        """Open the export dialog, and choose these in it."""
        self.choose("Export")
        dialog = self.dialog
        dialog.what.setCurrentText(what)
        dialog.format.setCurrentIndex(dialog.format.findData(suffix))
        assert (dialog.what.currentText(), dialog.format.currentData()) == (what, suffix)
        self.settle()
        return dialog

    def export(self, what, suffix):
        self.offer_export(what, suffix)
        self.push("Export")

    def look(self, view):
        """Choose a view in the menu, by its key in lessons."""
        self.window.menus.command(VIEWS[view].title).trigger()
        self.settle()

    def type(self, field, text):
        field.selectAll()
        QTest.keyClicks(field, text)
        self.settle()

    def pixel(self, place):
        x, y = self.canvas.view.to_pixels(*place)
        return QPoint(*(round(at * self.window.appearance.zoom) for at in (x, y)))

    def centre(self, disk):
        return self.disks.x[disk], self.disks.y[disk]

    def move(self, place):
        QTest.mouseMove(self.canvas.viewport(), self.pixel(place))

    def hold(self, start, *onward, button=LEFT, modifiers=PLAIN):
        pixels = [self.pixel(place) for place in (start, *onward)]
        QTest.mousePress(self.canvas.viewport(), button, modifiers, pixels[0])
        for pixel in pixels[1:]:
            QTest.mouseMove(self.canvas.viewport(), pixel)
        self._held = button, modifiers, pixels[-1]

    def release(self):
        QTest.mouseRelease(self.canvas.viewport(), *self._held)
        self.settle()

    def drag(self, *places, **how):
        self.hold(*places, **how)
        self.release()

    def click(self, disk, **how):
        self.drag(self.centre(disk), **how)

    def screenshot(self):
        self.rest()
        return self.window.grab().toImage()

    def leave(self):
        while self.dialog:
            self.dialog.close()
        self.window.quitting.close_anyway()
        self.window.deleteLater()


class Stall:
    """Holds up a worker's task until it is cancelled or released."""

    def __init__(self, clock):
        self.clock, self.reached, self.released = clock, threading.Event(), threading.Event()

    def __call__(self, *_):
        report("Stalling", 0.25)
        self.reached.set()
        while not self.released.wait(0.005):
            report("Stalling", 0.25)

    def until_noticed(self):
        """Wait for the task to stall, and then for the window to show its progress."""
        assert self.reached.wait(600)  # only so that a broken test ends
        self.clock.advance(round(1000 * NOTICEABLE_SECONDS) + 50)
        QApplication.processEvents()


@pytest.fixture
def clock():
    """It has patches of its own, which a test's `monkeypatch.undo()` leaves in place."""
    with pytest.MonkeyPatch.context() as patch:
        yield Clock(patch)


@pytest.fixture
def stall(clock):
    yield (stall := Stall(clock))
    stall.released.set()


@pytest.fixture
def start(qtbot, clock, tmp_path):
    """Starts windows that share one home folder, and fails if any widget outlives them."""
    users = []

    def started():
        users.append(User(clock, tmp_path / "home"))
        return users[-1]

    gc.disable()  # as in the program: no worker thread may free a widget
    yield started
    while users:
        users.pop().leave()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def user(start):
    user = start()
    user.open("two-crowds")
    return user


@pytest.fixture
def name_file(monkeypatch):
    """Answers the next file dialogs with a path."""

    def answer(path):
        monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(path)])
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
        return path

    return answer
