"""The library's sets of shapes. They can be indexed, and remember the rows that they came from."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

import algorithms
from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.base import Index, Shapes
from algorithms.shapes.columns import checked_columns, require
from algorithms.shapes.times import NUMBERS, TIMES, kind_of
from algorithms.solver import AnyShapes, as_objects
from viewer.files import LENGTHS, parse_radius
from viewer.scene import Geography, Scene, shapes_of
from viewer.scene.figures import TimeFigures, drawable_index
from viewer.scene.sphere import Covered

S = TypeVar("S", bound="ShapeSet")


class ShapeSet(ABC):
    """The base of all sets of shapes, which are numbered from 0.

    For shapes of your own, write `touching`. Each keyword is a column of numbers, with one for each
    shape, and becomes an attribute.
    """

    __iter__ = None  # or `for u in shapes` would give sets of one shape, and not their numbers

    def __init__(self, **columns: ArrayLike) -> None:
        if not columns or any(name[0] == "_" or hasattr(ShapeSet, name) for name in columns):
            raise TypeError("give columns by keyword, named other than rows, neighbours, touching")
        for name, values in columns.items():
            if (kind := kind_of(name, values)) != NUMBERS:  # each would be cast in its own unit
                raise ValueError(f"{name} must hold numbers, but holds {kind}")
        arrays = checked_columns("shape", **columns)
        vars(self).update(zip(columns, arrays, strict=True))
        self._names, self._rows = tuple(columns), np.arange(len(arrays[0]))

    @abstractmethod
    def touching(self, u: Ints, v: Ints) -> Mask:
        """For two equally long arrays of indices, whether each u[i] touches v[i]."""

    @property
    def rows(self) -> Ints:
        """The row of its table that each shape came from."""
        return _read_only(self._rows)

    def neighbours(self, u: int) -> list[int]:
        """The other shapes that touch shape u, ascending."""
        if u not in self._neighbours:
            found = self._index.report(range(len(self))[u])
            assert found is not None  # there is no limit
            self._neighbours[u] = found.tolist()
        return self._neighbours[u].copy()

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self: S, chosen: Any) -> S:
        """A set of the shapes chosen by indices, a mask or a slice, numbered afresh from 0."""
        chosen = sorted(chosen) if isinstance(chosen, set | frozenset) else chosen
        at = np.atleast_1d(np.arange(len(self))[chosen])
        return self._copy_with(_rows=self._rows[at], **self._subset_attributes(at))

    def __repr__(self) -> str:
        return f"<{len(self):,} {type(self).__name__}>"

    @cached_property
    def _neighbours(self) -> dict[int, list[int]]:
        return {}

    @cached_property
    def _objects(self) -> Shapes:
        return as_objects(self._plain())

    @cached_property
    def _index(self) -> Index:
        return self._objects.index(np.arange(len(self)))

    def _plain(self) -> AnyShapes:
        """The shapes in the form that `algorithms` takes."""
        return _OwnShapes(self, np.arange(len(self)))

    def _subset_attributes(self, at: Ints) -> dict[str, Any]:
        """The attributes to replace in a copy that holds only the shapes `at`."""
        return {name: _read_only(getattr(self, name)[at]) for name in self._names}

    def _copy_with(self: S, **attributes: Any) -> S:
        """A copy with these attributes replaced, and its cached properties cleared."""
        new = copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(new, name)
        vars(new).update(attributes)
        return new


class _OwnShapes(Shapes):
    """Adapts the `chosen` indices of a user's ShapeSet to the algorithms' `Shapes` interface."""

    def __init__(self, shapes: ShapeSet, chosen: Ints) -> None:
        self.shapes, self.chosen = shapes, chosen

    def __len__(self) -> int:
        return len(self.chosen)

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        first, second = np.broadcast_arrays(self.chosen[u], self.chosen[v])
        touches = np.asarray(self.shapes.touching(first.ravel(), second.ravel()))
        if touches.dtype != bool or touches.shape != (first.size,):
            raise TypeError(
                f"{type(self.shapes).__name__}.touching must return a bool for each of the "
                f"{first.size} pairs, but gave {touches.dtype} of shape {touches.shape}"
            )
        return touches.reshape(first.shape)

    def subset(self, members: Ints) -> Shapes:
        return _OwnShapes(self.shapes, self.chosen[members])


class SceneShapes(ShapeSet):
    """The built-in kinds. Each holds a scene, as the window does, so both give one answer."""

    _times: str | None = None  # for times, whether they have a time zone; None if unknown

    def __init__(self, scene: Scene, rows: Ints | None = None, notes: tuple[str, ...] = ()) -> None:
        self._scene, self._notes = scene, notes
        self._rows = np.arange(len(scene)) if rows is None else rows

    def __init_subclass__(cls) -> None:
        if cls.touching is not SceneShapes.touching:  # the indexes would never call it
            raise TypeError("for another rule of touching, derive from ShapeSet")

    def touching(self, u: Ints, v: Ints) -> Mask:
        return self._objects.touching(np.asarray(u), np.asarray(v))

    def __repr__(self) -> str:
        return "\n".join([f"<{self._scene.kind.noun.count(len(self))}>", *self._notes])

    def _plain(self) -> AnyShapes:
        return shapes_of(self._scene)

    def _subset_attributes(self, at: Ints) -> dict[str, Any]:
        return {"_scene": replace(self._scene, hidden=None).only(at), "_notes": ()}


def _plane_column(name: str) -> Any:
    def column(self: SceneShapes) -> Floats:
        if self._scene.geography and not self._scene.geography.mapped:
            raise AttributeError("these disks cover the sphere, so have only lon, lat and radius")
        return _read_only(getattr(self._scene.disks, name))

    return property(column)


def _sphere_column(name: str) -> Any:
    def column(self: SceneShapes) -> Floats:
        if self._scene.geography is None:
            raise AttributeError(f"these disks lie in the plane, so have x, y and r, not {name}")
        return _read_only(getattr(self._scene.geography, name))

    return property(column)


class Disks(SceneShapes):
    """Closed disks with centres (x, y) and radii r, which may be one number for all.

    >>> Disks([0, 3, 9], [0, 4, 0], 2.5).neighbours(0)
    [1]
    """

    x, y, r = map(_plane_column, ("x", "y", "r"))
    lon, lat, radius = map(_sphere_column, ("lon", "lat", "radius"))

    def __init__(self, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> None:
        super().__init__(Scene(algorithms.Disks(x, y, _broadcast(x, r))))

    @classmethod
    def from_lonlat(cls, lon: ArrayLike, lat: ArrayLike, radius: ArrayLike) -> "Disks":
        """Disks on the Earth, in degrees. The radius is in metres, or a text such as "5km".

        >>> Disks.from_lonlat([179.99, -179.99], [0, 0], "2km").neighbours(0)
        [1]
        """
        if isinstance(radius, str):
            length = parse_radius(radius)
            if np.isnan(metres := LENGTHS.get(length.unit or "m", np.nan)):
                raise ValueError(f"{radius!r} is no length on the ground: use m, km, mi or ft")
            radius = length.value * metres
        lon, lat, radius = checked_columns("disk", lon=lon, lat=lat, radius=_broadcast(lon, radius))
        require(np.abs(lon) <= 360, "lon", lon, "a longitude lies between −360 and 360")
        require(np.abs(lat) <= 90, "lat", lat, "a latitude lies between −90 and 90")
        require(radius >= 0, "radius", radius, "a radius cannot be negative")
        disks = cls.__new__(cls)
        SceneShapes.__init__(disks, on_sphere("earth", lon, lat, radius))
        return disks


class Boxes(SceneShapes):
    """Closed boxes whose sides are parallel to the axes."""

    xmin, ymin, xmax, ymax = map(_plane_column, ("xmin", "ymin", "xmax", "ymax"))

    def __init__(self, xmin: ArrayLike, ymin: ArrayLike, xmax: ArrayLike, ymax: ArrayLike) -> None:
        super().__init__(Scene(algorithms.Boxes(xmin, ymin, xmax, ymax)))


class Intervals(SceneShapes):
    """Closed intervals of numbers, times or durations. After a time, a duration is the length."""

    start, end = map(_plane_column, ("start", "end"))

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        plain = algorithms.Intervals(start, end)
        if (kind := kind_of("start", start)) in TIMES:
            plain, self._times = TimeFigures(plain.start, plain.end), kind
        super().__init__(Scene(plain))


def shapes_in(scene: Scene, rows: Ints | None = None, notes: tuple[str, ...] = ()) -> SceneShapes:
    shapes: SceneShapes = object.__new__((Disks, Boxes, Intervals)[drawable_index(scene.kind)])
    SceneShapes.__init__(shapes, scene, rows, notes)
    return shapes


def as_shape_set(value: object, name: str = "shapes") -> ShapeSet:
    """Return the value as a ShapeSet, wrapping shapes from `algorithms`. Raises TypeError."""
    if isinstance(value, algorithms.Disks | algorithms.Boxes | algorithms.Intervals):
        return shapes_in(Scene(value))
    if not isinstance(value, ShapeSet):
        raise TypeError(
            f"{name} must be Disks, Boxes, Intervals or another ShapeSet, but is a "
            f"{type(value).__name__}; read() makes them from a file or a table"
        )
    return value


def scene_to_draw(value: object) -> Scene:
    if not isinstance(shapes := as_shape_set(value), SceneShapes):
        raise TypeError(f"only Disks, Boxes and Intervals can be drawn, not {type(value).__name__}")
    return shapes._scene


def on_sphere(body: str, lon: Floats, lat: Floats, radius: Floats) -> Scene:
    try:
        caps = Geography.around(body, lon, lat, radius)
    except Covered:
        caps = Geography(body, (0, 0), lon, lat, radius, mapped=False)
    return Scene(caps.disks(), geography=caps)


def _broadcast(column: ArrayLike, values: ArrayLike) -> ArrayLike:
    """Repeat a scalar to the length of `column`. An array is returned unchanged."""
    is_one = np.isscalar(values) or getattr(values, "ndim", None) == 0
    return np.full(np.size(column), values) if is_one else values


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    return np.broadcast_to(array, array.shape)
