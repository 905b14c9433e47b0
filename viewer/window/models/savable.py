"""What a scene and a lesson share as documents: a file, unsaved changes, and one Undo."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Generic, TypeVar, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

Stamp = tuple[int, ...]
State = TypeVar("State")
_serials = count()


def stamp_of(path: Path) -> Stamp:
    """Numbers that change whenever the file is written or replaced; none if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_size, status.st_ino


class Savable(QObject):
    opened = Signal()
    edited = Signal()
    stored = Signal()

    name = ""
    path: Path | None = None  # where Save writes, which is never an imported file
    stamp: Stamp = ()  # of that file, when it was last read or written
    openings = 0  # counts the documents opened, to tell one from the next
    _saved: object = None

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)

    @property
    def content(self) -> object:
        """What Save would write. It is immutable, so each edit makes a new object."""
        raise NotImplementedError

    @property
    def unsaved(self) -> bool:
        return self.content is not self._saved

    def begin(self, name: str, path: Path | None, saved: bool = True, stamp: Stamp = ()) -> None:
        """Call this once `content` is that of a newly opened document."""
        self.history.clear()
        self.name, self.path, self.stamp = name, path, stamp
        self.openings += 1
        self._saved = self.content if saved else None
        self.opened.emit()

    def mark_saved(self, content: object, path: Path, stamp: Stamp) -> None:
        self._saved, self.name, self.path, self.stamp = content, path.name, path, stamp
        self.stored.emit()

    def changed_on_disk(self, target: Path) -> bool:
        """Whether `target` is the document's own file, and someone else has written to it."""
        now = stamp_of(target)
        return bool(self.path and now and now == stamp_of(self.path) != self.stamp)


class Edit(QUndoCommand, Generic[State]):
    """Goes from one immutable state of a document to another, and back."""

    def __init__(self, restore: Callable[[State], None], before: State, after: State) -> None:
        super().__init__()
        self.restore, self.before, self.after = restore, before, after
        self.serial = next(_serials)  # orders the edits of all documents

    def undo(self) -> None:
        self.restore(self.before)

    def redo(self) -> None:
        self.restore(self.after)


class Histories:
    """Undo takes back the latest edit in any of them, and Redo the earliest that was undone."""

    def __init__(self, *stacks: QUndoStack) -> None:
        self.stacks = stacks

    def undoable(self) -> dict[int, QUndoStack]:
        """The stacks with an edit to undo, by its serial."""
        return {_serial(each, each.index() - 1): each for each in self.stacks if each.canUndo()}

    def redoable(self) -> dict[int, QUndoStack]:
        return {_serial(each, each.index()): each for each in self.stacks if each.canRedo()}

    def undo(self) -> None:
        if stacks := self.undoable():
            stacks[max(stacks)].undo()

    def redo(self) -> None:
        if stacks := self.redoable():
            stacks[min(stacks)].redo()


def _serial(stack: QUndoStack, index: int) -> int:
    return cast(Edit[object], stack.command(index)).serial
