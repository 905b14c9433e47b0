"""A black screen, so that the room looks at the speaker."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget


class Blank(QWidget):
    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAccessibleName("Blank screen")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.hide()

    @property
    def on(self) -> bool:
        return not self.isHidden()

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.resize(self.window().size())
            self.raise_()
            self.setVisible(on)
            self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.switch(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.black)
