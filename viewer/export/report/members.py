"""What is in a region, in sentences."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from viewer.render.canvas.maps import distance, latitude, longitude
from viewer.render.text import plain
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region
from viewer.scene.table import cell
from viewer.wording import agree, counted

MOST_KINDS = 12  # a column with more values names rows, and does not sort them
MOST_COLUMNS, MOST_VALUES, MOST_LABELS = 3, 5, 5
LONGEST_VALUE = 40


def place_and_size(scene: Scene, region: Region) -> str:
    x, y = region.centre
    kind = scene.kind
    centre = ", ".join(map("{} {}".format, kind.axes, kind.coordinates(x, y)))
    if scene.geography:
        centre = f"{latitude(y, '.4f')} {longitude(x, '.4f')}"
    radii = (scene.geography.radius if scene.geography else scene.disks.sizes)[region.members]
    least, median, most = (_length(scene, r) for r in np.quantile(radii, (0, 0.5, 1)))
    sizes = f"Radii run from {least} to {most}, with a median of {median}."
    return f"Centre: {centre}. " + kind.worded(
        f"Every radius is {least}." if least == most else sizes
    )


def strays(region: Region) -> str:
    return (
        f"{counted(region.strays, 'member')} {agree(region.strays, 'reaches', 'reach')} in from "
        f"beyond the outline, with a radius over {GIANT_MEMBER} times the median."
    )


def kinds(scene: Scene, region: Region) -> Iterator[str]:
    """For each column that sorts the rows into a few kinds, how many members are of each."""
    if scene.origin is None:
        return
    table, rows = scene.origin.table, scene.origin.rows[region.members]
    unused = (column for column in range(table.width) if column not in scene.origin.used)
    columns = [c for c in unused if _are_kinds({cell(row, c) for row in table.sample})]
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


def labels(scene: Scene, region: Region) -> Iterator[str]:
    """The first few, unless they are mere numbers."""
    names = [_short(scene.label(disk)) for disk in region.members[:MOST_LABELS]]
    if any(map(_is_word, names)):
        names = [name for name in names if name]
        rest = len(region.members) - len(names)
        yield f"Members: {'; '.join(names)}" + (f"; and {rest:,} more." if rest else ".")


def _are_kinds(values: set[str]) -> bool:
    return 1 < len(values) <= MOST_KINDS and 2 * sum(map(_is_word, values)) >= len(values)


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
