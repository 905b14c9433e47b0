"""Figures, slides, web pages and animations, made from the frames that the screen shows."""

from viewer.export.command import Wishes, export_file, export_lesson
from viewer.export.formats import FORMATS, export
from viewer.export.images import figure_image
from viewer.export.show import Show

__all__ = ["FORMATS", "Show", "Wishes", "export", "export_file", "export_lesson", "figure_image"]
