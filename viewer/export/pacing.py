"""How long a slide takes: its motion, then time to read the words that are new on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from viewer.export.deck import Deck
from viewer.lessons.prose import parse
from viewer.marks import Frame, Transition
from viewer.render.slide import Layout, Slide
from viewer.views.panels import Panel

LOOK_SECONDS, WORDS_PER_SECOND = 1.2, 4  # to take in the picture, and then to read
THINK_SECONDS = 3  # the extra pause before an answer
LAST_SECONDS = 3  # the minimum pause on the last slide, before a GIF loops
MAX_RUN_SECONDS = 600  # a longer run plays faster; a lesson never does
MIN_PHRASE = 3  # consecutive words; a repeated phrase this long needs no reading time


@dataclass
class Duration:
    """The seconds of motion leading to a slide, and the seconds for which it then stays."""

    motion: float
    rest: float


def durations(deck: Deck) -> list[Duration]:
    each: list[Duration] = []
    before: list[str] = []
    is_lesson = deck.layout is Layout.PAGE
    for slide, frame, arrival in arrivals(deck):
        words = [] if deck.layout is Layout.PICTURE else words_of(slide, frame)
        if slide.reply and each:
            each[-1].rest += THINK_SECONDS
        speedup = slide.played.story.steps[slide.step].speedup if arrival else 1
        rest = reading_time(words, before) / (1 if is_lesson else speedup)
        each.append(Duration(arrival.seconds / speedup if arrival else 0, rest))
        before = words
    pace = 1 if is_lesson else min(1, MAX_RUN_SECONDS / sum(d.motion + d.rest for d in each))
    paced = [Duration(pace * duration.motion, pace * duration.rest) for duration in each]
    paced[-1].rest = max(each[-1].rest, LAST_SECONDS)
    return paced


def arrivals(deck: Deck) -> Iterator[tuple[Slide, Frame, Transition | None]]:
    """Yield each slide, its frame, and the transition into it, or None on a new page or same step.

    The transition is at its start: t = 0, or t = 1 on a page that steps backwards.
    """
    last: tuple[Slide, Frame] | None = None
    for slide in deck.walk():
        frame, arrival = slide.frame(), None
        if last and last[0].played is slide.played and (by := slide.step - last[0].step):
            ends = (last[1], frame) if by > 0 else (frame, last[1])
            arrival = Transition(*ends, float(by < 0), abs(by) == 1)
        yield slide, frame, arrival
        last = slide, frame


def reading_time(words: list[str], before: list[str]) -> float:
    phrases = SequenceMatcher(None, before, words, autojunk=False).get_matching_blocks()
    known = sum(phrase.size for phrase in phrases if phrase.size >= MIN_PHRASE)
    return LOOK_SECONDS + (len(words) - known) / WORDS_PER_SECOND


def words_of(slide: Slide, frame: Frame) -> list[str]:
    page = slide.played.page
    task = page.task
    choices = page.question.choices if page.question else ()
    texts = [page.heading, page.text, task.prompt if task else "", *(c.text for c in choices)]
    texts += [slide.played.caption(slide.step), slide.reply.feedback if slide.reply else ""]
    spans = [span.text for text in texts for block in parse(text, True) for span in block.spans]
    return " ".join([*spans, *narration_of(slide, frame)]).split()


def narration_of(slide: Slide, frame: Frame) -> tuple[str, str]:
    """The frame's headline and reason, each empty if the page hides it."""
    page = slide.played.page
    return (
        frame.headline if page.predict or Panel.NARRATION in page.panels else "",
        frame.reason if page.predict or Panel.REASON in page.panels else "",
    )
