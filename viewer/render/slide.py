"""A slide: one step of a page, with its text and cards around the picture.

`lay_out` places the parts for every export, and the window's stage uses the same sizes.
"""

from dataclasses import dataclass, replace
from enum import Enum
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF, QSize

from viewer.lessons import Page
from viewer.lessons.playing import PlayedPage
from viewer.marks import SCENE, Centres, Frame, Role, Transition
from viewer.render.canvas.camera import Screen, camera_on
from viewer.render.canvas.overlay import Overlay, paint_overlay
from viewer.render.canvas.picture import paint_picture
from viewer.render.panels.cards import CARDS, NARRATION_HEIGHT, card_shares, narration, paint_card
from viewer.render.panels.page import MARGIN, page_height, paint_page
from viewer.render.panels.task import paint_task
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.text import elided, plain
from viewer.render.theme import THEMES, Theme
from viewer.scene import Scene
from viewer.views.panels import Panel, with_panels
from viewer.views.quiz import Reply
from viewer.views.story import Story

PAGE_SIZE = QSize(1088, 612)  # Present magnifies this to fill the screen
SIDE, TEXT_SIDE, FOOTER, GAP = 330, 380, 42, 8
MIN_PIXELS_PER_SHARE = 3  # for a task or card under a column of text; see `_side_shares`
READING, PLACE = Font(17), Font(13)


class Layout(Enum):
    """What surrounds the picture. The value is the usual width and height."""

    PAGE = PAGE_SIZE.width(), PAGE_SIZE.height()  # a lesson's text, question and cards
    WINDOW = 1280, 720  # narration, cards and a progress bar
    FIGURE = 864, 680  # narration
    PICTURE = 864, 600  # nothing

    @property
    def size(self) -> QSize:
        return QSize(*self.value)


@dataclass(frozen=True)
class Parts:
    """Where each part of a slide lies. One that is not shown is empty."""

    text: QRectF
    picture: QRectF
    narration: QRectF
    task: QRectF
    cards: dict[Panel, QRectF]
    footer: QRectF


@dataclass(frozen=True, eq=False)
class Slide:
    """A step of a page, or the answer to its question. `place` is such as "Title · 2 of 9"."""

    played: PlayedPage
    step: int
    place: str = ""
    reply: Reply | None = None

    def frame(self) -> Frame:
        return self.played.story.frame(self.step).saying(hint="")


def lay_out(layout: Layout, page: Page, beside: bool = False) -> Parts:
    """The parts that both the layout and the page show.

    A page's text is above the picture, or else `beside` it, over the task and the cards.
    """
    width, height = layout.value
    is_page, is_window = layout is Layout.PAGE, layout is Layout.WINDOW
    top = page_height(page, TEXT_SIDE if beside else width) if is_page else 0
    bottom = height - FOOTER * (is_page or (is_window and Panel.STEPS in page.panels))
    is_narrated = layout in (Layout.WINDOW, Layout.FIGURE) and Panel.NARRATION in page.panels
    middle = bottom - NARRATION_HEIGHT * is_narrated
    shares = _side_shares(page, is_page) if is_page or is_window else {}
    side_width = TEXT_SIDE if beside else SIDE if is_page else 0.3 * width
    left, y, side = width - (side_width + GAP if shares or beside else 0), float(top), {}
    for part, share in shares.items():
        side[part] = QRectF(left, y, side_width, (bottom - top) * share / sum(shares.values()))
        y = side[part].bottom()
    return Parts(
        QRectF(left, 0, side_width, top) if beside else QRectF(0, 0, width, top),
        QRectF(0, 0, left, middle) if beside else QRectF(0, top, left, middle - top),
        QRectF(0, middle, left, bottom - middle),
        within_task_card(side.pop(None)) if None in side else QRectF(),
        {p: rect if is_page else rect.adjusted(0, GAP, 0, 0) for p, rect in side.items() if p},
        QRectF(MARGIN, bottom, width - 2 * MARGIN, height - bottom),
    )


def _side_shares(page: Page, with_task: bool) -> dict[Panel | None, int]:
    """The side panels' relative heights, from the top down. The key None is the page's task."""
    task = [(None, task_share(page))] if with_task and page.task else []
    return dict([*task, *card_shares(page.panels).items()])


def has_text_beside(page: Page, scene: Scene, story: Story, steps: range) -> bool:
    """Whether the text fits beside the picture, and the first and last steps then look larger."""
    above, beside = (lay_out(Layout.PAGE, page, each) for each in (False, True))
    shares = sum(_side_shares(page, with_task=True).values())
    if story.slow or beside.text.height() + MIN_PIXELS_PER_SHARE * shares > beside.picture.height():
        return False

    def gain(step: int) -> float:
        frame = replace(with_panels(story.frame(step), scene, page.panels, 0), focus=None)
        if not any(isinstance(m.at, Centres) and m.at.space == SCENE for m in frame.layers):
            return 0  # a chart or a tree in the scene's place needs the width
        camera = camera_on(frame.scene or scene, page.framing)
        before, after = (
            Screen(scene, camera, rect.width(), rect.height(), THEMES["light"]).view(frame)
            for rect in (above.picture, beside.picture)
        )
        return after.scale * after.y_scale / (before.scale * before.y_scale)

    return all(gain(step) > 1.1 for step in {steps[0], steps[-1]})


