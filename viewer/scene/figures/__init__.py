"""The kinds of shape that a scene can hold. A new kind is a file here and a line in KINDS."""

from algorithms import Boxes, Disks, Intervals
from viewer.scene.figures.base import Columns, Figures
from viewer.scene.figures.boxes import BoxFigures, OpenBoxFigures
from viewer.scene.figures.disks import DiskFigures
from viewer.scene.figures.intervals import (
    IntervalFigures,
    OpenIntervalFigures,
    OpenTimeFigures,
    TimeFigures,
)

__all__ = [
    "DRAWABLE",
    "KINDS",
    "OPEN",
    "BoxFigures",
    "Columns",
    "DiskFigures",
    "Figures",
    "IntervalFigures",
    "Kind",
    "TimeFigures",
    "as_figures",
    "drawable_index",
]

Kind = type[Figures]
DRAWABLE: tuple[Kind, ...] = DiskFigures, BoxFigures, IntervalFigures  # times come from tables
KINDS: dict[str, Kind] = {kind.name: kind for kind in DRAWABLE} | {TimeFigures.name: TimeFigures}
OPEN: dict[Kind, Kind] = {
    BoxFigures: OpenBoxFigures,
    IntervalFigures: OpenIntervalFigures,
    TimeFigures: OpenTimeFigures,
}


def drawable_index(kind: Kind) -> int:
    """The kind's index in DRAWABLE, where times count as intervals."""
    return next(at for at, drawable in enumerate(DRAWABLE) if issubclass(kind, drawable))


def as_figures(shapes: Figures | Disks | Boxes | Intervals) -> Figures:
    """Wrap the library's shapes as figures, sharing their validated, read-only arrays."""
    if isinstance(shapes, Figures):
        return shapes
    figures = object.__new__(next(kind for kind in DRAWABLE if issubclass(kind, type(shapes))))
    for name in shapes.__slots__:
        setattr(figures, name, getattr(shapes, name))
    return figures
