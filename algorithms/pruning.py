"""Dropping the disks that can be in no densest subset (the lemma of section 2.1)."""

from dataclasses import dataclass

from algorithms.arrays import Ints
from algorithms.steps import Result, Step


@dataclass(frozen=True, eq=False)
class Pruned(Step):
    """Disks with fewer than `threshold` neighbours among the survivors so far were dropped."""

    survivors: Ints
    threshold: float
    best: Result
