"""Figures, slides, web pages and animations, made from the frames that the screen shows."""

from viewer.export.command import ExportOptions, export_file, export_lesson
from viewer.export.deck import Deck, FigureStyle
from viewer.export.formats import FORMATS, export
from viewer.export.images import figure_image

__all__ = [
    "FORMATS",
    "Deck",
    "ExportOptions",
    "FigureStyle",
    "export",
    "export_file",
    "export_lesson",
    "figure_image",
]
