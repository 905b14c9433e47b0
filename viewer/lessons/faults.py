"""What can be wrong with a page whose keys all hold the right kind of value."""

import re
from collections.abc import Iterator

from viewer.lessons.lesson import (
    MOST_LETTERS,
    Challenge,
    ChoiceQuestion,
    DiskQuestion,
    Lesson,
    NumberQuestion,
    Page,
    PageQuestion,
)
from viewer.lessons.prose import Kind, maths_faults, spans_of


def page_faults(lesson: Lesson, page: Page) -> Iterator[str]:
    """Each fault begins with the key that it is about."""
    for key, text in texts_of(page):
        if len(text) > MOST_LETTERS:
            yield f"{key} has {len(text):,} letters, but may have at most {MOST_LETTERS:,}"
        yield from (f"{key} {fault}" for fault in maths_faults(text))
    if page.question:
        yield from _question_faults(page.question)
    if isinstance(page.question, DiskQuestion) and page.question.disks != "optimum":
        scene, last = lesson.scenes.get(page.scene), max(page.question.disks, default=-1)
        if scene is not None and last >= len(scene):
            named = f"{scene.kind.noun} {last}"
            yield f"question.disks names {named}, but the scene's last is {len(scene) - 1}"
    if page.challenge:
        yield from _challenge_faults(page.challenge)


def in_words(fault: str) -> str:
    """As a sentence for someone who has never seen the file's keys."""
    key, rest = fault.split(" ", 1)
    key = re.sub(r"question\.choices\[(\d+)\]", r"choice \1", key).replace("_", " ")
    key = key.replace(".", ": ").replace("if ", "feedback if ").replace("disks", "shapes")
    return f"{key.capitalize()} {rest}."


def texts_of(page: Page) -> Iterator[tuple[str, str]]:
    """Each text of the page that is Markdown, after its key."""
    yield "heading", page.heading
    if page.markdown:
        yield "text", page.text
    yield from (("captions", line) for line in page.captions.splitlines())
    yield "notes", page.notes
    if question := page.question:
        yield "question.prompt", question.prompt
        yield "question.if_right", question.if_right
        yield "question.if_wrong", question.if_wrong
    for i, choice in enumerate(question.choices if isinstance(question, ChoiceQuestion) else (), 1):
        yield f"question.choices[{i}].text", choice.text
        yield f"question.choices[{i}].feedback", choice.feedback
    if page.challenge:
        yield "challenge.prompt", page.challenge.prompt
        yield "challenge.feedback", page.challenge.feedback


def names_quoted(page: Page) -> set[str]:
    """The names of the frame's values that the page needs."""
    spans = (span for _, text in texts_of(page) for span in spans_of(text))
    names = {span.text for span in spans if span.kind is Kind.VALUE}
    if isinstance(page.question, NumberQuestion) and isinstance(page.question.answer, str):
        names.add(page.question.answer)
    if page.challenge:
        names.add(page.challenge.value)
    return names - {""}


def _question_faults(question: PageQuestion) -> Iterator[str]:
    if not question.prompt.strip():
        yield "question.prompt is empty"
    match question:
        case ChoiceQuestion(choices=choices):
            if len(choices) < 2:
                yield "question needs at least two choices"
            for i, choice in enumerate(choices, 1):
                if not choice.text.strip():
                    yield f"question.choices[{i}].text is empty"
            if not any(choice.right for choice in choices):
                yield "question has no choice that is right"
        case NumberQuestion(answer=""):
            yield "question.answer is empty"
        case DiskQuestion(disks=()):
            yield "question.disks is empty"


def _challenge_faults(challenge: Challenge) -> Iterator[str]:
    below, above = challenge.below, challenge.above
    if not challenge.prompt.strip():
        yield "challenge.prompt is empty"
    if not challenge.value.strip():
        yield "challenge.value is empty"
    if below is None and above is None:
        yield "challenge needs below or above"
    if below is not None and above is not None and below <= above:
        yield f"challenge cannot be met: nothing is above {above:g} and below {below:g}"
