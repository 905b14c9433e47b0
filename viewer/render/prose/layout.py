"""Breaking prose into lines. Lengths are in pixels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from viewer.lessons.maths import EM, MATHS_SCALE, Formula, typeset
from viewer.lessons.prose import Block, Kind, Span, SpanStyle
from viewer.marks import Role
from viewer.render.surface import BASELINE, Type
from viewer.render.text import LEADING

# In font sizes:
_LIST_INDENT, _PARAGRAPH_GAP, _ITEM_GAP, _AROUND_MATHS = 1.5, 0.45, 0.12, 0.12
_BAD_MATHS = SpanStyle(code=True, role=Role.LEAVING)


@dataclass(frozen=True)
class TextPiece:
    """Words in one style, or a formula with the pixels for each of its units."""

    content: str | Formula
    type_: Type
    role: Role | None
    width: float
    x: float = 0
    scale: float = 0


@dataclass(frozen=True)
class TextLine:
    pieces: tuple[TextPiece, ...]
    baseline: float
    bottom: float


@lru_cache(512)
def lay_out(blocks: tuple[Block, ...], width: float, base: Type) -> tuple[TextLine, ...]:
    """The blocks must have had their values filled in."""
    lines: list[TextLine] = []
    top, in_list = 0.0, False
    for block in blocks:
        if lines:
            top += (_ITEM_GAP if block.marker and in_list else _PARAGRAPH_GAP) * base.size
        indent, in_list = min(block.depth * _LIST_INDENT * base.size, width / 2), block.depth > 0
        rows = list(_rows(block.spans, indent, width, base)) or [[]]
        if block.marker:
            marker = _words(block.marker, SpanStyle(), base)
            rows[0].insert(0, replace(marker, x=max(indent - marker.width - 0.4 * base.size, 0)))
        for row in rows:
            lines.append(_line(row, top, base.size))
            top = lines[-1].bottom
    return tuple(lines)


def _line(row: Sequence[TextPiece], top: float, size: int) -> TextLine:
    """A line grows only for a formula that would not fit in it."""
    above, below = (LEADING / 2 + BASELINE) * size, (LEADING / 2 - BASELINE) * size
    for piece in row:
        if isinstance(formula := piece.content, Formula):
            above = max(above, formula.ascent * piece.scale + _AROUND_MATHS * size)
            below = max(below, formula.descent * piece.scale)
    return TextLine(tuple(row), top + above, top + above + below)


def _rows(
    spans: Sequence[Span], left: float, right: float, base: Type
) -> Iterator[list[TextPiece]]:
    """A displayed formula has a row to itself, and a break beside it adds no other."""
    run: list[Span] = []
    for span in (*spans, Span(Kind.BREAK, "")):
        if span.kind not in (Kind.BREAK, Kind.DISPLAY):
            run.append(span)
            continue
        yield from _wrapped(run, left, right, base)
        run = []
        if span.kind is Kind.DISPLAY:
            for piece in _maths(span, right - left, base):
                yield [replace(piece, x=(left + right - piece.width) / 2)]


def _wrapped(
    spans: Sequence[Span], left: float, right: float, base: Type
) -> Iterator[list[TextPiece]]:
    row: list[TextPiece] = []
    for word in _unbroken(spans, right - left, base):
        longer = _extended(row, word, left)
        if row and longer[-1].x + longer[-1].width > right:
            yield row
            longer = _extended([], word, left)
        row = longer
    if row:
        yield row


def _extended(row: Sequence[TextPiece], word: Sequence[TextPiece], left: float) -> list[TextPiece]:
    """Text in one style is joined, so that it stays whole in an export."""
    row = list(row)
    for i, piece in enumerate(word):
        if not row:
            row.append(replace(piece, x=left))
            continue
        last, space = row[-1], "" if i else " "
        alike = (last.type_, last.role) == (piece.type_, piece.role)
        if alike and isinstance(last.content, str) and isinstance(piece.content, str):
            width = last.width + piece.type_.width(space) + piece.width
            row[-1] = replace(last, content=last.content + space + piece.content, width=width)
        else:
            row.append(replace(piece, x=last.x + last.width + Type(piece.type_.size).width(space)))
    return row


def _unbroken(spans: Sequence[Span], max_width: float, base: Type) -> Iterator[list[TextPiece]]:
    """The runs of pieces between spaces, cut only where one is longer than a line."""
    word: list[TextPiece] = []
    for piece in (piece for span in spans for piece in _pieces(span, max_width, base)):
        if word and (piece is None or sum(p.width for p in word) + piece.width > max_width):
            yield word
            word = []
        if piece:
            word.append(piece)
    if word:
        yield word


def _pieces(span: Span, max_width: float, base: Type) -> Iterator[TextPiece | None]:
    """None stands for a space."""
    if span.kind is Kind.MATHS:
        yield from _maths(span, max_width, base)
        return
    for i, text in enumerate(re.split(r"[ \t\n]+", span.text)):
        if i:
            yield None
        if text:
            yield from _cut(text, span.style, max_width, base)


def _cut(text: str, style: SpanStyle, max_width: float, base: Type) -> Iterator[TextPiece]:
    piece = _words(text, style, base)
    if piece.width <= max_width or len(text) == 1:
        yield piece
    else:
        yield from _cut(text[: len(text) // 2], style, max_width, base)
        yield from _cut(text[len(text) // 2 :], style, max_width, base)


def _words(text: str, style: SpanStyle, base: Type) -> TextPiece:
    type_ = Type(base.size, base.bold or style.bold, style.italic, style.code)
    return TextPiece(text, type_, style.role, type_.width(text))


def _maths(span: Span, max_width: float, base: Type) -> Iterator[TextPiece]:
    """A formula shrinks to fit a line. One with a fault shows its source."""
    formula = typeset(span.text, span.kind is Kind.DISPLAY)
    if isinstance(formula, str):
        yield from _cut(f"${' '.join(span.text.split())}$", _BAD_MATHS, max_width, base)
    else:
        scale = min(base.size * MATHS_SCALE / EM, max_width / max(formula.width, 1))
        yield TextPiece(formula, base, span.style.role, formula.width * scale, scale=scale)
