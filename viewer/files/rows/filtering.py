"""Filters applied to a scene. The disks that they leave out stay with it, hidden."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from algorithms.progress import report
from viewer.errors import FileError
from viewer.files.dates import Calendar, is_time
from viewer.files.options import DECIMALS, ReadOptions
from viewer.files.rows.cells import Cells, read_cells
from viewer.files.rows.scenetable import SceneTable, find_column, size_unit
from viewer.files.tables.numerals import is_missing, mostly, parse_number
from viewer.files.units import ratio, unit_on_body
from viewer.scene.filters import Condition, Filters
from viewer.scene.scene import Scene
from viewer.scene.sphere import Covered
from viewer.scene.table import SAMPLE, Table
from viewer.wording import counted, quoted

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MAX_SHOWN, _MAX_OFFERED = 8, 200  # values, in a sentence and in a list


def filtered(scene: Scene, filters: Filters, needs_map: bool = True) -> Scene:
    """The scene with its filters replaced by these.

    Raises ValueError if a column is unknown, or if nothing is left.
    """
    plain = dict.fromkeys(_in_file_unit(scene, condition) for condition in filters.conditions)
    filters = replace(filters, conditions=tuple(plain))
    if filters != scene.filters:
        whole = scene.whole()
        kept = kept_by(whole, filters)
        if whole.groups and filters.group is not None:
            codes = whole.groups.codes
            if filters.group not in codes[kept]:
                filters = replace(filters, group=replace(whole.groups, codes=codes[kept]).fullest())
            kept &= codes == filters.group
        scene = whole.hiding(~kept, filters).centred()
    if needs_map and scene.geography and not scene.geography.mapped:
        raise Covered
    return scene


def rows_kept(table: Table, options: ReadOptions) -> Mask:
    """The raw rows that the filters keep. A condition with a unit needs a scene, so is skipped."""
    kept, names = np.ones(len(table), bool), list(map(table.name, range(table.width)))
    mark = DECIMALS.get(options.decimal or "", "," if table.dialect.separator == ";" else ".")
    for condition in options.where:
        if not ((numeral := parse_number(condition.value)) and numeral.unit):
            cells = read_cells(table, find_column(names, condition.column), mark)
            kept &= _matching_texts(cells, condition)[cells.codes]
    return kept


def kept_by(whole: Scene, filters: Filters) -> Mask:
    """The disks that the filters keep, ignoring the choice of group."""
    kept = _matching_all(whole, filters.conditions)
    if filters.merge_duplicates:
        firsts = first_identical(whole, np.flatnonzero(kept))
        kept[kept] = firsts == np.arange(len(firsts))
    return kept


def _in_file_unit(scene: Scene, condition: Condition) -> Condition:
    """Convert range<20km to range<20000, which shows how it was read and is stable when saved."""
    numeral = parse_number(condition.value)
    if not (numeral and numeral.unit) or numeral.square:
        return condition
    scene_table = SceneTable(scene)
    if not (unit := _unit_of(scene, scene_table.find(condition.column))):
        return condition
    body = scene.geography.body_radius if scene.geography else math.nan
    factor = ratio(unit_on_body(numeral.unit, body), unit_on_body(unit, body), body)
    mark = scene_table.origin.decimal_mark
    value = factor * numeral.value(mark)
    written = f"{value:.12g}".replace(".", mark)
    return replace(condition, value=written) if math.isfinite(value) else condition


def _unit_of(scene: Scene, column: int) -> str | None:
    """The unit of a radius or diameter column, if no cell has another unit; otherwise None."""
    roles, unit = scene.origin.roles if scene.origin else {}, size_unit(scene)
    if not unit or column not in (roles.get("radius"), roles.get("diameter")):
        return None
    texts = SceneTable(scene).cells(column).texts
    numerals = filter(None, (parse_number(text) for text in texts if not text[-1:].isdigit()))
    return unit if all(numeral.unit in (None, unit) for numeral in numerals) else None


def _matching(scene_table: SceneTable, condition: Condition) -> Mask:
    """The disks whose rows meet the condition. A hand-drawn disk always does."""
    cells = scene_table.cells(scene_table.find(condition.column))
    return scene_table.by_disk(_matching_texts(cells, condition)[cells.codes], True)


@dataclass(frozen=True)
class ColumnSummary:
    commonest: list[tuple[str, int]]  # values with their counts of rows, in the order to offer them
    distinct: int
    span: tuple[str, str] | None  # the least and the greatest, if they are many numbers
    unit: str | None = None

    def __str__(self) -> str:
        if self.span:
            is_bare = self.unit and self.span[1][-1].isdigit()
            return "numbers from {} to {}".format(*self.span) + (f" {self.unit}" if is_bare else "")
        more = f" and {self.distinct - _MAX_SHOWN:,} more" if self.distinct > _MAX_SHOWN else ""
        named = ", ".join(quoted(text) for text, _ in self.commonest[:_MAX_SHOWN])
        return named + more or "nothing"


def summarise(scene: Scene, column: int) -> ColumnSummary:
    """Summarise a column over the rows that the filters on other columns keep."""
    scene_table = SceneTable(scene.whole())
    kept = np.ones(len(scene_table.origin.rows), bool)
    for condition in scene.filters.conditions:
        if scene_table.find(condition.column) != column:
            kept &= _matching(scene_table, condition)
    return replace(_summary_among(scene_table, column, kept), unit=_unit_of(scene, column))


def _summary_among(scene_table: SceneTable, column: int, among: Mask) -> ColumnSummary:
    cells, codes = scene_table.cells(column), scene_table.codes(column)[among]
    counts = np.bincount(codes[codes >= 0])
    present = np.flatnonzero(counts)
    numbers, span = cells.numbers[present], None
    offered = present[np.argsort(-counts[present], kind="stable")[:_MAX_OFFERED]]
    if len(present) > _MAX_SHOWN and not np.isnan(numbers).all():
        low, high = present[np.nanargmin(numbers)], present[np.nanargmax(numbers)]
        span = cells.texts[low], cells.texts[high]
        offered = offered[np.argsort(cells.numbers[offered], kind="stable")]
    return ColumnSummary([(cells.texts[i], int(counts[i])) for i in offered], len(present), span)


def _matching_all(scene: Scene, conditions: tuple[Condition, ...]) -> Mask:
    kept = np.ones(len(scene), bool)
    for condition in conditions:
        scene_table = SceneTable(scene)
        left = kept & _matching(scene_table, condition)
        if not left.any():
            column = scene_table.find(condition.column)
            rows = counted(kept.sum(), "row") + ("" if kept.all() else " that the others keep")
            raise ValueError(
                f"the filter {condition} leaves nothing: in the {rows}, "
                f"{scene_table.names[column]} holds {_summary_among(scene_table, column, kept)}"
            )
        kept = left
    return kept


def _matching_texts(cells: Cells, condition: Condition) -> Mask:
    """Which distinct texts match. Numbers and times compare by value, the rest as text."""
    number = _number_in(condition.value, cells.decimal_mark) if cells.is_numeric else None
    if condition.operator not in _COMPARISONS:
        equal = _equal(cells, condition.value, number)
        return equal if condition.operator == "=" else ~equal
    compare = _COMPARISONS[condition.operator]
    if number is not None:
        return np.asarray(compare(cells.numbers, number))
    if cells.is_numeric:
        raise ValueError(
            f"in the filter {condition}, {quoted(condition.value)} is not a plain number; "
            f"give one in the unit that {condition.column} has in the file"
        )
    if _number_in(condition.value, cells.decimal_mark) is not None:
        examples = ", ".join(map(quoted, cells.texts[:3]))
        raise ValueError(
            f"the filter {condition} compares with a number, but {condition.column} holds "
            f"text, such as {examples}"
        )
    filled = [text for text in cells.texts[:SAMPLE] if not is_missing(text)]
    if is_time(condition.value) and mostly(_is_written_time, filled):
        return np.asarray(compare(*_as_seconds(cells, condition)))
    value = condition.value.casefold()
    return np.array([not is_missing(t) and compare(t.casefold(), value) for t in cells.texts], bool)


def _is_written_time(text: str) -> bool:
    """Whether it is a time other than an ISO date, which already sorts correctly as text."""
    return is_time(text) and not re.match(r"\d{4}-\d\d-\d\d", text)


def _as_seconds(cells: Cells, condition: Condition) -> tuple[Floats, float]:
    """The seconds of each distinct text (NaN if missing), and of the condition's value."""
    calendar, seconds = Calendar(), []
    calendar.learn(texts := [*cells.texts, condition.value])
    for text in texts:
        report("Reading the values")
        try:
            seconds.append(math.nan if is_missing(text) else calendar.seconds(text))
        except FileError as error:
            reason = str(error).partition("; say")[0]  # --dates is for the ends of intervals
            raise ValueError(f"in the filter {condition}, {quoted(text)} {reason}") from None
    return np.array(seconds[:-1]), seconds[-1]


def _equal(cells: Cells, value: str, number: float | None) -> Mask:
    """Which distinct texts equal the value. Case is ignored unless there is an exact match."""
    if number is not None and cells.kind != "text":
        return np.asarray(cells.numbers == number)
    if value in cells.texts:
        return np.array([text == value for text in cells.texts], bool)
    return np.array([text.casefold() == value.casefold() for text in cells.texts], bool)


def _number_in(text: str, mark: str) -> float | None:
    numeral = parse_number(text)
    return numeral.value(mark) if numeral and not numeral.unit else None


def first_identical(scene: Scene, disks: Ints) -> Ints:
    """For each disk, the index in `disks` of the first with the same position, size and group."""
    report("Merging duplicates")
    groups = [scene.groups.codes] if scene.groups else []
    keys = np.array([column[disks] for column in (*scene.disks.columns, *groups)])
    order = np.lexsort(keys)
    is_first = np.diff(keys[:, order], prepend=np.nan).any(axis=0)
    firsts = np.empty_like(order)
    firsts[order] = order[is_first][np.cumsum(is_first) - 1]
    return firsts
