"""What a report says, section by section."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSize

from algorithms import Result, progress
from algorithms.arrays import Floats, Ints
from viewer.export.report.command import repeating
from viewer.export.report.markup import (
    TEXT_WIDTH,
    THEME,
    Figure,
    Section,
    element,
    paragraph,
    table,
)
from viewer.export.report.preface import (
    how_scaled,
    warnings,
    what_touches,
    what_was_kept,
    without_flags,
)
from viewer.files import Loaded, ReadOptions
from viewer.files.rows.grouping import one_group
from viewer.files.rows.notes import scene_notes
from viewer.files.rows.scenetable import SceneTable
from viewer.files.rows.totals import Totals, total_in_print, totals
from viewer.marks import Role, Transition
from viewer.render.canvas.camera import Camera, Screen
from viewer.render.canvas.maps import latitude, longitude
from viewer.render.canvas.picture import paint_picture
from viewer.render.lengths import length, sizes
from viewer.render.map.framing import overview
from viewer.render.surface import Stroke, Surface
from viewer.render.text import plain
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.atlas import CREDIT
from viewer.scene.regions import GIANT_MEMBER, Region, describe, regions_shown, span_of
from viewer.scene.table import cell
from viewer.views.regions import regions_frame
from viewer.wording import Noun, agree, at_most, counted, decimal, how_surely, parse_noun

OVERVIEW, CLOSE_UP = QSize(TEXT_WIDTH, 400), QSize(TEXT_WIDTH, 360)
ROWS_TOGETHER = 20  # of the table; they fit on a page even if each takes two lines
MOST_CATEGORIES = 12  # a column with more distinct values holds names, not categories
MOST_COLUMNS, MOST_VALUES, MOST_LABELS = 3, 5, 5
MOST_LEFT_OUT, MOST_LEFT_OUT_FIRST = 100, 5  # regions: in their table, and on the first page
MOST_LABELLED = 30  # shapes in a scene; among more, their labels would hide the map
LONGEST_VALUE = 40
ROWS_JUDGED = 1000  # to tell which columns hold categories


@dataclass(frozen=True)
class ReportOptions:
    title: str | None = None
    noun: Noun | None = None  # for the shapes
    sums: Sequence[str] = ()  # columns to add up
    breakdowns: Sequence[str] = ()  # columns to count the members by; if none, some are chosen

    def check(self, scene: Scene) -> None:
        """Raise ValueError now if a column will not do, rather than after a long search."""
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
    def title(self) -> str:
        of = f" of {self.source.name}" if self.source and self.source.name != "-" else ""
        return self.options.title or f"The densest regions{of}"

    @property
    def noun(self) -> Noun:
        return self.options.noun or self.loaded.scene.kind.noun

    @cached_property
    def left_out(self) -> list[Result]:
        """The regions that a list of separate ones passed over, the densest first."""
        found = [each for r in self.regions[-1:] for each in (*r.left_out, *r.left_out_after)]
        return sorted(found, key=lambda result: -result.density)

    @cached_property
    def totals(self) -> Totals:
        return totals(self.loaded.scene, self.options.sums)

    @cached_property
    def breakdowns(self) -> list[tuple[str, Sequence[str], Ints]]:
        """For each column: its name, its distinct values, and which of them each disk has."""
        table = SceneTable(self.loaded.scene)
        columns = [*map(table.find, self.options.breakdowns)] or _category_columns(
            self.loaded.scene
        )
        return [
            (table.names[column], [*cells.texts, ""], table.by_disk(cells.codes, -1))
            for column, cells in zip(columns, map(table.cells, columns), strict=True)
        ]


def sections(report: Report, out: str) -> Iterator[Section]:
    """`out` is the name of the report's own file."""
    from importlib.metadata import version  # slow, so not for every launch

    loaded, scene, regions, noun = report.loaded, report.loaded.scene, report.regions, report.noun
    yield [
        element("h1", report.title),
        paragraph(_finding(report), "lead"),
        paragraph(" ".join([*what_was_kept(loaded, noun), *what_touches(scene, noun)])),
        *(paragraph(text, "warning") for text in how_scaled(loaded)),
        *map(paragraph, _listing(report)),
        *(paragraph(f"Warning: {text}", "warning") for text in warnings(loaded, regions, noun)),
        _figure(report, OVERVIEW, None),
    ]
    header = ["Region", noun.plural.capitalize()]
    header += [f"Sum of {_short(name)}" for name in report.totals.by_disk]
    header += ["Touching pairs", "Density", "Could be denser?"]
    for first in range(0, len(regions), ROWS_TOGETHER):
        yield [table(header, [_row(report, r) for r in regions[first : first + ROWS_TOGETHER]])]
    yield [element("h2", "What the figures mean"), *map(paragraph, _meaning(report))]
    yield from _left_out_sections(report)
    for done, region in enumerate(regions):
        progress.report("Writing the report", done / len(regions))
        yield _region_section(report, region)
    mapped = scene.projection and scene.projection.body == "earth"
    credit = f"Made by densedisks {version('densedisks')}. {CREDIT if mapped else ''}"
    yield [element("h2", "The data"), *map(paragraph, _data(report))]
    yield [element("h2", "To repeat this"), *_repeat(report, out), paragraph(credit, "quiet")]


