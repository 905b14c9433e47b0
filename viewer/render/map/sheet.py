"""A sheet of the map: the part around a view, in the scene's plane, with no more detail than shows.

A sheet is wider than its view and is cached, so that a step or a short pan makes no new one.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats, Ints
from viewer.marks.marks import Box
from viewer.render.polylines import Polylines
from viewer.render.viewport import Viewport
from viewer.scene import BODIES, Geography, Scene
from viewer.scene.atlas.lines import Layer, lines
from viewer.scene.atlas.towns import towns
from viewer.scene.grid import Grid

Centre = tuple[float, float]  # the longitude and latitude of a stereographic projection's origin
TOLERANCE = 1.4  # the maximum error of a simplified line, in pixels
TOWN_SPACING = 75  # pixels from a named town to any larger one, at least
GRID_REACH = 4e6  # metres from the middle of a view; further out, a local grid makes no sense
FARTHEST = 1e15  # metres; replaces infinity at the projection's pole


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rings of `sea` and `lakes` are filled by the even-odd rule."""

    sea: Polylines
    lakes: Polylines
    borders: Polylines
    towns: Ints  # the largest first
    town_places: Floats
    town_isolation: Floats  # in the plane's units


def sheet_for(projection: Geography | Grid | None, view: Viewport) -> Sheet | None:
    """The sheet around a view. None if not on Earth, or beyond what a grid can project."""
    if projection is None or projection.body != "earth":
        return None
    side = _power_of_two(2 * max(view.width + 20, view.height + 20) / view.scale)
    box = _square_around(view, 0.625 * side, side / 4)
    tolerance = _power_of_two(TOLERANCE / view.scale)
    if isinstance(projection, Geography):
        return _sheet(projection.centre, box, tolerance)
    reach = GRID_REACH / projection.metres_per_unit()
    left, low, right, high = _square_around(view, reach, reach / 16)
    box = max(box[0], left), max(box[1], low), min(box[2], right), min(box[3], high)
    return _sheet_in_grid(projection, box, tolerance)


def prepare_map(scene: Scene) -> None:
    """Load and project the map ahead of time, by making one sheet of the scene."""
    if scene.projection:
        sheet_for(scene.projection, Viewport.fitting(scene.disks, 900, 600))


def _square_around(view: Viewport, half: float, step: float) -> Box:
    """A square around the view, snapped to `step` so that a short pan gives the same one."""
    x, y = (round(middle / step) * step for middle in (view.x, view.y))
    return x - half, y - half, x + half, y + half


def _power_of_two(most: float) -> float:
    return float(np.exp2(np.floor(np.log2(most))))


@lru_cache(8)
def _sheet(centre: Centre, box: Box, tolerance: float) -> Sheet:
    def layer(name: Layer, fill_inside: bool | None = None) -> Polylines:
        whole, errors, inside_out = _projected_lines(centre, name)
        part = whole.only(errors >= tolerance).cropped(box)
        return part.framed(box) if inside_out == fill_inside else part

    places, isolation = _projected_towns(centre)
    named = np.flatnonzero(isolation >= TOWN_SPACING * tolerance / TOLERANCE)
    named = named[((places[named] > box[:2]) & (places[named] < box[2:])).all(axis=1)]
    sea, lakes = layer("land", fill_inside=False), layer("lakes", fill_inside=True)
    return Sheet(sea, lakes, layer("borders"), named, places[named], isolation[named])


@lru_cache(8)
def _sheet_in_grid(grid: Grid, box: Box, tolerance: float) -> Sheet | None:
    """Cut out in a stereographic projection first, as a grid cannot project the whole Earth."""
    lon, lat = grid.to_lonlat(*np.meshgrid(*np.linspace(box[:2], box[2:], 9).T))
    if not np.isfinite([lon, lat]).all():
        return None
    centre, metres = (float(lon[4, 4].round()), float(lat[4, 4].round())), grid.metres_per_unit()
    stereographic = _stereographic(centre)
    x, y = stereographic.to_plane(lon, lat)
    spare = max(float(np.ptp(x)) / 100, 1)
    wider = x.min() - spare, y.min() - spare, x.max() + spare, y.max() + spare
    sheet = _sheet(centre, wider, tolerance * metres)

    def moved(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return grid.to_plane(*stereographic.to_lonlat(x, y))

    parts = (part.divided(2 * spare) for part in (sheet.sea, sheet.lakes, sheet.borders))
    layers = [Polylines(*moved(part.x, part.y), part.line) for part in parts]
    if not all(np.isfinite([layer.x, layer.y]).all() for layer in layers):
        return None
    sea, lakes, borders = (layer.cropped(box) for layer in layers)
    places = np.column_stack(moved(*sheet.town_places.T))
    return Sheet(sea, lakes, borders, sheet.towns, places, sheet.town_isolation / metres)


@lru_cache(3)
def _projected_lines(centre: Centre, layer: Layer) -> tuple[Polylines, Floats, bool]:
    """The projected lines, each point's error in the plane, and whether the rings are inside out.

    They are if a ring surrounds the projection's pole, and that ring then runs clockwise.
    """
    source = lines(layer)
    x, y, stretch = _projected(centre, source.lon, source.lat)
    whole = Polylines(x, y, source.line)
    return whole, source.error * stretch, whole.area < 0


@lru_cache(1)
def _projected_towns(centre: Centre) -> tuple[Floats, Floats]:
    x, y, stretch = _projected(centre, towns().lon, towns().lat)
    return np.column_stack([x, y]), towns().isolation * stretch


def _projected(centre: Centre, lon: Floats, lat: Floats) -> tuple[Floats, Floats, Floats]:
    """x, y, and the factor by which the projection stretches lengths there."""
    x, y = (
        np.nan_to_num(along, nan=FARTHEST, posinf=FARTHEST, neginf=-FARTHEST)
        for along in _stereographic(centre).to_plane(lon, lat)
    )
    return x, y, 1 + (x * x + y * y) / (2 * BODIES["earth"]) ** 2


def _stereographic(centre: Centre) -> Geography:
    return Geography("earth", centre, *np.empty((3, 0)))
