"""One Undo for several histories."""

from collections.abc import Iterable
from functools import partial
from itertools import count

from PySide6.QtCore import QObject
from PySide6.QtGui import QUndoStack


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
