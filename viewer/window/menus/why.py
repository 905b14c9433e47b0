"""The Why menu: the arguments behind the algorithms, each with a slider."""

from PySide6.QtWidgets import QWidget

from viewer.views.table import WHY_VIEWS
from viewer.window.menus.menu import Menu
from viewer.window.models.director import Director


class WhyMenu(Menu):
    def __init__(self, window: QWidget, director: Director) -> None:
        super().__init__("&Why", window)
        views = {
            key: (name, f"Alt+{at % 10}") for at, (key, name) in enumerate(WHY_VIEWS.items(), 1)
        }
        self.add_choices(views, director.look, lambda: director.view)
