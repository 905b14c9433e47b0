"""A set of disks with all that the user knows about them: labels, places and original rows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from algorithms import Boxes, Disks, Intervals
from algorithms.arrays import Ints, Mask
from algorithms.shapes.caps import Caps
from viewer.scene.figures import OPEN, Columns, Figures, Kind, as_figures
from viewer.scene.figures.base import Point
from viewer.scene.filters import Filters
from viewer.scene.geography import Geography
from viewer.scene.grid import Grid
from viewer.scene.groups import Groups, moved_apart
from viewer.scene.origin import Origin
from viewer.scene.rounding import tidy

Labels = NDArray[np.object_]


class PlacedLabel(str):
    """A label that was dragged. It subclasses str, so its offset is copied along with it.

    `place` is the (x, y) offset from the shape's centre, in half widths and half heights.
    """

    place: Point

    @staticmethod
    def at(text: str, place: Point | None) -> str:
        if place is None or not text:
            return str(text)
        label = PlacedLabel(text)
        label.place = place
        return label


@dataclass(frozen=True, eq=False)
class Hidden:
    """The disks that filters leave out. They are kept so that the filters can be lifted."""

    filters: Filters
    positions: Ints  # for each, how many shown disks come before it
    columns: Columns  # as `Scene.columns` gives them
    labels: Labels | None
    origin: Origin | None


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scene:
    """Immutable: every edit returns a new scene, or raises ValueError with a plain message.

    `disks` are its shapes, of whichever kind, planar with y up. Only true disks can have a
    `geography`, whose caps they are the projection of, or else a local `grid`, whose coordinates
    they are in. An edit that covers the projection's pole moves `geography.centre`.

    Lengths, indices and edits concern only the disks that are shown, not the `hidden` ones.
    """

    disks: Figures
    labels: Labels | None
    geography: Geography | None
    origin: Origin | None
    grid: Grid | None
    hidden: Hidden | None
    scale: float  # by which the sizes have been multiplied, in reading or since
    is_edited: bool  # disks were added, changed or deleted since it was read

    def __init__(
        self,
        disks: Figures | Disks | Boxes | Intervals,
        labels: Sequence[str] | Labels | None = None,
        geography: Geography | None = None,
        origin: Origin | None = None,
        grid: Grid | None = None,
        hidden: Hidden | None = None,
        scale: float = 1.0,
        is_edited: bool = False,
    ) -> None:
        if labels is not None and len(labels) != len(disks):
            raise ValueError(f"there are {len(labels)} labels for {len(disks)} disks")
        labels = None if labels is None else np.asarray(labels, object)
        values = as_figures(disks), labels, geography, origin, grid, hidden, scale, is_edited
        for each, value in zip(fields(self), values, strict=True):
            object.__setattr__(self, each.name, value)

    def __len__(self) -> int:
        return len(self.disks)

    @property
    def kind(self) -> Kind:
        return type(self.disks)

    @property
    def projection(self) -> Geography | Grid | None:
        """What turns the plane into longitude and latitude and back, if anything does."""
        return self.geography or self.grid

    @property
    def filters(self) -> Filters:
        return self.hidden.filters if self.hidden else Filters()

    @property
    def groups(self) -> Groups | None:
        return self.origin.groups if self.origin else None

    @property
    def is_shown(self) -> Mask:
        """A mask over the disks of the `whole` scene: those that are not hidden."""
        positions = self.hidden.positions if self.hidden else np.arange(0)
        return np.insert(np.ones(len(self), bool), positions, False)

    @property
    def hidden_count(self) -> int:
        return len(self.hidden.positions) if self.hidden else 0

    def label(self, i: int) -> str:
        return "" if self.labels is None else str(self.labels[i])

    def label_place(self, i: int) -> Point | None:
        """None unless the label was dragged."""
        return None if self.labels is None else getattr(self.labels[i], "place", None)

    def label_places(self) -> list[tuple[int, float, float]]:
        """The index and (x, y) offset of each label that was dragged."""
        labels = enumerate(() if self.labels is None else self.labels.tolist())
        return [(i, *label.place) for i, label in labels if type(label) is PlacedLabel]

    def with_label_places(self, places: Mapping[int, Point | None]) -> "Scene":
        if all(place == self.label_place(i) for i, place in places.items()):
            return self
        labels = self._all_labels().copy()
        for i, place in places.items():
            labels[i] = PlacedLabel.at(labels[i], place)
        return replace(self, labels=labels)

    def columns(self) -> Columns:
        """The shapes in the user's terms: longitude, latitude and metres if geographic."""
        return (self.geography or self.disks).columns

    def centres(self) -> Columns:
        """The centres' x and y, or their longitude and latitude if geographic."""
        return self.columns()[:2] if self.geography else (self.disks.x, self.disks.y)

    def values(self, i: int) -> tuple[float, ...]:
        return tuple(float(column[i]) for column in self.columns())

    def with_source(self, path: Path | None) -> "Scene":
        """A copy that records the path of its imported file."""
        if self.origin is None:
            return self
        table = replace(self.origin.table, path=path)
        return replace(self, origin=replace(self.origin, table=table))

    def added(self, *parts: ArrayLike, labels: Sequence[str] | None = None) -> "Scene":
        """With more shapes at the end, given by their parts in plane units."""
        return self._appended(*self._tidied_parts(parts), labels)

    def copied(self, indices: Ints, *parts: ArrayLike) -> "Scene":
        """With copies of these disks at the end, placed as by `moved`."""
        labels = None if self.labels is None else self.labels[indices].tolist()
        return self._appended(*self._tidied_parts(parts, indices), labels)

    def moved(self, indices: ArrayLike, *parts: ArrayLike) -> "Scene":
        """With these disks at new places and sizes, given in plane units."""
        at = np.asarray(indices, np.intp)
        return self._replaced(at, *self._tidied_parts(parts, at), self.labels)

    def without(self, indices: ArrayLike) -> "Scene":
        keep = _put(np.ones(len(self), bool), np.asarray(indices, np.intp), False)
        hidden = self.hidden and replace(
            self.hidden, positions=np.append(0, np.cumsum(keep))[self.hidden.positions]
        )
        return replace(self.only(keep), hidden=hidden, is_edited=True)

    def part(self, indices: Ints) -> "Scene":
        """These disks alone, with their labels and places but not their rows."""
        return replace(self, origin=None, hidden=None).only(np.unique(indices))

    def with_values(self, i: int, values: tuple[float, ...], label: str) -> "Scene":
        """Set disk i to typed values, in the units of `columns`, and set its label."""
        _check_typed(self, values)
        at = np.array([i])
        labels = self.labels
        if label != self.label(i):
            labels = _put(self._all_labels(), at, [PlacedLabel.at(label, self.label_place(i))])
        if values == self.values(i) and labels is self.labels:
            return self
        typed = tuple(np.array([value], float) for value in values)
        if self.geography is None:
            layout = (part[at] for part in self.disks.parts[len(typed) :])
            return self._replaced(at, (*typed, *layout), typed, labels)
        cap = self.geography.with_caps(*typed)
        if cap.is_projectable():
            return self._replaced(at, cap.disks().parts, typed, labels)
        caps = cap.with_caps(*_put_all(self.columns(), at, typed)).recentred()
        return self._with_edits_marked(at, labels)._with_geography(caps)

    def scaled(self, k: float) -> "Scene":
        """With every true radius times k, hidden ones too. The original rows still apply."""
        if not (math.isfinite(k) and k > 0):
            raise ValueError(f"the scale is {k:g}, but it must be a positive number")
        columns = self.kind.scaled(self.columns(), k)
        hidden = self.hidden and replace(
            self.hidden, columns=self.kind.scaled(self.hidden.columns, k)
        )
        scene = replace(self, hidden=hidden, scale=self.scale * k)
        if self.geography is None:
            return replace(scene, disks=self.kind(*columns))
        caps = self.geography.with_caps(*columns)
        return scene._with_geography(caps if caps.is_projectable() else caps.recentred())

    def recast(self, kind: Kind) -> "Scene":
        """A plain scene of another kind, in which each shape keeps its centre, width and label."""
        if issubclass(self.kind, kind):
            return self
        disks = self.disks
        stretch = disks.flatness(np.arange(len(self))) if len(self) else 1
        height = disks.half_width if disks.lane else disks.half_height
        parts = kind.around(disks.x, disks.y * stretch, disks.half_width, height)
        return Scene(kind(*map(tidy, parts[: len(kind.fields)])), self.labels, is_edited=True)

    def with_open_ends(self) -> "Scene":
        """A copy in which boxes or intervals that only abut do not touch."""
        if self.kind.open_ends:
            return self
        if self.kind not in OPEN:
            raise ValueError("--open-ends is for intervals and boxes, and these are disks")
        return replace(self, disks=OPEN[self.kind](*self.disks.columns))

    def hiding(self, hide: Mask, filters: Filters) -> "Scene":
        """With these disks left out by these filters. The scene must have none hidden yet."""
        assert self.hidden is None
        if not filters:
            return self
        out = self.only(hide)
        positions = np.cumsum(~hide, dtype=np.int64)[hide]
        hidden = Hidden(filters, positions, out.columns(), out.labels, out.origin)
        shown = self.only(~hide)
        return replace(shown, disks=self.kind(*shown.disks.columns), hidden=hidden)  # in new lanes

    def whole(self) -> "Scene":
        """With the hidden disks back in their order. It has no map if they cover the sphere."""
        if (hidden := self.hidden) is None:
            return self

        def joined(shown: NDArray[Any], others: ArrayLike) -> NDArray[Any]:
            return np.insert(shown, hidden.positions, others)

        columns = list(map(joined, self.columns(), hidden.columns))
        labels = None
        if self.labels is not None or hidden.labels is not None:
            labels = joined(self._all_labels(), "" if hidden.labels is None else hidden.labels)
        origin = self.origin
        if origin and hidden.origin:
            origin = origin.changed(joined, hidden.origin.per_disk)
        caps = self.geography and self.geography.with_caps(*columns).mapped_if_possible()
        disks = caps.disks() if caps else self.kind(*columns)
        return replace(self, disks=disks, labels=labels, geography=caps, origin=origin, hidden=None)

    def centred(self) -> "Scene":
        """Recentre the map on the shown disks, if its centre is far from them."""
        caps = self.geography.centred_if_far() if self.geography and len(self) else None
        return self._with_geography(caps) if caps and caps is not self.geography else self

    def laid_out(self) -> "Scene":
        """Assign any intervals to lanes and return self. Slow: call it in a background thread."""
        _ = self.disks.y
        return self

    def only(self, keep: Mask | Ints) -> "Scene":
        caps = self.geography and self.geography.only(keep)
        labels = None if self.labels is None else self.labels[keep]
        origin = self.origin and self.origin.changed(lambda values: values[keep])
        disks = self.disks.only(keep)
        return replace(self, disks=disks, labels=labels, geography=caps, origin=origin)

    def _tidied_parts(
        self, parts: Sequence[ArrayLike], at: Ints | None = None
    ) -> tuple[Columns, Columns]:
        """Tidy new parts, and return them both in plane units and in the units of `columns`.

        If they are edits of the disks `at`, the values that did not change stay bit for bit.
        """
        plane = self.kind(*np.broadcast_arrays(*map(np.atleast_1d, parts))).parts
        same = np.zeros((len(plane), len(plane[0])), bool)
        if at is not None:
            same[:] = [new == old[at] for new, old in zip(plane, self.disks.parts, strict=True)]
        if self.geography is None:
            plane = tuple(map(np.where, same, plane, map(tidy, plane)))
            return plane, plane
        caps = self.geography.with_caps(*map(tidy, self.geography.caps_of(*plane)))
        if at is not None:
            unmoved, old = same[0] & same[1], self.geography.only(at).columns
            kept = caps.with_caps(*map(np.where, (unmoved, unmoved, same[2]), old, caps.columns))
            caps = kept if kept.is_projectable() else caps
        # Projected back, so that a saved scene, which holds the caps, reopens bit for bit.
        return caps.disks().parts, caps.columns

    def _appended(self, plane: Columns, caps: Columns, labels: Sequence[str] | None) -> "Scene":
        count = len(plane[0])
        names = None
        if labels is not None or self.labels is not None:
            more = np.full(count, "", object) if labels is None else np.asarray(labels, object)
            names = np.concatenate([self._all_labels(), more])
        new = [np.full(count, value) for value in (-1, True, self.filters.group or 0)]
        origin = self.origin and self.origin.changed(np.append, new)
        disks = self.kind(*map(np.append, self.disks.parts, plane))
        disks = disks.settled(np.arange(len(self), len(disks)))
        geography = self.geography and self.geography.with_caps(
            *map(np.append, self.columns(), caps)
        )
        return replace(
            self, disks=disks, labels=names, geography=geography, origin=origin, is_edited=True
        )

    def _replaced(self, at: Ints, plane: Columns, caps: Columns, labels: Labels | None) -> "Scene":
        disks = self.kind(*_put_all(self.disks.parts, at, plane)).settled(at)
        geography = self.geography and self.geography.with_caps(*_put_all(self.columns(), at, caps))
        return replace(self._with_edits_marked(at, labels), disks=disks, geography=geography)

    def _with_edits_marked(self, at: Ints, labels: Labels | None) -> "Scene":
        origin = self.origin and replace(self.origin, edited=_put(self.origin.edited, at, True))
        return replace(self, labels=labels, origin=origin, is_edited=True)

    def _with_geography(self, caps: Geography) -> "Scene":
        return replace(self, disks=caps.disks(), geography=caps)

    def _all_labels(self) -> Labels:
        return np.full(len(self), "", object) if self.labels is None else self.labels


