"""Filters and remedies, as edits that can be undone."""

from functools import partial

from PySide6.QtCore import QObject

from viewer.files.loaded import MergeDuplicates, Remedy, Scale, Where
from viewer.files.rows.filtering import filtered
from viewer.scene.filters import Filters, parse_condition
from viewer.window.models.document import NOTHING, Document, Version
from viewer.window.models.worker import Failed, Worker


class Changes(QObject):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        for signal in document.opened, document.edited, document.previewed:
            signal.connect(self.worker.drop)  # a change made against one scene suits no other

    def filter(self, name: str, filters: Filters, failed: Failed) -> None:
        """The radii's slider keeps its place, so the unscaled scene is the one to filter."""
        version = self.document.version

        def change() -> Version:
            unscaled = filtered(version.unscaled, filters).laid_out()
            scene = unscaled if version.factor == 1 else unscaled.scaled(version.factor).laid_out()
            is_same = unscaled is version.unscaled
            return version if is_same else Version(scene, NOTHING, unscaled, version.factor)

        self.worker.submit(name, change, partial(self.document.push, name), failed)

    def apply(self, remedy: Remedy, failed: Failed) -> None:
        scene, name = self.document.scene, remedy_name(remedy)
        match remedy:
            case MergeDuplicates():
                self.filter(name, scene.filters | Filters(merge_duplicates=True), failed)
            case Where(condition):
                self.filter(name, scene.filters | Filters((parse_condition(condition),)), failed)
            case Scale(factor):
                edit = partial(self.document.edit, name)
                self.worker.submit(name, lambda: scene.scaled(factor).laid_out(), edit, failed)


def remedy_name(remedy: Remedy) -> str:
    match remedy:
        case MergeDuplicates():
            return "Merge duplicates"
        case Where(condition):
            return f"Keep only {parse_condition(condition).in_print}"
        case Scale(factor):
            return f"Multiply the radii by {factor:g}"
