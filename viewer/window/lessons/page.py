"""A lesson page on the stage: its text, and the buttons that turn it."""

from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from viewer.render.panels.page import paint_narration, paint_page
from viewer.render.surface import Surface
from viewer.window.appearance import Appearance
from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.contents import offer_pages
from viewer.window.widgets import Button, Line, Painted, row


class PageText(Painted):
    def __init__(self, appearance: Appearance, course: Course) -> None:
        super().__init__(appearance, "Lesson")
        self.course = course
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def paint(self, surface: Surface, rect: QRectF) -> None:
        course, theme, frame = self.course, self.appearance.theme, self.course.player.frame
        if course.quiz.of_step:  # its words are on the question's card
            frame = frame.saying(headline="", reason="")
        if course.strayed:
            frame = frame.saying(hint="Reset brings the page's text back.")
        if course.strayed or course.runner.failed:
            paint_narration(surface, rect, frame, theme)
        elif course.page:
            paint_page(surface, rect, course.page, frame, theme, course.caption)

    def _follow(self) -> None:
        if page := self.course.page:
            headline = self.course.player.frame.headline
            self.setAccessibleDescription(
                "\n".join(filter(None, (page.heading, page.text, self.course.caption, headline)))
            )
            self.update()


class PageButtons(QWidget):
    def __init__(self, course: Course) -> None:
        super().__init__()
        self.course, self.place = course, Line("muted")
        self.reset = Button("Reset", course.reset, tip="Put the page back as its text describes it")
        policy = self.reset.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.reset.setSizePolicy(policy)
        self.next = Button("Next", course.forward, "Answer", primary=True)
        close = Button("Close", course.leave)
        pages = Button("Pages", partial(offer_pages, course))
        buttons = self.reset, pages, Button("Back", course.back), self.next, close
        self.setLayout(row((self.place, 1), *buttons, margins=(24, 0, 0, 0)))
        course.changed.connect(self._follow)
        course.player.changed.connect(self._follow)

    def _follow(self) -> None:
        course = self.course
        self.place.setText(course.place)
        self.reset.setVisible(course.edited or course.strayed)
        self.next.setText(course.next_word)
