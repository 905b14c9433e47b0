"""Lines between the centres of disks."""

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats, Mask
from viewer.marks.frame import Edges, Role
from viewer.render.blend import Blend
from viewer.render.surface import Colour, Stroke, Surface, Type
from viewer.render.theme import Theme, faded
from viewer.render.view import View
from viewer.scene.figures import Figures

PLAIN = Role.ACTIVE, Role.ANSWER
MOST_SPIKES = 500  # more are too slow to paint, and too small to see: lines with a gap replace them
EDGE_LABEL = Type(14, bold=True)


def paint_edges(surface: Surface, disks: Figures, blend: Blend, view: View, theme: Theme) -> None:
    for frame, weight in blend.parts:
        lines = sum(len(layer.u) for layer in frame.edges)
        thinning = 1 if lines <= 400 else 0.55 * min(1, (2000 / lines) ** 0.6)  # or one solid blot
        for layer in frame.edges:
            growing = layer.grows and frame is blend.later
            opacity = (0.95 if layer.subject else 0.8 if lines <= 400 else 0.45) * thinning
            hue = theme.ink if layer.role in PLAIN else theme.of(layer.role)
            colour = faded(hue, opacity * (1 if growing else weight))
            starts, ends = view.centres(disks, layer.u), view.centres(disks, layer.v)
            if layer.shares is not None:
                _spikes(surface, view, starts, ends, layer.shares, colour)
            else:
                ends = starts + (ends - starts) * layer.reach * (weight if growing else 1)
                _lines(surface, view, starts, ends, layer, colour)


def paint_labels(surface: Surface, disks: Figures, layer: Edges, view: View, theme: Theme) -> None:
    places = (view.centres(disks, layer.u) + view.centres(disks, layer.v)) / 2
    colour = theme.of(layer.role)
    for (x, y), label in zip(places, layer.labels, strict=True):
        width = EDGE_LABEL.width(label) + 8
        surface.box(QRectF(x - width / 2, y - 10, width, 20), theme.card, Stroke(colour), 3)
        surface.text(x, y, label, EDGE_LABEL, colour, "center")


def _lines(
    surface: Surface, view: View, starts: Floats, ends: Floats, layer: Edges, colour: Colour
) -> None:
    segments, seen = cropped(view, starts, ends)
    widths = np.maximum(np.round(np.broadcast_to(layer.widths, len(seen)) * 4) / 4, 0.25)
    for width in np.unique(widths[seen]):
        surface.lines(segments[seen & (widths == width)], Stroke(colour, float(width)))


def _spikes(
    surface: Surface, view: View, starts: Floats, ends: Floats, shares: Floats, colour: Colour
) -> None:
    """From each end, a spike as long as the share that it carries."""
    meeting = starts + (ends - starts) * shares[:, None]
    segments, seen = cropped(view, np.vstack([starts, ends]), np.vstack([meeting, meeting]))
    if len(shares) > MOST_SPIKES:
        segments[:, 2:] -= 0.1 * (segments[:, 2:] - segments[:, :2])
        surface.lines(segments[seen], Stroke(colour))
        return
    for base, tip in segments[seen].reshape(-1, 2, 2):
        along = tip - base
        across = along[::-1] * (-1, 1) * (3.5 if len(shares) < 200 else 2) / np.hypot(*along)
        surface.path(np.array([base + across, tip, base - across]), None, colour)


def cropped(view: View, starts: Floats, ends: Floats) -> tuple[Floats, Mask]:
    """The segments cut to the view (Liang and Barsky), and which have enough left to be seen."""
    along = ends - starts
    steps = np.where(np.abs(along) < 1e-9, 1e-9, along)
    low, high = (-9 - starts) / steps, (np.array([view.width, view.height]) + 9 - starts) / steps
    enter = np.clip(np.maximum(*np.minimum(low, high).T), 0, 1)[:, None]
    leave = np.clip(np.minimum(*np.maximum(low, high).T), 0, 1)[:, None]
    seen = (leave - enter)[:, 0] * np.hypot(along[:, 0], along[:, 1]) > 0.5
    return np.hstack([starts + along * enter, starts + along * leave]), seen
