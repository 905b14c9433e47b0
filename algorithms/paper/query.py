"""Section 3.1, "Answering a query", for one query and in the paper's own order and symbols.

Read this first. The algorithms run `estimator`, which does the same for many queries at once, and
is tested against it. docs/paper.md gives the reason for each departure.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from algorithms.arrays import Ints
from algorithms.paper.tree import RandomTree


class Estimate(NamedTuple):
    """The level j, the cell u drawn there, the query's neighbours S in it, and the estimate."""

    j: int
    u: int
    S: Ints
    degree: int


def estimate(tree: RandomTree, q: int, psi: int) -> Estimate:
    """About how many of the tree's objects touch q. `psi` is the paper's ψ_ε."""

    def at_most(limit: int, level: int) -> bool:
        return tree.reporter(level, tree.on_path(level)).report(q, limit) is not None

    # A binary search on the path, for the maximal i with more than log n neighbours.
    log_n = min(math.ceil(math.log2(len(tree.members))), psi)
    i = bisect_left(range(1, tree.height()), True, key=lambda level: at_most(log_n, level))
    # Up the path from there, to the maximal j with more than ψ neighbours, or else to 0.
    j = i
    while j > 0 and at_most(psi, j):
        j -= 1
    # A random cell u of level j, and the neighbours S in it.
    u = int(tree.rng.integers(2**j))
    S = _neighbours(tree, q, j, u)
    # 2ʲ·|S|. Departure: below the root q is known to have neighbours, so an empty S gives 1.
    return Estimate(j, u, S, 2**j * len(S) if len(S) or j == 0 else 1)


def draw(tree: RandomTree, q: int, j: int) -> int:
    """A random neighbour of q, which must have one. j is the level of its `estimate`.

    Departure: the paper draws from the estimate's S, which may be empty. Here a cell is accepted
    in proportion to |S|, so every neighbour is as likely as any other unless |S| exceeds `slots`.
    """
    on_path = _neighbours(tree, q, j, tree.on_path(j))
    slots = 2 * len(on_path) + 8 if j > 0 else len(on_path)
    while True:
        S = _neighbours(tree, q, j, int(tree.rng.integers(2**j)))
        slot = tree.rng.integers(max(slots, len(S)))
        if slot < len(S):
            return int(S[slot])


def _neighbours(tree: RandomTree, q: int, level: int, u: int) -> Ints:
    """q ⊓ D(u), without q itself."""
    S = tree.reporter(level, u).report(q)
    assert S is not None
    return S
