"""The question that is being asked, and its answer. Predict asks before a step, and keeps score."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from viewer.marks import Frame
from viewer.views.facts import SceneFacts
from viewer.views.quiz import Question, Reply
from viewer.views.story import StoryStep
from viewer.window.models.document import NOTHING
from viewer.window.models.runner import Runner
from viewer.window.models.worker import Worker


@dataclass
class Attempt:
    """A question, and what has been answered. In Predict, `explain` draws the reply."""

    question: Question
    explain: Callable[[Reply], Frame] | None = None
    typed: str = ""
    reply: Reply | None = None

    def explained(self, reply: Reply) -> tuple[Reply, Frame | None]:
        frame = self.explain(reply) if self.explain else None
        return replace(reply, feedback=frame.reason) if frame else reply, frame


class Quiz(QObject):
    """Holds the page's question and Predict's. Predict's takes priority while it is open."""

    changed = Signal()

    def __init__(self, parent: QObject, runner: Runner) -> None:
        super().__init__(parent)
        self.runner, self.document, self.player = runner, runner.document, runner.player
        self.worker = Worker(self)
        self.of_page: Attempt | None = None
        self.of_step: Attempt | None = None
        self.on, self.right, self.asked = False, 0, 0  # Predict, and its score
        self._answered: set[StoryStep] = set()
        self._is_preview = self._was_playing = False
        self.player.gate = self._may_step_forward
        self.player.changed.connect(self._drop_stale_question)
        self.document.edited.connect(self.worker.drop)

    @property
    def attempt(self) -> Attempt | None:
        return self.of_step or self.of_page

    @property
    def question(self) -> Question | None:
        """The active question, if any. While there is one, clicks select and do not edit."""
        attempt = self.of_step if self._is_preview else self.attempt
        return attempt.question if attempt else None

    @property
    def predicting(self) -> bool:
        """Whether Predict waits for an answer."""
        return self.of_step is not None and self.of_step.reply is None

    @property
    def takes_answer(self) -> bool:
        """A page's question may be tried again, but Predict takes only one answer."""
        return self.predicting if self.of_step else self.of_page is not None

    def pose(self, attempt: Attempt | None, is_preview: bool = False) -> None:
        """Set the page's question. In a preview, the scene can still be edited."""
        self.worker.drop()
        self.of_page, self._is_preview = attempt, is_preview
        if attempt and attempt.reply:
            self._select_chosen()
        self.changed.emit()

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.on, self.right, self.asked, self._answered = on, 0, 0, set()
            self.player.hides_future = on
            self.player.changed.emit()
            if self.of_step and self.player.story:
                self.player.move_to(self.player.story.frame(self.player.step))
        self.changed.emit()

    def choose(self, at: int) -> None:
        if self.takes_answer and (attempt := self.attempt):
            self._record_reply(*attempt.explained(attempt.question.mark_choice(at)))

    def check(self) -> None:
        """Mark the number typed, or the disks selected."""
        if self.takes_answer and (attempt := self.attempt):
            question = attempt.question
            if question.kind == "answer":
                self._record_reply(question.mark_number(attempt.typed, self.player.frame.values))
            elif question.kind == "disks":
                selected = np.unique(self.document.selection)
                self._mark_in_background(attempt, partial(question.mark_disks, selected))

    def reveal(self) -> None:
        if self.takes_answer and (attempt := self.attempt):
            if attempt.question.kind == "disks":
                self._mark_in_background(attempt, attempt.question.reveal)
            else:
                self._record_reply(attempt.question.reveal())

    def take_back(self) -> None:
        if self.of_page:
            self.of_page.reply = None
        self._select_chosen()
        self.changed.emit()

    def proceed(self) -> None:
        """Check the answer, or go on after Predict's reply, or play up to its next question."""
        self.check() if self.takes_answer else self.go_on()

    def go_on(self) -> None:
        """Leave Predict's question, answered or not. Without one, play or pause."""
        if self.of_step:
            self.player.forward()
            self.player.play(self._was_playing and not self.player.at_end)
        else:
            self.player.toggle()

    def _mark_in_background(self, attempt: Attempt, mark: Callable[[SceneFacts], Reply]) -> None:
        """Mark the answer in the background, since a large scene's optimum takes time."""
        facts, scene = self.runner.facts, self.document.scene

        def marked() -> tuple[Reply, Frame | None]:
            return attempt.explained(mark(facts or SceneFacts(scene)))

        self.worker.submit(
            "Marking", marked, lambda both: self._record_reply(*both), lambda _: None
        )

    def _record_reply(self, reply: Reply, frame: Frame | None = None) -> None:
        if self.attempt:
            self.attempt.reply = reply
        if frame:
            self.right, self.asked = self.right + bool(reply.right), self.asked + 1
            self._answered.add(self._asked_at)
            self._show(frame)
        else:
            self._select_chosen()
        self.changed.emit()

    def _select_chosen(self) -> None:
        page = self.of_page
        if page and page.question.kind == "disks":
            chosen = np.array(page.reply.chosen if page.reply else (), np.int64)
            self.document.select(chosen[chosen < len(self.document.scene)])

    def _may_step_forward(self) -> bool:
        story = self.player.story
        step = story.steps[self.player.step + 1] if story else None
        if not (self.on and step and step.question) or self.of_step or step in self._answered:
            return True
        self._was_playing, self._asked_at = self.player.playing, step
        self.player.play(False)
        self.worker.drop()
        prediction = step.question()
        self.of_step = Attempt(prediction.question, prediction.explain)
        self._show(prediction.frame)
        self.changed.emit()
        return False

    def _show(self, frame: Frame) -> None:
        self._shown = frame
        self.player.move_to(frame)
        self.document.select(NOTHING)

    def _drop_stale_question(self) -> None:
        if self.of_step and (self.player.frame is not self._shown or not self.player.story):
            self.of_step = None
            self.worker.drop()
            self.document.select(NOTHING)
            self.changed.emit()
