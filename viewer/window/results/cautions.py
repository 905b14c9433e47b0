"""The warnings about the open scene, each with a button for its remedy if it has one."""

import re
from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.files.loaded import Caution, Remedy
from viewer.window.models.account import Account
from viewer.window.models.worker import message_of
from viewer.window.results.changes import Changes, remedy_name
from viewer.window.results.parts import replace_widgets
from viewer.window.widgets import Button, column, holding, prose, row, tell

_OPTION = re.compile(r"--merge-duplicates|--scale [\d.]*\d|--where ('.*'|\S+)")


class Cautions(QWidget):
    def __init__(self, account: Account, changes: Changes) -> None:
        super().__init__()
        self.account, self.changes = account, changes
        self.shown: tuple[Caution, ...] = ()
        self._list = column(spacing=6)
        self.setLayout(self._list)
        self._list.setContentsMargins(0, 0, 0, 0)
        account.changed.connect(self._follow)

    def _follow(self) -> None:
        if self.shown != self.account.loaded.warnings:
            self.shown = self.account.loaded.warnings
            replace_widgets(self._list, map(self._entry, self.shown))

    def _entry(self, caution: Caution) -> QWidget:
        if caution.remedy is None:
            return prose(caution.text, "warning")
        text = prose(_OPTION.sub("the button below", caution.text), "warning")
        name = self.account.loaded.scene.kind.worded(remedy_name(caution.remedy)).replace("&", "&&")
        button = Button(name, partial(self._apply, caution.remedy))
        button.setMinimumWidth(1)  # a long name is cut rather than widen the panel
        return holding(column(text, row(button, (None, 1)), spacing=4))

    def _apply(self, remedy: Remedy, *_: object) -> None:
        if self.account.is_current:
            self.changes.apply(remedy, self._failed)

    def _failed(self, error: Exception) -> None:
        tell(self, f"That cannot be done: {message_of(error)}")
