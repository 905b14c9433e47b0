"""Kernels that count, list and draw touching boxes. Their sides are whole numbers: the ranks."""

import numpy as np

from algorithms.arrays import Ints
from algorithms.jit import helper, kernel
from algorithms.kernels.kdtree import LEAF, BoxTree
from algorithms.kernels.search import (
    ALL_TOUCH,
    DIGITS,
    NONE_TOUCH,
    PAIRS_PER_CALL,
    UNDECIDED,
    cover,
    next_subtree,
    random_below,
    take_ranks,
)

Sides = tuple[int, int, int, int]  # left, bottom, right, top
EMPTY_LEFT = 2**31 - 1  # the left side of a box that touches nothing


@helper
def _meet(a: Sides, b: Sides) -> bool:
    return (a[0] <= b[2]) & (b[0] <= a[2]) & (a[1] <= b[3]) & (b[1] <= a[3])


@helper
def _box_at(sides: Ints, i: int | np.unsignedinteger) -> Sides:
    return sides[0, i], sides[1, i], sides[2, i], sides[3, i]


@helper
def _hull(bbox: Ints, node: int) -> Sides:
    """The box around all those of a node."""
    return bbox[node, 0], bbox[node, 1], bbox[node, 6], bbox[node, 7]


@helper
def _core(bbox: Ints, node: int) -> Sides:
    """Their intersection, which may be inverted. What meets it meets all the node's boxes."""
    return bbox[node, 4], bbox[node, 5], bbox[node, 2], bbox[node, 3]


@helper
def _classify(tree: BoxTree, node: int, queries: tuple[Sides, Sides]) -> int:
    """The verdict on a node, for queries given by their hull and their core."""
    if not _meet(queries[0], _hull(tree.bbox, node)):
        return NONE_TOUCH
    return ALL_TOUCH if _meet(queries[1], _core(tree.bbox, node)) else UNDECIDED


@kernel
def pick(
    tree: BoxTree,
    queries: Ints,
    own: Ints,
    firsts: Ints,
    ranks: Ints,
    sizes: Ints,
    first: int,
    last: int,
) -> None:
    """`disksearch.pick` for boxes. A query that has no ranks is counted by whole nodes."""
    sides, ids = tree.sides, tree.ids
    runs, digits = np.empty((len(tree.leaves), 3), np.int64), np.empty(DIGITS, np.int32)
    found, spare = np.empty(len(ids) + 1, np.int32), np.empty(len(ids) + 1, np.int32)
    for q in range(first, last):
        query, itself, size = _box_at(queries, q), own[q], np.uint64(0)
        listing = firsts[q] < firsts[q + 1]
        for run in range(cover(tree, _classify, (query, query), 0, len(ids), runs)):
            start, stop = np.uint64(runs[run, 0]), np.uint64(runs[run, 1])
            if listing:
                for j in range(start, stop):
                    found[size] = ids[j]
                    size += np.uint64(_meet(query, _box_at(sides, j)) & (ids[j] != itself))
            elif runs[run, 2]:
                size += stop - start
            else:
                for j in range(start, stop):
                    size += np.uint64(_meet(query, _box_at(sides, j)))
        sizes[q] = np.int64(size) - (itself >= 0 and not listing)
        take_ranks(found, size, spare, digits, ranks[firsts[q] : firsts[q + 1]])


