"""The bar that says that autosave has failed, for as long as that is so."""

from collections.abc import Sequence

from PySide6.QtWidgets import QStatusBar

from viewer.window.storage.autosave import Autosave
from viewer.window.widgets import Button, holding, prose, row


class AutosaveAlarm(QStatusBar):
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
            autosave.store.save()

    def _follow(self) -> None:
        if autosave := self._failing():
            self.text.setText(
                f"Save the {autosave.store.kind}, or a crash would lose your changes. "
                f"Autosave failed in {autosave.folder}: {autosave.problem}"
            )
        self.setVisible(autosave is not None)
