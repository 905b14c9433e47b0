"""The ways to look at a scene, and the story that each one tells."""

from dataclasses import dataclass

import numpy as np

from algorithms import Result
from viewer.files import Settings
from viewer.story.depth import tell_depth
from viewer.story.estimator import QueryTeller, busiest_disk
from viewer.story.proof import tell_proof
from viewer.story.recording import options_for, record
from viewer.story.story import Story
from viewer.story.survey import Survey
from viewer.story.tellers import tell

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
class Told:
    """A story, with the answer if it reaches one, and the disk and ψ if it is about a query."""

    story: Story
    result: Result | None = None
    query: tuple[int, int] | None = None


def tell_view(survey: Survey, view: str, settings: Settings, query: Query) -> Told:
    """Raises ValueError where the scene has nothing to show in that view."""
    match view:
        case "estimator":
            return _query(survey, query, settings.seed)
        case "proof":
            return Told(tell_proof(survey), survey.optimum)
        case "depth":
            return Told(tell_depth(survey), survey.optimum)
    recording = record(survey, settings.algorithm, options_for(settings, survey.n))
    return Told(tell(recording), recording.result)


def _query(survey: Survey, query: Query, seed: int) -> Told:
    if not survey.n:
        raise ValueError("There are no disks yet, so there is none to ask about.")
    disk = busiest_disk(survey) if query.disk is None or query.disk >= survey.n else query.disk
    # By default ψ is well below the degree, or the count would be exact and nothing would show.
    degree = int(survey.reporter.count(np.array([disk]))[0])
    psi = query.psi or min(max(degree // 4, 1), 32)
    return Told(QueryTeller(survey, disk, psi, seed).story(), query=(disk, psi))
