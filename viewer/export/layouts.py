"""The four ways to lay out a slide: a lesson page, the window, a figure, the picture alone."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, QSize

from viewer.export.slide import Slide
from viewer.lessons.playing import PlayedPage
from viewer.marks import Role, Transition
from viewer.render.canvas.overlay import Overlay, paint_overlay
from viewer.render.canvas.picture import paint_picture
from viewer.render.panels import cards
from viewer.render.slide import PAGE_SIZE, lay_out_page, paint_slide, screen_of
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme
from viewer.views.panels import Panel

WINDOW_SIZE = QSize(1280, 720)
PICTURE_SIZE = QSize(WINDOW_SIZE.width() - cards.SIDE_WIDTH - 16, 600)
FIGURE_SIZE = PICTURE_SIZE + QSize(0, cards.NARRATION_HEIGHT)
POSITION_HEIGHT, CARD_GAP = 40, 8


@dataclass(frozen=True)
class Rooms:
    picture: QRectF
    cards: dict[Panel, QRectF]


@dataclass(frozen=True)
class Layout:
    """`rooms` says where `paint` puts the picture and the cards of a page."""

    size: QSize
    rooms: Callable[[PlayedPage], Rooms]
    paint: Callable[[Surface, Slide, Transition, Theme], None]


def _page_rooms(played: PlayedPage) -> Rooms:
    layout = lay_out_page(played.page)
    return Rooms(layout.picture, layout.cards)


def _paint_page(surface: Surface, slide: Slide, transition: Transition, theme: Theme) -> None:
    paint_slide(surface, slide.played, slide.step, theme, slide.place, slide.reply, transition)
    _paint_selection(surface, slide, _page_rooms(slide.played).picture, theme)


def _window_rooms(played: PlayedPage) -> Rooms:
    panels, top, rooms = played.page.panels, float(CARD_GAP), {}
    shares = cards.card_shares(panels)
    for panel, share in shares.items():
        height = (WINDOW_SIZE.height() - CARD_GAP) * share / sum(shares.values()) - CARD_GAP
        rooms[panel] = QRectF(PICTURE_SIZE.width() + CARD_GAP, top, cards.SIDE_WIDTH, height)
        top += height + CARD_GAP
    below = _narration_height(played) + (POSITION_HEIGHT if Panel.STEPS in panels else 0)
    width = (PICTURE_SIZE if rooms else WINDOW_SIZE).width()
    return Rooms(QRectF(0, 0, width, WINDOW_SIZE.height() - below), rooms)


def _paint_window(surface: Surface, slide: Slide, transition: Transition, theme: Theme) -> None:
    rooms, height = _window_rooms(slide.played), WINDOW_SIZE.height()
    surface.box(QRectF(0, 0, WINDOW_SIZE.width(), height), theme.window)
    surface.box(QRectF(0, 0, rooms.picture.width(), height), theme.card)
    _paint_narrated(surface, slide, transition, rooms.picture, theme)
    for panel, room in rooms.cards.items():
        cards.paint_card(surface, room, theme)
        cards.CARDS[panel](surface, room, transition.cards(transition.after), theme)
    if Panel.STEPS in slide.played.page.panels:
        _paint_position(surface, slide, rooms.picture.width(), theme)


def _figure_rooms(played: PlayedPage) -> Rooms:
    height = FIGURE_SIZE.height() - _narration_height(played)
    return Rooms(QRectF(0, 0, FIGURE_SIZE.width(), height), {})


def _paint_figure(surface: Surface, slide: Slide, transition: Transition, theme: Theme) -> None:
    surface.box(QRectF(0, 0, FIGURE_SIZE.width(), FIGURE_SIZE.height()), theme.card)
    _paint_narrated(surface, slide, transition, _figure_rooms(slide.played).picture, theme)


def _picture_rooms(_: PlayedPage) -> Rooms:
    return Rooms(QRectF(0, 0, PICTURE_SIZE.width(), PICTURE_SIZE.height()), {})


def _paint_alone(surface: Surface, slide: Slide, transition: Transition, theme: Theme) -> None:
    room = _picture_rooms(slide.played).picture
    surface.box(room, theme.card)
    paint_picture(surface, transition, screen_of(slide.played, room, theme))
    _paint_selection(surface, slide, room, theme)


PAGE = Layout(PAGE_SIZE, _page_rooms, _paint_page)
WINDOW = Layout(WINDOW_SIZE, _window_rooms, _paint_window)
FIGURE = Layout(FIGURE_SIZE, _figure_rooms, _paint_figure)
PICTURE = Layout(PICTURE_SIZE, _picture_rooms, _paint_alone)


def _narration_height(played: PlayedPage) -> int:
    return cards.NARRATION_HEIGHT if Panel.NARRATION in played.page.panels else 0


def _paint_narrated(
    surface: Surface, slide: Slide, transition: Transition, room: QRectF, theme: Theme
) -> None:
    played, frame = slide.played, transition.after
    paint_picture(surface, transition, screen_of(played, room, theme))
    if height := _narration_height(played):
        below = QRectF(0, room.bottom(), room.width(), height)
        surface.lines(np.array([[0, below.top(), room.width(), below.top()]]), Stroke(theme.border))
        if Panel.REASON not in played.page.panels:
            frame = frame.saying(reason="")
        cards.narration(surface, below, frame, theme)


def _paint_position(surface: Surface, slide: Slide, width: float, theme: Theme) -> None:
    story, step = slide.played.story, slide.step
    track = QRectF(14, WINDOW_SIZE.height() - 24, width - 290, 6)
    surface.box(track, theme.border, corner=3)
    track.setWidth(track.width() * (step + 1) / len(story))
    surface.box(track, theme.of(Role.ACTIVE), corner=3)
    text = f"{story.steps[step].chapter} · step {step + 1} of {len(story)}"
    surface.text(width - 14, track.center().y(), text, Type(12), theme.muted, "right")


def _paint_selection(surface: Surface, slide: Slide, room: QRectF, theme: Theme) -> None:
    if len(slide.selection):
        frame = slide.frame()
        view, scene = (
            screen_of(slide.played, room, theme).view(frame),
            frame.scene or slide.played.scene,
        )
        with surface.shifted(0, room.top()), surface.clipped(view.rect):
            paint_overlay(surface, scene, Overlay(slide.selection), view, theme)
