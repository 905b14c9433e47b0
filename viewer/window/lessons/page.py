"""A lesson page on the stage: its text, its question, and the buttons that turn it."""

from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QResizeEvent, QTransform
from PySide6.QtWidgets import QLineEdit, QWidget

from viewer.lessons import ChoiceQuestion, NumberQuestion
from viewer.render.panels.page import paint_narration, paint_page
from viewer.render.panels.task import lay_out_question, paint_task
from viewer.render.slide import within_task_card
from viewer.render.surface import Surface
from viewer.window.appearance import Appearance
from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.contents import offer_pages
from viewer.window.widgets import Button, Line, Painted, holding, row


class PageText(Painted):
    def __init__(self, appearance: Appearance, course: Course) -> None:
        super().__init__(appearance, "Lesson")
        self.course = course
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        course, theme = self.course, self.appearance.theme
        if course.strayed or course.director.failed:
            paint_narration(surface, rect, course.player.frame, theme)
        elif course.page:
            paint_page(surface, rect, course.page, course.player.frame, theme, course.caption)

    def _follow(self) -> None:
        if page := self.course.page:
            headline = self.course.player.frame.headline
            self.setAccessibleDescription(
                "\n".join(filter(None, (page.heading, page.text, self.course.caption, headline)))
            )
            self.update()


class Task(Painted):
    """The question is painted, as in exports. Clear buttons lie over its choices."""

    def __init__(self, appearance: Appearance, course: Course) -> None:
        super().__init__(appearance, "Question")
        self.course, self.number = course, QLineEdit(placeholderText="Your answer")
        self.choices: list[Button] = []
        self.number.setAccessibleName("Your answer")
        self.number.returnPressed.connect(self._check)
        check = Button("Check", self._check, "Check my answer")
        check.setProperty("primary", True)
        self.entry = holding(row((self.number, 1), check, (None, 0)))
        self.entry.setParent(self)
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        course, theme = self.course, self.appearance.theme
        if course.page:
            values = course.player.frame.values
            paint_task(surface, within_task_card(rect), course.page, values, course.reply, theme)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    def _check(self) -> None:
        self.course.check(self.number.text())
        self.course.editor.canvas.setFocus()  # so that the arrow keys turn the page again

    def _follow(self) -> None:
        page = self.course.page
        question = page.question if page else None
        texts = [c.text for c in question.choices] if isinstance(question, ChoiceQuestion) else []
        while len(self.choices) < len(texts):
            self.choices.append(self._choice(len(self.choices)))
        for at, button in enumerate(self.choices):
            button.setVisible(at < len(texts))
        self.entry.setVisible(bool(question and not texts))
        self.number.setVisible(isinstance(question, NumberQuestion))
        if page and self.accessibleName() != (name := getattr(question, "prompt", "Challenge")):
            self.setAccessibleName(name or "Question")
            self.number.clear()
        self.setAccessibleDescription(self.course.reply.feedback if self.course.reply else "")
        if question:
            zoom, values = self.appearance.zoom, self.course.player.frame.values
            rect = within_task_card(QRectF(0, 0, self.width() / zoom, self.height() / zoom))
            boxes = lay_out_question(rect, question, values).answers
            for control, box in zip(self.choices if texts else [self.entry], boxes, strict=False):
                control.setGeometry(QTransform.fromScale(zoom, zoom).mapRect(box).toRect())
        for button, text in zip(self.choices, texts, strict=False):
            button.setAccessibleDescription(text)
        self.update()

    def _choice(self, at: int) -> Button:
        button = Button("", partial(self.course.choose, at))
        button.setParent(self)
        button.setObjectName("choice")
        button.setAccessibleName(f"Choice {chr(ord('A') + at)}")
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        return button


class PageButtons(QWidget):
    def __init__(self, course: Course) -> None:
        super().__init__()
        self.course, self.place = course, Line("muted")
        self.reset = Button("Reset", course.reset)
        self.reset.setToolTip("Put the page back as its text describes it")
        policy = self.reset.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.reset.setSizePolicy(policy)
        self.back, self.next = Button("Back", course.back), Button("Next", course.forward, "Answer")
        self.next.setProperty("primary", True)
        close = Button("Close", course.leave)
        pages = Button("Pages", partial(offer_pages, course))
        buttons = self.reset, pages, self.back, self.next, close
        self.setLayout(layout := row((self.place, 1), *buttons))
        layout.setContentsMargins(24, 0, 0, 0)
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def _follow(self) -> None:
        course = self.course
        self.place.setText(course.place)
        self.reset.setVisible(course.edited or course.strayed)
        self.next.setText(course.next_word)
