"""The table of formats, and writing a deck in one of them."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from algorithms import progress
from viewer.errors import FileError
from viewer.export import animation, images, ipe, pdf, svg, tikz
from viewer.export.deck import Deck
from viewer.export.web.document import write_html
from viewer.files import atomic, check_target


@dataclass(frozen=True)
class ExportFormat:
    name: str
    write: Callable[[Deck, Path], None]
    one_step: bool = False
    prints: bool = False  # it can be a figure for print


FORMATS = {
    ".pdf": ExportFormat("PDF", pdf.write_pdf, prints=True),
    ".tex": ExportFormat("TikZ", tikz.write_tikz, one_step=True, prints=True),
    ".ipe": ExportFormat("Ipe", ipe.write_ipe, one_step=True, prints=True),
    ".svg": ExportFormat("SVG", svg.write_svg, one_step=True, prints=True),
    ".png": ExportFormat("PNG image", images.write_png, one_step=True, prints=True),
    ".html": ExportFormat("Web page", write_html),
    ".gif": ExportFormat("Animation", animation.write_gif),
    ".mp4": ExportFormat("Video", animation.write_mp4),
}


def export(deck: Deck, path: Path, first: int = 1) -> list[Path]:
    """Write the format that the suffix names, and return the files. Raises FileError.

    Each file is written whole or not at all. Several figures are numbered from `first`.
    """
    chosen, count = format_of(path), len(deck.slides)
    files, one_step = {path: deck}, chosen.one_step or bool(deck.width)
    if one_step and count > 1:
        digits = len(str(first + count - 1))
        names = (path.with_stem(f"{path.stem}-{first + at:0{digits}}") for at in range(count))
        files = {name: deck.cut(range(at, at + 1)) for at, name in enumerate(names)}
    for name in files:
        check_target(name)
    for done, (name, part) in enumerate(files.items()):
        progress.report("Exporting", done / len(files))
        with atomic(name) as temporary:
            chosen.write(part.figure() if one_step else part, temporary)
    return list(files)


def format_of(path: Path) -> ExportFormat:
    if path.suffix.lower() not in FORMATS:
        raise FileError(f"{path}: the suffix picks the format, and must be {', '.join(FORMATS)}")
    return FORMATS[path.suffix.lower()]


def start_qt() -> None:
    """Start the application that fonts need. The offscreen one has fonts only on Linux."""
    if QGuiApplication.instance() is None:
        if sys.platform.startswith("linux"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QGuiApplication(["densedisks"])
