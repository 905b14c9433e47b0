"""The table of rows below the map. A worker sorts and searches them."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPalette
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableView, QWidget

from algorithms.arrays import Mask
from viewer.files.rows.listing import Listing, RowChoice
from viewer.files.tables.numerals import is_number
from viewer.window.models.document import Document
from viewer.window.models.worker import Worker, message_of
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import ROW_KEYS, Button, Line, column, keeps_key, row
from viewer.wording import counted

Index = QModelIndex | QPersistentModelIndex
ItemRole = Qt.ItemDataRole
Modifier = Qt.KeyboardModifier
_ROOT = QModelIndex()
_TIPS = (
    "The region that the row is in",
    "How many other members of its region it touches",
)
_MEASURED_ROWS = 12  # the column widths are measured on this many rows
_MAX_COLUMN_WIDTH = 220  # pixels for a column, until the user drags it wider


class RowsTable(QWidget):
    def __init__(self, search: RegionSearch) -> None:
        super().__init__()
        self.search, self.document, self.worker = search, search.document, Worker(self)
        self.choice, self.view = RowChoice(), RowsView(search.document)
        self._requested: tuple[object, ...] = ()
        self.words = QLineEdit(placeholderText="Search the rows", clearButtonEnabled=True)
        self.words.setAccessibleName("Search the rows")
        self.words.setFixedWidth(220)
        self.title = Line("strong")
        self.all_rows = Button("Show all rows", partial(self._change, region=None))
        policy = self.all_rows.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the table would jump
        self.all_rows.setSizePolicy(policy)
        self.all_rows.hide()
        bar = row((self.title, 1), self.all_rows, self.words)
        self.setLayout(column(bar, (self.view, 1), spacing=4))
        header = self.view.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort)
        self.words.textChanged.connect(self._search)
        search.changed.connect(self._follow_regions)
        search.chose.connect(self._follow_chosen)
        self.document.opened.connect(self._start_afresh)
        self.document.selected.connect(self._follow_selection)

    def _sort(self, section: int, order: Qt.SortOrder) -> None:
        self._change(column=section, descending=order == Qt.SortOrder.DescendingOrder)

    def _search(self, text: str) -> None:
        self._change(search=text)

    def _follow_chosen(self) -> None:
        self._change(region=self.search.chosen_number)

    def _follow_regions(self) -> None:
        self._change(region=self.choice.region if self.search.chosen else None)

    def _follow_selection(self) -> None:
        """Drop the region filter if it hides every selected disk's row."""
        listing, selection = self.view.listing, self.document.selection
        is_narrowed = self.choice.region is not None and len(selection) > 0
        if listing and is_narrowed and not np.any(listing.numbers[selection] == self.choice.region):
            self._change(region=None)
        self._update_title()

    def _start_afresh(self) -> None:
        self.choice = RowChoice()
        self.view.display(None)
        self.words.clear()
        self.view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self._requested = ()
        self._change()

    def _change(self, **choice: Any) -> None:
        search, self.choice = self.search, replace(self.choice, **choice)
        asked = search.scene, search.visible, self.choice
        if search.is_shown and search.is_settled and asked != self._requested:
            self._requested, make = asked, partial(Listing, *asked)
            self.worker.submit("Listing the rows", make, self._show, self._failed)

    def _show(self, listing: Listing) -> None:
        before = self.view.listing
        self.view.display(listing)
        if before and before.choice.region and not listing.choice.region:
            self.view.show_selection()
        self._update_title()

    def _failed(self, error: Exception) -> None:
        self._requested = ()
        self.view.display(None)
        self.title.setText(f"The rows are not listed. {message_of(error)}")

    def _update_title(self) -> None:
        if (listing := self.view.listing) is None:
            return
        choice, chosen, selected = listing.choice, self.search.chosen, len(self.document.selection)
        text = counted(len(listing.disks), "row")
        if choice.region:
            text += f" in region {choice.region}"
            text += f", {chosen.name}" if chosen and chosen.is_named else ""
        text += " found" if choice.search.strip() else ""
        text += f"; {selected:,} selected" if selected else ""
        self.title.setText(text)
        self.all_rows.setVisible(choice.region is not None)


