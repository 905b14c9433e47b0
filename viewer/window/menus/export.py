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
        for suffix, chosen in FORMATS.items():
            ready = None if chosen.one_step else lambda: director.player.story
            self.add(f"{chosen.name} ({suffix})…", partial(exporting.export, suffix), enabled=ready)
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
