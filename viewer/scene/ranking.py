"""The densest regions of a scene, in order, and what they mean for each disk."""

import itertools
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from algorithms.arrays import Ints
from algorithms.progress import within
from algorithms.solver import as_objects, each_region
from algorithms.steps import Options
from viewer.scene.regions import Region, describe
from viewer.scene.scene import Scene
from viewer.scene.shapes import shapes_of

USUAL_COUNT = 10
_degrees: WeakKeyDictionary[Region, Ints] = WeakKeyDictionary()  # slow to count, often asked for


def find_regions(scene: Scene, algorithm: str, options: Options) -> Iterator[Region]:
    """Yield each region as it is found, until no two of the disks that are left touch."""
    results = each_region(shapes_of(scene), algorithm, options)
    names: set[str] = set()
    for number in itertools.count(1):
        with within(f"Finding region {number}"):
            result = next(results, None)
        if result is None:
            return
        region = describe(scene, result, number, names)
        names.add(region.name)
        yield region


def region_numbers(scene: Scene, regions: Sequence[Region]) -> Ints:
    """For each disk, the number of its region; 0 if it is in none."""
    numbers = np.zeros(len(scene), np.int64)
    for region in regions:
        numbers[region.members] = region.number
    return numbers


def degrees_within(scene: Scene, regions: Sequence[Region]) -> Ints:
    """For each disk, how many other members of its region it touches; 0 if it is in none."""
    degrees = np.zeros(len(scene), np.int64)
    for region in regions:
        if region not in _degrees:
            members = as_objects(shapes_of(scene)).subset(region.members)
            _degrees[region] = members.index(np.arange(len(members))).degrees()
        degrees[region.members] = _degrees[region]
    return degrees
