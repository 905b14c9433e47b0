"""A figure for print: the picture cropped to a given width, with its legend underneath."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRectF, QSize

from algorithms.arrays import Floats
from viewer.marks import Centres, Depth, Frame, Mark, Marks, Role
from viewer.marks import tween as row
from viewer.marks.marks import Area, Box
from viewer.marks.tween import Layer
from viewer.render.canvas.camera import Camera, Screen, camera_on
from viewer.render.canvas.detail import place
from viewer.render.canvas.names import NAMES
from viewer.render.canvas.picture import KeepsMarks, paint_background, paint_captions, paint_marks
from viewer.render.canvas.placing import Placer, font_of
from viewer.render.labels import label_width, paint_label
from viewer.render.slide import Layout, Slide
from viewer.render.surface import Font, QtSurface, Surface
from viewer.render.text import wrapped
from viewer.render.theme import BLACK_AND_WHITE, LOOKS, Theme
from viewer.render.viewport import AXIS, Viewport
from viewer.scene.figures import Figures

POINTS_PER_CM, WIDTHS = 72 / 2.54, (3, 50)  # the minimum and maximum width, in cm
POINTS_PER_PIXEL = 2 / 3  # which makes the screen's type of 13 and 14 pixels about 9 pt
THINNER, SMALLER = 0.6, 0.5  # factors for lines and dots, which are oversized on screen
PAD, LANE, MIN_HEIGHT, MIN_CHART = 2, 16, 40, 280  # pixels
TITLES, TITLE_ROW = ("scene title", "twin title"), 22
TALLEST = 1.3  # the scene's maximum ratio of height to width
NUMBER_SIZE, LEGEND = 12, Font(14, serif=True)
ABOVE_LEGEND, LEGEND_ROW, SWATCH, LEGEND_GAP = 6, 18, 17, 14


@dataclass(frozen=True)
class _LegendEntry:
    text: str
    sample: Layer | None = None  # a mark to draw as its swatch

    @property
    def width(self) -> float:
        """Including the gap after it."""
        return (SWATCH if self.sample else 0) + LEGEND.width(self.text) + LEGEND_GAP


class PrintFigure:
    """A slide's picture and legend, `points` wide and as high as it needs to be."""

    def __init__(self, slide: Slide, points: float, theme: Theme) -> None:
        frame, width = slide.frame(), round(points / POINTS_PER_PIXEL)
        self.frame = frame = replace(frame, layers=tuple(map(_shrink_marks, frame.layers)))
        self.screen = screen = _cropped_screen(frame, slide, width, theme)
        placed = place(frame, screen)
        layers = {name: _for_print(layer, theme) for name, layer in placed.layers.items()}
        self.placed = replace(placed, layers=layers)
        self.legend = _in_rows(self._legend_entries(), width) if frame.legend else []
        below = ABOVE_LEGEND + len(self.legend) * LEGEND_ROW if self.legend else 0
        self.size = QSize(width, math.ceil(screen.height + below))

    def paint(self, surface: Surface) -> None:
        placed, theme, layers = self.placed, self.screen.theme, dict(self.placed.layers)
        if isinstance(surface, QtSurface):
            surface.serif = True
        surface.resolution = max(surface.resolution, 3)  # over 300 dpi for rasterised shapes
        editable = isinstance(surface, KeepsMarks)  # such a surface typesets the labels itself
        names = None if editable else layers.pop(NAMES, None)
        if theme.card != "#ffffff" or not editable:
            surface.box(QRectF(0, 0, self.size.width(), self.size.height()), theme.card)
        paint_background(surface, placed, theme)
        for labels in False, True:
            paint_marks(surface, replace(placed, layers=layers), theme, labels)
        if names:
            _paint_names(surface, names, theme)
        paint_captions(surface, placed, replace(self.frame, legend={}, notice=""), self.screen)
        for number, entries in enumerate(self.legend):
            y = self.screen.height + ABOVE_LEGEND + (number + 0.5) * LEGEND_ROW
            self._paint_legend_row(surface, entries, y)

    def _paint_legend_row(self, surface: Surface, entries: list[_LegendEntry], y: float) -> None:
        x, theme = (self.screen.width - _row_width(entries)) / 2, self.screen.theme
        for entry in entries:
            if sample := entry.sample:
                swatch = {(sample.kind, "captions"): _swatch(sample, x, y)}
                paint_marks(surface, replace(self.placed, layers=swatch), theme, labels=False)
            surface.text(x + (SWATCH if sample else 0), y, entry.text, LEGEND, theme.ink)
            x += entry.width

    def _legend_entries(self) -> Iterator[_LegendEntry]:
        """Yield an entry for each role that the picture shows, then the notes."""
        layers = [*self.placed.layers.values()]
        for role, text in self.frame.legend.items():
            if self.placed.as_image and role != Role.SAMPLE:  # an image has no mark to show
                first = np.arange(1)
                shape = Marks("shapes", Mark.SHAPE, first, Centres(first), None, role)
                layers.append(Placer(self.frame, self.screen).layer(shape))
            if sample := _first_mark(layers, role):
                yield _LegendEntry(text, sample)
        rings = self.placed.layers.get((Mark.DOT, "rings"))
        if rings and (ring := _first_mark([rings], Role.OPTIMUM)):
            yield _LegendEntry("optimum", ring)
        for note in self.placed.notes:
            yield from map(_LegendEntry, wrapped(note, LEGEND, self.screen.width))


