"""Caps as shapes for the algorithms, for when they cover the sphere and no map shows them all."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.memory import require_room
from algorithms.paper.reporting import NO_LIMIT, Reporter
from algorithms.progress import report
from algorithms.shapes.disks import SLACK
from viewer.scene.geography import Geography
from viewer.scene.sphere import to_vectors

_BYTES_PER_PAIR = 200  # as listed here and then cut
_PROBES = 500


class Caps:
    def __init__(self, geography: Geography) -> None:
        self.centres = to_vectors(geography.lon, geography.lat)
        self.angles = geography.radius / geography.body_radius

    def __len__(self) -> int:
        return len(self.angles)

    def index(self, members: Ints) -> Reporter:
        return _CapReporter(self, members)


class _CapReporter(Reporter):
    """A kd-tree for each class of sizes, so that one huge cap does not widen every search."""

    def __init__(self, caps: Caps, members: Ints) -> None:
        from scipy.spatial import KDTree

        super().__init__(members)
        self.caps = caps
        sizes = np.frexp(np.maximum(caps.angles[members], 1e-3))[1] // 2
        classes = [members[sizes == size] for size in np.unique(sizes)]
        self.trees = [(KDTree(caps.centres[c]), c, caps.angles[c].max()) for c in classes]

    def report(self, query: int, limit: int = NO_LIMIT) -> Ints | None:
        report("Finding neighbours on the sphere")
        centres, angles = self.caps.centres, self.caps.angles
        # A chord is shorter than its arc, so these searches miss nothing.
        found = (
            ids[tree.query_ball_point(centres[query], (angles[query] + widest) * SLACK**2)]
            for tree, ids, widest in self.trees
        )
        near = np.sort(np.concatenate([self.members[:0], *found]))
        chords, opposite = (
            np.linalg.norm(centres[near] + sign * centres[query], axis=1) for sign in (-1, 1)
        )
        touching = 2 * np.arctan2(chords, opposite) <= (angles[near] + angles[query]) * SLACK
        near = near[touching & (near != query)]
        return near if len(near) <= limit else None

    def lists(self, queries: Ints) -> tuple[Ints, Ints]:
        if len(queries) > _PROBES:
            pairs = self.count(queries[:: len(queries) // _PROBES]).mean() * len(queries) / 2
            require_room(
                pairs, _BYTES_PER_PAIR, "Make the disks smaller, to leave a gap for a map."
            )
        return super().lists(queries)
