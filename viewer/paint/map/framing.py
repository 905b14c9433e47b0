"""The view that shows a scene's regions."""

from collections.abc import Sequence

import numpy as np

from algorithms import Disks
from viewer.paint.canvas.maps import near_side
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.scene.regions import GIANT_MEMBER, Region


def overview(scene: Scene, regions: Sequence[Region], width: float, height: float) -> View:
    """Every outline, and the disks but for the giants' rims and the far side of a globe."""
    x, y, r = scene.disks.x, scene.disks.y, scene.disks.r
    if near_side(scene) is not None:
        distances = np.hypot(x, y)
        x, y, r = (column[distances <= np.quantile(distances, 0.95)] for column in (x, y, r))
    r = np.minimum(r, GIANT_MEMBER * np.median(r)) if len(r) else r
    corners = np.vstack([np.empty((0, 2)), *(region.outline for region in regions)])
    x, y, r = np.append(x, corners[:, 0]), np.append(y, corners[:, 1]), np.pad(r, (0, len(corners)))
    return View.fitting(Disks(x, y, r), width, height)
