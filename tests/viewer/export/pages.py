"""What the tests of web pages share."""

from dataclasses import replace
from pathlib import Path

from viewer.export import Deck, export
from viewer.lessons import read_lesson
from viewer.lessons.playing import play
from viewer.render.theme import THEMES

LESSON = read_lesson(Path(__file__).with_name("every-kind.toml"))
REPLY = "#task [aria-live]"
CANVAS = "part('marks').toDataURL()"


def headline(number, step, **changes):
    played = play(LESSON, replace(LESSON.pages[number], **changes))
    return played.story.frame(played.steps[step]).headline


def turn(browser, pages):
    browser.press(*["ArrowRight"] * pages, shift=True)


def opened(browser, folder, *pages, **options):
    deck = Deck.of_lesson(replace(LESSON, pages=pages), THEMES["light"])
    browser.open(*export(deck, folder / "a.html"), **options)
    return deck
