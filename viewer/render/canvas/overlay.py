"""What the user's own hand adds over the picture: selection, hover and pointer."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Ints
from viewer.marks import Role
from viewer.render.canvas import maps
from viewer.render.canvas.painting import cropped
from viewer.render.shapes import paint_shapes
from viewer.render.shapes.circles import circles
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.text import elided, plain
from viewer.render.theme import Theme, faded
from viewer.render.viewport import Viewport
from viewer.scene import Scene

MOST_MARKED = 300
NEIGHBOURS_NAMED = 5
ARROW = np.array([(0, 0), (0, 36), (9, 28), (15, 42), (22, 39), (16, 26), (27, 26)], float)
NIB = np.array([(0, 0), (3, -12), (26, -35), (35, -26), (12, -3)], float)
INK = "#e0102f"


@dataclass(frozen=True, eq=False)
class Hover:
    disk: int
    neighbours: Ints | None  # None where they are kept secret

    def lines(self, scene: Scene) -> list[str]:
        """A disk without a label has no name: a number would be taken for the one on it."""
        name = [label] if (label := scene.label(self.disk)) else []
        if self.neighbours is None:
            return name
        place = scene.disks.describe(self.disk)
        if scene.geography:
            x, y, r = scene.values(self.disk)
            place = (
                f"{maps.latitude(y, '.4f')} {maps.longitude(x, '.4f')}, radius {maps.distance(r)}"
            )
        degree = len(self.neighbours)
        lines = [*name, f"degree {degree:,} in the whole scene"]
        if named := [*filter(None, map(scene.label, self.neighbours[:NEIGHBOURS_NAMED]))]:
            more = f" and {degree - len(named):,} more" if degree > len(named) else ""
            lines.append(f"touches {', '.join(named)}{more}")
        return [*lines, place]


@dataclass(frozen=True, eq=False)
class Overlay:
    selection: Ints = field(default_factory=lambda: np.arange(0))
    hover: Hover | None = None
    band: QRectF | None = None
    pointer: tuple[float, float] | None = None
    inking: bool = False  # the pointer is a pen


def paint_overlay(
    surface: Surface, scene: Scene, overlay: Overlay, view: Viewport, theme: Theme
) -> None:
    if len(overlay.selection):
        _selection(surface, scene, overlay.selection, view, theme)
    if overlay.band:
        surface.box(overlay.band, faded(theme.ink, 0.06), Stroke(theme.ink, 1, (4, 3)))
    if overlay.hover:
        _neighbours(surface, scene, overlay.hover, view, theme)


def paint_tips(
    surface: Surface, scene: Scene, overlay: Overlay, view: Viewport, theme: Theme, brief: bool
) -> None:
    if overlay.hover and (lines := overlay.hover.lines(scene)):
        disks, disk = scene.disks, overlay.hover.disk
        x, y = overlay.pointer or view.to_pixels(float(disks.x[disk]), float(disks.y[disk]))
        kept = 1 + bool(scene.label(disk)) if brief else None  # the name and the degree
        _tip(surface, lines[:kept], x, y, view, theme)
    if overlay.pointer and scene.geography:
        lon, lat = scene.geography.to_lonlat(*view.to_plane(*overlay.pointer))
        place = f"{maps.latitude(float(lat), '.4f')} {maps.longitude(float(lon), '.4f')}"
        _readout(surface, place, view.height - 58, view, theme)


def paint_spotlight(surface: Surface, x: float, y: float, inking: bool) -> None:
    """A large arrow or pen, which can be followed from the back of a room and is like no disk."""
    shape, colour = (NIB, INK) if inking else (ARROW, "#ffe14d")
    surface.path(shape + np.array([x, y]), Stroke("#10151a", 2), colour)


def _selection(
    surface: Surface, scene: Scene, selection: Ints, view: Viewport, theme: Theme
) -> None:
    disks, marked = scene.disks, selection[:: len(selection) // MOST_MARKED + 1]
    xyr, few = view.circles(disks, marked), len(selection) < 60
    tint = faded(theme.ink, 0.07) if few else None
    paint_shapes(surface, view, disks, marked, Stroke(theme.ink, 2.2 if few else 1), tint)
    if few:  # among overlapping rims, a ring at the centre shows which disk is meant
        circles(surface, view, np.minimum(xyr, (np.inf, np.inf, 12)), Stroke(theme.ink, 2))
    if len(selection) > 1:
        some = f", {len(xyr)} outlined" if len(xyr) < len(selection) else ""
        count = disks.noun.count(len(selection))
        _readout(surface, f"{count} selected{some}", 52, view, theme)
    elif view.rect.contains(x := xyr[0, 0] + view.halves(disks, marked)[0, 0], y := xyr[0, 1]):
        surface.box(QRectF(x - 3.5, y - 3.5, 7, 7), theme.card, Stroke(theme.ink, 1.4))


def _neighbours(surface: Surface, scene: Scene, hover: Hover, view: Viewport, theme: Theme) -> None:
    disks, own, colour = scene.disks, np.array([hover.disk]), theme.of(Role.RELATED)
    near = np.arange(0) if hover.neighbours is None else hover.neighbours
    others = near[:: len(near) // 100 + 1]
    few = len(others) < 40
    paint_shapes(surface, view, disks, others, Stroke(colour, 2 if few else 0.8))
    spokes, seen = cropped(
        view, view.centres(disks, own.repeat(len(others))), view.centres(disks, others)
    )
    surface.lines(spokes[seen], Stroke(faded(colour, 0.8), 1.6 if few else 0.8))
    paint_shapes(surface, view, disks, own, Stroke(theme.ink, 2.5), faded(theme.ink, 0.1))


def _tip(
    surface: Surface, lines: list[str], x: float, y: float, view: Viewport, theme: Theme
) -> None:
    types = [Type(14, bold=not row) for row in range(len(lines))]
    rows = [(elided(plain(line), t, 340), t) for line, t in zip(lines, types, strict=True)]
    width, height = max(t.width(line) for line, t in rows) + 18, 18 * len(rows) + 10
    left = x + 30 if x + 30 + width < view.width else x - 14 - width
    top = y + 22 if y + 22 + height < view.height else y - 14 - height
    box = QRectF(
        np.clip(left, 2, view.width - width), np.clip(top, 2, view.height - height), width, height
    )
    surface.box(box, faded(theme.card, 0.94), Stroke(theme.muted), 5)
    for row, (line, type_) in enumerate(rows):
        surface.text(box.left() + 9, box.top() + 14 + 18 * row, line, type_, theme.ink)


def _readout(surface: Surface, text: str, y: float, view: Viewport, theme: Theme) -> None:
    type_ = Type(13)
    box = QRectF(view.width - 22 - type_.width(text), y - 10, type_.width(text) + 12, 20)
    surface.box(box, faded(theme.card, 0.9), corner=4)
    surface.text(box.center().x(), y, text, type_, theme.ink, "center")
