"""A click on a label chooses a region, and the view moves smoothly to whatever is chosen."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEasingCurve, QObject, QVariantAnimation

from viewer.marks import Regions
from viewer.render.map.framing import overview
from viewer.render.map.outlines import number_at
from viewer.render.theme import between
from viewer.render.viewport import Viewport
from viewer.scene.regions import Region
from viewer.window.editing.canvas import Canvas, Pointer
from viewer.window.editing.editor import Editor
from viewer.window.editing.tools import stayed
from viewer.window.models.document import NOTHING
from viewer.window.results.search import RegionSearch

ANIMATION_MS = 600


class Navigation(QObject):
    def __init__(self, search: RegionSearch, editor: Editor) -> None:
        super().__init__(search)
        self.search, self.editor, self.canvas = search, editor, editor.canvas
        self.animation = ViewAnimation(self.canvas)
        self._pressed: Pointer | None = None
        search.chose.connect(self._move_to_region)
        self.canvas.pressed.connect(self._press)
        self.canvas.dragged.connect(self._release)

    def overview(self, width: float, height: float) -> Viewport:
        return overview(self.search.scene, self.search.visible, width, height)

    def framing(self, region: Region | None) -> Callable[[float, float], Viewport]:
        """For a canvas of any size, the view of a region, or else of them all."""
        disks = self.search.scene.disks
        region = next(
            (r for r in self.search.visible if region and r.number == region.number), None
        )
        return partial(Viewport.framing, disks, region.outline) if region else self.overview

    def move_to_disk(self, disk: int, closely: bool) -> None:
        """Unless `closely`, the view moves only if the disk is out of sight."""
        view, disks = self.canvas.view, self.search.scene.disks
        centred = replace(view, x=float(disks.x[disk]), y=float(disks.y[disk]))
        if closely and disks.r[disk]:
            filling = Viewport.fitting(disks, view.width, view.height, np.array([disk]))
            self.animation.to(replace(centred, scale=filling.scale / 2))
        elif closely or not view.rect.contains(*view.to_pixels(centred.x, centred.y)):
            self.animation.to(centred)

    def _move_to_region(self) -> None:
        view = self.canvas.view
        self.animation.to(self.framing(self.search.chosen)(view.width, view.height))

    def _press(self, at: Pointer) -> None:
        is_pointing = self.search.is_shown and self.editor.tool in ("Pan", "Select")
        self._pressed = at if is_pointing else None

    def _release(self, at: Pointer) -> None:
        if not (at.released and self._pressed and stayed(self._pressed, at)):
            return
        ground = self.editor.director.player.frame.ground
        outlines = ground.outlines if isinstance(ground, Regions) else ()
        if number := number_at(outlines, self.canvas.view, at.px, at.py):
            self.editor.document.select(NOTHING)  # the click was not for a disk beneath
            self.search.choose(self.search.regions[number - 1])


class ViewAnimation(QVariantAnimation):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas, self._ends = canvas, (canvas.view, canvas.view)
        self.setKeyValues([(0, 0.0), (1, 1.0)])
        self.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self.valueChanged.connect(self._move)
        canvas.navigated.connect(self.stop)  # the user takes over

    def to(self, view: Viewport) -> None:
        self.stop()
        self._ends = self.canvas.view, view
        self.setDuration(0 if self.canvas.appearance.reduced_motion else ANIMATION_MS)
        self.start()

    def _move(self, t: float) -> None:
        self.canvas.set_view(view_between(*self._ends, t))


def view_between(start: Viewport, end: Viewport, t: float) -> Viewport:
    """The view at time t from 0 to 1. Between far places it zooms out until both are in sight."""
    apart = math.hypot(end.x - start.x, (end.y - start.y) * end.y_scale / end.scale)
    first, last = math.log(start.scale), math.log(end.scale)
    highest = math.log(min(end.width, end.height) / apart) if apart else math.inf
    rise = max(min(first, last) - highest, 0)
    scale = math.exp(between(first, last, t) - 4 * t * (1 - t) * rise)
    # Most of the way is covered while the view is wide, or the ground would rush by.
    lead, lag = (t * t / start.scale, (1 - t) ** 2 / end.scale)
    done = lead / (lead + lag)
    return replace(
        end, x=between(start.x, end.x, done), y=between(start.y, end.y, done), scale=scale
    )
