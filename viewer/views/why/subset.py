"""A set of disks with its own edges, and the frame that shows it."""

from collections.abc import Sequence

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import remove_least
from viewer.marks import Code, Frame, Marks, Role, Words
from viewer.views.degrees import DegreeAxis, InPlay, Peeling
from viewer.views.facts import SceneFacts, density_meter, optimum_meter, written
from viewer.wording import decimal, share

MAX_POSITIONS = 60  # of a slider


class Subset:
    def __init__(self, facts: SceneFacts, members: Ints) -> None:
        self.facts, self.members, self.graph = facts, members, facts.among(members)
        self.degrees = self.graph.degrees()[members]
        self.in_play = InPlay(members, self.degrees)
        self.density = self.graph.edges / max(len(members), 1)

    @property
    def least_degree(self) -> int:
        return int(self.degrees.min())

    def frame(
        self, layers: Sequence[Marks], words: Words, code: Code, role: Role = Role.ACTIVE
    ) -> Frame:
        facts, size = self.facts, len(self.members)
        own = density_meter("This set", self.graph.edges, size, role)
        return Frame(
            tuple(layers),
            words=words,
            code=code.about(facts.noun),
            legend={role: "survives", Role.FADED: "removed"},
            meters=(own, optimum_meter(facts.optimum)),
            values=found_values(facts, self.density) | written(found_size=size),
        )


def found_values(facts: SceneFacts, density: float) -> dict[str, str]:
    """What a lesson can quote of a set that was found."""
    return {"found": decimal(density), "share": share(density, facts.optimum.density)}


class Thresholds:
    """What peeling leaves at each threshold, with exact degrees and no early stop.

    The order of removals does not affect what is left, so one run of greedy answers every
    threshold: a disk survives up to the highest degree at removal of itself or any earlier disk.
    """

    def __init__(self, facts: SceneFacts) -> None:
        self.facts, self.removed = facts, remove_least(facts.graph)
        self.survives_up_to = np.empty(facts.n, np.int64)
        self.survives_up_to[self.removed.order] = np.maximum.accumulate(self.removed.degrees)
        self.highest = int(self.survives_up_to.max())  # the highest threshold with survivors
        degrees = facts.graph.degrees()
        most = max(min(int(degrees.max()), max(4 * self.highest, 35)), self.highest + 1)
        self.picture = Peeling(facts, DegreeAxis(facts.noun, degrees, most))

    def survivors(self, threshold: float) -> Subset:
        return Subset(self.facts, np.flatnonzero(self.survives_up_to >= threshold))
