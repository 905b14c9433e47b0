"""What a press and drag does. Each gesture is one generator, sent the pointer at every move."""

import math
import sys
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from algorithms.arrays import Floats, Ints
from viewer.render.canvas.names import NAMES, label_unit
from viewer.render.canvas.overlay import SMALL_PIXELS, Aim
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.figures import Figures
from viewer.scene.figures.base import Point
from viewer.window.editing.brush import Brush
from viewer.window.editing.canvas import Canvas, Pointer, stayed
from viewer.window.editing.snapping import Snapper
from viewer.window.models.document import NOTHING
from viewer.window.models.runner import RESULTS, Runner

Cursor = Qt.CursorShape
Gesture = Generator[None, Pointer, None]
RIM_PIXELS, CENTRE_PIXELS = 5, 10  # how near the pointer must be to hit a rim or a centre
CROWD = 3  # with this many shapes under the pointer, Draw ignores the rims of unselected ones
FIRST_SIZE = 40  # pixels, from a shape's centre to its rim
CTRL = "⌘" if sys.platform == "darwin" else "Ctrl"
WHILE_SNAPPING = f"Hold {CTRL} to stop snapping. Esc cancels."
SPRAYED_SIZES = 0.7, 1.2  # times the last size, which is capped at a third of the brush's radius


class Grip(Enum):
    CENTRE = auto()  # also anywhere on a small shape, or on an interval except its ends
    RIM = auto()
    BODY = auto()
    LABEL = auto()


@dataclass(frozen=True)
class Hit:
    disk: int
    grip: Grip


class ToolContext:
    """What the tools work with."""

    def __init__(self, runner: Runner, canvas: Canvas) -> None:
        self.document, self.runner, self.canvas = runner.document, runner, canvas
        self.brush = Brush(canvas)
        self.last_sized: Figures | None = None  # the shape that was last drawn or resized

    @property
    def view(self) -> Viewport:
        return self.canvas.view

    def hit(self, at: Pointer, among: Ints | None = None) -> Hit | None:
        """The nearest centre, or else the nearest rim, or else the smallest disk here."""
        disks, view, near = self.document.scene.disks, self.view, self._shapes_under(at)
        near = near if among is None else near[np.isin(near, among, kind="table")]
        if not len(near):
            return None
        apart = np.hypot(*(view.centres(disks, near) - (at.px, at.py)).T)
        central = (apart <= CENTRE_PIXELS) | (disks.r[near] * view.scale <= SMALL_PIXELS)
        if central.any():
            return Hit(int(near[central][np.argmin(apart[central])]), Grip.CENTRE)
        off_rim = disks.rim_distances(near, (at.x, at.y)) * view.scale
        if off_rim.min() <= RIM_PIXELS:
            return Hit(int(near[np.argmin(off_rim)]), Grip.RIM)
        return Hit(int(near[np.argmin(disks.r[near])]), Grip.CENTRE if disks.lane else Grip.BODY)

    def select_target(self, at: Pointer) -> Hit | None:
        """What Select would grab. It prefers a centre, then a label, then a selected shape."""
        hit, selected = self.hit(at), self.hit(at, self.document.selection)
        label = self._label_at(at)
        if hit and hit.grip is Grip.CENTRE and not (label and self.document.scene.kind.lane):
            return selected if selected and selected.grip is Grip.CENTRE else hit
        if label or (hit and hit.grip is Grip.RIM and selected and selected.grip is Grip.BODY):
            return label or hit
        return selected or hit

    def draw_target(self, at: Pointer) -> Hit | None:
        """What Draw would grab, or None if a press would draw a new shape."""
        held = None if at.ctrl else self.select_target(at)
        if held is None or held.grip is Grip.BODY:
            return None
        crowded = held.grip is Grip.RIM and len(self._shapes_under(at)) >= CROWD
        return None if crowded and held.disk not in self.document.selection else held

    def label_boxes(self) -> dict[int, QRectF]:
        names = self.canvas.placed.layers.get(NAMES)
        boxes = zip(names.keys.tolist(), names.rows.tolist(), strict=True) if names else ()
        return {disk: QRectF(QPointF(*box[:2]), QPointF(*box[2:4])) for disk, box in boxes}

    def last_size(self) -> Floats:
        """The last shape's half width and height, or a default if too small or big at this zoom."""
        view, disks = self.view, self.document.scene.disks
        last = self.last_sized if type(self.last_sized) is type(disks) else disks
        if last is not None and len(last):
            size = np.array([last.half_width[-1], last.half_height[-1]])
            if 2 <= size[: len(disks.axes)].max() * view.scale <= view.width / 2:
                return size
        return np.full(2, FIRST_SIZE / view.scale)

    def new_shape(self, at: Pointer) -> Floats:
        """The parts of the shape that a click makes, before it snaps."""
        return np.ravel(self.document.scene.kind.around(*np.c_[[at.x, at.y, *self.last_size()]]))

    def snapper(self, held: Ints = NOTHING) -> Snapper:
        return Snapper.of(self.document.scene, self.view, held, self.canvas.overlay.grid)

    def click(self, at: Pointer, toggle: bool) -> None:
        hit, selection = self._label_at(at) or self.hit(at), self.document.selection
        disks = np.array([hit.disk]) if hit else NOTHING
        self.document.select(np.setxor1d(selection, disks) if toggle else disks)

    def _shapes_under(self, at: Pointer) -> Ints:
        disks, view = self.document.scene.disks, self.view
        near = self.runner.near(at.x, at.y, RIM_PIXELS / view.scale)
        reach = disks.half_height[near] + RIM_PIXELS / view.y_scale
        return near[np.abs(disks.y[near] - at.y) <= reach]

    def _label_at(self, at: Pointer) -> Hit | None:
        """The label under the pointer. Near its shape's centre, the shape is grabbed instead."""
        disks = self.document.scene.disks
        for disk, box in self.label_boxes().items():
            centre = self.view.to_pixels(float(disks.x[disk]), float(disks.y[disk]))
            is_on = box.adjusted(-3, -1, 3, 1).contains(at.px, at.py)
            if is_on and math.dist(centre, (at.px, at.py)) > CENTRE_PIXELS:
                return Hit(disk, Grip.LABEL)
        return None


