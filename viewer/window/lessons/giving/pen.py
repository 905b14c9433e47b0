"""A pen that draws over the picture."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from viewer.render.canvas.overlay import INK
from viewer.window.editing.canvas import Canvas

INK_WIDTH = 4
RIM_WIDTH = 7  # in the background's colour, so that ink stands out from any mark
_PRESSES = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)


class Pen(QWidget):
    """An overlay on the canvas. Strokes are in scene coordinates, so they follow a zoom."""

    changed = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas, self.on, self._drawing = canvas, False, False
        self.strokes: list[list[tuple[float, float]]] = []
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def switch(self, on: bool) -> None:
        self.on, self._drawing = on, False
        self.canvas.mark(hover=None, inking=on)
        self._follow()

    def wipe(self) -> None:
        self.strokes, self._drawing = [], False
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take the left button from the canvas, and leave it the wheel and the other buttons."""
        if event.type() == QEvent.Type.Resize:
            self.resize(self.canvas.size())
        if not (self.on and isinstance(event, QMouseEvent)):
            return False
        left, at = Qt.MouseButton.LeftButton, event.position() / self.canvas.appearance.zoom
        if event.type() in _PRESSES and event.button() == left:
            self.strokes.append([])
            self._drawing = True
        elif (event.buttons() | event.button()) & ~left:
            return False
        self._drawing = self._drawing and bool(event.buttons() & left)
        self.canvas.mark(pointer=(at.x(), at.y()))
        if self._drawing:
            self.strokes[-1].append(self.canvas.view.to_plane(at.x(), at.y()))
            self.update()
            self.changed.emit()
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        view, appearance = self.canvas.view, self.canvas.appearance
        places = (zip(*view.to_pixels(*np.array(s).T), strict=True) for s in self.strokes)
        lines = [[QPointF(x, y) for x, y in points] for points in places]
        cap, join = Qt.PenCapStyle.RoundCap, Qt.PenJoinStyle.RoundJoin
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(appearance.zoom, appearance.zoom)
            for colour, width in (appearance.theme.card, RIM_WIDTH), (INK, INK_WIDTH):
                painter.setPen(QPen(QColor(colour), width, c=cap, j=join))
                for line in lines:
                    painter.drawPoint(line[0])
                    painter.drawPolyline(line)

    def _follow(self) -> None:
        """Show the overlay and filter events only while the pen is on or there is ink."""
        used, viewport = self.on or bool(self.strokes), self.canvas.viewport()
        viewport.installEventFilter(self) if used else viewport.removeEventFilter(self)
        self.resize(self.canvas.size())
        self.setVisible(used)
        self.update()
        self.changed.emit()
