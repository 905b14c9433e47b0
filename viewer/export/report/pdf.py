"""A report as A4 pages, with text that can be searched and copied."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QPainter, QTextDocument, QTextOption

from viewer.export.pdf import pdf_file
from viewer.export.report.markup import STYLE, TEXT_WIDTH, THEME, Figure, Markup, Section
from viewer.render.surface import QtSurface, Type
from viewer.render.text import elided, plain

A4 = QSize(794, 1123)  # pixels
PAGE_MARGIN = (A4.width() - TEXT_WIDTH) / 2
PAGE_BOTTOM = A4.height() - PAGE_MARGIN
AFTER_PIECE, AFTER_SECTION = 6, 14
REPORT_TYPE, FOOTER_TYPE = Type(12), Type(10)


def write_pages(title: str, sections: Iterable[Section], path: Path) -> None:
    with pdf_file(path, A4, plain(title)) as (painter, new_page):
        pages = _Pages(painter, new_page, plain(title))
        for section in sections:
            pages.add(section)


class _Pages:
    def __init__(self, painter: QPainter, new_page: Callable[[], object], title: str) -> None:
        self.painter, self.new_page, self.title = painter, new_page, title
        self.surface = QtSurface(painter, vector=True)
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)  # JPEG smears dots
        self.number, self.y = 1, PAGE_MARGIN
        self._paint_footer()

    def add(self, section: Section) -> None:
        pieces = [self._measured(piece) for piece in section]
        whole = sum(height + AFTER_PIECE for height, _ in pieces) - AFTER_PIECE
        if whole <= PAGE_BOTTOM - PAGE_MARGIN:
            self._break_unless_fits(whole)
        for height, paint in pieces:
            self._break_unless_fits(height)
            self.painter.save()
            self.painter.translate(PAGE_MARGIN, self.y)
            paint()
            self.painter.restore()
            self.y += height + AFTER_PIECE
        self.y += AFTER_SECTION

    def _measured(self, piece: Markup | Figure) -> tuple[float, Callable[[], None]]:
        """Its height, and what paints it."""
        if isinstance(piece, Figure):
            return piece.size.height(), partial(piece.paint, self.surface)
        text, option = QTextDocument(), QTextOption()
        option.setUseDesignMetrics(True)
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        text.setDefaultTextOption(option)
        font = REPORT_TYPE.font()
        if piece.html.startswith("<pre"):  # or a copied command would hold one letter for "fi"
            font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
        with suppress(AttributeError, TypeError):  # before PySide6 6.8.2, a tag cannot be made
            font.setFeature(QFont.Tag("liga"), 0)
        text.setDefaultFont(font)
        text.setDefaultStyleSheet(
            f"body {{ color: {THEME.ink} }} p {{ line-height: 115% }} {STYLE}"
        )
        text.setDocumentMargin(0)
        text.setHtml(f"<body>{piece.html}</body>")
        text.setTextWidth(TEXT_WIDTH)
        return text.size().height(), partial(text.drawContents, self.painter)

    def _break_unless_fits(self, height: float) -> None:
        if self.y + height > PAGE_BOTTOM and self.y > PAGE_MARGIN:
            self.new_page()
            self.number, self.y = self.number + 1, PAGE_MARGIN
            self._paint_footer()

    def _paint_footer(self) -> None:
        y, title = PAGE_BOTTOM + PAGE_MARGIN / 2, elided(self.title, FOOTER_TYPE, TEXT_WIDTH - 40)
        self.surface.text(PAGE_MARGIN, y, title, FOOTER_TYPE, THEME.muted)
        self.surface.text(
            PAGE_MARGIN + TEXT_WIDTH, y, str(self.number), FOOTER_TYPE, THEME.muted, "right"
        )
