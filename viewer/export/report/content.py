"""What a report says, section by section."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSize

from algorithms import progress
from viewer.export.report import members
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
from viewer.files.rows.notes import scene_notes
from viewer.render.blend import Blend
from viewer.render.canvas.picture import paint_picture
from viewer.render.map.framing import overview
from viewer.render.surface import Stroke, Surface
from viewer.render.view import View
from viewer.scene import Scene
from viewer.scene.atlas import CREDIT
from viewer.scene.regions import Region
from viewer.views.facts import is_exact
from viewer.views.nouns import worded
from viewer.views.regions import bound_in_words, regions_frame
from viewer.wording import at_most, counted, decimal, how_surely

OVERVIEW, CLOSE_UP = QSize(TEXT_WIDTH, 470), QSize(TEXT_WIDTH, 360)
HEADER = "Region", "Disks", "Edges", "Density", "Proven limit"
ROWS_TOGETHER = 30  # of the table; as many as fit on a page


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
    scene, regions, kind = report.loaded.scene, report.regions, report.loaded.scene.kind
    yield [
        element("h1", report.title),
        paragraph(kind.worded(_finding(report)), "lead"),
        *(paragraph(f"Warning: {warning}", "warning") for warning in report.loaded.warnings),
        _figure(report, OVERVIEW, None),
    ]
    for first in range(0, len(regions), ROWS_TOGETHER):
        rows = [*map(_row, regions[first : first + ROWS_TOGETHER])]
        yield [table(worded(HEADER, kind), rows, words=1)]
    yield [
        element("h2", "What the figures mean"),
        *map(paragraph, worded((*_meaning(report),), kind)),
    ]
    yield [element("h2", "The data"), *map(paragraph, _data(report))]
    for done, region in enumerate(regions):
        progress.report("Writing the report", done / len(regions))
        yield _close_look(report, region)
    mapped = scene.projection and scene.projection.body == "earth"
    credit = f"Made by densedisks {version('densedisks')}. {CREDIT if mapped else ''}"
    yield [element("h2", "To repeat this"), *_repeat(report, out), paragraph(credit, "quiet")]


def _finding(report: Report) -> str:
    among = counted(len(report.loaded.scene), "disk")
    if not report.regions:
        return f"No two disks touch among the {among}, so there is no region."
    first, count = report.regions[0], counted(len(report.regions), "region")
    where, density = f", at {first.place}," if first.place else "", first.result.density
    return (
        f"{count} among {among}. The first{where} has {counted(len(first.members), 'disk')}. On "
        f"average each touches {2 * density:,.1f} of the others, a density of {decimal(density)}. "
        f"{bound_in_words(first)}"
    )


def _row(region: Region) -> tuple[str, ...]:
    result, bound = region.result, region.result.upper_bound
    limit = "not proven" if bound is None else "reached" if is_exact(result) else at_most(bound)
    counts = f"{len(result.members):,}", f"{result.edges:,}", decimal(result.density)
    return region.title, *counts, limit


def _meaning(report: Report) -> Iterator[str]:
    yield (
        "Two disks that touch share an edge. The density of a group is its edges divided by its "
        "disks: half the number of others that a member touches, on average. Region 1 is the "
        "largest connected part of the densest group that was found. Its disks are then set "
        "aside, and region 2 is found among the rest. So outlines may overlap, but no disk is in "
        "two regions."
    )
    chances = [region.result.confidence for region in report.regions]
    if proven := [chance for chance in chances if chance is not None]:
        yield (
            "Disks, edges and densities are counted exactly. The limit is a density that no group "
            "of the disks that were left can pass; where it is “reached”, the region is as dense "
            f"as any can be. The limits all hold{how_surely(min(proven)) or ' for certain'}."
        )


def _data(report: Report) -> Iterator[str]:
    loaded, source = report.loaded, report.source
    name = source and ("standard input" if source.name == "-" else source.name)
    notes = (note for note in loaded.notes if note not in scene_notes(loaded.scene))
    yield " ".join([f"Source: {name or 'shapes made in the window'}.", *notes])
    yield _filters(loaded.scene)
    if loaded.scene.is_edited:
        yield loaded.scene.kind.worded("Disks were added, changed or deleted after it was read.")


def _filters(scene: Scene) -> str:
    if not scene.filters:
        return "Filters: none."
    filters = [*map(str, scene.filters.conditions)]
    filters += ["duplicates merged"] * scene.filters.merge_duplicates
    total = counted(len(scene) + scene.hidden_count, "disk")
    return f"Filters: {'; '.join(filters)}. They keep {len(scene):,} of {scene.kind.worded(total)}."


def _close_look(report: Report, region: Region) -> Section:
    scene, result = report.loaded.scene, region.result
    found = f"{counted(result.edges, 'edge')} on {counted(len(result.members), 'disk')}"
    bound = bound_in_words(region)
    details = [
        members.place_and_size(scene, region),
        *[scene.kind.worded(members.strays(region))] * bool(region.strays),
    ]
    details += [*members.kinds(scene, region), *members.labels(scene, region)]
    return [
        element("h2", f"Region {region.number}" + (f": {region.name}" if region.place else "")),
        paragraph(scene.kind.worded(f"Density {decimal(result.density)}: {found}. {bound}")),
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
    scene, (width, height) = report.loaded.scene, (size.width(), size.height())

    def paint(surface: Surface) -> None:
        frame = regions_frame(scene, report.regions, chosen.number if chosen else None)
        view = (
            View.framing(scene.disks, chosen.outline, width, height)
            if chosen
            else overview(scene, report.regions, width, height)
        )
        surface.box(view.rect, THEME.card)
        paint_picture(surface, scene, Blend.still(frame), view, THEME)
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]) * (width - 1, height - 1)
        surface.path(corners + 0.5, Stroke(THEME.border))

    return Figure(size, paint, f"A close-up of region {chosen.number}" if chosen else "All regions")
