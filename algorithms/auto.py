"""The fastest way to a proven answer."""

from dataclasses import dataclass

from algorithms.arrays import Ints
from algorithms.steps import Result, Step


@dataclass(frozen=True, eq=False)
class Bounded(Step):
    """Loads were balanced on `samples` drawn edges, or on the real edges if that is 0.

    u and v hold a few of those edges to show, and `best` the best answer so far with its bound.
    """

    samples: int
    u: Ints
    v: Ints
    best: Result
