"""Find the most tightly overlapping group of disks, boxes, intervals or shapes of your own.

>>> import densedisks as dd
>>> dd.densest(dd.Disks([40, 0, 1.5, 0.7], [40, 0, 0, 1.2], 1)).members
array([1, 2, 3])
"""

from viewer.library.neighbours import NeighbourIndex
from viewer.library.plotting import plot
from viewer.library.reading import read
from viewer.library.shapes import Boxes, Disks, Intervals, ShapeSet
from viewer.library.showing import show
from viewer.library.solving import Result, densest, pairs, regions, trace

__all__ = [
    "Boxes",
    "Disks",
    "Intervals",
    "NeighbourIndex",
    "Result",
    "ShapeSet",
    "densest",
    "pairs",
    "plot",
    "read",
    "regions",
    "show",
    "trace",
]
