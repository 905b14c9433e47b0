"""Images of many disks at once: shaded by role, or as a heat map of depth."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from algorithms.arrays import Floats, Ints, Mask
from viewer.marks import Depth, Marks, Role, Style
from viewer.render.shapes import drawing_of
from viewer.render.shapes.coverage import MAX_PLAIN, Levels, depth_of_levels
from viewer.render.surface import Surface
from viewer.render.theme import Theme, faded, mixed
from viewer.render.viewport import Viewport
from viewer.scene.figures import Figures

PLAIN_SCANLINES, COMPILED_SCANLINES = 300_000, 1_500_000  # what one frame has time for
COARSEST = 1 / 4
MAX_DOTTED = 50_000


@dataclass(frozen=True)
class Raster:
    """An image grid for the disks of a view, at the finest resolution that a frame has time for."""

    disks: Figures
    view: Viewport
    resolution: float

    @staticmethod
    def of(surface: Surface, disks: Figures, view: Viewport) -> "Raster":
        resolution = surface.resolution
        if surface.on_screen and drawing_of(disks).is_round:
            every = len(disks) // 4000 + 1
            x, y, r = view.circles(disks, np.arange(0, len(disks), every)).T
            rows = np.clip(y + r, 0, view.height) - np.clip(y - r, 0, view.height)
            scanlines = every * float(rows[(x + r > 0) & (x - r < view.width)].sum())
            budget = COMPILED_SCANLINES if len(disks) > MAX_PLAIN else PLAIN_SCANLINES
            resolution = min(resolution, max(budget / max(scanlines, 1), COARSEST))
        return Raster(disks, view, resolution)

    @property
    def size(self) -> tuple[int, int]:
        width, height = np.ceil(np.array([self.view.width, self.view.height]) * self.resolution)
        return int(width), int(height)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.size[0] / self.resolution, self.size[1] / self.resolution)

    @property
    def viewport(self) -> Viewport:
        middle, scale = self.rect.center(), self.view.scale * self.resolution
        lanes = self.view.lanes and self.view.lanes.times(self.resolution)
        return Viewport(*self.view.to_plane(middle.x(), middle.y()), scale, *self.size, lanes)

    @property
    def _min_size(self) -> float:
        return max(1.2 * self.resolution, 0.75)

    def levels(self, chosen: Mask) -> Levels:
        return drawing_of(self.disks).cover(self.disks, chosen, self.viewport, self._min_size)

    def depths(self) -> Levels:
        drawing, everything = drawing_of(self.disks), np.ones(len(self.disks), bool)
        count = drawing.depth or drawing.cover
        return count(self.disks, everything, self.viewport, self._min_size)


@lru_cache(2)  # the two ends of a transition
def shaded(raster: Raster, shapes: Marks, theme: Theme) -> QImage:
    n = len(raster.disks)
    parts = ((role, np.equal(shapes.role, np.uint8(role))) for role in Role)
    (role, part), *above = [(role, part) for role, part in parts if part.any()]
    pale = {Role.ACTIVE} if Role.ANSWER in dict(above) else set()  # both are blue
    if shapes.style & Style.PALE:
        pale = set(Role)
    image = coloured(raster.levels(part), _tints(theme, role, n, role in pale, opaque=True))
    with QPainter(image) as painter:
        for role, part in above:
            levels = raster.levels(part)
            if len(rows := np.flatnonzero(levels.max(axis=1))):
                band = levels[rows[0] : rows[-1] + 1]
                tints = _tints(theme, role, n, role in pale)
                painter.drawImage(0, int(rows[0]), coloured(band, tints))
    if len(members := dotted(shapes)):
        colour = mixed(theme.of(Role.ANSWER), theme.ink, 0.7)
        centres = raster.viewport.centres(raster.disks, members)
        _paint_dots(image, centres, raster.resolution, colour)
    return image


@lru_cache(1)
def heat_map(raster: Raster, deepest: Depth, theme: Theme) -> QImage:
    fractions = heat_fractions(depth_of_levels()[1:], deepest.depth)
    colours = [QColor(theme.card), *(heat_colour(theme, fraction) for fraction in fractions)]
    return coloured(raster.depths(), [colour.rgb() for colour in colours])


def dotted(shapes: Marks) -> Ints:
    """The answer's members, whose centres get dots: huge disks alone would hide where it is."""
    members = np.flatnonzero(shapes.role == np.uint8(Role.ANSWER))
    return members if len(members) <= MAX_DOTTED else members[:0]


def _paint_dots(image: QImage, centres: Floats, resolution: float, colour: QColor) -> None:
    side = max(round((3 if len(centres) < 2000 else 1) * resolution), 1)
    corners, size = centres - (side - 1) / 2, np.array([image.width(), image.height()])
    x, y = corners[((corners >= 0) & (corners <= size - side)).all(axis=1)].astype(int).T
    pixels = np.frombuffer(image.bits(), np.uint32).reshape(size[::-1])
    for across, down in np.ndindex(side, side):
        pixels[y + down, x + across] = colour.rgb()


def crossfaded(earlier: QImage, later: QImage, t: float) -> QImage:
    image = earlier.copy()
    with QPainter(image) as painter:
        painter.setOpacity(t)
        painter.drawImage(0, 0, later)
    return image


def heat_fractions(depths: Floats, deepest: int) -> Floats:
    """Map depths to 0..1 on the colour ramp. In a deep scene, a square root spreads low depths."""
    fractions = np.clip((depths - 1) / max(deepest - 1, 1), 0, 1)
    return np.sqrt(fractions) if deepest > 30 else fractions


def heat_colour(theme: Theme, fraction: float) -> QColor:
    at = fraction * (len(theme.heat) - 1)
    below = min(int(at), len(theme.heat) - 2)
    return mixed(theme.heat[below], theme.heat[below + 1], at - below)


def coloured(levels: Levels, colours: list[int]) -> QImage:
    height, width = levels.shape
    image = QImage(levels.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(colours)
    clear = image.hasAlphaChannel()
    return image.convertToFormat(
        QImage.Format.Format_ARGB32_Premultiplied if clear else QImage.Format.Format_RGB32
    )


@lru_cache(32)
def _tints(theme: Theme, role: Role, n: int, pale: bool, opaque: bool = False) -> list[int]:
    """The role's colour, stronger with depth. The scale depends on n, so a pan keeps it.

    The lowest layer is mixed with the background here, which spares a pass over its pixels.
    """
    deep = np.minimum(np.log1p(depth_of_levels()[1:]) / np.log1p(8 + n / 10), 1)
    least, most = (0.14, 0.59) if role == Role.FADED else (0.08, 0.3) if pale else (0.16, 0.8)
    strengths = [0, *(least + (most - least) * deep)]
    if opaque:
        return [mixed(theme.card, theme.of(role), strength).rgb() for strength in strengths]
    return [faded(theme.of(role), strength).rgba() for strength in strengths]
