from collections import namedtuple
from contextlib import nullcontext

import pytest
from PySide6.QtCore import QRectF

Text = namedtuple("Text", "text rect size")


class Recorder:
    """A surface that keeps what was drawn."""

    vector, on_screen, resolution = False, True, 1.0

    def __init__(self):
        self.texts, self.round, self.images, self.paths, self.segments = [], [], [], [], []
        self.outlines = []

    def text(self, x, y, text, font, colour, align="left"):
        width, height = font.width(text), 0.9 * font.size
        left = x - {"left": 0, "center": width / 2, "right": width}[align]
        if text:
            self.texts.append(Text(text, QRectF(left, y - height / 2, width, height), font.size))

    def circles(self, xyr, stroke, fill=None):
        self.round += [(*row, stroke) for row in xyr.tolist()]

    def lines(self, segments, stroke):
        self.segments += segments.tolist()

    def path(self, points, stroke, fill=None):
        self.paths.append(points)

    def outline(self, x, y, scale, outline, fill):
        self.outlines.append((x, y, scale, outline))

    def polylines(self, lines, stroke, fill=None):
        pass

    def image(self, rect, image):
        self.images.append(image)

    def box(self, *_, **__):
        pass

    def clipped(self, rect):
        return nullcontext()


@pytest.fixture
def recorder(qapp):
    return Recorder
