"""The table from each algorithm to its story."""

from collections.abc import Callable

from viewer.story.greedy import GreedyTeller
from viewer.story.narrowing import NarrowingTeller
from viewer.story.peeling import PeelingTeller
from viewer.story.recording import Recording
from viewer.story.sampling import SamplingTeller
from viewer.story.story import Story
from viewer.story.teller import Teller

TELLERS: dict[str, Callable[[Recording], Teller]] = {
    "peel": PeelingTeller,
    "sample": SamplingTeller,
    "greedy": GreedyTeller,
    "exact": NarrowingTeller,
    "auto": NarrowingTeller,
}


def tell(recording: Recording) -> Story:
    return TELLERS[recording.algorithm](recording).story()
