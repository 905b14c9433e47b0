"""A set of disks with its own edges, and the frame that shows it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import remove_least
from viewer.marks import Code, Frame, Marks, Role, Words
from viewer.views.degrees import DegreeAxis, InPlay, Peeling
from viewer.views.facts import SceneFacts, density_meter, optimum_meter
from viewer.wording import decimal, share

MOST_POSITIONS = 60  # of a slider


class Subset:
    def __init__(self, facts: SceneFacts, members: Ints) -> None:
        self.facts, self.members = facts, members
        self.graph = facts.graph.among(np.isin(np.arange(facts.n), members))
        self.degrees = self.graph.degrees()[members]
        self.density, self.in_play = (
            self.graph.edges / max(len(members), 1),
            InPlay(members, self.degrees),
        )

    @property
    def least_degree(self) -> int:
        return int(self.degrees.min())

    @property
    def has_weak_member(self) -> bool:
        return self.least_degree * len(self.members) < self.graph.edges

    def frame(
        self, layers: Sequence[Marks], words: Words, code: Code, role: Role = Role.ACTIVE
    ) -> Frame:
        facts, size = self.facts, len(self.members)
        own = density_meter("This set", self.graph.edges, size, role)
        values = {"found": decimal(self.density), "found_size": f"{size:,}"}
        return Frame(
            tuple(layers),
            words=words,
            code=code.about(facts.noun),
            legend={role: "survives", Role.FADED: "removed"},
            meters=(own, optimum_meter(facts.optimum)),
            values=values | {"share": share(self.density, facts.optimum.density)},
        )


class Thresholds:
    """What peeling leaves at each threshold, with exact degrees and no early stop.

    The order of the removals does not matter to what is left, so one run of greedy gives them all:
    a disk survives up to the highest degree with which it, or any disk before it, left.
    """

    def __init__(self, facts: SceneFacts) -> None:
        self.facts, self.removed = facts, remove_least(facts.graph)
        self.survives_up_to = np.empty(facts.n, np.int64)
        self.survives_up_to[self.removed.order] = np.maximum.accumulate(self.removed.degrees)

    @cached_property
    def highest(self) -> int:
        """The highest whole threshold that anything survives."""
        return int(self.survives_up_to.max())

    @cached_property
    def picture(self) -> Peeling:
        degrees = self.facts.graph.degrees()
        most = max(min(int(degrees.max()), max(4 * self.highest, 35)), self.highest + 1)
        return Peeling(self.facts, DegreeAxis(self.facts.noun, degrees, most))

    def survivors(self, threshold: float) -> Subset:
        return Subset(self.facts, np.flatnonzero(self.survives_up_to >= threshold))
