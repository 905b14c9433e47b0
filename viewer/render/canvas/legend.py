"""The legend, and the notice of a departure from the paper."""

import numpy as np
from PySide6.QtCore import QRectF

from viewer.marks import Frame, Role
from viewer.render.canvas.shading import heat_colour, heat_fractions
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.text import elided, shrunk
from viewer.render.theme import LOOKS, Theme, faded

TEXT = Font(13)
ROW, PAD, SWATCH, GAP = 22, 10, 20, 16


def paint_legend(
    surface: Surface, rect: QRectF, frame: Frame, notes: list[str], theme: Theme, is_round: bool
) -> None:
    """Paint at the lower left of `rect`, wrapped into rows. Swatches are round if `is_round`."""
    entries: list[tuple[Role | None, str]] = [*frame.legend.items()]
    if ringed := frame.layer("rings") is not None:
        entries.append((Role.OPTIMUM, "optimum"))
    entries += [(None, note) for note in notes if note]
    placed, x, row, widest = [], 0.0, 0, 0.0
    for role, text in entries:
        width = TEXT.width(text) + (0 if role is None else SWATCH)
        if x and x + width > rect.width() - 2 * PAD:
            x, row = 0, row + 1
        placed.append((role, text, x, row))
        x, widest = x + width + GAP, max(widest, x + width)
    height = (row + 1) * ROW + 6
    box = QRectF(rect.left(), rect.bottom() - height, widest + 2 * PAD, height)
    surface.box(box, faded(theme.card, 0.92), Stroke(theme.border), 5)
    for role, text, x, row in placed:
        x, y = box.left() + PAD + x, box.top() + 3 + (row + 0.5) * ROW
        if role is None:
            surface.text(x, y, text, TEXT, theme.muted)
            continue
        look, colour = LOOKS[role], theme.of(role)
        stroke = Stroke(colour, min(look.width, 1 + look.width / 2.5), look.dashes)
        fill, corner = faded(colour, look.fill * 1.5), 6.5 if is_round else 1
        if ringed and role == Role.OPTIMUM:
            stroke, fill, corner = Stroke(colour, 2.5), faded(colour, 0), 6.5
        if role == Role.SAMPLE:
            surface.lines(np.array([[x, y + 5, x + 14, y - 5]]), Stroke(colour, 3))
        else:
            surface.box(QRectF(x, y - 7, 14, 14), fill, stroke, corner)
        surface.text(x + SWATCH, y, text, TEXT, theme.ink)


def paint_heat_legend(
    surface: Surface, rect: QRectF, deepest: int, noun: str, theme: Theme
) -> None:
    before, after = f"{noun} over a point:  1", f"{deepest:,}"
    depths = np.linspace(1, deepest, min(deepest, 24))
    left, ramp = rect.left() + PAD + TEXT.width(before) + 6, min(18.0 * len(depths), 168)
    box = QRectF(rect.left(), rect.bottom() - 28, 0, 28)
    box.setRight(left + ramp + 6 + TEXT.width(after) + PAD)
    y, step = box.center().y(), ramp / len(depths)
    surface.box(box, faded(theme.card, 0.92), Stroke(theme.border), 5)
    surface.text(box.left() + PAD, y, before, TEXT, theme.ink)
    for i, fraction in enumerate(heat_fractions(depths, deepest)):
        surface.box(QRectF(left + i * step, y - 6, step + 0.5, 12), heat_colour(theme, fraction))
    surface.text(left + ramp + 6, y, after, TEXT, theme.ink)


def paint_notice(surface: Surface, rect: QRectF, notice: str, theme: Theme) -> None:
    font = shrunk(TEXT, notice, rect.width() - 2 * PAD)
    notice = elided(notice, font, rect.width() - 2 * PAD)
    box = QRectF(rect.left(), rect.top(), font.width(notice) + 2 * PAD, 22)
    surface.box(box, faded(theme.card, 0.92), Stroke(theme.muted), 5)
    surface.text(box.left() + PAD, box.center().y(), notice, font, theme.ink)
