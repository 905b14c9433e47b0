"""What the commands print: the answer, for people and for programs, and a progress bar."""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

import numpy as np

from algorithms import Result
from algorithms.arrays import Ints
from algorithms.progress import watching
from viewer.files import Loaded
from viewer.files.rows.totals import Totals, total_in_print
from viewer.library.scoring import score_of
from viewer.scene import Scene
from viewer.scene.regions import Region, span_of
from viewer.scene.sphere import to_degrees, to_vectors
from viewer.scene.warnings import SceneWarning
from viewer.wording import Noun, agree, counted, share

_MAX_NAMED = 10
_CENT = Decimal("0.01")
_BAR_DELAY = 0.5  # seconds before the bar appears
_BAR_INTERVAL = 0.1  # seconds between updates
_BAR_WIDTH = 24


def print_reading(loaded: Loaded, notes: bool = True) -> None:
    if notes:
        print(*(note.replace("–", "-") for note in loaded.notes), sep="\n", flush=True)
    print_warnings(loaded.warnings)


def print_warnings(warnings: Sequence[SceneWarning | str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_json(
    loaded: Loaded,
    result: Result,
    algorithm: object,
    interrupted: bool,
    regions: Sequence[Region] | None,
    totals: Totals,
) -> None:
    answer = {
        "disks": len(loaded.scene),
        "skipped": loaded.skipped,
        "algorithm": str(algorithm),
        **_result_as_json(result, totals),
        "interrupted": interrupted,
        "notes": loaded.notes,
        "warnings": [warning.text for warning in loaded.warnings],
        "skipped_lines": list(loaded.skipped_lines),
        "members": result.members.tolist(),
    }
    if groups := loaded.scene.groups:
        answer["groups"] = [groups.names[code] for code in np.unique(groups.codes[result.members])]
    if regions is not None:
        answer["regions"] = [_region_as_json(loaded.scene, region, totals) for region in regions]
    print(json.dumps(answer, default=float))


def print_answer(scene: Scene, result: Result, algorithm: object, totals: Totals) -> None:
    size, noun = len(result.members), scene.kind.noun
    if size == 0 and result.upper_bound == 0:
        print(f"\nNo two {noun.plural} touch among the {len(scene):,}, so the density is 0.")
        return
    found = f"{counted(result.edges, 'edge')} on {size:,} of {noun.count(len(scene))}"
    print(f"\nDensity {result.density:.7g}: {found}, found by {algorithm}.")
    print(_guarantee(result))
    if not isinstance(algorithm, str):
        print(f"Score: at least {share(score_of(result), 1)} of the optimum.")
    if size:
        print(f"Members: {_members(scene, result)}.")
    for name, total in totals.of(result.members).items():
        print(f"Sum of {_printable(name)}: {total_in_print(total)}.")
    if size and (groups := scene.groups):
        codes = np.unique(groups.codes[result.members])
        titles = _first_few(codes, groups.title)
        print(f"{agree(len(codes), 'Group', 'Groups')}: {titles}.")
    if size and scene.geography:
        caps = scene.geography
        middle = to_vectors(caps.lon[result.members], caps.lat[result.members]).sum(axis=0)
        print("They lie around longitude {:.5f}, latitude {:.5f}.".format(*to_degrees(middle)))


def print_regions(
    scene: Scene,
    regions: Sequence[Region],
    algorithm: object,
    ran_out: bool,
    totals: Totals,
    separate: bool,
) -> None:
    """`ran_out` says that fewer were found than asked for, because no others exist."""
    noun = scene.kind.noun
    if not regions:
        print(f"\nNo two {noun.plural} touch among the {len(scene):,}, so there is no region.")
        return
    found = f"{counted(len(regions), 'region')} among {noun.count(len(scene))}"
    print(f"\n{found}, found by {algorithm}:\n")
    axes = ("Longitude", "Latitude") if scene.geography else scene.kind.axes
    axes = ("From", "To") if scene.kind.lane else axes
    heading = ["Region", noun.plural.capitalize(), "Edges", "Density", "At most", *axes]
    heading += [f"Sum of {_printable(name)}" for name in totals.by_disk]
    rows = [heading, *(_region_row(scene, region, totals) for region in regions)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    places = [_printable(region.name) if region.is_named else "" for region in regions]
    place_heading = ("Group" if scene.groups else "Place") if any(places) else ""
    for row, place in zip(rows, [place_heading, *places], strict=True):
        print("  ".join([*map(str.rjust, row, widths), place]).rstrip())
    print(f"\n{_joint_guarantee([region.result for region in regions], noun)}")
    if separate:
        print("Regions that touch an earlier one are not listed, but count as earlier ones.")
    if ran_out:
        print("There are no more." if separate else f"No two of the other {noun.plural} touch.")


def _region_row(scene: Scene, region: Region, totals: Totals) -> list[str]:
    result, bound = region.result, region.result.upper_bound
    counts = (f"{count:,}" for count in (region.number, len(region.members), result.edges))
    most = "-" if bound is None else "optimal"
    if bound is not None and bound != result.density:
        most = f"{Decimal(repr(float(bound))).quantize(_CENT, ROUND_CEILING):,}"
    centre = scene.kind.coordinates(*region.centre)
    if scene.geography:
        centre = [f"{at:.5f}" for at in region.centre]
    sums = map(total_in_print, totals.of(region.members).values())
    return [*counts, f"{result.density:,.2f}", most, *(span_of(scene, region) or centre), *sums]


def _joint_guarantee(results: Sequence[Result], noun: Noun) -> str:
    confidences = [result.confidence for result in results if result.confidence is not None]
    unproven = "Where there is no bound, --psi is below what the proof needs."
    if not confidences:
        return unproven
    claim = (
        f'"At most" bounds the density of any subset of the {noun.plural} outside the earlier '
        f"regions{_chance(min(confidences))}."
    )
    return f"{claim}\n{unproven}" if len(confidences) < len(results) else claim


def _result_as_json(result: Result, totals: Totals) -> dict[str, Any]:
    return {
        "size": len(result.members),
        "edges": int(result.edges),
        "density": result.density,
        "upper_bound": result.upper_bound,
        "confidence": result.confidence,
        **({"sums": totals.of(result.members)} if totals.by_disk else {}),
    }


def _region_as_json(scene: Scene, region: Region, totals: Totals) -> dict[str, Any]:
    return _result_as_json(region.result, totals) | {
        "centre": region.centre[: len(scene.kind.axes)],
        "place": region.place,
        **({"group": scene.groups.names[region.group or 0]} if scene.groups else {}),
        "members": region.members.tolist(),
    }


def _chance(confidence: float) -> str:
    return "" if confidence == 1 else f", with probability {_rounded(confidence, 12, ROUND_FLOOR)}"


def _guarantee(result: Result) -> str:
    bound, confidence = result.upper_bound, result.confidence
    if bound is None or confidence is None:
        return "No bound on the optimum is proven: --psi is below what the proof needs."
    chance = _chance(confidence)
    if bound <= result.density:
        return f"No subset is denser{chance}."
    return f"No subset has a density above {_rounded(bound, 7, ROUND_CEILING)}{chance}."


def _rounded(value: float, digits: int, towards: str) -> str:
    """Round to `digits` significant digits, in the direction that keeps a bound true."""
    return f"{Context(digits, towards).create_decimal(repr(float(value))).normalize():f}"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _members(scene: Scene, result: Result) -> str:
    def named(i: int) -> str:
        return f"{i} ({label[:40]})" if (label := scene.label(i)) else str(i)

    return _first_few(result.members, named, " (see --out and --json)")


def _first_few(numbers: Ints, name: Callable[[int], str], advice: str = "") -> str:
    shown = _printable(", ".join(map(name, numbers[:_MAX_NAMED].tolist())))
    rest = len(numbers) - _MAX_NAMED
    return f"{shown} and {rest:,} more{advice}" if rest > 0 else shown


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show the progress of the block on standard error, if that is a terminal."""
    start = time.monotonic()
    due, length = start + _BAR_DELAY, 0

    def update(stage: str, fraction: float | None) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _BAR_INTERVAL
            show(_bar_text(now - start, stage, fraction))

    def show(text: str) -> None:
        nonlocal length
        print(f"\r{text:<{length}}\r", end="", file=sys.stderr, flush=True)
        length = len(text)

    try:
        with watching(update) if sys.stderr and sys.stderr.isatty() else nullcontext():
            yield
    finally:
        if length:
            show("")


def _bar_text(seconds: float, stage: str, fraction: float | None) -> str:
    text = f"{seconds:3.0f} s  {stage}"
    if fraction is not None:
        done = min(max(fraction, 0), 1)
        text = f"[{'#' * round(done * _BAR_WIDTH):-<{_BAR_WIDTH}}] {done:4.0%} {text}"
    return text[: shutil.get_terminal_size().columns - 1]
