"""A listing as a table on screen, whose selection is that of the document."""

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
from PySide6.QtWidgets import QHeaderView, QTableView

from algorithms.arrays import Mask
from viewer.files.rows.listing import Listing
from viewer.files.tables.numerals import is_number
from viewer.window.models.document import Document
from viewer.window.results.parts import MOVES, keeps_key

Index = QModelIndex | QPersistentModelIndex
Data = Qt.ItemDataRole
Modifier = Qt.KeyboardModifier
_ROOT = QModelIndex()
_TIPS = (
    "The region that the row is in",
    "How many other members of its region it touches",
)
_MEASURED = 12  # rows
_WIDEST = 220  # pixels for a column, until the user drags it wider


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

    def headerData(self, section: int, way: Qt.Orientation, role: int = Data.DisplayRole) -> Any:
        if self.listing is None or way != Qt.Orientation.Horizontal:
            return None
        if role == Data.ToolTipRole and section < len(_TIPS):
            return _TIPS[section]
        return self.listing.names[section] if role == Data.DisplayRole else None

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        if self.listing is None:
            return None
        if role == Data.DisplayRole:
            return self.listing.row(index.row())[index.column()][:200].replace("\n", " ")
        if role == Data.TextAlignmentRole and is_number(self.data(index)):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role in (Data.BackgroundRole, Data.ForegroundRole):
            return self._colour(self.listing, index.row(), role == Data.BackgroundRole)
        return None

    def _colour(self, listing: Listing, position: int, is_behind: bool) -> Any:
        """A row is grey if its disk was edited, since it shows what the file said."""
        disk, palette, roles = listing.disks[position], self.view.palette(), QPalette.ColorRole
        if self.selected[disk]:
            return palette.color(roles.Highlight if is_behind else roles.HighlightedText)
        is_grey = listing.scene_table.origin.edited[disk] and not is_behind
        return palette.color(roles.PlaceholderText) if is_grey else None


class RowsView(QTableView):
    """Qt's own selection is a list of ranges, which is far too slow for many scattered rows."""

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
        """Only while it is that of the open scene."""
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
        elif event.key() in MOVES:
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
        rows = [listing.row(at) for at in range(min(len(listing.disks), _MEASURED))]
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        width = self.fontMetrics().horizontalAdvance
        for column, name in enumerate(listing.names):
            cells = max((width(row[column][:40]) for row in rows), default=0)
            wanted = min(max(cells + 14, width(name) + 26), _WIDEST)
            self.setColumnWidth(column, wanted if afresh else max(wanted, self.columnWidth(column)))
