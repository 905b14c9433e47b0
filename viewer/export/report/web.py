"""A report as one web page, with no script and nothing to fetch."""

from collections.abc import Iterable
from pathlib import Path

from viewer.export.report.markup import STYLE, TEXT_WIDTH, THEME, Figure, Markup, Section, escaped
from viewer.export.svg import svg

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


def write_page(title: str, sections: Iterable[Section], path: Path) -> None:
    parts = ("\n".join(map(_html, section)) for section in sections)
    body = "\n".join(f"<section>\n{part}\n</section>" for part in parts)
    page = PAGE.format(title=escaped(title), style=STYLE + LAYOUT, body=body)
    path.write_text(page, encoding="utf-8")


def _html(piece: Markup | Figure) -> str:
    if isinstance(piece, Markup):
        return piece.html
    opening = f'<figure role="img" aria-label="{escaped(piece.description)}">'
    return f"{opening}{svg(piece.size, piece.paint)}</figure>"