def draw(context: ToolContext, press: Pointer) -> Gesture:
    """The default tool. It draws a new shape, or selects, moves or resizes an existing one."""
    if press.shift or context.draw_target(press):
        yield from select(context, press)
        return
    document, scene, snapper = context.document, context.document.scene, context.snapper()
    new, start = np.array([len(scene)]), (press.x, press.y)
    at = yield from _next_real_move(press)
    if stayed(press, at):
        _preview(context, snapper, scene.added(*context.new_shape(press)), new, len(scene), at)
    else:
        start = start if press.ctrl else snapper.start(start)
        while True:
            end = at.x, at.y
            drawn = scene.added(*scene.kind.drawn(start, end))
            _preview(context, snapper, drawn, new, len(scene), at, end)
            if at.released:
                break
            at = yield
        context.last_sized = document.scene.disks.only(new)
    document.edit(document.scene)


def select(context: ToolContext, press: Pointer) -> Gesture:
    hit = context.select_target(press)
    at = yield from _next_real_move(press)
    if stayed(press, at):
        context.click(press, press.shift or press.ctrl)
    elif hit is None or press.shift:
        yield from _select_in_box(context, press, at, adding=press.shift or press.ctrl)
    elif hit.grip is Grip.LABEL:
        yield from _move_label(context, press, at, hit.disk)
    else:
        yield from _reshape(context, press, at, hit)


def choose(context: ToolContext, press: Pointer) -> Gesture:
    """Select without moving anything: a click adds or drops a disk, and a box adds."""
    return select(context, replace(press, shift=True))


def spray(context: ToolContext, press: Pointer) -> Gesture:
    """Add a burst of shapes at the press, and another at each tick of the timer."""
    document, view, brush, size = context.document, context.view, context.brush, context.last_size()
    rng, at = np.random.default_rng(len(document.scene)), press
    # Pin the size, or each spray would start from the last random size, and sizes would drift.
    context.last_sized = document.scene.kind(*context.new_shape(press)[:, None])
    pixels = size[: len(document.scene.kind.axes)].max() * view.scale
    size *= min(1, brush.radius.value() / 3 / pixels)
    while not at.released:
        if at.tick or at is press:
            reach, turn = rng.random((2, count := brush.rate.value()))
            spots = brush.radius.value() * np.sqrt(reach) * np.exp(2j * np.pi * turn)
            x, y = view.to_plane(at.px + spots.real, at.py + spots.imag)
            halves = size[:, None] * rng.uniform(*SPRAYED_SIZES, (2, count))
            document.preview(document.scene.added(*document.scene.kind.around(x, y, *halves)))
        at = yield
    document.edit(document.scene)


def erase(context: ToolContext, press: Pointer) -> Gesture:
    document, at = context.document, press
    while not at.released:
        if hit := context.hit(at):
            document.preview(document.scene.without([hit.disk]))
        at = yield from _next_real_move(at)
    document.edit(document.scene)


def pan(context: ToolContext, press: Pointer) -> Gesture:
    last, is_click = press, True
    while not last.released:
        at = yield
        context.canvas.pan(at.px - last.px, at.py - last.py)
        last, is_click = at, is_click and stayed(press, at)
    if is_click and context.runner.view == RESULTS:  # select the disk, to show its row
        context.click(last, press.shift or press.ctrl)


