"""The canvas: it shows a frame, and pans and zooms. What the left button does is up to others."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem

from algorithms.arrays import Ints
from viewer.marks import Transition
from viewer.render.canvas.camera import Camera, Screen, camera_on, near_side
from viewer.render.canvas.detail import Placed
from viewer.render.canvas.overlay import (
    Aim,
    Overlay,
    paint_grid,
    paint_hint,
    paint_overlay,
    paint_spotlight,
    paint_tips,
)
from viewer.render.canvas.picture import paint_background, paint_captions, paint_marks, place_at
from viewer.render.surface import QtSurface, Surface
from viewer.render.viewport import LaneZoom, Viewport, closest_scale
from viewer.scene import Scene
from viewer.views.sketch import sketch
from viewer.window.appearance import Appearance
from viewer.window.models.document import NOTHING, blank
from viewer.window.widgets import LOSING_THE_MOUSE

WOBBLE_PIXELS = 4  # a press that moves less is a click


@dataclass(frozen=True)
class Pointer:
    """Where the mouse is, in pixels (px, py) and in the plane (x, y), and the keys held."""

    px: float
    py: float
    x: float
    y: float
    shift: bool = False
    ctrl: bool = False
    released: bool = False
    tick: bool = False  # sent by the spray timer, not by the mouse


def stayed(start: Pointer, at: Pointer) -> bool:
    return math.hypot(at.px - start.px, at.py - start.py) < WOBBLE_PIXELS


class _Layer(pg.GraphicsObject):  # type: ignore[misc]
    """One item for many marks. It paints in pixels: a transform would round far from the origin."""

    def __init__(self, draw: Callable[[Surface, QRectF], None], appearance: Appearance) -> None:
        super().__init__()
        self.draw, self.appearance, self.rect = draw, appearance, QRectF()
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def resize(self, rect: QRectF) -> None:
        self.prepareGeometryChange()
        self.rect = rect

    def boundingRect(self) -> QRectF:
        return self.rect

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, *_: object) -> None:
        zoom = self.appearance.zoom
        painter.scale(zoom, zoom)
        exposed = QTransform.fromScale(1 / zoom, 1 / zoom).mapRect(option.exposedRect)
        self.draw(QtSurface(painter, on_screen=True), exposed)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    navigated = Signal(object)  # the new view
    pressed, dragged, hovered, double_clicked = (Signal(object) for _ in range(4))
    interrupted = Signal()  # the release of a held button may never come
    menu_asked = Signal(QPoint)

    def __init__(self, appearance: Appearance, editable: bool = False) -> None:
        self.appearance, self.editable = appearance, editable
        self.shown = self._scene = blank().scene
        self.transition, self.overlay = Transition.still(sketch(self.shown)), Overlay()
        self._camera, self._size = camera_on(self.shown), (600.0, 400.0)
        self._frozen: Camera | None = None  # set during an edit, so the view stays still
        self.overview: Callable[[float, float], Viewport] | None = None  # overrides `fit()`
        self._pan_start: Pointer | None = None
        self.pointer = Pointer(0, 0, 0, 0)  # the last known position
        self._below = _Layer(self._paint_below, appearance)
        self._above = _Layer(self._paint_above, appearance)
        super().__init__()  # last, because it calls resizeEvent
        self._below.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        for layer in self._below, self._above:
            self.addItem(layer)
        self.setAccessibleName("Canvas")
        self.setAcceptDrops(False)  # so that files fall through to the window
        appearance.changed.connect(self._restyle)
        self._restyle()

    @property
    def view(self) -> Viewport:
        """The viewport of the area in which the scene is drawn, at the upper left."""
        return self._screen().view(self.transition.nearest)

    @property
    def is_moved(self) -> bool:
        """Whether the user has panned or zoomed since the view was last fitted."""
        return not self._camera.free

    @property
    def placed(self) -> Placed:
        return place_at(self.transition, self._screen())

    def display(self, scene: Scene, transition: Transition) -> None:
        before, now = self.shown.geography, scene.geography
        if (shown := transition.nearest.scene or scene) is not self.shown:
            self.overlay = replace(self.overlay, selection=NOTHING, hover=None, band=None)
        self.shown, self._scene, self.transition = shown, scene, transition
        self._below.update()
        if before and now and before.centre != now.centre:  # the map's projection changed
            self.fit()

    def mark(self, **marks: object) -> None:
        """Change these fields of the overlay."""
        self.overlay = replace(self.overlay, **marks)  # type: ignore[arg-type]
        self._above.update(self._scene_rect())

    def toggle_grid(self) -> None:
        self.mark(grid=not self.overlay.grid)
        self._below.update()

    def set_view(self, view: Viewport) -> None:
        self._camera, self._frozen = Camera(view.resized, free=False), None
        self._below.update(self._scene_rect())

    def fit(self, members: Ints | None = None, scene: Scene | None = None) -> None:
        if members is None and self.overview:
            self.frame_by(self.overview)
            return
        scene = self.shown if scene is None else scene
        members = near_side(scene) if members is None else members
        self.frame_by(partial(Viewport.fitting, scene.disks, members=members))

    def fit_lanes(self, scene: Scene) -> None:
        """Squeeze the lanes if the highest is above the view. The axis stays as it is."""
        view = self.view
        whole = Viewport.fitting(scene.disks, view.width, view.height)
        if view.to_pixels(0.0, float(scene.disks.y.max()))[1] < view.y_scale / 2:
            lanes = LaneZoom.starting_at(view.scale, whole.y_scale)
            self._navigate(replace(view, y=whole.y, lanes=lanes))

    def frame_by(self, view_of: Callable[[float, float], Viewport]) -> None:
        """Show `view_of(width, height)`, also after a resize, until the user pans or zooms."""
        self._camera, self._frozen = Camera.of(view_of), None
        self._below.update()
        self.mark(hover=None)
        self.navigated.emit(self.view)

    def pan(self, dx: float, dy: float) -> None:
        self._navigate(self.view.panned(dx, dy))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        view, closest = self.view, closest_scale(self.shown.disks)
        scale = float(np.clip(view.scale * factor, max(closest * 1e-15, 1e-300), closest))
        at = view.rect.center() if at is None else at / self.appearance.zoom
        self._navigate(view.zoomed(scale, at.x(), at.y()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_mouse_action()
        alt = event.modifiers() & Qt.KeyboardModifier.AltModifier
        if self._is_edit(event) and not alt:
            self._frozen = Camera(self.view.extended, free=False)
            self.pressed.emit(self._track(event))
        else:
            self._pan_start = self._track(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_panning = self._pan_start and event.buttons()
        is_dragging = event.buttons() & Qt.MouseButton.LeftButton
        if not (is_panning or is_dragging):
            self._end_mouse_action()
        last, at = self.pointer, self._track(event)
        self.mark(pointer=(at.px, at.py))
        if is_panning:
            self.pan(at.px - last.px, at.py - last.py)
        else:
            (self.dragged if is_dragging else self.hovered).emit(at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start, self._pan_start = self._pan_start, None
        if start is None:
            self.dragged.emit(replace(self._track(event), released=True))
            self._release_camera()
            self.hovered.emit(self._track(event))
        elif event.button() == Qt.MouseButton.RightButton and stayed(start, self._track(event)):
            self.hovered.emit(self.pointer)
            self.menu_asked.emit(event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._is_edit(event):
            self._end_mouse_action()
            self.double_clicked.emit(self._track(event))
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._follow_modifier(event, True)
        super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._follow_modifier(event, False)
        super().keyReleaseEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def event(self, event: QEvent) -> bool:
        if event.type() in LOSING_THE_MOUSE:
            self._end_mouse_action()
        return bool(super().event(event))

    def viewportEvent(self, event: QEvent) -> bool:
        pinch = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == pinch:
            self.zoom(1 + event.value(), event.position())
            return True
        return bool(super().viewportEvent(event))

    def leaveEvent(self, event: QEvent) -> None:
        self.mark(pointer=None, hover=None, aim=Aim())

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        view, zoom = self.view, self.appearance.zoom
        self._size = max(self.width(), 1) / zoom, max(self.height(), 1) / zoom
        if not self._camera.free:  # keep the user's own pan and zoom
            width, height = self._screen().areas(self.transition.nearest)["scene"][2:]
            self.set_view(replace(view, width=width, height=height))
        for layer in self._below, self._above:
            layer.resize(QRectF(self.rect()))
            layer.update()

    def _follow_modifier(self, event: QKeyEvent, down: bool) -> None:
        """Shift and Ctrl show their effect without waiting for the mouse to move."""
        last, key = self.pointer, event.key()
        if key in (Qt.Key.Key_Shift, Qt.Key.Key_Control) and self.overlay.pointer:
            keys = (down, last.ctrl) if key == Qt.Key.Key_Shift else (last.shift, down)
            (self.dragged if self._frozen else self.hovered).emit(
                self._point(last.px, last.py, *keys)
            )

    def _end_mouse_action(self) -> None:
        """End whatever the mouse was doing."""
        self._pan_start = None
        self.interrupted.emit()
        self._release_camera()

    def _release_camera(self) -> None:
        if self._frozen:
            self._frozen = None
            self._below.update()

    def _is_edit(self, event: QMouseEvent) -> bool:
        """Whether this is a left press in an editable scene's area, and not on a chart."""
        inside = self.view.rect.contains(event.position() / self.appearance.zoom)
        return self.editable and event.button() == Qt.MouseButton.LeftButton and inside

    def _navigate(self, view: Viewport) -> None:
        self.set_view(view)
        self.mark(hover=None, aim=Aim(self.overlay.aim.hint, brush=self.overlay.aim.brush))
        self.navigated.emit(view)

    def _scene_rect(self) -> QRectF:
        """The area to repaint after a pan or a hover. It omits a chart not linked to the scene."""
        frame, zoom = self.transition.nearest, self.appearance.zoom
        is_linked = any(len(marks.areas) > 1 for marks in frame.layers)
        if is_linked or self.appearance.presenting or self.transition.t < 1:
            return QRectF(self.rect())
        _, bottom, right, _ = self._screen().areas(frame)["below"]
        return QRectF(0, 0, right * zoom, bottom * zoom)

    def _screen(self) -> Screen:
        return Screen(self._scene, self._frozen or self._camera, *self._size, self.appearance.theme)

    def _track(self, event: QMouseEvent) -> Pointer:
        at = event.position() / self.appearance.zoom
        keys = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
        shift, ctrl = (bool(event.modifiers() & key) for key in keys)
        return self._point(at.x(), at.y(), shift, ctrl)

    def _point(self, px: float, py: float, shift: bool, ctrl: bool) -> Pointer:
        self.pointer = Pointer(px, py, *self.view.to_plane(px, py), shift, ctrl)
        return self.pointer

    def _restyle(self) -> None:
        self.setBackground(self.appearance.theme.card)
        self.resizeEvent(None)

    def _paint_below(self, surface: Surface, exposed: QRectF) -> None:
        """Paint the cached layer: all that does not depend on the pointer."""
        placed, theme = self.placed, self.appearance.theme
        paint_background(surface, placed, theme)
        if self.overlay.grid and placed.shapes:
            paint_grid(surface, self.shown.disks, placed.view, theme)
        paint_marks(surface, placed, theme, labels=False, within=exposed)

    def _paint_above(self, surface: Surface, exposed: QRectF) -> None:
        placed, theme, presenting = self.placed, self.appearance.theme, self.appearance.presenting
        if placed.shapes:
            with surface.clipped(placed.view.rect):
                paint_overlay(surface, self.shown, self.overlay, placed.view, theme)
        paint_marks(surface, placed, theme, labels=True, within=exposed)
        paint_captions(surface, placed, self.transition.nearest, self._screen())
        if placed.shapes:
            has_titles = "twin" in placed.picture.areas  # which the hint would cover
            if (hint := self.overlay.aim.hint) and not (presenting or has_titles):
                notice_height = 32 if self.transition.nearest.notice else 0
                labels_height = 14 if self.shown.geography else 0  # the meridians' labels
                paint_hint(surface, hint, 12 + notice_height + labels_height, placed.view, theme)
            paint_tips(surface, self.shown, self.overlay, placed.view, theme, brief=presenting)
        if presenting and self.overlay.pointer:
            paint_spotlight(surface, *self.overlay.pointer, self.overlay.inking)
