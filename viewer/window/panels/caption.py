"""The line that says what the scene is."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QMouseEvent
from PySide6.QtWidgets import QMessageBox

from viewer.window.models.flags import IMPORT, naming_controls
from viewer.window.models.notes import SceneNotes
from viewer.window.widgets import Line, tell


class Caption(Line):
    """How the file was understood, or what to notice. A click shows all of it."""

    def __init__(self, notes: SceneNotes) -> None:
        super().__init__()
        self.notes, self.document = notes, notes.document
        self.has_warnings = True  # false in the results view, which lists them in full
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("About this scene")

    @property
    def lines(self) -> list[str]:
        loaded = self.notes.loaded
        warnings = (naming_controls(warning.text, IMPORT) for warning in loaded.warnings)
        return [*(f"Warning: {warning}" for warning in warnings), *loaded.notes]

    def say(self, text: str = "") -> None:
        """Show the text, or the scene's notes if it is empty."""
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
