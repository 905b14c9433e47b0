"""The library's sets of shapes. They can be indexed, and remember the rows that they came from."""

from abc import ABC, abstractmethod
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

import algorithms
from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.base import Shapes
from algorithms.shapes.columns import checked_columns, require
from algorithms.shapes.times import holds_times
from algorithms.solver import AnyShapes, as_objects
from viewer.files import LENGTHS, parse_body, parse_radius
from viewer.scene import Geography, Scene, shapes_of
from viewer.scene.figures import TimeFigures, drawable_index
from viewer.scene.groups import moved_apart
from viewer.scene.sphere import Covered

S = TypeVar("S", bound="ShapeSet")


class ShapeSet(ABC):
    """The base of all sets of shapes, which are numbered from 0.

    For shapes of your own, write `touching`. Each keyword is a column of numbers, with one for each
    shape, and becomes a read-only attribute. `rows` has the place of each shape in its table.
    """

    rows: Ints

    def __init__(self, **columns: ArrayLike) -> None:
        if not columns or any(name == "rows" or hasattr(ShapeSet, name) for name in columns):
            raise TypeError("give columns by keyword, named other than rows, neighbours, touching")
        self._names = tuple(columns)
        vars(self).update(zip(columns, checked_columns("shape", **columns), strict=True))
        self.rows = np.arange(len(getattr(self, self._names[0])))

    @abstractmethod
    def touching(self, u: Ints, v: Ints) -> Mask:
        """For two equally long arrays of indices, whether each u[i] touches v[i]."""

    def neighbours(self, u: int) -> list[int]:
        """The other shapes that touch shape u, ascending."""
        if u not in self._neighbours:
            everything = np.arange(len(self))
            own = everything[u]
            touches = self._objects.touching(own, everything) & (everything != own)
            self._neighbours[u] = np.flatnonzero(touches).tolist()
        return self._neighbours[u].copy()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self: S, chosen: Any) -> S:
        """A set of the shapes chosen by indices, a mask or a slice, numbered afresh from 0."""
        chosen = sorted(chosen) if isinstance(chosen, set | frozenset) else chosen
        at = np.atleast_1d(np.arange(len(self))[chosen])
        return self._with(rows=self.rows[at], **self._taken(at))

    def __repr__(self) -> str:
        return f"<{len(self):,} {type(self).__name__}>"

    @cached_property
    def _neighbours(self) -> dict[int, list[int]]:
        return {}

    @cached_property
    def _objects(self) -> Shapes:
        return as_objects(self._plain())

    def _plain(self) -> AnyShapes:
        """What the algorithms take."""
        return _OwnShapes(self)

    def _taken(self, at: Ints) -> dict[str, Any]:
        return {name: getattr(self, name)[at] for name in self._names}

    def _followed_by(self, others: Any) -> AnyShapes:
        """These shapes and then others of the same class, as the algorithms take them."""
        both = {name: np.append(getattr(self, name), getattr(others, name)) for name in self._names}
        return self._with(rows=np.append(self.rows, others.rows), **both)._plain()

    def _with(self: S, **attributes: Any) -> S:
        """A copy with these attributes, and without what was worked out from the old ones."""
        new = copy(self)
        for name in vars(self):
            if isinstance(getattr(type(self), name, None), cached_property):
                delattr(new, name)
        vars(new).update(attributes)
        return new


class _OwnShapes(Shapes):
    """A user's shapes, as the algorithms take them."""

    def __init__(self, shapes: ShapeSet) -> None:
        self.shapes = shapes

    def __len__(self) -> int:
        return len(self.shapes)

    def touching(self, u: Ints | int, v: Ints | int) -> Mask:
        first, second = np.broadcast_arrays(u, v)
        touches = np.asarray(self.shapes.touching(first.ravel(), second.ravel()))
        if touches.dtype != bool or touches.shape != (first.size,):
            raise TypeError(
                f"{type(self.shapes).__name__}.touching must return a bool for each of the "
                f"{first.size} pairs, but gave {touches.dtype} of shape {touches.shape}"
            )
        return touches.reshape(first.shape)

    def subset(self, members: Ints) -> Shapes:
        return _OwnShapes(self.shapes[members])


def _column(name: str) -> Any:
    return property(lambda self: getattr(self._scene.disks, name))


class SceneShapes(ShapeSet):
    """The built-in kinds. Each holds a scene, as the window does, so both give one answer."""

    def __init__(self, scene: Scene, rows: Ints | None = None, notes: tuple[str, ...] = ()) -> None:
        self._scene, self._notes = scene, notes
        self.rows = np.arange(len(scene)) if rows is None else rows

    def touching(self, u: Ints, v: Ints) -> Mask:
        return self._objects.touching(np.asarray(u), np.asarray(v))

    def __repr__(self) -> str:
        return "\n".join([f"<{self._scene.kind.noun.count(len(self))}>", *self._notes])

    def _plain(self) -> AnyShapes:
        return shapes_of(self._scene)

    def _taken(self, at: Ints) -> dict[str, Any]:
        return {"_scene": replace(self._scene, hidden=None).only(at), "_notes": ()}

    def _followed_by(self, others: Any) -> AnyShapes:
        ours, theirs = self._scene, others._scene
        if _space(ours) != _space(theirs):
            raise ValueError(f"the shapes are {_space(ours)}, but the queries are {_space(theirs)}")
        if ours.grid and theirs.grid and ours.grid.crs != theirs.grid.crs:
            raise ValueError("the shapes and the queries are in different coordinate systems")
        columns = map(np.append, ours.columns(), theirs.columns())
        caps = ours.geography
        both = shapes_of(_on_sphere(caps.body, *columns) if caps else Scene(ours.kind(*columns)))
        if not ours.groups:
            return both
        if isinstance(both, Shapes):
            raise ValueError("the disks cover the whole sphere, so choose one group with where")
        names = [np.asarray(each.names)[each.codes] for each in (ours.groups, theirs.groups)]
        return moved_apart(both, np.unique(np.concatenate(names), return_inverse=True)[1])


