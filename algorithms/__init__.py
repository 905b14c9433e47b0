"""The densest subset of a set of disks. Only the names in `__all__` are public."""

from algorithms.shapes.disks import Disks
from algorithms.solver import densest, regions, trace
from algorithms.steps import Result

__all__ = ["Disks", "Result", "densest", "regions", "trace"]
