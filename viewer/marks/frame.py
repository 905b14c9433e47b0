"""A frame: everything that is on screen at one step, as plain data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from string import Formatter
from typing import Any

from algorithms.arrays import Floats
from viewer.marks.marks import Area, Marks, Role
from viewer.scene import Scene
from viewer.wording import Noun, decimal


@dataclass(frozen=True)
class Words:
    """`headline` says what happens and `reason` why. `claim` names what they assert of `values`.

    A headline must make sense alone. In a run it never reveals the optimum, which may be hidden.
    """

    claim: str
    headline: str
    reason: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)
    hint: str = ""  # what to try in the window; exports leave it out


def say(noun: Noun, claim: str, headline: str, reason: str = "", /, **values: Any) -> Words:
    """Make `Words` from templates for `Noun.fill`, keeping only the values that they quote.

    A third template may be passed as `hint`.
    """
    hint = values.pop("hint", "")
    quoted = {name for _, name, _, _ in Formatter().parse(headline + reason)}
    values = {name: value for name, value in values.items() if name in quoted}
    headline, reason = (noun.fill(template, **values) for template in (headline, reason))
    return Words(claim, headline, reason, values, noun.fill(hint))


@dataclass(frozen=True)
class Code:
    """Pseudocode, indented by leading spaces, with live values beside some lines."""

    title: str
    lines: tuple[str, ...]
    current: float | None = None  # the highlighted line; fractional while the highlight moves
    values: Mapping[int, str] = field(default_factory=dict)
    note: str = ""

    def about(self, noun: Noun) -> "Code":
        """A copy with the noun filled into the title and the lines."""
        return replace(self, title=noun.fill(self.title), lines=tuple(map(noun.fill, self.lines)))


@dataclass(frozen=True)
class Meter:
    """A labelled bar. `text` overrides how the value is written, as for a bound or an estimate."""

    label: str
    value: float
    detail: str
    role: Role
    text: str = ""

    @property
    def reading(self) -> str:
        plain = f"{self.value:,}" if isinstance(self.value, int) else decimal(self.value)
        return self.text or plain


@dataclass(frozen=True)
class Depth:
    """A heat map of how many shapes cover each point, with the deepest point."""

    x: float
    y: float
    depth: int


@dataclass(frozen=True, eq=False)
class Outline:
    """A numbered line around a region."""

    corners: Floats  # rows of x and y
    number: int
    name: str
    chosen: bool = False


@dataclass(frozen=True, eq=False)
class Regions:
    """The outlines of regions. On this background, a large scene is drawn as its centres."""

    outlines: tuple[Outline, ...]


@dataclass(frozen=True, eq=False)
class Picture:
    """Layers of marks, and the `seconds` that it takes to reach them from the picture before.

    If the line between the two disks in `focus` is too short to see, the camera goes to it.
    """

    layers: tuple[Marks, ...]
    seconds: float = 0.8
    focus: tuple[int, int] | None = None
    scene: Scene | None = None  # shown read-only, instead of the open scene
    background: Depth | Regions | None = None

    @property
    def areas(self) -> frozenset[Area]:
        return frozenset[Area]().union(*(m.areas for m in self.layers if not m.is_transient))

    def layer(self, name: str) -> Marks | None:
        return next((marks for marks in self.layers if marks.name == name), None)


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Picture):
    """A step's picture and text. The animation from the previous step goes through `keyframes`."""

    words: Words
    code: Code
    keyframes: tuple[Picture, ...] = ()
    legend: Mapping[Role, str] = field(default_factory=dict)
    meters: tuple[Meter, ...] = ()
    meters_title: str = "Density"
    notice: str = ""  # labels a departure from the paper
    values: Mapping[str, str] = field(default_factory=dict)  # for a lesson to quote, as {name}
    offer: str = ""  # the name of an example that shows this step better

    @property
    def headline(self) -> str:
        return self.words.headline

    @property
    def reason(self) -> str:
        return f"{self.words.reason} {self.words.hint}".strip()

    def saying(self, **words: Any) -> "Frame":
        """A copy with these fields of `words` replaced. The hint is cleared unless it is given."""
        return replace(self, words=replace(self.words, **{"hint": "", **words}))

    def with_pictures(self, changes: Callable[[Picture], Mapping[str, Any]]) -> "Frame":
        """A copy with the fields from `changes` replaced, in the frame and in each keyframe."""
        keyframes = tuple(replace(picture, **changes(picture)) for picture in self.keyframes)
        return replace(self, keyframes=keyframes, **changes(self))
