"""Making text fit: by wrapping it, then by shrinking it, and only at last by cutting it."""

import unicodedata
from dataclasses import replace

from PySide6.QtCore import QRectF

from viewer.render.surface import Colour, Surface, Type

LEADING = 1.3
SMALLEST = 10


def plain(text: str) -> str:
    """On one line, and without the control characters that XML forbids."""
    unprintable = ("Cc", "Cs", "Cn")
    kept = (" " if unicodedata.category(c) in unprintable else c for c in text[:1000])
    return " ".join("".join(kept).split())


def elided(text: str, type_: Type, width: float) -> str:
    if type_.width(text) <= width:
        return text
    text = text[: max(0, int(len(text) * width / type_.width(text)))]
    while text and type_.width(text + "…") > width:
        text = text[:-1]
    return text + "…"


def shrunk(type_: Type, text: str, width: float) -> Type:
    while type_.size > SMALLEST and type_.width(text) > width:
        type_ = replace(type_, size=type_.size - 1)
    return type_


def wrapped(text: str, type_: Type, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and type_.width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(elided(word, type_, width))
    return lines


def paragraph(surface: Surface, rect: QRectF, text: str, type_: Type, colour: Colour) -> None:
    """From the top of the rectangle, in the largest type up to `type_` that fits."""
    while True:
        lines = wrapped(plain(text), type_, rect.width())
        most_lines = max(1, int(rect.height() / (type_.size * LEADING)))
        if len(lines) <= most_lines or type_.size <= SMALLEST:
            break
        type_ = replace(type_, size=type_.size - 1)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [elided(" ".join(lines[most_lines - 1 :]), type_, rect.width())]
    for row, line in enumerate(lines):
        y = rect.top() + (row + 0.5) * type_.size * LEADING
        surface.text(rect.left(), y, line, type_, colour)
