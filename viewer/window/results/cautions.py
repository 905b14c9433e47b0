"""The warnings about the open scene, each with a button for its remedy if it has one."""

import re
from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.files.loaded import Caution, MergeDuplicates, Remedy, Scale, Where
from viewer.scene.filters import Filters, parse_condition
from viewer.window.models.notes import SceneNotes
from viewer.window.models.worker import message_of
from viewer.window.results.filters import Changes
from viewer.window.widgets import Button, column, holding, prose, replace_widgets, row, tell

_OPTION = re.compile(r"--merge-duplicates|--scale [\d.]*\d|--where ('.*'|\S+)")


class Cautions(QWidget):
    def __init__(self, notes: SceneNotes, changes: Changes) -> None:
        super().__init__()
        self.notes, self.changes = notes, changes
        self.shown: tuple[Caution, ...] = ()
        self._list = column(spacing=6)
        self.setLayout(self._list)
        self._list.setContentsMargins(0, 0, 0, 0)
        notes.changed.connect(self._follow)

    def _follow(self) -> None:
        if self.shown != self.notes.loaded.warnings:
            self.shown = self.notes.loaded.warnings
            replace_widgets(self._list, map(self._entry, self.shown))

    def _entry(self, caution: Caution) -> QWidget:
        if caution.remedy is None:
            return prose(caution.text, "warning")
        text = prose(_OPTION.sub("the button below", caution.text), "warning")
        name = self._name(caution.remedy).replace("&", "&&")
        button = Button(name, partial(self._apply, caution.remedy))
        button.setMinimumWidth(1)  # a long name is cut rather than widen the panel
        return holding(column(text, row(button, (None, 1)), spacing=4))

    def _apply(self, remedy: Remedy, *_: object) -> None:
        if not self.notes.is_current:
            return
        name, filters = self._name(remedy), self.notes.loaded.scene.filters
        match remedy:
            case MergeDuplicates():
                self.changes.filter(name, filters | Filters(merge_duplicates=True), self._failed)
            case Where(condition):
                added = Filters((parse_condition(condition),))
                self.changes.filter(name, filters | added, self._failed)
            case Scale(factor):
                self.changes.scale(name, factor, self._failed)

    def _name(self, remedy: Remedy) -> str:
        match remedy:
            case MergeDuplicates():
                return "Merge duplicates"
            case Where(condition):
                return f"Keep only {parse_condition(condition).in_print}"
            case Scale(factor):
                return f"Multiply the {self.notes.loaded.scene.kind.size_noun.plural} by {factor:g}"

    def _failed(self, error: Exception) -> None:
        tell(self, f"That cannot be done: {message_of(error)}")
