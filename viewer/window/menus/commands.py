"""The rows of the table of commands, and the menus and actions that are built from them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from viewer.window.appearance import Appearance
from viewer.window.models.document import Document
from viewer.wording import Noun

Test = Callable[[], object]
MenuRole = QAction.MenuRole
SEPARATOR = None


@dataclass(frozen=True)
class Entry:
    """`text` is a template for `Noun.fill`. `keys` are separated by spaces."""

    text: str
    does: Callable[[], object]
    keys: str = ""
    enabled: Test | None = None
    checked: Test | None = None
    exclusive: bool = False  # one of its menu's radio buttons
    keys_in_present: str = ""  # overrides `keys` in Present
    tip: str = ""
    # With Qt's default, macOS would move all that begins with "About" or "Settings" to its menu.
    role: MenuRole = MenuRole.NoRole


@dataclass(frozen=True)
class Submenu:
    """If `rows` is a function, it is called whenever the menu opens, and its texts are literal."""

    title: str
    rows: "Sequence[Row] | Callable[[], Sequence[Entry]]"


Row = Entry | Submenu | None


class Command(QAction):
    """The QAction for an entry. It appends itself to the menu."""

    def __init__(self, menu: QMenu, entry: Entry) -> None:
        super().__init__(entry.text, menu, checkable=entry.checked is not None)
        self.entry = entry
        self.setMenuRole(entry.role)
        menu.addAction(self)
        self.triggered.connect(lambda: entry.does())

    @property
    def name(self) -> str:
        return _name(self.text())

    @property
    def keys(self) -> str:
        native = QKeySequence.SequenceFormat.NativeText
        return " or ".join(keys.toString(native) for keys in self.shortcuts()[:2])

    def label(self, noun: Noun, presenting: bool) -> None:
        """Set the text, the keys and the tooltip."""
        entry = self.entry
        keys = entry.keys_in_present if presenting and entry.keys_in_present else entry.keys
        self.setText(noun.fill(entry.text))
        self.setShortcuts([QKeySequence(key) for key in keys.split()])
        self.setToolTip(entry.tip or (f"{self.name} ({self.keys})" if keys else self.name))

    def refresh(self) -> None:
        if self.entry.enabled:
            self.setEnabled(bool(self.entry.enabled()))
        if self.entry.checked:
            self.setChecked(bool(self.entry.checked()))


class Menus:
    """Fills the menu bar. Commands and menus are looked up by text, without "&" or "…"."""

    def __init__(
        self,
        window: QMainWindow,
        table: Sequence[Submenu],
        document: Document,
        appearance: Appearance,
    ) -> None:
        self._window, self._document, self._appearance = window, document, appearance
        self._commands: list[Command] = []
        self._menus: dict[str, QMenu] = {}
        self._labelled_for: tuple[Noun, bool] | None = None
        self.titles = [_name(submenu.title) for submenu in table]
        for submenu in table:
            window.menuBar().addMenu(self._build(submenu, window))
        window.addActions(self._commands)  # so that the keys work while their menu is hidden
        self.refresh()

    def menu(self, title: str) -> QMenu:
        return self._menus[title]

    def command(self, text: str) -> Command:
        return next(each for each in self._commands if _name(each.entry.text) == text)

    def commands(self, title: str = "") -> list[Command]:
        """The commands of the named menu and its submenus, or all commands if none is named."""
        return self.menu(title).findChildren(Command) if title else self._commands

    def refresh(self) -> None:
        noun, presenting = self._document.scene.kind.noun, self._appearance.presenting
        if self._labelled_for != (noun, presenting):
            self._labelled_for = noun, presenting
            for command in self._commands:
                command.label(noun, presenting)
        for command in self._commands:
            command.refresh()

    def pop_up(self, texts: Iterable[str | None], at: QPoint) -> None:
        menu = QMenu(self._window)
        for text in texts:
            menu.addAction(self.command(text)) if text else menu.addSeparator()
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(at)

    def _build(self, submenu: Submenu, parent: QMenu | QMainWindow) -> QMenu:
        menu = self._menus[_name(submenu.title)] = QMenu(submenu.title, parent)
        menu.menuAction().setMenuRole(MenuRole.NoRole)
        if callable(submenu.rows):
            menu.aboutToShow.connect(partial(_refill, menu, submenu.rows))
            return menu
        radio_buttons = QActionGroup(menu)
        for row in submenu.rows:
            if row is SEPARATOR:
                menu.addSeparator()
            elif isinstance(row, Submenu):
                menu.addMenu(self._build(row, menu))
            else:
                self._commands.append(command := Command(menu, row))
                command.triggered.connect(lambda: self.refresh())
                if row.exclusive:
                    radio_buttons.addAction(command)
                if row.tip:
                    menu.setToolTipsVisible(True)
        return menu


def _name(text: str) -> str:
    return text.replace("&", "").removesuffix("…")


def _refill(menu: QMenu, entries: Callable[[], Sequence[Entry]]) -> None:
    menu.clear()
    for entry in entries():
        Command(menu, entry).refresh()
