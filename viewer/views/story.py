"""A story: the frames of a recording, in chapters, each made only when it is shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from algorithms import Result
from viewer.marks import Frame
from viewer.views.questions import Prediction

Position = tuple[float, ...]
ENDING: Position = (1e9,)  # later than any phase or pass of any run


@dataclass(frozen=True)
class Query:
    """What a view is asked. Where a part is None, one is chosen that shows it well."""

    disk: int | None = None
    psi: int | None = None
    point: tuple[float, float] | None = None


@dataclass(frozen=True)
class StoryStep:
    """One step. In Predict, its question is asked before it is shown.

    `position` places it in any run of its view, by numbers of which the first matters most: such as
    the phase, the threshold, the pass and the line. Without one, its place is its step number.
    A step that repeats an earlier one is played `speedup` times as fast, unless the user steps.
    """

    chapter: str
    frame: Callable[[], Frame]
    question: Callable[[], Prediction] | None = None
    position: Position = ()
    speedup: float = 1

    @staticmethod
    def of(chapter: str, frame: Frame) -> "StoryStep":
        return StoryStep(chapter, lambda: frame)


def in_chapters(chapters: Mapping[str, Iterable[Callable[[], Frame]]]) -> list[StoryStep]:
    """A step for each frame. A chapter may be empty, and within one the steps come ever quicker."""
    return [
        StoryStep(label, frame, position=(number, turn), speedup=turn**0.4)
        for number, (label, frames) in enumerate(chapters.items())
        for turn, frame in enumerate(frames, 1)
    ]


@dataclass(frozen=True)
class Chapter:
    label: str
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Story:
    """If it is `slow`, a frame may take too long to make on the interface thread.

    If it `is_slider`, its steps are the slider's positions, each labelled with its value. From a
    menu it opens at the step `opening`. A view that is a place in a run has its `start` there.
    It has a `result` if it reaches an answer, and a disk and ψ if it is about a `query`. A story
    that takes long comes in drafts, and `improve` works out the next.
    """

    steps: Sequence[StoryStep]
    slow: bool = False
    is_slider: bool = False
    opening: int = 0
    start: int = 0
    result: Result | None = None
    query: tuple[int, int] | None = None
    improve: "Callable[[], Story] | None" = None

    def __post_init__(self) -> None:
        steps = (s if s.position else replace(s, position=(at,)) for at, s in enumerate(self.steps))
        object.__setattr__(self, "steps", tuple(steps))

    @cached_property
    def chapters(self) -> list[Chapter]:
        labels = [step.chapter for step in self.steps]
        starts = [i for i, label in enumerate(labels) if i == 0 or label != labels[i - 1]]
        stops = [*starts[1:], len(labels)]
        return [Chapter(labels[a], a, b) for a, b in zip(starts, stops, strict=True)]

    def finished(self) -> "Story":
        story = self
        while story.improve:
            story = story.improve()
        return story

    def __len__(self) -> int:
        return len(self.steps)

    def frame(self, step: int) -> Frame:
        return self.steps[step].frame()

    def with_frames(self, change: Callable[[Frame], Frame]) -> "Story":
        def changed(step: StoryStep) -> StoryStep:
            return replace(step, frame=lambda: change(step.frame()))

        return replace(self, steps=[changed(step) for step in self.steps])

    def matching(self, other: StoryStep) -> int:
        """The step that is nearest in position to one from another run of the same view."""

        def distance(step: int) -> list[float]:
            pairs = zip(self.steps[step].position, other.position, strict=False)
            return [abs(ours - theirs) for ours, theirs in pairs]

        return min(range(len(self)), key=distance)

    def next_chapter(self, step: int) -> int:
        return next((c.start for c in self.chapters if c.start > step), len(self) - 1)

    def previous_chapter(self, step: int) -> int:
        return next((c.start for c in reversed(self.chapters) if c.start < step), 0)

    def start_of(self, label: str) -> int | None:
        return next((c.start for c in self.chapters if c.label == label), None)