def _shrink_marks(marks: Marks) -> Marks:
    if marks.kind == Mark.NUMBER:
        return replace(marks, size=np.minimum(marks.size, NUMBER_SIZE))
    if marks.name in TITLES:  # on screen they leave room for the notice
        return replace(marks, at=replace(marks.at, dy=-TITLE_ROW / 2), size=LEGEND.size)
    if marks.name == "dots":  # stacked on an axis
        at = replace(marks.at, dx=marks.at.dx * SMALLER, dy=marks.at.dy * SMALLER)
        return replace(marks, at=at, size=marks.size * SMALLER)
    if marks.kind != Mark.DOT or not isinstance(marks.at, Centres) or len(marks.text):
        return marks
    return replace(marks, size=np.maximum(np.multiply(marks.size, SMALLER), 0.9))


def _for_print(layer: Layer, theme: Theme) -> Layer:
    """The layer with thinner lines, but none too faint for a printer."""
    rows = layer.rows.copy()
    rows[:, row.WIDTH] = np.maximum(rows[:, row.WIDTH] * THINNER, 0.55)
    if layer.kind == Mark.SHAPE:
        rows[:, row.LINE] = np.minimum(rows[:, row.LINE] * 1.8, 1)
    if theme is BLACK_AND_WHITE:
        _without_colour(layer.kind, rows)
    return replace(layer, rows=rows)


def _without_colour(kind: Mark, rows: Floats) -> None:
    """Show a line's role by dashes, and lighten fills, which in black would hide the picture."""
    roles = rows[:, row.ROLE]
    if kind == Mark.LINE:
        for role, look in LOOKS.items():
            if look.dashes:
                rows[roles == role, row.DASH : row.GAP + 1] = np.multiply(look.dashes, 1.5)
    elif kind == Mark.SHAPE:
        rows[:, row.FILL] *= np.where(roles == Role.ANSWER, 0.6, 0.3)
    elif kind == Mark.NUMBER:
        rows[:, row.FILL] = 0


def _paint_names(surface: Surface, names: Layer, theme: Theme) -> None:
    for mark, text in zip(names.rows, names.texts, strict=True):
        font, (x, y) = replace(font_of(mark), serif=True), (mark[:2] + mark[2:4]) / 2
        paint_label(surface, x - label_width(text, font) / 2, y, text, font, theme.ink)


