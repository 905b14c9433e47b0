"""The table of formats, and the way in from the window and from the command line."""

import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication

from algorithms.steps import Options
from viewer.errors import FileError
from viewer.export import images, ipe, slides, svg
from viewer.export.show import Show
from viewer.files import Loaded, atomic
from viewer.paint.theme import THEMES
from viewer.scene import Settings
from viewer.story.facts import SceneFacts
from viewer.story.runs.recording import options_for, record
from viewer.story.runs.tellers import tell


@dataclass(frozen=True)
class Format:
    name: str
    write: Callable[[Show, Path], None]
    one_step: bool = False


FORMATS = {
    ".png": Format("This step as an image", images.write_png, one_step=True),
    ".svg": Format("This step as a vector figure", svg.write_svg, one_step=True),
    ".ipe": Format("This step for Ipe", ipe.write_ipe, one_step=True),
    ".pdf": Format("Slides of all the steps", slides.write_pdf),
    ".html": Format("A web page that steps", slides.write_html),
    ".gif": Format("An animation", images.write_gif),
    ".mp4": Format("A video", images.write_mp4),
}


def export(show: Show, path: Path) -> None:
    """Write the format that the suffix names, whole or not at all. Raises FileError."""
    chosen = _format_of(path)
    show.scene.protect_source(path)
    with atomic(path) as temporary:
        chosen.write(show, temporary)


def export_file(
    loaded: Loaded,
    out: Path,
    *,
    delta: float | None = None,
    step: int | None = None,
    theme: str | None = None,
    **chosen: Any,
) -> None:
    """Run and export. `step` counts from 1; `chosen` are settings, of which None is not given."""
    _format_of(out)
    given = {name: value for name, value in chosen.items() if value is not None}
    settings = replace(loaded.settings or Settings(), **given)
    options = options_for(settings, len(loaded.scene), delta or Options.delta)
    story = tell(record(SceneFacts(loaded.scene), settings.algorithm, options))
    if step is not None and not 1 <= step <= len(story):
        raise ValueError(f"--step is {step}, but this run has steps 1 to {len(story)}")
    start_qt()
    export(Show(loaded.scene, story, THEMES[theme or "light"], step and step - 1), out)


def _format_of(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        raise FileError(f"{path}: the suffix picks the format, and must be {', '.join(FORMATS)}")
    return FORMATS[path.suffix.lower()]


def start_qt() -> None:
    """Fonts need an application. Elsewhere than on Linux, the offscreen one has no fonts."""
    if QGuiApplication.instance() is None:
        if sys.platform.startswith("linux"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QGuiApplication(["densedisks"])
