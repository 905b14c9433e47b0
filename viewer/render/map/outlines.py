"""Numbered lines around regions."""

from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats
from viewer.marks import Outline, Role
from viewer.render.map.cropping import Polylines
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme, faded, ink_on
from viewer.render.viewport import Viewport
from viewer.scene.regions import around

REGION_TYPE = Type(13, bold=True)
BADGE = 20  # pixels high
GAPS = range(0, 8 * BADGE, BADGE)  # pixels from an outline to its number, where they crowd
CLEARANCE = 5  # pixels around an outline's corners, so that the smallest still shows


def paint_outlines(
    surface: Surface, outlines: Sequence[Outline], view: Viewport, theme: Theme
) -> None:
    for outline, corners in reversed(list(_in_view(outlines, view))):
        ring = np.vstack([corners, corners[:1]])
        line = Polylines(ring[:, 0], ring[:, 1], np.zeros(len(ring), np.int64))
        line = line.cropped((-9, -9, view.width + 9, view.height + 9))
        colour = faded(theme.of(Role.ANSWER), 0.35 if _steps_back(outline, outlines) else 1)
        for points in line.split() if len(line) else ():
            surface.path(points, Stroke(colour, 2.6 if outline.chosen else 1.4))


def paint_numbers(
    surface: Surface, outlines: Sequence[Outline], view: Viewport, theme: Theme, taken: list[QRectF]
) -> set[str]:
    """Each beside its outline, with its name if there is room.

    Returns the names that stand so close to their towns that the map need not repeat them.
    """
    labels = _labels(outlines, view, taken)
    for outline, rect, _ in labels:
        _paint_leader(surface, rect, _in_pixels(outline, view), theme)
    for outline, rect, name in labels:
        _paint_label(surface, rect, outline, name, _steps_back(outline, outlines), theme)
    widths = (np.ptp(outline.corners, axis=0).max() * view.scale for outline, _, _ in labels)
    return {name for (_, _, name), width in zip(labels, widths, strict=True) if width < 6 * BADGE}


def number_at(outlines: Sequence[Outline], view: Viewport, px: float, py: float) -> int | None:
    """The region whose label is at this pixel, if any."""
    labels = _labels(outlines, view, [])
    return next((outline.number for outline, rect, _ in labels if rect.contains(px, py)), None)


def _labels(
    outlines: Sequence[Outline], view: Viewport, taken: list[QRectF]
) -> list[tuple[Outline, QRectF, str]]:
    """Where each label goes, and the name that it has room for. Adds their places to `taken`."""
    labels: list[tuple[Outline, QRectF, str]] = []
    seen = sorted(_in_view(outlines, view), key=lambda pair: not pair[0].chosen)
    small = [_bounds(corners) for _, corners in seen if np.ptp(corners, axis=0).max() < 3 * BADGE]
    for outline, corners in seen:
        is_repeat = any(outline.name == name for _, _, name in labels)
        wanted = "" if is_repeat or _steps_back(outline, outlines) else outline.name
        tries = [(wanted, small, 0), *(("", small, gap) for gap in GAPS[:4])]
        for name, spared, gap in tries + [("", [], gap) for gap in GAPS]:
            width = _badge_width(outline) + (REGION_TYPE.width(name) + 11 if name else 0)
            if rect := _free_place(corners, width, view, taken + spared, gap):
                taken.append(rect)
                labels.append((outline, rect, name))
                break
    taken += small
    return labels


def _badge_width(outline: Outline) -> float:
    return max(REGION_TYPE.width(str(outline.number)) + 10, BADGE)


def _paint_leader(surface: Surface, rect: QRectF, corners: Floats, theme: Theme) -> None:
    """A line to a number that found no room beside its outline."""
    centre = np.array([rect.center().x(), rect.center().y()])
    distances = np.hypot(*(corners - centre).T)
    if distances.min() > rect.width() / 2 + CLEARANCE + BADGE / 2:
        line = np.array([[*corners[distances.argmin()], *centre]])
        surface.lines(line, Stroke(theme.of(Role.ANSWER)))


def _paint_label(
    surface: Surface, rect: QRectF, outline: Outline, name: str, hollow: bool, theme: Theme
) -> None:
    badge, y = QRectF(rect.left(), rect.top(), _badge_width(outline), BADGE), rect.center().y()
    colour = theme.of(Role.ACTIVE if hollow else Role.ANSWER)
    if name:
        surface.box(rect, faded(theme.card, 0.92), Stroke(colour), BADGE / 2)
        surface.text(badge.right() + 4, y, name, REGION_TYPE, theme.ink)
    fill, ink = (theme.card, colour) if hollow else (colour, ink_on(colour))
    surface.box(badge, fill, Stroke(colour), BADGE / 2)
    surface.text(badge.center().x(), y, str(outline.number), REGION_TYPE, ink, "center")


def _in_view(outlines: Sequence[Outline], view: Viewport) -> Iterator[tuple[Outline, Floats]]:
    for outline in outlines:
        corners = _in_pixels(outline, view)
        if np.isfinite(corners).all() and _bounds(corners).intersects(view.rect):
            yield outline, around(corners, CLEARANCE)


def _in_pixels(outline: Outline, view: Viewport) -> Floats:
    return np.column_stack(view.to_pixels(*outline.corners.T))


def _bounds(corners: Floats) -> QRectF:
    return QRectF(*corners.min(axis=0), *np.ptp(corners, axis=0))


def _free_place(
    corners: Floats, width: float, view: Viewport, taken: list[QRectF], gap: int
) -> QRectF | None:
    """`gap` pixels outside the outline: at its right if that is free, or else further round."""
    room = view.rect.adjusted(2, 16, -2, -42)
    # Regions of intervals stand side by side, so a number between two would be unclear.
    eighths = (6, 7, 5, 0, 4, 2, 1, 3) if view.lanes else (0, 4, 7, 1, 5, 3, 6, 2)
    for eighth in (*eighths, *(np.arange(0.5, 8) if gap else ())):
        x, y = corners[int(eighth * len(corners) / 8)]
        if gap and not view.rect.contains(x, y):
            continue
        dx, dy = np.cos(eighth * np.pi / 4), np.sin(eighth * np.pi / 4)
        along = np.sign(round(dx, 1)) * (width - BADGE) / 2
        x, y = x + along + dx * (BADGE / 2 + 1 + gap), y + dy * (BADGE / 2 + 1 + gap)
        rect = QRectF(x - width / 2, y - BADGE / 2, width, BADGE)
        if room.contains(rect) and not any(map(rect.adjusted(4, 4, -4, -4).intersects, taken)):
            return rect
    return None


def _steps_back(outline: Outline, outlines: Sequence[Outline]) -> bool:
    return not outline.chosen and any(other.chosen for other in outlines)
