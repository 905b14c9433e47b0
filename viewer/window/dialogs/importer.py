"""The import dialog: the rows, the role of each column, and a live picture of what they give."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QLineEdit,
    QTableWidgetItem,
    QWidget,
)

from viewer.errors import Unclear
from viewer.files import (
    DECIMALS,
    EXTENT_ROLES,
    FAMILIES,
    LENGTHS,
    ORDERS,
    ROLES,
    SIZES,
    Loaded,
    Preview,
    ReadOptions,
    parse_body,
    parse_crs,
    parse_radius,
    preview,
)
from viewer.files.rows.grouping import all_groups
from viewer.marks import Transition
from viewer.render.canvas.picture import prepare_picture
from viewer.scene import BODIES
from viewer.scene.filters import Condition, parse_condition
from viewer.views.sketch import sketch
from viewer.window.appearance import Appearance
from viewer.window.editing.canvas import Canvas
from viewer.window.forms import Buttons, Dialog, choice, form, read_only_table
from viewer.window.models.document import blank
from viewer.window.models.flags import CONTROLS, naming_controls
from viewer.window.models.worker import Worker, message_of
from viewer.window.widgets import Button, column, holding, prose, row

RIVALS = ({"x", "lon"}, {"y", "lat"}, set(SIZES))  # one column at most per set
HINT = (
    "Say which columns give the place and the size of each disk, "
    "the corners of each box or its width and height, or the start and end of each interval."
)
ENCODINGS = {
    "Unicode (UTF-8)": "utf-8",
    "Arabic": "cp1256",
    "Baltic": "cp1257",
    "Central European": "cp1250",
    "Chinese, simplified": "gb18030",
    "Chinese, traditional": "big5",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Hebrew": "cp1255",
    "Japanese": "cp932",
    "Korean": "cp949",
    "Thai": "cp874",
    "Turkish": "cp1254",
    "Western": "cp1252",
}
# An "and" joins two conditions only if one follows it, so "Trinidad and Tobago" stays whole.
_AND = re.compile(r" and (?=(?:(?! and )[^=<>])+[=<>]|\s*$)")


class ImportDialog(Dialog):
    imported = Signal(object)
    another_asked = Signal()

    def __init__(
        self, parent: QWidget, appearance: Appearance, parsed: Preview, options: ReadOptions
    ) -> None:
        name = parsed.origin.name if isinstance(parsed.origin, Path) else "-"
        super().__init__(parent, "Import" if name == "-" else f"Import {name}")
        self.parsed, self.options, self.worker = parsed, options, Worker(self)
        self.loaded: Loaded | None = None
        self.roles: list[QComboBox] = []
        self.sheet = choice({name: name for name in parsed.sheets}, parsed.sheet)
        self.radius = QLineEdit(str(options.radius or ""), placeholderText="such as 25 km")
        self.unit = _optional_choice("as the header says", {u: u for u in LENGTHS}, options.unit)
        self.body = choice({body.title(): body for body in BODIES})
        self.body.setEditable(True)
        self.body.setEditText(options.body.capitalize())
        self.crs = QLineEdit(options.crs or "", placeholderText="such as EPSG:2154")
        self.encoding = _optional_choice("as found", ENCODINGS, options.encoding)
        # Pasted text has no encoding, and standard input cannot be read again.
        self.encoding.setEnabled(isinstance(parsed.origin, Path) and str(parsed.origin) != "-")
        self.sheet.setEnabled(str(parsed.origin) != "-")
        self.decimal = _optional_choice(
            "as found", {mark: mark for mark in DECIMALS}, options.decimal
        )
        self.scale = QLineEdit(f"{options.scale:.12g}")
        self._given_where = " and ".join(map(str, options.where))
        self.where = QLineEdit(self._given_where, placeholderText="such as score>0.5")
        self.by = QComboBox()
        orders = {order: key for key, order in ORDERS.items()}
        self.dates = _optional_choice("as found", orders, options.dates)
        self.skip = _checkbox("skip-bad-rows", options.skip_bad_rows)
        self.merge = _checkbox("merge-duplicates", options.merge_duplicates)
        self.open_ends = _checkbox("open-ends", options.open_ends)
        self.open_ends.setToolTip("Intervals or boxes that only meet do not touch")
        self.canvas = Canvas(appearance)
        self.message, self.notes = prose(name="warning"), prose(name="muted")
        self.table = read_only_table("The first rows", 1, 0)
        self.table.verticalHeader().setDefaultSectionSize(24)
        self.table.setMinimumHeight(200)
        self._offer_columns(options.by)
        self._lay_out()
        self._show_cells()
        self.sheet.activated.connect(self._change_sheet)
        for box in (self.unit, self.by, self.dates, self.decimal, self.encoding):
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.activated.connect(self._read)
        for line in (self.radius, self.scale, self.crs, self.where):
            line.textChanged.connect(self._read)
        self.body.editTextChanged.connect(self._read)
        for switch in (self.merge, self.open_ends, self.skip):
            switch.toggled.connect(self._read)
        self.radius.setFocus()
        self._read()

    def accept(self) -> None:
        while self.worker.job:  # a new encoding or sheet takes two jobs
            self.worker.finish()
        if self.loaded:
            super().accept()
            self.imported.emit(self.loaded)

    def _lay_out(self) -> None:
        forms = [
            form({CONTROLS[flag]: getattr(self, flag) for flag in flags.split()})
            for flags in ("radius unit scale crs body", "by where dates decimal encoding")
        ]
        self._sizes = forms[0]
        switches = row(self.merge, self.open_ends, self.skip, (None, 1), spacing=16)
        controls = row(*((each, 1) for each in forms), spacing=16)
        side = holding(column(controls, switches, self.message, self.notes, (None, 1)))
        side.setFixedWidth(720)
        picture = holding(row(self.canvas), "card", (2, 2, 2, 2))
        hint = row((prose(HINT, "strong"), 1), spacing=16)
        hint.addWidget(sheets := holding(form({CONTROLS["sheet"]: self.sheet})))
        sheets.setVisible(len(self.parsed.sheets) > 1)
        body = column(hint, (self.table, 4), (row(side, (picture, 1), spacing=12), 6))
        self.fill(body, Buttons.Open | Buttons.Cancel)
        self.status.addWidget(Button("Another file…", self._ask_for_another))
        self.status.addStretch()
        self.resize_within_screen(1100, 700)

    def _ask_for_another(self) -> None:
        self.reject()
        self.another_asked.emit()

    @property
    def _has_disks(self) -> bool:
        return not any(box.currentData() in EXTENT_ROLES for box in self.roles)

    def _offer_columns(self, by: str | None) -> None:
        """Create a role menu for each column, set to the guessed role, and fill "Group by"."""
        names = {"not used": None} | {role: role for role in ROLES}
        self.roles = [choice(names, role) for role in self.parsed.roles]
        self.table.setColumnCount(len(self.roles))
        for at, box in enumerate(self.roles):
            self.table.setCellWidget(0, at, box)
            box.activated.connect(self._resolve_roles)
        columns = {name: name for name in (*self.parsed.names, *filter(None, [by, self.parsed.by]))}
        self.by.clear()
        for text, value in ({"no groups": ""} | columns).items():
            self.by.addItem(text, value)
        self.by.setCurrentIndex(self.by.findData(self.parsed.by if by is None else by))

    def _change_sheet(self) -> None:
        self.options = replace(self.options, sheet=self.sheet.currentData())
        self._read()

    def _show_cells(self) -> None:
        parsed, table = self.parsed, self.table
        table.setRowCount(len(parsed.rows) + 1)
        table.setVerticalHeaderLabels(["Role", *map(str, range(1, len(parsed.rows) + 1))])
        columns = zip(self.roles, parsed.names, parsed.units, strict=False)
        for at, (box, name, unit) in enumerate(columns):
            box.setAccessibleName(f"Role of {name}")
            title = name[:40] + (f" [{unit}]" if unit and unit not in name else "")
            table.setHorizontalHeaderItem(at, QTableWidgetItem(title))
            for number, cells in enumerate(parsed.rows, 1):
                table.setItem(number, at, QTableWidgetItem(cells[at][:40]))
        table.ensurePolished()  # so that the cells are measured in the style sheet's font
        table.resizeColumnsToContents()

    def _resolve_roles(self) -> None:
        """Clear the roles that conflict with the one just chosen: rivals, and other shapes'."""
        chosen = next(box for box in self.roles if box is self.sender())
        role = chosen.currentData()
        rivals = {role}.union(*(roles for roles in RIVALS if role in roles))
        if families := [roles for roles in FAMILIES if role in roles]:
            rivals |= set(ROLES).difference(["label"], *families)
        for box in self.roles:
            if box is not chosen and box.currentData() in rivals:
                box.setCurrentIndex(0)
        if role in SIZES + EXTENT_ROLES:
            self.radius.clear()
        self._read()

    def _options(self) -> ReadOptions:
        """The options in the form. Fields that apply only to disks are ignored while hidden."""
        size, crs, body = "", "", "earth"
        if self._has_disks:
            size, crs, body = self.radius.text(), self.crs.text(), self.body.currentText()
        radius = parse_radius(size) if size.strip() else None
        roles = ((box.currentData(), number) for number, box in enumerate(self.roles, 1))
        return replace(
            self.options,
            columns={role: at for role, at in roles if role and not (radius and role in SIZES)},
            radius=radius,
            body=parse_body(body),
            crs=parse_crs(crs) if crs.strip() else None,
            encoding=self.encoding.currentData(),
            merge_duplicates=self.merge.isChecked(),
            unit=self.unit.currentData() if self._has_disks else None,
            decimal=self.decimal.currentData(),
            scale=_parse_factor(self.scale.text()),
            where=self._conditions(),
            by=None if self.by.currentData() == self.parsed.by else self.by.currentData(),
            dates=self.dates.currentData(),
            skip_bad_rows=self.skip.isChecked(),
            open_ends=self.open_ends.isChecked(),
        )

    def _conditions(self) -> tuple[Condition, ...]:
        if (text := self.where.text()) == self._given_where:  # a column's name may hold "and" too
            return self.options.where
        return tuple(map(parse_condition, filter(str.strip, _AND.split(text))))

    def _read(self) -> None:
        for field in self.radius, self.unit, self.crs, self.body:
            self._sizes.setRowVisible(field, self._has_disks)
        try:
            options = self._options()
        except ValueError as error:
            self.worker.drop()
            self._show_error(error)
            return

        self.notes.setText("Reading…")
        if (options.encoding, options.sheet) != self.parsed.given:
            read_again = partial(preview, self.parsed.origin, replace(options, columns={}))
            self.worker.submit("Reading", read_again, self._show_preview, self._show_error)
            return

        def read() -> Loaded:
            loaded = self.parsed.load(options)
            prepare_picture(loaded.scene)
            return loaded

        self.worker.submit("Reading", read, self._show_loaded, self._show_error)

    def _show_preview(self, parsed: Preview) -> None:
        before, self.parsed = self.parsed, parsed
        if (before.sheet, len(before.names)) != (parsed.sheet, len(parsed.names)):
            self._offer_columns(None)
        self._show_cells()
        self._read()

    def _show_loaded(self, loaded: Loaded) -> None:
        count = loaded.scene.kind.noun.count(len(all_groups(loaded.scene)))
        self._display(
            loaded, "\n".join(map(str, loaded.warnings)), " ".join([f"{count}.", *loaded.notes])
        )

    def _show_error(self, error: Exception) -> None:
        message = message_of(error)
        if isinstance(error, Unclear) and "--columns" in message:  # advice for the command line
            advice = "Choose in the “Role” menus, at the top of the columns."
            message = f"{message.partition(';')[0]}. {advice}"
        self._display(None, message)

    def _display(self, loaded: Loaded | None, message: str, notes: str = "") -> None:
        self.loaded, scene = loaded, (loaded or blank()).scene
        self.notes.setText(naming_controls(notes))
        self.message.setVisible(bool(message))
        self.message.setText(naming_controls(message))
        self.buttons.button(Buttons.Open).setEnabled(loaded is not None)
        self.canvas.display(scene, Transition.still(sketch(scene, with_edges=False)))
        self.canvas.fit()


def _optional_choice(default: str, values: dict[str, str], given: str | None) -> QComboBox:
    """A combo box of None, labelled `default`, then `values`, and `given` if it is not in them."""
    others = {given: given} if given and given not in values.values() else {}
    return choice({default: None} | values | others, given)


def _checkbox(flag: str, is_on: bool) -> QCheckBox:
    switch = QCheckBox(CONTROLS[flag])
    switch.setChecked(is_on)
    return switch


def _parse_factor(text: str) -> float:
    try:
        return float(text.replace(",", ".") or 1)
    except ValueError:
        raise ValueError(f"{text!r} is no number to multiply the sizes by") from None
