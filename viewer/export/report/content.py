"""What a report says, section by section."""

from collections.abc import Iterator

from algorithms import Result, progress
from viewer.export.report.command import how_to_repeat
from viewer.export.report.figures import figure
from viewer.export.report.markup import (
    Section,
    element,
    paragraph,
    tables,
)
from viewer.export.report.members import centre, details, first_few, short
from viewer.export.report.model import Report
from viewer.export.report.preface import (
    how_scaled,
    warnings,
    what_touches,
    what_was_kept,
)
from viewer.files.rows.notes import scene_notes
from viewer.files.rows.totals import total_in_print
from viewer.scene import Scene
from viewer.scene.atlas import CREDIT
from viewer.scene.regions import Region, describe, span_of
from viewer.wording import at_most, counted, decimal, how_surely

MAX_LEFT_OUT, MAX_LEFT_OUT_FIRST = 100, 5  # regions listed in the table, and on the first page


def sections(report: Report, out: str) -> Iterator[Section]:
    """`out` is the name of the report's own file."""
    from importlib.metadata import version  # slow, so not for every launch

    loaded, scene, regions, noun = report.loaded, report.scene, report.regions, report.noun
    yield [
        element("h1", report.title),
        paragraph(_finding(report), "lead"),
        paragraph(" ".join([*what_was_kept(loaded, noun), *what_touches(scene, noun)])),
        *(paragraph(text, "warning") for text in how_scaled(scene)),
        *map(paragraph, _left_out_notes(report)),
        *(paragraph(f"Warning: {text}", "warning") for text in warnings(loaded, regions, noun)),
        figure(report),
    ]
    header = ["Region", noun.plural.capitalize()]
    header += [f"Sum of {short(name)}" for name in report.totals.by_disk]
    header += ["Touching pairs", "Density", "Could be denser?"]
    yield from tables(header, [_row(report, region) for region in regions])
    yield [element("h2", "What the figures mean"), *map(paragraph, _meaning(report))]
    yield from _left_out_sections(report)
    for done, region in enumerate(regions):
        progress.report("Writing the report", done / len(regions))
        yield _region_section(report, region)
    mapped = scene.projection and scene.projection.body == "earth"
    credit = f"Made by densedisks {version('densedisks')}. {CREDIT if mapped else ''}"
    yield [element("h2", "The data"), *map(paragraph, _data(report))]
    yield [element("h2", "To repeat this"), *how_to_repeat(report, out), paragraph(credit, "quiet")]


def _finding(report: Report) -> str:
    scene, noun = report.scene, report.noun
    among = noun.count(len(scene))
    if not report.regions:
        return f"No two {noun.plural} touch among the {among}, so there is no region."
    first, count = report.regions[0], counted(len(report.regions), "region")
    place = f"in {first.name}" if scene.groups else f"at {first.place}"
    where = [place] if first.is_named else []
    aside, density = " ".join(where + _time_span(scene, first)), first.result.density
    return (
        f"{count} among {among}. The first{f', {aside},' if aside else ''} has "
        f"{noun.count(len(first.members))}. On average each touches {2 * density:,.1f} of the "
        f"others. {first.bound_in_words(noun)}"
    )


def _time_span(scene: Scene, region: Region) -> list[str]:
    """A one-item list such as ["from 2019-03-05 17:20:01 to 19:02:40"]. Empty unless intervals."""
    if not (span := span_of(scene, region)):
        return []
    start, end = span
    day, _, clock = end.partition(" ")
    is_same_day = clock and start.startswith(f"{day} ")
    return [f"from {start} to {clock if is_same_day else end}"]


def _name(scene: Scene, region: Region) -> str:
    return ", ".join(([region.name] if region.is_named else []) + _time_span(scene, region))


def _left_out_notes(report: Report) -> Iterator[str]:
    if report.run.get("separate") and report.regions:
        yield "Only separate regions are listed: one that touches an earlier region is left out."
    if left_out := report.left_out:
        first = left_out[:MAX_LEFT_OUT_FIRST]
        named = [f"{_place(report, each)}, density {decimal(each.density)}" for each in first]
        yield f"Left out: {first_few(named, len(left_out))}"


def _left_out_sections(report: Report) -> Iterator[Section]:
    header = ["Where", report.noun.plural.capitalize(), "Touching pairs", "Density"]
    rows = [
        [_place(report, each), f"{len(each.members):,}", f"{each.edges:,}", decimal(each.density)]
        for each in report.left_out[:MAX_LEFT_OUT]
    ]
    why = report.noun.fill(
        "Each of these has a {disk} that touches a region found earlier, which may itself be in "
        "this table. One far-reaching {disk} is enough, so it can still be a place of its own."
    )
    if len(rows) < len(report.left_out):
        why += f" These are the densest {len(rows)} of {len(report.left_out):,}."
    return tables(header, rows, element("h2", "Regions that were left out"), paragraph(why))


def _place(report: Report, result: Result) -> str:
    """Name a left-out region, which has no number, by its place."""
    region = describe(scene := report.scene, result, 0)
    return _name(scene, region) or f"around {centre(scene, region)}"


def _row(report: Report, region: Region) -> list[str]:
    result, bound = region.result, region.result.upper_bound
    limit = "unknown" if bound is None else "no" if region.is_optimal else f"up to {at_most(bound)}"
    name = _name(report.scene, region).removeprefix("from ")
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
        merged = ", also those that count as one" if report.scene.filters.merge_duplicates else ""
        yield f"A sum adds up all the region's {noun.plural}{merged}. A blank adds nothing."


def _data(report: Report) -> Iterator[str]:
    loaded, source = report.loaded, report.source
    name = source and ("standard input" if source.name == "-" else source.name)
    notes = (note for note in loaded.notes if note not in scene_notes(loaded.scene))
    yield " ".join([f"Source: {name or 'shapes made in the window'}.", *notes])
    if groups := loaded.scene.groups:
        yield (
            f"A picture shows only the rows that share their {groups.column} with its region; "
            "the first picture, with region 1."
        )


def _region_section(report: Report, region: Region) -> Section:
    result, noun = region.result, report.noun
    pairs = counted(result.edges, "touching pair")
    found = (
        f"{noun.count(len(result.members))} with {pairs}, a density of {decimal(result.density)}."
    )
    sums = report.totals.of(region.members).items()
    figures = [found, *(f"Sum of {short(name)}: {total_in_print(v)}." for name, v in sums)]
    name = _name(report.scene, region)
    return [
        element("h2", f"Region {region.number}" + (f": {name}" if name else "")),
        paragraph(" ".join([*figures, region.bound_in_words(noun)])),
        paragraph(" ".join(details(report, region)), "quiet"),
        figure(report, region),
    ]