class Disks(SceneShapes):
    """Closed disks with centres (x, y) and radii r, which may be one number for all.

    >>> Disks([0, 3, 9], [0, 4, 0], 2.5).neighbours(0)
    [1]
    """

    def __init__(self, x: ArrayLike, y: ArrayLike, r: ArrayLike) -> None:
        super().__init__(Scene(algorithms.Disks(x, y, _for_each(x, r))))

    @classmethod
    def from_lonlat(
        cls, lon: ArrayLike, lat: ArrayLike, radius: ArrayLike, *, body: str = "earth"
    ) -> "Disks":
        """Disks on the sphere, in degrees. The radius is in metres, or a text such as "5km".

        >>> Disks.from_lonlat([179.99, -179.99], [0, 0], "2km").neighbours(0)
        [1]
        """
        if isinstance(radius, str):
            length = parse_radius(radius)
            if np.isnan(metres := LENGTHS.get(length.unit or "m", np.nan)):
                raise ValueError(f"{radius!r} is no length on the ground: use m, km, mi or ft")
            radius = length.value * metres
        lon, lat, radius = checked_columns("disk", lon=lon, lat=lat, radius=_for_each(lon, radius))
        require(np.abs(lon) <= 360, "lon", lon, "a longitude lies between −360 and 360")
        require(np.abs(lat) <= 90, "lat", lat, "a latitude lies between −90 and 90")
        require(radius >= 0, "radius", radius, "a radius cannot be negative")
        disks = cls.__new__(cls)
        SceneShapes.__init__(disks, _on_sphere(parse_body(body), lon, lat, radius))
        return disks

    x = property(lambda self: self._in_plane().x)
    y = property(lambda self: self._in_plane().y)
    r = property(lambda self: self._in_plane().r)
    lon = property(lambda self: self._caps().lon)
    lat = property(lambda self: self._caps().lat)
    radius = property(lambda self: self._scene.columns()[2])

    def _in_plane(self) -> Any:
        if self._scene.geography and not self._scene.geography.mapped:
            raise AttributeError("these disks cover the sphere, so have only lon, lat and radius")
        return self._scene.disks

    def _caps(self) -> Geography:
        if self._scene.geography is None:
            raise AttributeError("these disks lie in the plane, so have x and y, not lon and lat")
        return self._scene.geography


class Boxes(SceneShapes):
    """Closed boxes whose sides are parallel to the axes."""

    xmin, ymin, xmax, ymax = map(_column, ("xmin", "ymin", "xmax", "ymax"))

    def __init__(self, xmin: ArrayLike, ymin: ArrayLike, xmax: ArrayLike, ymax: ArrayLike) -> None:
        super().__init__(Scene(algorithms.Boxes(xmin, ymin, xmax, ymax)))


class Intervals(SceneShapes):
    """Closed intervals of numbers, times or durations. After a time, a duration is the length."""

    start, end = map(_column, ("start", "end"))

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        plain = algorithms.Intervals(start, end)
        super().__init__(
            Scene(TimeFigures(plain.start, plain.end) if holds_times(start) else plain)
        )


def shapes_in(scene: Scene, rows: Ints | None = None, notes: tuple[str, ...] = ()) -> SceneShapes:
    shapes: SceneShapes = object.__new__((Disks, Boxes, Intervals)[drawable_index(scene.kind)])
    SceneShapes.__init__(shapes, scene, rows, notes)
    return shapes


def as_shape_set(value: object, name: str = "shapes") -> ShapeSet:
    """The shapes of the package `algorithms` are taken too."""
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


def _for_each(column: ArrayLike, values: ArrayLike) -> ArrayLike:
    """One number, repeated as often as the column is long."""
    is_one = np.isscalar(values) or getattr(values, "ndim", None) == 0
    return np.full(np.size(column), values) if is_one else values


def _on_sphere(body: str, lon: Floats, lat: Floats, radius: Floats) -> Scene:
    try:
        caps = Geography.around(body, lon, lat, radius)
    except Covered:
        caps = Geography(body, (0, 0), lon, lat, radius, mapped=False)
    return Scene(caps.disks(), geography=caps)


def _space(scene: Scene) -> str:
    """In words, all that two sets must share for their shapes to be compared."""
    where = f"by longitude and latitude ({scene.geography.body})" if scene.geography else ""
    ends, groups = "with open ends" * scene.kind.open_ends, "in groups" * bool(scene.groups)
    return " ".join(filter(None, (scene.kind.name, where, ends, groups)))
