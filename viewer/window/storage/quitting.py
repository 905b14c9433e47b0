"""What must be settled before the window closes."""

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QWidget

from viewer.window.storage.store import Then


class Work(Protocol):
    """Something that quitting could lose: a document's changes, or a file being written."""

    def at_risk(self) -> bool: ...

    def keep_work(self, then: Then) -> None: ...


class Quitting(QObject):
    def __init__(self, window: QWidget, works: Sequence[Work]) -> None:
        super().__init__(window)
        self.window, self.works, self._settled = window, works, False

    def may_close(self) -> bool:
        """If not yet, it asks about each piece of work in turn, and then closes the window."""
        if self._settled or not any(work.at_risk() for work in self.works):
            return True
        if dialog := QApplication.activeModalWidget():  # perhaps this very question
            dialog.activateWindow()
        else:
            self._settle(self.works)
        return False

    def close_anyway(self) -> None:
        self._settled = True
        self.window.close()

    def _settle(self, works: Sequence[Work]) -> None:
        if works:
            works[0].keep_work(partial(self._settle, works[1:]))
        else:
            self.close_anyway()
