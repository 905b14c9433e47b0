"""The view that shows a scene's regions."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from algorithms.arrays import Floats
from viewer.render.canvas.maps import near_side
from viewer.render.viewport import Viewport
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region


def overview(scene: Scene, regions: Sequence[Region], width: float, height: float) -> Viewport:
    """Every outline, and the disks but for the giants' rims and the far side of a globe."""
    if not len(scene):
        return Viewport.fitting(scene.disks, width, height)
    x, y = np.vstack([_corners(scene), *(region.outline for region in regions)]).T
    return Viewport.containing(scene.disks, (x.min(), y.min(), x.max(), y.max()), width, height)


@lru_cache(1)  # a window asks at every resize, and a million disks take a while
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
