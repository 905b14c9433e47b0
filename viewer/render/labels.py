"""A shape's label: one line of plain text, with maths between dollar signs."""

import re
from functools import lru_cache

from viewer.lessons.maths import Formula, typeset
from viewer.render.surface import Colour, Font, Surface
from viewer.render.text import TextPiece, elided, plain

# Pandoc's rule, under which "$5 to $10" is not maths.
MATHS = re.compile(r"(?<!\\)(\$(?=\S)(?:\\.|[^$\\])+(?<=\S)\$)(?!\d)")


def label_fault(label: str) -> str | None:
    """What is wrong with its maths, if anything."""
    formulas = (typeset(source[1:-1]) for source in MATHS.findall(label))
    return next((fault for fault in formulas if isinstance(fault, str)), None)


def shortened(label: str, font: Font, width: float) -> str:
    """Elide the label to `width`, unless it has maths: part of a formula cannot be typeset."""
    label = plain(label)
    return label if MATHS.search(label) else elided(label, font, width)


def label_width(label: str, font: Font) -> float:
    return sum(piece.width for piece in label_pieces(label, font))


def paint_label(
    surface: Surface, left: float, y: float, label: str, font: Font, colour: Colour
) -> None:
    for piece in label_pieces(label, font):
        piece.paint(surface, left, y, colour)


@lru_cache(512)
def label_pieces(label: str, font: Font) -> list[TextPiece]:
    """Split a label into text and formulas. Invalid maths is shown as its source."""
    pieces: list[TextPiece] = []
    for index, text in enumerate(MATHS.split(label)):
        formula = typeset(text[1:-1]) if index % 2 else None
        if text:
            content = formula if isinstance(formula, Formula) else text
            pieces.append(TextPiece(content, font, x=pieces[-1].right if pieces else 0))
    return pieces
