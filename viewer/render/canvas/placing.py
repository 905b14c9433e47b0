"""From marks to rows of pixels and colours, which can be interpolated and painted."""

from dataclasses import replace
from functools import lru_cache, partial
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtGui import QColor

from algorithms.arrays import Floats, Mask
from viewer.marks import Centres, InPlane, Mark, Marks, Picture, Points, Role, Space, Style
from viewer.marks import tween as row
from viewer.marks.marks import Box, Places
from viewer.marks.tween import Layer, bounding_box
from viewer.render.canvas.camera import Screen
from viewer.render.labels import label_width
from viewer.render.shapes import drawing_of
from viewer.render.surface import Font
from viewer.render.text import LEADING, shrunk, wrapped
from viewer.render.theme import LOOKS, Theme
from viewer.render.viewport import Viewport

MAX_STYLED = 200  # up to this many shapes in view get their own fill and line style
FADING_OUT = 0, 0.35
SHAPE_LOOKS = np.array(
    [(k.width, k.line, k.fill, *(k.dashes or (0, 0))) for k in (LOOKS[role] for role in Role)]
)
_chart_cache: WeakKeyDictionary[Marks, tuple[object, Layer]] = WeakKeyDictionary()


class Placer:
    """Places the marks of one picture."""

    def __init__(self, picture: Picture, screen: Screen) -> None:
        self.scene, self.theme = picture.scene or screen.scene, screen.theme
        self.areas, self.view = screen.areas(picture), screen.view(picture)
        self.clips = screen.clips(picture)

    def layer(self, marks: Marks) -> Layer:
        """Place the marks. A chart's layer is cached, since panning does not move it."""
        ends = marks.at, marks.to, *(marks.enter or {}).values(), *(marks.leave or {}).values()
        if not all(isinstance(end, Points | float | int | tuple | None) for end in ends):
            return self._layer(marks)
        setting = self.areas, self.theme
        known = _chart_cache.get(marks)
        if not known or known[0] != setting:
            _chart_cache[marks] = known = setting, self._layer(marks)
        return known[1]

    def _layer(self, marks: Marks) -> Layer:
        if marks.kind == Mark.TEXT and marks.to:
            marks = self._wrapped(marks)
        rows = self._rows(marks)
        enter, leave, areas = rows.copy(), rows.copy(), marks.areas
        enter[:, row.OPACITY] = leave[:, row.OPACITY] = 0
        leave[:, row.START :] = FADING_OUT
        if marks.enter is not None:
            enter = self._rows(first := replace(marks, **marks.enter))
            areas |= first.areas
        if marks.leave is not None:
            leave = self._rows(last := replace(marks, **{"when": FADING_OUT, **marks.leave}))
            areas |= last.areas
        texts = np.array(marks.text if len(marks.text) else [""] * len(rows), object)
        if marks.kind == Mark.BOX and len(marks.text):
            widths = [font_of(each).width(text) for each, text in zip(rows, texts, strict=True)]
            texts[np.abs(rows[:, row.X2] - rows[:, row.X]) < np.add(widths, 1)] = ""
        boxes = self.clips if isinstance(marks.at, Centres) else self.areas
        clip, reach = (
            bounding_box([boxes[area] for area in each]) for each in (marks.areas, areas)
        )
        return Layer(
            marks.kind, marks.keys, rows, texts, enter, leave, clip, reach, marks.is_transient
        )

    def pixels(self, at: Places, count: int) -> Floats:
        left, top, right, bottom = self._box(at.space)
        points = np.empty((count, 2))
        if isinstance(at, Points):
            points[:, 0] = left + at.x * (right - left)
            points[:, 1] = bottom - at.y * (bottom - top)
        elif isinstance(at, InPlane):
            x, y = self._view(at.space).to_pixels(np.asarray(at.x), np.asarray(at.y))
            points[:, 0], points[:, 1] = left + x, top + y
        else:
            view, disks = self._view(at.space), self.scene.disks
            points[:] = view.centres(disks, at.disks)
            if at.toward is not None:
                points += (view.centres(disks, at.toward) - points) * np.reshape(at.along, (-1, 1))
            points += left, top
        points[:, 0] += at.dx
        points[:, 1] -= at.dy
        return points

    def _box(self, space: Space) -> Box:
        left, top, right, bottom = self.areas[space.area]
        width, height, part, margins = right - left, bottom - top, space.part, space.margins
        left, right = left + part[0] * width + margins[0], left + part[2] * width - margins[2]
        top, bottom = bottom - part[3] * height + margins[1], bottom - part[1] * height - margins[3]
        return left, top, max(right, left + 1), max(bottom, top + 1)

    def _view(self, space: Space) -> Viewport:
        if space.shows is None:
            return self.view
        left, top, right, bottom = self._box(space)
        return Viewport.of_box(self.scene.disks, space.shows, right - left, bottom - top)

    def _rows(self, marks: Marks) -> Floats:
        count, hollow = len(marks.keys), bool(marks.style & Style.HOLLOW)
        rows, points = np.zeros((count, row.COLUMNS)), self.pixels(marks.at, count)
        rows[:, row.XY] = points
        rows[:, row.XY2] = self.pixels(marks.to, count) if marks.to else points
        rows[:, row.RED : row.OPACITY] = _colours(self.theme)[marks.role]
        rows[:, row.OPACITY], rows[:, row.ROLE] = marks.opacity, marks.role
        rows[:, row.START], rows[:, row.STOP] = marks.when
        rows[:, row.STYLE], rows[:, row.LINE], rows[:, row.FILL] = marks.style, hollow, not hollow
        if marks.style & Style.DASHED:
            rows[:, row.DASH], rows[:, row.GAP] = 3, 2
        match marks.kind:
            case Mark.SHAPE:
                self._shape(marks, rows)
            case Mark.BOX | Mark.LINE:
                rows[:, row.WIDTH], rows[:, row.FONT] = marks.size, 14
                rows[:, row.ROUND] = bool(marks.style & Style.ROUND)
            case Mark.DOT:
                _widen(rows, np.reshape(marks.size, (-1, 1)))
                rows[:, row.FONT] = np.multiply(marks.size, 1.1)
                rows[:, row.ROUND] = 1
                rows[:, row.WIDTH] = np.clip(np.divide(marks.size, 2.8), 1, 2.5)
            case Mark.NUMBER | Mark.TEXT:
                self._label(marks, rows)
        return rows

    def _shape(self, marks: Marks, rows: Floats) -> None:
        """The more shapes there are in view, and the deeper they lie, the fainter each is."""
        view, disks, space = self._view(marks.at.space), self.scene.disks, marks.at.space
        is_round, roles = drawing_of(disks).is_round, rows[:, row.ROLE].astype(int)
        assert isinstance(marks.at, Centres)
        halves = view.halves(disks, marks.at.disks, 2 if is_round else 1)
        _widen(rows, halves)
        seen, area = in_view(rows, self._box(space)), view.width * view.height
        depth = np.minimum(np.pi * halves[seen].prod(axis=1), area).sum() / area
        count, filled = seen.sum(), not marks.style & Style.HOLLOW
        weight = 0.35 if count > MAX_STYLED else 0.65 if count > 80 or space.shows else 1.0
        width, line, fill, rows[:, row.DASH], rows[:, row.GAP] = SHAPE_LOOKS[roles].T
        strong = (roles == Role.FOCUS) | ((roles == Role.FADED) & filled)
        paling = np.where(strong | (not marks.style & Style.PALE), 1, 0.4 if filled else 0.16)
        thinning = min(1.0, (2.5 / max(depth, 1e-9)) ** 0.7)
        rows[:, row.WIDTH] = np.maximum(width * np.where(roles == Role.FOCUS, 1, weight), 0.8)
        rows[:, row.LINE] = line * paling * (1 if filled else 0.75)
        rows[:, row.FILL] = np.maximum(fill * thinning * paling, 0.01) * filled
        rows[:, row.ROUND] = is_round
        if marks.style & Style.BOLD:
            rows[:, row.FILL], rows[:, row.DASH] = min(0.5, 3 / max(count, 1)), 0

    def _label(self, marks: Marks, rows: Floats) -> None:
        """Size each row's box to its text, and keep a chart's texts within their area."""
        is_number, size = marks.kind == Mark.NUMBER, float(np.max(marks.size))
        style = marks.style | Style.BOLD * is_number
        font = Font(round(size), bool(style & Style.BOLD))
        left, _, right, _ = self.areas[marks.at.space.area]
        if isinstance(marks.at, Points) and len(marks.text) == 1:  # a title, in a narrow area
            font = shrunk(font, marks.text[0], right - left - 8)
        rows[:, row.STYLE], rows[:, row.FONT] = style, min(size, font.size)
        width = partial(label_width, font=font) if style & Style.MATHS else font.width
        halves = np.array([width(text) / 2 for text in marks.text])
        if is_number:
            halves, height = np.maximum(halves + 4, 0.77 * size), 0.77 * size
            rows[:, row.ROUND], rows[:, row.WIDTH], rows[:, row.BACKING] = 1, 2, 1
        else:
            side, height = bool(style & Style.LEFT) - bool(style & Style.RIGHT), 0.62 * size
            middles = rows[:, row.X] + side * halves
            if isinstance(marks.at, Points):
                middles = np.maximum(np.minimum(middles, right - halves - 4), left + halves + 4)
            rows[:, row.X] = rows[:, row.X2] = middles
            rows[:, row.FILL], rows[:, row.BACKING] = 0, 0.9 * bool(style & Style.BACKED)
        _widen(rows, np.column_stack([halves, np.full(len(rows), height)]))

    def _wrapped(self, marks: Marks) -> Marks:
        """Wrap one text, and return a mark for each line."""
        assert marks.to
        width = self.pixels(marks.to, 1)[0, 0] - self.pixels(marks.at, 1)[0, 0]
        lines = wrapped(marks.text[0], Font(round(size := float(np.max(marks.size)))), width)
        keys = np.arange(len(lines))
        at = replace(marks.at, dy=marks.at.dy - keys * size * LEADING)
        return replace(marks, keys=keys, at=at, to=None, text=lines)


def font_of(mark: Floats) -> Font:
    return Font(round(mark[row.FONT]), bool(int(mark[row.STYLE]) & Style.BOLD))


def in_view(rows: Floats, box: Box) -> Mask:
    """A mask of the marks that may overlap the box."""
    low = np.minimum(rows[:, row.XY], rows[:, row.XY2]) - 3
    high = np.maximum(rows[:, row.XY], rows[:, row.XY2]) + 3
    return np.asarray(((low <= box[2:]) & (high >= box[:2])).all(axis=1))


def _widen(rows: Floats, halves: Floats) -> None:
    rows[:, row.XY] -= halves
    rows[:, row.XY2] += halves


@lru_cache(4)
def _colours(theme: Theme) -> Floats:
    colours = [QColor(theme.of(role)) for role in Role]
    return np.array([(colour.red(), colour.green(), colour.blue()) for colour in colours], float)
