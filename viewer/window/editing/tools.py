"""What a press and drag does. Each gesture is one generator, sent the pointer at every move."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from algorithms.arrays import Ints
from viewer.render.viewport import Viewport
from viewer.window.editing.canvas import Canvas, Pointer
from viewer.window.models.director import RESULTS, Director
from viewer.window.models.document import NOTHING, Document

Gesture = Generator[None, Pointer, None]
WOBBLE_PIXELS = 4  # a press that moves less is a click
RIM_PIXELS, CENTRE_PIXELS = 5, 11  # so near, the pointer is on a rim or a centre
SPRAY_SPREAD, SPRAY_RADII = 34, (16, 28)


@dataclass(frozen=True)
class Hit:
    disk: int
    on_rim: bool


@dataclass(frozen=True)
class ToolContext:
    """What the tools work with."""

    document: Document
    director: Director
    canvas: Canvas

    @property
    def view(self) -> Viewport:
        view: Viewport = self.canvas.view
        return view

    def hit(self, at: Pointer, among: Ints | None = None) -> Hit | None:
        """The nearest centre, or else the nearest rim, or else the smallest disk here."""
        disks, view = self.document.scene.disks, self.view
        near = self.director.near(at.x, at.y, RIM_PIXELS / view.scale)
        near = near[
            np.abs(disks.y[near] - at.y) <= disks.half_height[near] + RIM_PIXELS / view.y_scale
        ]
        near = near if among is None else near[np.isin(near, among, kind="table")]
        if not len(near):
            return None
        apart = np.hypot(*(view.centres(disks, near) - (at.px, at.py)).T)
        if apart.min() <= CENTRE_PIXELS:
            return Hit(int(near[np.argmin(apart)]), False)
        off_rim = disks.rim_distances(near, (at.x, at.y)) * view.scale
        if off_rim.min() <= RIM_PIXELS:
            return Hit(int(near[np.argmin(off_rim)]), True)
        return Hit(int(near[np.argmin(disks.r[near])]), False)

    def held(self, at: Pointer) -> Hit | None:
        """What a drag from here would take hold of. The selection comes first."""
        return self.hit(at, self.document.selection) or self.hit(at)

    def click(self, at: Pointer, toggle: bool) -> None:
        hit, selection = self.hit(at), self.document.selection
        disks = np.array([hit.disk]) if hit else NOTHING
        self.document.select(np.setxor1d(selection, disks) if toggle else disks)


def draw(context: ToolContext, press: Pointer) -> Gesture:
    document, scene = context.document, context.document.scene
    at = yield from _next_real_move(press)
    if stayed(press, at):
        context.click(press, press.shift)
        return
    while True:
        document.preview(scene.added(*scene.kind.drawn((press.x, press.y), (at.x, at.y))))
        if at.released:
            break
        at = yield
    document.edit("Draw", document.scene)


def select(context: ToolContext, press: Pointer) -> Gesture:
    hit = context.held(press)
    at = yield from _next_real_move(press)
    if stayed(press, at):
        context.click(press, press.shift)
    elif hit is None or press.shift:
        yield from _band(context, press, at, adding=press.shift)
    else:
        yield from _reshape(context, press, at, hit)


def choose(context: ToolContext, press: Pointer) -> Gesture:
    """Select without moving anything: a click adds or drops a disk, and a box adds."""
    at = yield from _next_real_move(press)
    if stayed(press, at):
        context.click(press, toggle=True)
    else:
        yield from _band(context, press, at, adding=True)


def spray(context: ToolContext, press: Pointer) -> Gesture:
    document, view = context.document, context.view
    rng, at, number = np.random.default_rng(len(document.scene)), press, 6
    while not at.released:
        x, y = view.to_plane(*rng.normal((at.px, at.py), SPRAY_SPREAD, (number, 2)).T)
        halves = rng.uniform(*SPRAY_RADII, (2, number)) / view.scale
        document.preview(document.scene.added(*document.scene.kind.around(x, y, *halves)))
        at, number = (yield from _next_real_move(at, 10)), 1
    document.edit("Spray", document.scene)


def erase(context: ToolContext, press: Pointer) -> Gesture:
    document, at = context.document, press
    while not at.released:
        if hit := context.hit(at):
            document.preview(document.scene.without([hit.disk]))
        at = yield from _next_real_move(at)
    document.edit("Erase", document.scene)


def pan(context: ToolContext, press: Pointer) -> Gesture:
    last, is_click = press, True
    while not last.released:
        at = yield
        context.canvas.pan(at.px - last.px, at.py - last.py)
        last, is_click = at, is_click and stayed(press, at)
    if is_click and context.director.view == RESULTS:  # to find a disk's row
        context.click(last, press.shift)


TOOLS: dict[str, Callable[[ToolContext, Pointer], Gesture]] = {
    "Draw": draw,
    "Select": select,
    "Spray": spray,
    "Erase": erase,
    "Pan": pan,
}


def _reshape(context: ToolContext, press: Pointer, at: Pointer, hit: Hit) -> Gesture:
    document, scene = context.document, context.document.scene
    if hit.on_rim or hit.disk not in document.selection:
        document.select(np.array([hit.disk]))
    held, disks = document.selection, scene.disks
    while True:
        if hit.on_rim:
            document.preview(
                scene.moved(held, *disks.resized(hit.disk, (press.x, press.y), (at.x, at.y)))
            )
        else:
            document.preview(
                scene.moved(held, *disks.shifted(held, at.x - press.x, at.y - press.y))
            )
        if at.released:
            break
        at = yield
    document.edit("Resize" if hit.on_rim else "Move", document.scene, held)


def _band(context: ToolContext, press: Pointer, at: Pointer, adding: bool) -> Gesture:
    """Takes the disks whose centres are in the box."""
    try:
        while not at.released:
            corners = QPointF(press.px, press.py), QPointF(at.px, at.py)
            context.canvas.mark(band=QRectF(*corners).normalized())
            at = yield
    finally:
        context.canvas.mark(band=None)
    document, (dx, dy) = context.document, (abs(at.x - press.x) / 2, abs(at.y - press.y) / 2)
    x, y, disks = (at.x + press.x) / 2, (at.y + press.y) / 2, document.scene.disks
    near = context.director.near(x, y, math.hypot(dx, dy))
    inside = near[(np.abs(disks.x[near] - x) <= dx) & (np.abs(disks.y[near] - y) <= dy)]
    document.select(np.union1d(document.selection, inside) if adding else inside)


def _next_real_move(
    start: Pointer, wobble: float = WOBBLE_PIXELS
) -> Generator[None, Pointer, Pointer]:
    """Wait for a pointer that has moved by more than a wobble, or that is released."""
    at = yield
    while not at.released and stayed(start, at, wobble):
        at = yield
    return at


def stayed(start: Pointer, at: Pointer, wobble: float = WOBBLE_PIXELS) -> bool:
    return math.hypot(at.px - start.px, at.py - start.py) < wobble
