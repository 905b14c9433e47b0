"""Identical disks, which a table repeats for other reasons and which fake a dense spot."""

import numpy as np
from numpy.typing import NDArray

from viewer.scene.caution import Caution, MergeDuplicates
from viewer.scene.scene import Scene

_MANY_SHARE = 0.05
_MANY_IN_ONE_PLACE = 10


def warnings_for(scene: Scene) -> tuple[Caution, ...]:
    """A warning, if many disks are identical."""
    keys = np.sort(_fingerprints(scene))
    repeats = int(np.count_nonzero(keys[1:] == keys[:-1]))
    piled = np.any(keys[_MANY_IN_ONE_PLACE - 1 :] == keys[: 1 - _MANY_IN_ONE_PLACE])
    if not piled and repeats < max(2, _MANY_SHARE * len(keys)):
        return ()
    warning = (
        f"{repeats:,} of the {len(keys):,} disks are identical to an earlier one. Repeated rows "
        "fake a dense spot; --merge-duplicates keeps one of each."
    )
    return (Caution(warning, MergeDuplicates()),)


def _fingerprints(scene: Scene) -> NDArray[np.uint64]:
    """A hash of each disk: sorting these is ten times quicker than sorting triples."""
    disks = scene.disks
    keys = np.zeros(len(disks), np.uint64)
    for column in disks.x, disks.y, disks.r:
        keys ^= (column + 0.0).view(np.uint64)  # the sum makes −0 into 0
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= np.uint64(0x9E3779B97F4A7C15)
    return keys
