"""The base of every dialog, and the fields that dialogs are made of."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QSpinBox,
    QTableWidget,
    QWidget,
)

from viewer.window.models.worker import Worker
from viewer.window.widgets import WINDOW_MARGINS, column, row

Buttons = QDialogButtonBox.StandardButton


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

    def fill(self, body: QLayout, buttons: QDialogButtonBox.StandardButton) -> None:
        self.buttons = QDialogButtonBox(buttons)
        for button in self.buttons.buttons():
            button.setIcon(QIcon())
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.status = row()  # beside the buttons, for progress
        self.setLayout(
            column((body, 1), row((self.status, 1), self.buttons), margins=WINDOW_MARGINS)
        )

    def resize_within_screen(self, width: int, height: int) -> None:
        available = self.screen().availableGeometry()
        self.resize(min(width, available.width() - 40), min(height, available.height() - 70))

    def done(self, result: int) -> None:
        for worker in self.findChildren(Worker):
            worker.drop()
        super().done(result)


def form(fields: dict[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    for name, field in fields.items():
        field.setAccessibleName(name)
        layout.addRow(name, field)
    return layout


def whole(low: int, high: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=high, value=value)
    box.setKeyboardTracking(False)
    return box


def choice(options: dict[str, Any], current: Any = None) -> QComboBox:
    box = QComboBox()
    for name, value in options.items():
        box.addItem(name, value)
    box.setCurrentIndex(list(options.values()).index(current) if current in options.values() else 0)
    return box


def read_only_table(name: str, rows: int, columns: int) -> QTableWidget:
    table = QTableWidget(rows, columns)
    table.setAccessibleName(name)
    table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    table.setTabKeyNavigation(False)
    return table
