"""The size and the rate of the spray, on two sliders that float over the canvas."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from viewer.window.widgets import row, slider

SPRAY_MS = 100


class Brush(QWidget):
    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.radius = slider("Size of the brush", 10, 200, 90)  # in pixels
        self.rate = slider("Rate of the spray", 1, 10, 90)  # shapes in each burst
        self.radius.setValue(60)
        self.rate.setValue(2)
        sliders = QLabel("Size"), self.radius, QLabel("Rate"), self.rate
        self.setLayout(row(*sliders, margins=(10, 4, 10, 4)))
        QVBoxLayout(canvas).addWidget(
            self, 0, Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight
        )
        self.hide()
