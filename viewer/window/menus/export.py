"""The Export menu, inside File."""

from functools import partial

from PySide6.QtWidgets import QWidget

from viewer.export import FORMATS
from viewer.window.menus.menu import Menu
from viewer.window.models.director import Director
from viewer.window.storage.exporting import Exporting


class ExportMenu(Menu):
    def __init__(self, parent: QWidget, exporting: Exporting, director: Director) -> None:
        super().__init__("&Export", parent)

        def ready() -> object:
            return exporting.step_count or exporting.course.lesson

        for suffix, chosen in FORMATS.items():
            if not chosen.one_step:
                offer = partial(exporting.offer, suffix)
                self.add(f"{chosen.name} ({suffix})…", offer, enabled=ready)
        self.addSeparator()
        for suffix, chosen in FORMATS.items():
            if chosen.one_step:
                name = f"This step as a{chosen.name[1:]} ({suffix})…"
                self.add(name, partial(exporting.export, suffix))
        self.add("The picture alone…", partial(exporting.offer, ".svg"), enabled=ready)
        self.copy_figure = self.add("Copy the figure", exporting.copy, "Ctrl+C")
        self.addSeparator()
        self.add(
            "The answer's rows (.csv)…",
            partial(exporting.export_answer, ".csv"),
            enabled=lambda: director.answer,
        )
        self.add(
            "The answer for a map (.geojson)…",
            partial(exporting.export_answer, ".geojson"),
            enabled=lambda: director.answer and director.document.scene.geography,
        )
