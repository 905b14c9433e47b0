"""What interaction adds over the picture: selection, hover, pointer and guides."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from algorithms.arrays import Floats, Ints
from viewer.marks import Role
from viewer.render.canvas import maps
from viewer.render.canvas.painting import cropped, paint_boxes
from viewer.render.labels import label_width, paint_label, shortened
from viewer.render.shapes import drawing_of
from viewer.render.shapes.axis import number_ticks
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.text import elided, shrunk
from viewer.render.theme import Theme, faded
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.figures import Figures

MAX_MARKED = 300
NEIGHBOURS_NAMED = 5
SMALL_PIXELS = 14  # dragging a shape with a radius up to this moves it, and never resizes it
GRID_PIXELS = 20  # the minimum spacing of grid lines
ARROW = np.array([(0, 0), (0, 36), (9, 28), (15, 42), (22, 39), (16, 26), (27, 26)], float)
NIB = np.array([(0, 0), (3, -12), (26, -35), (35, -26), (12, -3)], float)
INK = "#e0102f"


@dataclass(frozen=True, eq=False)
class Hover:
    disk: int
    neighbours: Ints | None  # None while they must not be revealed

    def lines(self, scene: Scene) -> list[str]:
        """The tooltip. It gives no index, which would be confused with the number on the disk."""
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
class Guides:
    """What a shape has snapped to. `contacts` are the ends of lines in the plane."""

    targets: Figures
    contacts: Floats
    words: str


@dataclass(frozen=True, eq=False)
class Aim:
    """What a press would do, or what the drag is doing."""

    hint: str = ""
    ghost: Figures | None = None  # the shape that a click would make
    rim: Figures | None = None  # the shape that a drag would resize
    label: QRectF | None = None
    brush: float = 0  # its radius in pixels
    guides: Guides | None = None


@dataclass(frozen=True, eq=False)
class Overlay:
    selection: Ints = field(default_factory=lambda: np.arange(0))
    hover: Hover | None = None
    band: QRectF | None = None
    pointer: tuple[float, float] | None = None
    inking: bool = False  # the pointer is a pen
    aim: Aim = Aim()
    grid: bool = False


def grid_lines(figures: Figures, view: Viewport) -> list[Floats]:
    """The positions of the grid lines on each axis, at round numbers or times."""
    left, low, right, high = view.box
    ticks, gap = drawing_of(figures).ticks or number_ticks, GRID_PIXELS / view.scale
    spans = [(left, right), (low, high)][: len(figures.axes)]
    return [np.array([at for at, _ in ticks(a - gap, b + gap, gap)], float) for a, b in spans]


def paint_grid(surface: Surface, figures: Figures, view: Viewport, theme: Theme) -> None:
    across, *up = grid_lines(figures, view)
    xs, ys = view.to_pixels(across, up[0] if up else across[:0])
    lines = [*((x, 0, x, view.height) for x in xs), *((0, y, view.width, y) for y in ys)]
    with surface.clipped(view.rect):
        surface.lines(np.reshape(lines, (-1, 4)), Stroke(faded(theme.muted, 0.2), 0.8))


def paint_overlay(
    surface: Surface, scene: Scene, overlay: Overlay, view: Viewport, theme: Theme
) -> None:
    if len(overlay.selection):
        _paint_selection(surface, scene, overlay.selection, view, theme)
    if overlay.band:
        surface.box(overlay.band, faded(theme.ink, 0.06), Stroke(theme.ink, 1, (4, 3)))
    if overlay.hover:
        _paint_hover(surface, scene, overlay.hover, view, theme)
    _paint_aim(surface, overlay, view, theme)


def paint_hint(surface: Surface, hint: str, y: float, view: Viewport, theme: Theme) -> None:
    font = shrunk(Font(13), hint, view.width - 26)
    hint = elided(hint, font, view.width - 26)
    surface.box(QRectF(8, y - 10, font.width(hint) + 10, 20), faded(theme.card, 0.9), corner=4)
    surface.text(13, y, hint, font, theme.muted)


def paint_tips(
    surface: Surface, scene: Scene, overlay: Overlay, view: Viewport, theme: Theme, brief: bool
) -> None:
    if overlay.hover and (lines := overlay.hover.lines(scene)):
        disks, disk = scene.disks, overlay.hover.disk
        x, y = overlay.pointer or view.to_pixels(float(disks.x[disk]), float(disks.y[disk]))
        kept = 1 + bool(scene.label(disk)) if brief else None  # the name and the degree
        _paint_tip(surface, lines[:kept], x, y, view, theme)
    elif overlay.pointer and overlay.aim.guides:
        _paint_tip(surface, [overlay.aim.guides.words], *overlay.pointer, view, theme)
    if overlay.pointer and scene.geography:
        lon, lat = scene.geography.to_lonlat(*view.to_plane(*overlay.pointer))
        place = f"{maps.latitude(float(lat), '.4f')} {maps.longitude(float(lon), '.4f')}"
        _paint_readout(surface, place, view.height - 58, view, theme)


def paint_spotlight(surface: Surface, x: float, y: float, inking: bool) -> None:
    """Paint a large arrow or pen, easy to follow from the back of a room and unlike any disk."""
    shape, colour = (NIB, INK) if inking else (ARROW, "#ffe14d")
    surface.path(shape + np.array([x, y]), Stroke("#10151a", 2), colour)


def _paint_shapes(
    surface: Surface,
    view: Viewport,
    figures: Figures,
    members: Ints,
    stroke: Stroke,
    fill: QColor | None = None,
) -> None:
    is_round = drawing_of(figures).is_round
    centres, halves = view.centres(figures, members), view.halves(figures, members, 1 + is_round)
    boxes = np.hstack([centres - halves, centres + halves])
    paint_boxes(surface, boxes, is_round, stroke, fill, view)


def _paint_aim(surface: Surface, overlay: Overlay, view: Viewport, theme: Theme) -> None:
    aim, dashed, only = overlay.aim, Stroke(theme.ink, 1.4, (4, 3)), np.arange(1)
    halo = Stroke(theme.card, 4)  # so that the dashes show in a crowd
    if aim.ghost:
        _paint_shapes(surface, view, aim.ghost, only, halo)
        _paint_shapes(surface, view, aim.ghost, only, dashed)
    if aim.rim:
        _paint_shapes(surface, view, aim.rim, only, Stroke(theme.ink, 3.5))
    if aim.label:
        surface.box(aim.label.adjusted(-4, -2, 4, 2), faded(theme.ink, 0.1), dashed, 3)
    if aim.brush and overlay.pointer:
        brush = np.array([[*overlay.pointer, aim.brush]])
        surface.circles(brush, halo, faded(theme.ink, 0.05))
        surface.circles(brush, dashed)
    if guides := aim.guides:
        stroke = Stroke(theme.of(Role.RELATED), 2.5)
        _paint_shapes(surface, view, guides.targets, np.arange(len(guides.targets)), stroke)
        ends = np.column_stack(view.to_pixels(*guides.contacts.reshape(-1, 2).T))
        surface.lines(cropped(view, ends[::2], ends[1::2])[0], stroke)
        dots = np.column_stack([ends, np.full(len(ends), 4.5)])
        surface.circles(dots, Stroke(theme.card, 1.5), stroke.colour)


def _paint_selection(
    surface: Surface, scene: Scene, selection: Ints, view: Viewport, theme: Theme
) -> None:
    disks, marked = scene.disks, selection[:: len(selection) // MAX_MARKED + 1]
    xyr, few = view.circles(disks, marked), len(selection) < 60
    tint = faded(theme.ink, 0.07) if few else None
    _paint_shapes(surface, view, disks, marked, Stroke(theme.ink, 2.2 if few else 1), tint)
    if few:  # among overlapping rims, a ring at the centre shows which disk is meant
        surface.circles(np.minimum(xyr, (np.inf, np.inf, 12)), Stroke(theme.ink, 2))
    if len(selection) > 1:
        some = f", {len(xyr)} outlined" if len(xyr) < len(selection) else ""
        count = disks.noun.count(len(selection))
        _paint_readout(surface, f"{count} selected{some}", 52, view, theme)
        return
    x, y = xyr[0, 0] + view.halves(disks, marked)[0, 0], xyr[0, 1]
    if xyr[0, 2] > SMALL_PIXELS and view.rect.contains(x, y):
        surface.box(QRectF(x - 3.5, y - 3.5, 7, 7), theme.card, Stroke(theme.ink, 1.4))


def _paint_hover(
    surface: Surface, scene: Scene, hover: Hover, view: Viewport, theme: Theme
) -> None:
    disks, own, colour = scene.disks, np.array([hover.disk]), theme.of(Role.RELATED)
    near = np.arange(0) if hover.neighbours is None else hover.neighbours
    others = near[:: len(near) // 100 + 1]
    few = len(others) < 40
    _paint_shapes(surface, view, disks, others, Stroke(colour, 2 if few else 0.8))
    spokes, seen = cropped(
        view, view.centres(disks, own.repeat(len(others))), view.centres(disks, others)
    )
    surface.lines(spokes[seen], Stroke(faded(colour, 0.8), 1.6 if few else 0.8))
    _paint_shapes(surface, view, disks, own, Stroke(theme.ink, 2.5), faded(theme.ink, 0.1))


def _paint_tip(
    surface: Surface, lines: list[str], x: float, y: float, view: Viewport, theme: Theme
) -> None:
    fonts = [Font(14, bold=not row) for row in range(len(lines))]
    rows = [(shortened(line, t, 340), t) for line, t in zip(lines, fonts, strict=True)]
    width, height = max(label_width(line, t) for line, t in rows) + 18, 18 * len(rows) + 10
    left = x + 30 if x + 30 + width < view.width else x - 14 - width
    top = y + 22 if y + 22 + height < view.height else y - 14 - height
    box = QRectF(
        np.clip(left, 2, view.width - width), np.clip(top, 2, view.height - height), width, height
    )
    surface.box(box, faded(theme.card, 0.94), Stroke(theme.muted), 5)
    for row, (line, font) in enumerate(rows):
        paint_label(surface, box.left() + 9, box.top() + 14 + 18 * row, line, font, theme.ink)


def _paint_readout(surface: Surface, text: str, y: float, view: Viewport, theme: Theme) -> None:
    font = Font(13)
    box = QRectF(view.width - 22 - font.width(text), y - 10, font.width(text) + 12, 20)
    surface.box(box, faded(theme.card, 0.9), corner=4)
    surface.text(box.center().x(), y, text, font, theme.ink, "center")
