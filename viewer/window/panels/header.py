"""What the scene is, and the slider that scales its sizes."""

import math
from functools import partial
from html import escape

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent
from PySide6.QtWidgets import QLineEdit, QMessageBox, QSizePolicy, QWidget

from viewer.render.lengths import length, parse_length, sizes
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

    def shortened(self, metrics: QFontMetrics) -> str:
        """The whole sentences that fit, and a hint that a click shows the rest."""
        if metrics.horizontalAdvance(text := self.text()) <= self.width():
            return text
        while text := text.rpartition(". ")[0]:
            if metrics.horizontalAdvance(line := f"{text}. More…") <= self.width():
                return line
        return super().shortened(metrics)

    def explain(self) -> None:
        tell(self, "\n\n".join([self.document.name, *self.lines]), QMessageBox.Icon.NoIcon)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.explain()


class _Field(QLineEdit):
    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("00,000 km "), super().sizeHint().height()
        )

    minimumSizeHint = sizeHint


class RadiusScale(QWidget):
    """The usual size, typed or slid. A small scene follows the slider; a large one waits for it."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.worker = document, Worker(self)
        self.slider = slider("Scale all sizes", -5 * NOTCHES, 5 * NOTCHES, 110)
        self.reading = Reading("Median diagonal", "muted")
        self.reading.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.field, self._usual = _Field(), 0.0  # the median, before scaling
        self.field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setLayout(layout := row(self.reading, self.field, self.slider))
        layout.setContentsMargins(0, 0, 0, 0)
        self.slider.valueChanged.connect(self._slide)
        self.slider.sliderReleased.connect(self._slide)
        self.field.editingFinished.connect(self._take_typed)
        document.opened.connect(self._follow)
        document.edited.connect(self._follow)

    def _slide(self) -> None:
        self._scale(2 ** (self.slider.value() / NOTCHES))

    def _take_typed(self) -> None:
        version, text, is_new = self.document.version, self.field.text(), self.field.isModified()
        self._read_out(version.factor)
        if self.field.hasFocus():
            self.field.clearFocus()  # so that Ctrl+Z undoes the scaling, and not the typing
        try:
            if is_new:
                self._scale(parse_length(version.scene, text, self.field.text()) / self._usual)
        except ValueError as error:
            self._failed(error)

    def _scale(self, factor: float) -> None:
        document, version = self.document, self.document.version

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
        self.field.setText(length(self.document.scene, self._usual * factor))

    def _failed(self, error: Exception) -> None:
        self.document.revert()
        self._follow()
        tell(self, f"The sizes cannot be scaled: {message_of(error)}")

    def _follow(self) -> None:
        self.worker.drop()
        scene, factor = self.document.version.unscaled, self.document.version.factor
        positive = (every := sizes(scene))[every > 0]
        self._usual = float(np.median(positive)) if len(positive) else 0.0
        name = f"{'median ' * bool(len(every) and np.ptp(every))}{scene.kind.length_noun}"
        self.reading.setText(name.capitalize())
        self.field.setAccessibleName(name.capitalize())
        self.field.setToolTip(f"Type the {name}; all sizes are scaled to match")
        self.field.setEnabled(bool(self._usual))
        set_quietly(self.slider, round(math.log2(factor) * NOTCHES))
        self._read_out(factor)
