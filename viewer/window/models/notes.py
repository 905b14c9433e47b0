"""The notes and warnings about the open scene, kept true of its filters and edits."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from viewer.files import Loaded
from viewer.files.rows.notes import revised
from viewer.window.models.document import Document
from viewer.window.models.worker import Worker


class SceneNotes(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document, self.loaded, self.worker = document, document.loaded, Worker(self)
        document.changed.connect(self._follow)

    @property
    def is_current(self) -> bool:
        return self.loaded.scene is self.document.scene

    def _follow(self) -> None:
        first, scene = self.document.loaded, self.document.scene
        if scene is not first.scene and (scene.origin or scene.filters or first.scene.filters):
            # Only a lack of memory can end a check, and then the last notes stay.
            check = partial(revised, first, scene)
            self.worker.submit("Checking the scene", check, self._take, lambda _: None)
        else:
            self.worker.drop()
            # What is said of an example may be untrue of its edits. A map keeps its credits.
            still_true = scene is first.scene or scene.geography
            self._take(replace(first, scene=scene, notes=first.notes if still_true else ()))

    def _take(self, loaded: Loaded) -> None:
        self.loaded = loaded
        self.changed.emit()