@kernel
def thin(
    tree: BoxTree, leaf: int, last: int, others: tuple[int, int], stride: int, seed: int, out: Ints
) -> tuple[int, int]:
    """`disksearch.thin` for boxes. Each u has groups of its own, so its kept degree varies less."""
    runs = np.empty((len(tree.leaves), 3), np.int64)
    sides, ends_u, ends_v = tree.sides, out[0], out[1]
    size, state = np.uint64(0), np.uint64(seed)
    while leaf < last and size < np.uint64(PAIRS_PER_CALL - LEAF):  # each u may add one more
        node, begin, before = tree.leaves[leaf], leaf * LEAF, size
        hull, core = _hull(tree.bbox, node), _core(tree.bbox, node)
        found = cover(tree, _classify, (hull, core), max(begin, others[0]), others[1], runs)
        for u in range(np.uint32(begin), np.uint32(tree.span[node, 1])):
            own, group, (offset, state) = _box_at(sides, u), 0, random_below(state, stride)
            for run in range(found):
                start, length = runs[run, 0], runs[run, 1] - runs[run, 0]
                while group + offset < length:
                    v = np.uint32(start + group + offset)
                    ends_u[size], ends_v[size] = u, v
                    size += np.uint64((u < v) & _meet(own, _box_at(sides, v)))
                    group += stride
                    if stride > 1:
                        offset, state = random_below(state, stride)
                group -= length
        for i in range(before, size):  # edges balance faster if the next has other ends
            place, state = random_below(state, int(i - before) + 1)
            j = before + np.uint64(place)
            ends_u[i], ends_v[i], ends_u[j], ends_v[j] = ends_u[j], ends_v[j], ends_u[i], ends_v[i]
        leaf += 1
    return leaf, int(np.int64(size))


@kernel
def flood(tree: BoxTree, part: Ints) -> None:
    """`disksearch.flood` for boxes. Each hull shrinks to the boxes that have no label yet."""
    sides, span, bbox = tree.sides, tree.span, tree.bbox.copy()
    stack = np.empty(len(part), np.int64)
    for first in range(len(part)):
        stack[0], size = first, int(part[first] < 0)
        while size:
            size, node, query = size - 1, 1, _box_at(sides, stack[size - 1])
            while node:
                if _meet(query, _hull(bbox, node)):
                    if span[node, 1] - span[node, 0] > LEAF:
                        node *= 2
                        continue
                    before = size
                    for b in range(span[node, 0], span[node, 1]):
                        if part[b] < 0 and _meet(query, _box_at(sides, b)):
                            part[b], stack[size], size = first, b, size + 1
                    if size > before:
                        _shrink(tree, bbox, node, part)
                node = next_subtree(node)


@helper
def _shrink(tree: BoxTree, bbox: Ints, node: int, part: Ints) -> None:
    """Fit the hull of a leaf, and of each node above it, to the boxes that have no label."""
    hull = EMPTY_LEFT, EMPTY_LEFT, -1, -1
    for b in range(tree.span[node, 0], tree.span[node, 1]):
        if part[b] < 0:
            hull = _union(hull, _box_at(tree.sides, b))
    while node:
        bbox[node, 0], bbox[node, 1], bbox[node, 6], bbox[node, 7] = hull
        hull, node = _union(hull, _hull(bbox, node ^ 1)), node >> 1


@helper
def _union(a: Sides, b: Sides) -> Sides:
    return min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])


@kernel
def plane_sweep(events: Ints, ends: Ints, members: int, passed: Ints, out: Ints) -> None:
    """For each query, how many of the members that came before it overlap it from bottom to top.

    Row i of `ends` has the bottom and top of member i, or from `members` on those of a query.
    `passed` is two empty Fenwick trees, which count the bottoms and the tops below a rank.
    """
    bottoms, tops = passed[0], passed[1]
    for event in events:
        bottom, top = ends[event, 0], ends[event, 1]
        if event < members:
            _add(bottoms, bottom)
            _add(tops, top)
        else:
            out[event - members] = _below(bottoms, top + 1) - _below(tops, bottom)


@helper
def _add(fenwick: Ints, rank: int) -> None:
    while rank < len(fenwick):
        fenwick[np.uint32(rank)] += 1
        rank |= rank + 1


@helper
def _below(fenwick: Ints, rank: int) -> int:
    total = 0
    while rank:
        total += fenwick[np.uint32(rank - 1)]
        rank &= rank - 1
    return total
