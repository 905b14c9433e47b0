"""A PDF file to paint on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QSize, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter


@contextmanager
def pdf_file(path: Path, size: QSize, title: str) -> Iterator[tuple[QPainter, Callable[[], bool]]]:
    """Yield a painter on the first page, and what turns to the next. The size is in pixels."""
    buffer = QBuffer()  # Qt keeps quiet about a full disk, so Python writes the file
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QSizeF(size) * 72 / 96, QPageSize.Unit.Point))
    writer.setPageMargins(QMarginsF())
    writer.setCreator("densedisks")
    writer.setTitle(title)
    with QPainter(writer) as painter:
        yield painter, writer.newPage
    path.write_bytes(buffer.data().data())
