"""What a report says, section by section."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSize

from algorithms import progress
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
from viewer.files import Loaded, ReadOptions
from viewer.files.rows.checks import warnings_about
from viewer.files.rows.grouping import one_group
from viewer.files.rows.notes import scene_notes
from viewer.marks import Transition
from viewer.render.canvas.camera import Camera, Screen
from viewer.render.canvas.maps import distance, latitude, longitude
from viewer.render.canvas.picture import paint_picture
from viewer.render.map.framing import overview
from viewer.render.surface import Stroke, Surface
from viewer.render.text import plain
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.atlas import CREDIT
from viewer.scene.regions import GIANT_MEMBER, Region, regions_shown
from viewer.scene.table import cell
from viewer.views.regions import regions_frame
from viewer.wording import agree, at_most, counted, decimal, how_surely

OVERVIEW, CLOSE_UP = QSize(TEXT_WIDTH, 470), QSize(TEXT_WIDTH, 360)
ROWS_TOGETHER = 30  # of the table; as many as fit on a page
MOST_CATEGORIES = 12  # a column with more distinct values holds names, not categories
MOST_COLUMNS, MOST_VALUES, MOST_LABELS = 3, 5, 5
LONGEST_VALUE = 40


@dataclass(frozen=True)
class Report:
    """The regions of `loaded.scene`. `run` holds the keywords of the search that found them."""

    loaded: Loaded
    regions: Sequence[Region]
    source: Path | None  # the file that was read, if any
    run: Mapping[str, Any]

    @property
    def title(self) -> str:
        named = self.source and self.source.name != "-"
        return "The densest regions" + (f" of {self.source.name}" if self.source and named else "")


def sections(report: Report, out: str) -> Iterator[Section]:
    """`out` is the name of the report's own file."""
    scene, regions = report.loaded.scene, report.regions
    header = "Region", scene.kind.noun.plural.capitalize(), "Edges", "Density", "Proven limit"
    warnings = report.loaded.warnings + warnings_about(scene, [r.result for r in regions])
    yield [
        element("h1", report.title),
        paragraph(_finding(report), "lead"),
        *(paragraph(f"Warning: {warning}", "warning") for warning in warnings),
        _figure(report, OVERVIEW, None),
    ]
    for first in range(0, len(regions), ROWS_TOGETHER):
        rows = [*map(_row, regions[first : first + ROWS_TOGETHER])]
        yield [table(header, rows)]
    yield [element("h2", "What the figures mean"), *map(paragraph, _meaning(report))]
    yield [element("h2", "The data"), *map(paragraph, _data(report))]
    for done, region in enumerate(regions):
        progress.report("Writing the report", done / len(regions))
        yield _region_section(report, region)
    mapped = scene.projection and scene.projection.body == "earth"
    credit = f"Made by densedisks {version('densedisks')}. {CREDIT if mapped else ''}"
    yield [element("h2", "To repeat this"), *_repeat(report, out), paragraph(credit, "quiet")]


def _finding(report: Report) -> str:
    noun = report.loaded.scene.kind.noun
    among = noun.count(len(report.loaded.scene))
    if not report.regions:
        return f"No two {noun.plural} touch among the {among}, so there is no region."
    first, count = report.regions[0], counted(len(report.regions), "region")
    where, density = f", at {first.place}," if first.place else "", first.result.density
    where = where if first.group is None else f", in {first.name},"
    return (
        f"{count} among {among}. The first{where} has {noun.count(len(first.members))}. On "
        f"average each touches {2 * density:,.1f} of the others, a density of {decimal(density)}. "
        f"{first.bound_in_words(noun)}"
    )


def _row(region: Region) -> tuple[str, ...]:
    result, bound = region.result, region.result.upper_bound
    limit = "not proven" if bound is None else "reached" if region.is_optimal else at_most(bound)
    counts = f"{len(result.members):,}", f"{result.edges:,}", decimal(result.density)
    return region.title, *counts, limit


def _meaning(report: Report) -> Iterator[str]:
    noun = report.loaded.scene.kind.noun
    yield noun.fill(
        "Two {disks} that touch share an edge. The density of a group is its edges divided by its "
        "{disks}: half the number of others that a member touches, on average. Region 1 is the "
        "largest connected part of the densest group that was found. Its {disks} are then set "
        "aside, and region 2 is found among the rest. So outlines may overlap, but no {disk} is in "
        "two regions."
    )
    chances = [region.result.confidence for region in report.regions]
    if proven := [chance for chance in chances if chance is not None]:
        yield noun.fill(
            "{Disks}, edges and densities are counted exactly. The limit is a density that no "
            "group of the {disks} that were left can pass; where it is “reached”, the region is as "
            f"dense as any can be. The limits all hold{how_surely(min(proven)) or ' for certain'}."
        )


