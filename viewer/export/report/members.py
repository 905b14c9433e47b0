"""What a report says of the members of a region: their place, sizes, categories and labels."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from viewer.export.report.model import MAX_CATEGORIES, Report, is_word
from viewer.render.canvas.maps import latitude, longitude
from viewer.render.lengths import length, sizes
from viewer.render.text import plain
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region
from viewer.wording import agree, counted

MAX_VALUES, MAX_LABELS = 5, 5
LONGEST_VALUE = 40


def details(report: Report, region: Region) -> Iterator[str]:
    yield from _centre_and_sizes(report.scene, region)
    yield from _counts(report, region)
    yield from _labels(report.scene, region)


def centre(scene: Scene, region: Region) -> str:
    x, y = region.centre
    if scene.geography:
        return f"{latitude(y, '.4f')} {longitude(x, '.4f')}"
    return ", ".join(map("{} {}".format, scene.kind.axes, scene.kind.coordinates(x, y)))


def _centre_and_sizes(scene: Scene, region: Region) -> Iterator[str]:
    kind = scene.kind
    radii = sizes(scene)[region.members]
    least, median, most = (length(scene, r) for r in np.quantile(radii, (0, 0.5, 1)))
    if not kind.lane:
        yield f"Centre: {centre(scene, region)}."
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


def _counts(report: Report, region: Region) -> Iterator[str]:
    """For each column that is broken down, how many members have each value."""
    for name, values, codes in report.breakdowns:
        count = Counter(values[code] for code in codes[region.members].tolist())
        if not any(count):  # all blank
            continue
        common = count.most_common(MAX_CATEGORIES if report.options.breakdowns else MAX_VALUES)
        if rest := len(region.members) - sum(number for _, number in common):
            common.append(("others", rest))
        parts = (f"{short(value) or 'blank'} ({number:,})" for value, number in common)
        yield f"By {short(name)}: {', '.join(parts)}."


def _labels(scene: Scene, region: Region) -> Iterator[str]:
    """List the first few members' labels, unless they are only numbers."""
    names = [short(scene.label(disk)) for disk in region.members[:MAX_LABELS]]
    if any(map(is_word, names)):
        yield f"Members: {first_few([name for name in names if name], len(region.members))}"


def first_few(names: Sequence[str], total: int) -> str:
    """End a sentence with the names and a count of the rest of `total`: "A; B; and 3 more"."""
    rest = total - len(names)
    return "; ".join(names) + (f"; and {rest:,} more." if rest else ".")


def short(text: str) -> str:
    text = plain(text)
    return text if len(text) <= LONGEST_VALUE else text[: LONGEST_VALUE - 1] + "…"
