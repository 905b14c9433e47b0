"""The View menu: the framing, the theme and Present."""

from functools import partial

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from viewer.views.panels import TITLES, USUAL, Panel
from viewer.window.editing.canvas import Canvas
from viewer.window.lessons.presenter import Presenter
from viewer.window.menus.menu import DIRECTIONS, Menu
from viewer.window.models.director import Director
from viewer.window.models.staging import Staging

PAN_PIXELS, ZOOM_FACTOR = 80, 1.4


class ViewMenu(Menu):
    def __init__(
        self,
        window: QWidget,
        canvas: Canvas,
        director: Director,
        presenter: Presenter,
        staging: Staging,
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
        self._add_panels(staging)
        self.add(
            "Dark theme", appearance.toggle_theme, "T", checked=lambda: appearance.name == "dark"
        )
        self.present = self.add(
            "Present", presenter.toggle, "F5", checked=lambda: appearance.presenting
        )
        self.screens = self.add_list("Present on", self._list_screens)
        self._add_presenting(presenter)

    def _add_presenting(self, presenter: Presenter) -> None:
        add = partial(self.add, enabled=lambda: presenter.appearance.presenting)
        pen = add("Pen, in Present", presenter.toggle_pen, "W", checked=lambda: presenter.pen.on)
        wipe = add("Wipe the ink", presenter.pen.wipe, "Shift+W")
        self._blank = add(
            "Blank the screen", presenter.toggle_blank, "B", checked=lambda: presenter.blank.on
        )
        self.for_presenting = [pen, wipe, self._blank, self.present]
        presenter.appearance.changed.connect(self._share_full_stop)

    def _share_full_stop(self) -> None:
        """A clicker's blanking button sends a full stop, which outside Present means Faster."""
        self._blank.set_keys(*("B." if self._presenter.appearance.presenting else "B"))

    def _add_panels(self, staging: Staging) -> None:
        menu = self.add_menu("Show")
        for panel in (each for each in Panel if each in USUAL):
            shown = partial(lambda panel: panel in staging.panels, panel)
            key = "O" if panel is Panel.OPTIMUM else ""
            menu.add(TITLES[panel], partial(staging.toggle, panel), key, checked=shown)
        self.add(
            "As a graph",
            lambda: staging.set_graph(0 if staging.graph else 1),
            "G",
            checked=lambda: staging.graph,
        )

    def _fit_answer(self) -> None:
        if answer := self._director.answer:
            self._canvas.fit(answer.members)

    def _list_screens(self, menu: Menu) -> None:
        for number, screen in enumerate(QGuiApplication.screens(), 1):
            name = f"Monitor {number}: {screen.size().width()} × {screen.size().height()}"
            menu.add(name, partial(self._presenter.start_on, screen))
