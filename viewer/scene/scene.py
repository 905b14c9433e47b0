"""A set of disks with all that the user knows about them: labels, places and original rows."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms import Disks
from algorithms.arrays import Floats, Ints, Mask
from viewer.errors import FileError
from viewer.scene.geography import Geography
from viewer.scene.grid import Grid
from viewer.scene.table import Table

Labels = NDArray[np.object_]
Columns = tuple[Floats, Floats, Floats]


@dataclass(frozen=True, eq=False)
class Origin:
    """The table that a scene was read from."""

    table: Table
    used: tuple[int, ...]  # the columns that gave place, size and label
    rows: Ints  # of each disk; −1 for one that was added
    edited: Mask  # the disks that their rows no longer describe


class Scene:
    """Immutable: every edit returns a new scene, or raises ValueError with a plain message.

    `disks` are planar with y up. In a geographic scene they are the projection of the caps in
    `geography`, and an edit that covers the projection's pole moves `geography.centre`. In a local
    `grid` they are in its coordinates. A scene has at most one of the two.
    """

    __slots__ = ("disks", "geography", "grid", "labels", "origin")
    disks: Disks
    labels: Labels | None
    geography: Geography | None
    origin: Origin | None
    grid: Grid | None

    def __init__(
        self,
        disks: Disks,
        labels: Sequence[str] | Labels | None = None,
        geography: Geography | None = None,
        origin: Origin | None = None,
        grid: Grid | None = None,
    ) -> None:
        if labels is not None and len(labels) != len(disks):
            raise ValueError(f"there are {len(labels)} labels for {len(disks)} disks")
        labels = None if labels is None else np.asarray(labels, object)
        values = disks, geography, grid, labels, origin
        for name, value in zip(self.__slots__, values, strict=True):
            object.__setattr__(self, name, value)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a scene cannot be changed")

    def __len__(self) -> int:
        return len(self.disks)

    @property
    def projection(self) -> Geography | Grid | None:
        """What turns the plane into longitude and latitude and back, if anything does."""
        return self.geography or self.grid

    def label(self, i: int) -> str:
        return "" if self.labels is None else str(self.labels[i])

    def columns(self) -> Columns:
        """x, y and r in the user's terms: longitude, latitude and metres if geographic."""
        if caps := self.geography:
            return caps.lon, caps.lat, caps.radius
        return _xyr(self.disks)

    def values(self, i: int) -> tuple[float, float, float]:
        x, y, r = self.columns()
        return float(x[i]), float(y[i]), float(r[i])

    def protect_source(self, target: Path) -> None:
        """Raise FileError if writing to `target` would replace the imported file."""
        source = self.origin and self.origin.table.path
        with suppress(OSError):
            if source and source.samefile(target):
                raise FileError(f"{target}: the disks were read from it; choose another name")

    def added(
        self, x: ArrayLike, y: ArrayLike, r: ArrayLike, labels: Sequence[str] | None = None
    ) -> "Scene":
        """With more disks at the end, given in plane units."""
        plane, caps = self._placed(x, y, r)
        count = len(plane[0])
        names = None
        if labels is not None or self.labels is not None:
            more = np.full(count, "", object) if labels is None else np.asarray(labels, object)
            names = np.concatenate([self._all_labels(), more])
        origin = self.origin and replace(
            self.origin,
            rows=np.pad(self.origin.rows, (0, count), constant_values=-1),
            edited=np.pad(self.origin.edited, (0, count), constant_values=True),
        )
        disks = Disks(*map(np.append, _xyr(self.disks), plane))
        geography = self.geography and self.geography.with_caps(
            *map(np.append, self.columns(), caps)
        )
        return Scene(disks, names, geography, origin, self.grid)

    def moved(self, indices: ArrayLike, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> "Scene":
        """With these disks at new places and sizes, given in plane units."""
        return self._replaced(np.asarray(indices, np.intp), *self._placed(x, y, r), self.labels)

    def without(self, indices: ArrayLike) -> "Scene":
        keep = _put(np.ones(len(self), bool), np.asarray(indices, np.intp), False)
        return Scene(
            Disks(*(column[keep] for column in _xyr(self.disks))),
            None if self.labels is None else self.labels[keep],
            self.geography and self.geography.with_caps(*(c[keep] for c in self.columns())),
            self.origin
            and replace(self.origin, rows=self.origin.rows[keep], edited=self.origin.edited[keep]),
            self.grid,
        )

    def with_values(self, i: int, x: float, y: float, r: float, label: str) -> "Scene":
        """With disk i as typed, in the user's terms."""
        _check_typed(x, y, r, geographic=self.geography is not None)
        at = np.array([i])
        labels = self.labels if label == self.label(i) else _put(self._all_labels(), at, label)
        if (x, y, r) == self.values(i) and labels is self.labels:
            return self
        typed = np.array([x], float), np.array([y], float), np.array([r], float)
        if self.geography is None:
            return self._replaced(at, typed, typed, labels)
        cap = self.geography.with_caps(*typed)
        if cap.is_projectable():
            return self._replaced(at, _xyr(cap.disks()), typed, labels)
        caps = cap.with_caps(*_put_all(self.columns(), at, typed)).recentred()
        return Scene(caps.disks(), labels, caps, self._edited(at))

    def scaled(self, k: float) -> "Scene":
        """With every true radius times k. As with --scale, the original rows still apply."""
        if not (math.isfinite(k) and k > 0):
            raise ValueError(f"the scale is {k:g}, but it must be a positive number")
        x, y, r = self.columns()
        with np.errstate(over="ignore"):
            r = r * k
        if self.geography is None:
            return Scene(Disks(x, y, r), self.labels, None, self.origin, self.grid)
        caps = self.geography.with_caps(x, y, r)
        caps = caps if caps.is_projectable() else caps.recentred()
        return Scene(caps.disks(), self.labels, caps, self.origin)

    def _placed(self, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> tuple[Columns, Columns]:
        """Plane disks as they will be kept, and the same in the user's terms."""
        plane = _xyr(Disks(*np.broadcast_arrays(*map(np.atleast_1d, (x, y, r)))))
        if self.geography is None:
            return plane, plane
        # Projected back, so that a saved scene, which holds the caps, reopens bit for bit.
        caps = self.geography.caps_of(*plane)
        return _xyr(self.geography.with_caps(*caps).disks()), caps

    def _replaced(self, at: Ints, plane: Columns, caps: Columns, labels: Labels | None) -> "Scene":
        disks = Disks(*_put_all(_xyr(self.disks), at, plane))
        geography = self.geography and self.geography.with_caps(*_put_all(self.columns(), at, caps))
        return Scene(disks, labels, geography, self._edited(at), self.grid)

    def _edited(self, at: Ints) -> Origin | None:
        return self.origin and replace(self.origin, edited=_put(self.origin.edited, at, True))

    def _all_labels(self) -> Labels:
        return np.full(len(self), "", object) if self.labels is None else self.labels


def _xyr(disks: Disks) -> Columns:
    return disks.x, disks.y, disks.r


def _put(array: NDArray[Any], at: Ints, values: ArrayLike) -> NDArray[Any]:
    copy = array.copy()
    copy[at] = values
    return copy


def _put_all(columns: Columns, at: Ints, new: Columns) -> Columns:
    x, y, r = (_put(column, at, values) for column, values in zip(columns, new, strict=True))
    return x, y, r


def _check_typed(x: float, y: float, r: float, geographic: bool) -> None:
    if not all(map(math.isfinite, (x, y, r))):
        raise ValueError("the place and the radius must be finite numbers")
    if r < 0:
        raise ValueError("a radius cannot be negative")
    if geographic and abs(y) > 90:
        raise ValueError("a latitude lies between −90 and 90")
    if geographic and abs(x) > 360:
        raise ValueError("a longitude lies between −360 and 360")
