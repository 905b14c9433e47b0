"""A story: the frames of a recording, in chapters, each made only when it is shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from viewer.marks.frame import Frame
from viewer.views.questions import Question

Moment = tuple[float, ...]
ENDING: Moment = (1e9,)  # later than any phase or pass of any run


@dataclass(frozen=True)
class StoryStep:
    """One step. In Predict, its question is asked before it is shown.

    `moment` places it in any run of its view, by numbers of which the first matters most: such as
    the phase, the threshold, the pass and the line. Without one, its place is its step number.
    """

    chapter: str
    frame: Callable[[], Frame]
    question: Callable[[], Question] | None = None
    position: Moment = ()

    @staticmethod
    def of(chapter: str, frame: Frame) -> "StoryStep":
        return StoryStep(chapter, lambda: frame)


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
        self,
        beats: Iterable[StoryStep],
        slow: bool = False,
        is_slider: bool = False,
        opening: int = 0,
    ) -> None:
        self.steps = tuple(
            beat if beat.position else replace(beat, position=(step,))
            for step, beat in enumerate(beats)
        )
        self.slow, self.is_slider, self.opening = slow, is_slider, opening
        labels = [beat.chapter for beat in self.steps]
        starts = [i for i, label in enumerate(labels) if i == 0 or label != labels[i - 1]]
        stops = [*starts[1:], len(labels)]
        self.chapters = [Chapter(labels[a], a, b) for a, b in zip(starts, stops, strict=True)]

    def __len__(self) -> int:
        return len(self.steps)

    def frame(self, step: int) -> Frame:
        return self.steps[step].frame()

    def with_frames(self, change: Callable[[Frame], Frame]) -> "Story":
        def changed(beat: StoryStep) -> StoryStep:
            return replace(beat, frame=lambda: change(beat.frame()))

        return Story(map(changed, self.steps), self.slow, self.is_slider, self.opening)

    def matching(self, beat: StoryStep) -> int:
        """The step whose moment is nearest to that of a beat from another run of the same view."""

        def distance(step: int) -> list[float]:
            pairs = zip(self.steps[step].position, beat.position, strict=False)
            return [abs(ours - theirs) for ours, theirs in pairs]

        return min(range(len(self)), key=distance)

    def next_chapter(self, step: int) -> int:
        return next((c.start for c in self.chapters if c.start > step), len(self) - 1)

    def previous_chapter(self, step: int) -> int:
        return next((c.start for c in reversed(self.chapters) if c.start < step), 0)

    def start_of(self, label: str) -> int | None:
        return next((c.start for c in self.chapters if c.label == label), None)
