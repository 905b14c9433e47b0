"""The notes and warnings about the open scene, updated after each filter or edit."""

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
            # A check can fail only for lack of memory, and then the previous notes stay.
            check = partial(revised, first, scene)
            self.worker.submit("Checking the scene", check, self._set_loaded, lambda _: None)
        else:
            self.worker.drop()
            # An example's notes may be false after an edit, so drop them. A map keeps its credits.
            still_true = scene is first.scene or scene.geography
            self._set_loaded(replace(first, scene=scene, notes=first.notes if still_true else ()))

    def _set_loaded(self, loaded: Loaded) -> None:
        self.loaded = loaded
        self.changed.emit()
