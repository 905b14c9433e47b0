"""The optimum during editing: solved at every move or, if large, bounded by a kept proof."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from algorithms.solvers.following import KeptProof
from viewer.marks import Frame
from viewer.scene import Scene
from viewer.views.inside.following import before_bounds, fresh_proof, live_bounds
from viewer.views.sketch import MAX_LIVE, live_optimum
from viewer.window.models.document import Document
from viewer.window.models.worker import Worker, message_of


class LiveOptimum(QObject):
    """An edit does not cancel a running solve. Its proof is updated for the edits afterwards."""

    changed = Signal()  # a solve has ended

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document, self.worker = document, Worker(self)
        self.forget()

    def forget(self) -> None:
        self.worker.drop()
        self._kept: tuple[Scene, KeptProof] | None = None
        self._solves = 0
        self.trouble = ""  # why the last solve failed. No other starts until this is cleared.

    def frame(self, eps: float) -> Frame:
        """The frame for the current scene. Starts a solve if the bounds' ratio exceeds 1+ε."""
        scene, selection = self.document.scene, self.document.selection
        if len(scene) <= MAX_LIVE:
            self.forget()
            return live_optimum(scene, selection)
        proof = self._proof_of(scene)
        if (proof is None or proof.is_worn(eps)) and not (self.worker.job or self.trouble):
            solve, keep = partial(fresh_proof, scene, eps), partial(self._solved, scene)
            self.worker.submit("Solving", solve, keep, self._failed)
        if proof is None:
            return before_bounds(scene, self.trouble)
        return live_bounds(scene, proof, eps, selection, self._solves, self.trouble)

    def _proof_of(self, scene: Scene) -> KeptProof | None:
        if self._kept and self._kept[0] is not scene:
            self._kept = scene, self._kept[1].after(scene.disks.shapes)
        return self._kept[1] if self._kept else None

    def _solved(self, scene: Scene, proof: KeptProof) -> None:
        self._kept, self._solves = (scene, proof), self._solves + 1
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        self.trouble = f"{message_of(error)} F9 solves again."
        self.changed.emit()
