"""The Regions menu. Its exports also stand at the top of the Export menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.window.lessons.course import Course
from viewer.window.menus.menu import Menu
from viewer.window.results.exports import REPORTS, TABLES
from viewer.window.results.view import Results


class RegionsMenu(Menu):
    def __init__(self, window: QWidget, results: Results, export: Menu, course: Course) -> None:
        super().__init__("Re&gions", window)
        search, exports = results.search, results.exports
        self.show_regions = self.add(
            "Find the regions",
            results.show_regions,
            "Ctrl+G",
            enabled=lambda: not (search.is_shown or course.lesson),
        )
        self.add("Show how it was found", results.show_steps, enabled=lambda: search.is_shown)
        for text, key, does in (
            ("Go to the list of regions", "Ctrl+Shift+G", results.ranking.list.setFocus),
            ("Add a filter", "Ctrl+Shift+F", results.filters.begin),
            ("Search the rows", "Ctrl+F", results.table.words.setFocus),
        ):
            self.add(text, does, key, enabled=lambda: search.is_shown)
        self.addSeparator()
        top = export.actions()[0]
        for suffix in REPORTS | TABLES:
            text = "A report on the regions" if suffix in REPORTS else "The regions' rows"
            ready = partial(exports.can_write, suffix)
            command = self.add(f"{text} ({suffix})…", partial(exports.write, suffix), enabled=ready)
            export.insertAction(top, command)
        export.insertSeparator(top)
