"""Shapes and answers on matplotlib's axes, in the user's own coordinates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from algorithms import Result
from algorithms.arrays import Floats
from viewer.library.shapes import ShapeSet, scene_to_draw
from viewer.scene import Geography, Scene
from viewer.scene.figures import DiskFigures, TimeFigures
from viewer.scene.sphere import to_degrees, to_vectors
from viewer.scene.times import DAY

PLAIN, LEFT_OUT = "#0072B2", "#999999"
ANSWERS = ("#009E73", "#D55E00", "#0072B2", "#CC79A7", "#E69F00", "#56B4E9")  # Okabe–Ito
_THETA = np.linspace(0, 2 * np.pi, 48, endpoint=False)  # a circle is drawn as a polygon


def plot(shapes: ShapeSet, result: Result | Sequence[Result] | None = None, ax: Any = None) -> Any:
    """Draw the shapes, with a result or a list of regions in colour. Returns matplotlib's axes."""
    try:
        from matplotlib.collections import PolyCollection
    except ImportError:
        raise ImportError("plot() needs matplotlib: pip install matplotlib") from None
    scene = scene_to_draw(shapes)
    results = [result] if isinstance(result, Result) else list(result or ())
    if any(each.members.max(initial=-1) >= len(scene) for each in results):
        raise ValueError(f"the result is not of these {len(scene):,} shapes")
    ax, outlines = ax or _new_axes(), _outlines(scene)

    def draw(corners: Floats, colour: str, label: str | None = None) -> None:
        fill = float(np.clip(2 / np.sqrt(len(corners) + 1), 0.01, 0.25))  # fainter when many
        colours = {"facecolors": [(colour, fill)], "edgecolors": [(colour, 0.7)]}
        ax.add_collection(PolyCollection(corners, linewidths=0.6, label=label, **colours))  # type: ignore[arg-type]

    draw(outlines, LEFT_OUT if results else PLAIN)
    for index, each in enumerate(results):
        label = f"{scene.kind.noun.count(len(each.members))}, density {each.density:,.2f}"
        draw(outlines[each.members], ANSWERS[index % len(ANSWERS)], label)
    if results:
        ax.legend(loc="upper right")
    _label_axes(ax, scene)
    ax.autoscale_view()
    return ax


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots()[1]


def _label_axes(ax: Any, scene: Scene) -> None:
    if caps := scene.geography:
        squeeze = max(np.cos(np.radians(caps.centre[1])), 0.1)
        ax.set(xlabel="longitude", ylabel="latitude", aspect=1 / squeeze)
    elif not scene.kind.lane:
        ax.set_aspect("equal")
    else:
        ax.set_yticks([])
    if issubclass(scene.kind, TimeFigures):
        from matplotlib.dates import ConciseDateFormatter

        ax.xaxis_date()
        ax.xaxis.set_major_formatter(ConciseDateFormatter(ax.xaxis.get_major_locator()))  # type: ignore[no-untyped-call]


def _outlines(scene: Scene) -> Floats:
    """Each shape's polygon, as an array of (shape, corner, x and y)."""
    if scene.geography:
        return _rims(scene.geography)
    figures, is_round = scene.disks, scene.kind is DiskFigures
    across, up = (np.cos(_THETA), np.sin(_THETA)) if is_round else ([-1, 1, 1, -1], [-1, -1, 1, 1])
    x = figures.x[:, None] + np.outer(figures.half_width, across)
    y = figures.y[:, None] + np.outer(figures.half_height, up)
    return np.stack([x / DAY if isinstance(figures, TimeFigures) else x, y], axis=-1)


def _rims(caps: Geography) -> Floats:
    """The caps' outlines in degrees. Longitudes may pass ±180, to stay whole at the date line."""
    out, east = to_vectors(caps.lon, caps.lat), to_vectors(caps.lon + 90, 0 * caps.lat)
    north, angles = np.cross(out, east), (caps.radius / caps.body_radius)[:, None, None]
    around = east[:, None] * np.cos(_THETA)[:, None] + north[:, None] * np.sin(_THETA)[:, None]
    lon, lat = to_degrees(out[:, None] * np.cos(angles) + around * np.sin(angles))

    def unwrap(values: Floats, middle: Floats | float) -> Floats:
        return (values - middle + 180) % 360 - 180 + middle

    is_split = len(caps.lon) and np.ptp(unwrap(caps.lon, caps.centre[0])) < np.ptp(caps.lon) - 90
    centres = unwrap(caps.lon, caps.centre[0]) if is_split else caps.lon
    return np.stack([unwrap(lon, centres[:, None]), lat], axis=-1)
