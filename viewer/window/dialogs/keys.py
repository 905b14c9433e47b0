"""The list of all keys."""

from html import escape

from PySide6.QtWidgets import (
    QTextBrowser,
    QWidget,
)

from viewer.window.forms import Buttons, Dialog
from viewer.window.widgets import column

MOUSE = {
    "Zoom at the pointer": "Wheel or pinch",
    "Pan": "Right, middle or Alt drag",
    "Add to the selection": "Shift click or drag",
    "Draw over a shape, or stop snapping": "Hold Ctrl",
    "Type a shape's values": "Double click",
}


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget, groups: dict[str, dict[str, str]]) -> None:
        super().__init__(parent, "Keys")
        tables = [
            _table(title, keys) for title, keys in (groups | {"Mouse": MOUSE}).items() if keys
        ]
        self.text = QTextBrowser()
        self.text.setAccessibleName("Keys")
        self.text.setHtml(f"<table width='100%'><tr>{''.join(_columns(tables, 3))}</tr></table>")
        self.fill(column(self.text), Buttons.Close)
        self.resize_within_screen(1320, 700)


def _table(title: str, keys: dict[str, str]) -> str:
    rows = (
        f"<tr><td>{escape(name)}&nbsp;&nbsp;&nbsp;</td><td><b>{escape(key)}</b></td></tr>"
        for name, key in keys.items()
    )
    return f"<h3>{title}</h3><table>{''.join(rows)}</table>"


def _columns(tables: list[str], number: int) -> list[str]:
    """Each table goes to the shortest column, longest table first."""
    columns = [""] * number
    for table in sorted(tables, key=lambda table: -table.count("<tr>")):
        columns[min(range(number), key=lambda at: columns[at].count("<tr>"))] += table
    return [f"<td style='padding-right: 18px'>{cell}</td>" for cell in columns]
