"""What is exported, and its two layouts: a figure, and a slide that looks like the window."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, QSize

from algorithms import progress
from viewer.paint.blend import Blend
from viewer.paint.canvas.maps import near_side
from viewer.paint.canvas.picture import paint_picture
from viewer.paint.panels import cards as panels
from viewer.paint.surface import Stroke, Surface, Type
from viewer.paint.theme import Theme
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.story.frame import Frame, Role
from viewer.story.panels import USUAL
from viewer.story.story import Story

SLIDE = QSize(1280, 720)
PICTURE = QSize(SLIDE.width() - panels.SIDE_WIDTH - 16, 600)
FIGURE = QSize(PICTURE.width(), PICTURE.height() + panels.NARRATION_HEIGHT)


@dataclass(frozen=True)
class Show:
    """`step` counts from 0, and None means all of them. With no `view`, the scene is fitted."""

    scene: Scene
    story: Story
    theme: Theme
    step: int | None = None
    view: View | None = None

    @property
    def last(self) -> int:
        return len(self.story) - 1 if self.step is None else self.step

    def frames(self, steps: range) -> Iterator[tuple[int, Frame]]:
        for done, step in enumerate(steps):
            progress.report("Exporting", done / len(steps))
            yield step, self.story.frame(step)

    def paint_figure(self, surface: Surface) -> None:
        frame = self.story.frame(self.last)
        surface.box(QRectF(0, 0, FIGURE.width(), FIGURE.height()), self.theme.card)
        self._paint_narrated(surface, Blend.still(frame), frame)

    def paint_slide(self, surface: Surface, step: int, blend: Blend) -> None:
        theme, frame = self.theme, blend.later
        surface.box(QRectF(0, 0, SLIDE.width(), SLIDE.height()), theme.window)
        surface.box(QRectF(0, 0, FIGURE.width(), SLIDE.height()), theme.card)
        self._paint_narrated(surface, blend, frame)
        top = 8.0
        for panel, share in panels.card_shares(USUAL, self.story.dial).items():
            height = (SLIDE.height() - 32) * share / 100
            card = QRectF(FIGURE.width() + 8, top, panels.SIDE_WIDTH, height)
            panels.paint_card(surface, card, theme)
            panels.CARDS[panel](surface, card, frame, theme)
            top += height + 8
        self._paint_position(surface, step)

    def _paint_narrated(self, surface: Surface, blend: Blend, frame: Frame) -> None:
        width, height = PICTURE.width(), PICTURE.height()
        view = (
            self.view.resized(width, height)
            if self.view
            else View.fitting(self.scene.disks, width, height, near_side(self.scene))
        )
        paint_picture(surface, self.scene, blend, view, self.theme)
        surface.lines(np.array([[0.0, height, width, height]]), Stroke(self.theme.border))
        panels.narration(
            surface, QRectF(0, height, width, panels.NARRATION_HEIGHT), frame, self.theme
        )

    def _paint_position(self, surface: Surface, step: int) -> None:
        theme, steps = self.theme, len(self.story)
        track = QRectF(14, SLIDE.height() - 24, FIGURE.width() - 290, 6)
        surface.box(track, theme.border, corner=3)
        track.setWidth(track.width() * (step + 1) / steps)
        surface.box(track, theme.of(Role.ACTIVE), corner=3)
        text = f"{self.story.beats[step].chapter} · step {step + 1} of {steps}"
        surface.text(FIGURE.width() - 14, track.center().y(), text, Type(12), theme.muted, "right")
