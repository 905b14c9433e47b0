"""Moving the canvas to another view, so that the eye can follow."""

import math
from dataclasses import replace

from PySide6.QtCore import QEasingCurve, QVariantAnimation

from viewer.render.theme import between
from viewer.render.view import View
from viewer.window.editing.canvas import Canvas

FLIGHT_MS = 600


class Flight(QVariantAnimation):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas, self._ends = canvas, (canvas.view, canvas.view)
        self.setKeyValues([(0, 0.0), (1, 1.0)])
        self.setDuration(FLIGHT_MS)
        self.setEasingCurve(QEasingCurve.Type.InOutQuad)
        self.valueChanged.connect(self._move)
        canvas.navigated.connect(self.stop)  # the user takes over

    def to(self, view: View) -> None:
        self.stop()
        self._ends = self.canvas.view, view
        self.start()

    def _move(self, t: float) -> None:
        self.canvas.set_view(on_the_way(*self._ends, t))


def on_the_way(start: View, end: View, t: float) -> View:
    """The view at time t from 0 to 1. Between far places it rises until both are in sight."""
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
