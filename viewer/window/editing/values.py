"""The dialog in which a disk's values are typed."""

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import (
    QLineEdit,
    QWidget,
)

from viewer.render.labels import label_fault
from viewer.scene import Scene
from viewer.window.forms import Buttons, Dialog, form
from viewer.window.widgets import column, prose

TITLES = {"r": "Radius", "start": "Start", "end": "End"}


class ValuesDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, scene: Scene, disk: int) -> None:
        super().__init__(parent, title)
        self.scene, self.disk = scene, disk
        names = [TITLES.get(field, field) for field in scene.kind.fields]
        names = ["Longitude", "Latitude", "Radius (m)"] if scene.geography else names
        texts = [scene.kind.spelt(value).removesuffix(".0") for value in scene.values(disk)]
        self.fields = {name: QLineEdit(text) for name, text in zip(names, texts, strict=True)}
        self.label, self.problem = QLineEdit(scene.label(disk)), prose(name="warning")
        body = form({**self.fields, "Label": self.label})
        self.fill(column(body, self.problem), Buttons.Ok | Buttons.Cancel)
        self.setMinimumWidth(340)
        self.label.setPlaceholderText("Text, or maths such as $d_1$")
        self.label.setFocus()
        self.label.selectAll()

    def accept(self) -> None:
        try:
            label = self.label.text()
            if label != self.scene.label(self.disk) and (fault := label_fault(label)):
                raise ValueError(f"in the label's maths, {fault}")
            values = tuple(map(self._value, self.fields, self.scene.values(self.disk)))
            self.scene = self.scene.with_values(self.disk, values, label)
        except ValueError as error:
            self.problem.setText(f"That cannot be: {error}.")
        else:
            super().accept()

    def _value(self, name: str, before: float) -> float:
        """A field that was left alone keeps its value, which its text may have rounded."""
        kind, text = self.scene.kind, self.fields[name].text()
        if text == kind.spelt(before).removesuffix(".0"):
            return before
        try:
            return kind.parse(text.replace(QLocale().decimalPoint(), "."))
        except ValueError as error:
            raise ValueError(f"{name} is {text!r}, which is {error}") from None
