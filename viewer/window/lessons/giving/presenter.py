"""Present: full screen on a chosen monitor, magnified, with a console on the other monitor."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QRect, QSettings, Qt, Signal
from PySide6.QtGui import QGuiApplication, QMouseEvent, QPainter, QPaintEvent, QScreen
from PySide6.QtWidgets import QWidget

from viewer.window.lessons.course import Course
from viewer.window.lessons.giving.console import Console
from viewer.window.lessons.giving.pen import Pen

PEN, BLANK = "Pen (W)", "Blank (B)"


class Presenter(QObject):
    changed = Signal()  # the pen or the blank screen has changed

    def __init__(self, window: QWidget, course: Course, memory: QSettings) -> None:
        super().__init__(window)
        canvas = course.editor.canvas
        self.window, self.course, self.memory = window, course, memory
        self.appearance, self.pen, self.blank = canvas.appearance, Pen(canvas), Blank(window)
        self.console: Console | None = None  # made when it is first needed
        self._page_and_step: tuple[object, int | None] = None, None
        for signal in course.changed, course.player.changed, course.document.opened:
            signal.connect(self._follow_page_and_step)
        course.document.opened.connect(self._use_point_tool)
        for signal in self.pen.changed, self.blank.changed:
            signal.connect(self._follow_tools)
        if isinstance(application := QGuiApplication.instance(), QGuiApplication):
            application.screenRemoved.connect(self.leave)

    def toggle(self) -> None:
        """Start on the monitor chosen last, or else on one that is not the laptop's own."""
        if self.leave():
            return
        chosen = (s for s in QGuiApplication.screens() if s.name() == self.memory.value("monitor"))
        here = self.window.screen()
        on_laptop = here is QGuiApplication.primaryScreen()
        projector = _screen_outside(here.geometry()) if on_laptop else None
        self.start(next(chosen, projector or here))

    def start_on(self, screen: QScreen) -> None:
        self.memory.setValue("monitor", screen.name())
        self.start(screen)

    def start(self, screen: QScreen) -> None:
        window, starting = self.window, not self.appearance.presenting
        if starting:
            self._saved_geometry = window.normalGeometry(), window.isMaximized()
            self.appearance.set_presenting(True)
            self._use_point_tool()
            self.course.take_tool()
        # Keep the geometry: PySide invalidates a QScreen when a dialog that used it is deleted.
        self._area = screen.geometry()
        if laptop := _screen_outside(self._area):
            self._open_console(laptop, starting)
        _show_full_screen(window, screen)
        window.activateWindow()

    def leave(self) -> bool:
        """Stop presenting. Returns whether it was presenting."""
        if not self.appearance.presenting:
            return False
        self.blank.switch(False)
        self.pen.switch(False)
        self.pen.wipe()
        if self.console:
            self.console.put_away()
        self.appearance.set_presenting(False)
        if self.course.editor.tool == "Point":
            self.course.editor.use("Draw")
            self.course.take_tool()
        self.window.showNormal()
        self.window.setGeometry(self._saved_geometry[0])
        if self._saved_geometry[1]:
            self.window.showMaximized()
        return True

    def escape(self) -> bool:
        """End the blank screen, or else the pen, or else Present. Returns whether any was on."""
        for tool in self.blank, self.pen:
            if tool.on:
                tool.switch(False)
                return True
        return self.leave()

    def toggle_pen(self) -> None:
        self.course.editor.end_gesture()  # the pen would swallow the mouse release
        self.pen.switch(not self.pen.on)

    def toggle_blank(self) -> None:
        self.course.player.play(False)
        self.blank.switch(not self.blank.on)

    def _use_point_tool(self) -> None:
        """In Present, switch to Point from a tool that adds or removes shapes."""
        editor = self.course.editor
        adds_or_removes = editor.tool in ("Draw", "Spray", "Erase")
        if self.appearance.presenting and adds_or_removes and len(editor.document.scene):
            editor.use("Point")

    def _open_console(self, screen: QScreen, starting: bool) -> None:
        if self.console is None:
            buttons: dict[str, Callable[[], object]] = {
                PEN: self.toggle_pen,
                "Wipe (Shift+W)": self.pen.wipe,
                BLANK: self.toggle_blank,
                "Swap screens": self._swap_screens,
                "End": self.leave,
            }
            self.console = Console(self.window, self.course, buttons)
            self.console.closed.connect(self.leave)
        if starting:
            self.console.restart()
        _show_full_screen(self.console, screen)
        self._follow_tools()

    def _swap_screens(self) -> None:
        self.blank.switch(False)
        if other := _screen_outside(self._area):
            self.start_on(other)

    def _follow_page_and_step(self) -> None:
        """Wipe the ink when the page changes, and end the blank screen at any step."""
        course, player, (old_page, old_step) = self.course, self.course.player, self._page_and_step
        page = (course.lesson.path, course.number) if course.lesson else id(course.document.loaded)
        step = player.step if player.story else None
        self._page_and_step = page, step
        if page != old_page and self.pen.strokes:
            self.pen.wipe()
        if page != old_page or (step != old_step and None not in (step, old_step)):
            self.blank.switch(False)

    def _follow_tools(self) -> None:
        if self.console:
            for name, tool in (PEN, self.pen), (BLANK, self.blank):
                self.console.buttons[name].setCheckable(True)
                self.console.buttons[name].setChecked(tool.on)
            self.console.follow()
        self.changed.emit()


def _screen_outside(area: QRect) -> QScreen | None:
    """A screen that does not overlap `area`, as a mirror would. The primary one is preferred."""
    screens = QGuiApplication.primaryScreen(), *QGuiApplication.screens()
    return next((s for s in screens if not s.geometry().intersects(area)), None)


def _show_full_screen(window: QWidget, screen: QScreen) -> None:
    window.showNormal()
    window.setScreen(screen)
    window.setGeometry(screen.geometry())
    window.showFullScreen()


class Blank(QWidget):
    """A black screen, so that the audience looks at the speaker."""

    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAccessibleName("Blank screen")
        self.setCursor(Qt.CursorShape.BlankCursor)
        self.hide()

    @property
    def on(self) -> bool:
        return not self.isHidden()

    def switch(self, on: bool) -> None:
        if on != self.on:
            self.resize(self.window().size())
            self.raise_()
            self.setVisible(on)
            self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.switch(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), Qt.GlobalColor.black)