def _cropped_screen(frame: Frame, slide: Slide, width: int, theme: Theme) -> Screen:
    """A Screen of this width, cropped to the shapes within the page's framing."""
    scene = frame.scene or slide.played.scene
    framing = None if frame.scene else slide.played.page.framing
    camera = camera_on(scene, framing)
    usual = Screen(scene, camera, width, width * 0.7, theme, vector=True)
    if not (len(scene) and any(isinstance(marks.at, Centres) for marks in frame.layers)):
        return replace(usual, height=max(usual.height, 2 * MIN_CHART * ("beside" in frame.areas)))
    seen = camera.view(*Layout.PICTURE.value)
    labelled = bool(scene.projection or frame.layer("numbers")) or scene.labels is not None
    box = _bounds(scene.disks, seen, framing or seen.box, labelled and not scene.disks.lane)
    left, low, right, high = box
    across = usual.areas(frame)["scene"][2]
    above = TITLE_ROW * any(map(frame.layer, TITLES))
    below = AXIS * bool(scene.disks.lane) + 40 * isinstance(frame.background, Depth)
    if scene.disks.lane:
        height = LANE * (high - low) / scene.disks.lane
    else:
        height = (across - 2 * PAD) * (high - low) / (right - left)
    height = min(max(height, MIN_HEIGHT), TALLEST * across) + 2 * PAD + above + below

    def view(width: float, height: float) -> Viewport:
        inner = width - 2 * PAD, max(height - 2 * PAD - above - below, 1)
        fitted = Viewport.of_box(scene.disks, box, *inner)
        return fitted.extended(width, height).panned(PAD, PAD + above)

    screen = replace(usual, camera=Camera(view, free=False))
    taller = (replace(screen, height=h) for h in range(math.ceil(height), 100 * width))
    return next(each for each in taller if _has_space(each, frame, height))


def _bounds(disks: Figures, view: Viewport, limit: Box, labelled: bool) -> Box:
    """The bounding box of the visible shapes, clipped to `limit`, or `limit` if that is empty."""
    shown = view.visible(disks)
    centres = np.column_stack([disks.x[shown], disks.y[shown]])
    halves = np.column_stack([disks.half_width[shown], disks.half_height[shown]])
    low = np.maximum((centres - halves).min(axis=0, initial=np.inf), limit[:2])
    high = np.minimum((centres + halves).max(axis=0, initial=-np.inf), limit[2:])
    if not (low < high).all():
        return limit
    labels_stick_out = labelled and halves.min() * view.scale < 25
    spare = (high - low).max() * 0.06 if labels_stick_out else 0
    (left, bottom), (right, top) = (low - spare).tolist(), (high + spare).tolist()
    return left, bottom, right, top


def _has_space(screen: Screen, frame: Frame, height: float) -> bool:
    """Whether the scene gets that height, and any chart enough of its own."""
    least: dict[Area, float] = {"scene": height, "below": 110, "beside": MIN_CHART}
    areas, used = screen.areas(frame), least.keys() & {"scene", *frame.areas}
    return all(areas[area][3] - areas[area][1] >= least[area] for area in used)


def _in_rows(entries: Iterator[_LegendEntry], width: float) -> list[list[_LegendEntry]]:
    rows: list[list[_LegendEntry]] = []
    for entry in entries:
        if rows and _row_width([*rows[-1], entry]) <= width:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    return rows


def _row_width(entries: list[_LegendEntry]) -> float:
    return sum(entry.width for entry in entries) - LEGEND_GAP


def _first_mark(layers: list[Layer], role: Role) -> Layer | None:
    for layer in layers:
        found = np.flatnonzero((layer.rows[:, row.ROLE] == role) & (layer.rows[:, row.OPACITY] > 0))
        has_swatch = layer.kind in (Mark.SHAPE, Mark.LINE, Mark.DOT) and not layer.is_transient
        if len(found) and has_swatch:
            return layer.only(found[:1])
    return None


def _swatch(sample: Layer, x: float, y: float) -> Layer:
    rows: Floats = sample.rows.copy()
    half = 4 if sample.kind == Mark.DOT else 5.5
    rise = 0 if sample.kind == Mark.LINE else half
    rows[0, row.BOX] = x + 6 - half, y - rise, x + 6 + half, y + rise
    clip = 0, 0, x + SWATCH, y + LEGEND_ROW
    return replace(sample, rows=rows, texts=np.array([""], object), clip=clip)
