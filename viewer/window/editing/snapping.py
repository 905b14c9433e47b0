"""Snapping a dragged shape: to touch another, to another's size, or to the grid."""

import cmath
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from viewer.render.canvas.overlay import Guides, grid_lines
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.figures import Figures
from viewer.scene.figures.base import Point

REACH, EQUAL_REACH = 7, 4  # pixels
EXACT = 1e-6  # a fraction of the reach, so small that only exact contacts are found
MAX_TARGETS = 300  # with more shapes in view, none is a target: every position would snap
MAX_COMPARED = 6  # a size snaps only to the sizes of this many nearest shapes
# Rounding or projection can separate a tangent pair, so these overlaps (pixels) are tried in turn.
OVERLAPS = (0, *(10.0**power for power in range(-12, 1)))


@dataclass(frozen=True, eq=False)
class Snap:
    """What to add to a shape's `Figures.parts`, and what it then touches or equals in size."""

    change: Floats
    touching: tuple[int, ...] = ()
    equal: tuple[tuple[int, str], ...] = ()  # pairs of a shape's index and the name of the size


class Snapper(ABC):
    """Snaps during one drag. If `to` is given, the rim is dragged there; else the shape moves."""

    def __init__(self, scene: Scene, view: Viewport, held: Ints, grid: bool) -> None:
        self.disks, self.view, self.is_map = scene.disks, view, scene.geography is not None
        visible = view.visible(self.disks, MAX_TARGETS + 1)
        self.others = np.setdiff1d(visible if len(visible) <= MAX_TARGETS else visible[:0], held)
        self.grid = grid_lines(self.disks, view) if grid else None

    @staticmethod
    def of(scene: Scene, view: Viewport, held: Ints, grid: bool) -> "Snapper":
        return (_SideSnapper if scene.kind.ordered else _CircleSnapper)(scene, view, held, grid)

    def snapped(
        self, scene: Scene, held: Ints, lead: int, to: Point | None = None
    ) -> tuple[Scene, Guides | None]:
        """Snap shape `lead` and move all `held` with it. Shapes shown as tangent really touch."""
        parts = np.array([part[lead] for part in scene.disks.parts])
        for overlap in OVERLAPS:
            snap = self.find(parts, to, overlap)
            if not (snap.change.any() or snap.touching or snap.equal):
                break
            changed = zip(scene.disks.parts, snap.change, strict=True)
            after = scene.moved(held, *(part[held] + change for part, change in changed))
            if after.disks.in_blocks().touching(lead, np.array(snap.touching, np.int64)).all():
                return after, self.guides(after.disks.only(np.array([lead])), snap)
        return scene, None

    def find(self, parts: Floats, to: Point | None = None, overlap: float = 0) -> Snap:
        """The best snap. Contact with a shape beats the grid, unless the grid position has both."""
        near: Callable[[Floats, float], Snap] = partial(self._snap_move, overlap=overlap)
        dragged = None if to is None else self._dragged_parts(parts, to)
        if dragged is not None:
            near = partial(self._snap_size, dragged=dragged, overlap=overlap)
        snap = near(parts, 1)
        if self.grid is None:
            return snap
        change = self._grid_offset(parts, dragged, self.grid)
        there = near(parts + change, EXACT)
        if snap.touching and not there.touching:
            return snap
        return Snap(change + there.change, there.touching, there.equal)

    def start(self, at: Point) -> Point:
        """Snap the point at which a new shape starts: its centre, corner or end."""
        if self.grid is None:
            return at
        x, y = at
        dy = 0.0 if self.disks.lane else _line_offset(y, self.grid[-1])
        return x + _line_offset(x, self.grid[0]), y + dy

    def guides(self, shape: Figures, snap: Snap) -> Guides | None:
        targets = [*snap.touching, *(other for other, _ in snap.equal)]
        if not targets:
            return None
        words = ["tangent"] if snap.touching else []
        words += [f"equal {size}" for _, size in snap.equal]
        contacts = np.reshape([self._contact(shape, other) for other in snap.touching], (-1, 4))
        return Guides(self.disks.only(np.array(targets)), contacts, ", ".join(words))

    def _nearest_shapes(self, parts: Floats) -> Ints:
        shape = type(self.disks)(*parts[:, None])
        apart = self.view.centres(self.disks, self.others) - self.view.centres(shape, np.arange(1))
        return self.others[np.argsort(np.hypot(*apart.T))[:MAX_COMPARED]]

    def _shortest(self, lengths: Floats, reach: float) -> int | None:
        """The index of the smallest absolute length, or None if it exceeds `reach` pixels."""
        if len(lengths) and np.abs(lengths).min() * self.view.scale <= reach:
            return int(np.abs(lengths).argmin())
        return None

    @abstractmethod
    def _dragged_parts(self, parts: Floats, to: Point) -> list[int]:
        """The indices of the parts that follow the pointer during a resize."""

    @abstractmethod
    def _snap_move(self, parts: Floats, fraction: float, overlap: float) -> Snap:
        """The snap for a moved shape, within this fraction of the usual reach."""

    @abstractmethod
    def _snap_size(
        self, parts: Floats, fraction: float, dragged: list[int], overlap: float
    ) -> Snap: ...

    @abstractmethod
    def _grid_offset(
        self, parts: Floats, dragged: list[int] | None, grid: list[Floats]
    ) -> Floats: ...

    @abstractmethod
    def _contact(self, shape: Figures, other: int) -> tuple[float, ...]:
        """The ends (x0, y0, x1, y1) of the segment along which the two shapes touch."""