def move_query(context: ToolContext, at: Pointer) -> Gesture:
    while not at.released:
        context.runner.drag((at.x, at.y))
        at = yield


def point(context: ToolContext, press: Pointer) -> Gesture:
    """Highlight the neighbours of the shape under the pointer, for a speaker. Edits nothing."""
    at = press
    while not at.released:
        context.canvas.hovered.emit(at)
        at = yield


@dataclass(frozen=True)
class Tool:
    """`hint` is a template for `Noun.fill`. Draw's depends on the kind of shape."""

    gesture: Callable[[ToolContext, Pointer], Gesture]
    key: str
    cursor: Cursor
    hint: str = ""


TOOLS = {
    "Draw": Tool(draw, "D", Cursor.CrossCursor),
    "Select": Tool(
        select, "S", Cursor.ArrowCursor, "Click {a_disk}, or drag a box around some. Shift adds."
    ),
    "Spray": Tool(spray, "A", Cursor.CrossCursor, "Hold the button to spray {disks}."),
    "Erase": Tool(erase, "E", Cursor.CrossCursor, "Click or drag over {disks} to erase them."),
    "Pan": Tool(pan, "H", Cursor.OpenHandCursor, "Drag to pan. The wheel zooms."),
    "Point": Tool(point, "Q", Cursor.ArrowCursor, "Point at {a_disk} to see its neighbours."),
}


def _reshape(context: ToolContext, press: Pointer, at: Pointer, hit: Hit) -> Gesture:
    document, scene, resizing = context.document, context.document.scene, hit.grip is Grip.RIM
    if resizing or hit.disk not in document.selection:
        document.select(np.array([hit.disk]))
    held, disks, snapper = document.selection, scene.disks, context.snapper(document.selection)
    while True:
        if resizing:
            moved = scene.moved(held, *disks.resized(hit.disk, (press.x, press.y), (at.x, at.y)))
        else:
            moved = scene.moved(held, *disks.shifted(held, at.x - press.x, at.y - press.y))
        _preview(context, snapper, moved, held, hit.disk, at, (at.x, at.y) if resizing else None)
        if at.released:
            break
        at = yield
    if resizing:
        context.last_sized = document.scene.disks.only(held)
    document.edit(document.scene, held)


def _preview(
    context: ToolContext,
    snapper: Snapper,
    scene: Scene,
    held: Ints,
    lead: int,
    at: Pointer,
    rim_to: Point | None = None,
) -> None:
    scene, guides = (scene, None) if at.ctrl else snapper.snapped(scene, held, lead, rim_to)
    context.document.preview(scene)
    context.canvas.mark(aim=Aim(WHILE_SNAPPING, guides=guides))


def _move_label(context: ToolContext, press: Pointer, at: Pointer, disk: int) -> Gesture:
    document, scene, view = context.document, context.document.scene, context.view
    middle = context.label_boxes().get(disk, QRectF(press.px, press.py, 0, 0)).center()
    centre = view.centres(scene.disks, np.array([disk]))[0]
    unit = label_unit(view, scene.disks, disk)
    grip = np.array([middle.x() - press.px, middle.y() - press.py]) - centre
    while True:
        across, down = (np.add(grip, (at.px, at.py)) / unit).tolist()
        document.preview(scene.with_label_places({disk: (round(across, 3), round(-down, 3))}))
        if at.released:
            break
        at = yield
    document.edit(document.scene, document.selection)


def _select_in_box(context: ToolContext, press: Pointer, at: Pointer, adding: bool) -> Gesture:
    """Drag a rubber band, and select the shapes whose centres are inside it."""
    try:
        while not at.released:
            corners = QPointF(press.px, press.py), QPointF(at.px, at.py)
            context.canvas.mark(band=QRectF(*corners).normalized())
            at = yield
    finally:
        context.canvas.mark(band=None)
    document, disks = context.document, context.document.scene.disks
    x, y = (at.x + press.x) / 2, (at.y + press.y) / 2
    dx, dy = abs(at.x - press.x) / 2, abs(at.y - press.y) / 2
    near = context.runner.near(x, y, math.hypot(dx, dy))
    inside = near[(np.abs(disks.x[near] - x) <= dx) & (np.abs(disks.y[near] - y) <= dy)]
    document.select(np.union1d(document.selection, inside) if adding else inside)


def _next_real_move(start: Pointer) -> Generator[None, Pointer, Pointer]:
    """Wait for a pointer that has moved by more than a wobble, or that is released."""
    at = yield
    while not at.released and stayed(start, at):
        at = yield
    return at
