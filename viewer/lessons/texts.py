"""The texts of a page, and what they quote and ask for."""

from collections.abc import Iterator
from dataclasses import is_dataclass, replace

from viewer.lessons.keys import MARKDOWN, RULES
from viewer.lessons.lesson import Page
from viewer.lessons.prose import Action, Kind, Span, plain_words, spans_of


def texts_of(record: object, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yield (key, text) for each Markdown text in a page, its question and its challenge."""
    is_plain = isinstance(record, Page) and not record.markdown
    for key, value in vars(record).items():
        if is_dataclass(value):
            yield from texts_of(value, f"{key}.")
        elif key == "choices":
            for i, choice in enumerate(value, 1):
                yield from texts_of(choice, f"{prefix}choices[{i}].")
        elif key == "captions":
            yield from ((key, line) for line in value.splitlines())
        elif RULES.get(key) is MARKDOWN and not (is_plain and key == "text"):
            yield prefix + key, value


def name_of(page: Page) -> str:
    """Its heading, or else its first words."""
    return (plain_words(page.heading) or plain_words(page.text, page.markdown))[:100]


def actions_asked(page: Page) -> set[Action]:
    """The actions that the page asks of the reader, ignoring the notes, which are not shown."""
    spans = _spans(replace(page, notes=""))
    return {span.style.action for span in spans if span.style.action}


def names_quoted(page: Page) -> set[str]:
    """The names of the frame's values that the page needs."""
    names = {span.text for span in _spans(page) if span.kind is Kind.VALUE}
    if page.question and isinstance(page.question.answer, str):
        names.add(page.question.answer)
    if page.challenge:
        names.add(page.challenge.value)
    return names - {""}


def _spans(page: Page) -> Iterator[Span]:
    return (span for _, text in texts_of(page) for span in spans_of(text))
