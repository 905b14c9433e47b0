"""Counting the work of a run, which unlike its time is the same on every machine.

A report costs the pairs that it holds, or limit + 1 if it gives up: the k of the paper's
O(log n + k). A listed or drawn pair costs 1. Where `auto` and `exact` add up a whole node of the
kd-tree, its pairs cost nothing. Nor does the recount of an answer of `peel` or `sample`, which is
no part of the paper's algorithms.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from algorithms.arrays import Ints


@dataclass
class Tally:
    """The questions put to an index so far, and the touching pairs reported, listed or drawn."""

    queries: int = 0
    pairs: int = 0


_tally: ContextVar[Tally | None] = ContextVar("tally", default=None)


@contextmanager
def counting() -> Iterator[Tally]:
    """Count the work that this thread starts inside the block.

    >>> from algorithms import Disks, densest
    >>> with counting() as tally:
    ...     triangle = densest(Disks([0, 1, 2], [0, 0, 0], [1, 1, 1]), "greedy")
    >>> tally
    Tally(queries=3, pairs=3)
    """
    tally = Tally()
    token = _tally.set(tally)
    try:
        yield tally
    finally:
        _tally.reset(token)


def charge(queries: int, pairs: int) -> None:
    if tally := _tally.get():
        tally.queries += queries
        tally.pairs += pairs


def charge_reports(lengths: Ints) -> None:
    """Charge a report of each of these lengths. They are added up only if someone is counting."""
    if _tally.get():
        charge(len(lengths), int(lengths.sum()))
