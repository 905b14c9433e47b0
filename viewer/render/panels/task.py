"""A question or a challenge, beside the picture."""

from dataclasses import dataclass
from string import ascii_uppercase

from PySide6.QtCore import QRectF

from viewer.lessons import Challenge
from viewer.marks import Role
from viewer.render.prose import paint_prose, prose_height
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import Theme, faded
from viewer.views.quiz import Question, Reply, Values

SIZES = range(17, 10, -1)
GAP, PAD, LETTER, ENTRY = 8, 7, 26, 34


@dataclass(frozen=True)
class QuestionLayout:
    """`answers` has a box for each choice, or else one for the controls that take the answer."""

    size: int
    prompt: QRectF
    answers: tuple[QRectF, ...]
    feedback: QRectF


def lay_out_question(rect: QRectF, question: Question, values: Values) -> QuestionLayout:
    """Lay the question out in the largest font that leaves room for the longest feedback."""
    choices = question.choices
    feedbacks = [question.hint, question.if_right, question.if_wrong]
    feedbacks += [choice.feedback for choice in choices]
    width = rect.width()
    for size in SIZES:
        prompt = prose_height(question.prompt, width, size, values, bold=True)
        inside = width - LETTER - 2 * PAD
        heights = [
            prose_height(c.text or "…", inside, size - 1, values) + 2 * PAD + 1 for c in choices
        ]
        boxes, top = [], rect.top() + prompt + GAP + 2
        for height in heights or [ENTRY]:
            boxes.append(QRectF(rect.left(), top, width, height))
            top += height + GAP
        longest = max(
            prose_height(Reply(False, f).text, width, size - 1, values) for f in feedbacks
        )
        if top + longest <= rect.bottom():
            break
    return QuestionLayout(
        size,
        QRectF(rect.left(), rect.top(), width, prompt + 1),
        tuple(boxes),
        QRectF(rect.left(), top, width, max(rect.bottom() - top, 0)),
    )


def paint_task(
    surface: Surface,
    rect: QRectF,
    task: Question | Challenge | None,
    values: Values,
    reply: Reply | None,
    theme: Theme,
) -> None:
    if isinstance(task, Challenge):
        _challenge(surface, rect, task, values, theme)
    elif task:
        layout = lay_out_question(rect, task, values)
        size, feedback = layout.size - 1, reply.text if reply else task.hint
        paint_prose(surface, layout.prompt, task.prompt, theme, layout.size, values, bold=True)
        for at, (choice, box) in enumerate(zip(task.choices, layout.answers, strict=False)):
            right = choice.right if reply and at in reply.chosen else None
            _choice_box(surface, box, at, right, theme)
            text = box.adjusted(PAD + LETTER, PAD, -PAD, -PAD)
            paint_prose(surface, text, choice.text, theme, size, values)
        paint_prose(surface, layout.feedback, feedback, theme, size, values)


def _choice_box(surface: Surface, box: QRectF, at: int, right: bool | None, theme: Theme) -> None:
    """Paint a choice's box with its letter, or with a tick or cross once `right` is known."""
    if right is None:
        letter, colour = ascii_uppercase[at], theme.muted
        surface.box(box, theme.window, Stroke(theme.border), 6)
    else:
        letter, colour = "✓" if right else "✗", _colour(right, theme)
        surface.box(box, faded(colour, 0.1), Stroke(colour, 2), 6)
    middle = box.left() + PAD + LETTER / 2 - 3
    surface.text(middle, box.center().y(), letter, Font(16, bold=True), colour, "center")


def _challenge(
    surface: Surface, rect: QRectF, challenge: Challenge, values: Values, theme: Theme
) -> None:
    met, size = challenge.is_met(values), SIZES[0]
    height = min(
        prose_height(challenge.prompt, rect.width(), size, values, bold=True), rect.height() / 2
    )
    prompt = QRectF(rect.left(), rect.top(), rect.width(), height + 1)
    paint_prose(surface, prompt, challenge.prompt, theme, size, values, bold=True)
    box = QRectF(rect.left(), prompt.bottom() + GAP, rect.width(), 44)
    colour = _colour(True, theme) if met else theme.muted
    surface.box(box, faded(colour, 0.1), Stroke(colour, 2 if met else 1), 6)
    state = f"{'✓ Done' if met else 'Not yet'}: {values.get(challenge.value, '…')}"
    surface.text(box.center().x(), box.center().y(), state, Font(20, bold=True), colour, "center")
    if met:
        rest = rect.adjusted(0, box.bottom() + GAP - rect.top(), 0, 0)
        paint_prose(surface, rest, challenge.feedback, theme, size - 1, values)


def _colour(right: bool, theme: Theme) -> str:
    return theme.of(Role.ANSWER if right else Role.LEAVING)
