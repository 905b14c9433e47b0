"""Autosave keeps a copy of unsaved work, and offers to recover copies left by a crash."""

import json
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QStatusBar

from viewer.files import atomic
from viewer.window.models.worker import Worker, message_of
from viewer.window.storage.saving import DocumentFiles, OpenState, Then
from viewer.window.widgets import Button, after_dialogs, ask, holding, prose, row

DELAY_MS = 1000


class Autosave(QObject):
    changed = Signal()  # `problem` may have changed

    def __init__(self, files: DocumentFiles, folder: Path) -> None:
        super().__init__(files)
        self.files, self.document, self.worker = files, files.document, Worker(self)
        self.problem = ""  # why the unsaved work has no copy
        with suppress(OSError):  # then the first copy fails, and says so
            folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.path = folder, folder / f"{uuid.uuid4().hex}{files.suffix}"
        self._lock = _lock_of(self.path)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.update_copy)
        for signal in (self.document.opened, self.document.edited, self.document.stored):
            signal.connect(self.schedule)

    def offer(self, then: Then = lambda: None) -> None:
        """Offer the newest abandoned copy, then call `then`. Others wait for the next start."""
        copies = set(self.folder.glob(f"[0-9a-f]*{self.files.suffix}")) - {self.path}
        for copy in sorted(copies, key=_modified, reverse=True):
            if (lock := _lock_of(copy)).isLocked():
                lock.unlock()
                after_dialogs(self.files.window, partial(self._ask_about, copy, then))
                return
        then()

    def schedule(self) -> None:
        if not self._timer.isActive():  # restarting it would starve saves during steady drawing
            self._timer.start()

    def update_copy(self) -> None:
        if self.worker.job:
            self._timer.start()
        elif self.document.unsaved:
            write = partial(_write, self.path, self.files.state, self.files.writer())
            self.worker.submit("Autosaving", write, lambda _: self._report(""), self._failed)
        else:
            _remove(self.path)
            self._report("")

    def close(self) -> None:
        self._timer.stop()
        self.worker.close()
        _remove(self.path)
        self._lock.unlock()

    def _failed(self, error: Exception) -> None:
        reason = message_of(error)
        for path in self.path, _state_path(self.path):  # random names, which tell the user nothing
            reason = reason.removeprefix(f"{path}: ")
        self._report(reason)

    def _report(self, problem: str) -> None:
        self.problem = problem
        self.changed.emit()

    def _ask_about(self, copy: Path, then: Then) -> None:
        def discard() -> None:
            _remove(copy)
            then()

        when = datetime.fromtimestamp(_modified(copy)).strftime("%Y-%m-%d at %H:%M")
        text = (
            f"densedisks stopped on {when} with unsaved changes to the {self.files.kind} "
            f"“{_state_of(copy).name}”. Do you want them back?"
        )
        recover = partial(self._recover, copy, then)
        ask(self.files.window, text, {"Recover": recover, "Discard": discard, "Later": then})

    def _recover(self, copy: Path, then: Then) -> None:
        files, state = self.files, _state_of(copy)

        def adopt(reopen: Then) -> None:
            self.worker.finish()
            reopen()
            self.document.path = Path(state.path) if state.path else None
            self.document.stamp = state.stamp
            with suppress(OSError):  # moved, so that there is a copy at every moment
                _remove(self.path)
                copy.replace(self.path)
                _state_path(copy).replace(_state_path(self.path))
            then()

        def failed(error: Exception) -> None:
            files.failed(error)
            then()

        files.read("Recovering", partial(files.recoverer, copy, state), adopt, failed)


def _write(copy: Path, state: OpenState, write: Callable[[Path], None]) -> None:
    """A crash at any point must not leave one document's copy under another's name."""
    if (old := _state_of(copy)) != state:
        if old.identity != state.identity:
            _remove(copy)
        with atomic(_state_path(copy)) as temporary:
            temporary.write_text(json.dumps(asdict(state)), encoding="ascii")
    write(copy)


def _state_of(copy: Path) -> OpenState:
    try:
        fields = json.loads(_state_path(copy).read_bytes())
        return OpenState(**fields | {"stamp": tuple(fields["stamp"])})
    except (OSError, ValueError, TypeError, KeyError):  # the copy is usable without its state
        return OpenState()


def _state_path(copy: Path) -> Path:
    return copy.with_suffix(".label")


def _lock_of(copy: Path) -> QLockFile:
    """Try to lock the copy, which succeeds only if no running process holds it."""
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    lock.tryLock(0)
    return lock


def _modified(copy: Path) -> float:
    try:
        return copy.stat().st_mtime
    except OSError:  # its window has just closed
        return 0


def _remove(copy: Path) -> None:
    for path in copy, _state_path(copy):
        with suppress(OSError):
            path.unlink()


class AutosaveWarning(QStatusBar):
    """Says that autosave has failed, for as long as that is so."""

    def __init__(self, autosaves: Sequence[Autosave]) -> None:
        super().__init__(sizeGripEnabled=False)
        self.autosaves, self.text = autosaves, prose(name="warning")
        self.text.setStyleSheet("font-weight: bold")
        save = Button("Save now", self._save)
        save.setProperty("primary", True)
        self.addPermanentWidget(holding(row((self.text, 1), save), margins=(10, 2, 6, 4)), 1)
        for autosave in autosaves:
            autosave.changed.connect(self._follow)
        self.hide()

    def _failing(self) -> Autosave | None:
        return next((autosave for autosave in self.autosaves if autosave.problem), None)

    def _save(self) -> None:
        if autosave := self._failing():
            autosave.files.save()

    def _follow(self) -> None:
        if autosave := self._failing():
            self.text.setText(
                f"Save the {autosave.files.kind}, or a crash would lose your changes. "
                f"Autosave failed in {autosave.folder}: {autosave.problem}"
            )
        self.setVisible(autosave is not None)
