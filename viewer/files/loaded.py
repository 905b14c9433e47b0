"""What reading a file gives: the scene, notes on how it was read, and warnings with remedies."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from viewer.files.options import ReadOptions
from viewer.scene.scene import Scene
from viewer.scene.settings import Settings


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
    """Part the intervals or boxes that only meet, as --open-ends does."""


Remedy = MergeDuplicates | Scale | Where | By | OpenEnds


@dataclass(frozen=True)
class Caution:
    """A warning that the scene may not be what its file meant. `Warning` is Python's own name."""

    text: str
    remedy: Remedy | None = None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Loaded:
    scene: Scene
    settings: Settings | None = None  # only a scene file has them
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    skipped_lines: Sequence[int] = ()  # rows without a place or a size, and bad ones
    options: ReadOptions = field(default_factory=ReadOptions)  # by which it was read
    is_recovered: bool = False  # from an autosaved copy, so no options read its source as this
    on_regions: bool = False  # it opens on its regions, even if it has settings

    @property
    def skipped(self) -> int:
        return len(self.skipped_lines)
