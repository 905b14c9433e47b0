"""The base class for a kind of shape: all that the viewer needs, except painting."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from algorithms import Boxes, Disks, Intervals
from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.boxes import BoxShapes
from algorithms.shapes.disks import DiskShapes
from viewer.scene.rounding import tidy
from viewer.wording import Noun

Columns = tuple[Floats, ...]
Point = tuple[float, float]


class Figures(ABC):
    """Immutable shapes of one kind in the plane. Each kind also subclasses the library's class.

    `columns` are the numbers that a file holds. `parts` are those plus any layout, such as an
    interval's lane. The constructor takes either, and edits are given as parts.
    """

    name: ClassVar[str]  # of the kind, in a file
    fields: ClassVar[tuple[str, ...]]  # the names of the columns
    ordered: ClassVar[tuple[tuple[int, int], ...]] = ()  # pairs of columns: (low end, high end)
    rule: ClassVar[str]  # in words, what the columns must obey
    how_to_draw: ClassVar[str]
    noun: ClassVar[Noun]
    size_noun: ClassVar[Noun]  # for its radius, or what it has in place of one
    length_noun: ClassVar[Noun]  # for the length that `sizes` holds
    open_ends: ClassVar[bool] = False  # a shape stops just short of its upper ends
    axes: ClassVar[tuple[str, ...]] = ("x", "y")  # the axes that carry data
    lane: ClassVar[float] = 0  # lane height; if not 0, y is only layout, to separate the shapes
    depth_factor: ClassVar[int | None] = None  # the optimum is below this factor times the depth

    if TYPE_CHECKING:  # a subclass may store these or compute them

        @property
        def x(self) -> Floats: ...  # of the centres
        @property
        def y(self) -> Floats: ...
        @property
        def r(self) -> Floats: ...  # how far a shape reaches from its centre, along the `axes`
        @property
        def half_width(self) -> Floats: ...
        @property
        def half_height(self) -> Floats: ...

    @abstractmethod
    def __init__(self, *parts: ArrayLike) -> None: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    @abstractmethod
    def shapes(self) -> Disks | Boxes | Intervals:
        """The shapes as the algorithms take them, with open ends applied."""

    @abstractmethod
    def in_blocks(self) -> DiskShapes | BoxShapes:
        """The shapes with a NumPy index, which never waits for Numba to compile."""

    @property
    def columns(self) -> Columns:
        return tuple(getattr(self, field) for field in self.fields)

    @property
    def parts(self) -> Columns:
        return self.columns

    @property
    def sizes(self) -> Floats:
        """The radii, or what this kind has in their place."""
        return 2 * self.r

    @classmethod
    def valid(cls, columns: Sequence[Floats]) -> Mask:
        """Which rows of finite numbers obey the `rule`."""
        return np.asarray(np.all([columns[a] <= columns[b] for a, b in cls.ordered], axis=0))

    @classmethod
    def none(cls) -> "Figures":
        return cls(*[[]] * len(cls.fields))

    def only(self, kept: Ints | Mask) -> "Figures":
        return type(self)(*(part[kept] for part in self.parts))

    def settled(self, edited: Ints) -> "Figures":
        """A copy in which the `edited` shapes are laid out so that no other hides them."""
        return self

    @staticmethod
    @abstractmethod
    def around(x: Floats, y: Floats, half_width: Floats, half_height: Floats) -> Columns:
        """The parts of new shapes with these centres, and about these sizes."""

    @staticmethod
    @abstractmethod
    def drawn(start: Point, end: Point) -> Sequence[float]:
        """The parts of the shape that a drag draws."""

    @staticmethod
    @abstractmethod
    def scaled(parts: Columns, k: float) -> Columns:
        """The parts, or the columns, with every shape k times as large about its centre."""

    @abstractmethod
    def shifted(self, members: Ints, dx: float, dy: float) -> Columns:
        """The parts of `members` after a move by (dx, dy)."""

    @abstractmethod
    def resized(self, member: int, grip: Point, to: Point) -> Sequence[float]:
        """The parts of `member` after its rim is dragged from `grip` to `to`."""

    @abstractmethod
    def rim_distances(self, members: Ints, at: Point) -> Floats:
        """The distance from a point to where each shape can be resized, in the unit of x."""

    @abstractmethod
    def growth_to_touch(self, u: Ints, v: Ints) -> Floats:
        """The scale factor at which each pair would just touch; infinite or NaN if none."""

    def frame(self, margin: float) -> tuple[float, float, float, float]:
        """The bounding box, padded on each side by the fraction `margin` of its shorter side."""
        centres, halves = np.array([self.x, self.y]), np.array([self.half_width, self.half_height])
        low, high = (centres - halves).min(axis=1), (centres + halves).max(axis=1)
        spare = margin * (min(high - low) or max(high - low) or 1) + 1e-12 * np.abs(centres).max()
        return low[0] - spare, low[1] - spare, high[0] + spare, high[1] + spare

    def flatness(self, members: Ints) -> float:
        """The factor for y that gives these shapes the proportions that they have on screen."""
        return 1.0

    def describe(self, member: int) -> str:
        named = zip(self.fields, self.columns, strict=True)
        return ", ".join(f"{field} {self.brief(column[member])}" for field, column in named)

    @classmethod
    def coordinates(cls, x: float, y: float, digits: int = 9) -> list[str]:
        """Format a point for display, with one string for each of the `axes`."""
        return [cls.brief(at, digits) for at in (x, y)[: len(cls.axes)]]

    @staticmethod
    def brief(value: float, digits: int = 9) -> str:
        """Format a coordinate for display."""
        return f"{value:.{digits}g}"

    @staticmethod
    def spelt(value: float) -> str:
        """Format a coordinate at full precision, as `parse` reads it."""
        return repr(value)

    @staticmethod
    def parse(text: str) -> float:
        """Parse a coordinate. A ValueError's message is written to follow "which is"."""
        try:
            return float(text.replace("−", "-"))
        except ValueError:
            raise ValueError("no number") from None

    @staticmethod
    def length(value: float) -> str:
        """Format a size for display."""
        return f"{value:.4g}"


def stretched(low: Floats, high: Floats, k: float) -> tuple[Floats, Floats]:
    """Scale the ranges from `low` to `high` by k about their midpoints."""
    with np.errstate(over="ignore"):
        middle, half = (low + high) / 2, (high - low) / 2 * k
        return (low, high) if k == 1 else (tidy(middle - half), tidy(middle + half))


def short_of(low: Floats, high: Floats) -> Floats:
    """The largest floats below open upper ends. A range of zero length stays a point."""
    return np.maximum(low, np.nextafter(high, -np.inf))


def growth_along(centres: Floats, halves: Floats, u: Ints, v: Ints) -> Floats:
    """`growth_to_touch` along one axis."""
    distance = np.abs(centres[u] - centres[v])
    with np.errstate(all="ignore"):
        return np.where(distance > 0, distance / (halves[u] + halves[v]), 0)
