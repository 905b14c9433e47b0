"""The Edit menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import TOOLS
from viewer.window.menus.menu import DIRECTIONS, Menu
from viewer.window.models.histories import Histories
from viewer.window.storage.files import SceneFiles


class EditMenu(Menu):
    def __init__(
        self,
        window: QWidget,
        editor: Editor,
        files: SceneFiles,
        history: Histories,
        escape: Callable[[], None],
    ) -> None:
        super().__init__("&Edit", window)

        def selected() -> int:
            return len(editor.document.selection)

        self.undo = self.add("&Undo", history.undo, "Ctrl+Z", enabled=history.can_undo)
        self.redo = self.add(
            "&Redo", history.redo, "Ctrl+Shift+Z", "Ctrl+Y", enabled=history.can_redo
        )
        self.addSeparator()
        tools = {tool: (tool, key) for tool, key in zip(TOOLS, "DSAEH", strict=True)}
        self.tools = self.add_choices(tools, editor.use, lambda: editor.tool)
        self.addSeparator()
        self.add_disk = self.add("Add a disk…", editor.add, "Shift+D")
        self.type_values = self.add("Type values…", editor.type_values, "F2")
        self.duplicate = self.add("Duplicate", editor.duplicate, "Ctrl+D", enabled=selected)
        self.delete = self.add("Delete", editor.delete, "Del", "Backspace", enabled=selected)
        moves = self.add_menu("Move the selection")
        for name, direction in DIRECTIONS.items():
            moves.add(f"Move {name.lower()}", partial(editor.nudge, *direction), f"Alt+{name}")
        self.add("Paste a table", files.paste, "Ctrl+V")
        self.addSeparator()
        self.add("Select all", editor.select_all, "Ctrl+A")
        self.add("Point at the next disk", partial(editor.visit, 1), "]", "J")
        self.add("Point at the previous disk", partial(editor.visit, -1), "[", "K")
        self.add("Choose that disk", editor.pick, "X")
        self.add("Cancel or deselect", escape, "Esc")
