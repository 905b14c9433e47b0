"""Circles of any size."""

import numpy as np

from algorithms.arrays import Floats
from viewer.render.surface import Colour, Stroke, Surface
from viewer.render.viewport import Viewport


def circles(
    surface: Surface, view: Viewport, xyr: Floats, stroke: Stroke | None, fill: Colour | None = None
) -> None:
    """Qt's circles are Bézier curves, which stray when huge; those are drawn as arcs instead."""
    diagonal = float(np.hypot(view.width, view.height))
    huge = xyr[:, 2] > (1e3 if surface.vector else 2) * diagonal
    surface.circles(xyr[~huge], stroke, fill)
    for x, y, r in xyr[huge]:
        dx, dy = view.width / 2 - x, view.height / 2 - y
        inside = r - np.hypot(dx, dy)
        if abs(inside) <= diagonal / 2:
            angles = np.arctan2(dy, dx) + np.linspace(-1, 1, 65) * diagonal / r
            around = np.column_stack([np.cos(angles), np.sin(angles)])
            rim, within = (x, y) + r * around, (x, y) + (r - 1.5 * diagonal) * around[[-1, 0]]
            surface.path(rim if fill is None else np.vstack([rim, within]), stroke, fill)
        elif inside > 0 and fill is not None:
            surface.box(view.rect, fill)
