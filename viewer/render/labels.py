"""A shape's label: one line of plain text, with maths between dollar signs."""

import re
from functools import lru_cache

from viewer.lessons.maths import EM, MATHS_SCALE, Formula, typeset
from viewer.render.surface import BASELINE, Colour, Surface, Type
from viewer.render.text import elided, plain

# Pandoc's rule, by which "$5 to $10" is no maths.
MATHS = re.compile(r"(?<!\\)(\$(?=\S)(?:\\.|[^$\\])+(?<=\S)\$)(?!\d)")


def label_fault(label: str) -> str | None:
    """What is wrong with its maths, if anything."""
    formulas = (typeset(source[1:-1]) for source in MATHS.findall(label))
    return next((fault for fault in formulas if isinstance(fault, str)), None)


def shortened(label: str, type_: Type, width: float) -> str:
    """Maths is never cut, since a part of it could not be set."""
    label = plain(label)
    return label if MATHS.search(label) else elided(label, type_, width)


def label_width(label: str, type_: Type) -> float:
    return sum(_width(piece, type_) for piece in _pieces(label))


def paint_label(
    surface: Surface, left: float, y: float, label: str, type_: Type, colour: Colour
) -> None:
    for piece in _pieces(label):
        if isinstance(piece, str):
            surface.text(left, y, piece, type_, colour)
        else:
            surface.outline(left, y + BASELINE * type_.size, _scale(type_), piece.outline, colour)
        left += _width(piece, type_)


@lru_cache(512)
def _pieces(label: str) -> tuple[str | Formula, ...]:
    """Maths with a fault shows its source."""
    pieces: list[str | Formula] = []
    for place, text in enumerate(MATHS.split(label)):
        formula = typeset(text[1:-1]) if place % 2 else None
        pieces.append(formula if isinstance(formula, Formula) else text)
    return tuple(filter(None, pieces))


def _width(piece: str | Formula, type_: Type) -> float:
    return type_.width(piece) if isinstance(piece, str) else piece.width * _scale(type_)


def _scale(type_: Type) -> float:
    return type_.size * (1 if type_.serif else MATHS_SCALE) / EM
