"""The link from a scene's shapes to the rows of the table that they were read from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from numpy.typing import NDArray

from algorithms.arrays import Ints, Mask
from viewer.scene.groups import Groups
from viewer.scene.table import Table


@dataclass(frozen=True, eq=False)
class Origin:
    table: Table
    used: tuple[int, ...]  # the columns that gave place, size and label
    rows: Ints  # of each disk; −1 for one that was added
    edited: Mask  # the disks that their rows no longer describe
    decimal_mark: str = "."
    saved_name: str = ""  # of the imported file, as a scene file remembers it
    roles: Mapping[str, int] = field(default_factory=dict)  # each role's column, where known
    metres_assumed: bool = False  # the sizes had no unit
    size_unit: str | None = None  # of the bare numbers in the column of sizes, where known
    groups: Groups | None = None

    @property
    def per_disk(self) -> tuple[NDArray[Any], ...]:
        return self.rows, self.edited, *([self.groups.codes] if self.groups else [])

    def changed(self, change: Callable[..., NDArray[Any]], *others: Sequence[Any]) -> "Origin":
        """A copy with `change` mapped over the `per_disk` arrays, zipped with any `others`."""
        rows, edited, *codes = map(change, self.per_disk, *others)
        groups = self.groups and replace(self.groups, codes=codes[0])
        return replace(self, rows=rows, edited=edited, groups=groups)

    @property
    def source_name(self) -> str:
        return self.table.path.name if self.table.path else self.saved_name
