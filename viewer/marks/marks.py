"""Marks: things on screen that keep their identity from one picture to the next.

A mark is known by its layer's name and its key. If the next picture has it elsewhere, it travels
there. So one disk slides from the scene into a panel like this:

    before = Marks("shapes", Mark.SHAPE, disk, Centres(disk))
    after = Marks("shapes", Mark.SHAPE, disk, Centres(disk, Space("beside", shows=box)))
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum, IntFlag
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints

Roles = NDArray[np.uint8]
Numbers = NDArray[Any] | float  # one for each mark, or one for all
When = tuple[Numbers, Numbers]  # when a mark starts and stops, as fractions of the animation
Area = Literal["scene", "twin", "below", "beside"]
Box = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax
CHART_AREAS = frozenset[Area]({"below", "beside"})

_ENDS = slice(None, -1), slice(1, None)  # the starts and the ends of a path's segments


class Role(IntEnum):
    """The part that a mark plays. In a layer, a later role is painted over an earlier one."""

    FADED = 0  # grey: out of play
    ACTIVE = 1  # thin blue: what the algorithm holds
    RELATED = 2  # orange: neighbours
    LEAVING = 3  # vermilion: leaving, or too high
    ANSWER = 4  # strong blue: the best that the algorithm holds
    OPTIMUM = 5  # green: the optimum
    SAMPLE = 6  # pink: drawn edges, and the sample H
    FOCUS = 7  # ink: the disk in question, plain edges and plain text
    NOTE = 8  # axes and their labels


class Mark(IntEnum):
    """The kinds of mark. A later kind is painted over an earlier one."""

    SHAPE = 0  # a disk, box or interval of the scene
    BOX = 1
    LINE = 2
    DOT = 3
    NUMBER = 4  # left out where it would cover another
    TEXT = 5


class Style(IntFlag):
    PLAIN = 0
    HOLLOW = 1  # a ring, a frame, or an estimate, which must never look like a count
    DASHED = 2
    PALE = 4  # shapes behind something that matters more
    BOLD = 8  # text, or a shape that is filled strongly
    LEFT = 16
    RIGHT = 32
    BACKED = 64  # text that hides what is behind it
    MATHS = 128  # centred text, in which dollar signs enclose LaTeX
    ROUND = 256  # a box with round ends: a circle, if it is square


@dataclass(frozen=True)
class Space:
    """A rectangle: `part` of an area, less `margins` in pixels (left, top, right, bottom).

    If `shows` is a box of the plane, that box is fitted into it. Otherwise it follows the camera.
    """

    area: Area = "scene"
    part: Box = (0, 0, 1, 1)
    margins: tuple[float, float, float, float] = (0, 0, 0, 0)
    shows: Box | None = None


SCENE, TWIN = Space(), Space("twin")


@dataclass(frozen=True, eq=False)
class Centres:
    """The centres of `disks`, or the points a fraction `along` the way to the disks `toward`."""

    disks: Ints
    space: Space = SCENE
    toward: Ints | None = None
    along: Numbers = 0
    dx: Numbers = 0  # in pixels, to the right
    dy: Numbers = 0  # in pixels, up


@dataclass(frozen=True, eq=False)
class Points:
    """Points in a space, from (0, 0) at its lower left to (1, 1) at its upper right."""

    x: Numbers
    y: Numbers
    space: Space = SCENE
    dx: Numbers = 0
    dy: Numbers = 0


@dataclass(frozen=True, eq=False)
class InPlane:
    """Points in the scene's own coordinates, which pan and zoom with it."""

    x: Numbers
    y: Numbers
    space: Space = SCENE
    dx: Numbers = 0
    dy: Numbers = 0


Places = Centres | Points | InPlane


@dataclass(frozen=True, eq=False)
class Marks:
    """A layer of marks of one kind. Layers with the same name and kind count as one.

    A line or a box reaches from `at` to `to`, and a text with a `to` wraps there. `size` is in
    pixels: the width of a line, the radius of a dot, the height of a text. `enter` and `leave`
    replace fields, to give the marks' state before they appear and after they go; by default they
    fade. `note` is for the legend.
    """

    name: str
    kind: Mark
    keys: Ints
    at: Places
    to: Places | None = None
    role: Roles | Role = Role.FOCUS
    size: Numbers = 1
    opacity: Numbers = 1
    text: Sequence[str] = ()
    style: Style = Style.PLAIN
    when: When = (0, 1)
    enter: Mapping[str, Any] | None = None
    leave: Mapping[str, Any] | None = None
    is_transient: bool = False
    note: str = ""

    @property
    def areas(self) -> frozenset[Area]:
        return frozenset({self.at.space.area, (self.to or self.at).space.area})

    def only(self, indices: Ints) -> "Marks":
        """The marks at these indices in the layer."""
        kept: Marks = _select(replace(self, text=()), indices)
        return replace(kept, text=[self.text[at] for at in indices] if len(self.text) else ())

    def during(self, start: Numbers, stop: Numbers) -> "Marks":
        return replace(self, when=(start, stop))

    def entering(self, **state: Any) -> "Marks":
        return replace(self, enter=state)

    def leaving(self, **state: Any) -> "Marks":
        return replace(self, leave=state)

    def transient(self, when: When, **start: Any) -> "Marks":
        """Marks that are visible only while they move, from the state `start` to their own."""
        return replace(self, when=when, enter=start, is_transient=True)

    def growing(self, when: When) -> "Marks":
        """Lines or boxes that grow out of their first point."""
        return self.entering(to=self.at, when=when)


def texts(
    name: str,
    at: Places,
    text: str | Sequence[str],
    role: Roles | Role = Role.FOCUS,
    size: float = 14,
    style: Style = Style.PLAIN,
) -> Marks:
    lines = [text] if isinstance(text, str) else text
    return Marks(name, Mark.TEXT, np.arange(len(lines)), at, None, role, size, 1, lines, style)


def paths(name: str, through: InPlane, role: Roles | Role, size: float = 1) -> Marks:
    """Curves drawn as line segments. `through` is a 2D array with one row of points per curve."""
    x, y = np.atleast_2d(*np.broadcast_arrays(through.x, through.y))
    at, to = (replace(through, x=x[:, part].ravel(), y=y[:, part].ravel()) for part in _ENDS)
    return Marks(name, Mark.LINE, np.arange(x[:, 1:].size), at, to, role, size)


def assign_roles(n: int, rest: Role, *parts: tuple[Ints | int, Role]) -> Roles:
    """The roles of n disks: `rest`, overridden by each (disks, role) of `parts` in order."""
    roles = np.full(n, rest, np.uint8)
    for members, role in parts:
        roles[members] = role
    return roles


def in_turn(turns: int | Floats, start: float = 0, stop: float = 1, each: float = 0.4) -> When:
    """Staggered timings from `start` to `stop`. Each mark takes the fraction `each` of that time.

    `turns` is the number of marks, or else each one's turn, from 0 for the first to 1 for the last.
    """
    fractions = np.linspace(0, 1, turns) if isinstance(turns, int) else turns
    starts = start + fractions * (1 - each) * (stop - start)
    return starts, starts + each * (stop - start)


def _select(value: Any, indices: Ints) -> Any:
    """A copy of `value` with each per-mark array in it, at any depth, cut down to these indices."""
    if isinstance(value, np.ndarray):
        return value[indices] if value.ndim else value
    if isinstance(value, Marks | Places):
        return replace(value, **_select(vars(value), indices))
    if isinstance(value, dict):
        return {name: _select(each, indices) for name, each in value.items()}
    return tuple(_select(each, indices) for each in value) if isinstance(value, tuple) else value
