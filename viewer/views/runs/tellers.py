"""The table from each algorithm to its title and its story."""

from collections.abc import Callable

from viewer.views.runs.greedy import GreedyTeller
from viewer.views.runs.narrowing import NarrowingTeller
from viewer.views.runs.peeling import PeelingTeller
from viewer.views.runs.recording import Recording
from viewer.views.runs.sampling import SamplingTeller
from viewer.views.runs.teller import Teller
from viewer.views.story import Story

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
