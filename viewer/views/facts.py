"""What is known of a scene whatever the algorithm: its index, its edges and its optimum."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from algorithms.arrays import Ints
from algorithms.graphs.graph import Graph
from algorithms.paper.reporting import edges_among, touching_pairs
from algorithms.solver import ALGORITHMS, as_objects, last_result
from algorithms.steps import Options, Result
from viewer.library.scoring import REFERENCE_EPS
from viewer.marks import Marks, Meter, Role, Roles, say
from viewer.scene import Scene
from viewer.views.drawing import MAX_EDGES, edges, shapes
from viewer.wording import at_least, at_most, decimal

LONGEST_NAME = 20  # the most characters of a label that a headline quotes


class SceneFacts:
    """Constructing it and reading `optimum` are both slow, so do them in a worker thread."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.n = scene, len(scene)
        self.noun, self.say = scene.kind.noun, partial(say, scene.kind.noun)
        self.objects = as_objects(scene.disks.shapes)
        self.small = not self.objects.is_large
        self.reporter = self.objects.index(np.arange(self.n))
        self.graph = self._graph()

    def _graph(self) -> Graph:
        """All the edges of a small scene; of a large one, one each for some random disks."""
        if self.small:
            return touching_pairs(self.objects)
        rng = np.random.default_rng(0)
        disks = np.unique(rng.integers(self.n, size=4 * MAX_EDGES))
        degrees = self.reporter.count(disks)
        disks, degrees = disks[degrees > 0], degrees[degrees > 0]
        return Graph.of(self.n, disks, self.reporter.pick(disks, rng.integers(degrees)))

    @cached_property
    def optimum(self) -> Result:
        """The exact answer of a small scene; for a large one, an answer with a close bound."""
        algorithm = ALGORITHMS["exact" if self.small else "auto"]
        return last_result(algorithm(self.objects, Options(eps=REFERENCE_EPS)))

    def require(self, condition: object, refusal: str) -> None:
        """Raise ValueError unless `condition` holds. `refusal` is a template for `Noun.fill`."""
        if not condition:
            raise ValueError(self.noun.fill(refusal))

    def name(self, disk: int) -> str:
        """The disk's label or a description. Never its index, which could be read as its degree."""
        label = self.scene.label(disk)
        return label if 0 < len(label) <= LONGEST_NAME else f"the marked {self.noun}"

    def edges(self, roles: Roles) -> Marks:
        """The real edges among the disks that have not faded."""
        return edges(self.graph, roles, whole=self.small)

    def layers(self, roles: Roles) -> list[Marks]:
        """The shapes in these roles, with their edges."""
        return [shapes(roles), self.edges(roles)]

    def among(self, members: Ints) -> Graph:
        return self.graph.among(np.isin(np.arange(self.n), members))

    def is_densest(self, members: Ints) -> bool:
        """Compares densities and not members, since several sets may tie for the optimum."""
        best, inside = self.optimum, edges_among(self.objects, members)
        return len(members) > 0 and inside * len(best.members) >= best.edges * len(members)


def density_meter(
    label: str, edges: int, members: int, role: Role, estimated: bool = False
) -> Meter:
    density, about = edges / max(members, 1), "≈ " if estimated else ""
    return Meter(label, density, f"{about}{edges:,}/{members:,}", role, about + decimal(density))


def written(**numbers: float) -> dict[str, str]:
    """Format numbers for a lesson to quote: counts with commas, and densities rounded."""
    return {name: decimal(x) if isinstance(x, float) else f"{x:,}" for name, x in numbers.items()}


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
