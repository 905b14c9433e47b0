"""How each kind of shape is painted. A new kind is a line in DRAWINGS."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Mask
from viewer.render.shapes.axis import Ticks, number_ticks, time_ticks
from viewer.render.shapes.coverage import Levels, cover, cover_columns, cover_rectangles, prepare
from viewer.render.viewport import Viewport
from viewer.scene.figures import (
    OPEN,
    BoxFigures,
    DiskFigures,
    Figures,
    IntervalFigures,
    Kind,
    TimeFigures,
)

Cover = Callable[[Figures, Mask, Viewport, float], Levels]


@dataclass(frozen=True)
class Drawing:
    cover: Cover  # rasterises many shapes
    is_round: bool = False  # if so, the cost of `cover` is per scanline
    depth: Cover | None = None  # counts the shapes over each point, if `cover` does not
    ticks: Ticks | None = None  # for an axis under the shapes, if they have one


DRAWINGS: dict[Kind, Drawing] = {
    DiskFigures: Drawing(cover, is_round=True),
    BoxFigures: Drawing(cover_rectangles),
    IntervalFigures: Drawing(cover_rectangles, depth=cover_columns, ticks=number_ticks),
    TimeFigures: Drawing(cover_rectangles, depth=cover_columns, ticks=time_ticks),
}
DRAWINGS |= {opened: DRAWINGS[closed] for closed, opened in OPEN.items()}


def drawing_of(figures: Figures) -> Drawing:
    return DRAWINGS[type(figures)]


def prepare_shapes(figures: Figures) -> None:
    """Assign intervals to lanes and load any compiled code, so that no frame waits for either."""
    prepare(len(figures))  # any kind of shape may be drawn as dots at its centres
    drawing_of(figures).cover(figures, np.zeros(len(figures), bool), Viewport(0, 0, 1, 4, 4), 1)