class RowsModel(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.view = view
        self.listing: Listing | None = None
        self.selected: Mask = np.zeros(0, bool)  # for each disk

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.listing.disks) if self.listing else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.listing.names) if self.listing else 0

    def headerData(
        self, section: int, way: Qt.Orientation, role: int = ItemRole.DisplayRole
    ) -> Any:
        if self.listing is None or way != Qt.Orientation.Horizontal:
            return None
        if role == ItemRole.ToolTipRole and section < len(_TIPS):
            return _TIPS[section]
        return self.listing.names[section] if role == ItemRole.DisplayRole else None

    def data(self, index: Index, role: int = ItemRole.DisplayRole) -> Any:
        if self.listing is None:
            return None
        if role == ItemRole.DisplayRole:
            return self.listing.row(index.row())[index.column()][:200].replace("\n", " ")
        if role == ItemRole.TextAlignmentRole and is_number(self.data(index)):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (ItemRole.BackgroundRole, ItemRole.ForegroundRole):
            return self._colour(self.listing, index.row(), role == ItemRole.BackgroundRole)
        return None

    def _colour(self, listing: Listing, position: int, is_background: bool) -> Any:
        """A row is grey if its disk was edited, since it shows what the file said."""
        disk, palette, roles = listing.disks[position], self.view.palette(), QPalette.ColorRole
        if self.selected[disk]:
            return palette.color(roles.Highlight if is_background else roles.HighlightedText)
        is_grey = listing.scene_table.origin.edited[disk] and not is_background
        return palette.color(roles.PlaceholderText) if is_grey else None


class RowsView(QTableView):
    """Keeps its own selection mask: Qt's list of ranges is far too slow for scattered rows."""

    pointed = Signal(int, bool)  # a disk, and whether to zoom to it

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.rows, self._anchor = document, RowsModel(self), 0
        self.setModel(self.rows)
        self.setAccessibleName("Rows")
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setHighlightSections(False)
        self.doubleClicked.connect(self._zoom)
        document.selected.connect(self.show_selection)

    @property
    def listing(self) -> Listing | None:
        """The listing, or None if it is not of the open scene."""
        listing = self.rows.listing
        return listing if listing and listing.scene is self.document.scene else None

    def display(self, listing: Listing | None) -> None:
        before, scrolled = self.rows.listing, self.verticalScrollBar().value()
        self.rows.beginResetModel()
        self.rows.listing, self._anchor = listing, 0
        self.rows.selected = np.zeros(len(listing.scene) if listing else 0, bool)
        self.rows.endResetModel()
        if listing:
            self._fit_cells(listing, afresh=not (before and before.names == listing.names))
        is_same = before and listing and before.choice == listing.choice
        self.verticalScrollBar().setValue(scrolled if is_same else 0)
        self._mark_selection()

    def show_selection(self) -> None:
        """Mark the selected rows, and scroll to the first unless one is in sight."""
        self._mark_selection()
        if listing := self.listing:
            positions = np.flatnonzero(self.rows.selected[listing.disks])
            top = self.verticalScrollBar().value()
            bottom = top + self.verticalScrollBar().pageStep()
            if len(positions) and not np.any((top <= positions) & (positions <= bottom)):
                self.verticalScrollBar().setValue(max(int(positions[0]) - 1, 0))

    def event(self, event: QEvent) -> bool:
        return keeps_key(event) or super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange and self.rows.listing:
            self._fit_cells(self.rows.listing, afresh=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._select(self.indexAt(event.position().toPoint()).row(), event.modifiers())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = self.indexAt(event.position().toPoint()).row()
        if event.buttons() & Qt.MouseButton.LeftButton and position != self.currentIndex().row():
            super().mouseMoveEvent(event)
            self._select(position, Modifier.ShiftModifier)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Return:
            self._zoom(self.currentIndex())
        elif event.key() in ROW_KEYS:
            super().keyPressEvent(event)
            self._select(self.currentIndex().row(), event.modifiers() & Modifier.ShiftModifier)
        else:
            event.ignore()  # Qt would search a million rows for the typed letter

    def _select(self, position: int, modifiers: Modifier) -> None:
        if (listing := self.listing) is None or position < 0:
            return
        if not modifiers & Modifier.ShiftModifier:
            self._anchor = position
        first, last = sorted((self._anchor, position))
        disks = np.sort(listing.disks[first : last + 1])
        if modifiers & Modifier.ControlModifier:
            disks = np.setxor1d(self.document.selection, disks)
        self.document.select(disks)
        self.pointed.emit(int(listing.disks[position]), False)

    def _zoom(self, index: QModelIndex) -> None:
        if self.listing and index.isValid():
            self.pointed.emit(int(self.listing.disks[index.row()]), True)

    def _mark_selection(self) -> None:
        self.rows.selected[:] = False
        if self.listing:
            self.rows.selected[self.document.selection] = True
        self.viewport().update()

    def _fit_cells(self, listing: Listing, afresh: bool) -> None:
        """Columns widen for the first rows, and do not narrow again, so that they seldom move."""
        rows = [listing.row(at) for at in range(min(len(listing.disks), _MEASURED_ROWS))]
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        width = self.fontMetrics().horizontalAdvance
        for at, name in enumerate(listing.names):
            cells = max((width(row[at][:40]) for row in rows), default=0)
            wanted = min(max(cells + 14, width(name) + 26), _MAX_COLUMN_WIDTH)
            self.setColumnWidth(at, wanted if afresh else max(wanted, self.columnWidth(at)))
