"""A page's question or challenge, beside the picture."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import QRectF

from viewer.lessons import Challenge, ChoiceQuestion, Page, PageQuestion, is_met
from viewer.lessons.marking import Reply, verdict
from viewer.marks import Role
from viewer.render.prose import paint_prose, prose_height
from viewer.render.surface import Stroke, Surface, Type
from viewer.render.theme import Theme, faded

SIZES = range(17, 10, -1)
GAP, PAD, LETTER, ENTRY = 8, 7, 26, 34
Values = Mapping[str, str]


@dataclass(frozen=True)
class QuestionLayout:
    """`answers` has a box for each choice, or else one for the controls that take the answer."""

    size: int
    prompt: QRectF
    answers: tuple[QRectF, ...]
    feedback: QRectF


def lay_out_question(rect: QRectF, question: PageQuestion, values: Values) -> QuestionLayout:
    """In the largest type that leaves room for the longest feedback."""
    choices = question.choices if isinstance(question, ChoiceQuestion) else ()
    feedbacks = [question.if_right, question.if_wrong, *(choice.feedback for choice in choices)]
    width = rect.width()
    for size in SIZES:
        prompt = prose_height(question.prompt, width, size, values, bold=True)
        inside = width - LETTER - 2 * PAD
        heights = [prose_height(c.text, inside, size - 1, values) + 2 * PAD + 1 for c in choices]
        boxes, top = [], rect.top() + prompt + GAP + 2
        for height in heights or [ENTRY]:
            boxes.append(QRectF(rect.left(), top, width, height))
            top += height + GAP
        longest = max(prose_height(verdict(False, f), width, size - 1, values) for f in feedbacks)
        if top + longest <= rect.bottom():
            break
    return QuestionLayout(
        size,
        QRectF(rect.left(), rect.top(), width, prompt + 1),
        tuple(boxes),
        QRectF(rect.left(), top, width, max(rect.bottom() - top, 0)),
    )


def paint_task(
    surface: Surface, rect: QRectF, page: Page, values: Values, reply: Reply | None, theme: Theme
) -> None:
    if page.question:
        _question(surface, rect, page.question, values, reply, theme)
    elif page.challenge:
        _challenge(surface, rect, page.challenge, values, theme)


def _question(
    surface: Surface,
    rect: QRectF,
    question: PageQuestion,
    values: Values,
    reply: Reply | None,
    theme: Theme,
) -> None:
    layout = lay_out_question(rect, question, values)
    paint_prose(surface, layout.prompt, question.prompt, theme, layout.size, values, bold=True)
    for at, choice in enumerate(question.choices if isinstance(question, ChoiceQuestion) else ()):
        box, letter, colour = layout.answers[at], chr(ord("A") + at), theme.muted
        if reply and reply.choice == at:
            letter, colour = "✓" if choice.right else "✗", _colour(choice.right, theme)
            surface.box(box, faded(colour, 0.1), Stroke(colour, 2), 6)
        else:
            surface.box(box, theme.window, Stroke(theme.border), 6)
        middle = box.left() + PAD + LETTER / 2 - 3
        surface.text(middle, box.center().y(), letter, Type(16, bold=True), colour, "center")
        text = box.adjusted(PAD + LETTER, PAD, -PAD, -PAD)
        paint_prose(surface, text, choice.text, theme, layout.size - 1, values)
    if reply:
        said = reply.feedback if reply.revealed else verdict(reply.right, reply.feedback)
        paint_prose(surface, layout.feedback, said, theme, layout.size - 1, values)


def _challenge(
    surface: Surface, rect: QRectF, challenge: Challenge, values: Values, theme: Theme
) -> None:
    met, size = is_met(challenge, values), SIZES[0]
    height = min(
        prose_height(challenge.prompt, rect.width(), size, values, bold=True), rect.height() / 2
    )
    prompt = QRectF(rect.left(), rect.top(), rect.width(), height + 1)
    paint_prose(surface, prompt, challenge.prompt, theme, size, values, bold=True)
    box = QRectF(rect.left(), prompt.bottom() + GAP, rect.width(), 44)
    colour = _colour(True, theme) if met else theme.muted
    surface.box(box, faded(colour, 0.1), Stroke(colour, 2 if met else 1), 6)
    state = f"{'✓ Done' if met else 'Not yet'}: {values.get(challenge.value, '…')}"
    surface.text(box.center().x(), box.center().y(), state, Type(20, bold=True), colour, "center")
    if met:
        rest = rect.adjusted(0, box.bottom() + GAP - rect.top(), 0, 0)
        paint_prose(surface, rest, challenge.feedback, theme, size - 1, values)


def _colour(right: bool, theme: Theme) -> str:
    return theme.of(Role.ANSWER if right else Role.LEAVING)
