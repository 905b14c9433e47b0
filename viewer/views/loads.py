"""The picture of loads, for the solver on H, the cuts and the proof.

Each edge is a beam with a bead on it. The nearer the bead is to an end, the more of the edge that
end carries. So when load flows from one disk to another, the bead slides that way.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from viewer.marks import Centres, Mark, Marks, Role, Roles
from viewer.marks.charts import BELOW, Axes, ticks
from viewer.views import drawing
from viewer.wording import Noun

MAX_BEAMS, FEW_BEAMS = 150, 60  # with over MAX_BEAMS edges, only FEW_BEAMS are drawn
MAX_NUMBERED, MAX_BARS = 12, 150
SPACE = replace(BELOW, margins=(44, 30, 185, 12))
FLOWING, SETTLING = (0.05, 0.8), (0.3, 0.95)

Bound = tuple[float, str, Role]


class Loads:
    """Draws the loads of a fully listed graph. `shares[i]` is the fraction of edge i on its u."""

    def __init__(
        self, noun: Noun, graph: Graph, name: str = "edges", role: Role = Role.FOCUS
    ) -> None:
        self.noun, self.graph, self.name, self.role = noun, graph, name, role
        self.halves, degrees = np.full(len(graph.u), 0.5), graph.degrees()
        self.ends = np.flatnonzero(degrees)
        self.fullest_first = self.ends[np.argsort(-degrees[self.ends], kind="stable")]
        self.top = degrees.max(initial=1) / 2
        self.shown = drawing.some_edges(graph, FEW_BEAMS if len(graph.u) > MAX_BEAMS else MAX_BEAMS)

    def of(self, shares: Floats) -> Floats:
        copies = self.graph.copies
        return self.graph.loads(copies * shares, copies * (1 - shares))

    def picture(
        self,
        shares: Floats,
        roles: Roles,
        *bounds: Bound,
        before: Floats | None = None,
        order: Ints | None = None,
    ) -> list[Marks]:
        return [*self._scene(shares, roles, before), *self._chart(shares, roles, bounds, order)]

    def _scene(self, shares: Floats, roles: Roles, before: Floats | None) -> list[Marks]:
        """The graph with its loads. If the shares `before` are given, the change is animated."""
        loads, numbered = self.of(shares), self.ends
        nodes = drawing.nodes(self.ends, roles[self.ends])
        nodes = replace(nodes, size=1.6 * nodes.size * np.sqrt(loads[nodes.keys] / self.top))
        if crowded := len(numbered) > MAX_NUMBERED:
            numbered = np.array([loads.argmax()])
        numbers = drawing.numbers(numbered, loads[numbered], roles, "load")
        if crowded:
            numbers = replace(numbers, note="larger dot = more load")
        settling = [marks.during(*SETTLING) for marks in (nodes, numbers)]
        layers = [drawing.shapes(roles, pale=True), *self._beams(shares), *settling]
        return layers if before is None else [*layers, self._flow(shares - before)]

    def _chart(
        self, shares: Floats, roles: Roles, bounds: Sequence[Bound], order: Ints | None
    ) -> list[Marks]:
        """A bar for each disk's load, and a line for each bound: the upper one first.

        The bars follow `order`, a permutation of all the disks, or else descending initial load.
        Bars of faded disks come last, after a gap.
        """
        keys = self.fullest_first[drawing.spread_evenly(len(self.ends), MAX_BARS)]
        keys = keys if order is None else order[np.isin(order, keys)]
        keys = keys[np.argsort(roles[keys] == Role.FADED, kind="stable")]
        slots = max(len(keys), 16)
        x = np.arange(len(keys)) + 0.05 * slots * (roles[keys] == Role.FADED)
        axes = Axes("loads", SPACE, (-0.7, 1.05 * slots), (0, self.top))
        bars = axes.bars("loads", keys, x, 1, self.of(shares)[keys], roles[keys])
        title = f"Load on each {self.noun} that has an edge"
        if len(keys) < len(self.ends):
            title = (
                f"Load on {len(keys)} of the {self.noun.count(len(self.ends))} that have an edge"
            )
        marks = [axes.title(title), *axes.y_axis(ticks(0, self.top, 3)), bars.during(*SETTLING)]
        for index, (value, label, role) in enumerate(bounds):
            dy = 8 - 16 * index if len(bounds) > 1 else 0
            marks += [m.during(*SETTLING) for m in axes.level(role.name, value, label, role, dy)]
        return marks

    def _beams(self, shares: Floats) -> list[Marks]:
        graph, shown = self.graph, self.shown
        u, v, copies = graph.u[shown], graph.v[shown], graph.copies[shown]
        beams = drawing.lines(self.name, u, v, self.role)
        note = drawing.edges_note(len(u), graph.distinct, "bead: nearer the end that carries more")
        widths = thickness(copies, int(graph.copies.max(initial=1)))
        at = Centres(u, toward=v, along=0.17 + 0.66 * (1 - shares[shown]))  # clear of the numbers
        size = widths / 2 + (2.5 if len(u) <= 80 else 1.5)
        # Beads are square, so that they do not look like vertices.
        low, high = (replace(at, dx=side, dy=side) for side in (-size, size))
        beads = Marks("beads", Mark.BOX, beams.keys, low, high, self.role, when=FLOWING)
        return [replace(beams, size=widths, opacity=0.55, note=note), beads]

    def _flow(self, gained: Floats) -> Marks:
        """Dots that run along the edges whose load shifted most, sized by the amount."""
        amounts = (gained * self.graph.copies)[self.shown]
        busiest = np.argsort(-np.abs(amounts), kind="stable")[:FEW_BEAMS]
        busiest = np.repeat(busiest[np.abs(amounts[busiest]) > 0.02], 3)
        u = self.graph.u[self.shown[busiest]]
        v = self.graph.v[self.shown[busiest]]
        amounts = amounts[busiest]
        source, sink = np.where(amounts > 0, v, u), np.where(amounts > 0, u, v)
        keys, size = np.arange(len(u)), 2 + 3 * np.sqrt(np.minimum(np.abs(amounts), 1))
        drops = Marks("flow", Mark.DOT, keys, Centres(sink), None, Role.RELATED, size)
        return drops.transient((keys % 3 * 0.17, keys % 3 * 0.17 + 0.5), at=Centres(source))


def thickness(copies: Ints, most: int) -> Floats:
    """Line widths in proportion to `copies`, scaled down if `most` copies would be too wide."""
    return copies.astype(np.float64) * min(drawing.line_width(len(copies)), 7 / most)
