"""The densest subset of disks, boxes or intervals. Only the names in `__all__` are public."""

from algorithms.shapes.boxes import Boxes, Intervals
from algorithms.shapes.disks import Disks
from algorithms.solver import densest, pairs, regions, trace
from algorithms.steps import Result

__all__ = ["Boxes", "Disks", "Intervals", "Result", "densest", "pairs", "regions", "trace"]