class _CircleSnapper(Snapper):
    def _dragged_parts(self, parts: Floats, to: Point) -> list[int]:
        return [2]

    def _snap_move(self, parts: Floats, fraction: float, overlap: float) -> Snap:
        """Tangent to one disk or to two, on the outside or on the inside."""
        scale, theirs = self.view.scale, self.disks.r[self.others]
        others = np.tile(self.others, 2)
        towards = np.tile(self._vectors_to_others(parts) * scale, 2)
        # For tangency its centre must be at one of these distances. Equal disks never nest.
        outer, inner = (theirs + parts[2]) * scale - overlap, np.abs(theirs - parts[2]) * scale
        radii = np.concatenate([outer, np.where(inner > REACH, inner, np.inf)])
        gaps = np.abs(towards) - radii
        close = np.flatnonzero((np.abs(gaps) <= REACH * fraction + overlap) & (towards != 0))
        if not len(close):
            return Snap(np.zeros(3))
        first, *rest = close[np.argsort(np.abs(gaps[close]))]
        shift, touched = towards[first] / abs(towards[first]) * gaps[first], [first]
        for second in rest:
            crossing = _nearer_crossing(
                towards[first], radii[first], towards[second], radii[second]
            )
            if abs(crossing) <= 2 * REACH * fraction + overlap:
                shift, touched = crossing, [first, second]
                break
        return Snap(np.array([shift.real, shift.imag, 0]) / scale, tuple(others[touched]))

    def _snap_size(
        self, parts: Floats, fraction: float, dragged: list[int], overlap: float
    ) -> Snap:
        apart, theirs = np.abs(self._vectors_to_others(parts)), self.disks.r[self.others]
        # Tangent inside another or around it, unless they are concentric.
        inner = np.array([theirs - apart, theirs + apart]) * (apart * self.view.scale > REACH)
        radii = np.concatenate([apart - theirs, *inner])
        growths = np.where(radii > 0, radii - parts[2], np.inf)
        if (at := self._shortest(growths, REACH * fraction)) is not None:
            growth = growths[at] + overlap / self.view.scale
            return Snap(np.array([0, 0, growth]), (self.others[at % len(theirs)],))
        nearest = self._nearest_shapes(parts)
        growths = self.disks.r[nearest] - parts[2]
        # On a map, circles of one size have different radii in metres.
        if not self.is_map and (at := self._shortest(growths, EQUAL_REACH * fraction)) is not None:
            return Snap(np.array([0, 0, growths[at]]), equal=((nearest[at], "radius"),))
        return Snap(np.zeros(3))

    def _grid_offset(self, parts: Floats, dragged: list[int] | None, grid: list[Floats]) -> Floats:
        if dragged is None:
            return np.array([_line_offset(parts[0], grid[0]), _line_offset(parts[1], grid[1]), 0])
        step = float(f"{np.diff(grid[0]).max(initial=0):.1g}") or parts[2] or 1
        return np.array([0, 0, max(round(parts[2] / step), 1) * step - parts[2]])

    def _contact(self, shape: Figures, other: int) -> tuple[float, ...]:
        own = complex(shape.x[0], shape.y[0])
        theirs = complex(self.disks.x[other], self.disks.y[other])
        is_inside = max(abs(theirs - own), shape.r[0]) < self.disks.r[other]
        at = own + cmath.rect(-shape.r[0] if is_inside else shape.r[0], cmath.phase(theirs - own))
        return at.real, at.imag, at.real, at.imag

    def _vectors_to_others(self, parts: Floats) -> NDArray[np.complex128]:
        x, y = self.disks.x[self.others], self.disks.y[self.others]
        return np.asarray(x - parts[0] + 1j * (y - parts[1]))


