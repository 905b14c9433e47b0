"""A click on a label chooses a region, and the view flies to whatever is chosen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject

from viewer.render.map.framing import overview
from viewer.render.map.outlines import number_at
from viewer.render.view import View
from viewer.scene.regions import Region
from viewer.window.editing.canvas import Pointer
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import stayed
from viewer.window.models.document import NOTHING
from viewer.window.results.flight import Flight
from viewer.window.results.search import RegionSearch


class Navigation(QObject):
    def __init__(self, search: RegionSearch, editor: Editor) -> None:
        super().__init__(search)
        self.search, self.editor, self.canvas = search, editor, editor.canvas
        self.flight = Flight(self.canvas)
        self._pressed: Pointer | None = None
        search.chose.connect(self._fly_to_region)
        self.canvas.pressed.connect(self._press)
        self.canvas.dragged.connect(self._release)

    def overview(self, width: float, height: float) -> View:
        return overview(self.search.scene, self.search.regions, width, height)

    def framing(self, region: Region | None) -> Callable[[float, float], View]:
        """For a canvas of any size, the view of a region, or else of them all."""
        disks = self.search.scene.disks
        return partial(View.framing, disks, region.outline) if region else self.overview

    def fly_to_disk(self, disk: int, closely: bool) -> None:
        """Unless `closely`, the view moves only if the disk is out of sight."""
        view, disks = self.canvas.view, self.search.scene.disks
        centred = replace(view, x=float(disks.x[disk]), y=float(disks.y[disk]))
        if closely and disks.r[disk]:
            filling = View.fitting(disks, view.width, view.height, np.array([disk]))
            self.flight.to(replace(centred, scale=filling.scale / 2))
        elif closely or not view.rect.contains(*view.to_pixels(centred.x, centred.y)):
            self.flight.to(centred)

    def _fly_to_region(self) -> None:
        view = self.canvas.view
        self.flight.to(self.framing(self.search.chosen)(view.width, view.height))

    def _press(self, at: Pointer) -> None:
        is_pointing = self.search.is_shown and self.editor.tool in ("Pan", "Select")
        self._pressed = at if is_pointing else None

    def _release(self, at: Pointer) -> None:
        if not (at.released and self._pressed and stayed(self._pressed, at)):
            return
        outlines = self.editor.director.player.frame.outlines or ()
        if number := number_at(outlines, self.canvas.view, at.px, at.py):
            self.editor.document.select(NOTHING)  # the click was not for a disk beneath
            self.search.choose(self.search.regions[number - 1])
