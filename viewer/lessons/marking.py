"""Marking an answer, and checking a challenge."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from algorithms.arrays import Ints
from viewer.lessons.lesson import (
    Challenge,
    ChoiceQuestion,
    DiskQuestion,
    NumberQuestion,
    PageQuestion,
)
from viewer.views.facts import SceneFacts
from viewer.views.questions import is_right
from viewer.wording import praise

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = re.compile(rf"[≈≤≥]?([-+]?{_DECIMAL})(?:/({_DECIMAL}))?[%×]?")
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ROUNDING_ERROR = 1e-9


@dataclass(frozen=True)
class Reply:
    """A marked answer, or a `revealed` one. `feedback` is the author's, and may be empty."""

    right: bool
    feedback: str
    choice: int | None = None
    revealed: bool = False


def mark_choice(question: ChoiceQuestion, chosen: int) -> Reply:
    choice = question.choices[chosen]
    return Reply(choice.right, choice.feedback or _mark(question, choice.right).feedback, chosen)


def mark_number(question: NumberQuestion, typed: str, values: Mapping[str, str]) -> Reply | None:
    """None if what was typed is no number, or while the answer's value is unknown."""
    accepted, given = accepted_numbers(question, values), number_in(typed)
    if accepted is None or given is None:
        return None
    return _mark(question, accepted[0] <= given <= accepted[1])


def accepted_numbers(
    question: NumberQuestion, values: Mapping[str, str]
) -> tuple[float, float] | None:
    """The least and the greatest right answer, or None while the answer's value is unknown."""
    answer, tolerance = question.answer, question.tolerance
    if isinstance(answer, str):
        shown = values.get(answer, "")
        # A value is rounded for show: 8/3 must pass for "2.67".
        due, tolerance = number_in(shown), tolerance + _half_last_digit(shown)
    else:
        due = answer
    if due is None:
        return None
    tolerance += _ROUNDING_ERROR * abs(due)
    return due - tolerance, due + tolerance


def mark_disks(question: DiskQuestion, selected: Iterable[int], facts: SceneFacts) -> Reply:
    due = None if question.disks == "optimum" else np.unique(question.disks)
    return _mark(question, is_right(facts, np.unique(np.fromiter(selected, np.int64)), due))


def reveal(question: PageQuestion) -> Reply:
    """The right answer, shown without being given."""
    if isinstance(question, ChoiceQuestion):
        at = next((at for at, choice in enumerate(question.choices) if choice.right), 0)
        return replace(mark_choice(question, at), right=True, revealed=True)
    if isinstance(question, DiskQuestion):
        answer = "They are selected now."
    else:
        due = question.answer
        answer = f"It is {{{due}}}." if isinstance(due, str) else f"It is {number_text(due)}."
    return Reply(True, f"**{answer}** {question.if_right}", revealed=True)


def is_met(challenge: Challenge, values: Mapping[str, str]) -> bool:
    value, below, above = (
        number_in(values.get(challenge.value, "")),
        challenge.below,
        challenge.above,
    )
    if value is None or (below is None and above is None):
        return False
    return (below is None or value < below) and (above is None or value > above)


def number_in(text: str) -> float | None:
    """The number in text such as "1,720", "2,5", "8/3", "≈ 4.39" or "68.4%", which gives 68.4."""
    text = "".join(text.split()).replace("−", "-")
    if not re.match(r"[-+]?0,", text):
        text = _THOUSANDS_COMMA.sub("", text)
    match = _NUMBER.fullmatch(text.replace(",", "."))
    if not match or not (divisor := float(match[2] or 1)):
        return None
    return float(match[1]) / divisor


def number_text(number: float) -> str:
    """Text that `number_in` reads back exactly: a decimal, or a fraction if that one is long."""
    decimal = np.format_float_positional(number, trim="-")
    fraction = Fraction(number).limit_denominator(10**6)
    is_long = len(decimal.partition(".")[2]) > 6
    return str(fraction) if is_long and float(fraction) == number else decimal


def _half_last_digit(shown: str) -> float:
    decimals = re.search(r"\.(\d+)", shown)
    return 0.5 * 10.0 ** -len(decimals[1]) if decimals else 0.0


def _mark(question: PageQuestion, right: bool) -> Reply:
    return Reply(right, question.if_right if right else question.if_wrong)


def due_disks(question: DiskQuestion, facts: SceneFacts) -> Ints:
    """Those that revealing the answer selects."""
    due = facts.optimum.members if question.disks == "optimum" else np.array(question.disks)
    return np.asarray(due[due < facts.n])


def verdict(right: bool, feedback: str) -> str:
    return f"**{praise(right)}** {feedback}"
