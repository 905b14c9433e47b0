"""A warning that a scene may not be what its file meant, and the edits that can mend one."""

from dataclasses import dataclass

from viewer.wording import Noun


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


@dataclass(frozen=True)
class By:
    """Keep the groups of a column apart, as --by does."""

    column: str


@dataclass(frozen=True)
class OpenEnds:
    """Separate the intervals or boxes that only abut, as --open-ends does."""


Remedy = MergeDuplicates | Scale | Where | By | OpenEnds


@dataclass(frozen=True)
class SceneWarning:
    """A warning about a scene. Only its `advice` may mention a command-line flag.

    A report shows only the finding, and the window adds a button for the `remedy`. A finding that
    mentions shapes is a template for `Noun.fill`, and `noun` is their default name.
    """

    finding: str
    advice: str = ""
    remedy: Remedy | None = None
    noun: Noun | None = None

    def about(self, noun: Noun | None = None) -> str:
        """The finding, with this name for the shapes."""
        return (noun or self.noun).fill(self.finding) if self.noun else self.finding

    @property
    def text(self) -> str:
        return f"{self.about().removesuffix('.')}; {self.advice}." if self.advice else self.about()

    def __str__(self) -> str:
        return self.text
