"""Forms that edit the fields of a frozen dataclass."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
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

from viewer.lessons.keys import Rule
from viewer.lessons.lesson import MOST_LETTERS
from viewer.lessons.marking import number_in, number_text
from viewer.window.widgets import row

_UNDO_KEYS = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo


@dataclass(frozen=True)
class FormField:
    """A widget and the value in it. `read` raises ValueError, saying what the value must be."""

    widget: QWidget
    read: Callable[[], Any]
    write: Callable[[Any], None]
    changed: SignalInstance


class Form(QWidget):
    """Shows a record, and tells of each edit with a new one."""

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
        """The field's widget, to be laid out by the caller."""
        self.fields[key] = field
        field.widget.setAccessibleName(name)
        field.changed.connect(partial(self._take, key))
        return field.widget

    def add(self, key: str, name: str, field: FormField, *beside: QWidget) -> None:
        self.rows.addRow(name, row((self.bind(key, name, field), 1), *beside, spacing=4))

    def add_wide(self, part: QWidget | QLayout) -> None:
        self.rows.addRow(part)

    def display(self, record: Any) -> None:
        self.record = record
        with self.quietly():
            for key, field in self.fields.items():
                if not _holds(field, getattr(record, key)):
                    field.write(getattr(record, key))

    def change(self, **values: Any) -> None:
        self.edited.emit(replace(self.record, **values), None)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Meanwhile, what changes in the widgets is no edit."""
        was, self._displaying = self._displaying, True
        try:
            yield
        finally:
            self._displaying = was

    def _take(self, key: str, *_: object) -> None:
        if self._displaying:
            return
        field = self.fields[key]
        try:
            value = field.read()
        except ValueError as error:
            self.refused.emit(f"{field.widget.accessibleName()} must be {error}.")
            return
        self.refused.emit("")
        typing = None if isinstance(field.widget, QCheckBox) else key
        self.edited.emit(replace(self.record, **{key: value}), typing)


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

    def offer(self, options: Mapping[Any, str]) -> None:
        """The title of each value."""
        if [self.itemData(i) for i in range(self.count())] != list(options):
            self.clear()
            for value, title in options.items():
                self.addItem(title, value)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class _WindowUndoes(QObject):
    """Leaves Undo and Redo to the window, so that typing shares one history with all else."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride
        return overriding and isinstance(event, QKeyEvent) and any(map(event.matches, _UNDO_KEYS))


def line(hint: str = "") -> FormField:
    box = _line_edit(hint)
    return FormField(box, box.text, box.setText, box.textChanged)


def lines(count: int, hint: str = "") -> FormField:
    box = TextBox(count, hint)
    box.installEventFilter(_WindowUndoes(box))
    return FormField(box, box.toPlainText, box.put, box.textChanged)


def switch(text: str) -> FormField:
    box = QCheckBox(text)
    return FormField(box, box.isChecked, box.setChecked, box.toggled)


def one_of(options: Mapping[Any, str], box: Chooser | None = None) -> FormField:
    chooser = box or Chooser()
    chooser.offer(options)

    def write(value: Any) -> None:
        chooser.setCurrentIndex(chooser.findData(value))

    return FormField(chooser, chooser.currentData, write, chooser.activated)


def typed(
    rule: Rule,
    hint: str = "",
    *,
    empty: Any = ...,
    parse: Callable[[str], Any] | None = None,
    show: Callable[[Any], str] = number_text,
) -> FormField:
    """A number, or what `parse` makes, that must pass the file's own rule.

    If `empty` is given, no text stands for it, and `hint` says what it means.
    """
    box, (holds, wanted) = _line_edit(hint), rule
    box.setToolTip(wanted[0].upper() + wanted[1:])

    def read() -> Any:
        if not box.text().strip() and empty is not ...:
            return empty
        if not holds(value := (parse or number)(box.text())):
            raise ValueError(wanted)
        return tuple(value) if isinstance(value, list) else value

    def write(value: Any) -> None:
        box.setText("" if value == empty else show(value))
        box.setCursorPosition(0)

    return FormField(box, read, write, box.textChanged)


def number(text: str) -> float | None:
    """An int where it is whole, as the rules for counts demand."""
    value = number_in(text)
    return int(value) if value is not None and value.is_integer() and abs(value) < 2**53 else value


def _line_edit(hint: str) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, maxLength=MOST_LETTERS)
    box.installEventFilter(_WindowUndoes(box))
    return box


def _holds(field: FormField, value: Any) -> bool:
    try:
        return bool(field.read() == value)
    except ValueError:
        return False