def _finding(report: Report) -> str:
    scene, noun = report.loaded.scene, report.noun
    among = noun.count(len(scene))
    if not report.regions:
        return f"No two {noun.plural} touch among the {among}, so there is no region."
    first, count = report.regions[0], counted(len(report.regions), "region")
    where, density = [f"at {first.place}"] if first.place else [], first.result.density
    where = where if first.group is None else [f"in {first.name}"]
    aside = " ".join(where + _when(scene, first))
    return (
        f"{count} among {among}. The first{f', {aside},' if aside else ''} has "
        f"{noun.count(len(first.members))}. On average each touches {2 * density:,.1f} of the "
        f"others. {first.bound_in_words(noun)}"
    )


def _when(scene: Scene, region: Region) -> list[str]:
    """Such as "from 2019-03-05 17:20:01 to 19:02:40"; nothing but for intervals."""
    if not (span := span_of(scene, region)):
        return []
    start, end = span
    day, _, clock = end.partition(" ")
    is_same_day = clock and start.startswith(f"{day} ")
    return [f"from {start} to {clock if is_same_day else end}"]


def _name(scene: Scene, region: Region) -> str:
    return ", ".join([region.name] * region.is_named + _when(scene, region))


def _listing(report: Report) -> Iterator[str]:
    if report.run.get("separate") and report.regions:
        yield "Only separate regions are listed: one that touches an earlier region is left out."
    if left_out := report.left_out:
        first = left_out[:MOST_LEFT_OUT_FIRST]
        named = (f"{_where(report, each)}, density {decimal(each.density)}" for each in first)
        more = len(left_out) - len(first)
        yield f"Left out: {'; '.join(named)}" + (f"; and {more:,} more." if more else ".")


def _left_out_sections(report: Report) -> Iterator[Section]:
    header = ["Where", report.noun.plural.capitalize(), "Touching pairs", "Density"]
    rows = [
        [_where(report, each), f"{len(each.members):,}", f"{each.edges:,}", decimal(each.density)]
        for each in report.left_out[:MOST_LEFT_OUT]
    ]
    why = report.noun.fill(
        "Each of these has a {disk} that touches a region found earlier, which may itself be in "
        "this table. One far-reaching {disk} is enough, so it can still be a place of its own."
    )
    if len(rows) < len(report.left_out):
        why += f" These are the densest {len(rows)} of {len(report.left_out):,}."
    opening: Section = [element("h2", "Regions that were left out"), paragraph(why)]
    for first in range(0, len(rows), ROWS_TOGETHER):
        yield [*([] if first else opening), table(header, rows[first : first + ROWS_TOGETHER])]


def _where(report: Report, result: Result) -> str:
    """The name of a region that has no number."""
    region = describe(scene := report.loaded.scene, result, 0)
    return _name(scene, region) or f"around {_centre(scene, region)}"


