"""Painting placed marks. Those that look alike go to the surface in one call."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage

from algorithms.arrays import Floats, Mask
from viewer.marks import Mark, Style
from viewer.marks import tween as row
from viewer.marks.tween import Layer
from viewer.render.canvas.placing import in_view
from viewer.render.labels import paint_label
from viewer.render.surface import Font, Stroke, Surface, painted_image
from viewer.render.theme import Theme, faded, ink_on, mixed
from viewer.render.viewport import Viewport

MAX_ROUND = 1000  # more dots than this are drawn as squares, in one call; they are tiny anyway
MARGIN = 20  # pixels outside the view at which boxes are cut: Qt dashes all of a long line
FAINTEST = 0.004  # a mark with at most this opacity is invisible
MAX_REPAINTED = 3000  # on screen, more lines than this are cached as an image while at rest
# Marks look alike if their columns RED to ROLE are equal when rounded to these steps.
_STEPS = np.array([12, 12, 12, 0.04, 0.04, 0.01, 0.1, 0.25, 2, 1e9, 0.1, 0.1, 1e9, 1])
_WEIGHTS = np.append(np.sqrt(np.arange(13) + np.pi), 1e6)  # hash a look; sorts by role first


def paint_layer(surface: Surface, layer: Layer, theme: Theme) -> None:
    left, top, right, bottom = layer.clip
    if layer.is_transient or not len(layer.rows):
        return
    whole = Viewport(0, 0, 1, right, bottom)
    with surface.clipped(QRectF(left, top, right - left, bottom - top)):
        if layer.kind != Mark.LINE:
            _paint_box_layer(surface, layer, whole, theme)
        elif surface.on_screen and len(layer.rows) > MAX_REPAINTED and not layer.is_moving:
            surface.image(whole.rect, _lines_image(layer, whole, surface.resolution))
        else:
            _paint_lines(surface, layer.rows, whole)


def clip_range(boxes: Floats, starts: Floats, along: Floats) -> tuple[Floats, Floats]:
    """The fractions along each segment at which its line enters and leaves a box (Liang–Barsky)."""
    steps = np.where(np.abs(along) < 1e-9, 1e-9, along)
    low, high = (boxes[..., :2] - starts) / steps, (boxes[..., 2:] - starts) / steps
    near, far = np.minimum(low, high), np.maximum(low, high)
    return np.maximum(near[..., 0], near[..., 1]), np.minimum(far[..., 0], far[..., 1])


def cropped(view: Viewport, starts: Floats, ends: Floats) -> tuple[Floats, Mask]:
    """Return the segments clipped to the view, and a mask of those still long enough to see."""
    along, box = ends - starts, np.array([-9, -9, view.width + 9, view.height + 9])
    enter, leave = (np.clip(t, 0, 1)[:, None] for t in clip_range(box, starts, along))
    seen = (leave - enter)[:, 0] * np.hypot(along[:, 0], along[:, 1]) > 0.5
    return np.hstack([starts + along * enter, starts + along * leave]), seen


def _paint_lines(surface: Surface, rows: Floats, whole: Viewport) -> None:
    segments, seen = cropped(whole, rows[:, row.XY], rows[:, row.XY2])
    for look, ends in _group_by_look(rows[seen], segments[seen]):
        surface.lines(ends, _stroke(look, look[row.OPACITY]))


@lru_cache(2)
def _lines_image(layer: Layer, whole: Viewport, resolution: float) -> QImage:
    size = (whole.rect.size() * resolution).toSize()
    return painted_image(size, resolution, lambda on: _paint_lines(on, layer.rows, whole), True)


def _paint_box_layer(surface: Surface, layer: Layer, whole: Viewport, theme: Theme) -> None:
    ends = layer.rows[:, row.XY], layer.rows[:, row.XY2]
    low, high = np.minimum(*ends), np.maximum(*ends)
    seen = in_view(layer.rows, (0, 0, whole.width, whole.height)) & (high > low).all(axis=1)
    rows, corners = layer.rows[seen], np.hstack([low, high])[seen]
    for look, boxes in _group_by_look(rows, corners):
        opacity = look[row.OPACITY]
        stroke = _stroke(look, opacity * look[row.LINE]) if look[row.LINE] else None
        if (fill := _fill(look, theme)) or stroke:
            paint_boxes(surface, boxes, look[row.ROUND], stroke, fill, whole)
    texts = layer.texts[seen]
    filled = (texts != "") & (rows[:, row.OPACITY] > FAINTEST)
    for look, box, text in zip(rows[filled].tolist(), corners[filled], texts[filled], strict=True):
        _paint_text(surface, look, box.tolist(), text, layer.kind, theme)


def paint_boxes(
    surface: Surface,
    boxes: Floats,
    roundness: float,
    stroke: Stroke | None,
    fill: QColor | None,
    whole: Viewport,
) -> None:
    halves = (boxes[:, 2:] - boxes[:, :2]) / 2
    if roundness == 1:
        is_circle = np.abs(halves[:, 0] - halves[:, 1]) < 0.01 + 1e-9 * halves[:, 0]
        xyr = np.column_stack([boxes[:, :2] + halves, halves[:, 0]])[is_circle]
        if len(xyr) > MAX_ROUND and fill and not stroke:
            across = np.array([radius := float(xyr[:, 2].mean()), 0])
            squares = np.hstack([xyr[:, :2] - across, xyr[:, :2] + across])
            surface.lines(squares, Stroke(fill, 2 * radius))
        elif len(xyr):
            _paint_circles(surface, whole, xyr, stroke, fill)
        boxes, halves = boxes[~is_circle], halves[~is_circle]
    cut = np.clip(boxes, -MARGIN, np.tile((whole.width, whole.height), 2) + MARGIN).tolist()
    fill = fill or QColor(0, 0, 0, 0)
    for (left, top, right, bottom), half in zip(cut, halves.min(axis=1).tolist(), strict=True):
        rect = QRectF(left, top, right - left, bottom - top)
        surface.box(rect, fill, stroke, roundness * half)


def _paint_circles(
    surface: Surface, view: Viewport, xyr: Floats, stroke: Stroke | None, fill: QColor | None
) -> None:
    """Qt's circles are Bézier curves, inaccurate when huge, so huge ones are drawn as arcs."""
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


