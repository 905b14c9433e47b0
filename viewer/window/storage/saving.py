"""Saving a document of any kind, and asking before its unsaved changes are lost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Protocol, TypeVar

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from algorithms.progress import Cancelled
from viewer.export import FORMATS
from viewer.files import SUFFIXES
from viewer.window.models.savable import Savable, Stamp, stamp_of
from viewer.window.models.worker import Failed, Worker, message_of
from viewer.window.widgets import after_dialogs, ask, tell

T = TypeVar("T")
Then = Callable[[], object]
MAX_RECENT = 8
READABLE = (*SUFFIXES, ".gz", ".zip", ".kmz")
_KNOWN_SUFFIXES = {*READABLE, *FORMATS, ".toml"}


@dataclass(frozen=True)
class OpenState:
    """What an autosaved copy does not hold: the document's name and files, and what was shown."""

    name: str = "Recovered"
    path: str | None = None
    stamp: Stamp = ()
    source: str | None = None  # scenes only
    on_regions: bool = False  # scenes only
    is_edited: bool = False  # scenes only
    page: int = 0  # lessons only

    @property
    def identity(self) -> tuple[object, ...]:
        """What tells one document from another."""
        return self.name, self.path, self.stamp, self.source


class DocumentFiles(QObject):
    """A subclass names its `kind` and `suffix`, and defines `writer` and `recoverer`."""

    said = Signal(str)
    kind: str
    suffix: str
    purpose = ""  # the end of the file name that Save suggests

    def __init__(self, window: QWidget, document: Savable, memory: QSettings) -> None:
        super().__init__(window)
        self.window, self.document, self.memory = window, document, memory
        self.reader, self.saver = Worker(self), Worker(self)
        self._last_target: Path | None = None

    def writer(self) -> Callable[[Path], None]:
        """Returns a function for a worker, which atomically writes the document as it is now."""
        raise NotImplementedError

    def recoverer(self, copy: Path, state: OpenState) -> Then:
        """Read an autosaved copy, on a worker. Returns a callback that opens it as unsaved."""
        raise NotImplementedError

    @property
    def state(self) -> OpenState:
        document = self.document
        path = str(document.path.absolute()) if document.path else None
        return OpenState(document.name, path, document.stamp)

    @property
    def offer_to_save(self) -> tuple[str, str]:
        """The text of the save prompt, and the label of its Save button."""
        return f"Save the changes to “{self.document.name}”?", "Save"

    @property
    def recent(self) -> list[Path]:
        names = self.memory.value("recent") or []
        return [Path(name) for name in (names if isinstance(names, list) else [str(names)])]

    @property
    def folder(self) -> Path:
        return self.recent[0].parent if self.recent else Path.cwd()

    def suggest(self, name: str, suffix: str, purpose: str) -> Path:
        """Suggest a path in the folder last written to, so a report and its rows land together."""
        folder = self._last_target.parent if self._last_target else self.folder
        return folder / suggested_name(name, suffix, purpose)

    def remember(self, path: Path) -> None:
        self._last_target = None
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self.memory.setValue("recent", [str(each) for each in paths][:MAX_RECENT])

    def read(
        self,
        stage: str,
        task: Callable[[], T],
        adopt: Callable[[T], object],
        failed: Failed | None = None,
    ) -> None:
        """Run the task in the background; adopt its result once the document may be replaced."""

        def done(result: T) -> None:
            self.keep_work(partial(adopt, result))

        self.reader.submit(stage, task, done, failed or self.failed)

    def save(self, then: Then | None = None) -> None:
        self.saver.finish()  # a save in progress may give the document its path
        if self.document.path:
            self._save_to(self.document.path, then)
        else:
            self.save_as(then)

    def save_as(self, then: Then | None = None, as_copy: bool = False) -> None:
        title, own = f"Save the {self.kind}", self.document.path
        suggestion = own or self.suggest(self.document.name, self.suffix, self.purpose)
        if as_copy:
            title, suggestion = "Save a copy", suggestion.with_stem(f"{suggestion.stem}-copy")
        if path := self.choose_target(title, self.suffix, f"densedisks {self.kind}", suggestion):
            self._save_to(path, then)

    def choose_existing(self, title: str, kinds: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self.window, title, str(self.folder), kinds)
        return Path(name) if name else None

    def choose_target(self, title: str, suffix: str, kind: str, suggestion: Path) -> Path | None:
        """The path that the user chooses, with `suffix` added unless it ends in a known one."""
        dialog = QFileDialog(self.window, title, str(suggestion.parent), f"{kind} (*{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix[1:])  # added before it asks about replacing a file
        dialog.selectFile(suggestion.name)
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path and path.suffix.lower() not in {suffix, *_KNOWN_SUFFIXES}:
            path = path.with_name(path.name + suffix)  # Qt takes the ".5" of "eps0.5" for a suffix
            if path.exists() and not _may_replace(self.window, path):
                return None
        self._last_target = path or self._last_target
        return path

    def at_risk(self) -> bool:
        """Whether there are unsaved changes, once any save in progress has ended."""
        self.saver.finish()
        return self.document.unsaved

    def keep_work(self, then: Then) -> None:
        """Call `then`, which discards the document, unless the user wants to keep it.

        It waits for open dialogs, because what they do is meant for this document.
        """
        after_dialogs(self.window, partial(self._ask_to_save, then))

    def after_saving(self, then: Then) -> None:
        then()

    def failed(self, error: Exception) -> None:
        if not isinstance(error, Cancelled):
            tell(self.window, message_of(error))

    def _ask_to_save(self, then: Then) -> None:
        at_risk = self.at_risk()
        if QApplication.activeModalWidget():  # the end of a save may have opened a dialog
            self.keep_work(then)
        elif at_risk:
            # Ask again after saving, in case more was edited during a slow save.
            save = partial(self.save, partial(self.keep_work, then))
            text, yes = self.offer_to_save
            ask(self.window, text, {yes: save, "Discard": then, "Cancel": None})
        else:
            then()

    def _save_to(self, path: Path, then: Then | None) -> None:
        self.saver.finish()
        if not self.document.changed_on_disk(path):
            self._write(path, then)
            return
        text = (
            f"“{path.name}” has been changed by another window or program since it was read. "
            "Overwriting it loses those changes."
        )
        elsewhere = partial(self.save_as, then, as_copy=True)
        overwrite = partial(self._write, path, then)
        ask(self.window, text, {"Save a copy…": elsewhere, "Overwrite": overwrite, "Cancel": None})

    def _write(self, path: Path, then: Then | None) -> None:
        document, write = self.document, self.writer()
        content, opening = document.content, document.openings

        def save() -> Stamp:
            write(path)
            return stamp_of(path)

        def saved(stamp: Stamp) -> None:
            if document.openings == opening:
                document.mark_saved(content, path, stamp)
            self.remember(path)
            self.said.emit(f"Saved {path}.")
            self.after_saving(then or (lambda: None))

        self.saver.submit("Saving", save, saved, self.failed)


class Work(Protocol):
    """Something that quitting could lose: a document's changes, or a file being written."""

    def at_risk(self) -> bool: ...

    def keep_work(self, then: Then) -> None: ...


class Quitting(QObject):
    """Asks about unfinished work before the window closes."""

    def __init__(self, window: QWidget, works: Sequence[Work]) -> None:
        super().__init__(window)
        self.window, self.works, self._confirmed = window, works, False

    def may_close(self) -> bool:
        """Whether the window may close now. If not, ask about each piece of work, then close it."""
        if self._confirmed or not any(work.at_risk() for work in self.works):
            return True
        if dialog := QApplication.activeModalWidget():  # perhaps this very question
            dialog.activateWindow()
        else:
            self._confirm_each(self.works)
        return False

    def close_anyway(self) -> None:
        self._confirmed = True
        self.window.close()

    def _confirm_each(self, works: Sequence[Work]) -> None:
        if works:
            works[0].keep_work(partial(self._confirm_each, works[1:]))
        else:
            self.close_anyway()


def suggested_name(name: str, suffix: str, purpose: str = "") -> str:
    """For example, "Towers 2.5.csv.gz", ".json" and "scene" give "towers-2.5-scene.json"."""
    stem = name.lower().replace(" ", "-").replace("/", "-")
    while (last := Path(stem).suffix) in _KNOWN_SUFFIXES:
        stem = stem.removesuffix(last)
    ending = purpose and f"-{purpose}"
    return stem.removesuffix(ending) + ending + suffix


def _may_replace(window: QWidget, path: Path) -> bool:
    yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
    text = f"“{path.name}” already exists. Replace it?"
    return QMessageBox.question(window, "densedisks", text, yes | no, no) == yes
