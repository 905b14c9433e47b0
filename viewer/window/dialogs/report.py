"""The wording of a report, and the columns that it adds up and counts by."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from viewer.export.report import ReportOptions
from viewer.files.rows.scenetable import column_names
from viewer.files.rows.totals import summable_columns
from viewer.scene import Scene
from viewer.window.forms import Buttons, Dialog, form
from viewer.window.widgets import column, prose, row, tell
from viewer.wording import parse_noun


class ReportDialog(Dialog):
    chosen = Signal(object)  # the new options

    def __init__(self, parent: QWidget, scene: Scene, options: ReportOptions) -> None:
        super().__init__(parent, "Options of the report")
        self.title = QLineEdit(options.title or "", placeholderText="The densest regions of …")
        self.noun = QLineEdit(options.flags["noun"] or "", placeholderText="Such as towers")
        self.sums = _Columns("Add up", summable_columns(scene), options.sums)
        self.breakdowns = _Columns("Count by", column_names(scene), options.breakdowns)
        fields = form({"Title": self.title, f"Call the {scene.kind.noun.plural}": self.noun})
        lists = (
            column(prose(each.accessibleName(), "strong"), each)
            for each in (self.sums, self.breakdowns)
        )
        note = "Sums are written with the outlines too. If no column to count by is ticked, "
        hint = prose(note + "the report chooses up to three.", "muted")
        self.fill(column(fields, (row(*lists), 1), hint), Buttons.Ok | Buttons.Cancel)
        self.resize_within_screen(480, 420)

    def accept(self) -> None:
        try:
            noun = parse_noun(self.noun.text()) if self.noun.text().strip() else None
        except ValueError as error:
            tell(self, f"{error}.")
            return
        title = self.title.text().strip() or None
        self.chosen.emit(ReportOptions(title, noun, self.sums.ticked, self.breakdowns.ticked))
        super().accept()


class _Columns(QListWidget):
    def __init__(self, purpose: str, names: Sequence[str], ticked: Sequence[str]) -> None:
        super().__init__()
        self.setAccessibleName(purpose)
        for name in names:
            state = Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked
            QListWidgetItem(name, self).setCheckState(state)

    @property
    def ticked(self) -> list[str]:
        items = map(self.item, range(self.count()))
        return [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