def _row(report: Report, region: Region) -> list[str]:
    result, bound = region.result, region.result.upper_bound
    limit = "unknown" if bound is None else "no" if region.is_optimal else f"up to {at_most(bound)}"
    name = _name(report.loaded.scene, region).removeprefix("from ")
    return [
        f"{region.number}. {name}" if name else region.title,
        f"{len(result.members):,}",
        *map(total_in_print, report.totals.of(region.members).values()),
        f"{result.edges:,}",
        decimal(result.density),
        limit,
    ]


def _meaning(report: Report) -> Iterator[str]:
    noun = report.noun
    yield noun.fill(
        "The density of a group is its touching pairs divided by its {disks}: half the number of "
        "others that a member touches, on average. Region 1 is the largest connected part of the "
        "densest group that was found. Its {disks} are then set aside, and the next region is "
        "found among the rest. So outlines may overlap, but no {disk} is in two regions."
    )
    chances = [region.result.confidence for region in report.regions]
    if proven := [chance for chance in chances if chance is not None]:
        yield noun.fill(
            "{Disks}, pairs and densities are counted exactly. “Could be denser?” says whether "
            "the search may have missed a denser group among the {disks} not yet set aside, and "
            "how dense at most. “No” means that there is none. These answers all hold"
            f"{how_surely(min(proven)) or ' for certain'}."
        )
    if report.options.sums:
        merged = ", also those that count as one" * report.loaded.scene.filters.merge_duplicates
        yield f"A sum adds up all the region's {noun.plural}{merged}. A blank adds nothing."


def _data(report: Report) -> Iterator[str]:
    loaded, source = report.loaded, report.source
    name = source and ("standard input" if source.name == "-" else source.name)
    notes = (without_flags(note) for note in loaded.notes if note not in scene_notes(loaded.scene))
    yield " ".join([f"Source: {name or 'shapes made in the window'}.", *notes])
    if groups := loaded.scene.groups:
        yield (
            f"A picture shows only the rows that share their {groups.column} with its region; "
            "the first picture, with region 1."
        )


def _region_section(report: Report, region: Region) -> Section:
    scene, result, noun = report.loaded.scene, region.result, report.noun
    pairs = counted(result.edges, "touching pair")
    found = (
        f"{noun.count(len(result.members))} with {pairs}, a density of {decimal(result.density)}."
    )
    sums = report.totals.of(region.members).items()
    figures = [found, *(f"Sum of {_short(name)}: {total_in_print(v)}." for name, v in sums)]
    details = *_centre_and_sizes(scene, region), *_counts(report, region), *_labels(scene, region)
    name = _name(scene, region)
    return [
        element("h2", f"Region {region.number}" + f": {name}" * bool(name)),
        paragraph(" ".join([*figures, region.bound_in_words(noun)])),
        paragraph(" ".join(details), "quiet"),
        _figure(report, CLOSE_UP, region),
    ]


def _repeat(report: Report, out: str) -> Section:
    run = {"regions": max(len(report.regions), 1), **report.run, **report.options.flags}
    if report.source is None or report.loaded.scene.is_edited:
        advice = "No file holds this very scene. Save it as scene.json, and then run:"
        command = repeating("scene.json", out, ReadOptions(), run)
    else:
        piped = report.source.name == "-"
        advice = "With the same standard input, run:" if piped else "In the file's folder, run:"
        command = repeating(report.source.name, out, report.loaded.options, run)
    return [paragraph(advice), element("pre", command)]


