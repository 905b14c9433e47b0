"""The table below the map, with its search. A worker sorts and searches the rows."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from viewer.files.rows.listing import Choice, Listing
from viewer.window.models.worker import Worker, message_of
from viewer.window.results.rows import RowsView
from viewer.window.results.search import RegionSearch
from viewer.window.widgets import Button, Line, column, row
from viewer.wording import counted


class RowsTable(QWidget):
    def __init__(self, search: RegionSearch) -> None:
        super().__init__()
        self.search, self.document, self.worker = search, search.document, Worker(self)
        self.choice, self.view = Choice(), RowsView(search.document)
        self._asked: tuple[object, ...] = ()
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
        self.setLayout(layout := column(bar, (self.view, 1), spacing=4))
        layout.setContentsMargins(0, 0, 0, 0)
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
        self._change(region=self.search.chosen.number if self.search.chosen else None)

    def _follow_regions(self) -> None:
        self._change(region=self.choice.region if self.search.chosen else None)

    def _follow_selection(self) -> None:
        """A disk picked on the map must be found in the table, even if in another region."""
        listing, selection = self.view.listing, self.document.selection
        is_narrowed = self.choice.region is not None and len(selection) > 0
        if listing and is_narrowed and not np.any(listing.numbers[selection] == self.choice.region):
            self._change(region=None)
        self._describe()

    def _start_afresh(self) -> None:
        self.choice = Choice()
        self.view.display(None)
        self.words.clear()
        self.view.horizontalHeader().setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        self._asked = ()
        self._change()

    def _change(self, **choice: Any) -> None:
        search, self.choice = self.search, replace(self.choice, **choice)
        asked = search.scene, search.regions, self.choice
        is_due = search.is_shown and search.scene is self.document.version.scene
        if is_due and asked != self._asked:
            self._asked, make = asked, partial(Listing, *asked)
            self.worker.submit("Listing the rows", make, self._show, self._failed)

    def _show(self, listing: Listing) -> None:
        before = self.view.listing
        self.view.display(listing)
        if before and before.choice.region and not listing.choice.region:
            self.view.show_selection()
        self._describe()

    def _failed(self, error: Exception) -> None:
        self._asked = ()
        self.view.display(None)
        self.title.setText(f"The rows are not listed. {message_of(error)}")

    def _describe(self) -> None:
        if (listing := self.view.listing) is None:
            return
        choice, chosen, selected = listing.choice, self.search.chosen, len(self.document.selection)
        text = counted(len(listing.disks), "row")
        if choice.region:
            text += f" in region {choice.region}"
            text += f", {chosen.name}" if chosen and chosen.place else ""
        text += " found" * bool(choice.search.strip()) + f"; {selected:,} selected" * bool(selected)
        self.title.setText(text)
        self.all_rows.setVisible(choice.region is not None)
