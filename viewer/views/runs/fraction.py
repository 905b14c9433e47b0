"""The answer's density as a fraction, with its edges and disks counted up as they arrive."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from algorithms import Result
from algorithms.arrays import Floats
from viewer.marks import Centres, Mark, Marks, Points, Role, Style, in_turn, texts
from viewer.marks.charts import BELOW, ONE, STACK_HEIGHT, accelerating, counter
from viewer.views.drawing import spread_evenly
from viewer.wording import Noun, counted, decimal

SPACE = replace(BELOW, margins=(24, 26, 24, 14))
WIDTH = 0.58  # the fraction of the space for the columns of edges, left of the numbers
MAX_COLUMNS, MAX_READINGS = 100, 60


def fraction(noun: Noun, result: Result, edges: Marks | None) -> list[Marks]:
    """The chart. If `edges` has all the answer's edges, they fly in and stack over the disks."""
    size, count = len(result.members), result.edges
    edges = edges if size <= MAX_COLUMNS else None
    middle = Points(WIDTH + 0.14 if edges else 0.44, 0.5, SPACE)
    disks_come = in_turn(size, 0.1, 0.38, 0.5)
    edges_come = accelerating(min(count, 2000), 0.36, 0.88)
    start, end = (replace(middle, x=middle.x + side * 0.1) for side in (-1, 1))
    at, style = replace(middle, x=middle.x + 0.12), Style.LEFT | Style.BOLD
    density = texts("density", at, f"= {decimal(result.density)}", Role.ANSWER, 28, style)
    marks = [
        *_count(
            "edges",
            count,
            lambda k: counted(k, "edge"),
            np.array(edges_come[1]),
            replace(middle, dy=18),
        ),
        Marks("fraction", Mark.LINE, ONE, start, end, size=2),
        *_count("disks", size, noun.count, np.array(disks_come[1]), replace(middle, dy=-18)),
        density.during(0.88, 1),
    ]
    if edges is None:
        return marks
    pitch = min(WIDTH / size, 0.05)
    x = WIDTH - (np.arange(size)[::-1] + 0.5) * pitch
    row, column = np.divmod(np.arange(count), size)
    rise = min(13, (STACK_HEIGHT - 10) / (row.max() + 1))
    left, right = (
        Points(x[column] + side * pitch, 0, SPACE, dy=22 + row * rise) for side in (-0.4, 0.4)
    )
    tally = replace(
        edges, name="tally", at=left, to=right, size=min(3, 0.6 * rise), opacity=1, leave=None
    )
    dots = Marks("dots", Mark.DOT, result.members, Points(x, 0, SPACE, dy=6), None, Role.ANSWER)
    return [
        *marks,
        replace(dots, size=min(7, 350 * pitch), when=disks_come).entering(
            at=Centres(result.members)
        ),
        tally.entering(at=edges.at, to=edges.to, when=edges_come),
    ]


def _count(
    name: str, total: int, word: Callable[[int], str], arrivals: Floats, at: Points
) -> list[Marks]:
    """The numerator or the denominator, which counts up as its marks arrive."""
    counts = spread_evenly(total + 1, MAX_READINGS)
    times = np.append(0.1, arrivals)[counts * len(arrivals) // total]
    label = texts(f"{name} counted", at, "", size=20, style=Style.BOLD)
    return counter(label, [word(count) for count in counts], times)
