"""A set of disks with its own edges, and the frame that shows it."""

from functools import cached_property

import numpy as np

from algorithms.arrays import Ints
from algorithms.solvers.greedy import remove_least
from viewer.marks.frame import Badges, Code, Frame, Role, assign_roles
from viewer.views.facts import SceneFacts, density_meter, optimum_meter
from viewer.wording import decimal, share

MOST_POSITIONS = 60  # of a slider


class Subset:
    def __init__(self, facts: SceneFacts, members: Ints) -> None:
        self.facts, self.members = facts, members
        self.graph = facts.graph.among(np.isin(np.arange(facts.n), members))
        self.degrees = self.graph.degrees()[members]
        self.density = self.graph.edges / max(len(members), 1)

    @property
    def weakest(self) -> int:
        return int(self.members[np.argmin(self.degrees)])

    @property
    def least_degree(self) -> int:
        return int(self.degrees.min())

    @property
    def has_weak_member(self) -> bool:
        return self.least_degree * len(self.members) < self.graph.edges

    def frame(
        self, headline: str, reason: str, code: Code, role: Role, *marked: tuple[Ints | int, Role]
    ) -> Frame:
        """The set in its role, with degrees and edges, and the optimum ringed."""
        facts, size = self.facts, len(self.members)
        roles = assign_roles(facts.n, Role.FADED, (self.members, role), *marked)
        lines = facts.edges(roles)
        own = density_meter("This set", self.graph.edges, size, role)
        values = {"found": decimal(self.density), "found_size": f"{size:,}"}
        values["share"] = share(self.density, facts.optimum.density)
        return Frame(
            roles,
            {role: "survives", Role.FADED: "removed"},
            headline,
            reason,
            code,
            badges=Badges(self.members, self.degrees, "degree"),
            edges=lines.layers,
            edges_note=lines.note,
            meters=(own, optimum_meter(facts.optimum)),
            rings=facts.optimum.members,
            values=values,
        )


class Thresholds:
    """What peeling leaves at each threshold, with exact degrees and no early stop.

    The order of the removals does not matter to what is left, so one run of greedy gives them all:
    a disk survives up to the highest degree with which it, or any disk before it, left.
    """

    def __init__(self, facts: SceneFacts) -> None:
        self.facts = facts
        removed = remove_least(facts.graph)
        self.survives_up_to = np.empty(facts.n, np.int64)
        self.survives_up_to[removed.order] = np.maximum.accumulate(removed.degrees)

    @cached_property
    def highest(self) -> int:
        """The highest whole threshold that anything survives."""
        return int(self.survives_up_to.max())

    def survivors(self, threshold: float) -> Subset:
        return Subset(self.facts, np.flatnonzero(self.survives_up_to >= threshold))
