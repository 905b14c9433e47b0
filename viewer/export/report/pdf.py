"""A report as A4 pages, with text that can be searched and copied."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QFont, QTextDocument, QTextOption

from viewer.export.pdf import pdf_file
from viewer.export.report.markup import STYLE, TEXT_WIDTH, THEME, Figure, Section
from viewer.render.surface import Font, QtSurface
from viewer.render.text import elided, plain

A4 = QSize(794, 1123)  # pixels
PAGE_MARGIN = (A4.width() - TEXT_WIDTH) / 2
PAGE_BOTTOM = A4.height() - PAGE_MARGIN
AFTER_PIECE, AFTER_SECTION = 6, 14
REPORT_FONT, FOOTER_FONT = Font(12), Font(10)


def write_pages(title: str, sections: Iterable[Section], path: Path) -> None:
    with pdf_file(path, A4, plain(title)) as (painter, new_page):
        surface = QtSurface(painter, vector=True)
        page = 0
        for number, y, piece in _paginated(sections):
            if number > page:
                if page:
                    new_page()
                _paint_footer(surface, plain(title), page := number)
            painter.save()
            painter.translate(PAGE_MARGIN, y)
            if isinstance(piece, Figure):
                piece.paint(surface)
            else:
                piece.drawContents(painter)
            painter.restore()


def _paginated(sections: Iterable[Section]) -> Iterator[tuple[int, float, Figure | QTextDocument]]:
    """Yield (page number, y, piece) for each figure and block of text."""
    number, y = 1, PAGE_MARGIN
    for section in sections:
        pieces = [_text_document(piece) if isinstance(piece, str) else piece for piece in section]
        heights = [(p.size if isinstance(p, Figure) else p.size()).height() for p in pieces]
        whole = sum(heights) + AFTER_PIECE * (len(pieces) - 1)
        keeps_together = whole <= PAGE_BOTTOM - PAGE_MARGIN
        for piece, height in zip(pieces, heights, strict=True):
            needed = whole if keeps_together and piece is pieces[0] else height
            if y + needed > PAGE_BOTTOM and y > PAGE_MARGIN:
                number, y = number + 1, PAGE_MARGIN
            yield number, y, piece
            y += height + AFTER_PIECE
        y += AFTER_SECTION


def _text_document(html: str) -> QTextDocument:
    text, option = QTextDocument(), QTextOption()
    option.setUseDesignMetrics(True)
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    text.setDefaultTextOption(option)
    font = REPORT_FONT.qt()
    if html.startswith("<pre"):  # no ligatures: "fi" in a copied command must be two letters
        font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)
    with suppress(AttributeError, TypeError):  # before PySide6 6.8.2, a tag cannot be made
        font.setFeature(QFont.Tag("liga"), 0)
    text.setDefaultFont(font)
    text.setDefaultStyleSheet(f"body {{ color: {THEME.ink} }} p {{ line-height: 115% }} {STYLE}")
    text.setDocumentMargin(0)
    text.setHtml(f"<body>{html}</body>")
    text.setTextWidth(TEXT_WIDTH)
    return text


def _paint_footer(surface: QtSurface, title: str, number: int) -> None:
    y, title = PAGE_BOTTOM + PAGE_MARGIN / 2, elided(title, FOOTER_FONT, TEXT_WIDTH - 40)
    surface.text(PAGE_MARGIN, y, title, FOOTER_FONT, THEME.muted)
    surface.text(PAGE_MARGIN + TEXT_WIDTH, y, str(number), FOOTER_FONT, THEME.muted, "right")
