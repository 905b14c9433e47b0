"""A report's figures and text, and their self-contained web page, which has no scripts.

The text is in the subset of HTML that Qt can lay out too. Every function takes plain text and
escapes it, so nothing in a file can become markup.
"""

import html
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QSize

from viewer.export.svg import svg
from viewer.render.surface import Surface
from viewer.render.theme import THEMES

THEME = THEMES["light"]  # for paper
TEXT_WIDTH = 690  # pixels; A4 within its margins
ROWS_TOGETHER = 20  # rows in one part of a table; they fit on a page even at two lines each
STYLE = f"""
h1 {{ font-size: 25px; margin: 0 }}
h2 {{ font-size: 18px; margin: 0 }}
p, pre {{ margin: 0 }}
th {{ color: {THEME.muted}; font-weight: normal }}
td, th {{ border-bottom: 1px solid {THEME.border}; padding: 3px 8px }}
pre {{ font-family: "DejaVu Sans Mono", Menlo, Consolas, monospace; font-size: 12px;
      white-space: pre-wrap; background-color: {THEME.window} }}
.lead {{ font-size: 15px }}
.quiet {{ color: {THEME.muted} }}
.warning {{ color: #9a4300 }}
"""
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
</body>
</html>
"""
LAYOUT = f"""
body {{ max-width: {TEXT_WIDTH + 110}px; margin: 40px auto; padding: 0 16px;
       overflow-wrap: anywhere;
       background: {THEME.card}; color: {THEME.ink}; font: 15px/1.45 system-ui, sans-serif }}
section {{ margin-bottom: 30px; break-inside: avoid }}
body section > * {{ margin: 0 0 8px }}
svg {{ display: block; width: 100%; height: auto }}
table {{ font-variant-numeric: tabular-nums; overflow-wrap: normal }}
pre {{ padding: 10px; font-size: 13px }}
.lead {{ font-size: 17px }}
"""


@dataclass(frozen=True)
class Figure:
    size: QSize
    paint: Callable[[Surface], None]
    description: str  # for screen readers


Section = Sequence[str | Figure]  # HTML and figures; kept on one page, if it fits on one


def escaped(text: str) -> str:
    """Escape for HTML, with U+FFFD for each unprintable or direction-changing character."""
    unsafe = ("Cc", "Cs", "Cn")
    reordering = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")

    def shows(c: str) -> bool:
        return (
            unicodedata.category(c) not in unsafe and unicodedata.bidirectional(c) not in reordering
        )

    return html.escape("".join(c if c in "\n\t" or shows(c) else "\ufffd" for c in text))


def element(tag: str, text: str, style: str = "") -> str:
    """`style` names a CSS class in STYLE."""
    return f'<{tag} class="{style}">{escaped(text)}</{tag}>'


def paragraph(text: str, style: str = "") -> str:
    return element("p", text, style)


def tables(
    header: Sequence[str], rows: Sequence[Sequence[str]], *opening: str
) -> Iterator[Section]:
    """Split a table into page-sized sections, the first after `opening`. No rows, no sections."""
    for first in range(0, len(rows), ROWS_TOGETHER):
        yield [*(() if first else opening), _table(header, rows[first : first + ROWS_TOGETHER])]


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """The first column is aligned left, and the numbers after it right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        sides = ["left"] + ["right"] * (len(cells) - 1)
        pairs = zip(sides, cells, strict=True)
        return "".join(f'<{tag} align="{side}">{escaped(text)}</{tag}>' for side, text in pairs)

    lines = [line("th", header), *(line("td", row) for row in rows)]
    body = "".join(f"<tr>{cells}</tr>\n" for cells in lines)
    return f'<table width="100%" cellspacing="0" style="border-collapse: collapse">\n{body}</table>'


def write_page(title: str, sections: Iterable[Section], path: Path) -> None:
    parts = ("\n".join(map(_html, section)) for section in sections)
    body = "\n".join(f"<section>\n{part}\n</section>" for part in parts)
    page = PAGE.format(title=escaped(title), style=STYLE + LAYOUT, body=body)
    path.write_text(page, encoding="utf-8")


def _html(piece: str | Figure) -> str:
    if isinstance(piece, str):
        return piece
    opening = f'<figure role="img" aria-label="{escaped(piece.description)}">'
    return f"{opening}{svg(piece.size, piece.paint)}</figure>"
