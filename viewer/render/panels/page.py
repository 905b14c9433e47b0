"""The one text area of a lesson page: its heading, its text, a caption, and what happens now."""

from PySide6.QtCore import QRectF

from viewer.lessons import Page
from viewer.lessons.lesson import MAX_LETTERS
from viewer.lessons.values import MEANINGS
from viewer.marks import Frame, Role
from viewer.render.prose import paint_prose, paragraph, prose_height
from viewer.render.surface import Font, Surface
from viewer.render.theme import Theme
from viewer.views.panels import Panel

HEADING, TEXT = 26, 17  # font sizes
NOW, WHY = Font(17, bold=True), Font(16)
MARGIN, INDENT, CAPTION_GAP = 22, 14, 6
HEADING_HEIGHT, NOW_HEIGHT, WHY_HEIGHT, MAX_TEXT_HEIGHT, TOP = 38, 27, 43, 260, 8
MAX_CAPTION_HEIGHT, BOTTOM = 80, 5
COLUMN, COLUMN_HEADING, COLUMN_MARGIN = 500, 22, 12  # narrower text is a column beside the picture
PLACEHOLDER_VALUES = dict.fromkeys(MEANINGS, "00,000")  # so that the height never changes


def page_height(page: Page, width: float) -> float:
    return TOP + sum(_heights(page, _inner(QRectF(0, 0, width, 0)).width())) + BOTTOM


def paint_page(
    surface: Surface, rect: QRectF, page: Page, frame: Frame, theme: Theme, caption: str = ""
) -> None:
    inner, values = _inner(rect), frame.values
    rows, top = [], inner.top()
    for height in _heights(page, inner.width()):
        rows.append(QRectF(inner.left(), top, inner.width(), height))
        top += height
    heading, text, row, now, why = rows
    size = COLUMN_HEADING if inner.width() < COLUMN else HEADING
    paint_prose(surface, heading, page.heading, theme, size, values, bold=True)
    paint_prose(surface, text, page.text, theme, TEXT, values, page.markdown)
    if caption:
        bar = QRectF(row.left(), row.top() + CAPTION_GAP, 4, row.height() - CAPTION_GAP - 2)
        surface.box(bar, theme.of(Role.ACTIVE), corner=2)
        paint_prose(surface, row.adjusted(INDENT, CAPTION_GAP, 0, 0), caption, theme, TEXT, values)
    if now.height():
        paragraph(surface, now.adjusted(0, 4, 0, 0), frame.headline, NOW, theme.ink)
    if why.height():
        paragraph(surface, why, frame.reason, WHY, theme.ink)


def paint_narration(surface: Surface, rect: QRectF, frame: Frame, theme: Theme) -> None:
    """Paint the narration in place of the page's text, when that no longer matches the picture."""
    inner = _inner(rect).adjusted(0, 4, 0, 0)
    height = min(_now_height(inner.width()), max(inner.height() / 2, NOW_HEIGHT))
    headline = QRectF(inner.x(), inner.y(), inner.width(), height)
    paragraph(surface, headline, frame.headline, NOW, theme.ink)
    paragraph(surface, inner.adjusted(0, height, 0, 0), frame.reason, WHY, theme.muted)


def _inner(rect: QRectF) -> QRectF:
    return rect.adjusted(COLUMN_MARGIN if rect.width() < COLUMN else MARGIN, TOP, -MARGIN, 0)


def _now_height(width: float) -> float:
    return 3.5 * NOW_HEIGHT if width < COLUMN else NOW_HEIGHT


def _heights(page: Page, width: float) -> tuple[float, ...]:
    """The heights of heading, text, caption, headline and reason: the same at every step."""
    values = PLACEHOLDER_VALUES
    text = prose_height(page.text, width, TEXT, values, page.markdown)
    lines = page.captions[:MAX_LETTERS].splitlines()
    caption = max((prose_height(line, width - INDENT, TEXT, values) for line in lines), default=0)
    now, why = (panel in page.panels or page.predict for panel in (Panel.NARRATION, Panel.REASON))
    if width < COLUMN:
        heading = prose_height(page.heading, width, COLUMN_HEADING, values, bold=True)
        heights = heading, text, caption and caption + CAPTION_GAP
        return (
            *(height and height + 8 for height in heights),
            _now_height(width) * now,
            3 * WHY_HEIGHT * why,
        )
    return (
        HEADING_HEIGHT if page.heading else 0,
        min(text + 2, MAX_TEXT_HEIGHT),
        min(caption + CAPTION_GAP + 2, MAX_CAPTION_HEIGHT) if caption else 0,
        NOW_HEIGHT * now,
        WHY_HEIGHT * why,
    )
