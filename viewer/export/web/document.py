"""Putting a web page together from the files in assets/web, with a theme as CSS.

A light page turns dark if the reader's system is in dark mode.
"""

import base64
import hashlib
import json
import re
from collections.abc import Mapping
from html import escape
from itertools import groupby
from pathlib import Path

from PySide6.QtGui import QColor

from algorithms import progress
from viewer.bundled import ASSETS
from viewer.export.deck import Deck
from viewer.export.svg import font_families
from viewer.export.web.pages import WebPage
from viewer.export.web.pictures import UNITS, Pieces
from viewer.lessons.prose import ROLE_LINKS
from viewer.marks import Mark, Role, Style, tween
from viewer.marks.transition import JUMP_SECONDS
from viewer.render.slide import Layout
from viewer.render.surface import BASELINE
from viewer.render.text import plain
from viewer.render.theme import THEMES, Theme, ink_on, mixed

SCRIPTS = "marking", "tween", "painting", "motion", "pointing", "stepping", "controls"
# The scripts reimplement the tween and the mark painter, and get their constants from Python.
CONSTANTS = {name: value for name, value in vars(tween).items() if type(value) is int} | {
    "KIND": {kind.name: kind for kind in Mark},
    "STYLES": {style.name: style for style in Style},
    "TIMING": {timing.name: timing.value for timing in tween.Timing},
    "NUMBER_PATTERN": tween.NUMBER.pattern,
    "ROLE_COUNT": len(Role),
    "JUMP_SECONDS": JUMP_SECONDS,
    "BASELINE": BASELINE,
}
MIN_CONTRAST = 4.5  # of text, by WCAG
# Maps and images are painted in one theme only. This swaps their light and dark, and keeps hues.
DARKENED = "invert(1) hue-rotate(180deg)"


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
    """Fill in the {{fields}} of a template in assets/web. {{style}} is made from the theme."""
    family = f"#picture, #cards {{ font-family: {font_families()}; }}"
    style = "\n".join([_colour_style(theme), family, _asset("style.css")])
    return re.sub(r"\{\{(\w+)\}\}", lambda at: {**fields, "style": style}[at[1]], _asset(name))


def _asset(name: str) -> str:
    return (ASSETS / "web" / name).read_text(encoding="utf-8")


def _colour_style(theme: Theme) -> str:
    rules = [f":root {{ {_variables(theme)} }}"]
    rules += [f".{link[1:]} {{ color: var(--{link[1:]}); }}" for link in ROLE_LINKS]
    if theme != (dark := THEMES["dark"]):
        repainted = "\n".join(
            f':is(#captions, #cards) [{part}="{colour}"] {{ {part}: var(--{name}); }}'
            for name, colour in _theme_colours(theme).items()
            for part in ("fill", "stroke")
        )
        others = "".join(f':not([fill="{colour}"])' for colour in _theme_colours(theme).values())
        repainted += f'\n#captions rect[fill^="#"]{others} {{ filter: var(--darkened); }}'  # legend
        flipped = f"--darkened: {DARKENED}; --blend: screen;"
        rules.append(f"{repainted}\n@media (prefers-color-scheme: dark) {{")
        rules.append(f":root {{ {_variables(dark)} {flipped} }} }}")
    return "\n".join(rules)


def _theme_colours(theme: Theme) -> dict[str, str]:
    named = {name: getattr(theme, name) for name in ("window", "card", "border", "ink", "muted")}
    return {f"role{role:d}": theme.of(role) for role in Role} | named


def _variables(theme: Theme) -> str:
    accent = theme.of(Role.ACTIVE)
    values = _theme_colours(theme) | {"accent": accent, "on-accent": ink_on(accent)}
    values |= {link[1:]: _legible(theme.of(role), theme) for link, role in ROLE_LINKS.items()}
    scheme = "dark" if _luminance(QColor(theme.card)) < 0.5 else "light"
    return f"color-scheme: {scheme}; " + " ".join(f"--{n}: {value};" for n, value in values.items())


def _legible(colour: str, theme: Theme) -> str:
    """Darken or lighten the colour just enough that text in it reaches MIN_CONTRAST."""
    papers = [_luminance(QColor(paper)) + 0.05 for paper in (theme.card, theme.window)]
    for step in range(51):
        shade = mixed(colour, ink_on(theme.card), step / 50)
        own = _luminance(shade) + 0.05
        if all(max(own / paper, paper / own) >= MIN_CONTRAST for paper in papers):
            break
    return shade.name()


def _luminance(colour: QColor) -> float:
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else float(((part + 0.055) / 1.055) ** 2.4)
        for part in (colour.redF(), colour.greenF(), colour.blueF())
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue
