"""The warnings about the open scene, each with a button for its remedy if it has one."""

import re
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from viewer.scene.caution import Caution, Remedy
from viewer.window.models.account import Account
from viewer.window.models.worker import message_of
from viewer.window.results.changes import Changes, remedy_name
from viewer.window.widgets import Button, Part, column, holding, prose, row, tell

TALLEST = 130  # pixels, past which the warnings scroll
_OPTION = re.compile(r"--merge-duplicates|--scale [\d.]*\d|--where ('.*'|\S+)")


class Cautions(QScrollArea):
    def __init__(self, account: Account, changes: Changes) -> None:
        super().__init__(widgetResizable=True)
        self.account, self.changes = account, changes
        self.shown: tuple[Caution, ...] = ()
        self.setAccessibleName("Warnings")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.viewport().setAutoFillBackground(False)
        account.changed.connect(self._follow)

    def sizeHint(self) -> QSize:
        widget = self.widget()
        return QSize(0, min(widget.heightForWidth(self.width()), TALLEST) if widget else 0)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, min(self.sizeHint().height(), TALLEST // 3))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def _follow(self) -> None:
        if self.shown == self.account.loaded.warnings:
            return
        self.shown = self.account.loaded.warnings
        parts: list[Part] = []
        for caution in self.shown:
            parts.append(
                prose(
                    _OPTION.sub("the button below", caution.text)
                    if caution.remedy
                    else caution.text,
                    "warning",
                )
            )
            if remedy := caution.remedy:
                name = remedy_name(remedy).replace("&", "&&")
                parts.append(row(Button(name, partial(self._apply, remedy)), (None, 1)))
        self.setWidget(widget := holding(column(*parts, spacing=4)))
        widget.setAutoFillBackground(False)
        self.updateGeometry()

    def _apply(self, remedy: Remedy, *_: object) -> None:
        if self.account.is_current:
            self.changes.apply(remedy, self._failed)

    def _failed(self, error: Exception) -> None:
        tell(self, f"That cannot be done: {message_of(error)}")
