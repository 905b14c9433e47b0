"""Unsaved work is copied aside. A copy whose window no longer runs is offered back."""

import uuid
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from viewer.files import Loaded, load, save_scene
from viewer.paint.canvas.coverage import prepare
from viewer.window.models.worker import Worker, message_of
from viewer.window.storage.files import SceneFiles
from viewer.window.widgets import ask

DELAY_MS = 1000


class Autosave(QObject):
    def __init__(self, files: SceneFiles, folder: Path) -> None:
        super().__init__(files)
        self.files, self.document, self.worker = files, files.document, Worker(self)
        with suppress(OSError):  # then the first copy fails, and says so
            folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.path = folder, folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self.path)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._copy)
        for signal in (self.document.opened, self.document.edited, self.document.stored):
            signal.connect(self._schedule)

    def offer(self) -> None:
        """The newest copy first; any others wait for the next start."""
        copies = [path for path in self.folder.glob("[0-9a-f]*.json") if path != self.path]
        for path in sorted(copies, key=_modified, reverse=True):
            if (lock := _lock_of(path)).isLocked():
                lock.unlock()
                when = datetime.fromtimestamp(_modified(path)).strftime("%Y-%m-%d at %H:%M")
                text = f"densedisks stopped with unsaved work on {when}. Do you want it back?"
                recover, discard = partial(self._recover, path), partial(_remove, path)
                ask(
                    self.files.window,
                    text,
                    {"Recover": recover, "Discard": discard, "Later": None},
                )
                return

    def close(self) -> None:
        self._timer.stop()
        self.worker.close()
        _remove(self.path)
        self._lock.unlock()

    def _recover(self, path: Path) -> None:
        def read() -> Loaded:
            loaded = load(path)
            prepare(len(loaded.scene))
            return replace(loaded, notes=("Recovered work, not saved yet.",))

        def adopt(loaded: Loaded) -> None:
            self.document.open(loaded, "Recovered", saved=False)
            with suppress(OSError):
                path.replace(self.path)  # so that there is a copy at every moment

        def done(loaded: Loaded) -> None:
            self.files.keep_work(partial(adopt, loaded))

        self.worker.submit("Recovering", read, done, self.files.failed)

    def _schedule(self) -> None:
        if not self._timer.isActive():  # or steady drawing would put it off for ever
            self._timer.start()

    def _copy(self) -> None:
        if self.worker.job:
            self._timer.start()
        elif self.document.unsaved:
            scene, settings = self.document.version.scene, self.files.director.to_save
            write = partial(save_scene, self.path, scene, settings)
            self.worker.submit("Autosaving", write, lambda _: None, self._failed)
        else:
            _remove(self.path)

    def _failed(self, error: Exception) -> None:
        self.files.said.emit(f"Autosave failed, so save your work: {message_of(error)}")


def _lock_of(path: Path) -> QLockFile:
    """It is taken if no running process holds it."""
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    lock.tryLock(0)
    return lock


def _modified(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:  # its window has just closed
        return 0


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
