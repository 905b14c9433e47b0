"""Rows with an impossible value: an error, unless a filter rejects them or they are skipped."""

from array import array
from collections.abc import Callable
from functools import cache

from algorithms.arrays import Ints, Mask
from viewer.errors import FileError, Unclear
from viewer.scene.table import Table
from viewer.wording import counted, listed


class BadRows:
    def __init__(self, table: Table, skip: bool, wanted: Callable[[], Mask]) -> None:
        """`wanted` gives the rows that the filters keep. It is slow, and seldom needed."""
        self.table, self.skip, self.wanted = table, skip, cache(wanted)
        self.skipped, self.unwanted = array("q"), array("q")  # lines
        self.example = ""

    def leave_out(self, rows: Ints, fault: Callable[[int], FileError]) -> None:
        """Or raise the fault of the first. What an option would settle is never skipped."""
        if not len(rows):
            return
        is_wanted = self.wanted()[rows]
        if is_wanted.any():
            error = fault(int(rows[is_wanted][0]))
            if isinstance(error, Unclear):
                raise error
            if not self.skip:
                raise Unclear(f"{error}; --skip-bad-rows leaves out such rows")
            self.example = self.example or str(error)
        self.skipped.extend(self.table.lines[rows[is_wanted]].tolist())
        self.unwanted.extend(self.table.lines[rows[~is_wanted]].tolist())

    @property
    def notes(self) -> list[str]:
        return [f"The filters also left out {self._list(self.unwanted)}."] * bool(self.unwanted)

    @property
    def warnings(self) -> list[str]:
        text = f"Skipped {self._list(self.skipped)}. In {self.example}."
        return [text] * bool(self.skipped)

    def _list(self, lines: "array[int]") -> str:
        return f"{counted(len(lines), 'bad row')}: {listed(self.table.row_noun, sorted(lines), 50)}"
