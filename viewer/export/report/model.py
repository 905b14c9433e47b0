"""What a report is made from: a scene, its regions, and the user's options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from algorithms import Result
from algorithms.arrays import Ints
from viewer.files import Loaded
from viewer.files.rows.scenetable import SceneTable
from viewer.files.rows.totals import Totals, totals
from viewer.scene import Scene
from viewer.scene.regions import Region
from viewer.scene.table import cell
from viewer.wording import Noun, parse_noun

MAX_CATEGORIES = 12  # a column with more distinct values holds names, not categories
MAX_COLUMNS = 3
ROWS_SAMPLED = 1000  # to tell which columns hold categories


@dataclass(frozen=True)
class ReportOptions:
    title: str | None = None
    noun: Noun | None = None  # for the shapes
    sums: Sequence[str] = ()  # columns to add up
    breakdowns: Sequence[str] = ()  # columns to count the members by; if none, some are chosen

    def check(self, scene: Scene) -> None:
        """Raise ValueError for an unusable column now, rather than after a long search."""
        totals(scene, self.sums)
        for name in self.breakdowns:
            SceneTable(scene).find(name)

    @property
    def flags(self) -> dict[str, Any]:
        noun = self.noun and self.noun.plural
        if self.noun and parse_noun(self.noun.plural) != self.noun:
            noun = f"{self.noun.singular}/{noun}"
        return {"title": self.title, "noun": noun, "sum": self.sums, "breakdown": self.breakdowns}


@dataclass(frozen=True)
class Report:
    """The regions of `loaded.scene`. `run` holds the keywords of the search that found them."""

    loaded: Loaded
    regions: Sequence[Region]
    source: Path | None  # the file that was read, if any
    run: Mapping[str, Any]
    options: ReportOptions = ReportOptions()

    @property
    def scene(self) -> Scene:
        return self.loaded.scene

    @property
    def title(self) -> str:
        of = f" of {self.source.name}" if self.source and self.source.name != "-" else ""
        return self.options.title or f"The densest regions{of}"

    @property
    def noun(self) -> Noun:
        return self.options.noun or self.scene.kind.noun

    @cached_property
    def left_out(self) -> list[Result]:
        """The regions that --separate skipped, the densest first."""
        found = [each for r in self.regions[-1:] for each in (*r.left_out, *r.left_out_after)]
        return sorted(found, key=lambda result: -result.density)

    @cached_property
    def totals(self) -> Totals:
        return totals(self.scene, self.options.sums)

    @cached_property
    def breakdowns(self) -> list[tuple[str, Sequence[str], Ints]]:
        """For each column: its name, its distinct values, and each disk's index into them."""
        table = SceneTable(self.scene)
        columns = [*map(table.find, self.options.breakdowns)] or _category_columns(self.scene)
        return [
            (table.names[column], [*cells.texts, ""], table.by_disk(cells.codes, -1))
            for column, cells in zip(columns, map(table.cells, columns), strict=True)
        ]


def _category_columns(scene: Scene) -> list[int]:
    """The first columns that have a few values, mostly words, among the rows that were kept."""
    if (origin := scene.origin) is None:
        return []
    rows = origin.rows[origin.rows >= 0]
    sample = list(origin.table.rows(rows[:: len(rows) // ROWS_SAMPLED + 1]))

    def has_categories(column: int) -> bool:
        values = {cell(row, column).strip() for row in sample}
        return 1 < len(values) <= MAX_CATEGORIES and 2 * sum(map(is_word, values)) >= len(values)

    unused = (column for column in range(origin.table.width) if column not in origin.used)
    return list(filter(has_categories, unused))[:MAX_COLUMNS]


def is_word(text: str) -> bool:
    return sum(map(str.isalpha, text)) > sum(map(str.isdigit, text)) or text[:1].isalpha()
