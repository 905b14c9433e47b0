"""Level of detail: many shapes become an image, and crowded labels are dropped."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.marks import SCENE, Depth, Mark, Marks, Picture, Regions, Role, Style
from viewer.marks import tween as row
from viewer.marks.tween import Layer, Layers
from viewer.render.canvas.camera import Screen
from viewer.render.canvas.names import covers, place_names
from viewer.render.canvas.placing import MAX_STYLED, Placer, in_view
from viewer.render.viewport import Viewport
from viewer.scene import Scene

MAX_OUTLINED = 800  # up to this many shapes in view get a thin outline over their image
MAX_VECTOR = 20_000  # up to this many stay true shapes in a vector file
MAX_NUMBERS, MAX_LABELLED = 150, 3000  # numbers shown; shapes in view, for any to get a label


@dataclass(frozen=True, eq=False)
class Placed:
    """A picture in pixels. `shapes` is the layer of the scene's shapes, if it has them all.

    `as_image` means that they are rasterised. During a transition, `between` holds the nearer
    picture, the further one, and the further one's weight. `notes` are for the legend.
    """

    picture: Picture
    scene: Scene
    view: Viewport
    layers: Layers
    shapes: Marks | None
    as_image: bool
    notes: tuple[str, ...]
    between: "tuple[Placed, Placed, float] | None" = None

    @property
    def shows_background(self) -> bool:
        """Whether the map, or the axis under intervals, belongs in the picture."""
        return self.shapes is not None and bool(np.any(self.shapes.opacity))

    @property
    def shows_centres(self) -> bool:
        """Whether shapes are drawn as dots, as on a crowded map of regions. Intervals never are."""
        regions = isinstance(self.picture.background, Regions)
        return regions and self.as_image and not self.scene.disks.lane

    def shape_at(self, px: float, py: float) -> int | None:
        """The smallest shape whose box, where it is now drawn, contains the pixel."""
        layer = self.layers.get((Mark.SHAPE, "shapes"))
        if layer is None or not (under := in_view(layer.rows, (px, py, px, py))).any():
            return None
        widths = layer.rows[under, row.X2] - layer.rows[under, row.X]
        return int(layer.keys[under][widths.argmin()])


@lru_cache(8)
def place(picture: Picture, screen: Screen) -> Placed:
    return _LayerBuilder(picture, screen, Placer(picture, screen)).placed()


@dataclass
class _LayerBuilder:
    picture: Picture
    screen: Screen
    placer: Placer
    parts: dict[tuple[Mark, str], list[Layer]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    as_image: bool = False

    def placed(self) -> Placed:
        scene, view = self.placer.scene, self.placer.view
        shapes = self.picture.layer("shapes")
        if shapes and (shapes.at.space != SCENE or len(shapes.keys) < len(scene)):
            shapes = None
        enough = MAX_VECTOR if self.screen.vector else MAX_LABELLED
        visible = view.visible(scene.disks, enough + 1) if shapes else np.arange(0)
        for marks in self.picture.layers:
            if marks is shapes:
                self._add_shapes(marks, visible)
            elif marks.kind == Mark.NUMBER and not marks.is_transient:
                self._add_numbers(marks, visible)
            else:
                self._add(marks)
        layers = {name: Layer.joined(parts) for name, parts in self.parts.items()}
        _ring_numbers(layers)
        notes = tuple(dict.fromkeys(filter(None, self.notes)))
        placed = Placed(self.picture, scene, view, layers, shapes, self.as_image, notes)
        if shapes and not placed.shows_centres and len(visible) <= MAX_LABELLED:
            roles = np.asarray(shapes.role)
            layers |= place_names(self.placer, self.picture, roles, visible, layers)
        return replace(placed, layers=dict(sorted(layers.items(), key=lambda item: item[0][0])))

    def _add(self, marks: Marks, layer: Layer | None = None) -> None:
        layer = layer or self.placer.layer(marks)
        self.parts.setdefault((marks.kind, marks.name), []).append(layer)
        self.notes.append(marks.note)

    def _add_shapes(self, shapes: Marks, visible: Ints) -> None:
        background, vector = self.picture.background, self.screen.vector
        dots = isinstance(background, Regions) and not self.placer.scene.disks.lane
        most = MAX_VECTOR if vector and not dots else MAX_STYLED
        self.as_image = isinstance(background, Depth) or len(visible) > most
        if len(visible) > (MAX_VECTOR if vector else MAX_OUTLINED) or (dots and self.as_image):
            return
        if len(shapes.keys) > MAX_OUTLINED:  # keep all of a small scene, to animate camera moves
            shapes = shapes.only(visible)
        self._add(replace(shapes, style=shapes.style | Style.HOLLOW * self.as_image))

    def _add_numbers(self, numbers: Marks, visible: Ints) -> None:
        """Add numbers that do not overlap. If under a third fit, add none."""
        if len(visible) > MAX_LABELLED:
            return
        indices = np.arange(len(numbers.keys))
        if len(indices) > MAX_LABELLED:
            indices = np.flatnonzero(np.isin(numbers.keys, visible, kind="table"))
        at = self.placer.pixels(replace(numbers, text=()).only(indices).at, len(indices))
        area = self.placer.areas[numbers.at.space.area]
        indices = indices[((at >= area[:2]) & (at <= area[2:])).all(axis=1)]
        if not 0 < len(indices) <= MAX_NUMBERS:
            return
        layer = self.placer.layer(numbers.only(indices))
        if len(kept := _non_overlapping(layer.rows)) >= len(indices) / 3:
            some = " (not all shown)" if numbers.note and len(kept) < len(indices) else ""
            self._add(replace(numbers, note=numbers.note + some), layer.only(kept))


def _non_overlapping(rows: Floats) -> Ints:
    """The indices of boxes that do not overlap, chosen greedily.

    The rarest role comes first, since a step is about the exceptions. Faded marks come last.
    """
    roles = rows[:, row.ROLE].astype(int)
    order = np.lexsort((-roles, np.bincount(roles)[roles], roles == Role.FADED))
    covered, kept = covers(rows[:, row.BOX], rows[:, row.BOX]), np.zeros(len(rows), bool)
    for at in order:
        kept[at] = not (covered[at] & kept).any()
    return np.flatnonzero(kept)


def _ring_numbers(layers: dict[tuple[Mark, str], Layer]) -> None:
    """Enlarge each ring to go round its shape's number, which would otherwise hide it."""
    rings, numbers = layers.get((Mark.DOT, "rings")), layers.get((Mark.NUMBER, "numbers"))
    if rings and numbers:
        _, ours, theirs = np.intersect1d(rings.keys, numbers.keys, return_indices=True)
        for rows in rings.rows, rings.enter, rings.leave:
            rows[ours, row.BOX] = numbers.rows[theirs, row.BOX] + (-4, -4, 4, 4)
            rows[ours, row.WIDTH] = 2.5
