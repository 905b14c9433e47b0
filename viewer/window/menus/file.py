"""The File menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from viewer.files.examples import EXAMPLES
from viewer.scene.figures import DRAWABLE
from viewer.window.lessons.writing.author import Author
from viewer.window.menus.export import ExportMenu
from viewer.window.menus.menu import Menu
from viewer.window.storage.exporting import Exporting
from viewer.window.storage.files import SceneFiles


class FileMenu(Menu):
    def __init__(
        self,
        window: QWidget,
        files: SceneFiles,
        exporting: Exporting,
        explain: Callable[[], None],
        author: Author,
    ) -> None:
        super().__init__("&File", window)
        self._files = files
        new = self.add_menu("&New")
        for kind in DRAWABLE:
            new.add(f"New &{kind.name}", partial(files.new, kind), "Ctrl+N" * (kind is DRAWABLE[0]))
        new.addSeparator()
        new.add("New &lesson", author.new_lesson)
        self.open = self.add("&Open…", files.choose_file, "Ctrl+O")
        self.add("&Import with options…", partial(files.choose_file, with_options=True), "Ctrl+I")
        self.recent = self.add_list("Open &recent", self._list_recent)
        self.examples = self.add_menu("E&xamples")
        self.examples.setToolTipsVisible(True)
        for name, (title, notice) in EXAMPLES.items():
            self.examples.add(title, partial(files.open_example, name)).setToolTip(notice)
        self.examples.add("Random…", files.open_random)
        self.addSeparator()
        self.add("&Save", lambda: author.store.save(), "Ctrl+S")
        self.add("Save &as…", lambda: author.store.save_as(), "Ctrl+Shift+S")
        self.export = ExportMenu(self, exporting, files.director)
        self.addMenu(self.export)
        self.add("A&bout this scene", explain)
        self.addSeparator()
        self.quit = self.add("&Quit", window.close, "Ctrl+Q")
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)

    def _list_recent(self, menu: Menu) -> None:
        for path in self._files.recent:
            menu.add(str(path).replace("&", "&&"), partial(self._files.open, path))
        if not self._files.recent:
            menu.addAction("No files yet").setEnabled(False)
