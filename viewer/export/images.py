"""Painting into images: a PNG, or lines too many to store one by one."""

import errno
import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import Image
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
    if figure.notice:
        image.setText("Description", figure.notice)
    return image


def write_png(deck: Deck, path: Path) -> None:
    if not figure_image(deck).save(str(path)):
        raise OSError(errno.EIO, "the image could not be saved")


def render(size: QSize, scale: float, paint: Callable[[Surface], None]) -> QImage:
    """Paint an opaque image of `size` device pixels."""
    return painted_image(size, scale, paint).convertToFormat(QImage.Format.Format_RGB888)


def fingerprint(image: QImage) -> bytes:
    return hashlib.blake2b(image.constBits(), digest_size=16).digest()


def pillow_image(image: QImage) -> Image.Image:
    rgba = image.convertToFormat(QImage.Format.Format_RGBA8888)
    return Image.frombytes("RGBA", (rgba.width(), rgba.height()), bytes(rgba.constBits()))


def lines_image(segments: Floats, stroke: Stroke) -> tuple[QRectF, QImage]:
    """Return the rectangle and a transparent image of many lines. Results are cached."""
    colour = QColor(stroke.colour).name(QColor.NameFormat.HexArgb)  # a QColor has no hash
    return _lines_image(segments.tobytes(), replace(stroke, colour=colour))


@lru_cache(8)
def _lines_image(coordinates: bytes, stroke: Stroke) -> tuple[QRectF, QImage]:
    ends = np.frombuffer(coordinates).reshape(-1, 2)
    corner = np.floor(ends.min(axis=0) - stroke.width)
    width, height = np.ceil((ends.max(axis=0) + stroke.width - corner) * LINES_SCALE).tolist()
    image = painted_image(
        QSize(int(width), int(height)),
        LINES_SCALE,
        lambda surface: surface.lines((ends - corner).reshape(-1, 4), stroke),
    )
    # One colour throughout, with all the detail in the opacity, compresses far better.
    image.convertTo(QImage.Format.Format_ARGB32)
    pixels = np.frombuffer(image.bits(), np.uint32)
    pixels[:] = pixels & 0xFF000000 | QColor(stroke.colour).rgb() & 0xFFFFFF
    return QRectF(corner[0], corner[1], width / LINES_SCALE, height / LINES_SCALE), image
