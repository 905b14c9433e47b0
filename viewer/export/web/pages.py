"""A page as data for the script: every state that it can be in, made of numbered pieces."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from PySide6.QtCore import QRectF

from algorithms import progress
from viewer.export.deck import Deck
from viewer.export.pacing import narration_of, reading_time, words_of
from viewer.export.web import disks, tasks
from viewer.export.web.pieces import Pieces
from viewer.export.web.sliders import sliders_of
from viewer.lessons.playing import PlayedPage
from viewer.lessons.webtext import to_html
from viewer.marks import Frame, Transition
from viewer.render.canvas.picture import paint_picture
from viewer.render.panels.cards import CARDS
from viewer.render.slide import Layout, Slide, lay_out, screen_of
from viewer.render.surface import Surface
from viewer.render.text import plain
from viewer.views.panels import TITLES, Panel

PHONE_PICTURE = QRectF(0, 0, 400, 360)  # painted anew, so that its numbers and legend stay legible
Data = dict[str, Any]


class WebPage:
    """Made from the slides of one page."""

    def __init__(self, deck: Deck, slides: Sequence[Slide], pieces: Pieces) -> None:
        self.deck, self.pieces = deck, pieces
        self.played, self.place = slides[0].played, slides[0].place
        self.worded = deck.layout is not Layout.PICTURE
        self.vector = deck.keeps_circles(self.played)
        self.selects = self.worded and disks.can_select(self.played)
        self.points = not self.selects and disks.can_point(self.played)
        # The part of the page's steps that is exported, which a slider's other stories share.
        steps = self.played.steps
        first, last = steps.index(slides[0].step), steps.index(slides[-1].step)
        self.part = slice(first, None if last == len(steps) - 1 else last + 1)

    def data(self) -> Data:
        played, own = self.played, self._telling(self.played)
        sliders = [
            {
                "name": slider.name,
                "own": slider.own,
                "readings": slider.readings,
                "tellings": [None if p is played else self._telling(p) for p in slider.pages],
            }
            for slider in sliders_of(self.deck.lesson, played)
        ]
        return {
            "place": plain(self.place),
            "telling": own,
            "sliders": sliders,
            "dial": played.story.is_slider,
            "asks": self.worded and played.page.question is not None,
            "key": disks.selection_key(played) if self.selects else None,
            "neighbours": disks.neighbours(played) if self.selects or self.points else None,
        }

    def _telling(self, played: PlayedPage) -> Data:
        """The states that the step slider reaches, and which of them Next walks through."""
        walk = played.steps[self.part] or played.steps[-1:]
        whole_dial = played.story.is_slider and Panel.STEPS in played.page.panels
        steps = range(len(played.story)) if whole_dial and walk == played.steps else sorted(walk)
        states, before = [], list[str]()
        for step in steps:
            progress.report("Exporting")
            slide = Slide(played, step)
            frame = slide.frame()
            words = words_of(slide, frame) if self.worded else []
            seconds = reading_time(words, [] if step == walk[0] else before)
            states.append(self._state(slide, frame) | {"seconds": round(seconds, 1)})
            before = words
        return {"states": states, "from": steps.index(walk[0]), "to": steps.index(walk[-1])}

    def _state(self, slide: Slide, frame: Frame) -> Data:
        played, parts = slide.played, lay_out(self.deck.layout, slide.played.page)
        html = {
            "wide": self._picture(played, frame, parts.picture),
            "narrow": self._picture(played, replace(frame, notice=""), PHONE_PICTURE),
            "notice": escape(plain(frame.notice)),
        }
        if self.worded:
            html |= {"task": tasks.task_html(played, frame.values), **_words(slide, frame)}
        cards = [self._card(panel, room, frame) for panel, room in parts.cards.items()]
        return {name: self.pieces.add(piece) for name, piece in html.items()} | {
            "cards": [self.pieces.add(card) for card in cards],
            "chapter": played.story.steps[slide.step].chapter,
        }

    def _picture(self, played: PlayedPage, frame: Frame, room: QRectF) -> str:
        screen, name = (
            screen_of(played, room, self.deck.theme),
            played.scene.kind.noun.fill("The {disks}"),
        )
        paint = partial(paint_picture, transition=Transition.still(frame), screen=screen)
        picture = self.pieces.picture(
            QRectF(0, 0, screen.width, screen.height), paint, name, self.vector
        )
        if self.selects or self.points:
            view = screen.view(frame).extended(screen.width, screen.height)
            picture += disks.overlay(frame.scene or played.scene, view, self.selects)
        return picture

    def _card(self, panel: Panel, room: QRectF, frame: Frame) -> str:
        def paint(surface: Surface) -> None:
            CARDS[panel](surface, room, frame, self.deck.theme)

        return self.pieces.picture(room, paint, TITLES[panel])


def _words(slide: Slide, frame: Frame) -> dict[str, str]:
    page, (now, why) = slide.played.page, narration_of(slide, frame)
    return {
        "heading": to_html(page.heading, frame.values),
        "text": to_html(page.text, frame.values, page.markdown)
        + to_html(slide.played.caption(slide.step), frame.values),
        "now": escape(plain(now)),
        "why": escape(plain(why)),
    }
