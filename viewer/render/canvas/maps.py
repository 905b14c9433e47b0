"""What is added under a geographic scene: the map, a graticule and a scale bar."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from algorithms.arrays import Floats
from viewer.marks.charts import round_below
from viewer.render.canvas.painting import cropped
from viewer.render.map.basemap import paint_land, paint_towns
from viewer.render.surface import Font, Stroke, Surface
from viewer.render.theme import Theme, faded
from viewer.render.viewport import Viewport
from viewer.scene import Geography, Scene
from viewer.scene.grid import Grid

GRATICULE_FONT = Font(11)


def longitude(degrees: float, form: str = ".8g") -> str:
    degrees = round((degrees + 180) % 360 - 180, 9)
    return f"{abs(degrees):{form}}°" + ("" if degrees % 180 == 0 else "E" if degrees > 0 else "W")


def latitude(degrees: float, form: str = ".8g") -> str:
    degrees = round(degrees, 9)
    return f"{abs(degrees):{form}}°" + ("" if degrees == 0 else "N" if degrees > 0 else "S")


def distance(metres: float) -> str:
    return f"{metres / 1000:,.6g} km" if metres >= 1000 else f"{metres:.4g} m"


def paint_map(surface: Surface, scene: Scene, view: Viewport, theme: Theme) -> None:
    paint_land(surface, scene, view, theme)
    if scene.geography:
        for _, segments, _ in _graticule(scene.geography, view):
            surface.lines(segments, Stroke(faded(theme.muted, 0.15), 0.8))


def paint_map_names(
    surface: Surface,
    scene: Scene,
    view: Viewport,
    theme: Theme,
    taken: list[QRectF],
    shown_names: set[str],
) -> None:
    """Label the graticule and towns, avoiding the `taken` rectangles and the `shown_names`."""
    for name, _, (x, y) in _graticule(scene.geography, view) if scene.geography else ():
        rect = QRectF(x - 2, y - 7, GRATICULE_FONT.width(name) + 4, 14)
        inside = x < view.width - 50 and y < view.height - 50
        if inside and not any(map(rect.intersects, taken)):
            taken.append(rect.adjusted(-12, 0, 12, 0))
            surface.box(rect, faded(theme.card, 0.7), corner=3)
            surface.text(x, y, name, GRATICULE_FONT, theme.muted)
    paint_towns(surface, scene, view, theme, taken, shown_names)


@lru_cache(2)
def _graticule(geography: Geography, view: Viewport) -> list[tuple[str, Floats, Floats]]:
    """Each meridian and parallel in view: its name, its segments, and where the name goes."""
    (west, east), (south, north) = _extent(geography, view)
    lons, lats = np.linspace(west, east, 49), np.linspace(south, north, 49)
    meridians = [(longitude(at), np.full(49, at), lats, 1) for at in _ticks(west, east, 6)]
    parallels = [(latitude(at), lons, np.full(49, at), 0) for at in _ticks(south, north, 4)]
    found = []
    for name, lon, lat, axis in meridians + parallels:
        points = np.column_stack(view.to_pixels(*geography.to_plane(lon, lat)))
        points = points[np.isfinite(points).all(axis=1)]
        segments, seen = cropped(view, points[:-1], points[1:])
        if seen.any():
            segments = segments[seen]
            found.append((name, segments, _label_position(segments.reshape(-1, 2), axis, view)))
    return found


def _label_position(points: Floats, axis: int, view: Viewport) -> Floats:
    """A label's position: at the top or left edge, or near a pole, farthest from the centre."""
    at = points[np.argmin(points[:, axis])]
    if at[axis] > 0:
        inner = points[(points < (view.width - 60, view.height - 50)).all(axis=1)]
        at = max(
            inner, key=lambda p: np.hypot(*(p - (view.width / 2, view.height / 2))), default=at
        )
    return np.array([max(at[0] + 4, 5), max(at[1] - 8, 9)])


def paint_scale_bar(
    surface: Surface, projection: Geography | Grid, view: Viewport, theme: Theme, y: float
) -> None:
    """The bar is accurate in the middle of the view only, since the projection's scale varies."""
    per_pixel = projection.metres_per_unit(view.x, view.y) / view.scale
    metres = round_below(110 * per_pixel)
    right, left = view.width - 16, view.width - 16 - metres / per_pixel
    bracket = np.array([[left, y + 3], [left, y + 9], [right, y + 9], [right, y + 3]])
    surface.path(bracket, Stroke(theme.card, 4))
    surface.path(bracket, Stroke(theme.ink, 1.4))
    surface.text((left + right) / 2, y - 4, distance(metres), Font(12), theme.ink, "center")


def _extent(
    geography: Geography, view: Viewport
) -> tuple[tuple[float, float], tuple[float, float]]:
    px, py = np.meshgrid(np.linspace(-9, view.width + 9, 13), np.linspace(-9, view.height + 9, 13))
    lon, lat = geography.to_lonlat(*view.to_plane(px.ravel(), py.ravel()))
    middle = lon[len(lon) // 2]
    lon = middle + (lon - middle + 180) % 360 - 180  # unbroken across the date line
    poles = np.array([-90.0, 90.0])
    x, y = view.to_pixels(*geography.to_plane(np.zeros(2), poles))
    in_view = poles[(x >= 0) & (x <= view.width) & (y >= 0) & (y <= view.height)]
    lat = np.concatenate([lat, in_view])
    return (-180, 180) if len(in_view) else (lon.min(), lon.max()), (lat.min(), lat.max())


def _ticks(low: float, high: float, about: int) -> Floats:
    span = max(high - low, 1e-6) / about
    step = 30.0 if span >= 20 else round_below(1.5 * span)
    return np.arange(np.ceil(low / step), np.ceil(high / step), dtype=np.float64) * step