class _SideSnapper(Snapper):
    """Boxes and intervals, which snap along each axis by itself."""

    def start(self, at: Point) -> Point:
        if not self.disks.lane:  # a press that near a box resizes the box
            return super().start(at)
        ends = np.concatenate([column[self.others] for column in self.disks.columns])
        nearest = self._shortest(ends - at[0], REACH)
        return super().start(at) if nearest is None else (float(ends[nearest]), at[1])

    def _dragged_parts(self, parts: Floats, to: Point) -> list[int]:
        pairs = zip(self.disks.ordered, to, strict=False)
        return [
            side
            for (low, high), at in pairs
            for side in [low if abs(parts[low] - at) < abs(parts[high] - at) else high]
            if abs(parts[side] - at) <= 1e-12 * abs(at)
        ]

    def _snap_move(self, parts: Floats, fraction: float, overlap: float) -> Snap:
        change, touching = np.zeros(len(parts)), []
        for pair in self.disks.ordered:
            found = (self._offset_to_touch(parts, pair, side, fraction, overlap) for side in pair)
            if best := min(filter(None, found), key=lambda each: abs(each[0]), default=None):
                change[list(pair)] = best[0]
                touching.append(best[1])
        return Snap(change, tuple(touching))

    def _snap_size(
        self, parts: Floats, fraction: float, dragged: list[int], overlap: float
    ) -> Snap:
        change, touching, equal = np.zeros(len(parts)), [], []
        columns, nearest = self.disks.columns, self._nearest_shapes(parts)
        sizes = ["length"] if self.disks.lane else ["width", "height"]
        for (low, high), size in zip(self.disks.ordered, sizes, strict=True):
            for side in {low, high}.intersection(dragged):
                growths = columns[high][nearest] - columns[low][nearest] - parts[high] + parts[low]
                if found := self._offset_to_touch(parts, (low, high), side, fraction, overlap):
                    change[side] = found[0]
                    touching.append(found[1])
                elif (at := self._shortest(growths, EQUAL_REACH * fraction)) is not None:
                    change[side] = growths[at] if side == high else -growths[at]
                    equal.append((nearest[at], size))
        if any(parts[a] + change[a] > parts[b] + change[b] for a, b in self.disks.ordered):
            return Snap(np.zeros(len(parts)))
        return Snap(change, tuple(touching), tuple(equal))

    def _offset_to_touch(
        self, parts: Floats, pair: tuple[int, int], side: int, fraction: float, overlap: float
    ) -> tuple[float, int] | None:
        """The offset that puts a side against another shape's facing side, and that shape."""
        columns, abreast = self.disks.columns, self.others
        for low, high in set(self.disks.ordered) - {pair}:
            meets = (columns[low][abreast] <= parts[high]) & (parts[low] <= columns[high][abreast])
            abreast = abreast[meets]
        gaps = columns[sum(pair) - side][abreast] - parts[side]
        if (at := self._shortest(gaps, REACH * fraction)) is None:
            return None
        return gaps[at] + (overlap if side == pair[1] else -overlap) / self.view.scale, abreast[at]

    def _grid_offset(self, parts: Floats, dragged: list[int] | None, grid: list[Floats]) -> Floats:
        change = np.zeros(len(parts))
        for (low, high), lines in zip(self.disks.ordered, grid, strict=True):
            if dragged is None:
                change[[low, high]] = _line_offset(parts[low], lines)
            elif low in dragged:
                change[low] = _line_offset(parts[low], lines[lines < parts[high]])
            elif high in dragged:
                change[high] = _line_offset(parts[high], lines[lines > parts[low]])
        return change

    def _contact(self, shape: Figures, other: int) -> tuple[float, ...]:
        own, theirs = np.ravel(shape.parts), np.array([part[other] for part in self.disks.parts])
        if self.disks.lane:
            return (at := max(own[0], theirs[0])), own[2], at, theirs[2]
        return *np.maximum(own[:2], theirs[:2]), *np.minimum(own[2:], theirs[2:])


def _line_offset(at: float, lines: Floats) -> float:
    return float(lines[np.abs(lines - at).argmin()] - at) if len(lines) else 0.0


def _nearer_crossing(a: complex, a_radius: float, b: complex, b_radius: float) -> complex:
    """The two circles' intersection nearer to the origin, or infinity if there is none."""
    apart = abs(b - a)
    along = (apart**2 + a_radius**2 - b_radius**2) / (2 * apart) if apart else np.inf
    if abs(along) > a_radius:
        return complex(np.inf)
    aside = 1j * np.sqrt(a_radius**2 - along**2)
    return complex(min((a + (along + way * aside) * (b - a) / apart for way in (1, -1)), key=abs))
