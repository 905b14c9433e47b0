"""A lesson as plain data. Each field has the name of its key in the file."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from viewer.files import Loaded, load
from viewer.files.examples import EXAMPLES, OPENING, example, random_scene
from viewer.scene import Scene, Settings
from viewer.views.panels import Panels
from viewer.views.quiz import Question, Values, number_in
from viewer.views.table import RUN

MAX_LETTERS = 10_000  # in one text
RANDOM = "random"  # as the name of a scene
TOOL_NAMES = ("select", "draw", "spray", "erase", "pan")


@dataclass(frozen=True)
class Challenge:
    """A goal, met while the frame's value named `value` is strictly between the given limits."""

    prompt: str = ""
    value: str = ""
    below: float | None = None
    above: float | None = None
    feedback: str = ""

    def is_met(self, values: Values) -> bool:
        value, below, above = number_in(values.get(self.value, "")), self.below, self.above
        if value is None or (below is None and above is None):
            return False
        return (below is None or value < below) and (above is None or value > above)


@dataclass(frozen=True)
class Page:
    """`step` and `until` count from 1, or back from −1. With no `framing`, all disks are shown."""

    heading: str = ""
    text: str = ""
    captions: str = ""  # one line for each step from `step` to `until`
    markdown: bool = True
    notes: str = ""
    scene: str = OPENING
    size: int = 100
    algorithm: str = "peel"
    eps: float = 0.5
    seed: int = 0
    psi: int | None = None
    samples: int | None = None
    draws_per_disk: int | None = None
    provable: bool = False
    view: str = RUN
    disk: int | None = None
    step: int = 1
    until: int | None = None
    panels: Panels = frozenset()
    framing: tuple[float, float, float, float] | None = None  # xmin, ymin, xmax, ymax
    graph: float = 0
    tool: str | None = None
    predict: bool = False
    optional: bool = False
    scene_specific: bool = False  # editing the scene would make the text false
    question: Question | None = None
    challenge: Challenge | None = None

    @property
    def task(self) -> Question | Challenge | None:
        return self.question or self.challenge

    @property
    def settings(self) -> Settings:
        step = self.step - 1 if self.step > 0 else self.step
        sizes = self.provable, self.psi, self.samples, self.draws_per_disk
        return Settings(self.algorithm, self.eps, self.seed, step, *sizes)

    def steps(self, count: int, start: int = 0) -> range:
        """The steps to walk, in order and counted from 0, in a story of `count` steps.

        They are clamped to `start`, for a view that begins in the middle of a run.
        """
        first, last = (
            max(min(step, count) - 1 if step > 0 else count + step, start)
            for step in (self.step, self.until or self.step)
        )
        return range(first, last + 1) if first <= last else range(first, last - 1, -1)

    def caption(self, walk: range, step: int) -> str:
        """The step's caption, or the latest one if it has none. Empty for a step outside `walk`."""
        lines = self.captions.splitlines()[: walk.index(step) + 1] if step in walk else []
        return next((line for line in reversed(lines) if line.strip()), "")


@dataclass(frozen=True)
class Lesson:
    """`scenes` are embedded in the file, and take precedence over examples of the same name."""

    path: Path
    title: str
    pages: tuple[Page, ...]
    scenes: Mapping[str, Scene] = field(default_factory=dict)
    marks_instructions: bool = True  # it uses links such as #program, which are new in version 3

    def scene_of(self, page: Page) -> Loaded:
        if page.scene in self.scenes:
            return Loaded(self.scenes[page.scene])
        if page.scene == RANDOM:
            return random_scene(page.size, seed=0)
        if page.scene in EXAMPLES:
            return example(page.scene)
        return load(self.path.parent / page.scene)

    def scene_key(self, page: Page) -> Hashable:
        """Equal for pages that show the same scene, and found without loading it."""
        if page.scene in self.scenes:
            return self.scenes[page.scene]
        if page.scene == RANDOM:
            return RANDOM, page.size
        return page.scene if page.scene in EXAMPLES else self.path.parent / page.scene

    def needs_file(self, page: Page) -> bool:
        """Whether the page's scene is in a file of its own."""
        return isinstance(self.scene_key(page), Path)
