"""The table from each algorithm to its title and its story."""

from collections.abc import Callable
from dataclasses import replace

from viewer.scene import Settings
from viewer.views.facts import SceneFacts
from viewer.views.runs.greedy import GreedyRun
from viewer.views.runs.narrowing import NarrowingRun
from viewer.views.runs.peeling import PeelingRun
from viewer.views.runs.recording import Recording, record_run
from viewer.views.runs.run import Run
from viewer.views.runs.sampling import SamplingRun
from viewer.views.runs.solving import SOLVER
from viewer.views.story import Query, Story

RUNS: dict[str, tuple[str, Callable[[Recording], Run]]] = {
    "peel": ("Peeling (2+ε)", PeelingRun),
    "sample": ("Sampling (1+ε)", SamplingRun),
    "greedy": ("Greedy (2)", GreedyRun),
    "exact": ("Exact (cuts)", NarrowingRun),
    "auto": ("Auto (fastest)", NarrowingRun),
}
NAMES = {algorithm: title for algorithm, (title, _) in RUNS.items()}


def story_of(recording: Recording) -> Story:
    _, run = RUNS[recording.algorithm]
    return run(recording).story()


def run_story(facts: SceneFacts, settings: Settings, _: Query) -> Story:
    return story_of(record_run(facts, settings))


def solver_story(facts: SceneFacts, settings: Settings, query: Query) -> Story:
    story = run_story(facts, replace(settings, algorithm="sample"), query)
    return replace(story, start=story.start_of(SOLVER) or 0)
