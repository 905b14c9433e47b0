"""Painting into a PDF file, and writing a deck as one."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from algorithms.arrays import Floats
from viewer.export.compaction import compacted
from viewer.export.deck import Deck
from viewer.export.images import fingerprint, lines_image
from viewer.render.surface import QtSurface, Stroke

MAX_PDF_LINES = 5000  # in one style on a slide, in a file of several; more become an image
MIN_CLUTTER_LINES, CLUTTER_LENGTH = 100, 12  # a count, and a mean length in pixels


@contextmanager
def pdf_file(
    path: Path, size: QSize, title: str, scale: float = 72 / 96, subject: str = ""
) -> Iterator[tuple[QPainter, Callable[[], bool]]]:
    """Yield a painter on the first page, and a function that starts a new page.

    `size` is in pixels, and `scale` is points per pixel.
    """
    points = QSizeF(size) * scale
    paper = QSize(math.ceil(points.width()), math.ceil(points.height()))  # Qt takes no fraction
    buffer = QBuffer()  # Qt does not report a full disk, so Python writes the file
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(paper, matchPolicy=QPageSize.SizeMatchPolicy.ExactMatch))
    writer.setPageMargins(QMarginsF())
    writer.setCreator("densedisks")
    writer.setTitle(title)
    with QPainter(writer) as painter:
        painter.scale(scale * 96 / 72, scale * 96 / 72)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # JPEG smears dots
        yield painter, writer.newPage
    path.write_bytes(compacted(bytes(buffer.data().data()), points, subject))


def write_pdf(deck: Deck, path: Path) -> None:
    file = pdf_file(path, deck.size, deck.lesson.title, deck.scale, deck.notice)
    with file as (painter, new_page):
        surface = _SlidesSurface(painter) if len(deck.slides) > 1 else QtSurface(painter, True)
        for slide in deck.walk():
            if slide is not deck.slides[0]:
                new_page()
            surface.vector = deck.keeps_circles(slide.played)
            deck.paint(surface, slide)


class _SlidesSurface(QtSurface):
    """Keeps a file of many slides small: an image that repeats is stored once."""

    def __init__(self, painter: QPainter) -> None:
        super().__init__(painter, vector=True)
        self._images: dict[bytes, QImage] = {}

    def lines(self, segments: Floats, stroke: Stroke) -> None:
        if len(segments) > MAX_PDF_LINES or (not self.vector and _is_clutter(segments)):
            self.image(*lines_image(segments, stroke))
        else:
            super().lines(segments, stroke)

    def image(self, rect: QRectF, image: QImage) -> None:
        """Qt stores an image once if it is given the same object each time."""
        key = fingerprint(image)
        self._images[key] = self._images.pop(key, image)
        self._style(None, "black")  # in a PDF, an image gets the brush's opacity
        super().image(rect, self._images[key])
        if len(self._images) > 16:  # evict the least recently used
            del self._images[next(iter(self._images))]


def _is_clutter(segments: Floats) -> bool:
    """Whether the lines are so many and so short that an image of them is the smaller."""
    lengths = np.hypot(*(segments[:, 2:] - segments[:, :2]).T)
    return len(lengths) >= MIN_CLUTTER_LINES and bool(lengths.mean() < CLUTTER_LENGTH)
