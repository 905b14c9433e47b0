"""What the menus are made of."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TypeVar

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

Option = TypeVar("Option")
Test = Callable[[], object]
DIRECTIONS = {"Left": (-1, 0), "Right": (1, 0), "Up": (0, 1), "Down": (0, -1)}


class Command(QAction):
    """An action that finds out for itself whether it is enabled and ticked."""

    def __init__(self, menu: QMenu, text: str, enabled: Test | None, checked: Test | None) -> None:
        super().__init__(text, menu, checkable=checked is not None)
        self.wording, self._enabled, self._checked = text, enabled, checked
        # Or macOS would move entries that begin with "About" or "Settings" to its own menu.
        self.setMenuRole(QAction.MenuRole.NoRole)

    @property
    def name(self) -> str:
        return self.text().replace("&", "").removesuffix("…")

    @property
    def keys(self) -> str:
        native = QKeySequence.SequenceFormat.NativeText
        return " or ".join(keys.toString(native) for keys in self.shortcuts()[:2])

    def set_keys(self, *keys: str) -> None:
        self.setShortcuts([QKeySequence(key) for key in keys if key])
        self.retitle(self.text())

    def retitle(self, text: str) -> None:
        self.setText(text)
        self.setToolTip(f"{self.name} ({self.keys})" if self.keys else self.name)

    def refresh(self) -> None:
        if self._enabled:
            self.setEnabled(bool(self._enabled()))
        if self._checked:
            self.setChecked(bool(self._checked()))


class Menu(QMenu):
    """A subclass keeps, as attributes, the commands and submenus that buttons stand for."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.menuAction().setMenuRole(QAction.MenuRole.NoRole)

    def add(
        self,
        text: str,
        does: Callable[[], object],
        *keys: str,
        enabled: Test | None = None,
        checked: Test | None = None,
    ) -> Command:
        command = Command(self, text, enabled, checked)
        command.set_keys(*keys)
        command.triggered.connect(lambda: does())
        self.addAction(command)
        return command

    def add_choices(
        self,
        options: Mapping[Option, tuple[str, str]],
        choose: Callable[[Option], None],
        current: Test,
    ) -> dict[Option, Command]:
        """One command for each option, given its text and key. The current one is ticked."""
        group, commands = QActionGroup(self), {}
        for option, (text, key) in options.items():
            is_current = partial(lambda option: current() == option, option)
            commands[option] = self.add(text, partial(choose, option), key, checked=is_current)
            group.addAction(commands[option])
        return commands

    def add_menu(self, title: str) -> "Menu":
        self.addMenu(menu := Menu(title, self))
        return menu

    def add_list(self, title: str, fill: Callable[["Menu"], None]) -> "Menu":
        """A submenu that is emptied and filled again each time it opens."""
        menu = self.add_menu(title)
        menu.aboutToShow.connect(menu.clear)
        menu.aboutToShow.connect(partial(fill, menu))
        return menu

    def commands(self) -> list[Command]:
        """In order, with those of the submenus."""
        return self.findChildren(Command)
