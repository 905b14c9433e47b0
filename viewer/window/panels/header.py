"""What the scene is, and the slider that scales its sizes."""

import math
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMessageBox, QWidget

from viewer.scene import Scene
from viewer.views.sketch import MOST_COUNTED
from viewer.window.models.document import Document
from viewer.window.models.flags import IMPORT, naming_controls
from viewer.window.models.notes import SceneNotes
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import Line, Reading, row, set_quietly, slider, tell

NOTCHES = 16  # of the radius slider, for each doubling


class Caption(Line):
    """How the file was understood, or what to notice. A click shows all of it."""

    def __init__(self, notes: SceneNotes) -> None:
        super().__init__()
        self.notes, self.document = notes, notes.document
        self.has_warnings = True  # not where they are shown in full elsewhere
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("About this scene")

    @property
    def lines(self) -> list[str]:
        loaded = self.notes.loaded
        warnings = (naming_controls(warning.text, IMPORT) for warning in loaded.warnings)
        return [*(f"Warning: {warning}" for warning in warnings), *loaded.notes]

    def say(self, text: str = "") -> None:
        """With no text, it goes back to the scene's notes."""
        loaded = self.notes.loaded
        is_warning = bool(loaded.warnings) and self.has_warnings and not text
        self.setObjectName("warning" if is_warning else "muted")
        self.style().polish(self)
        self.setText(text or " ".join(self.lines if is_warning else loaded.notes))
        self.setToolTip("".join(f"<p>{escape(line)}</p>" for line in self.lines))

    def explain(self) -> None:
        tell(self, "\n\n".join([self.document.name, *self.lines]), QMessageBox.Icon.NoIcon)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.explain()


class RadiusScale(QWidget):
    """A small scene follows the slider; a large one is scaled when it is let go."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.worker = document, Worker(self)
        self.slider = slider("Scale all sizes", -5 * NOTCHES, 5 * NOTCHES, 110)
        self.reading = Reading("Lengths × 0.000", "muted")
        self.setLayout(layout := row(self.reading, self.slider))
        layout.setContentsMargins(0, 0, 0, 0)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._slide)
        document.opened.connect(self._follow)
        document.edited.connect(self._follow)

    def _slide(self) -> None:
        document, factor = self.document, 2 ** (self.slider.value() / NOTCHES)
        version = document.version

        def scale() -> Scene:
            return version.unscaled.scaled(factor).laid_out() if factor != 1 else version.unscaled

        self._read_out(factor)
        if not self.slider.isSliderDown():
            self.worker.submit(
                "Scaling", scale, partial(document.rescale, factor=factor), self._failed
            )
        elif len(version.scene) <= 10 * MOST_COUNTED:
            self.worker.submit("Scaling", scale, document.preview, self._failed)

    def _read_out(self, factor: float) -> None:
        self.reading.setText(
            f"{self.document.scene.kind.size_noun.plural.capitalize()} × {factor:.3g}"
        )

    def _failed(self, error: Exception) -> None:
        self.document.revert()
        self._follow()
        tell(self, f"The sizes cannot be scaled: {message_of(error)}")

    def _follow(self) -> None:
        self.worker.drop()
        factor = self.document.version.factor
        set_quietly(self.slider, round(math.log2(factor) * NOTCHES))
        self._read_out(factor)
