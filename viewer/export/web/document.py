"""Putting a web page together from the files in assets/web."""

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from html import escape
from itertools import groupby
from pathlib import Path

from algorithms import progress
from viewer.bundled import ASSETS
from viewer.export.deck import Deck
from viewer.export.svg import font_families
from viewer.export.web.colours import colour_style
from viewer.export.web.pages import WebPage
from viewer.export.web.pictures import UNITS, Pieces
from viewer.marks import Mark, Role, Style, tween
from viewer.marks.transition import JUMP_SECONDS
from viewer.render.slide import Layout
from viewer.render.surface import BASELINE
from viewer.render.text import plain
from viewer.render.theme import Theme

SCRIPTS = "marking", "tween", "painting", "motion", "pointing", "stepping", "controls"
# The scripts repeat the tween and the painter of marks, and take their constants from them.
CONSTANTS = {name: value for name, value in vars(tween).items() if type(value) is int} | {
    "KIND": {kind.name: kind for kind in Mark},
    "STYLES": {style.name: style for style in Style},
    "TIMING": {timing.name: timing.value for timing in tween.Timing},
    "NUMBER_PATTERN": tween.NUMBER.pattern,
    "ROLE_COUNT": len(Role),
    "JUMP_SECONDS": JUMP_SECONDS,
    "BASELINE": BASELINE,
}


def write_html(deck: Deck, path: Path, links: Mapping[str, str] | None = None) -> None:
    """In a site, `links` names the files of the "index", and of the "previous" and "next" part."""
    pieces, pages = Pieces(), []
    groups = [list(slides) for _, slides in groupby(deck.slides, lambda slide: id(slide.played))]
    for done, slides in enumerate(groups):
        with progress.within("Exporting", done / len(groups)):
            pages.append(WebPage(deck, slides, pieces).data())
    opening = deck.slides[deck.start]
    number = next(at for at, slides in enumerate(groups) if opening in slides)
    data = {"pages": pages, "links": links or {}, "start": [number, groups[number].index(opening)]}
    data["units"] = UNITS.tolist()
    script = f'"use strict";\nconst {{ {", ".join(CONSTANTS)} }} = {json.dumps(CONSTANTS)};\n'
    script += "".join(_asset(f"{name}.js") for name in SCRIPTS)
    fields = {
        "title": escape(plain(deck.lesson.title)),
        "kind": "lesson" if deck.layout is Layout.PAGE else "run",
        "data": pieces.packed(data),
        "script": script,
        "digest": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    path.write_bytes(filled("page.html", deck.theme, fields).encode())


def filled(name: str, theme: Theme, fields: Mapping[str, str]) -> str:
    """A file of assets/web with its {{fields}} filled in, of which `style` comes from the theme."""
    font = f"#picture, #cards {{ font-family: {font_families()}; }}"
    style = "\n".join([colour_style(theme), font, _asset("style.css")])
    return re.sub(r"\{\{(\w+)\}\}", lambda at: {**fields, "style": style}[at[1]], _asset(name))


def _asset(name: str) -> str:
    return (ASSETS / "web" / name).read_text(encoding="utf-8")
