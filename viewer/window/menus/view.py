"""The View menu: the framing, the theme and Present."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from viewer.window.editing.canvas import Canvas
from viewer.window.lessons.presenter import Presenter
from viewer.window.menus.menu import DIRECTIONS, Menu
from viewer.window.models.director import Director

PAN_PIXELS, ZOOM_FACTOR = 80, 1.4


class ViewMenu(Menu):
    def __init__(
        self, window: QWidget, canvas: Canvas, director: Director, presenter: Presenter
    ) -> None:
        super().__init__("&View", window)
        self._canvas, self._director, self._presenter = canvas, director, presenter
        appearance = canvas.appearance
        self.zoom_to_fit = self.add("Zoom to fit", canvas.fit, "F")
        self.zoom_to_answer = self.add(
            "Zoom to the answer", self._fit_answer, "Z", enabled=lambda: director.answer
        )
        self.add("Zoom in", partial(canvas.zoom, ZOOM_FACTOR), "+", "=")
        self.add("Zoom out", partial(canvas.zoom, 1 / ZOOM_FACTOR), "-")
        pans = self.add_menu("Pan by keys")
        for name, (dx, dy) in DIRECTIONS.items():
            pan = partial(canvas.pan, -PAN_PIXELS * dx, PAN_PIXELS * dy)
            pans.add(f"Pan {name.lower()}", pan, f"Ctrl+{name}")
        self.addSeparator()
        self.add(
            "Dark theme", appearance.toggle_theme, "T", checked=lambda: appearance.name == "dark"
        )
        self.present = self.add(
            "Present", presenter.toggle, "F5", checked=lambda: appearance.presenting
        )
        self.screens = self.add_list("Present on", self._list_screens)

    def _fit_answer(self) -> None:
        if answer := self._director.answer:
            self._canvas.fit(answer.members)

    def _list_screens(self, menu: Menu) -> None:
        for number, screen in enumerate(QGuiApplication.screens(), 1):
            name = f"Monitor {number}: {screen.size().width()} × {screen.size().height()}"
            menu.add(name, partial(self._presenter.start_on, screen))
