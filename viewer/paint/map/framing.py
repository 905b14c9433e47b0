"""The view that shows a scene's regions."""

from collections.abc import Sequence

import numpy as np

from algorithms import Disks
from viewer.paint.canvas.maps import near_side
from viewer.paint.view import View
from viewer.scene import Scene
from viewer.scene.regions import GIANT, Region


def overview(scene: Scene, regions: Sequence[Region], width: float, height: float) -> View:
    """Every outline, and the disks but for the giants' rims and the far side of a globe."""
    near = near_side(scene)
    x, y, r = (
        c if near is None else c[near] for c in (scene.disks.x, scene.disks.y, scene.disks.r)
    )
    r = np.minimum(r, GIANT * np.median(r)) if len(r) else r
    corners = np.vstack([np.empty((0, 2)), *(region.outline for region in regions)])
    shown = Disks(
        np.append(x, corners[:, 0]), np.append(y, corners[:, 1]), np.pad(r, (0, len(corners)))
    )
    return View.fitting(shown, width, height)
