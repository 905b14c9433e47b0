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
    """What the user asks a view about. For a field that is None, the view picks a good value."""

    disk: int | None = None
    psi: int | None = None
    point: tuple[float, float] | None = None


@dataclass(frozen=True)
class StoryStep:
    """One step. In Predict, its question is asked before it is shown.

    `position` matches it to a step of another run of the same view. It is compared in order, as in
    (phase, threshold, pass, line), and defaults to the step's index. During playback, a step that
    repeats an earlier one runs `speedup` times as fast.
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
    """A step for each frame. A chapter may be empty. Within one, the steps speed up."""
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
    """The steps of one view of a scene."""

    steps: Sequence[StoryStep]
    slow: bool = False  # a frame may take too long to make on the interface thread
    is_slider: bool = False  # the steps are a slider's positions, labelled with their values
    opening: int = 0  # the step shown when the view is chosen from a menu
    start: int = 0  # where to start, such as the solver's chapter or an algorithm's error
    result: Result | None = None  # the answer, if the story reaches one
    query: tuple[int, int] | None = None  # the disk and ψ, if it is about one query
    improve: "Callable[[], Story] | None" = None  # computes the next draft, if this is one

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
