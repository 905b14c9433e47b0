"""The dialog in which a disk's values are typed."""

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import (
    QLineEdit,
    QWidget,
)

from viewer.scene import Scene
from viewer.window.forms import Buttons, Dialog, form
from viewer.window.widgets import column, prose


class ValuesDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, scene: Scene, disk: int) -> None:
        super().__init__(parent, title)
        self.scene, self.disk = scene, disk
        names = ("Longitude", "Latitude", "Radius (m)") if scene.geography else ("x", "y", "Radius")
        texts = [repr(value).removesuffix(".0") for value in scene.values(disk)]
        self.fields = {name: QLineEdit(text) for name, text in zip(names, texts, strict=True)}
        self.label, self.problem = QLineEdit(scene.label(disk)), prose(name="warning")
        body = form({**self.fields, "Label": self.label})
        self.fill(column(body, self.problem), Buttons.Ok | Buttons.Cancel)
        self.setMinimumWidth(340)

    def accept(self) -> None:
        try:
            x, y, r = (_number(name, field.text()) for name, field in self.fields.items())
            self.scene = self.scene.with_values(self.disk, x, y, r, self.label.text())
        except ValueError as error:
            self.problem.setText(f"That cannot be: {error}.")
        else:
            super().accept()


def _number(name: str, text: str) -> float:
    try:
        return float(text.replace("−", "-").replace(QLocale().decimalPoint(), "."))
    except ValueError:
        raise ValueError(f"{name} is {text!r}, which is no number") from None
