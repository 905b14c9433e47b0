"""Images of many disks at once: shaded by role, or as a heat map of depth."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from algorithms import Disks
from algorithms.arrays import Floats, Mask
from viewer.paint.coverage import MOST_PLAIN, cover, depth_of_levels
from viewer.paint.surface import Surface
from viewer.paint.theme import Theme, mixed
from viewer.paint.view import View
from viewer.story.frame import Frame, Role

PLAIN_SCANLINES, COMPILED_SCANLINES = 300_000, 1_500_000  # what one frame has time for
COARSEST = 1 / 4


@dataclass(frozen=True)
class Raster:
    """The disks of a view, at as fine a resolution as there is time for."""

    disks: Disks
    view: View
    resolution: float

    @staticmethod
    def of(surface: Surface, disks: Disks, view: View) -> "Raster":
        resolution = surface.resolution
        if surface.hurried:
            every = len(disks) // 4000 + 1
            x, y, r = view.circles(disks, np.arange(0, len(disks), every)).T
            rows = np.clip(y + r, 0, view.height) - np.clip(y - r, 0, view.height)
            scanlines = every * float(rows[(x + r > 0) & (x - r < view.width)].sum())
            budget = COMPILED_SCANLINES if len(disks) > MOST_PLAIN else PLAIN_SCANLINES
            resolution = min(resolution, max(budget / max(scanlines, 1), COARSEST))
        return Raster(disks, view, resolution)

    @property
    def size(self) -> tuple[int, int]:
        width, height = np.ceil(np.array([self.view.width, self.view.height]) * self.resolution)
        return int(width), int(height)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.size[0] / self.resolution, self.size[1] / self.resolution)

    def layer(self, chosen: Mask, colours: list[int]) -> QImage:
        middle, scale = self.rect.center(), self.view.scale * self.resolution
        dots = View(*self.view.to_plane(middle.x(), middle.y()), scale, *self.size)
        levels = cover(self.disks, chosen, dots, least=max(1.2 * self.resolution, 0.75))
        image = QImage(levels.data, *self.size, self.size[0], QImage.Format.Format_Indexed8)
        image.setColorTable([0, *colours[1:]])
        return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)

    def stack(self, background: str, layers: Iterable[tuple[QImage, float]]) -> QImage:
        image = QImage(*self.size, QImage.Format.Format_RGB32)
        image.fill(QColor(background))
        with QPainter(image) as painter:
            for layer, opacity in layers:
                painter.setOpacity(opacity)
                painter.drawImage(0, 0, layer)
        return image


@lru_cache(2)  # the two ends of a transition
def shaded(raster: Raster, frame: Frame, theme: Theme) -> QImage:
    n = len(raster.disks)
    if frame.deepest:
        shares = heat_shares(depth_of_levels(), frame.deepest[2])
        colours = [heat_colour(theme, share).rgba() for share in shares]
        return raster.stack(theme.card, [(raster.layer(np.ones(n, bool), colours), 1)])
    parts = ((role, frame.roles == np.uint8(role)) for role in Role)
    layers = [raster.layer(part, _tints(theme, role, n)) for role, part in parts if part.any()]
    return raster.stack(theme.card, [(layer, 1) for layer in layers])


def heat_shares(depths: Floats, deepest: int) -> Floats:
    """Where depths lie on the colour ramp. A root keeps the shallows of a deep scene apart."""
    shares = np.clip((depths - 1) / max(deepest - 1, 1), 0, 1)
    return np.sqrt(shares) if deepest > 30 else shares


def heat_colour(theme: Theme, share: float) -> QColor:
    at = share * (len(theme.heat) - 1)
    below = min(int(at), len(theme.heat) - 2)
    return mixed(theme.heat[below], theme.heat[below + 1], at - below)


def _tints(theme: Theme, role: Role, n: int) -> list[int]:
    """The role's colour, more opaque with depth. The scale depends on n, so a pan keeps it."""
    deep = np.minimum(np.log1p(depth_of_levels()) / np.log1p(8 + n / 10), 1)
    opacity = 0.14 + 0.45 * deep if role == Role.FADED else 0.16 + 0.76 * deep
    tints: list[int] = ((opacity * 255).astype(np.int64) << 24).tolist()
    colour = QColor(theme.of(role)).rgb() & 0xFFFFFF
    return [tint | colour for tint in tints]
