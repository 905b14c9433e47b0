"""What is known of a scene whatever the algorithm: its index, its edges and its optimum."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.arrays import Floats, Ints
from algorithms.graphs.graph import Graph
from algorithms.paper.reporting import touching_pairs
from algorithms.solver import ALGORITHMS, as_objects, last_result
from algorithms.steps import Options, Result
from viewer.marks.frame import Badges, Edges, Meter, Role, Roles
from viewer.scene import Scene
from viewer.wording import at_least, at_most, decimal, degree_word

MOST_EDGES = 1200  # more lines than this hide the disks
LONGEST_NAME = 20  # letters, in a headline
REFERENCE_EPS = 0.03  # how closely the optimum of a large scene is bracketed


class SceneFacts:
    """Slow to make, and to ask for the optimum, so both belong on a worker thread."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.n = scene, len(scene)
        self.objects = as_objects(scene.disks.shapes)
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
        """Never its position in the scene, which would be taken for the number on it."""
        label = self.scene.label(disk)
        is_usable = 0 < len(label) <= LONGEST_NAME and label == self.scene.kind.worded(label)
        return label if is_usable else "the marked disk"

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
    note = edges_note(len(u), len(graph.u)) if whole else f"{len(u):,} random edges shown"
    return Lines(tuple(_by_role(u, v, parts)), note)


def spread_evenly(total: int) -> Ints:
    """Positions spread evenly over a list of edges: all of it, if it is short enough to draw."""
    return np.linspace(0, total - 1, min(total, MOST_EDGES)).round().astype(np.int64)


def edges_note(shown: int, total: int, meaning: str = "") -> str:
    """For the legend: what the lines mean, and how many are shown if that is not all."""
    subset = f"{shown:,} of {total:,} edges shown" if shown < total else ""
    return ", ".join(filter(None, (meaning, subset)))


def line_width(count: int) -> float:
    """Of each of so many edges."""
    return 2.0 if count <= 50 else 1.5 if count <= 200 else 1.0


def widths(copies: Ints) -> Floats:
    """Line widths in proportion to the copies, thinner throughout where some would be too wide."""
    return copies.astype(np.float64) * min(line_width(len(copies)), 7 / int(copies.max(initial=1)))


def spokes_to(disk: int, neighbours: Ints) -> Edges:
    """The edges to a disk's neighbours. Many of those would hide them, unless they are pale."""
    ends = neighbours[spread_evenly(len(neighbours))]
    width, many = line_width(len(ends)), len(ends) > 30
    return Edges(np.full(len(ends), disk), ends, Role.RELATED, width, subject=many)


def degree_badges(members: Ints, degrees: Ints, exact: bool = True) -> Badges:
    return Badges(members, degrees, degree_word(exact), estimated=not exact)


def density_meter(
    label: str, edges: int, members: int, role: Role, estimated: bool = False
) -> Meter:
    density, about = edges / max(members, 1), "≈ " if estimated else ""
    return Meter(label, density, f"{about}{edges:,}/{members:,}", role, about + decimal(density))


def scene_values(facts: SceneFacts, optimum: Result) -> dict[str, str]:
    """What a lesson can quote of the scene in any view, as far as it is known exactly."""
    values = {"n": f"{facts.n:,}"}
    if facts.small:
        values["m"] = f"{facts.graph.edges:,}"
    if is_exact(optimum):
        values |= optimum_values(optimum.edges, len(optimum.members))
    return values


def optimum_values(edges: int, size: int) -> dict[str, str]:
    density = decimal(edges / max(size, 1))
    return {"optimum": density, "optimum_size": f"{size:,}", "optimum_edges": f"{edges:,}"}


def is_exact(result: Result) -> bool:
    return result.upper_bound == result.density and result.confidence == 1


def optimum_meter(optimum: Result) -> Meter:
    meter = density_meter("Optimum", optimum.edges, len(optimum.members), Role.OPTIMUM)
    if is_exact(optimum):
        return meter
    if optimum.upper_bound is None:
        return replace(meter, label="Optimum ≥", text=at_least(optimum.density))
    bound, least = optimum.upper_bound, f"≥ {at_least(optimum.density)}"
    return Meter("Optimum ≤", bound, least, Role.OPTIMUM, at_most(bound))


def _by_role(u: Ints, v: Ints, parts: Ints) -> Iterator[Edges]:
    for role in np.unique(parts):
        yield Edges(u[parts == role], v[parts == role], Role(role), line_width(len(u)))
