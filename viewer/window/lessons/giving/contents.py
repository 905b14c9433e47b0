"""The list of all pages, from which to jump to any."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QListWidget, QWidget

from viewer.lessons.texts import name_of
from viewer.render.text import plain
from viewer.views.table import VIEWS
from viewer.window.forms import Buttons, Dialog
from viewer.window.lessons.course import Course
from viewer.window.widgets import ROW_KEYS, column


def offer_pages(course: Course) -> None:
    """Open the list over the active window, so that from the console the audience sees nothing."""
    if course.lesson:
        ContentsDialog(QApplication.activeWindow() or course.files.window, course).open()


class ContentsDialog(Dialog):
    def __init__(self, parent: QWidget, course: Course) -> None:
        super().__init__(parent, "Go to a page")
        self.course, self.lesson, self.pages = course, course.lesson, course.all_pages
        self.words = QLineEdit(placeholderText="A page's number, or words on it")
        self.words.setAccessibleName("Find a page")
        self.list = QListWidget()
        self.list.setAccessibleName("Pages")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        is_course, parts_begun = self.pages[0][0] is not self.pages[-1][0], 0
        for part, number in self.pages:
            parts_begun += number == 0
            numeral = f"{parts_begun}.{number + 1}" if is_course else number + 1
            self.list.addItem(f"{numeral}   {plain(name_of(part.pages[number]))}")
        self.list.setCurrentRow(course.index)
        self.fill(column(self.words, self.list), Buttons.Ok | Buttons.Cancel)
        self.resize_within_screen(640, 560)
        self.words.textChanged.connect(self._find)
        self.list.itemClicked.connect(self.accept)
        self.accepted.connect(self._go)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows move through the list while the words are being typed."""
        if event.key() in ROW_KEYS:
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _find(self, words: str) -> None:
        words, found = words.strip().casefold(), []
        is_number = re.fullmatch(r"[\d.]+", words)
        for row, (part, number) in enumerate(self.pages):
            title, page = self.list.item(row).text(), part.pages[number]
            text = " ".join([title, page.text, VIEWS[page.view].title]).casefold()
            matches = title.startswith(words) if is_number else words in text
            self.list.setRowHidden(row, not matches)
            if matches:
                found.append(row)
        self.list.setCurrentRow(found[0] if found else -1)
        self.buttons.button(Buttons.Ok).setEnabled(bool(found))

    def _go(self) -> None:
        if self.course.lesson is self.lesson and self.list.currentRow() >= 0:
            self.course.go_to(*self.pages[self.list.currentRow()])
