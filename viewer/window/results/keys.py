"""Keys that a list or a table needs for itself, though the window has commands on them."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent

Key = Qt.Key
MOVES = (
    *(Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Right),
    *(Key.Key_PageUp, Key.Key_PageDown, Key.Key_Home, Key.Key_End),
)


def keeps_key(event: QEvent) -> bool:
    """Call this from `event`. If it returns true, the key goes to the widget, not to a command."""
    is_asked = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
    if is_asked and isinstance(event, QKeyEvent) and event.key() in (*MOVES, Key.Key_Return):
        event.accept()
        return True
    return False
