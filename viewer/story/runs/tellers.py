"""The table from each algorithm to its title and its story."""

from collections.abc import Callable

from viewer.story.runs.greedy import GreedyTeller
from viewer.story.runs.narrowing import NarrowingTeller
from viewer.story.runs.peeling import PeelingTeller
from viewer.story.runs.recording import Recording
from viewer.story.runs.sampling import SamplingTeller
from viewer.story.runs.teller import Teller
from viewer.story.story import Story

TELLERS: dict[str, tuple[str, Callable[[Recording], Teller]]] = {
    "peel": ("Peeling (2+ε)", PeelingTeller),
    "sample": ("Sampling (1+ε)", SamplingTeller),
    "greedy": ("Greedy (2)", GreedyTeller),
    "exact": ("Exact (cuts)", NarrowingTeller),
    "auto": ("Auto (fastest)", NarrowingTeller),
}
NAMES = {algorithm: title for algorithm, (title, _) in TELLERS.items()}


def tell(recording: Recording) -> Story:
    _, teller = TELLERS[recording.algorithm]
    return teller(recording).story()
