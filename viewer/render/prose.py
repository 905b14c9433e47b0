"""Text of several lines, with a lesson's lists, styles and maths. Lengths are in pixels.

It is made to fit by wrapping it, then by shrinking it, and only at last by cutting it.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby

from PySide6.QtCore import QRectF

from viewer.lessons.maths import Formula, typeset
from viewer.lessons.prose import UNKNOWN_VALUE, Kind, Paragraph, Span, SpanStyle, parse
from viewer.marks import Role
from viewer.render.surface import BASELINE, Colour, Font, Surface
from viewer.render.text import LEADING, SMALLEST, TextPiece, elided, plain
from viewer.render.theme import Theme, mixed

Row = list[TextPiece]
# In font sizes:
_LIST_INDENT, _PARAGRAPH_GAP, _ITEM_GAP, _AROUND_MATHS = 1.5, 0.45, 0.12, 0.12
_BAD_MATHS = SpanStyle(code=True, role=Role.LEAVING)


@dataclass(frozen=True)
class TextLine:
    pieces: Row
    middle: float
    bottom: float


def paint_prose(
    surface: Surface,
    rect: QRectF,
    text: str,
    theme: Theme,
    size: int,
    values: Mapping[str, str],
    markdown: bool = True,
    *,
    bold: bool = False,
) -> None:
    """Paint from the top of the rectangle, in the largest font up to `size` that fits."""
    blocks = _parse_filled(text, values, markdown)
    for line in _fit_lines(blocks, rect.width(), rect.height(), Font(size, bold)):
        for piece in line.pieces:
            piece.paint(surface, rect.left(), rect.top() + line.middle, _colour(piece.role, theme))


def paragraph(surface: Surface, rect: QRectF, text: str, font: Font, colour: Colour) -> None:
    """Like `paint_prose`, for plain text in one colour."""
    for line in _fit_lines(parse(plain(text), False), rect.width(), rect.height(), font):
        line.pieces[0].paint(surface, rect.left(), rect.top() + line.middle, colour)


def prose_height(
    text: str,
    width: float,
    size: int,
    values: Mapping[str, str],
    markdown: bool = True,
    *,
    bold: bool = False,
) -> float:
    """The height in which the text need not shrink."""
    lines = _lines(_parse_filled(text, values, markdown), width, Font(size, bold))
    return lines[-1].bottom if lines else 0.0


def _colour(role: Role | None, theme: Theme) -> Colour:
    if role == Role.RELATED:  # orange is too pale for text on white
        return mixed(theme.of(role), theme.ink, 0.22)
    return theme.ink if role is None else theme.of(role)


def _parse_filled(text: str, values: Mapping[str, str], markdown: bool) -> tuple[Paragraph, ...]:
    def filled(span: Span) -> Span:
        if span.kind is not Kind.VALUE:
            return span
        return Span(Kind.WORDS, plain(values.get(span.text, UNKNOWN_VALUE)), span.style)

    return tuple(replace(b, spans=tuple(map(filled, b.spans))) for b in parse(text, markdown))


def _fit_lines(
    blocks: tuple[Paragraph, ...], width: float, height: float, base: Font
) -> list[TextLine]:
    """Shrink the font until the lines fit. At the smallest size, cut the text with an ellipsis."""
    lines = _lines(blocks, width, base)
    fitting = [line for line in lines if line.bottom <= height + 1]  # a caller may round down
    if fitting == lines:
        return lines
    if base.size > SMALLEST:
        return _fit_lines(blocks, width, height, replace(base, size=base.size - 1))
    if len(lines) == 1:
        return lines
    *kept, cut = fitting or lines[:1]
    *pieces, last = cut.pieces or [TextPiece("", base)]
    words = last.content if isinstance(last.content, str) else ""
    last = replace(last, content=elided(words + " …", last.font, width - last.x))
    return [*kept, replace(cut, pieces=[*pieces, last])]


@lru_cache(1024)
def _lines(blocks: tuple[Paragraph, ...], width: float, base: Font) -> list[TextLine]:
    lines: list[TextLine] = []
    top, in_list = 0.0, False
    for block in blocks:
        if lines:
            top += (_ITEM_GAP if block.marker and in_list else _PARAGRAPH_GAP) * base.size
        indent, in_list = min(block.depth * _LIST_INDENT * base.size, width / 2), block.depth > 0
        rows = list(_rows(block.spans, indent, width, base)) or [[]]
        if block.marker:
            x = max(indent - base.width(block.marker) - 0.4 * base.size, 0)
            rows[0].insert(0, TextPiece(block.marker, base, x=x))
        for row in rows:
            lines.append(_line(row, top, base.size))
            top = lines[-1].bottom
    return lines


def _line(row: Row, top: float, size: int) -> TextLine:
    """A line grows only for a formula that would not fit in it."""
    above = below = LEADING / 2 * size
    for piece in row:
        if isinstance(formula := piece.content, Formula):
            above = max(above, formula.ascent * piece.scale + (_AROUND_MATHS - BASELINE) * size)
            below = max(below, formula.descent * piece.scale + BASELINE * size)
    return TextLine(row, top + above, top + above + below)


def _rows(spans: Iterable[Span], left: float, right: float, base: Font) -> Iterator[Row]:
    """Wrap spans into rows. Display maths gets its own row; a break beside it adds no other."""
    for ends_row, run in groupby(spans, lambda span: span.kind in (Kind.BREAK, Kind.DISPLAY)):
        pieces = [piece for span in run for piece in _pieces(span, right - left, base)]
        if ends_row:
            yield from ([replace(p, x=(left + right - p.width) / 2)] for p in pieces if p)
        else:
            yield from _wrapped(_words(pieces, right - left), left, right)


def _wrapped(words: Iterable[Row], left: float, right: float) -> Iterator[Row]:
    row: Row = []
    for word in words:
        longer = _append_word(row, word, left)
        if row and longer[-1].right > right:
            yield row
            longer = _append_word([], word, left)
        row = longer
    if row:
        yield row


def _append_word(row: Row, word: Row, left: float) -> Row:
    """The row plus the word. Pieces in one style are merged, so that an export keeps them whole."""
    row = list(row)
    for at, piece in enumerate(word):
        if not row:
            row.append(replace(piece, x=left))
            continue
        last, space = row[-1], "" if at else " "
        alike = (last.font, last.role) == (piece.font, piece.role)
        if alike and isinstance(last.content, str) and isinstance(piece.content, str):
            row[-1] = replace(last, content=last.content + space + piece.content)
        else:
            row.append(replace(piece, x=last.right + Font(piece.font.size).width(space)))
    return row


def _words(pieces: Iterable[TextPiece | None], max_width: float) -> Iterator[Row]:
    """The runs of pieces between spaces, cut only where one is longer than a line."""
    word: Row = []
    for piece in *pieces, None:
        if word and (piece is None or sum(p.width for p in word) + piece.width > max_width):
            yield word
            word = []
        if piece:
            word.append(piece)


def _pieces(span: Span, max_width: float, base: Font) -> Iterator[TextPiece | None]:
    """Yield pieces, with None for a space. Maths shrinks to fit; invalid maths shows its source."""
    if span.kind not in (Kind.MATHS, Kind.DISPLAY):
        for text in re.findall(r"[ \t\n]|[^ \t\n]+", span.text):
            yield from [None] if text in " \t\n" else _cut(text, span.style, max_width, base)
    elif isinstance(formula := typeset(span.text, span.kind is Kind.DISPLAY), Formula):
        piece = TextPiece(formula, base, span.style.role)
        yield replace(piece, shrink=min(1, max_width / max(piece.width, 1)))
    else:
        yield from _cut(f"${' '.join(span.text.split())}$", _BAD_MATHS, max_width, base)


def _cut(text: str, style: SpanStyle, max_width: float, base: Font) -> Iterator[TextPiece]:
    font = Font(base.size, base.bold or style.bold, style.italic, style.code)
    if font.width(text) <= max_width or len(text) == 1:
        yield TextPiece(text, font, style.role)
    else:
        yield from _cut(text[: len(text) // 2], style, max_width, base)
        yield from _cut(text[len(text) // 2 :], style, max_width, base)
