"""The steps that are judged: every view and run, on random scenes and with a small ψ."""

from functools import cache
from itertools import islice
from types import SimpleNamespace

import numpy as np

from algorithms import Boxes, Disks, Intervals
from algorithms.graphs.bahmani import Weighed, solve
from algorithms.paper.estimator import Estimator
from tests.viewer.views.claims.checking import Step, Truth
from viewer.scene import Scene, Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.recording import record_run
from viewer.views.runs.table import NAMES, story_of
from viewer.views.story import Query
from viewer.views.table import VIEWS

SEEDS = range(18)
# Where a story takes many runs, fewer seeds. The runs have their own names, and auto is exact here.
FEWER = dict.fromkeys(["enough", "draws", "edges", "auto"], (3, 13, 14)) | {"savings": (4,)}
FEWER |= {"pairs": (1, 2, 4, 5, 6, 7, 8), "reporter": range(1, 12), "work": (1, 3, 5, 13, 14)}
EVERY = [*NAMES, *(view for view in VIEWS if view not in ("run", "solver"))]


@cache
def world(seed):
    """Sparse or crowded, on a grid for some tangent disks. The first has no edge.

    From 12 on they are boxes and intervals in turn.
    """
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 16) if seed % 3 else rng.integers(25, 40)
    x, y = rng.integers(rng.integers(15, 60), size=(2, n))
    scene = Scene(Disks(x, y, rng.integers(2, 12, n)) if seed else Disks([0, 9], [0, 0], [1, 1]))
    if seed >= 12:
        right, top = rng.integers(0, 24, (2, n)) + np.array([x, y])
        scene = Scene(Intervals(2 * x, x + right) if seed % 2 else Boxes(x, y, right, top))
    return SceneFacts(scene), Truth(scene)


def settings_of(algorithm, seed):
    eps, psi = (0.95, 0.5, 0.2)[seed % 3], (1, 2, 4, 64)[seed % 4]
    return Settings(algorithm, eps, seed, 0, seed % 5 == 0, psi, (2, 30, 200)[seed // 4 % 3])


def chained(story, truth, source, settings):
    """A frame with a scene of its own is judged by that, unless it is a drawing of the graph."""
    steps = [None]
    for frame in (step.frame() for step in story.steps):
        own = Truth(frame.scene) if frame.scene and frame.words.claim != "count" else truth
        steps.append(Step(frame, own, steps[-1], source, settings))
    return steps[1:]


def run(algorithm, seed):
    (facts, truth), settings = world(seed), settings_of(algorithm, seed)
    recording = record_run(facts, settings)
    return story_of(recording), truth, recording, settings


def answered(facts, disk, psi, seed):
    """What the algorithm makes of one query."""
    probes, tries, query = [], [], np.array([disk])
    rng = np.random.default_rng(seed)
    tree = Estimator(facts.objects, np.arange(facts.n), psi, rng, probes.append)
    estimates = tree.estimate(query)
    (drawn,) = tree.draw(query, estimates, np.array([0]), lambda sizes: tries.extend(sizes))
    (cap,) = tree.slots(query, estimates)
    return SimpleNamespace(
        disk=disk, tree=tree, probes=probes, estimates=estimates, tries=tries, drawn=drawn, cap=cap
    )


def view_steps(name, facts, truth, settings, psi=None):
    story, source = VIEWS[name].build(facts, settings, Query(psi=psi)).finished(), None
    if name == "reporter":
        source = story.query[1]
    elif story.query:
        source = answered(facts, *story.query, settings.seed)
    if name == "offers":
        source = [each for each in islice(solve(facts.graph, 1e-4), 20) if type(each) is Weighed]
    return chained(story, truth, source, settings)


@cache
def steps_of(name, seed):
    if name in NAMES:
        return chained(*run(name, seed))
    (facts, truth), psi = world(seed), (1, 2, None, 7, 40)[seed % 5]
    return view_steps(name, facts, truth, settings_of("peel", seed), psi) if truth.m else []


def every_step(*names):
    return [s for name in names for seed in FEWER.get(name, SEEDS) for s in steps_of(name, seed)]
