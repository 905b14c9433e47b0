"""The card that shows a question, from a page or from Predict, or a challenge."""

from functools import partial
from string import ascii_uppercase

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QResizeEvent, QTransform
from PySide6.QtWidgets import QLineEdit, QWidget

from viewer.lessons import Challenge
from viewer.lessons.keys import MAX_CHOICES
from viewer.render.panels.page import paint_narration
from viewer.render.panels.task import ENTRY, GAP, lay_out_question, paint_task
from viewer.render.slide import within_task_card
from viewer.render.surface import Surface
from viewer.views.quiz import Question
from viewer.window.appearance import Appearance
from viewer.window.lessons.course import Course
from viewer.window.widgets import Button, Line, Painted, holding, row


class TaskCard(Painted):
    """Painted by the same code as exports, with transparent buttons over its choices.

    In Predict the score is at its foot, and between questions it shows the narration.
    """

    def __init__(self, appearance: Appearance, course: Course) -> None:
        super().__init__(appearance, "Question")
        self.course, self.quiz, self.player = course, course.quiz, course.player
        self.choices = [self._choice_button(at) for at in range(MAX_CHOICES)]
        self.number, self.score = QLineEdit(placeholderText="Your answer"), Line("strong")
        self.number.setAccessibleName("Your answer")
        self.number.textEdited.connect(self._store_typed)
        self.number.returnPressed.connect(self._check)
        self.check = Button("Check", self._check, "Check my answer", primary=True)
        self.go_on = Button("Continue", self.quiz.go_on, "Continue (Enter)")
        self.entry = holding(row((self.number, 1), self.check, (None, 0)))
        self.foot = holding(row((self.score, 1), self.go_on))
        for part in *self.choices, self.entry, self.foot:
            part.setParent(self)
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        attempt, frame, theme = self.quiz.attempt, self.player.frame, self.appearance.theme
        if task := self._task:
            reply = attempt.reply if attempt else None
            paint_task(surface, self._areas()[0], task, frame.values, reply, theme)
            return
        if self.course.page:  # a lesson page shows the narration elsewhere
            frame = frame.saying(headline="Predict", reason="It stops before a step, and asks.")
        paint_narration(surface, rect.adjusted(-GAP, 0, GAP, -ENTRY - GAP), frame, theme)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    @property
    def _task(self) -> Question | Challenge | None:
        attempt, page = self.quiz.attempt, self.course.page
        return attempt.question if attempt else page.challenge if page else None

    def _areas(self) -> tuple[QRectF, QRectF]:
        """The rectangles of the task and of the footer, before magnification."""
        zoom = self.appearance.zoom
        rect = within_task_card(QRectF(0, 0, self.width() / zoom, self.height() / zoom))
        foot = rect.adjusted(0, rect.height() - ENTRY, 0, 0)
        return rect.adjusted(0, 0, 0, -ENTRY if self.quiz.on else 0), foot

    def _store_typed(self, text: str) -> None:
        if self.quiz.attempt:
            self.quiz.attempt.typed = text

    def _check(self) -> None:
        self.quiz.check()
        self.course.editor.canvas.setFocus()  # so that the arrow keys turn the page again

    def _follow(self) -> None:
        attempt, task, frame = self.quiz.attempt, self._task, self.player.frame
        choices = attempt.question.choices if attempt else ()
        for at, button in enumerate(self.choices):
            button.setVisible(at < len(choices))
            button.setAccessibleDescription(choices[at].text if at < len(choices) else "")
        self.entry.setVisible(bool(attempt and attempt.question.kind != "choices"))
        self.foot.setVisible(self.quiz.on)
        self.setAccessibleName((task and task.prompt) or "Question")
        said = "" if task else f"{frame.headline} {frame.reason}"
        if attempt:
            said = attempt.reply.text if attempt.reply else attempt.question.hint
            self.number.setVisible(attempt.question.kind == "answer")
            if self.number.text() != attempt.typed:
                self.number.setText(attempt.typed)
            boxes = lay_out_question(self._areas()[0], attempt.question, frame.values).answers
            for control, box in zip(self.choices if choices else [self.entry], boxes, strict=False):
                self._place(control, box)
        self.setAccessibleDescription(said)
        self._follow_predict()
        self.update()

    def _follow_predict(self) -> None:
        quiz, story = self.quiz, self.player.story
        asks = not (quiz.on and story) or any(step.question for step in story.steps)
        self.score.setText(f"Score: {quiz.right} of {quiz.asked}" if asks else "No questions here")
        idle = "Pause" if self.player.playing else "Play"
        action = "Skip" if quiz.predicting else "Continue" if quiz.of_step else idle
        self.go_on.setText(action if quiz.takes_answer else f"{action} (Enter)")
        self.go_on.setAccessibleName(action)
        self.check.setEnabled(quiz.takes_answer)
        self._place(self.foot, self._areas()[1])

    def _place(self, control: QWidget, box: QRectF) -> None:
        zoom = self.appearance.zoom
        control.setGeometry(QTransform.fromScale(zoom, zoom).mapRect(box).toRect())

    def _choice_button(self, at: int) -> Button:
        button = Button("", partial(self.quiz.choose, at))
        button.setObjectName("choice")
        button.setAccessibleName(f"Choice {ascii_uppercase[at]}")
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        return button
