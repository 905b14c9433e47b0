"""A lesson's text, with its lists, styles and maths, on any surface."""

from viewer.render.prose.painting import paint_prose, prose_height

__all__ = ["paint_prose", "prose_height"]
