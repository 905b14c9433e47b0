"""A slide for each step: as PDF, or as a web page with a stepper."""

import html
import re
from functools import partial
from pathlib import Path

from viewer.bundled import ASSETS
from viewer.export.pdf import pdf_file
from viewer.export.show import SLIDE, Show
from viewer.export.svg import SharedShapes, svg
from viewer.paint.blend import Blend
from viewer.paint.surface import QtSurface
from viewer.paint.text import plain
from viewer.story.frame import Role

MOST_CIRCLES = 300_000  # in all the slides of one file; past that, many disks become an image


def write_pdf(show: Show, path: Path) -> None:
    steps = range(0 if show.step is None else show.step, show.last + 1)
    with pdf_file(path, SLIDE, show.story.frame(0).code.title) as (painter, new_page):
        surface = QtSurface(painter, vector=len(steps) * len(show.scene) <= MOST_CIRCLES)
        for step, frame in show.frames(steps):
            if step > steps[0]:
                new_page()
            show.paint_slide(surface, step, Blend.still(frame))


def write_html(show: Show, path: Path) -> None:
    slides, theme, shared = [], show.theme, SharedShapes()
    vector = len(show.story) * len(show.scene) <= MOST_CIRCLES
    for step, frame in show.frames(range(len(show.story))):
        paint = partial(show.paint_slide, step=step, blend=Blend.still(frame))
        slide = svg(SLIDE, paint, vector, shared)
        says = html.escape(plain(f"{frame.headline} {frame.reason}"))
        chapter = html.escape(show.story.beats[step].chapter)
        opening = f'<template data-says="{says}" data-chapter="{chapter}">'
        slides.append(f"{opening}{slide}</template>\n")
    fields = {
        "title": html.escape(show.story.frame(0).code.title),
        "colours": f"--window: {theme.window}; --card: {theme.card}; --border: {theme.border}; "
        f"--ink: {theme.ink}; --accent: {theme.of(Role.ACTIVE)};",
        "start": str(show.step or 0),
        "slides": shared.definitions() + "".join(slides),
    }
    page = (ASSETS / "stepper.html").read_text(encoding="utf-8")
    path.write_text(re.sub(r"\{\{(\w+)\}\}", lambda at: fields[at[1]], page), encoding="utf-8")
