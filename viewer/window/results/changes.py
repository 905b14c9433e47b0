"""Filters and remedies, as edits that can be undone."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from viewer.files.rows.filtering import filtered
from viewer.scene import Scene
from viewer.scene.caution import MergeDuplicates, Remedy, Scale, Where
from viewer.scene.filters import Filters, parse_condition
from viewer.window.models.document import Document
from viewer.window.models.worker import Failed, Worker


class Changes(QObject):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        for signal in document.opened, document.edited, document.previewed:
            signal.connect(self.worker.drop)  # a change made against one scene suits no other

    def filter(self, name: str, filters: Filters, failed: Failed) -> None:
        self._make(name, partial(filtered, self.document.scene, filters), failed)

    def apply(self, remedy: Remedy, failed: Failed) -> None:
        scene, name = self.document.scene, remedy_name(remedy)
        match remedy:
            case MergeDuplicates():
                self.filter(name, scene.filters | Filters(merge_duplicates=True), failed)
            case Where(condition):
                self.filter(name, scene.filters | Filters((parse_condition(condition),)), failed)
            case Scale(factor):
                self._make(name, partial(scene.scaled, factor), failed)

    def _make(self, name: str, change: Callable[[], Scene], failed: Failed) -> None:
        self.worker.submit(name, change, partial(self.document.edit, name), failed)


def remedy_name(remedy: Remedy) -> str:
    match remedy:
        case MergeDuplicates():
            return "Merge duplicates"
        case Where(condition):
            return f"Keep only {condition}"
        case Scale(factor):
            return f"Multiply the radii by {factor:g}"