@lru_cache(4)
def _parts_of(played: PlayedPage, layout: Layout) -> Parts:
    page, steps = played.page, played.steps
    beside = layout is Layout.PAGE and has_text_beside(page, played.scene, played.story, steps)
    return lay_out(layout, page, beside)


def task_share(page: Page) -> int:
    """The task's relative height in the side column, where all the cards together are 100."""
    return 130 if page.question else 50


def within_task_card(card: QRectF) -> QRectF:
    return card.adjusted(4, 10, -14, -4)


def screen_of(played: PlayedPage, rect: QRectF, theme: Theme) -> Screen:
    camera = camera_on(played.scene, played.page.framing)
    return Screen(played.scene, camera, rect.width(), rect.height(), theme)


def paint_slide(
    surface: Surface,
    slide: Slide,
    layout: Layout,
    theme: Theme,
    transition: Transition | None = None,
) -> None:
    """Paint the slide at the layout's size: at rest, unless a transition is given."""
    page, transition = slide.played.page, transition or Transition.still(slide.frame())
    goal = transition.before if slide.played.steps.step < 0 else transition.after
    parts, frame = _parts_of(slide.played, layout), transition.cards(goal)
    surface.box(QRectF(0, 0, *layout.value), theme.card)
    with surface.shifted(0, parts.picture.top()):
        _paint_picture(surface, slide, transition, screen_of(slide.played, parts.picture, theme))
    if layout is Layout.PAGE:
        paint_page(surface, parts.text, page, frame, theme, slide.played.caption(slide.step))
        paint_task(surface, parts.task, page.task, frame.values, slide.reply, theme)
        _paint_page_footer(surface, parts.footer, slide, transition, theme)
    elif not parts.footer.isEmpty():
        _paint_position(surface, parts.footer, slide, theme)
    if not parts.narration.isEmpty():
        rect = parts.narration
        rule = np.array([[0, rect.top(), rect.right() - GAP, rect.top()]])
        surface.lines(rule, Stroke(theme.border))
        shown = frame if Panel.REASON in page.panels else frame.saying(reason="")
        narration(surface, rect, shown, theme)
    for panel, rect in parts.cards.items():
        if layout is Layout.WINDOW:
            paint_card(surface, rect, theme)
        CARDS[panel](surface, rect, frame, theme)


def _paint_picture(surface: Surface, slide: Slide, transition: Transition, screen: Screen) -> None:
    paint_picture(surface, transition, screen)
    question = slide.played.page.question
    if slide.reply and slide.reply.revealed and question and question.kind == "disks":
        answer = Overlay(np.array(slide.reply.chosen, np.int64))
        view, scene = screen.view(transition.after), transition.after.scene or screen.scene
        with surface.clipped(view.rect):
            paint_overlay(surface, scene, answer, view, screen.theme)


def _paint_page_footer(
    surface: Surface, footer: QRectF, slide: Slide, motion: Transition, theme: Theme
) -> None:
    story, y = slide.played.story, footer.center().y()
    if Panel.STEPS in slide.played.page.panels and story.is_slider:
        track = QRectF(footer.left() + 190, y - 4, 480, 8)
        reading = story.steps[slide.step].chapter
        surface.text(track.left() - 18, y, reading, READING, theme.ink, "right")
        away = motion.t - (slide.played.steps.step > 0) if motion.t < 1 else 0
        x = _paint_track(surface, track, (slide.step + away) / max(len(story) - 1, 1), theme)
        surface.box(QRectF(x - 11, y - 11, 22, 22), theme.of(Role.ACTIVE), Stroke(theme.card), 11)
    title, dot, number = plain(slide.place).rpartition(" · ")
    place = elided(title, PLACE, 320 - PLACE.width(dot + number)) + dot + number
    surface.text(footer.right(), y, place, PLACE, theme.muted, "right")


def _paint_position(surface: Surface, footer: QRectF, slide: Slide, theme: Theme) -> None:
    story, step, y = slide.played.story, slide.step, footer.center().y()
    track = QRectF(footer.left(), y - 3, footer.width() - 400, 6)
    _paint_track(surface, track, (step + 1) / len(story), theme)
    text = f"{story.steps[step].chapter} · step {step + 1} of {len(story)}"
    surface.text(footer.right(), y, text, PLACE, theme.muted, "right")


def _paint_track(surface: Surface, track: QRectF, fraction: float, theme: Theme) -> float:
    """Returns the x up to which it is filled."""
    filled = track.adjusted(0, 0, (fraction - 1) * track.width(), 0)
    surface.box(track, theme.border, corner=track.height() / 2)
    surface.box(filled, theme.of(Role.ACTIVE), corner=track.height() / 2)
    return filled.right()
