"""What is known of a scene whatever the algorithm: its index, its edges and its optimum."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from algorithms.paper.reporting import touching_pairs
from algorithms.solver import ALGORITHMS, as_objects, last_result
from algorithms.steps import Options, Result
from viewer.scene import Scene
from viewer.story.frame import Edges, Meter, Role, Roles
from viewer.story.words import at_least, at_most

MOST_EDGES = 1200  # more lines than this hide the disks
REFERENCE_EPS = 0.03  # how closely the optimum of a large scene is bracketed


class SceneFacts:
    """Slow to make, and to ask for the optimum, so both belong on a worker thread."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.n = scene, len(scene)
        self.objects = as_objects(scene.disks)
        self.small = not self.objects.is_large
        self.reporter = self.objects.index(np.arange(self.n))
        self.graph = self._graph()

    def _graph(self) -> Graph:
        """All the edges of a small scene; of a large one, one each for some random disks."""
        if self.small:
            return touching_pairs(self.objects)
        rng = np.random.default_rng(0)
        disks = np.unique(rng.integers(self.n, size=4 * MOST_EDGES))
        degrees = self.reporter.count(disks)
        disks, degrees = disks[degrees > 0], degrees[degrees > 0]
        return Graph.of(self.n, disks, self.reporter.pick(disks, rng.integers(degrees)))

    @cached_property
    def optimum(self) -> Result:
        """The exact answer of a small scene; for a large one, an answer with a close bound."""
        algorithm = ALGORITHMS["exact" if self.small else "auto"]
        return last_result(algorithm(self.objects, Options(eps=REFERENCE_EPS)))

    def name(self, disk: int) -> str:
        return self.scene.label(disk) or f"disk {disk}"

    def edges(self, roles: Roles) -> "Lines":
        """The real edges among the disks that have not faded."""
        return lines_among(self.graph, roles, whole=self.small)


@dataclass(frozen=True)
class Lines:
    """Edges to draw, and a note if they are only some of those meant."""

    layers: tuple[Edges, ...]
    note: str


def lines_among(graph: Graph, roles: Roles, whole: bool = True) -> Lines:
    """A leaving disk takes its edges with it; any other edge has the role that its ends share."""
    graph = graph.among(roles != Role.FADED)
    shown = spread_evenly(len(graph.u))
    u, v = graph.u[shown], graph.v[shown]
    parts = np.where(roles[u] == roles[v], roles[u], Role.ACTIVE)
    parts[(roles[u] == Role.LEAVING) | (roles[v] == Role.LEAVING)] = Role.LEAVING
    note = subset_note(len(u), len(graph.u)) if whole else f"{len(u):,} random edges drawn"
    return Lines(tuple(_by_role(u, v, parts)), note)


def spread_evenly(total: int) -> Ints:
    """Positions spread evenly over a list of edges: all of it, if it is short enough to draw."""
    return np.linspace(0, total - 1, min(total, MOST_EDGES)).round().astype(np.int64)


def subset_note(shown: int, total: int) -> str:
    return f"{shown:,} of {total:,} edges drawn" if shown < total else ""


def widths(weights: Floats | Ints, unit: float = 1) -> Floats:
    """Line widths in proportion to the weights, thinner throughout where some would be too wide."""
    return np.asarray(weights * min(1.1 / unit, 7 / weights.max(initial=unit)), np.float64)


def density_meter(label: str, edges: float, members: int, role: Role) -> Meter:
    return Meter(label, edges / max(members, 1), f"{edges:,.0f}/{members:,}", role)


def is_exact(result: Result) -> bool:
    return result.upper_bound == result.density and result.confidence == 1


def optimum_meter(optimum: Result) -> Meter:
    if is_exact(optimum) or optimum.upper_bound is None:
        label = "Optimum" if is_exact(optimum) else "Optimum ≥"
        return density_meter(label, optimum.edges, len(optimum.members), Role.OPTIMUM)
    bound, least = optimum.upper_bound, f"≥ {at_least(optimum.density)}"
    return Meter("Optimum ≤", bound, least, Role.OPTIMUM, at_most(bound))


def _by_role(u: Ints, v: Ints, parts: Ints) -> Iterator[Edges]:
    for role in np.unique(parts):
        yield Edges(u[parts == role], v[parts == role], Role(role))
