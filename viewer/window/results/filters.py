"""The filters in force, and a form that adds one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy, QWidget

from viewer.files.rows.filtering import ColumnSummary, filtered, summarise
from viewer.files.rows.grouping import all_groups
from viewer.files.rows.scenetable import column_names
from viewer.scene import Scene
from viewer.scene.filters import SIGNS, Condition, Filters
from viewer.window.forms import choice
from viewer.window.models.document import Document
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import Button, Line, column, holding, prose, replace_widgets, row
from viewer.wording import counted

PAUSE_MS = 200  # the pause in typing after which the rows are counted


class FilterForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.lister, self.counter = Worker(self), Worker(self)
        self.left, self.message = Line("muted"), prose(name="muted")
        self.in_force = column(spacing=2)
        self.column, self.sign, self.value = (
            _combo_box("Column"),
            choice(SIGNS),
            _combo_box("Value"),
        )
        self.column.setPlaceholderText("Column")
        self.sign.setAccessibleName("Comparison")
        self.value.setLineEdit(typed := QLineEdit(placeholderText="Value"))
        self.value.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.value.setCompleter(None)  # type: ignore[arg-type]
        self.keep = Button("Keep", self._apply)
        title = row(prose("Filters", "strong"), (self.left, 1))
        form = row((self.column, 1), self.sign, (self.value, 1), self.keep, spacing=4)
        self.setLayout(column(title, self.in_force, self.message, form, spacing=4))
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._count)
        self._summary: ColumnSummary | None = None
        self._has_own_sign = False  # the user chose the comparison, so it is not guessed
        self.column.activated.connect(self._list_values)
        self.sign.activated.connect(self._sign_chosen)
        self.value.activated.connect(self._value_chosen)
        typed.textEdited.connect(self._edited)
        typed.returnPressed.connect(self._apply)
        self.document.opened.connect(self._follow)
        self.document.edited.connect(self._follow)
        self._follow()

    def begin(self) -> None:
        self.column.setFocus()
        self.column.showPopup()

    def _new_filters(self) -> Filters:
        """The filters plus the form's condition, replacing one of equal column and sign (not ≠)."""
        names, at = column_names(self.document.scene), self.column.currentIndex()
        is_plain = names.index(names[at]) == at and not set(names[at]) & set("=<>!")
        name = names[at] if is_plain else str(at + 1)
        new = Condition(name, self.sign.currentData(), self.value.currentText().strip())
        filters = self.document.scene.filters
        for old in filters.conditions:
            if (old.column, old.operator) == (new.column, new.operator) and old.operator != "!=":
                filters = filters.without(old)
        return filters | Filters((new,))

    def _apply(self) -> None:
        if self.column.currentIndex() >= 0:
            self.lister.finish()  # it may still change the comparison
            self._pause.stop()
            self.counter.drop()
            self._filter("Filter the rows", self._new_filters())

    def _filter(self, stage: str, filters: Filters) -> None:
        self.document.transform(stage, partial(filtered, filters=filters), self._show_error)

    def _list_values(self) -> None:
        self._clear_value()
        self._enable(True)
        self._say("Reading its values…")
        self.value.setFocus()
        task = partial(summarise, self.document.scene, self.column.currentIndex())
        self.lister.submit("Reading the column", task, self._show_values, self._show_error)

    def _show_values(self, found: ColumnSummary) -> None:
        self._summary, typed = found, self.value.currentText()
        for text, count in found.commonest:
            self.value.addItem(f"{text or '(blank)'}   ({count:,})", text)
        self.value.setCurrentIndex(-1)
        self.value.setEditText(typed)
        self.value.view().setMinimumWidth(min(self.value.view().sizeHintForColumn(0) + 30, 400))
        if found.span and not self._has_own_sign:
            self.sign.setCurrentText("≤")
        self._edited()

    def _sign_chosen(self) -> None:
        self._has_own_sign = True
        self._edited()

    def _value_chosen(self, at: int) -> None:
        self.value.setEditText(self.value.itemData(at))
        self._count()

    def _edited(self) -> None:
        self.counter.drop()
        if self.value.currentText():
            self._pause.start()
        else:
            self._pause.stop()
            self._say(f"It holds {self._summary}." if self._summary else "Reading its values…")

    def _count(self) -> None:
        if self.column.currentIndex() >= 0:
            task = partial(filtered, self.document.scene, replace(self._new_filters(), group=None))
            self.counter.submit("Counting the rows", task, self._show_count, self._show_error)

    def _show_count(self, scene: Scene) -> None:
        self._say(f"That keeps {counted(len(scene), 'row')}. Press Enter or Keep.")

    def _show_error(self, error: Exception) -> None:
        message = message_of(error).removesuffix(".")
        self._say(f"{message[:1].upper()}{message[1:]}.", "warning")

    def _say(self, text: str, style: str = "muted") -> None:
        self.message.setObjectName(style)
        self.message.style().polish(self.message)
        self.message.setText(text or "Choose a column to keep only some of the rows.")

    def _enable(self, has_column: bool) -> None:
        for widget in self.sign, self.value, self.keep:
            widget.clearFocus()  # so that Ctrl+Z undoes the filter, and not the typing
            widget.setEnabled(has_column)

    def _clear_value(self) -> None:
        self._pause.stop()
        self.lister.drop()
        self.counter.drop()
        self._summary, self._has_own_sign = None, False
        self.sign.setCurrentText("=")
        self.value.clear()
        self._say("")

    def _follow(self) -> None:
        scene = self.document.scene
        self._clear_value()
        self.column.clear()
        self.column.addItems(column_names(scene))
        self._enable(False)
        total = counted(len(scene) + scene.hidden_count, "row")
        if replace(scene.filters, group=None):  # a chosen group is not shown as a filter
            self.left.setText(f"{len(all_groups(scene)):,} of {total} left")
        else:
            self.left.setText(f"all {total}")
        replace_widgets(self.in_force, self._chips(scene.filters))

    def _chips(self, filters: Filters) -> Iterator[QWidget]:
        for condition in filters.conditions:
            yield self._chip(condition.in_print, filters.without(condition))
        if filters.merge_duplicates:
            yield self._chip("duplicates merged", replace(filters, merge_duplicates=False))

    def _chip(self, text: str, others: Filters) -> QWidget:
        """The widget for one active filter, with a button that removes it, leaving `others`."""
        lift = Button(
            "✕",
            lambda: self._filter("Lift a filter", others),
            tip="Lift this filter",
        )
        lift.setAccessibleName(f"Lift the filter {text}")
        line = Line()
        line.setText(text)
        return holding(row((line, 1), lift), "chip", (8, 0, 0, 0))


def _combo_box(name: str) -> QComboBox:
    """A combo box that takes the width it is given, however long its entries are."""
    box = QComboBox(maxVisibleItems=20)
    box.setAccessibleName(name)
    box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return box
