"""Numbers, nouns and quotations as they are written in sentences."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from string import Formatter
from typing import Any


@dataclass(frozen=True)
class Noun:
    """What a sentence calls a shape. In an f-string it is the singular."""

    singular: str
    plural: str
    article: str = "a"

    def __str__(self) -> str:
        return self.singular

    def count(self, number: float) -> str:
        return f"{number:,.0f} {self.singular if number == 1 else self.plural}"

    @property
    def forms(self) -> dict[str, str]:
        """The values of the template fields {disk}, {disks} and {a_disk}, and {Disk} and so on."""
        forms = {"disk": self.singular, "disks": self.plural, "a_disk": f"{self.article} {self}"}
        return forms | {field.capitalize(): word.capitalize() for field, word in forms.items()}

    def fill(self, template: str, /, **values: object) -> str:
        """The template must be the program's own text, and never the user's.

        {n:disk} gives "3 boxes", {n:edge} "3 edges", and {n:is/are} the form that agrees with n.
        """
        return _Sentence(self).vformat(template, (), {**self.forms, **values})


def parse_noun(text: str) -> Noun:
    """Read a plural such as "towers", or both forms, as in "person/people"."""
    forms = [" ".join(form.split()) for form in text.split("/")]
    if len(forms) > 2 or not all(forms):
        raise ValueError(f"{text!r} is no noun: give a plural such as towers, or person/people")
    singular, plural = forms[0], forms[-1]
    if len(forms) == 1:
        singular = re.sub(r"(?<=\w\w)ies$", "y", plural)
        singular = re.sub(r"(?:(?<=ss|ch|sh)|(?<=x)|(?<=bus))es$|(?<!s)s$", "", singular)
    return Noun(singular, plural, "an" if singular[:1].lower() in "aeiou" else "a")


class _Sentence(Formatter):
    def __init__(self, noun: Noun) -> None:
        self.noun = noun

    def format_field(self, value: Any, format_spec: str) -> str:
        if "/" in format_spec:
            return agree(value, *format_spec.split("/"))
        if format_spec[:2].isalpha() and len(format_spec) > 1:
            return self.noun.count(value) if format_spec == "disk" else counted(value, format_spec)
        if isinstance(value, Real) and not format_spec:
            return f"{value:,}" if isinstance(value, Integral) else decimal(float(value))
        return format(value, format_spec)


def counted(number: float, noun: str) -> str:
    """Such as "1 disk" or "1,720 disks"."""
    plural = noun + ("es" if noun.endswith(("s", "x")) else "s")
    return f"{number:,.0f} {noun if number == 1 else plural}"


def listed(noun: str, numbers: Sequence[int], most: int = 10) -> str:
    """Such as "lines 3, 7–9 and 12 more"."""
    runs: list[list[int]] = []
    shown = 0
    for number in numbers:
        if runs and number - runs[-1][1] in (0, 1):
            runs[-1][1] = number
        elif len(runs) < most:
            runs.append([number, number])
        else:
            break
        shown += 1
    text = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs)
    rest = f" and {len(numbers) - shown:,} more" if shown < len(numbers) else ""
    return f"{noun}{'' if len(numbers) == 1 else 's'} {text}{rest}"


def quoted(text: str) -> str:
    """Quote text from a file for a message: shortened, with control characters escaped."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def agree(number: int, singular: str, plural: str) -> str:
    return singular if number == 1 else plural


def degree_word(exact: bool) -> str:
    return "degree" if exact else "estimated degree"


def decimal(value: float) -> str:
    """A density, with halves rounded up: 21/8 is 2.63. A bound needs `at_most` or `at_least`."""
    value *= 1 + 1e-12
    return f"{value:,.2f}" if value < 1000 else f"{value:,.1f}"


def at_most(bound: float) -> str:
    """An upper bound, rounded up so that it stays true: 21/8 is at most 2.63."""
    return _rounded(bound, math.ceil)


def at_least(bound: float) -> str:
    """A lower bound, rounded down so that it stays true: 8/3 is at least 2.66."""
    return _rounded(bound, math.floor)


def _rounded(value: float, direction: Callable[[float], int]) -> str:
    scale = 100 if value < 1000 else 10
    return decimal(direction(round(value * scale, 7)) / scale)  # 1.1 × 100 is not quite 110


def size(value: int) -> str:
    """A size that a proof asks for, which may be astronomical."""
    names = {1e15: "quadrillion", 1e12: "trillion", 1e9: "billion", 1e6: "million"}
    for unit, name in names.items():
        if value >= unit:
            return f"{value / unit:,.1f} {name}"
    return f"{value:,}"


def threshold(value: float) -> str:
    """Format with enough decimals to keep the same integers below it: 4.003 is not "4.0"."""
    digits = next((d for d in range(1, 9) if math.ceil(round(value, d)) == math.ceil(value)), 9)
    return f"{value:,.{digits}f}"


def share(part: float, whole: float) -> str:
    """A percentage, rounded down so that only the whole is 100%."""
    return f"{math.floor(1000 * part / whole + 1e-9) / 10:g}%"


def percent(part: float) -> str:
    """Format a fraction as a whole percentage, or to two significant digits below 10%."""
    return f"{part:.0%}" if part >= 0.1 else f"{100 * part:.2g}%"


def how_surely(confidence: float | None) -> str:
    """The clause ", with probability 99%" for a bound, or "" if it is certain or unproven."""
    if confidence is None or confidence == 1:
        return ""
    return f", with probability {min(100 * confidence, 99.9999999999):.12g}%"  # never 100%


def praise(right: bool) -> str:
    return "Right." if right else "Not quite."
