"""Predict: stop before a step, ask about it, mark the answer and keep the score."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QObject, Signal

from algorithms.arrays import Ints
from viewer.marks import Frame
from viewer.views.questions import Prediction, Verdict
from viewer.views.story import StoryStep
from viewer.window.models.document import NOTHING, Document
from viewer.window.models.player import Player
from viewer.window.models.worker import Worker

Marked = TypeVar("Marked")


class Quiz(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, document: Document, player: Player) -> None:
        super().__init__(parent)
        self.document, self.player, self.worker = document, player, Worker(self)
        self.on, self.right, self.asked = False, 0, 0
        self.question: Prediction | None = None
        self.verdict: Verdict | None = None
        self._shown: Frame | None = None
        self._answered: set[StoryStep] = set()
        self._resume = False
        player.gate = self._lets_pass
        player.changed.connect(self._close_if_left)

    @property
    def asking(self) -> bool:
        return self.question is not None and self.verdict is None

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.on, self.right, self.asked, self._answered = on, 0, 0, set()
            self.player.secretive = on
            self.player.changed.emit()
            if self.question and self.player.story:
                self.player.move_to(self.player.story.frame(self.player.step))
        self.changed.emit()

    def choose(self, position: int) -> None:
        self._mark(np.array([position]))

    def mark(self, marking: Callable[[], Marked], done: Callable[[Marked], None]) -> None:
        """On a worker, since a large scene's optimum takes time. Lessons use it too."""
        self.worker.submit("Marking", marking, done, self._unmarked)

    def proceed(self) -> None:
        """Check the disks chosen, or go on after a verdict, or play up to the next question."""
        if self.question is None:
            self.player.toggle()
        elif self.verdict:
            self.go_on()
        elif not self.question.choices:
            self._mark(self.document.selection)

    def go_on(self) -> None:
        self.player.forward()
        self.player.play(self._resume and not self.player.at_end)

    def _lets_pass(self) -> bool:
        story = self.player.story
        step = story.steps[self.player.step + 1] if story else None
        if not (self.on and step and step.question) or self.question or step in self._answered:
            return True
        self._resume, self._asked_at = self.player.playing, step
        self.player.play(False)
        self.question = step.question()
        self._show(self.question.frame)
        return False

    def _mark(self, chosen: Ints) -> None:
        if self.question and self.asking:
            self.mark(partial(self.question.mark, chosen), self._marked)

    def _marked(self, verdict: Verdict) -> None:
        self.verdict, self.right, self.asked = verdict, self.right + verdict.right, self.asked + 1
        self._answered.add(self._asked_at)
        self._show(verdict.frame)

    def _unmarked(self, _: Exception) -> None:
        self.changed.emit()

    def _show(self, frame: Frame) -> None:
        self._shown = frame
        self.player.move_to(frame)
        self.document.select(NOTHING)
        self.changed.emit()

    def _close_if_left(self) -> None:
        if self.question and (self.player.frame is not self._shown or not self.player.story):
            self.question = self.verdict = None
            self.worker.drop()
            self.document.select(NOTHING)
            self.changed.emit()
