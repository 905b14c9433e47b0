"""The views that show a scene's regions."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats
from viewer.render.canvas.camera import near_side
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region


def regions_view(
    scene: Scene, regions: Sequence[Region], chosen: int | None, width: float, height: float
) -> Viewport:
    """A view of region `chosen`, or else of all regions (of the whole scene, if under two)."""
    framed = [region for region in regions if region.number == chosen]
    if not framed and len(regions) < 2:
        return overview(scene, regions, width, height)
    points = np.vstack([_extent(scene, region) for region in framed or regions])
    return Viewport.framing(scene.disks, points, width, height)


def _extent(scene: Scene, region: Region) -> Floats:
    """The points that a view of the region must contain. Intervals are shown from end to end."""
    if not scene.kind.lane:
        return region.outline
    start, end = (column[region.members] for column in scene.columns())
    y = region.outline[0, 1]
    return np.vstack([region.outline, (start.min(), y), (end.max(), y)])


def overview(scene: Scene, regions: Sequence[Region], width: float, height: float) -> Viewport:
    """A view of all outlines and disks, ignoring the rims of huge disks and a globe's far side."""
    if not len(scene):
        return Viewport.fitting(scene.disks, width, height)
    x, y = np.vstack([_corners(scene), *(region.outline for region in regions)]).T
    return Viewport.containing(scene.disks, (x.min(), y.min(), x.max(), y.max()), width, height)


@lru_cache(1)  # called at every resize, and slow for a million disks
def _corners(scene: Scene) -> Floats:
    """Two opposite corners of the box around the disks."""
    disks = scene.disks
    centres, halves = np.array([disks.x, disks.y]), np.array([disks.half_width, disks.half_height])
    if near_side(scene) is not None:
        distances = np.hypot(*centres)
        near = distances <= np.quantile(distances, 0.95)
        centres, halves = centres[:, near], halves[:, near]
    halves = np.minimum(halves, GIANT_MEMBER * np.median(halves, axis=1, keepdims=True))
    return np.array([(centres - halves).min(axis=1), (centres + halves).max(axis=1)])
