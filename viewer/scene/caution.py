"""A warning that a scene may not be what its file meant, and what would put it right."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MergeDuplicates:
    """Keep one disk for each place and radius, as --merge-duplicates does."""


@dataclass(frozen=True)
class Scale:
    """Multiply every radius, as --scale does."""

    factor: float


@dataclass(frozen=True)
class Where:
    """Keep the rows that meet a condition, as --where does."""

    condition: str  # such as "range<20000"


Remedy = MergeDuplicates | Scale | Where


@dataclass(frozen=True)
class Caution:
    """Named so because `Warning` is Python's own."""

    text: str
    remedy: Remedy | None = None

    def __str__(self) -> str:
        return self.text
