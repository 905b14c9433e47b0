"""A lesson page as a slide. The window lays out its stage by the same measures."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSize

from viewer.lessons import Page
from viewer.lessons.marking import Reply
from viewer.lessons.playing import PlayedPage
from viewer.marks import Role, Transition
from viewer.render.canvas.camera import Screen, camera_on
from viewer.render.canvas.picture import paint_picture
from viewer.render.panels.cards import CARDS, card_shares
from viewer.render.panels.page import MARGIN, page_height, paint_page
from viewer.render.panels.task import paint_task
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.text import elided, plain
from viewer.render.theme import Theme
from viewer.views.panels import Panel

PAGE_SIZE = QSize(1088, 612)  # Present magnifies this to fill the screen
SIDE, FOOTER = 330, 42
READING, PLACE = Type(17), Type(13)


@dataclass(frozen=True)
class PageLayout:
    text: QRectF
    picture: QRectF
    task: QRectF
    cards: dict[Panel, QRectF]
    footer: QRectF


def lay_out_page(page: Page) -> PageLayout:
    width, bottom = PAGE_SIZE.width(), PAGE_SIZE.height() - FOOTER
    top, asks = page_height(page, width), bool(page.question or page.challenge)
    shares: dict[Panel | None, int] = {None: task_share(page)} if asks else {}
    shares |= card_shares(page.panels).items()
    left, y, side = width - (SIDE + 8 if shares else 0), top, {}
    for part, share in shares.items():
        side[part] = QRectF(left, y, SIDE, (bottom - top) * share / sum(shares.values()))
        y = side[part].bottom()
    return PageLayout(
        QRectF(0, 0, width, top),
        QRectF(0, top, left, bottom - top),
        task_room(side.get(None, QRectF())),
        {panel: rect for panel, rect in side.items() if panel},
        QRectF(MARGIN, bottom, width - 2 * MARGIN, FOOTER),
    )


def task_share(page: Page) -> int:
    """Of the side, against the 100 of all the cards."""
    return 130 if page.question else 50


def task_room(card: QRectF) -> QRectF:
    return card.adjusted(4, 10, -14, -4)


def screen_of(played: PlayedPage, rect: QRectF, theme: Theme) -> Screen:
    camera = camera_on(played.scene, played.page.framing)
    return Screen(played.scene, camera, rect.width(), rect.height(), theme)


def paint_slide(
    surface: Surface,
    played: PlayedPage,
    step: int,
    theme: Theme,
    place: str = "",
    reply: Reply | None = None,
    transition: Transition | None = None,
) -> None:
    """In a rectangle of `PAGE_SIZE`. `place` says where in the lesson it is."""
    page, transition = played.page, transition or Transition.still(played.story.frame(step))
    layout, frame = lay_out_page(page), transition.cards(transition.after)
    surface.box(QRectF(0, 0, PAGE_SIZE.width(), PAGE_SIZE.height()), theme.card)
    paint_page(surface, layout.text, page, frame, theme)
    with surface.shifted(0, layout.picture.top()):
        paint_picture(surface, transition, screen_of(played, layout.picture, theme))
    paint_task(surface, layout.task, page, frame.values, reply, theme)
    for panel, rect in layout.cards.items():
        CARDS[panel](surface, rect, frame, theme)
    footer = layout.footer
    if Panel.STEPS in page.panels and played.story.is_slider:
        share = step / max(len(played.story) - 1, 1)
        _slider(surface, footer, played.story.steps[step].chapter, share, theme)
    place = elided(plain(place), PLACE, 320)
    surface.text(footer.right(), footer.center().y(), place, PLACE, theme.muted, "right")


def _slider(surface: Surface, footer: QRectF, reading: str, share: float, theme: Theme) -> None:
    y, blue = footer.center().y(), theme.of(Role.ACTIVE)
    track = QRectF(footer.left() + 190, y - 4, 480, 8)
    surface.text(track.left() - 18, y, reading, READING, theme.ink, "right")
    surface.box(track, theme.border, corner=4)
    track.setWidth(share * track.width())
    surface.box(track, blue, corner=4)
    surface.box(QRectF(track.right() - 11, y - 11, 22, 22), blue, Stroke(theme.card), 11)
