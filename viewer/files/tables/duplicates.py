"""Identical disks, which a table repeats for other reasons and which fake a dense spot."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from algorithms.progress import report
from viewer.files.loaded import Loaded
from viewer.scene.caution import Caution, MergeDuplicates
from viewer.wording import counted

_MANY_SHARE = 0.05
_MANY_IN_ONE_PLACE = 10


def flagged(loaded: Loaded) -> Loaded:
    """With a warning, if many disks are identical."""
    keys = np.sort(_fingerprints(loaded))
    repeats = int(np.count_nonzero(keys[1:] == keys[:-1]))
    piled = np.any(keys[_MANY_IN_ONE_PLACE - 1 :] == keys[: 1 - _MANY_IN_ONE_PLACE])
    if not piled and repeats < max(2, _MANY_SHARE * len(keys)):
        return loaded
    warning = (
        f"{repeats:,} of the {len(keys):,} disks are identical to an earlier one. Repeated rows "
        "fake a dense spot; --merge-duplicates keeps one of each."
    )
    return replace(loaded, warnings=(*loaded.warnings, Caution(warning, MergeDuplicates())))


def merged(loaded: Loaded) -> Loaded:
    """With only the first disk of each place and radius."""
    report("Merging duplicates")
    disks = loaded.scene.disks
    order = np.lexsort((disks.r, disks.y, disks.x))
    same = [column[order[1:]] == column[order[:-1]] for column in (disks.x, disks.y, disks.r)]
    repeats = order[1:][np.all(same, axis=0)]
    note = f"Merged duplicates: left out {counted(len(repeats), 'identical disk')}."
    return replace(loaded, scene=loaded.scene.without(repeats), notes=(*loaded.notes, note))


def _fingerprints(loaded: Loaded) -> NDArray[np.uint64]:
    """A hash of each disk: sorting these is ten times quicker than sorting triples."""
    disks = loaded.scene.disks
    keys = np.zeros(len(disks), np.uint64)
    for column in disks.x, disks.y, disks.r:
        keys ^= (column + 0.0).view(np.uint64)  # the sum makes −0 into 0
        for _ in range(2):
            keys ^= keys >> np.uint64(32)
            keys *= np.uint64(0x9E3779B97F4A7C15)
    return keys
