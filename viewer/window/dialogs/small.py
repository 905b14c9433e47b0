"""The small dialogs: a disk's values, a random scene, the settings of a run, and the keys."""

from collections.abc import Iterable
from dataclasses import replace
from html import escape
from typing import Any

from PySide6.QtCore import QLocale, Qt, Signal
from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QSpinBox,
    QTextBrowser,
    QWidget,
)

from viewer.scene import Scene, Settings
from viewer.story.runs.recording import TEACHING_DRAWS_PER_DISK, TEACHING_PSI
from viewer.story.words import NAMES
from viewer.window.models.worker import Worker
from viewer.window.widgets import column, prose, row

Buttons = QDialogButtonBox.StandardButton
LARGEST = 2**31 - 1
MOUSE = {
    "Zoom at the pointer": "Wheel or pinch",
    "Pan": "Right, middle or Alt drag",
    "Add to the selection": "Shift click or drag",
    "Type a disk's values": "Double click",
}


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
        self.setLayout(column((body, 1), row((self.status, 1), self.buttons)))

    def resize_within_screen(self, width: int, height: int) -> None:
        room = self.screen().availableGeometry()
        self.resize(min(width, room.width() - 40), min(height, room.height() - 70))

    def done(self, result: int) -> None:
        for worker in self.findChildren(Worker):
            worker.drop()
        super().done(result)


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


class RandomDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "A random scene")
        self.disks, self.seed = whole(1, 10_000_000, 100), whole(0, LARGEST, 0)
        self.fill(form({"Disks": self.disks, "Seed": self.seed}), Buttons.Ok | Buttons.Cancel)
        self.disks.selectAll()


class SettingsForm(QWidget):
    """Emits each field as it is edited, so that the others stay exactly as they were."""

    edited = Signal(dict)

    def __init__(self, settings: Settings, columns: int) -> None:
        super().__init__()
        self.algorithm = choice({name: key for key, name in NAMES.items()})
        self.eps = QDoubleSpinBox(decimals=3, minimum=0.001, maximum=0.999, singleStep=0.05)
        self.eps.setKeyboardTracking(False)
        self.seed = whole(0, LARGEST, 0)
        self.provable = choice({"Teaching": False, "Provable": True})
        self.psi, self.samples = whole(1, LARGEST, 1), whole(0, LARGEST, 0)
        self.samples.setSpecialValueText(f"{TEACHING_DRAWS_PER_DISK} per disk")
        self.samples.setSingleStep(100)
        self.display(settings)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        names = "Algorithm", "ε", "Seed", "Sizes", "ψ", "Draws"
        fields = self.algorithm, self.eps, self.seed, self.provable, self.psi, self.samples
        for place, (name, field) in enumerate(zip(names, fields, strict=True)):
            field.setAccessibleName(name)
            grid.addWidget(QLabel(name), place // columns, place % columns * 2)
            grid.addWidget(field, place // columns, place % columns * 2 + 1)
        self.algorithm.activated.connect(lambda: self._edit(algorithm=self.algorithm.currentData()))
        self.provable.activated.connect(lambda: self._edit(provable=self.provable.currentData()))
        self.eps.valueChanged.connect(lambda value: self._edit(eps=value))
        self.seed.valueChanged.connect(lambda value: self._edit(seed=value))
        self.psi.valueChanged.connect(lambda value: self._edit(psi=value))
        self.samples.valueChanged.connect(lambda value: self._edit(samples=value or None))

    def display(self, settings: Settings) -> None:
        self._displaying = True
        self.algorithm.setCurrentIndex(self.algorithm.findData(settings.algorithm))
        self.provable.setCurrentIndex(int(settings.provable))
        self.eps.setValue(settings.eps)
        self.seed.setValue(min(settings.seed, LARGEST))
        self.psi.setValue(min(settings.psi or TEACHING_PSI, LARGEST))
        self.samples.setValue(min(settings.samples or 0, LARGEST))
        sized = settings.algorithm in ("peel", "sample")
        self.provable.setEnabled(sized)
        self.psi.setEnabled(sized and not settings.provable)
        self.samples.setEnabled(settings.algorithm == "sample" and not settings.provable)
        self.settings, self._displaying = settings, False

    def _edit(self, **field: Any) -> None:
        if not self._displaying:
            self.display(replace(self.settings, **field))
            self.edited.emit(field)


class SettingsDialog(Dialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, "Settings of the run")
        self.form = SettingsForm(settings, columns=1)
        why = prose(
            "ψ is the longest list of neighbours that the estimator reads. At the provable sizes "
            "a small scene is never estimated or sampled; teaching sizes show both, without the "
            "theorem's promise.",
            "muted",
        )
        self.fill(column(self.form, why), Buttons.Close)
        self.buttons.button(Buttons.Close).setAutoDefault(False)
        self.resize(360, self.heightForWidth(360))


class KeysDialog(Dialog):
    def __init__(self, parent: QWidget, menus: Iterable[QMenu]) -> None:
        super().__init__(parent, "Keys")
        groups = {menu.title().replace("&", ""): _keys_of(menu) for menu in menus}
        tables = [
            _table(title, keys) for title, keys in (groups | {"Mouse": MOUSE}).items() if keys
        ]
        self.text = QTextBrowser()
        self.text.setAccessibleName("Keys")
        self.text.setHtml(f"<table width='100%'><tr>{''.join(_columns(tables, 3))}</tr></table>")
        self.fill(column(self.text), Buttons.Close)
        self.resize_within_screen(1240, 700)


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


def keys_of(action: QAction) -> str:
    native = QKeySequence.SequenceFormat.NativeText
    return " or ".join(keys.toString(native) for keys in action.shortcuts()[:2])


def _number(name: str, text: str) -> float:
    try:
        return float(text.replace("−", "-").replace(QLocale().decimalPoint(), "."))
    except ValueError:
        raise ValueError(f"{name} is {text!r}, which is no number") from None


def _keys_of(menu: QMenu) -> dict[str, str]:
    keys: dict[str, str] = {}
    for action in menu.actions():
        if isinstance(inner := action.menu(), QMenu):
            keys |= _keys_of(inner)
        elif action.shortcuts():
            keys[action.text().replace("&", "").removesuffix("…")] = keys_of(action)
    return keys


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
    return [f"<td>{cell}</td>" for cell in columns]
