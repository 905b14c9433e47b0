"""Small things that several parts of the view need."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

Key = Qt.Key
MOVES = (
    *(Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Right),
    *(Key.Key_PageUp, Key.Key_PageDown, Key.Key_Home, Key.Key_End),
)


def keeps_key(event: QEvent) -> bool:
    """Call this from a list's `event`, so that its keys reach it and not the window's commands."""
    is_its_key = isinstance(event, QKeyEvent) and event.key() in (*MOVES, Key.Key_Return)
    if is_its_key and event.type() == QEvent.Type.ShortcutOverride:
        event.accept()
        return True
    return False


def replace_widgets(layout: QBoxLayout, widgets: Iterable[QWidget]) -> None:
    while (item := layout.takeAt(0)) and (old := item.widget()):
        old.hide()
        old.deleteLater()  # its own button may be what is being clicked
    for widget in widgets:
        layout.addWidget(widget)
