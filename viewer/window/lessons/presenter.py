"""Present: full screen on a chosen monitor, with everything magnified."""

from PySide6.QtCore import QObject, QSettings
from PySide6.QtGui import QGuiApplication, QScreen
from PySide6.QtWidgets import QWidget

from viewer.window.appearance import Appearance


class Presenter(QObject):
    def __init__(self, window: QWidget, appearance: Appearance, memory: QSettings) -> None:
        super().__init__(window)
        self.window, self.appearance, self.memory = window, appearance, memory

    def toggle(self) -> None:
        if self.appearance.presenting:
            self.leave()
            return
        chosen = (s for s in QGuiApplication.screens() if s.name() == self.memory.value("monitor"))
        self.start(next(chosen, self.window.screen()))

    def start_on(self, screen: QScreen) -> None:
        self.leave()
        self.memory.setValue("monitor", screen.name())
        self.start(screen)

    def start(self, screen: QScreen) -> None:
        window, room = self.window, screen.geometry()
        self._before = window.normalGeometry(), window.isMaximized()
        self.appearance.set_presenting(True)
        window.showNormal()
        window.setScreen(screen)
        window.setGeometry(room)
        window.showFullScreen()

    def leave(self) -> bool:
        """Returns whether it was presenting."""
        if not self.appearance.presenting:
            return False
        self.appearance.set_presenting(False)
        self.window.showNormal()
        self.window.setGeometry(self._before[0])
        if self._before[1]:
            self.window.showMaximized()
        return True
