"""A map of regions: a numbered line around each.

If there are many disks, only their centres are drawn, since the large ones would hide the map.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from algorithms.arrays import Floats
from viewer.marks import Marks, Outline, Role
from viewer.render.canvas.shading import Raster, coloured
from viewer.render.polylines import Polylines
from viewer.render.shapes.coverage import cover, depth_of_levels
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import Theme, faded, ink_on
from viewer.render.viewport import Viewport
from viewer.scene.figures import DiskFigures, Figures
from viewer.scene.regions import around

REGION_FONT = Font(13, bold=True)
BADGE = 20  # pixels high
GAPS = range(0, 8 * BADGE, BADGE)  # distances in pixels to try from an outline to its number
CLEARANCE = 5  # pixels around an outline's corners, so that the smallest still shows


def paint_outlines(
    surface: Surface, outlines: Sequence[Outline], view: Viewport, theme: Theme
) -> None:
    for outline, corners in reversed(list(_in_view(outlines, view))):
        ring = Polylines.through(np.vstack([corners, corners[:1]]))
        ring = ring.cropped((-9, -9, view.width + 9, view.height + 9))
        colour = faded(theme.of(Role.ANSWER), 0.35 if _is_dimmed(outline, outlines) else 1)
        if len(ring):
            surface.path(ring.points, Stroke(colour, 2.6 if outline.chosen else 1.4))


def paint_numbers(
    surface: Surface, outlines: Sequence[Outline], view: Viewport, theme: Theme, taken: list[QRectF]
) -> set[str]:
    """Paint each region's number beside its outline, with its name if there is room.

    Returns the names painted so close to their towns that the map need not repeat them.
    """
    labels = _labels(outlines, view, taken)
    for outline, rect, _ in labels:
        _paint_leader(surface, rect, _in_pixels(outline, view), theme)
    for outline, rect, name in labels:
        _paint_label(surface, rect, outline, name, _is_dimmed(outline, outlines), theme)
    widths = (np.ptp(outline.corners, axis=0).max() * view.scale for outline, _, _ in labels)
    return {name for (_, _, name), width in zip(labels, widths, strict=True) if width < 6 * BADGE}


def number_at(outlines: Sequence[Outline], view: Viewport, px: float, py: float) -> int | None:
    """The region whose label is at this pixel, if any."""
    labels = _labels(outlines, view, [])
    return next((outline.number for outline, rect, _ in labels if rect.contains(px, py)), None)


def _labels(
    outlines: Sequence[Outline], view: Viewport, taken: list[QRectF]
) -> list[tuple[Outline, QRectF, str]]:
    """Each label's outline, rectangle, and name if it fits. Appends the used space to `taken`."""
    labels: list[tuple[Outline, QRectF, str]] = []
    seen = sorted(_in_view(outlines, view), key=lambda pair: not pair[0].chosen)
    small = [_bounds(corners) for _, corners in seen if np.ptp(corners, axis=0).max() < 3 * BADGE]
    for outline, corners in seen:
        is_repeat = any(outline.name == name for _, _, name in labels)
        wanted = "" if is_repeat or _is_dimmed(outline, outlines) else outline.name
        tries = [(wanted, small, 0), *(("", small, gap) for gap in GAPS[:4])]
        for name, spared, gap in tries + [("", [], gap) for gap in GAPS]:
            width = _badge_width(outline) + (REGION_FONT.width(name) + 11 if name else 0)
            if rect := _free_place(corners, width, view, taken + spared, gap):
                taken.append(rect)
                labels.append((outline, rect, name))
                break
    taken += small
    return labels


def _badge_width(outline: Outline) -> float:
    return max(REGION_FONT.width(str(outline.number)) + 10, BADGE)


def _paint_leader(surface: Surface, rect: QRectF, corners: Floats, theme: Theme) -> None:
    """A line to a number that found no room beside its outline."""
    centre = np.array(rect.center().toTuple())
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
        surface.text(badge.right() + 4, y, name, REGION_FONT, theme.ink)
    fill, ink = (theme.card, colour) if hollow else (colour, ink_on(colour))
    surface.box(badge, fill, Stroke(colour), BADGE / 2)
    surface.text(badge.center().x(), y, str(outline.number), REGION_FONT, ink, "center")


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
    """A free rectangle `gap` pixels outside the outline, trying the preferred directions first."""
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


def _is_dimmed(outline: Outline, outlines: Sequence[Outline]) -> bool:
    """Whether another region is chosen."""
    return not outline.chosen and any(other.chosen for other in outlines)


def paint_centres(
    surface: Surface, disks: Figures, shapes: Marks, view: Viewport, theme: Theme
) -> None:
    """Paint a dot at each centre, for a scene small enough that its circles are painted too."""
    centred = view.visible(_points(disks))
    dots, roles = view.circles(_points(disks), centred, least=2.2), np.asarray(shapes.role)[centred]
    for role in np.unique(roles):
        surface.circles(dots[roles == role], None, theme.of(role))


@lru_cache(1)
def centres_image(
    disks: Figures, view: Viewport, resolution: float, shapes: Marks, theme: Theme
) -> QImage:
    """An image of the centres as dots: larger if few are in view, stronger where they overlap."""
    points, raster = _points(disks), Raster(disks, view, resolution)
    in_view = len(view.visible(points, enough=20_000))
    radius = float(np.interp(np.log10(in_view + 1), (2.5, 4.3), (2.6, 1.2))) * resolution
    image = QImage(*raster.size, QImage.Format.Format_RGB32)
    image.fill(QColor(theme.card))
    with QPainter(image) as painter:
        for role in Role:
            if (part := np.equal(shapes.role, np.uint8(role))).any():
                levels = cover(points, part, raster.viewport, radius)
                painter.drawImage(0, 0, coloured(levels, _dot_colours(theme, role)))
    return image


@lru_cache(1)
def _points(disks: Figures) -> Figures:
    return DiskFigures(disks.x, disks.y, np.zeros(len(disks)))


@lru_cache(16)
def _dot_colours(theme: Theme, role: Role) -> list[int]:
    """A colour table, indexed by coverage level."""
    strengths = np.interp(np.log1p(depth_of_levels()), np.log1p([0, 1, 12]), (0, 0.68, 0.95))
    strengths *= {Role.ANSWER: 1, Role.ACTIVE: 0.42}.get(role, 0.8)  # make the answer stand out
    return [faded(theme.of(role), strength).rgba() for strength in strengths]
