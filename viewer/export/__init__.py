"""Figures, slides and animations, made from the frames that the screen shows."""

from viewer.export.formats import FORMATS, export, export_file
from viewer.export.images import figure_image
from viewer.export.show import Show

__all__ = ["FORMATS", "Show", "export", "export_file", "figure_image"]
