"""A story: the frames of a recording, in chapters, each made only when it is shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from viewer.story.frame import Frame
from viewer.story.questions import Question

Moment = tuple[float, ...]
ENDING: Moment = (1e9,)  # later than any phase or pass of any run


@dataclass(frozen=True)
class Beat:
    """One step. In Predict, its question is asked before it is shown.

    `moment` places it in any run of its view, by numbers of which the first matters most: such as
    the phase, the threshold, the pass and the line. Without one, its place is its step number.
    """

    chapter: str
    frame: Callable[[], Frame]
    question: Callable[[], Question] | None = None
    moment: Moment = ()

    @staticmethod
    def of(chapter: str, frame: Frame) -> "Beat":
        return Beat(chapter, lambda: frame)


@dataclass(frozen=True)
class Chapter:
    label: str
    start: int
    stop: int


class Story:
    """If it is `slow`, a frame may take too long to make on the interface thread.

    The steps of a `dial` are the positions of a slider, and their chapters are its readings. Asked
    for from a menu, a story starts at its `opening`.
    """

    def __init__(
        self, beats: Iterable[Beat], slow: bool = False, dial: bool = False, opening: int = 0
    ) -> None:
        self.beats = tuple(
            beat if beat.moment else replace(beat, moment=(step,))
            for step, beat in enumerate(beats)
        )
        self.slow, self.dial, self.opening = slow, dial, opening
        labels = [beat.chapter for beat in self.beats]
        starts = [i for i, label in enumerate(labels) if i == 0 or label != labels[i - 1]]
        stops = [*starts[1:], len(labels)]
        self.chapters = [Chapter(labels[a], a, b) for a, b in zip(starts, stops, strict=True)]

    def __len__(self) -> int:
        return len(self.beats)

    def frame(self, step: int) -> Frame:
        return self.beats[step].frame()

    def with_frames(self, change: Callable[[Frame], Frame]) -> "Story":
        def changed(beat: Beat) -> Beat:
            return replace(beat, frame=lambda: change(beat.frame()))

        return Story(map(changed, self.beats), self.slow, self.dial, self.opening)

    def matching(self, beat: Beat) -> int:
        """The step whose moment is nearest to that of a beat from another run of the same view."""

        def distance(step: int) -> list[float]:
            pairs = zip(self.beats[step].moment, beat.moment, strict=False)
            return [abs(ours - theirs) for ours, theirs in pairs]

        return min(range(len(self)), key=distance)

    def next_chapter(self, step: int) -> int:
        return next((c.start for c in self.chapters if c.start > step), len(self) - 1)

    def previous_chapter(self, step: int) -> int:
        return next((c.start for c in reversed(self.chapters) if c.start < step), 0)

    def start_of(self, label: str) -> int | None:
        return next((c.start for c in self.chapters if c.label == label), None)
