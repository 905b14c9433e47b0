"""The Inside menu: views of how an algorithm works, and experiments."""

from functools import partial

from PySide6.QtWidgets import QWidget

from algorithms.steps import Options
from viewer.views.table import INSIDE_VIEWS
from viewer.window.appearance import Appearance
from viewer.window.dialogs.compare import CompareDialog
from viewer.window.dialogs.plots import ExperimentDialog, RepeatDialog
from viewer.window.menus.menu import Menu
from viewer.window.models.director import Director


class InsideMenu(Menu):
    def __init__(self, window: QWidget, director: Director, appearance: Appearance) -> None:
        super().__init__("&Inside", window)
        self._window, self._director, self._appearance = window, director, appearance
        views = {
            key: (name, f"Ctrl+{number}")
            for number, (key, name) in enumerate(INSIDE_VIEWS.items(), 1)
        }
        self.add_choices(views, director.look, lambda: director.view)
        self.addSeparator()
        self.repeat = self.add(
            "Repeat 1,000 times…",
            self._repeat,
            "Ctrl+R",
            enabled=lambda: director.showing and director.showing.query,
        )
        self.add("Compare…", self._compare, "C", enabled=lambda: director.facts)
        self.add("Experiment…", self._experiment, "M", enabled=lambda: director.facts)

    def _compare(self) -> None:
        if facts := self._director.facts:
            dialog = CompareDialog(self._window, self._appearance, facts, self._director.settings)
            dialog.savings_asked.connect(partial(self._director.look, "savings"))
            dialog.open()

    def _experiment(self) -> None:
        if facts := self._director.facts:
            options = Options(self._director.settings.eps, self._director.settings.seed)
            ExperimentDialog(self._window, self._appearance, facts, options).open()

    def _repeat(self) -> None:
        facts, showing = self._director.facts, self._director.showing
        if facts and showing and showing.query:
            seed = self._director.settings.seed
            RepeatDialog(self._window, self._appearance, facts, showing.query, seed).open()
