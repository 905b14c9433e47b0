"""The form for a page's text, with buttons that insert Markdown."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCursor
from PySide6.QtWidgets import QLabel, QLineEdit, QMenu, QSizePolicy

from viewer.lessons import Page
from viewer.lessons.prose import ROLE_LINKS, Action
from viewer.window.lessons.writing.fields import Form, TextBox, line, lines, switch
from viewer.window.widgets import Button, column, row

ValueEntries = Callable[[], Mapping[str, str]]  # for each name, its entry in a menu

FORMULAS = {
    "A formula": "x",
    "A fraction": r"\frac{m}{n}",
    "A power": "n^2",
    "A root": r"\sqrt{n}",
    "A sum": r"\sum_{v \in S} \deg(v)",
    "An inequality": r"a \le (2 + \varepsilon)\, b",
    "A running time": r"O(n \log n)",
}
INSTRUCTIONS = {  # with example text for each
    Action.POINT: "Point at a shape",
    Action.NEW_COINS: "Press R for new coins",
    Action.QUERY: "Click another shape",
    Action.OTHER: "Drag a shape",
}
TICKS = {
    "markdown": "Markdown and maths in the text",
    "optional": "Leave out of the short route",
    "scene_specific": "Hide the words once the scene is edited",
}
_STYLE_KEYS = QKeySequence.StandardKey.Bold, QKeySequence.StandardKey.Italic  # as in `buttons`


class ValuesMenu(QMenu):
    """Lists the values of the step on the stage, each time it opens."""

    def __init__(self, parent: Form, values: ValueEntries, choose: Callable[[str], None]) -> None:
        super().__init__(parent)
        self.values, self.choose = values, choose
        self.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.clear()
        for name, entry in self.values().items():
            self.addAction(entry, partial(self.choose, name))
        if self.isEmpty():
            self.addAction("This step has no values").setEnabled(False)


class TextForm(Form):
    def __init__(self, values: ValueEntries) -> None:
        super().__init__()
        heading = self.bind("heading", "Heading", line("Heading: the page's one claim"))
        text = self.bind("text", "Text", lines(6, "What to look at, and why. Maths goes in $…$."))
        assert isinstance(heading, QLineEdit) and isinstance(text, TextBox)
        self.heading, self.text = heading, text
        text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.MinimumExpanding)
        captions = self.bind("captions", "Captions", lines(2, "Captions: a line for each step."))
        notes = self.bind("notes", "Speaker's notes", lines(3, "Only the speaker sees these."))
        ticks = (self.bind(key, name, switch(name)) for key, name in TICKS.items())
        self.buttons = self._buttons(values)
        words = self.heading, row(*self.buttons, (None, 1), spacing=3), (text, 1), captions
        self.rows.addRow(column(*words, QLabel("Speaker's notes"), notes, *ticks, spacing=5))
        self.setTabOrder(self.heading, text)
        heading.returnPressed.connect(text.setFocus)
        text.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Ctrl+B and Ctrl+I work in the text."""
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.KeyRelease:
            return False
        for keys, button in zip(_STYLE_KEYS, self.buttons, strict=False):
            if event.matches(keys):
                event.accept()  # which also takes the keys from the menus
                if event.type() == QEvent.Type.KeyPress:
                    button.click()
                return True
        return False

    def display(self, record: Page) -> None:
        super().display(record)
        for button in self.buttons:
            button.setEnabled(record.markdown)

    def _buttons(self, values: ValueEntries) -> list[Button]:
        maths, marks = QMenu(self), QMenu(self)
        for name, latex in FORMULAS.items():
            maths.addAction(f"{name}\t{latex}", partial(self._wrap, "$", latex, "$"))
        maths.addAction("On a line of its own", partial(self._wrap, "$$", "x", "$$"))
        for link in ROLE_LINKS:
            marks.addAction(f"Colour: {link[1:]}", partial(self._wrap, "[", link[1:], f"]({link})"))
        marks.addSeparator()
        for action, words in INSTRUCTIONS.items():
            marks.addAction(
                f"Instruction: {words}", partial(self._wrap, "[", words, f"]({action.value})")
            )
        tips = {
            Button("B", partial(self._wrap, "**", "bold", "**")): "Bold (Ctrl+B)",
            Button("I", partial(self._wrap, "*", "italic", "*"), "B"): "Italic (Ctrl+I)",
            Button("List", self._make_list): "Make the selected lines a list",
            Button("Maths ▾", maths): "A formula in LaTeX",
            Button("Mark ▾", marks): "Colour words, or mark an instruction for web pages",
            Button(
                "Value ▾", ValuesMenu(self, values, self._insert_value)
            ): "A number that stays true",
        }
        for button, tip in tips.items():
            button.setToolTip(tip)
            button.setAccessibleName(tip)
        return list(tips)

    def _wrap(self, before: str, example: str, after: str) -> None:
        """Wrap the selection in markup. With none, insert `example`, selected to be typed over."""
        cursor = self.text.textCursor()
        selected = cursor.selection().toPlainText()
        words = selected.strip() or example
        lead, _, trail = selected.partition(words)  # Markdown allows no space inside its marks
        cursor.insertText(f"{lead}{before}{words}{after}{trail}")
        if not selected.strip():
            back = QTextCursor.MoveOperation.PreviousCharacter
            cursor.movePosition(back, n=len(after))
            cursor.movePosition(back, QTextCursor.MoveMode.KeepAnchor, len(words))
        self.text.setTextCursor(cursor)
        self.text.setFocus()

    def _make_list(self) -> None:
        cursor = self.text.textCursor()
        end = cursor.selectionEnd()
        cursor.setPosition(self.text.document().findBlock(cursor.selectionStart()).position())
        cursor.setPosition(end, QTextCursor.MoveMode.KeepAnchor)
        items = cursor.selection().toPlainText().split("\n")
        cursor.insertText("\n".join(f"- {item.removeprefix('- ')}" for item in items))
        self.text.setFocus()

    def _insert_value(self, name: str) -> None:
        self.text.insertPlainText(f"{{{name}}}")
        self.text.setFocus()
