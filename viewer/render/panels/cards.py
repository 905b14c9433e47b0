"""The cards around the canvas: narration, pseudocode and meters."""

from collections.abc import Callable

from PySide6.QtCore import QRectF

from viewer.marks import Frame
from viewer.render.prose import paragraph
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.text import elided, shrunk, wrapped
from viewer.render.theme import Theme, faded
from viewer.views.panels import Panel, Panels

CardPainter = Callable[[Surface, QRectF, Frame, Theme], None]
TITLE, BODY, NOTE = Font(15, bold=True), Font(14), Font(13)
NARRATION_HEIGHT = 80


def paint_card(surface: Surface, rect: QRectF, theme: Theme) -> None:
    surface.box(rect.adjusted(0.5, 0.5, -0.5, -0.5), theme.card, Stroke(theme.border), 6)


def narration(surface: Surface, rect: QRectF, frame: Frame, theme: Theme) -> None:
    inner, font = rect.adjusted(14, 8, -14, -5), Font(17, bold=True)
    most = 1 if rect.height() <= NARRATION_HEIGHT else 2 if rect.height() < 100 else 4
    lines = min(max(len(wrapped(frame.headline, font, inner.width())), 1), most)
    headline = QRectF(inner.left(), inner.top(), inner.width(), 4 + 22 * lines)
    paragraph(surface, headline, frame.headline, font, theme.ink)
    paragraph(
        surface, inner.adjusted(0, headline.height() + 1, 0, 0), frame.reason, BODY, theme.muted
    )


def pseudocode(surface: Surface, rect: QRectF, frame: Frame, theme: Theme) -> None:
    code = frame.code
    inner = _title(surface, rect, code.title, theme, code.note)
    height = min(inner.height() / len(code.lines), 28)
    if code.current is not None:
        top = inner.top() + code.current * height
        band = QRectF(rect.left() + 6, top, rect.width() - 12, height)
        surface.box(band, faded(theme.ink, 0.1), corner=4)
    for row, line in enumerate(code.lines):
        y, current = inner.top() + (row + 0.5) * height, row == code.current
        x = inner.left() + 16 * (len(line) - len(line.lstrip(" ")))
        numeral, tab, text = line.lstrip(" ").rpartition("\t")
        font, value = Font(min(BODY.size, int(height * 0.78)), current), code.values.get(row, "")
        if numeral:
            surface.text(x, y, numeral, font, theme.muted)
        x += 26 if tab else 0
        max_width = inner.right() - x - (NOTE.width(value) + 8 if value else 0)
        if font.width(text) > 1.1 * max_width:  # the line matters more than its value
            value, max_width = "", inner.right() - x
        font = shrunk(font, text, max_width)
        surface.text(x, y, elided(text, font, max_width + 8), font, theme.ink)
        if value:
            surface.text(inner.right(), y, value, NOTE, theme.muted, "right")


def meters(surface: Surface, rect: QRectF, frame: Frame, theme: Theme) -> None:
    inner, shown = _title(surface, rect, frame.meters_title, theme), frame.meters
    if not shown:
        return
    bold = Font(13, bold=True)
    height = min(inner.height() / max(len(shown), 3), 36)
    left = inner.left() + max(88, *(NOTE.width(meter.label) + 8 for meter in shown))
    details = inner.right() - max(66, *(NOTE.width(meter.detail) + 10 for meter in shown))
    longest = details - max(38, *(bold.width(meter.reading) for meter in shown)) - 8 - left
    most = max(meter.value for meter in shown) or 1
    for row, meter in enumerate(shown):
        y, length = inner.top() + (row + 0.5) * height, max(longest * meter.value / most, 1)
        surface.text(inner.left(), y, meter.label, NOTE, theme.ink)
        surface.box(QRectF(left, y - 7, length, 14), theme.of(meter.role), corner=3)
        surface.text(details, y, meter.reading, bold, theme.ink, "right")
        surface.text(inner.right(), y, meter.detail, NOTE, theme.muted, "right")


# The side column, from the top down.
CARDS: dict[Panel, CardPainter] = {Panel.CODE: pseudocode, Panel.METERS: meters}


def card_shares(panels: Panels) -> dict[Panel, int]:
    """The cards to show, with their relative heights."""
    shares = {Panel.CODE: 64, Panel.METERS: 36}
    return {panel: share for panel, share in shares.items() if panel in panels}


def _title(surface: Surface, rect: QRectF, title: str, theme: Theme, note: str = "") -> QRectF:
    """Returns the rectangle below the title."""
    inner, y = rect.adjusted(14, 33, -14, -7), rect.top() + 19
    font = shrunk(TITLE, title, inner.width())
    surface.text(inner.left(), y, elided(title, font, inner.width()), font, theme.ink)
    if note:
        surface.text(inner.right(), y, note, NOTE, theme.muted, "right")
    return inner
