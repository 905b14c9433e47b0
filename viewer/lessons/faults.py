"""What can be wrong with a page whose keys all pass their rules."""

import re
from collections.abc import Iterator

from viewer.lessons.lesson import MAX_LETTERS, Challenge, Lesson, Page
from viewer.lessons.prose import maths_faults
from viewer.lessons.texts import texts_of
from viewer.views.quiz import Question


def page_faults(lesson: Lesson, page: Page) -> Iterator[str]:
    """Each fault begins with the key that it is about."""
    for key, text in texts_of(page):
        if len(text) > MAX_LETTERS:
            yield f"{key} has {len(text):,} letters, but may have at most {MAX_LETTERS:,}"
        yield from (f"{key} {fault}" for fault in maths_faults(text))
    if question := page.question:
        yield from _question_faults(question)
        scene = lesson.scenes.get(page.scene)
        last = max(question.disks, default=-1) if isinstance(question.disks, tuple) else -1
        if scene is not None and last >= len(scene):
            named = f"{scene.kind.noun} {last}"
            yield f"question.disks names {named}, but the scene's last is {len(scene) - 1}"
    if page.challenge:
        yield from _challenge_faults(page.challenge)


def in_words(fault: str) -> str:
    """Reword a fault as a sentence for someone who does not know the file's keys."""
    key, rest = fault.split(" ", 1)
    key = re.sub(r"question\.choices\[(\d+)\]", r"choice \1", key).replace("_", " ")
    key = key.replace(".", ": ").replace("if ", "feedback if ").replace("disks", "shapes")
    return f"{key.capitalize()} {rest}."


def _question_faults(question: Question) -> Iterator[str]:
    if not question.prompt.strip():
        yield "question.prompt is empty"
    if question.kind != "choices":
        if getattr(question, question.kind) in ("", ()):
            yield f"question.{question.kind} is empty"
        return
    if len(question.choices) < 2:
        yield "question needs at least two choices"
    for i, choice in enumerate(question.choices, 1):
        if not choice.text.strip():
            yield f"question.choices[{i}].text is empty"
    if not any(choice.right for choice in question.choices):
        yield "question has no choice that is right"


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
