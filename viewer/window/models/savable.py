"""What a scene and a lesson share as documents: a file, unsaved changes, and one Undo."""

from collections.abc import Iterable
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

Stamp = tuple[int, ...]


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
    openings = 0  # tells one opened document from the next
    _saved: object = None

    @property
    def content(self) -> object:
        """What Save would write. It is immutable, so each edit makes a new object."""
        raise NotImplementedError

    @property
    def unsaved(self) -> bool:
        return self.content is not self._saved

    def begin(self, name: str, path: Path | None, saved: bool = True, stamp: Stamp = ()) -> None:
        """Call this once `content` is that of a newly opened document."""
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


class Histories(QObject):
    """Undo takes back the latest edit in any of them, and Redo the earliest that was undone."""

    def __init__(self, parent: QObject, stacks: Iterable[QUndoStack]) -> None:
        super().__init__(parent)
        self._clock = count()
        self._travelling: QUndoStack | None = None
        self._times: dict[QUndoStack, list[int]] = {stack: [] for stack in stacks}  # of each edit
        for stack in self._times:
            stack.indexChanged.connect(partial(self._note_edit, stack))

    def can_undo(self) -> bool:
        return any(stack.canUndo() for stack in self._times)

    def can_redo(self) -> bool:
        return any(stack.canRedo() for stack in self._times)

    def undo(self) -> None:
        done = {times[s.index() - 1]: s for s, times in self._times.items() if s.canUndo()}
        if done:
            self._travel(done[max(done)], -1)

    def redo(self) -> None:
        undone = {times[s.index()]: s for s, times in self._times.items() if s.canRedo()}
        if undone:
            self._travel(undone[min(undone)], 1)

    def _travel(self, stack: QUndoStack, by: int) -> None:
        self._travelling = stack
        stack.setIndex(stack.index() + by)
        self._travelling = None

    def _note_edit(self, stack: QUndoStack, index: int) -> None:
        """A new edit is at the top of its stack. Index 0 means that it was cleared."""
        if stack is not self._travelling:
            self._times[stack][max(index - 1, 0) :] = [next(self._clock)] if index else []
