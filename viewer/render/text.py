"""A line of text: its pieces, and making it fit."""

import unicodedata
from dataclasses import dataclass, replace

from viewer.lessons.maths import EM, MATHS_SCALE, Formula
from viewer.marks import Role
from viewer.render.surface import BASELINE, Colour, Font, Surface

LEADING = 1.3
SMALLEST = 10


@dataclass(frozen=True)
class TextPiece:
    """Words in one style, or a formula, `x` pixels into a line. A formula may `shrink` to fit."""

    content: str | Formula
    font: Font
    role: Role | None = None
    x: float = 0
    shrink: float = 1

    @property
    def scale(self) -> float:
        """Pixels for each unit of a formula."""
        return self.font.size * self.shrink * (1 if self.font.serif else MATHS_SCALE) / EM

    @property
    def width(self) -> float:
        if isinstance(self.content, str):
            return self.font.width(self.content)
        return self.content.width * self.scale

    @property
    def right(self) -> float:
        return self.x + self.width

    def paint(self, surface: Surface, left: float, y: float, colour: Colour) -> None:
        """Paint it in a line that starts at `left` and is vertically centred on y."""
        if isinstance(self.content, str):
            surface.text(left + self.x, y, self.content, self.font, colour)
        else:
            baseline = y + BASELINE * self.font.size
            surface.outline(left + self.x, baseline, self.scale, self.content.outline, colour)


def plain(text: str) -> str:
    """The first 1,000 characters on one line, without the control characters that XML forbids."""
    unprintable = ("Cc", "Cs", "Cn")
    kept = (" " if unicodedata.category(c) in unprintable else c for c in text[:1000])
    return " ".join("".join(kept).split())


def elided(text: str, font: Font, width: float) -> str:
    if font.width(text) <= width:
        return text
    text = text[: max(0, int(len(text) * width / font.width(text)))]
    while text and font.width(text + "…") > width:
        text = text[:-1]
    return text + "…"


def shrunk(font: Font, text: str, width: float) -> Font:
    while font.size > SMALLEST and font.width(text) > width:
        font = replace(font, size=font.size - 1)
    return font


def wrapped(text: str, font: Font, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and font.width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(elided(word, font, width))
    return lines
