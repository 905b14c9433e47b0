"""Fitting prose into a rectangle, and painting it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from PySide6.QtCore import QRectF

from viewer.lessons.prose import UNKNOWN_VALUE, Block, Kind, Span, parse
from viewer.marks import Role
from viewer.render.prose.layout import TextLine, TextPiece, lay_out
from viewer.render.surface import BASELINE, Colour, Surface, Type
from viewer.render.text import SMALLEST, elided, plain
from viewer.render.theme import Theme, mixed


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
    colour: Colour | None = None,
) -> None:
    """From the top of the rectangle, in the largest type up to `size` that fits.

    What does not fit even in the smallest type is cut, and ends in an ellipsis.
    """
    blocks = _filled(text, values, markdown)
    for line in _fitted(blocks, rect.width(), rect.height(), Type(size, bold)):
        for piece in line.pieces:
            x, y = rect.left() + piece.x, rect.top() + line.baseline
            ink = (colour or theme.ink) if piece.role is None else _legible(piece.role, theme)
            if isinstance(piece.content, str):
                surface.text(x, y - BASELINE * piece.type_.size, piece.content, piece.type_, ink)
            else:
                surface.outline(x, y, piece.scale, piece.content.outline, ink)


def _legible(role: Role, theme: Theme) -> Colour:
    """Orange is too pale for text on white."""
    return mixed(theme.of(role), theme.ink, 0.22) if role == Role.RELATED else theme.of(role)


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
    lines = lay_out(_filled(text, values, markdown), width, Type(size, bold))
    return lines[-1].bottom if lines else 0.0


def _filled(text: str, values: Mapping[str, str], markdown: bool) -> tuple[Block, ...]:
    def filled(span: Span) -> Span:
        if span.kind is not Kind.VALUE:
            return span
        return Span(Kind.WORDS, plain(values.get(span.text, UNKNOWN_VALUE)), span.style)

    return tuple(replace(b, spans=tuple(map(filled, b.spans))) for b in parse(text, markdown))


@lru_cache(256)
def _fitted(
    blocks: tuple[Block, ...], width: float, height: float, base: Type
) -> tuple[TextLine, ...]:
    height += 1  # a caller may have rounded `prose_height` down
    while True:
        lines = lay_out(blocks, width, base)
        if not lines or lines[-1].bottom <= height:
            return lines
        if base.size <= SMALLEST:
            break
        base = replace(base, size=base.size - 1)
    kept = [line for line in lines if line.bottom <= height] or [lines[0]]
    return lines if len(lines) == 1 else (*kept[:-1], _with_ellipsis(kept[-1], width, base))


def _with_ellipsis(line: TextLine, width: float, base: Type) -> TextLine:
    *pieces, last = line.pieces or (TextPiece("", base, None, 0),)
    words = last.content if isinstance(last.content, str) else ""
    last = replace(last, content=elided(words + " …", last.type_, width - last.x))
    return replace(line, pieces=(*pieces, last))
