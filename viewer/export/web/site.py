"""The course as a folder for any static host: `python run.py site [FOLDER]`."""

import argparse
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path

from viewer.errors import FileError
from viewer.export.deck import Deck
from viewer.export.formats import start_qt
from viewer.export.web.document import filled, write_html
from viewer.files import atomic
from viewer.lessons import Lesson, course
from viewer.lessons.webtext import to_html
from viewer.render.theme import THEMES

INDEX = "index.html"


def write_site(parts: Sequence[Lesson], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    theme, names, entries = THEMES["light"], [f"{part.path.stem}.html" for part in parts], []
    for at, (part, name) in enumerate(zip(parts, names, strict=True)):
        links = {"index": INDEX, "next": [*names, INDEX][at + 1]}
        if at:
            links["previous"] = names[at - 1]
        deck = Deck.of_lesson(part, theme)
        with atomic(folder / name) as temporary:
            write_html(deck, temporary, links)
        entries.append(_entry(deck, name))
    with atomic(folder / INDEX) as temporary:
        temporary.write_bytes(filled(INDEX, theme, {"parts": "\n".join(entries)}).encode())


def _entry(deck: Deck, name: str) -> str:
    """A part's title and the headings of its pages, as links."""
    openings = [s for s in deck.slides if s.step == s.played.steps[0] and not s.reply]
    headings = (to_html(slide.played.page.heading, slide.frame().values) for slide in openings)
    pages = "".join(
        f'<li><a href="{escape(name)}#{number}">{heading or f"Page {number}"}</a></li>'
        for number, heading in enumerate(headings, 1)
    )
    title = f'<h2><a href="{escape(name)}">{escape(deck.lesson.title)}</a></h2>'
    return f"<section>{title}<ol>{pages}</ol></section>"


def main() -> None:
    parser = argparse.ArgumentParser("python run.py site", description="Write the course's site.")
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path("site"), help="(default: site)"
    )
    folder = parser.parse_args().folder
    start_qt()
    print("Working out every page of the course. This takes a minute or two.", flush=True)
    try:
        write_site(course(), folder)
    except (FileError, OSError) as error:
        sys.exit(f"densedisks: {error}")
    print(f"Wrote {folder}. Open {folder / INDEX}, or copy the folder to a web host.")


if __name__ == "__main__":
    main()