def _figure(report: Report, size: QSize, chosen: Region | None) -> Figure:
    width, height = size.width(), size.height()

    def paint(surface: Surface) -> None:
        subject = chosen or next(iter(report.regions), None)
        scene = one_group(report.loaded.scene, subject.group if subject else None)
        regions = regions_shown(scene, report.loaded.scene, report.regions)
        own = next((r for r in regions if chosen and r.number == chosen.number), None)
        frame = regions_frame(scene, regions, own.number if own else None)
        if not regions:
            frame = replace(frame, legend={Role.FADED: report.noun.singular})
        if own or len(regions) > 1:
            corners = np.vstack([_extent(scene, each) for each in ([own] if own else regions)])
            view = Viewport.framing(scene.disks, corners, width, height)
        else:  # framed alone, it would only repeat its close-up
            view = overview(scene, regions, width, height)
        surface.box(view.rect, THEME.card)
        if len(scene) > MOST_LABELLED:
            scene = replace(scene, labels=None)
        screen = Screen(
            scene, Camera(view.resized), view.width, view.height, THEME, noun=report.noun
        )
        paint_picture(surface, Transition.still(frame), screen)
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * (width - 1, height - 1)
        surface.path(corners + 0.5, Stroke(THEME.border))

    return Figure(size, paint, f"A close-up of region {chosen.number}" if chosen else "All regions")


def _extent(scene: Scene, region: Region) -> Floats:
    """Points that a picture of it must show: intervals are shown from end to end."""
    if not scene.kind.lane:
        return region.outline
    ends = np.concatenate([column[region.members] for column in scene.columns()])
    return np.vstack(
        [region.outline, [(x, region.outline[0, 1]) for x in (ends.min(), ends.max())]]
    )


def _centre(scene: Scene, region: Region) -> str:
    x, y = region.centre
    if scene.geography:
        return f"{latitude(y, '.4f')} {longitude(x, '.4f')}"
    return ", ".join(map("{} {}".format, scene.kind.axes, scene.kind.coordinates(x, y)))


def _centre_and_sizes(scene: Scene, region: Region) -> Iterator[str]:
    kind = scene.kind
    radii = sizes(scene)[region.members]
    least, median, most = (length(scene, r) for r in np.quantile(radii, (0, 0.5, 1)))
    if not kind.lane:
        yield f"Centre: {_centre(scene, region)}."
    if least == most:
        yield f"Every {kind.length_noun} is {least}."
    else:
        name = kind.length_noun.plural.capitalize()
        yield f"{name} run from {least} to {most}, with a median of {median}."
    if strays := region.strays:
        yield (
            f"{counted(strays, 'member')} {agree(strays, 'reaches', 'reach')} in from beyond the "
            f"outline, with a {kind.size_noun} over {GIANT_MEMBER} times the median."
        )


def _category_columns(scene: Scene) -> list[int]:
    """The first columns that have a few values among the rows that were kept."""
    if (origin := scene.origin) is None:
        return []
    rows = origin.rows[origin.rows >= 0]
    sample = list(origin.table.rows(rows[:: len(rows) // ROWS_JUDGED + 1]))
    unused = (column for column in range(origin.table.width) if column not in origin.used)
    return [c for c in unused if _are_categories({cell(row, c).strip() for row in sample})][
        :MOST_COLUMNS
    ]


def _counts(report: Report, region: Region) -> Iterator[str]:
    """For each column that is broken down, how many members have each value."""
    for name, values, codes in report.breakdowns:
        count = Counter(values[code] for code in codes[region.members].tolist())
        if not any(count):  # all blank
            continue
        common = count.most_common(MOST_CATEGORIES if report.options.breakdowns else MOST_VALUES)
        if rest := len(region.members) - sum(number for _, number in common):
            common.append(("others", rest))
        parts = (f"{_short(value) or 'blank'} ({number:,})" for value, number in common)
        yield f"By {_short(name)}: {', '.join(parts)}."


def _labels(scene: Scene, region: Region) -> Iterator[str]:
    """The first few, unless they are mere numbers."""
    names = [_short(scene.label(disk)) for disk in region.members[:MOST_LABELS]]
    if any(map(_is_word, names)):
        names = [name for name in names if name]
        rest = len(region.members) - len(names)
        yield f"Members: {'; '.join(names)}" + (f"; and {rest:,} more." if rest else ".")


def _are_categories(values: set[str]) -> bool:
    return 1 < len(values) <= MOST_CATEGORIES and 2 * sum(map(_is_word, values)) >= len(values)


def _is_word(text: str) -> bool:
    return sum(map(str.isalpha, text)) > sum(map(str.isdigit, text)) or text[:1].isalpha()


def _short(text: str) -> str:
    text = plain(text)
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"
