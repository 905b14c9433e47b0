"""The ways to look at a scene, and the story that each one tells."""

from dataclasses import dataclass

import numpy as np

from algorithms import Result
from viewer.scene import Settings
from viewer.story.facts import SceneFacts
from viewer.story.inside.depth import tell_depth
from viewer.story.inside.estimator import QueryTeller, busiest_disk
from viewer.story.inside.proof import tell_proof
from viewer.story.runs.recording import options_for, record
from viewer.story.runs.tellers import tell
from viewer.story.story import Story

VIEWS = {
    "run": "The run",
    "estimator": "The estimator",
    "solver": "The solver on H",
    "proof": "Why no subset is denser",
    "live": "The optimum, live",
    "depth": "Depth",
}


@dataclass(frozen=True)
class Query:
    """What the estimator is asked. Where a part is None, one is chosen that shows it well."""

    disk: int | None = None
    psi: int | None = None


@dataclass(frozen=True)
class Showing:
    """A story, with the answer if it reaches one, and the disk and ψ if it is about a query."""

    story: Story
    result: Result | None = None
    query: tuple[int, int] | None = None


def tell_view(facts: SceneFacts, view: str, settings: Settings, query: Query) -> Showing:
    """Raises ValueError where the scene has nothing to show in that view."""
    match view:
        case "estimator":
            return _query(facts, query, settings.seed)
        case "proof":
            return Showing(tell_proof(facts), facts.optimum)
        case "depth":
            return Showing(tell_depth(facts), facts.optimum)
    recording = record(facts, settings.algorithm, options_for(settings, facts.n))
    return Showing(tell(recording), recording.result)


def _query(facts: SceneFacts, query: Query, seed: int) -> Showing:
    if not facts.n:
        raise ValueError("There are no disks yet, so there is none to ask about.")
    disk = busiest_disk(facts) if query.disk is None or query.disk >= facts.n else query.disk
    # By default ψ is well below the degree, or the count would be exact and nothing would show.
    degree = int(facts.reporter.count(np.array([disk]))[0])
    psi = query.psi or min(max(degree // 4, 1), 32)
    return Showing(QueryTeller(facts, disk, psi, seed).story(), query=(disk, psi))
