"""Forms that edit a lesson's records, and refuse what a lesson file could not hold."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal, SignalInstance
from PySide6.QtGui import QKeyEvent, QKeySequence, QTextCursor, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QSizePolicy,
    QWidget,
)

from viewer.lessons.keys import RULES
from viewer.lessons.lesson import MAX_LETTERS
from viewer.views.quiz import number_in, number_text
from viewer.window.widgets import row

_UNDO_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
_REFUSED = object()


@dataclass(frozen=True)
class FormField:
    """A widget and the value in it. `read` gives it as a lesson file would hold it."""

    widget: QWidget
    read: Callable[[], Any]
    write: Callable[[Any], None]
    changed: SignalInstance


class Form(QWidget):
    """Shows an immutable record, and emits a new one for each edit."""

    edited = Signal(object, object)  # the new record, and the key if it is being typed
    refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.record: Any = None
        self.fields: dict[str, FormField] = {}
        self._displaying = False
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setVerticalSpacing(5)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def bind(self, key: str, name: str, field: FormField) -> QWidget:
        """Bind the field to the record's `key`. Returns its widget, for the caller to lay out."""
        self.fields[key] = field
        field.widget.setAccessibleName(name)
        if isinstance(field.widget, QLineEdit) and (wanted := RULES[key].wanted) != "text":
            field.widget.setToolTip(wanted[0].upper() + wanted[1:])
        field.changed.connect(partial(self._field_changed, key))
        return field.widget

    def add(self, key: str, name: str, field: FormField, *beside: QWidget) -> QLayout:
        layout = row((self.bind(key, name, field), 1), *beside, spacing=4)
        self.rows.addRow(name, layout)
        return layout

    def display(self, record: Any) -> None:
        self.record, self._displaying = record, True
        for key, field in self.fields.items():
            if self._read(key) != (value := getattr(record, key)):  # a write moves the cursor
                field.write(value)
        self._displaying = False

    def change(self, **values: Any) -> None:
        self.edited.emit(replace(self.record, **values), None)

    def _read(self, key: str) -> Any:
        value, rule = self.fields[key].read(), RULES[key]
        return rule.convert(value) if value is None or rule.holds(value) else _REFUSED

    def _field_changed(self, key: str, *_: object) -> None:
        if self._displaying:
            return
        if (value := self._read(key)) is _REFUSED:
            name = self.fields[key].widget.accessibleName()
            self.refused.emit(f"{name} must be {RULES[key].wanted}.")
        else:
            self.refused.emit("")
            is_tick = isinstance(value, bool | frozenset)
            self.edited.emit(replace(self.record, **{key: value}), None if is_tick else key)


class TextBox(QPlainTextEdit):
    """At least `lines` high. Tab leaves it."""

    def __init__(self, lines: int, hint: str) -> None:
        super().__init__(placeholderText=hint, tabChangesFocus=True, undoRedoEnabled=False)
        self.lines = lines
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)

    def sizeHint(self) -> QSize:
        return QSize(100, self.lines * self.fontMetrics().lineSpacing() + 14)

    minimumSizeHint = sizeHint

    def put(self, text: str) -> None:
        self.setPlainText(text)
        self.moveCursor(QTextCursor.MoveOperation.End)


class Chooser(QComboBox):
    """Never widens its form, and lets the wheel scroll past it."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(24)
        self.values: list[Any] = []

    def offer(self, options: Mapping[Any, str]) -> None:
        """Set the options, given as a map from value to title."""
        if self.values != list(options):
            self.values = list(options)
            self.clear()
            self.addItems(list(options.values()))

    def field(self) -> FormField:
        def read() -> Any:
            return self.values[self.currentIndex()]

        def write(value: Any) -> None:
            self.setCurrentIndex(self.values.index(value))

        return FormField(self, read, write, self.activated)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _UndoKeyFilter(QObject):
    """Passes Undo and Redo to the window, so that typing shares one history with other edits."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        return overriding and isinstance(event, QKeyEvent) and any(map(event.matches, _UNDO_KEYS))


def line(hint: str = "") -> FormField:
    box = _line_edit(hint)
    return FormField(box, box.text, box.setText, box.textChanged)


def lines(count: int, hint: str = "") -> FormField:
    box = TextBox(count, hint)
    box.installEventFilter(_UndoKeyFilter(box))
    return FormField(box, box.toPlainText, box.put, box.textChanged)


def switch(text: str) -> FormField:
    box = QCheckBox(text)
    return FormField(box, box.isChecked, box.setChecked, box.toggled)


def number(text: str) -> Any:
    """Parse a number, as an int if whole, which counts need. Other text is returned as a name."""
    try:
        value = float(text) if (read := number_in(text)) is None else read  # such as 1e-5
    except ValueError:
        return text.strip(" {}")
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _number_or_name(value: float | str) -> str:
    return value if isinstance(value, str) else number_text(value)


def typed(
    hint: str,
    empty: Any = None,
    parse: Callable[[str], Any] = number,
    show: Callable[[Any], str] = _number_or_name,
) -> FormField:
    """A text field read by `parse`. Blank text means `empty`, which `hint` describes."""
    box = _line_edit(hint)

    def write(value: Any) -> None:
        box.setText("" if value in (empty, None) else show(value))
        box.setCursorPosition(0)

    return FormField(
        box, lambda: parse(box.text()) if box.text().strip() else empty, write, box.textChanged
    )


def numbers(hint: str, empty: Any = None) -> FormField:
    def parse(text: str) -> list[Any]:
        return [number(part) for part in re.findall(r"[^\s,]+", text)]

    return typed(hint, empty, parse, lambda values: ", ".join(map(number_text, values)))


def _line_edit(hint: str) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, maxLength=MAX_LETTERS)
    box.installEventFilter(_UndoKeyFilter(box))
    return box
