"""A click on a label chooses a region, and the view moves smoothly to whatever is chosen."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QEasingCurve, QObject, QVariantAnimation

from viewer.marks import Regions
from viewer.render.map.framing import overview, regions_view
from viewer.render.map.outlines import number_at
from viewer.render.theme import between
from viewer.render.viewport import Viewport
from viewer.window.editing.canvas import Canvas, Pointer, stayed
from viewer.window.editing.editor import Editor
from viewer.window.models.document import NOTHING
from viewer.window.results.search import RegionSearch

ANIMATION_MS = 600

Framing = Callable[[float, float], Viewport]  # the view for a canvas of any width and height


class Navigation(QObject):
    def __init__(self, search: RegionSearch, editor: Editor) -> None:
        super().__init__(search)
        self.search, self.editor, self.canvas = search, editor, editor.canvas
        self.animation = ViewAnimation(self.canvas)
        self._pressed: Pointer | None = None
        search.chose.connect(self._move_to_chosen)
        search.finished.connect(self._move_to_found)
        self.canvas.pressed.connect(self._press)
        self.canvas.dragged.connect(self._release)

    def overview(self, width: float, height: float) -> Viewport:
        return overview(self.search.scene, self.search.visible, width, height)

    def framing(self, number: int | None) -> Framing:
        """The framing of that region, or of all regions for None."""
        return partial(regions_view, self.search.scene, self.search.visible, number)

    def jump_to_chosen(self) -> None:
        self.canvas.frame_by(self.framing(self.search.chosen_number))

    def move_to_disk(self, disk: int, closely: bool) -> None:
        """Zoom to the disk if `closely`. Otherwise pan to it, but only if it is out of sight."""
        view, disks = self.canvas.view, self.search.scene.disks
        centred = replace(view, x=float(disks.x[disk]), y=float(disks.y[disk]))
        if closely and disks.r[disk]:
            filling = Viewport.fitting(disks, view.width, view.height, np.array([disk]))
            self.animation.to(replace(centred, scale=filling.scale / 2))
        elif closely or not view.rect.contains(*view.to_pixels(centred.x, centred.y)):
            self.animation.to(centred)

    def _move_to_chosen(self) -> None:
        framing, view = self.framing(self.search.chosen_number), self.canvas.view
        self.animation.to(framing(view.width, view.height), framing)

    def _move_to_found(self) -> None:
        """Move to the regions found, unless the user has chosen a view or is editing."""
        is_moved = self.canvas.is_moved and self.animation.state() != self.animation.State.Running
        if self.editor.tool == "Pan" and not (is_moved or self.search.chosen):
            self._move_to_chosen()

    def _press(self, at: Pointer) -> None:
        is_pointing = self.search.is_shown and self.editor.tool in ("Pan", "Select")
        self._pressed = at if is_pointing else None

    def _release(self, at: Pointer) -> None:
        if not (at.released and self._pressed and stayed(self._pressed, at)):
            return
        background = self.editor.runner.player.frame.background
        outlines = background.outlines if isinstance(background, Regions) else ()
        if number := number_at(outlines, self.canvas.view, at.px, at.py):
            self.editor.document.select(NOTHING)  # the click was not for a disk beneath
            self.search.choose(self.search.regions[number - 1])


class ViewAnimation(QVariantAnimation):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas = canvas
        self.setKeyValues([(0, 0.0), (1, 1.0)])
        self.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self.valueChanged.connect(self._move)
        self.finished.connect(self._arrive)
        canvas.navigated.connect(self.stop)  # the user takes over, or the view is framed anew

    def to(self, view: Viewport, framing: Framing | None = None) -> None:
        """On arrival the canvas keeps the `framing`, and so does not count as moved by the user."""
        self.stop()
        self._ends, self._framing = (self.canvas.view, view), framing
        self.setDuration(0 if self.canvas.appearance.reduced_motion else ANIMATION_MS)
        self.start()

    def _move(self, t: float) -> None:
        self.canvas.set_view(view_between(*self._ends, t))

    def _arrive(self) -> None:
        if self._framing:
            self.canvas.frame_by(self._framing)


def view_between(start: Viewport, end: Viewport, t: float) -> Viewport:
    """The view at time t from 0 to 1. Between far places it zooms out until both are in sight."""
    apart = math.hypot(end.x - start.x, (end.y - start.y) * end.y_scale / end.scale)
    first, last = math.log(start.scale), math.log(end.scale)
    highest = math.log(min(end.width, end.height) / apart) if apart else math.inf
    rise = max(min(first, last) - highest, 0)
    scale = math.exp(between(first, last, t) - 4 * t * (1 - t) * rise)
    # Pan mostly while zoomed out, or the map would rush by.
    lead, lag = (t * t / start.scale, (1 - t) ** 2 / end.scale)
    done = lead / (lead + lag)
    return replace(
        end, x=between(start.x, end.x, done), y=between(start.y, end.y, done), scale=scale
    )
