"""The view that shows a scene's regions."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from algorithms import Disks
from algorithms.arrays import Floats
from viewer.paint.canvas.maps import near_side
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region


def overview(scene: Scene, regions: Sequence[Region], width: float, height: float) -> View:
    """Every outline, and the disks but for the giants' rims and the far side of a globe."""
    x, y = np.vstack([_corners(scene), *(region.outline for region in regions)]).T
    return View.fitting(Disks(x, y, np.zeros(len(x))), width, height)


@lru_cache(1)  # a window asks at every resize, and a million disks take a while
def _corners(scene: Scene) -> Floats:
    """Two opposite corners of the box around the disks; none if there is no disk."""
    if not len(scene):
        return np.empty((0, 2))
    x, y, r = scene.disks.x, scene.disks.y, scene.disks.r
    if near_side(scene) is not None:
        distances = np.hypot(x, y)
        x, y, r = (column[distances <= np.quantile(distances, 0.95)] for column in (x, y, r))
    r = np.minimum(r, GIANT_MEMBER * np.median(r))
    return np.array([[(x - r).min(), (y - r).min()], [(x + r).max(), (y + r).max()]])
