"""The table from each algorithm to its story."""

from collections.abc import Callable

from viewer.story.runs.greedy import GreedyTeller
from viewer.story.runs.narrowing import NarrowingTeller
from viewer.story.runs.peeling import PeelingTeller
from viewer.story.runs.recording import Recording
from viewer.story.runs.sampling import SamplingTeller
from viewer.story.runs.teller import Teller
from viewer.story.story import Story

TELLERS: dict[str, Callable[[Recording], Teller]] = {
    "peel": PeelingTeller,
    "sample": SamplingTeller,
    "greedy": GreedyTeller,
    "exact": NarrowingTeller,
    "auto": NarrowingTeller,
}


def tell(recording: Recording) -> Story:
    return TELLERS[recording.algorithm](recording).story()
