"""How long a slide stays: long enough to read the words that the slide before did not have."""

from difflib import SequenceMatcher

from viewer.export.deck import Deck
from viewer.lessons import ChoiceQuestion
from viewer.lessons.prose import parse
from viewer.marks import Frame
from viewer.render.slide import Layout, Slide
from viewer.views.panels import Panel

LOOK_SECONDS, WORDS_PER_SECOND = 1.2, 4  # to take in the picture, and then to read
THINK_SECONDS, LAST_SECONDS = 3, 3  # more before an answer; at least, before a GIF starts again
MOST_RUN_SECONDS = 600  # a longer run plays faster; a lesson never does
LEAST_PHRASE = 3  # words in a row that the reader knows again


def durations(deck: Deck) -> list[float]:
    """In seconds, for each slide."""
    seconds: list[float] = []
    before: list[str] = []
    for slide in deck.walk():
        words = [] if deck.layout is Layout.PICTURE else words_of(slide, slide.frame())
        if slide.reply and seconds:
            seconds[-1] += THINK_SECONDS
        seconds.append(reading_time(words, before))
        before = words
    pace = 1 if deck.layout is Layout.PAGE else min(1, MOST_RUN_SECONDS / sum(seconds))
    return [*(pace * each for each in seconds[:-1]), max(seconds[-1], LAST_SECONDS)]


def reading_time(words: list[str], before: list[str]) -> float:
    phrases = SequenceMatcher(None, before, words, autojunk=False).get_matching_blocks()
    known = sum(phrase.size for phrase in phrases if phrase.size >= LEAST_PHRASE)
    return LOOK_SECONDS + (len(words) - known) / WORDS_PER_SECOND


def words_of(slide: Slide, frame: Frame) -> list[str]:
    page = slide.played.page
    task = page.question or page.challenge
    choices = task.choices if isinstance(task, ChoiceQuestion) else ()
    texts = [page.heading, page.text, task.prompt if task else "", *(c.text for c in choices)]
    texts.append(slide.reply.feedback if slide.reply else "")
    spans = [span.text for text in texts for block in parse(text, True) for span in block.spans]
    return " ".join([*spans, *narration_of(slide, frame)]).split()


def narration_of(slide: Slide, frame: Frame) -> tuple[str, str]:
    """What happens now and why, each empty if the page hides it."""
    page = slide.played.page
    return (
        frame.headline if page.predict or Panel.NARRATION in page.panels else "",
        frame.reason if page.predict or Panel.REASON in page.panels else "",
    )