def _paint_text(
    surface: Surface, look: list[float], box: list[float], text: str, kind: Mark, theme: Theme
) -> None:
    colour, style = _colour(look), int(look[row.STYLE])
    if kind != Mark.TEXT:
        colour = QColor(ink_on(colour if look[row.FILL] * look[row.OPACITY] > 0.5 else theme.card))
    colour.setAlphaF(look[row.OPACITY])
    font, y = Font(round(look[row.FONT]), bool(style & Style.BOLD)), (box[1] + box[3]) / 2
    if style & Style.MATHS:
        paint_label(surface, box[0], y, text, font, colour)
    elif style & Style.LEFT:
        surface.text(box[0], y, text, font, colour)
    elif style & Style.RIGHT:
        surface.text(box[2], y, text, font, colour, "right")
    else:
        surface.text((box[0] + box[2]) / 2, y, text, font, colour, "center")


def _group_by_look(rows: Floats, coordinates: Floats) -> Iterator[tuple[list[float], Floats]]:
    """Group the visible marks by look. Yields each group's first row and all its coordinates."""
    if (rows[1:, row.RED : row.START] == rows[:1, row.RED : row.START]).all():
        groups = [np.arange(len(rows))]
    else:
        looks = np.round(rows[:, row.RED : row.START] / _STEPS) @ _WEIGHTS
        order = np.argsort(looks, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(looks[order]) > 1e-6) + 1)
    for group in groups:
        if len(group) and rows[group[0], row.OPACITY] > FAINTEST:
            yield rows[group[0]].tolist(), coordinates[group]


def _colour(look: list[float]) -> QColor:
    return QColor(round(look[row.RED]), round(look[row.GREEN]), round(look[row.BLUE]))


def _stroke(look: list[float], opacity: float) -> Stroke:
    dashes = (look[row.DASH], look[row.GAP]) if look[row.DASH] else ()
    return Stroke(faded(_colour(look), opacity), round(look[row.WIDTH], 2), dashes)


def _fill(look: list[float], theme: Theme) -> QColor | None:
    fill, backing = look[row.FILL], look[row.BACKING]
    if not (fill or backing):
        return None
    colour = mixed(theme.card, _colour(look), fill) if backing else _colour(look)
    return faded(colour, max(fill, backing) * look[row.OPACITY])