def _data(report: Report) -> Iterator[str]:
    loaded, source = report.loaded, report.source
    name = source and ("standard input" if source.name == "-" else source.name)
    notes = (note for note in loaded.notes if note not in scene_notes(loaded.scene))
    yield " ".join([f"Source: {name or 'shapes made in the window'}.", *notes])
    yield _filters(loaded.scene)
    if groups := loaded.scene.groups:
        yield (
            f"Rows that differ in {groups.column} are kept apart. A picture shows only those that "
            "share it with its region; the first picture, with region 1."
        )
    if loaded.scene.kind.open_ends:
        yield loaded.scene.kind.noun.fill("{Disks} that only meet do not touch.")
    if (scene := loaded.scene).is_edited:
        yield scene.kind.noun.fill("{Disks} were added, changed or deleted after it was read.")


def _filters(scene: Scene) -> str:
    if not scene.filters:
        return "Filters: none."
    filters = [*map(str, scene.filters.conditions)]
    filters += ["duplicates merged"] * scene.filters.merge_duplicates
    total = scene.kind.noun.count(len(scene) + scene.hidden_count)
    return f"Filters: {'; '.join(filters)}. They keep {len(scene):,} of {total}."


def _region_section(report: Report, region: Region) -> Section:
    scene, result, noun = report.loaded.scene, region.result, report.loaded.scene.kind.noun
    found = f"{counted(result.edges, 'edge')} on {noun.count(len(result.members))}"
    bound = region.bound_in_words(noun)
    details = (s for part in (_centre_and_sizes, _categories, _labels) for s in part(scene, region))
    return [
        element("h2", f"Region {region.number}" + (f": {region.name}" if region.is_named else "")),
        paragraph(f"Density {decimal(result.density)}: {found}. {bound}"),
        paragraph(" ".join(details), "quiet"),
        _figure(report, CLOSE_UP, region),
    ]


def _repeat(report: Report, out: str) -> Section:
    run = {"regions": max(len(report.regions), 1), **report.run}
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
        view = (
            Viewport.framing(scene.disks, own.outline, width, height)
            if own
            else overview(scene, regions, width, height)
        )
        surface.box(view.rect, THEME.card)
        screen = Screen(scene, Camera(view.resized), view.width, view.height, THEME)
        paint_picture(surface, Transition.still(frame), screen)
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * (width - 1, height - 1)
        surface.path(corners + 0.5, Stroke(THEME.border))

    return Figure(size, paint, f"A close-up of region {chosen.number}" if chosen else "All regions")


def _centre_and_sizes(scene: Scene, region: Region) -> Iterator[str]:
    x, y = region.centre
    kind = scene.kind
    centre = ", ".join(map("{} {}".format, kind.axes, kind.coordinates(x, y)))
    if scene.geography:
        centre = f"{latitude(y, '.4f')} {longitude(x, '.4f')}"
    radii = (scene.geography.radius if scene.geography else scene.disks.sizes)[region.members]
    least, median, most = (_length(scene, r) for r in np.quantile(radii, (0, 0.5, 1)))
    yield f"Centre: {centre}."
    if least == most:
        yield f"Every {kind.length_noun} is {least}."
    else:
        sizes = kind.length_noun.plural.capitalize()
        yield f"{sizes} run from {least} to {most}, with a median of {median}."
    if strays := region.strays:
        yield (
            f"{counted(strays, 'member')} {agree(strays, 'reaches', 'reach')} in from beyond the "
            f"outline, with a {kind.size_noun} over {GIANT_MEMBER} times the median."
        )


def _categories(scene: Scene, region: Region) -> Iterator[str]:
    """For each column that has only a few values, how many members have each."""
    if scene.origin is None:
        return
    table, rows = scene.origin.table, scene.origin.rows[region.members]
    unused = (column for column in range(table.width) if column not in scene.origin.used)
    columns = [c for c in unused if _are_categories({cell(row, c) for row in table.sample})]
    counts = {column: Counter[str]() for column in columns[:MOST_COLUMNS]}
    for row in table.rows(rows[rows >= 0]) if counts else ():
        for column, count in counts.items():
            count[cell(row, column).strip()] += 1
    for column, count in counts.items():
        if not any(count):  # all blank
            continue
        common = count.most_common(MOST_VALUES)
        if rest := len(rows) - sum(number for _, number in common):
            common.append(("others", rest))
        parts = (f"{_short(value) or 'blank'} {number:,}" for value, number in common)
        yield f"By {_short(table.name(column))}: {', '.join(parts)}."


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


def _length(scene: Scene, value: float) -> str:
    if scene.projection is None:
        return scene.kind.length(value)
    metres = value * (scene.grid.metres_per_unit() if scene.grid else 1)
    return distance(float(f"{metres:.3g}"))
