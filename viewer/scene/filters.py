"""Which rows of a table are kept. `viewer.files.rows` applies these to a scene."""

import re
from dataclasses import dataclass, replace

from viewer.wording import quoted

OPERATORS = ("=", "!=", "<", "<=", ">", ">=")
SIGNS = dict(zip("=≠<≤>≥", OPERATORS, strict=True))
_CONDITION = re.compile(r"(.+?)(!=|<=|>=|==?|<|>)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Condition:
    column: str  # a name, or a number from 1
    operator: str  # one of OPERATORS
    value: str

    def __str__(self) -> str:
        """The condition in the syntax of --where."""
        bare = self.value == _unquoted(self.value) and not self.value.startswith("=")
        value = self.value if bare else f'"{self.value}"'
        return f"{self.column}{self.operator}{value}"

    @property
    def in_print(self) -> str:
        """The condition for display, such as "range ≤ 20000"."""
        sign = next(sign for sign, operator in SIGNS.items() if operator == self.operator)
        return f"{self.column} {sign} {self.value or '(blank)'}"


@dataclass(frozen=True)
class Filters:
    """A row is kept if it meets every condition. Duplicates are merged among those kept."""

    conditions: tuple[Condition, ...] = ()
    merge_duplicates: bool = False
    group: int | None = None  # the only one that is shown, in a scene that has groups

    def __bool__(self) -> bool:
        return bool(self.conditions) or self.merge_duplicates or self.group is not None

    def __or__(self, more: "Filters") -> "Filters":
        conditions = tuple(dict.fromkeys(self.conditions + more.conditions))
        return Filters(conditions, self.merge_duplicates or more.merge_duplicates, self.group)

    def includes(self, others: "Filters") -> bool:
        return self | others == self

    def without(self, lifted: Condition) -> "Filters":
        return replace(self, conditions=tuple(c for c in self.conditions if c != lifted))


def parse_condition(text: str) -> Condition:
    """Read "radio=LTE" or "range < 20000". The text is only split, never evaluated."""
    found = _CONDITION.fullmatch(text.strip())
    if not found:
        raise ValueError(
            f"{quoted(text)} is no condition: give a column, one of {' '.join(OPERATORS)} and a "
            "value, as in radio=LTE or 'range<20000'"
        )
    column, operator, value = found.groups()
    return Condition(column.strip(), operator.replace("==", "="), _unquoted(value))


def _unquoted(value: str) -> str:
    value = value.strip()
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] in "\"'" else value
