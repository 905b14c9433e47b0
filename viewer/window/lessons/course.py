"""Playing a lesson: each page sets up the live window, and its text stays above the canvas."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QWidget

from viewer.errors import FileError
from viewer.files import Loaded
from viewer.paint.panels.cards import paint_card
from viewer.paint.surface import Surface, Type
from viewer.paint.text import elided, paragraph, plain
from viewer.story.course import Lesson, Page, course, read_lesson
from viewer.story.frame import Role
from viewer.story.views import Query
from viewer.window.appearance import Appearance
from viewer.window.models.director import Director
from viewer.window.models.quiz import Quiz
from viewer.window.storage.files import SceneFiles
from viewer.window.widgets import Button, Painted, column, row, tell

HEIGHT = 104


class PageText(Painted):
    title = text = ""

    def paint(self, surface: Surface, rect: QRectF) -> None:
        theme, inner, bold = self.appearance.theme, rect.adjusted(14, 7, -14, -4), Type(13, True)
        paint_card(surface, rect, theme)
        title = elided(plain(self.title), bold, inner.width())
        surface.text(inner.left(), inner.top() + 9, title, bold, theme.of(Role.ACTIVE))
        paragraph(surface, inner.adjusted(0, 20, 0, 0), self.text, Type(14), theme.ink)


class LessonBar(QWidget):
    def __init__(
        self, appearance: Appearance, director: Director, files: SceneFiles, quiz: Quiz
    ) -> None:
        super().__init__()
        self.director, self.files, self.quiz = director, files, quiz
        self.lesson: Lesson | None = None
        self.number, self.text = 0, PageText(appearance, "Lesson")
        self._opened: tuple[object, Loaded] | None = None
        self.next = Button("Next", partial(self.turn, 1), "Next part")
        self.back = Button("Back", partial(self.turn, -1), "Next part")
        self.next.setProperty("primary", True)
        buttons = column(self.next, self.back, Button("Close", self.leave, "Next part"), spacing=3)
        self.setLayout(layout := row((self.text, 1), buttons))
        layout.setContentsMargins(0, 0, 0, 0)
        files.lesson_asked.connect(self.open)
        self.hide()

    def open(self, path: Path) -> None:
        try:
            self._go(read_lesson(path), 0)
        except FileError as error:
            tell(self.window(), str(error))

    def turn(self, by: int) -> None:
        lesson, number = self.lesson, self.number + by
        if lesson is None or number < 0:
            return
        if number < len(lesson.pages):
            self._go(lesson, number)
        elif sequel := _sequel(lesson):
            self._go(sequel, 0)
        else:
            self.leave()

    def leave(self) -> None:
        self.lesson = None
        self.quiz.switch(False)
        self.hide()

    def _go(self, lesson: Lesson, number: int) -> None:
        page, document = lesson.pages[number], self.director.document
        wanted = lesson.path.parent, page.scene, page.size

        def arrived() -> None:
            self._opened = wanted, document.loaded
            self._set_up(lesson, number, page)

        if self._opened == (wanted, document.loaded):
            arrived()
        else:
            read: Callable[[], Loaded] = partial(lesson.scene_of, page)
            self.files.open_made(read, Path(page.scene).name, arrived)

    def _set_up(self, lesson: Lesson, number: int, page: Page) -> None:
        self.lesson, self.number = lesson, number
        self.text.title = f"{lesson.title} · page {number + 1} of {len(lesson.pages)}"
        self.text.text = page.text
        self.text.setAccessibleDescription(f"{self.text.title}. {page.text}")
        self.text.update()
        last = number + 1 == len(lesson.pages)
        self.next.setText("Next" if not last else "Next part" if _sequel(lesson) else "Finish")
        self.back.setEnabled(number > 0)
        self.quiz.switch(page.predict)
        self.director.player.play(False)
        self.director.look(page.view, Query(page.disk, page.psi), page.settings)
        self.show()


def _sequel(lesson: Lesson) -> Lesson | None:
    lessons = course()
    return next(iter(lessons[lessons.index(lesson) + 1 :]), None) if lesson in lessons else None
