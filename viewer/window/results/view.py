"""The parts of the view for results, joined to each other and to the canvas."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from viewer.paint.map.framing import overview
from viewer.paint.map.outlines import number_at
from viewer.paint.view import View
from viewer.scene.regions import Region
from viewer.story.regions import regions_frame
from viewer.window.editing.canvas import Pointer
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import stayed
from viewer.window.models.account import Account
from viewer.window.models.director import RESULTS
from viewer.window.models.document import NOTHING
from viewer.window.models.worker import Worker
from viewer.window.results.cautions import Cautions
from viewer.window.results.changes import Changes
from viewer.window.results.exports import Exports
from viewer.window.results.filters import FilterForm
from viewer.window.results.flight import Flight
from viewer.window.results.ranking import Ranking
from viewer.window.results.search import RegionSearch
from viewer.window.results.table import RowsTable
from viewer.window.storage.exporting import Exporting
from viewer.window.widgets import Button, column, holding

SIDE_WIDTH, BELOW_HEIGHT = 370, 196
MARGINS = (10, 7, 10, 7)


class Results(QObject):
    toggled = Signal(object, object)  # the widgets beside and below the canvas, or two Nones

    def __init__(self, editor: Editor, account: Account, exporting: Exporting) -> None:
        super().__init__(editor)
        self.editor, self.canvas, self.director = editor, editor.canvas, editor.director
        self.search, self.changes = (
            RegionSearch(self, self.director),
            Changes(self, editor.document),
        )
        self.ranking = Ranking(self.search, Button("Show how it was found", self.show_steps))
        self.cautions, self.filters = Cautions(account, self.changes), FilterForm(self.changes)
        self.exports, self.table = Exports(self.search, exporting), RowsTable(self.search)
        self.flight, self._warnings = Flight(self.canvas), _card(self.cautions)
        cards = (_card(self.ranking), 1), self._warnings, _card(self.filters), _card(self.exports)
        self.side = holding(column(*cards, spacing=6), "results")
        self.below = holding(column(_card(self.table)), "results")
        for widget in self.side, self.below:
            widget.setParent(self.canvas.window())
            widget.hide()
        self._is_shown, self._drawn = False, object()
        self._pressed: Pointer | None = None
        self._join(account)

    @property
    def workers(self) -> tuple[Worker, ...]:
        """Those whose progress is shown, the most pressing first."""
        return self.changes.worker, self.search.worker, self.table.worker

    def show_regions(self) -> None:
        self.director.player.play(False)
        self.director.look(RESULTS)

    def show_steps(self) -> None:
        settings = replace(self.director.settings, step=0, provable=True, psi=None, samples=None)
        self.director.look("run", settings=settings)

    def escape(self) -> bool:
        """Go back from a region to all of them. Returns whether one was chosen."""
        was_chosen = self.search.is_shown and self.search.chosen is not None
        if was_chosen:
            self.search.choose(None)
        return was_chosen

    def _join(self, account: Account) -> None:
        self.search.changed.connect(self._follow)
        self.search.chose.connect(self._follow)
        self.search.chose.connect(self._fly_to_region)
        self.table.view.pointed.connect(self._fly_to_disk)
        self.canvas.pressed.connect(self._press)
        self.canvas.dragged.connect(self._release)
        self.editor.document.opened.connect(self._enter)
        self.canvas.appearance.changed.connect(self._measure)
        account.changed.connect(self._measure)
        self._measure()

    def _follow(self) -> None:
        search = self.search
        if search.is_shown != self._is_shown:
            self._is_shown, self._drawn = search.is_shown, object()
            self.canvas.overview = self._overview if search.is_shown else None
            self.toggled.emit(*((self.side, self.below) if search.is_shown else (None, None)))
            self.flight.stop()
            self._enter()
        drawn = search.scene, search.regions, search.chosen
        if search.is_shown and drawn != self._drawn:
            self._drawn, chosen = drawn, search.chosen.number if search.chosen else None
            self.director.player.hold(
                search.scene, regions_frame(search.scene, search.regions, chosen)
            )

    def _enter(self) -> None:
        """Results are there to be explored, and a stray drag should not add a disk."""
        if self.search.is_shown:
            self.editor.use("Pan")
            self.canvas.frame_by(self._overview)

    def _overview(self, width: float, height: float) -> View:
        return overview(self.search.scene, self.search.regions, width, height)

    def _measure(self) -> None:
        px = self.canvas.appearance.px
        self.side.setFixedWidth(px(SIDE_WIDTH))
        self.below.setFixedHeight(px(BELOW_HEIGHT))
        self._warnings.setVisible(bool(self.cautions.shown))

    def _press(self, at: Pointer) -> None:
        self._pressed = at

    def _release(self, at: Pointer) -> None:
        """A click on a region's label chooses it, rather than a disk beneath."""
        if (
            at.released
            and self._pressed
            and stayed(self._pressed, at)
            and (region := self._region_at(at))
        ):
            self.editor.document.select(NOTHING)
            self.search.choose(region)

    def _region_at(self, at: Pointer) -> Region | None:
        if not (self.search.is_shown and self.editor.tool in ("Pan", "Select")):
            return None
        outlines = self.director.player.frame.outlines or ()
        number = number_at(outlines, self.canvas.view, at.px, at.py)
        return self.search.regions[number - 1] if number else None

    def _fly_to_region(self) -> None:
        view, region = self.canvas.view, self.search.chosen
        framing = partial(View.framing, region.outline) if region else self._overview
        self.flight.to(framing(view.width, view.height))

    def _fly_to_disk(self, disk: int, closely: bool) -> None:
        view, disks = self.canvas.view, self.search.scene.disks
        x, y = float(disks.x[disk]), float(disks.y[disk])
        if closely:
            near = View.fitting(disks, view.width, view.height, np.array([disk]))
            self.flight.to(
                replace(near, scale=near.scale / 2) if disks.r[disk] else replace(view, x=x, y=y)
            )
        elif not view.rect.contains(*view.to_pixels(x, y)):
            self.flight.to(replace(view, x=x, y=y))


def _card(widget: QWidget) -> QWidget:
    return holding(column(widget), "card", MARGINS)
