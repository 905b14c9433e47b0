"""The speaker's window: what the audience sees, the notes, the next page and a clock."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QElapsedTimer, QRectF, QSizeF, Qt, QTime, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from viewer.export import Deck, figure_image
from viewer.lessons import Lesson
from viewer.render.prose import paint_prose
from viewer.render.surface import Font, QtSurface, Stroke, Surface
from viewer.render.theme import Theme
from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.contents import offer_pages
from viewer.window.models.worker import Worker
from viewer.window.widgets import WINDOW_MARGINS, Button, Line, Reading, column, row

NOTES_SIZE, LABEL, LABEL_HEIGHT, PANE_GAP = 24, Font(15, bold=True), 28, 20
SCREENSHOT_MS = 450  # the delay from a change to the screenshot, to let the transition end


class Console(QWidget):
    """`buttons` are extra ones for the bottom row. The main window's shortcuts work here too."""

    closed = Signal()

    def __init__(
        self, window: QWidget, course: Course, buttons: Mapping[str, Callable[[], object]]
    ) -> None:
        super().__init__(window, Qt.WindowType.Window)
        self.setWindowTitle("Speaker's console – densedisks")
        self.addActions(window.actions())
        self.course, self.panes = course, Panes(window, course)
        self.place, self.elapsed, self.time = Line(), Reading("0:00:00"), Reading("00:00 PM")
        self.elapsed.setAccessibleName("Time since the start")
        self.time.setAccessibleName("Time of day")
        self.time.setObjectName("muted")
        self.time.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.next = Button("Next", course.forward, "Answer", primary=True)
        self.buttons = {name: Button(name, does) for name, does in buttons.items()}
        clock = self.elapsed, Button("Restart the clock", self.restart), self.time
        self.pages = Button("Pages", partial(offer_pages, course))
        turning = self.pages, Button("Back", course.back), self.next
        below = row(*self.buttons.values(), (None, 1), *turning)
        self.setLayout(
            column(row((self.place, 1), *clock), (self.panes, 1), below, margins=WINDOW_MARGINS)
        )
        self.setStyleSheet("Button { font-size: 17px; } Line, Reading { font-size: 26px; }")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocus()  # otherwise a button would get the focus, and consume Space
        self._started, self._ticker = QElapsedTimer(), QTimer(self, interval=500)
        self._ticker.timeout.connect(self._tick)
        for signal in course.changed, course.player.changed, course.display_options.changed:
            signal.connect(self.follow)
        course.editor.canvas.navigated.connect(self.follow)
        course.editor.canvas.appearance.changed.connect(self.follow)

    def restart(self) -> None:
        self._started.start()
        self._ticker.start()
        self._tick()

    def put_away(self) -> None:
        self.hide()
        self._ticker.stop()
        self.panes.stop()

    def follow(self) -> None:
        if self.isVisible():
            self.place.setText(self.course.place or self.course.document.name)
            self.next.setText(self.course.next_word)
            self.pages.setEnabled(self.course.lesson is not None)
            self.panes.follow()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _tick(self) -> None:
        minutes, seconds = divmod(self._started.elapsed() // 1000, 60)
        self.elapsed.setText(f"{minutes // 60}:{minutes % 60:02}:{seconds:02}")
        self.time.setText(self.locale().toString(QTime.currentTime(), "HH:mm"))


class Panes(QWidget):
    """The audience's screen, the next page and the notes (outside a lesson, the step's reason)."""

    def __init__(self, window: QWidget, course: Course) -> None:
        super().__init__()
        self.setAccessibleName("Notes")
        self.appearance = course.editor.canvas.appearance
        self.shown, self.course, self.worker = window, course, Worker(self)
        self.now, self.coming = QImage(), QImage()
        self._previewed: object = None
        self._caption = ""  # shown until the next page's preview is ready
        self._screenshot_timer = QTimer(self, singleShot=True, interval=SCREENSHOT_MS)
        self._screenshot_timer.timeout.connect(self._take_screenshot)

    @property
    def notes(self) -> str:
        page = self.course.page
        return page.notes if page else self.course.player.frame.reason

    def follow(self) -> None:
        course, theme = self.course, self.appearance.theme
        if (place := (id(course.lesson), course.number, theme)) != self._previewed:
            self._previewed, self.coming = place, QImage()
            coming = course.neighbour(1)
            self._caption = coming[0].pages[coming[1]].heading if coming else "There is none."
            self.worker.drop()
            if coming:  # errors are ignored here, and reported when the page is opened
                draw = partial(_preview, *coming, theme)
                self.worker.submit("Drawing", draw, self._show_preview, lambda _: None)
        if not self._screenshot_timer.isActive():
            self._screenshot_timer.start()
        self.setAccessibleDescription(self.notes)
        self.update()

    def stop(self) -> None:
        self._previewed = None
        self._screenshot_timer.stop()
        self.worker.drop()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(QtSurface(painter), QRectF(self.rect()))

    def _paint(self, surface: Surface, rect: QRectF) -> None:
        course, theme = self.course, self.appearance.theme
        wide = min(0.58 * rect.width(), 0.62 * rect.height() * 16 / 9)
        now = QRectF(1, LABEL_HEIGHT, wide, wide * 9 / 16)
        self._pane(surface, now, "On the screen", self.now)
        if course.page:
            narrow = min(rect.width() - wide - PANE_GAP - 2, wide)
            area = QRectF(rect.width() - narrow - 1, LABEL_HEIGHT, narrow, narrow * 9 / 16)
            self._pane(surface, area, "Next page", self.coming)
            if self.coming.isNull():
                inner = area.adjusted(12, 12, -12, -12)
                paint_prose(surface, inner, self._caption, theme, NOTES_SIZE, {})
        top = now.bottom() + PANE_GAP / 2 + LABEL_HEIGHT
        notes = QRectF(1, top, rect.width() - 2, rect.height() - top - 1)
        self._pane(surface, notes, "Notes", QImage())
        values, markdown = course.player.frame.values, bool(course.page and course.page.markdown)
        inner = notes.adjusted(14, 10, -14, -10)
        paint_prose(surface, inner, self.notes, theme, NOTES_SIZE, values, markdown)

    def _pane(self, surface: Surface, area: QRectF, label: str, image: QImage) -> None:
        theme = self.appearance.theme
        surface.text(area.left(), area.top() - LABEL_HEIGHT / 2, label, LABEL, theme.muted)
        surface.box(area, theme.card, Stroke(theme.border, 2))
        if not image.isNull():
            keeping = Qt.AspectRatioMode.KeepAspectRatio
            fitted = QRectF(area.topLeft(), QSizeF(image.size()).scaled(area.size(), keeping))
            fitted.moveCenter(area.center())
            dots = (fitted.size() * surface.resolution).toSize()
            surface.image(
                fitted, image.scaled(dots, mode=Qt.TransformationMode.SmoothTransformation)
            )

    def _take_screenshot(self) -> None:
        self.now = self.shown.grab().toImage()
        self.update()
        if self.course.player.moving:
            self._screenshot_timer.start()

    def _show_preview(self, image: QImage) -> None:
        self.coming = image
        self.update()


def _preview(lesson: Lesson, number: int, theme: Theme) -> QImage:
    return figure_image(Deck.of_lesson(lesson, theme, range(number, number + 1)).cut(range(1)))
