"""How a user's algorithm does against the optimum, on one scene and on many."""

from collections.abc import Iterator
from dataclasses import replace

from algorithms import Result, densest
from algorithms.steps import Kept, Step
from viewer.files import Loaded
from viewer.files.examples import EXAMPLES, example, random_scene
from viewer.library.own import NOTHING, Held, Program, denser
from viewer.library.shapes import shapes_in
from viewer.scene import Scene

RANDOM_SCENES = 40  # of 10, 12, 14 and more disks
REFERENCE_EPS = 0.03  # how closely the optimum of a large scene is bracketed


def scored_steps(program: Program, scene: Scene) -> Iterator[Step]:
    """Yield the best so far after each set, then the result, with the optimum's upper bound."""
    shapes = shapes_in(scene)
    optimum = densest(shapes._objects, "auto", eps=REFERENCE_EPS)  # exact if it is small
    best = replace(optimum, members=NOTHING.members, edges=0)
    for step in program.steps(shapes):
        if isinstance(step, Held):
            yield Kept(best := denser(best, step))
    yield best


def score_of(result: Result) -> float:
    """The density as a fraction of the upper bound, or 1 if the scene has no edges."""
    return result.density / result.upper_bound if result.upper_bound else 1


def trial_scenes() -> Iterator[tuple[str, Loaded]]:
    """All the examples and then the random scenes, with their titles. They are always the same."""
    for name, (title, _) in EXAMPLES.items():
        yield title, example(name)
    for seed in range(RANDOM_SCENES):
        yield f"Random, seed {seed}", random_scene(10 + 2 * seed, seed)
