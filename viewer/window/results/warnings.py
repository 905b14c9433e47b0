"""The warnings about the open scene, each with a button for its remedy if it has one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from viewer.files.rows.filtering import filtered
from viewer.files.rows.grouping import grouped, one_group
from viewer.scene import Scene
from viewer.scene.filters import Filters, parse_condition
from viewer.scene.warnings import By, MergeDuplicates, OpenEnds, Remedy, Scale, SceneWarning, Where
from viewer.window.models.flags import IMPORT, naming_controls
from viewer.window.models.notes import SceneNotes
from viewer.window.models.worker import message_of
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import Button, column, holding, prose, replace_widgets, row, tell


class WarningList(QWidget):
    changed = Signal()

    def __init__(self, notes: SceneNotes, search: RegionSearch) -> None:
        super().__init__()
        self.notes, self.search = notes, search
        self.shown: tuple[SceneWarning, ...] = ()
        self._list = column(spacing=6)
        self.setLayout(self._list)
        notes.changed.connect(self._follow)
        search.changed.connect(self._follow)

    def _follow(self) -> None:
        warnings = self.notes.loaded.warnings + self.search.warnings
        if self.shown != warnings:
            self.shown = warnings
            replace_widgets(self._list, map(self._entry, self.shown))
            self.changed.emit()

    def _entry(self, warning: SceneWarning) -> QWidget:
        if warning.remedy is None:
            return prose(naming_controls(warning.text, IMPORT), "warning")
        name, change = _as_edit(warning.remedy, self.notes.loaded.scene)

        def apply() -> None:
            if self.notes.is_current:
                self.notes.document.transform(name, change, self._failed)

        button = Button(name.replace("&", "&&"), apply)
        button.setMinimumWidth(1)  # a long name is cut rather than widen the panel
        return holding(column(prose(warning.about(), "warning"), row(button, (None, 1)), spacing=4))

    def _failed(self, error: Exception) -> None:
        tell(self, f"That cannot be done: {message_of(error)}")


def _as_edit(remedy: Remedy, scene: Scene) -> tuple[str, Callable[[Scene], Scene]]:
    """The remedy's button label, and the function that applies it to a scene."""
    match remedy:
        case MergeDuplicates():
            return "Merge duplicates", partial(_with_filters, Filters(merge_duplicates=True))
        case Where(text):
            condition = parse_condition(text)
            return f"Keep only {condition.in_print}", partial(_with_filters, Filters((condition,)))
        case Scale(factor):
            name = f"Multiply the {scene.kind.size_noun.plural} by {factor:g}"
            return name, partial(Scene.scaled, k=factor)
        case By(by):
            name = f"Group by {'column ' if by.isdecimal() else ''}{by}"
            return name, lambda scene: one_group(grouped(scene, by))
        case OpenEnds():
            return "Make the ends open", Scene.with_open_ends


def _with_filters(more: Filters, scene: Scene) -> Scene:
    return filtered(scene, scene.filters | more)
