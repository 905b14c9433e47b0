"""Keeping a proof through edits: bounds on the optimum that loosen, but need no new solve.

Deleting a shape cannot raise the optimum. Inserting one raises it by less than 1, since it brings
a set at most one edge for each member. A move is a deletion and an insertion, and so the optimum is
at most the solved bound plus the number of shapes that the solved scene did not have.
"""

from dataclasses import dataclass

import numpy as np

from algorithms.arrays import Floats, Ints, Mask
from algorithms.shapes.base import Shapes
from algorithms.shapes.boxes import Boxes, BoxShapes, Intervals, corners
from algorithms.shapes.disks import Disks, DiskShapes
from algorithms.steps import Result

MAX_TESTS = 2**22  # of pairs, for one edit. A larger edit loses the answer, and keeps the bound.
HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # odd, with no pattern in its bits


@dataclass(frozen=True, eq=False)
class KeptProof:
    """What an earlier solve still proves of the shapes as they are now.

    >>> from algorithms import densest
    >>> pair = Intervals([0, 1], [2, 3])
    >>> proof = KeptProof.of(pair, densest(pair)).after(Intervals([0, 1, 2], [2, 3, 4]))
    >>> proof.best.density, proof.best.upper_bound, proof.is_worn(eps=0.1)
    (1.0, 1.5, True)
    """

    shapes: Shapes
    values: Floats  # a row for each of the numbers that give a shape
    solved: Result
    members: Ints  # of the answer now
    edges: int
    is_new: Mask  # the shapes that the solved scene did not have
    gone: Floats  # the values of solved shapes that have left: one that comes back is not new

    @staticmethod
    def of(scene: Disks | Boxes | Intervals, solved: Result) -> "KeptProof":
        shapes, values = _unpacked(scene)
        none_new = np.zeros(len(shapes), bool)
        return KeptProof(
            shapes, values, solved, solved.members, solved.edges, none_new, values[:, :0]
        )

    @property
    def new_count(self) -> int:
        return int(np.count_nonzero(self.is_new))

    @property
    def solved_bound(self) -> float:
        return np.inf if self.solved.upper_bound is None else self.solved.upper_bound

    @property
    def upper_bound(self) -> float:
        return self.solved_bound + self.new_count

    @property
    def best(self) -> Result:
        return Result(self.members, self.edges, self.upper_bound, self.solved.confidence)

    def is_worn(self, eps: float) -> bool:
        """Whether the answer is no longer proven to be within 1+ε."""
        return self.upper_bound > (1 + eps) * self.best.density

    def after(self, scene: Disks | Boxes | Intervals) -> "KeptProof":
        """The proof for another scene, in which a shape with the same values is the same shape.

        Each shape that differs is tested against the answer's members, and against no other.
        """
        shapes, values = _unpacked(scene)
        if len(values) != len(self.values):  # another kind of shape, of which nothing is known
            return KeptProof.of(scene, Result(np.arange(0), 0, None, None))
        was, now = _matches(self.values, values)
        becomes, is_new = np.full(len(self.shapes), -1), np.ones(len(shapes), bool)
        becomes[was], is_new[now] = now, False
        arrived = np.flatnonzero(is_new)
        is_new[now] = self.is_new[was]
        gone = np.hstack([self.gone, self.values[:, (becomes < 0) & ~self.is_new]])
        back, returned = _matches(gone, values[:, arrived])
        is_new[arrived[returned]] = False
        members, edges = self._answer(shapes, becomes, arrived)
        gone = np.delete(gone, back, axis=1)
        return KeptProof(shapes, values, self.solved, members, edges, is_new, gone)

    def _answer(self, shapes: Shapes, becomes: Ints, arrived: Ints) -> tuple[Ints, int]:
        """The members that stay, with the shapes that arrived unless they lower the density."""
        stays = becomes[self.members] >= 0
        stayed, left = self.members[stays], self.members[~stays]
        if max(len(left), len(arrived)) * (len(self.members) + len(arrived)) > MAX_TESTS:
            return np.arange(0), 0
        edges = self.edges - int(_edges_brought(self.shapes, left, stayed).sum())
        members = np.sort(becomes[stayed])
        density = edges / max(len(members), 1)
        degrees = _degrees(shapes, arrived, np.concatenate([members, arrived]))
        joining = arrived[degrees >= max(density, 1)]
        brought = int(_edges_brought(shapes, joining, members).sum())
        if brought >= density * len(joining):
            members, edges = np.sort(np.concatenate([members, joining])), edges + brought
        return (members, edges) if edges else (np.arange(0), 0)


def _edges_brought(shapes: Shapes, joining: Ints, members: Ints) -> Floats:
    """What each of some other shapes adds to the members' edges. They share those between them."""
    return _degrees(shapes, joining, members) + _degrees(shapes, joining, joining) / 2


def _degrees(shapes: Shapes, queries: Ints, among: Ints) -> Ints:
    column = queries[:, None]
    return np.asarray((shapes.touching(column, among) & (column != among)).sum(axis=1))


def _unpacked(scene: Disks | Boxes | Intervals) -> tuple[Shapes, Floats]:
    """The shapes with an index that costs nothing to make, and their values."""
    if isinstance(scene, Disks):
        return DiskShapes(scene), np.array([scene.x, scene.y, scene.r])
    low, high = corners(scene)
    return BoxShapes(low, high), np.vstack([low, high])


def _matches(old: Floats, new: Floats) -> tuple[Ints, Ints]:
    """Pairs of equal columns, each used once: in place where they can be, and else by sorting."""
    shared = min(old.shape[1], new.shape[1])
    in_place = (old[:, :shared] == new[:, :shared]).all(axis=0)
    same, differing = np.flatnonzero(in_place), np.flatnonzero(~in_place)
    was, old_keys = _by_hash(old, np.append(differing, np.arange(shared, old.shape[1])))
    now, new_keys = _by_hash(new, np.append(differing, np.arange(shared, new.shape[1])))
    earlier_copies = np.arange(len(now)) - new_keys.searchsorted(new_keys)
    at = old_keys.searchsorted(new_keys) + earlier_copies
    found = at < old_keys.searchsorted(new_keys, "right")
    was, now = was[at[found]], now[found]
    equal = (old[:, was] == new[:, now]).all(axis=0)  # equal hashes prove nothing
    return np.append(same, was[equal]), np.append(same, now[equal])


def _by_hash(values: Floats, chosen: Ints) -> tuple[Ints, Ints]:
    """These columns in the order of their hashes, and those."""
    keys = np.zeros(len(chosen), np.uint64)
    for row in values:
        keys = (keys ^ keys >> np.uint64(32) ^ row[chosen].view(np.uint64)) * HASH_MULTIPLIER
    order = np.argsort(signed := keys.view(np.int64))
    return chosen[order], signed[order]
