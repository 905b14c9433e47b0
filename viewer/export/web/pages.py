"""A page as data for the script: every state that it can be in, made of numbered pieces."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from html import escape

from PySide6.QtCore import QRectF

from algorithms import progress
from viewer.export.deck import Deck
from viewer.export.pacing import narration_of, reading_time, words_of
from viewer.export.svg import SvgSurface
from viewer.export.web import disks, tasks
from viewer.export.web.pictures import Data, Pieces, pictures_of
from viewer.export.web.sliders import Setting, buttons_of, sliders_of
from viewer.lessons.playing import PlayedPage
from viewer.lessons.prose import Action, plain_words
from viewer.lessons.webtext import PROGRAM_ONLY, to_html
from viewer.marks import Frame
from viewer.render.panels.cards import CARDS
from viewer.render.slide import Layout, Slide, lay_out, screen_of
from viewer.render.text import plain
from viewer.views.panels import TITLES, Panel
from viewer.views.table import VIEWS

# On a phone the marks are placed anew, so that labels keep their size and charts go underneath.
PHONE_WIDTH, PHONE_SCENE, PHONE_CHARTS = 400, 350, {"below": 150, "beside": 260}
# A notice for older lessons, whose text does not mark its instructions with links.
UNMARKED_NOTICE = (
    "Where the text says to move or ask about a shape, or to press a letter, use the program. "
)


class WebPage:
    """Builds the script's data for one lesson page from its slides."""

    def __init__(self, deck: Deck, slides: Sequence[Slide], pieces: Pieces) -> None:
        self.deck, self.pieces = deck, pieces
        self.played, self.place = slides[0].played, slides[0].place
        self.parts = lay_out(deck.layout, self.played.page)
        self.has_words = deck.layout is not Layout.PICTURE
        self.vector = deck.keeps_circles(self.played)
        self.selects = self.has_words and disks.can_select(self.played)
        self.points = not self.selects and disks.can_point(self.played)
        self.buttons = buttons_of(deck.lesson, self.played) if self.has_words else {}
        # The slice of the page's steps to export. It applies at every slider position.
        steps = self.played.steps
        first, last = steps.index(slides[0].step), steps.index(slides[-1].step)
        self.part = slice(first, None if last == len(steps) - 1 else last + 1)

    def data(self) -> Data:
        played = self.played
        settings = *sliders_of(self.deck.lesson, played), *self.buttons.values()
        title = played.scene.kind.noun.fill(VIEWS[played.page.view].title)
        return {
            "place": plain(self.place),
            "sequence": self._sequence(played),
            "settings": [self._setting(setting) for setting in settings],
            "isSlider": played.story.is_slider,
            "stepName": f"{'Slider' if played.story.is_slider else 'Step'}: {title}",
            "asks": self.has_words and played.page.question is not None,
            "key": disks.selection_key(played) if self.selects else None,
            "neighbours": disks.neighbours(played) if self.selects or self.points else None,
        }

    def _setting(self, setting: Setting) -> Data:
        """A slider's or button's data. `own` is the index that uses the page's own sequence."""
        return {
            "name": setting.name,
            "own": setting.pages.index(self.played),
            "readings": setting.readings,
            "key": setting.key,
            "sequences": [
                None if played is self.played else self._sequence(self.deck.stripped(played))
                for played in setting.pages
            ],
        }

    def _sequence(self, played: PlayedPage) -> Data:
        """The states that the step slider reaches. Next walks those between "from" and "to"."""
        walk = played.steps[self.part] or played.steps[-1:]
        whole_slider = played.story.is_slider and Panel.STEPS in played.page.panels
        steps = range(len(played.story)) if whole_slider and walk == played.steps else sorted(walk)
        states, before = [], list[str]()
        for step in steps:
            progress.report("Exporting")
            slide = Slide(played, step)
            frame = slide.frame()
            words = words_of(slide, frame) if self.has_words else []
            seconds = reading_time(words, [] if step == walk[0] else before)
            speedup = played.story.steps[step].speedup
            rest = seconds / (1 if self.deck.layout is Layout.PAGE else speedup)
            states.append(self._state(slide, frame) | {"rest": round(rest, 2), "speedup": speedup})
            before = words
        return {"states": states, "from": steps.index(walk[0]), "to": steps.index(walk[-1])}

    def _state(self, slide: Slide, frame: Frame) -> Data:
        texts = {"notice": escape(plain(frame.notice)), "description": _description(slide, frame)}
        if self.has_words:
            texts |= self._words(slide, frame)
        return {name: self.pieces.add(text) for name, text in texts.items()} | {
            "wide": self._stage(slide.played, frame, self.parts.picture),
            "narrow": self._stage(slide.played, replace(frame, notice=""), _phone_rect(frame)),
            "cards": [self._card(panel, rect, frame) for panel, rect in self.parts.cards.items()],
            "chapter": slide.played.story.steps[slide.step].chapter,
        }

    def _stage(self, played: PlayedPage, frame: Frame, rect: QRectF) -> Data:
        screen = replace(screen_of(played, rect, self.deck.theme), vector=self.vector)
        view, overlay = screen.view(frame).extended(screen.width, screen.height), ""
        if self.selects or self.points:
            overlay = disks.overlay(frame.scene or screen.scene, view, self.selects)
        return {
            "pictures": pictures_of(frame, screen, self.pieces),
            "disks": self.pieces.add(overlay),
        }

    def _card(self, panel: Panel, rect: QRectF, frame: Frame) -> Data:
        is_code = panel is Panel.CODE
        meters = (f"{meter.label} {meter.reading}" for meter in frame.meters)
        current = (line for at, line in enumerate(frame.code.lines) if at == frame.code.current)
        label = plain(f"{TITLES[panel]}: {', '.join(current if is_code else meters)}")
        CARDS[panel](surface := SvgSurface(), rect, frame, self.deck.theme)
        return {"svg": self.pieces.svg(rect, surface, label), "isCode": is_code}

    def _words(self, slide: Slide, frame: Frame) -> dict[str, str]:
        played, values = slide.played, frame.values
        possible = dict.fromkeys([*self.buttons, *([Action.POINT] if self.points else [])], "")
        if Action.QUERY in possible:
            possible[Action.QUERY] = self.buttons[Action.QUERY].name
        html = partial(to_html, values=values, possible=possible)
        now, why = narration_of(slide, frame)
        words = {
            "heading": html(played.page.heading),
            "text": html(played.page.text, markdown=played.page.markdown)
            + html(played.caption(slide.step)),
            "now": escape(plain(now)),
            "why": escape(plain(why)),
            "task": tasks.task_html(played, values),
        }
        text = "".join(words.values())
        notice = "" if self.deck.lesson.marks_instructions else UNMARKED_NOTICE
        if (notice or PROGRAM_ONLY in text) and tasks.WHERE not in text:
            notice += tasks.WHERE
        return words | {"where": notice}


def _phone_rect(frame: Frame) -> QRectF:
    charts = sum(height for area, height in PHONE_CHARTS.items() if area in frame.areas)
    return QRectF(0, 0, PHONE_WIDTH, PHONE_SCENE + charts)


def _description(slide: Slide, frame: Frame) -> str:
    """The picture's alt text. It omits a hidden headline, which may give away an answer."""
    played, (now, _) = slide.played, narration_of(slide, frame)
    scene, page = frame.scene or played.scene, played.page
    key = f"Colours mark: {', '.join(frame.legend.values())}." if frame.legend else ""
    title = plain_words(page.heading) or scene.kind.noun.fill(VIEWS[page.view].title)
    return plain(f"A picture of {scene.kind.noun.count(len(scene))}, for “{title}”. {now} {key}")