def shapes_of(scene: Scene, apart: bool = True) -> Disks | Boxes | Intervals | Caps:
    """What the algorithms take: its shapes, or its caps if no map can show them as disks.

    Groups are moved apart unless `apart` is false, which is enough for queries within one group.
    """
    groups = scene.groups if apart and scene.filters.group is None else None
    if scene.geography is None or scene.geography.mapped:
        return moved_apart(scene.disks.shapes, groups.codes) if groups else scene.disks.shapes
    if groups:
        raise ValueError("the disks cover the whole sphere, so choose one group with --where")
    return scene.geography.caps()


def _put(array: NDArray[Any], at: Ints, values: ArrayLike) -> NDArray[Any]:
    copy = array.copy()
    copy[at] = values
    return copy


def _put_all(columns: Columns, at: Ints, new: Columns) -> Columns:
    return tuple(_put(column, at, values) for column, values in zip(columns, new, strict=True))


def _check_typed(scene: Scene, values: tuple[float, ...]) -> None:
    if not all(map(math.isfinite, values)):
        raise ValueError("the values must be finite numbers")
    if not scene.kind.valid(list(np.array(values)[:, None])).all():
        noun = scene.kind.noun
        raise ValueError(f"{noun.article} {noun} must have {scene.kind.rule}")
    if scene.geography and abs(values[1]) > 90:
        raise ValueError("a latitude lies between −90 and 90")
    if scene.geography and abs(values[0]) > 360:
        raise ValueError("a longitude lies between −360 and 360")
