"""The settings of a run, and those of a random scene."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDoubleSpinBox,
    QGridLayout,
    QLabel,
    QSpinBox,
    QWidget,
)

from algorithms.solver import ALGORITHMS
from viewer.scene import Settings
from viewer.views.runs.recording import TEACHING_PSI
from viewer.views.runs.table import NAMES
from viewer.window.forms import Buttons, Dialog, choice, form, whole
from viewer.window.widgets import column, prose

LARGEST_WHOLE = 2**31 - 1


class RandomDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "A random scene")
        self.disks, self.seed = whole(1, 10_000_000, 100), _at_least(0, 0)
        self.fill(form({"Disks": self.disks, "Seed": self.seed}), Buttons.Ok | Buttons.Cancel)
        self.disks.selectAll()


class SettingsForm(QWidget):
    """Emits only the edited field, so that the widgets' rounding never changes the others."""

    edited = Signal(dict)

    def __init__(self, settings: Settings, columns: int) -> None:
        super().__init__()
        self.settings = settings
        self.algorithm = choice({name: key for key, name in NAMES.items()}, settings.algorithm)
        self.eps = QDoubleSpinBox(decimals=3, minimum=0.001, maximum=0.999, singleStep=0.05)
        self.eps.setKeyboardTracking(False)
        self.eps.setValue(settings.eps)
        self.provable = choice({"Teaching": False, "Provable": True}, settings.provable)
        self.seed = _at_least(0, settings.seed)
        self.psi = _at_least(1, settings.psi or TEACHING_PSI)
        self.samples = _at_least(0, settings.samples or 0)
        self.samples.setSingleStep(100)
        self._follow()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        names = "Algorithm", "ε", "Seed", "Sizes", "ψ", "Draws"
        fields = self.algorithm, self.eps, self.seed, self.provable, self.psi, self.samples
        for index, (name, field) in enumerate(zip(names, fields, strict=True)):
            field.setAccessibleName(name)
            grid.addWidget(QLabel(name), index // columns, index % columns * 2)
            grid.addWidget(field, index // columns, index % columns * 2 + 1)
        self.algorithm.activated.connect(lambda: self._edit(algorithm=self.algorithm.currentData()))
        self.provable.activated.connect(lambda: self._edit(provable=self.provable.currentData()))
        self.eps.valueChanged.connect(lambda value: self._edit(eps=value))
        self.seed.valueChanged.connect(lambda value: self._edit(seed=value))
        self.psi.valueChanged.connect(lambda value: self._edit(psi=value))
        self.samples.valueChanged.connect(
            lambda value: self._edit(samples=value or None, draws_per_disk=None)
        )

    def _edit(self, **field: Any) -> None:
        self.settings = replace(self.settings, **field)
        self._follow()
        self.edited.emit(field)

    def _follow(self) -> None:
        settings, each = self.settings, self.settings.draws_per_disk
        self.samples.setSpecialValueText(f"{each} per shape" if each else "Automatic")
        algorithm = ALGORITHMS[settings.algorithm]
        self.provable.setEnabled(algorithm.takes_psi or algorithm.takes_samples)
        self.psi.setEnabled(algorithm.takes_psi and not settings.provable)
        self.samples.setEnabled(algorithm.takes_samples and not settings.provable)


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


def _at_least(least: int, value: int) -> QSpinBox:
    return whole(least, LARGEST_WHOLE, min(value, LARGEST_WHOLE))
