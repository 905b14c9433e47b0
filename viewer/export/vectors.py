"""SVG, PDF and the HTML stepper, all painted by Qt."""

import html
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QRect, QSize, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from viewer.export.show import FIGURE, SLIDE, Show
from viewer.paint.blend import Blend
from viewer.paint.surface import QtSurface, Surface
from viewer.paint.text import plain
from viewer.story.assets import ASSETS
from viewer.story.frame import Role

MOST_CIRCLES = 300_000  # in all the slides of one file; past that, many disks become an image


def write_svg(show: Show, path: Path) -> None:
    path.write_text(_svg(FIGURE, show.paint_figure, vector=True), encoding="utf-8")


def write_pdf(show: Show, path: Path) -> None:
    steps = range(0 if show.step is None else show.step, show.last + 1)
    buffer = _buffer()
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QSizeF(SLIDE) * 72 / 96, QPageSize.Unit.Point))
    writer.setPageMargins(QMarginsF())
    writer.setCreator("densedisks")
    writer.setTitle(show.story.frame(0).code.title)
    with QPainter(writer) as painter:
        surface = QtSurface(painter, vector=len(steps) * len(show.scene) <= MOST_CIRCLES)
        for step, frame in show.frames(steps):
            if step > steps[0]:
                writer.newPage()
            show.paint_slide(surface, step, Blend.still(frame))
    path.write_bytes(buffer.data().data())


def write_html(show: Show, path: Path) -> None:
    slides, theme = [], show.theme
    vector = len(show.story) * len(show.scene) <= MOST_CIRCLES
    for step, frame in show.frames(range(len(show.story))):
        svg = _svg(SLIDE, partial(show.paint_slide, step=step, blend=Blend.still(frame)), vector)
        says = html.escape(plain(f"{frame.headline} {frame.reason}"))
        chapter = html.escape(show.story.beats[step].chapter)
        opening = f'<template data-says="{says}" data-chapter="{chapter}">'
        slides.append(f"{opening}{svg[svg.index('<svg') :]}</template>\n")
    fields = {
        "title": html.escape(show.story.frame(0).code.title),
        "colours": f"--window: {theme.window}; --card: {theme.card}; --border: {theme.border}; "
        f"--ink: {theme.ink}; --accent: {theme.of(Role.ACTIVE)};",
        "start": str(show.step or 0),
        "slides": "".join(slides),
    }
    page = (ASSETS / "stepper.html").read_text(encoding="utf-8")
    path.write_text(re.sub(r"\{\{(\w+)\}\}", lambda at: fields[at[1]], page), encoding="utf-8")


def _svg(size: QSize, paint: Callable[[Surface], None], vector: bool) -> str:
    buffer, generator = _buffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(size)
    generator.setViewBox(QRect(QPoint(), size))
    generator.setTitle("densedisks")
    with QPainter(generator) as painter:
        paint(QtSurface(painter, vector))
    svg = bytes(buffer.data().data()).decode()
    # Qt opens a group at every change of pen, and names only the font of this machine.
    svg = re.sub(r"<g [^>]*>\s*</g>\s*", "", svg)
    return re.sub(r'(<[^<>]*font-family=")([^"]*)"', r'''\1'\2', Verdana, sans-serif"''', svg)


def _buffer() -> QBuffer:
    """Qt's writers keep quiet about a full disk, so they write here and Python writes the file."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    return buffer
