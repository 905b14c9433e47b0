"""The menu bar."""

from dataclasses import dataclass

from PySide6.QtWidgets import QMenuBar

from viewer.scene.figures import Kind
from viewer.window.menus.edit import EditMenu
from viewer.window.menus.file import FileMenu
from viewer.window.menus.help import HelpMenu
from viewer.window.menus.inside import InsideMenu
from viewer.window.menus.learn import LearnMenu
from viewer.window.menus.menu import Command
from viewer.window.menus.regions import RegionsMenu
from viewer.window.menus.run import RunMenu
from viewer.window.menus.view import ViewMenu
from viewer.window.menus.why import WhyMenu


@dataclass(frozen=True)
class Menus:
    """Commands are found by attribute, as in `menus.view.zoom_to_fit`."""

    file: FileMenu
    edit: EditMenu
    run: RunMenu
    view: ViewMenu
    regions: RegionsMenu
    why: WhyMenu
    inside: InsideMenu
    learn: LearnMenu
    help: HelpMenu

    def install(self, bar: QMenuBar) -> None:
        for menu in vars(self).values():
            bar.addMenu(menu)
        bar.window().addActions(self.commands())  # so that the keys work while the bar is hidden
        for command in self.commands():
            command.triggered.connect(lambda: self.refresh())

    def commands(self) -> list[Command]:
        return [command for menu in vars(self).values() for command in menu.commands()]

    def refresh(self) -> None:
        for command in self.commands():
            command.refresh()

    def reword(self, kind: Kind) -> None:
        """The menus that speak of the open scene. Others name examples, files and lessons."""
        for menu in self.edit, self.run, self.view, self.regions, self.why, self.inside:
            for command in menu.commands():
                command.retitle(kind.worded(command.wording))
