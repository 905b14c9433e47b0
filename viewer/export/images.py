"""Painting into images: a PNG, a picture of an animation, or lines too many to store one by one."""

import errno
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage

from algorithms.arrays import Floats
from viewer.export.deck import Deck
from viewer.render.surface import Stroke, Surface, painted_image

PNG_SCALE, LINES_SCALE = 2, 1.5
PRINT_DPI = 300


def figure_image(deck: Deck) -> QImage:
    figure = deck.figure()
    scale = figure.scale * PRINT_DPI / 72 if figure.width else PNG_SCALE
    image = render(figure.size * scale, scale, figure.paint)
    if figure.width:
        image.setDotsPerMeterX(round(PRINT_DPI / 0.0254))
        image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def write_png(deck: Deck, path: Path) -> None:
    save_png(figure_image(deck), path)


def save_png(image: QImage, path: Path) -> None:
    if not image.save(str(path)):
        raise OSError(errno.EIO, "the image could not be saved")


def render(size: QSize, scale: float, paint: Callable[[Surface], None]) -> QImage:
    """An opaque image of that many dots."""
    return painted_image(size, scale, paint).convertToFormat(QImage.Format.Format_RGB888)


def fingerprint(data: Any) -> bytes:
    return hashlib.blake2b(data, digest_size=16).digest()


class LineImages:
    """Clear images of many lines. The same lines give the same image, which is painted once."""

    def __init__(self) -> None:
        self._made: dict[tuple[bytes, int, float], tuple[QRectF, QImage]] = {}

    def of(self, segments: Floats, stroke: Stroke) -> tuple[QRectF, QImage]:
        key = fingerprint(segments.tobytes()), QColor(stroke.colour).rgba(), stroke.width
        self._made[key] = made = self._made.pop(key, None) or _lines_image(segments, stroke)
        if len(self._made) > 8:  # forget the one that was used longest ago
            del self._made[next(iter(self._made))]
        return made


def _lines_image(segments: Floats, stroke: Stroke) -> tuple[QRectF, QImage]:
    ends = segments.reshape(-1, 2)
    corner = np.floor(ends.min(axis=0) - stroke.width)
    width, height = np.ceil((ends.max(axis=0) + stroke.width - corner) * LINES_SCALE).tolist()
    image = painted_image(
        QSize(int(width), int(height)),
        LINES_SCALE,
        lambda surface: surface.lines(segments - np.tile(corner, 2), stroke),
    )
    # One colour throughout, with all the detail in the opacity, compresses far better.
    image.convertTo(QImage.Format.Format_ARGB32)
    dots = np.frombuffer(image.bits(), np.uint32)
    dots[:] = dots & 0xFF000000 | QColor(stroke.colour).rgb() & 0xFFFFFF
    return QRectF(corner[0], corner[1], width / LINES_SCALE, height / LINES_SCALE), image
