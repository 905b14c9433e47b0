"""The kinds of shape that a scene can hold. A new kind is a file here and a line in KINDS."""

from algorithms import Boxes, Disks, Intervals
from viewer.scene.figures.base import Columns, Figures
from viewer.scene.figures.boxes import BoxFigures
from viewer.scene.figures.disks import DiskFigures
from viewer.scene.figures.intervals import IntervalFigures, TimeFigures

__all__ = [
    "KINDS",
    "BoxFigures",
    "Columns",
    "DiskFigures",
    "Figures",
    "IntervalFigures",
    "Kind",
    "TimeFigures",
    "as_figures",
]

Kind = type[Figures]
_ALL: tuple[Kind, ...] = DiskFigures, BoxFigures, IntervalFigures, TimeFigures
KINDS = {kind.name: kind for kind in _ALL}


def as_figures(shapes: Figures | Disks | Boxes | Intervals) -> Figures:
    """The library's shapes as figures. Their arrays are checked and read-only, so are shared."""
    if isinstance(shapes, Figures):
        return shapes
    figures = object.__new__(next(kind for kind in _ALL if issubclass(kind, type(shapes))))
    for name in shapes.__slots__:
        setattr(figures, name, getattr(shapes, name))
    return figures
