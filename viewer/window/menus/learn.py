"""The Learn menu: lessons and questions."""

from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.lessons import course
from viewer.window.lessons.writing.author import Author
from viewer.window.menus.menu import Menu
from viewer.window.models.quiz import Quiz


class LearnMenu(Menu):
    def __init__(self, window: QWidget, author: Author) -> None:
        super().__init__("&Learn", window)
        lessons, parts = author.course, course()
        self.add("The full course", partial(lessons.open, parts[0]))
        self.add("The course in 20 minutes", partial(lessons.open, parts[0], short=True))
        self.addSeparator()
        for lesson in parts:
            self.add(lesson.title, partial(lessons.open, lesson))
        self.addSeparator()
        self.add("Open a lesson…", lessons.files.choose_lesson)
        self.add("Next page", partial(lessons.turn, 1), "L")
        self.add("Previous page", partial(lessons.turn, -1), "Shift+L")
        self.addSeparator()
        self._add_writing(author)
        self.addSeparator()
        self._add_questions(lessons.quiz)

    def _add_writing(self, author: Author) -> None:
        def taking() -> object:
            return author.course.lesson and not author.draft.is_open

        self.add("New lesson", author.new_lesson)
        self.add("Add this view as a page", author.add_view, "Ctrl+L")
        self.add(
            "Update this page", author.update_page, "Ctrl+U", enabled=lambda: author.course.editing
        )
        self.add("Edit this lesson", author.edit_shown_lesson, enabled=taking)
        self.add("Open a lesson to edit…", author.files.choose_file)

    def _add_questions(self, quiz: Quiz) -> None:
        def choosing() -> object:
            return quiz.asking and quiz.question and quiz.question.choices

        self.predict = self.add(
            "Predict", lambda: quiz.switch(not quiz.on), "P", checked=lambda: quiz.on
        )
        self.add("Check or continue", quiz.proceed, "Return", "Enter", enabled=lambda: quiz.on)
        self.add("Answer yes", partial(quiz.choose, 0), "Y", enabled=choosing)
        self.add("Answer no", partial(quiz.choose, 1), "N", enabled=choosing)
