"""A frame: everything that is on screen at one step, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from viewer.scene import Scene
from viewer.wording import decimal

Roles = NDArray[np.uint8]
MOST_LARGE_RINGS = 40


class Role(IntEnum):
    """The part that a mark plays. A later role is painted over an earlier one."""

    FADED = 0  # grey: out of play
    ACTIVE = 1  # thin blue: what the algorithm holds
    RELATED = 2  # orange: neighbours
    LEAVING = 3  # vermilion: leaving, or too high
    ANSWER = 4  # strong blue: the best that the algorithm holds
    OPTIMUM = 5  # green: the optimum
    SAMPLE = 6  # pink: drawn edges, and the sample H
    FOCUS = 7  # ink: the disk in question


def assign_roles(n: int, rest: Role, *parts: tuple[Ints | int, Role]) -> Roles:
    """The roles of n disks: `rest`, except as the parts say. A later part wins."""
    roles = np.full(n, rest, np.uint8)
    for members, role in parts:
        roles[members] = role
    return roles


@dataclass(frozen=True, eq=False)
class Edges:
    """Lines between centres. With `shares`, each is split, and end u carries that much of it.

    The edges among ACTIVE or ANSWER disks are plain ones, and are painted in ink.
    """

    u: Ints
    v: Ints
    role: Role
    widths: Floats | float = 1.0
    grows: bool = False  # from u to v, as the frame appears
    shares: Floats | None = None
    subject: bool = False  # the step is about them, so they are strong and the disks pale
    reach: float = 1.0  # the part of the way from u to v that is drawn
    labels: Sequence[str] = ()  # one for the middle of each


@dataclass(frozen=True, eq=False)
class Badges:
    """A number at the centre of each of the members."""

    members: Ints
    numbers: Ints | Floats
    meaning: str
    estimated: bool = False  # painted hollow, so that an estimate never looks like a count

    def text(self, place: int) -> str:
        number = decimal(self.numbers[place]).rstrip("0").rstrip(".")
        return f"≈{number}" if self.estimated else number


@dataclass(frozen=True, eq=False)
class Outline:
    """A numbered line around a region."""

    corners: Floats  # rows of x and y
    number: int
    name: str
    chosen: bool = False


@dataclass(frozen=True)
class Code:
    """Pseudocode, indented by leading spaces, with live values beside some lines."""

    title: str
    lines: tuple[str, ...]
    current: int | None = None
    values: Mapping[int, str] = field(default_factory=dict)
    note: str = ""


@dataclass(frozen=True, eq=False)
class Histogram:
    """Bar i spans edges[i] to edges[i+1], and stacks the heights of each role."""

    title: str
    edges: Floats
    heights: Mapping[Role, Ints]
    marker: tuple[float, str] | None = None


@dataclass(frozen=True, eq=False)
class Curves:
    """Named series over x, of which the first `shown` points have happened."""

    title: str
    x_label: str
    x: Floats
    series: tuple[tuple[str, Role, Floats], ...]
    shown: int


@dataclass(frozen=True)
class Tree:
    """The random tree: a path of prefixes from the root, with remarks beside some levels.

    The whole path has its room from the start, but only the levels down to `grown` are there yet.
    """

    title: str
    path: tuple[int, ...]
    remarks: Mapping[int, str]
    current: tuple[int, int]  # level and prefix
    grown: int


@dataclass(frozen=True, eq=False)
class Series:
    """Points whose y is NaN are not known yet."""

    name: str
    role: Role
    x: Floats
    y: Floats
    style: Literal["line", "dots", "ring", "spot"] = "line"


@dataclass(frozen=True, eq=False)
class Plot:
    """Series over axes from 0. With `error`, a band that wide lies each side of the diagonal."""

    title: str
    x_label: str
    series: tuple[Series, ...]
    x_most: float
    y_most: float
    cursor: float | None = None  # the x of this step
    crossings: tuple[float, ...] = ()  # the x at which a line crosses the first
    error: float | None = None


@dataclass(frozen=True)
class Claim:
    premise: str
    statement: str
    role: Role


@dataclass(frozen=True)
class Band:
    """Densities from `low` to `high`, with the one that was found."""

    label: str
    low: float
    high: float
    found: float


@dataclass(frozen=True)
class Argument:
    """Claims, the bands that they prove on an axis of densities, and what follows."""

    title: str
    claims: tuple[Claim, ...]
    conclusion: str
    bands: tuple[Band, ...] = ()
    optimum: float = 0
    axis: tuple[float, float] = (0, 1)
    rows: int = 1  # the room kept for bands, so that a new one moves nothing


Chart = Histogram | Curves | Tree | Plot | Argument


@dataclass(frozen=True)
class Meter:
    """A bar. `text` replaces the usual way to write its value, as a bound or an estimate needs."""

    label: str
    value: float
    detail: str
    role: Role
    text: str = ""

    @property
    def reading(self) -> str:
        plain = f"{self.value:,}" if isinstance(self.value, int) else decimal(self.value)
        return self.text or plain


@dataclass(frozen=True, eq=False)
class Frame:
    """`headline` says what happens and `reason` why; `notice` labels a departure from the paper.

    A headline stands alone, and in a run it never reveals the optimum, which can be hidden.
    """

    roles: Roles
    legend: Mapping[Role, str]
    headline: str
    reason: str
    code: Code
    badges: Badges | None = None
    edges: tuple[Edges, ...] = ()
    edges_note: str = ""
    chart: Chart | None = None
    meters: tuple[Meter, ...] = ()
    meters_title: str = "Density = edges ÷ disks"
    notice: str = ""
    deepest: tuple[float, float, int] | None = None  # with it, depth is painted instead of roles
    rings: Ints | None = None  # the members of the optimum, whatever their roles
    values: Mapping[str, str] = field(default_factory=dict)  # for a lesson to quote, as {name}
    offer: str = ""  # an example that shows this step better
    outlines: tuple[Outline, ...] | None = None  # with them, many disks are painted as centres
    scene: Scene | None = None  # shown in place of the open one, and not to be edited
    plain: float = 0.0  # how far the disks have faded into the dots of a graph
    still_drawn: Ints | None = None  # the disks that do not fade
    beside: "Frame | None" = None  # a second picture, to the left
    title: str = ""  # over the picture, where there are two

    @property
    def disks_recede(self) -> bool:
        """Whether they are painted pale, behind edges that are the subject or many small rings."""
        ringed = self.rings is not None and len(self.rings) > MOST_LARGE_RINGS
        return ringed or any(layer.subject for layer in self.edges)


def histogram(
    title: str,
    values: Mapping[Role, Ints] | Mapping[Role, Floats],
    most: float,
    marker: tuple[float, str] | None = None,
    unit: float = 1,
) -> Histogram:
    """Bin values from 0 to `most`, with a bar centred on each unit while that fits.

    Greater values join the last bar, and the title says so.
    """
    width = unit * max(1, int(np.ceil((most / unit + 1) / 36)))
    bars = int((most + unit / 2) // width) + 1
    edges = np.arange(bars + 1.0) * width - unit / 2
    places = {role: ((part + unit / 2) // width).astype(np.int64) for role, part in values.items()}
    heights = {
        role: np.bincount(np.minimum(place, bars - 1), minlength=bars)
        for role, place in places.items()
    }
    if any(place.max(initial=0) >= bars for place in places.values()):
        title += f" (last: {(bars - 1) * width:,g}+)"
    return Histogram(title, edges, heights, marker)
