"""A question, whether of a lesson's page or of Predict, and how an answer to it is marked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np

from algorithms.arrays import Ints
from viewer.views.facts import SceneFacts
from viewer.wording import praise

Values = Mapping[str, str]  # a `Frame.values`

NO_NUMBER = "Type a number, such as 2.5 or 5/2."
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = re.compile(rf"[≈≤≥]?([-+]?{_DECIMAL})(?:/({_DECIMAL}))?[%×]?")
_THOUSANDS_COMMA = re.compile(r"(?<=\d),(?=\d{3}(?!\d))")
_ROUNDING_ERROR = 1e-9


@dataclass(frozen=True)
class Reply:
    """The feedback on an answer. `chosen` holds the index of the choice, or the disks.

    `right` is None if nothing was marked: the answer was revealed, or could not be read.
    """

    right: bool | None
    feedback: str
    chosen: tuple[int, ...] = ()
    revealed: bool = False

    @property
    def text(self) -> str:
        return self.feedback if self.right is None else f"**{praise(self.right)}** {self.feedback}"


@dataclass(frozen=True)
class Choice:
    text: str = ""
    right: bool = False
    feedback: str = ""


@dataclass(frozen=True)
class Question:
    """A question whose answer is a number, a set of disks, or one of the choices.

    The `answer` is a number or the name of a value. The `disks` count from 0, and "optimum" takes
    any set of the greatest density. A choice's own feedback replaces `if_right` and `if_wrong`.
    """

    prompt: str = ""
    choices: tuple[Choice, ...] = ()
    answer: float | str | None = None
    tolerance: float = 0
    disks: tuple[int, ...] | Literal["optimum"] | None = None
    if_right: str = ""
    if_wrong: str = ""
    single: bool = False  # just one of the disks is asked for
    hint: str = ""  # shown until there is a reply

    @property
    def kind(self) -> str:
        """The name of the field that holds the right answer."""
        return "answer" if self.answer is not None else "choices" if self.disks is None else "disks"

    def reply(self, right: bool, chosen: tuple[int, ...] = ()) -> Reply:
        return Reply(right, self.if_right if right else self.if_wrong, chosen)

    def mark_choice(self, at: int) -> Reply:
        choice = self.choices[at]
        return Reply(choice.right, choice.feedback or self.reply(choice.right).feedback, (at,))

    def mark_number(self, typed: str, values: Values) -> Reply:
        accepted, given = self.accepted_numbers(values), number_in(typed)
        if accepted is None or given is None:
            return Reply(None, NO_NUMBER)
        return self.reply(accepted[0] <= given <= accepted[1])

    def mark_disks(self, selected: Ints, facts: SceneFacts) -> Reply:
        chosen = tuple(selected.tolist())
        if not isinstance(self.disks, tuple):
            return self.reply(facts.is_densest(selected), chosen)
        right = set(self.disks)
        is_enough = len(chosen) == (1 if self.single else len(right))
        return self.reply(is_enough and right.issuperset(chosen), chosen)

    def accepted_numbers(self, values: Values) -> tuple[float, float] | None:
        """The least and the greatest right answer, or None while the answer's value is unknown."""
        expected, tolerance = self.answer, self.tolerance
        if isinstance(expected, str):
            shown = values.get(expected, "")
            # Values are rounded for display, so 8/3 must be accepted for "2.67".
            expected, tolerance = number_in(shown), tolerance + _half_last_digit(shown)
        if expected is None:
            return None
        tolerance += _ROUNDING_ERROR * abs(expected)
        return expected - tolerance, expected + tolerance

    def correct_disks(self, facts: SceneFacts) -> tuple[int, ...]:
        expected = self.disks if isinstance(self.disks, tuple) else facts.optimum.members.tolist()
        return tuple(disk for disk in expected if disk < facts.n)

    def reveal(self, facts: SceneFacts | None = None) -> Reply:
        """Show the right answer, without grading. `facts` is needed only if it asks for disks."""
        chosen: tuple[int, ...] = ()
        if (expected := self.answer) is not None:
            number = f"{{{expected}}}" if isinstance(expected, str) else number_text(expected)
            feedback = f"**It is {number}.** {self.if_right}"
        elif facts and self.disks is not None:
            chosen = self.correct_disks(facts)
            feedback = f"**They are selected now.** {self.if_right}"
        else:  # a draft may have no right choice yet
            chosen = tuple(at for at, choice in enumerate(self.choices) if choice.right)[:1]
            feedback = self.mark_choice(*chosen).feedback if chosen else ""
        return Reply(None, feedback, chosen, revealed=True)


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
