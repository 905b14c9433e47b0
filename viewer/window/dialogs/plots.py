"""A dialog that computes a plot in the background, and shows it under a headline."""

from collections.abc import Callable

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from viewer.marks import Frame, Transition
from viewer.render.canvas.camera import Screen, camera_on
from viewer.render.canvas.picture import paint_picture
from viewer.render.surface import Surface
from viewer.window.appearance import Appearance
from viewer.window.forms import Buttons, Dialog
from viewer.window.models.document import blank
from viewer.window.models.worker import Worker, message_of
from viewer.window.panels.busy import Busy
from viewer.window.widgets import Painted, column, prose


class PlotDialog(Dialog):
    def __init__(
        self, parent: QWidget, title: str, appearance: Appearance, make: Callable[[], Frame]
    ) -> None:
        super().__init__(parent, title)
        self.worker, self.plot = Worker(self), _Plot(appearance, title)
        self.headline, self.reason = prose("Working…", "strong"), prose(name="muted")
        self.fill(column(self.headline, self.reason, (self.plot, 1)), Buttons.Close)
        self.busy = Busy(self.worker)
        self.status.addWidget(self.busy, 1)
        self.setStyleSheet(f"QLabel {{ font-size: {appearance.px(16)}px; }}")
        self.resize_within_screen(appearance.px(1000), appearance.px(580))
        self.worker.submit("Running", make, self._display, self._failed)

    def _display(self, frame: Frame) -> None:
        self.plot.frame = frame
        self.plot.update()
        self.headline.setText(frame.headline)
        self.reason.setText(frame.reason)

    def _failed(self, error: Exception) -> None:
        self.headline.setText(message_of(error))


class _Plot(Painted):
    frame: Frame | None = None

    def paint(self, surface: Surface, rect: QRectF) -> None:
        theme, nothing = self.appearance.theme, blank().scene
        surface.box(rect, theme.card)
        if self.frame:
            screen = Screen(nothing, camera_on(nothing), rect.width(), rect.height(), theme)
            paint_picture(surface, Transition.still(self.frame), screen)
