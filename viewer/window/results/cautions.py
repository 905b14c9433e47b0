"""The warnings about the open scene, each with a button for its remedy if it has one."""

import re
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from viewer.files.loaded import By, Caution, MergeDuplicates, OpenEnds, Remedy, Scale, Where
from viewer.files.rows.grouping import grouped, one_group
from viewer.scene import Scene
from viewer.scene.filters import Filters, parse_condition
from viewer.window.models.flags import IMPORT, naming_controls
from viewer.window.models.notes import SceneNotes
from viewer.window.models.worker import message_of
from viewer.window.results.filters import Changes
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import Button, column, holding, prose, replace_widgets, row, tell

_OPTION = re.compile(
    r"--merge-duplicates|--open-ends|--scale [\d.]*\d|--(where|by) ('.*?'(?=[ .])|\S+)"
)


class Cautions(QWidget):
    changed = Signal()

    def __init__(self, notes: SceneNotes, search: RegionSearch, changes: Changes) -> None:
        super().__init__()
        self.notes, self.search, self.changes = notes, search, changes
        self.shown: tuple[Caution, ...] = ()
        self._list = column(spacing=6)
        self.setLayout(self._list)
        self._list.setContentsMargins(0, 0, 0, 0)
        notes.changed.connect(self._follow)
        search.changed.connect(self._follow)

    def _follow(self) -> None:
        warnings = self.notes.loaded.warnings + self.search.warnings
        if self.shown != warnings:
            self.shown = warnings
            replace_widgets(self._list, map(self._entry, self.shown))
            self.changed.emit()

    def _entry(self, caution: Caution) -> QWidget:
        if caution.remedy is None:
            return prose(naming_controls(caution.text, IMPORT), "warning")
        text = prose(
            _OPTION.sub("a filter", _OPTION.sub("the button below", caution.text, 1)), "warning"
        )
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
                self.changes.edit(name, lambda scene: scene.scaled(factor), self._failed)
            case By(by):
                self.changes.edit(name, lambda scene: one_group(grouped(scene, by)), self._failed)
            case OpenEnds():
                self.changes.edit(name, Scene.with_open_ends, self._failed)

    def _name(self, remedy: Remedy) -> str:
        match remedy:
            case MergeDuplicates():
                return "Merge duplicates"
            case Where(condition):
                return f"Keep only {parse_condition(condition).in_print}"
            case Scale(factor):
                return f"Multiply the {self.notes.loaded.scene.kind.size_noun.plural} by {factor:g}"
            case By(by):
                return f"Group by {'column ' * by.isdecimal()}{by}"
            case OpenEnds():
                return "Make the ends open"

    def _failed(self, error: Exception) -> None:
        tell(self, f"That cannot be done: {message_of(error)}")
