"""The row of answers and the score, shown in Predict."""

from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.window.models.quiz import Quiz
from viewer.window.widgets import Button, Line, row


class PredictBar(QWidget):
    def __init__(self, quiz: Quiz) -> None:
        super().__init__()
        self.quiz, self.score, self.hint = quiz, Line("strong"), Line("muted")
        self.choices = [
            Button("Choice", partial(quiz.choose, at), "It succeeds (N)") for at in (0, 1)
        ]
        self.skip = Button("Skip", quiz.go_on)
        self.main = Button("Check", quiz.proceed, "Continue (Enter)")
        for button in (*self.choices, self.main):
            button.setProperty("primary", True)
        self.setLayout(
            layout := row((self.score, 2), (self.hint, 4), *self.choices, self.main, self.skip)
        )
        layout.setContentsMargins(14, 0, 0, 0)
        quiz.changed.connect(self._follow)
        quiz.player.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        quiz, story = self.quiz, self.quiz.player.story
        choices = quiz.question.choices if quiz.question and quiz.asking else ()
        self.score.setText(f"Score: {quiz.right} of {quiz.asked}")
        for button, name, key in zip(self.choices, choices or ("", ""), "YN", strict=True):
            button.setText(f"{name} ({key})")
            button.setAccessibleName(name or "Choice")
            button.setVisible(bool(choices))
        idle = "Pause" if quiz.player.playing else "Play"
        action = "Continue" if quiz.verdict else "Check" if quiz.asking else idle
        self.main.setText(f"{action} (Enter)")
        self.main.setAccessibleName(action)
        self.main.setVisible(not choices)
        self.skip.setEnabled(quiz.asking)
        asks = not story or any(step.question for step in story.steps)
        hint = "It stops before a step, and asks." if asks else "This view has no questions."
        self.hint.setText("" if quiz.question else hint)
        self.setVisible(quiz.on)
