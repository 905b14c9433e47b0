"""Kernels that count, list and draw the touching pairs between two trees, a leaf at a time.

Each first covers the possible neighbours of a leaf of queries with nodes of the other tree, going
by their boxes and by what `separators` has settled. Squares decide only the pairs that rounding
cannot affect; the rest go to the rule of `disks.touch`.
"""

import math

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.jit import helper, kernel
from algorithms.shapes.compiled.common import PAIRS_PER_CALL, next_subtree, radix_sort, random_below
from algorithms.shapes.compiled.separators import ALL_TOUCH, NONE_TOUCH, UNSETTLED, Settled
from algorithms.shapes.compiled.tree import LEAF, LEAF_BITS, Tree
from algorithms.shapes.disks import SLACK

CANDIDATES_AT_ONCE = 512  # candidates tested at once: they stay in the fastest cache
UNSURE = 2  # a verdict beside 0 and 1
BLUR = 1e-14  # widens a test against a box, as hypot need not be monotone in its last digit
DOUBT = 4e-6  # four times what single precision can add to a scaled difference of squares

Singles = NDArray[np.float32]


@helper
def _verdict(dx: float, dy: float, radii: float) -> int:
    """Whether the disks touch, going by squares; UNSURE where rounding or overflow could matter."""
    reach = radii * SLACK
    excess = dx * dx + dy * dy - reach * reach
    return int(excess < 0) if abs(excess) > 1e-12 * (reach * reach) + 1e-290 else UNSURE


@helper
def _touch(dx: float, dy: float, radii: float) -> bool:
    """`disks.touch`, without a square root where the case is clear."""
    verdict = _verdict(dx, dy, radii)
    return math.hypot(dx, dy) <= radii * SLACK if verdict == UNSURE else verdict == 1


@helper
def _no_verdicts(tree: Tree) -> Ints:
    """For each node, whether it is settled with the queries in hand. At first, none is."""
    verdicts = np.empty(len(tree.span), np.int8)
    for node in range(len(verdicts)):
        verdicts[node] = UNSETTLED
    return verdicts


@helper
def _recall(settled: Settled, node: int, known: Ints, forget: bool) -> None:
    """Write to `known` the verdicts for a node of queries and its ancestors, or wipe them."""
    while node:
        row = settled.first[node]
        while row:
            known[settled.rows[row, 0]] = UNSETTLED if forget else settled.rows[row, 1]
            row = settled.rows[row, 2]
        node >>= 1


@helper
def _cover(tree: Tree, box: Floats, known: Ints, first: int, last: int, runs: Ints) -> int:
    """Find the disks, at positions from `first` up to `last`, that may touch one in the box.

    Writes ascending runs as rows (start, stop, whether all surely touch), and returns how many.
    """
    count, node = 0, 1
    while node:
        start, stop = max(tree.span[node, 0], first), min(tree.span[node, 1], last)
        x0, x1 = tree.box[node, 0] - box[3], box[0] - tree.box[node, 3]
        y0, y1 = tree.box[node, 1] - box[4], box[1] - tree.box[node, 4]
        near = max(x0, x1, 0.0), max(y0, y1, 0.0), tree.box[node, 5] + box[5]
        far = -min(x0, x1), -min(y0, y1), tree.box[node, 2] + box[2]
        blur = 0.0 if near == far else BLUR
        possible = start < stop and known[node] != NONE_TOUCH
        if possible and _touch(near[0], near[1], near[2] * (1 + blur)):
            sure = known[node] == ALL_TOUCH or _touch(far[0], far[1], far[2] * (1 - blur))
            if not sure and tree.span[node, 1] - tree.span[node, 0] > LEAF:
                node *= 2
                continue
            if not (count and runs[count - 1, 1] == start and runs[count - 1, 2] == sure):
                runs[count, 0], runs[count, 2] = start, sure
                count += 1
            runs[count - 1, 1] = stop
        node = next_subtree(node)
    return count


@kernel
def count(
    settled: Settled, tree: Tree, asking: Tree, first: int, last: int, most: int, out: Ints
) -> int:
    """Write to `out` how many disks touch each query of these leaves, stopping once past `most`.

    Returns how many of all those were tested one by one, and not counted with a whole node.
    """
    runs = np.empty((len(tree.leaves), 3), np.int64)
    near = np.empty((4, len(tree.ids)), np.float32)
    where = np.empty(len(tree.ids), np.int64)
    tested, known = 0, _no_verdicts(tree)
    for leaf in range(first, last):
        box = asking.box[asking.leaves[leaf]]
        scale = 1 / max(box[3] - box[0], box[4] - box[1], box[5], 1e-300)
        _recall(settled, asking.leaves[leaf], known, False)
        found = _cover(tree, box, known, 0, len(tree.ids), runs)
        _recall(settled, asking.leaves[leaf], known, True)
        sure = size = 0
        for run in range(found):
            sure += (runs[run, 1] - runs[run, 0]) * runs[run, 2]
        for run in range(found if sure <= most else 0):
            if not runs[run, 2]:
                size = _gather(tree, runs[run, 0], runs[run, 1], box, scale, near, where, size)
        begin, end = leaf * LEAF, min((leaf + 1) * LEAF, len(asking.ids))
        for query in range(begin, end):
            out[query] = sure
        for start in range(0, size, CANDIDATES_AT_ONCE):
            stop = min(start + CANDIDATES_AT_ONCE, size)
            for query in range(begin, end):
                if out[query] > most:
                    continue
                x, y, r = asking.x[query], asking.y[query], asking.r[query]
                scaled = (x - box[0]) * scale, (y - box[1]) * scale, r * scale
                hits, misses = _count_roughly(near, start, stop, scaled)
                if hits + misses < stop - start:
                    hits = 0
                    for i in range(start, stop):
                        j = where[i]
                        hits += _touch(x - tree.x[j], y - tree.y[j], r + tree.r[j])
                out[query] += hits
                tested += hits
    return tested


@helper
def _gather(
    tree: Tree,
    start: int,
    stop: int,
    box: Floats,
    scale: float,
    near: Singles,
    where: Ints,
    at: int,
) -> int:
    """Append a run to `near`, in units that put the box within 0 and 1, with a margin for each."""
    x0, y0 = box[0], box[1]
    for i in range(np.uint64(stop - start)):
        source, target = np.uint64(start) + i, np.uint64(at) + i
        r = tree.r[source] * scale
        near[0, target] = (tree.x[source] - x0) * scale
        near[1, target] = (tree.y[source] - y0) * scale
        near[2, target], near[3, target] = r, DOUBT * (1 + r) * (1 + r) if r < 1e15 else np.inf
        where[target] = source
    return at + stop - start


@helper
def _count_roughly(
    near: Singles, start: int, stop: int, query: tuple[float, float, float]
) -> tuple[int, int]:
    """How many surely touch, and how many surely do not. This loop must vectorise."""
    x, y, r = np.float32(query[0]), np.float32(query[1]), np.float32(query[2])
    hits = misses = np.int32(0)
    for i in range(np.uint64(start), np.uint64(stop)):
        dx, dy, radii = near[0, i] - x, near[1, i] - y, near[2, i] + r
        excess = dx * dx + dy * dy - radii * radii
        hits = np.int32(hits + (excess < -near[3, i]))
        misses = np.int32(misses + (excess > near[3, i]))
    return int(hits), int(misses)


@kernel
def pick(
    tree: Tree,
    queries: Floats,
    own: Ints,
    firsts: Ints,
    ranks: Ints,
    sizes: Ints,
    first: int,
    last: int,
) -> None:
    """Report for each query (x, y, r) the ids that touch it, ascending and without its `own`.

    Writes the length of report q to sizes[q], and replaces the ranks from firsts[q] up to
    firsts[q+1] with the ids at those ranks.
    """
    runs, box = np.empty((len(tree.leaves), 3), np.int64), np.empty(6)
    found, spare = np.empty(len(tree.ids) + 1, np.int32), np.empty(len(tree.ids) + 1, np.int32)
    digits, verdicts = np.empty(256, np.int32), np.empty(len(tree.ids), np.int32)
    xs, ys, rs, ids, known = tree.x, tree.y, tree.r, tree.ids, _no_verdicts(tree)
    for q in range(first, last):
        x, y, r = queries[0, q], queries[1, q], queries[2, q]
        box[0], box[1], box[2], box[3], box[4], box[5] = x, y, r, x, y, r
        size, itself = np.uint64(0), own[q]
        for run in range(_cover(tree, box, known, 0, len(ids), runs)):
            start, stop = np.uint64(runs[run, 0]), np.uint64(runs[run, 1])
            for j in range(start, stop):  # apart from the next loop, so that it vectorises
                verdicts[j] = _verdict(x - xs[j], y - ys[j], r + rs[j])
            for j in range(start, stop):
                hit = verdicts[j]
                if hit == UNSURE:
                    hit = _touch(x - xs[j], y - ys[j], r + rs[j])
                found[size] = ids[j]
                size += np.uint64(hit & (ids[j] != itself))
        sizes[q] = size
        if firsts[q] < firsts[q + 1]:
            radix_sort(found, size, len(ids), spare, digits)
        for i in range(firsts[q], firsts[q + 1]):
            ranks[i] = found[ranks[i]]


@kernel
def thin(
    settled: Settled,
    tree: Tree,
    leaf: int,
    last: int,
    others: tuple[int, int],
    stride: int,
    seed: int,
    out: Ints,
) -> tuple[int, int]:
    """Keep each touching pair u < v with probability 1/stride, for u in these leaves.

    v lies in the range `others`. The candidate pairs are cut into groups of `stride`, and each
    group offers one of its own at random. Stops after the leaf that brings the two rows of `out`
    to PAIRS_PER_CALL. Returns the next leaf and the number of pairs, which are tree positions.
    """
    runs = np.empty((len(tree.leaves), 3), np.int64)
    x, y, r, ends_u, ends_v = tree.x, tree.y, tree.r, out[0], out[1]
    size, state, known = np.uint64(0), np.uint64(seed), _no_verdicts(tree)
    while leaf < last and size < np.uint64(PAIRS_PER_CALL):
        box, begin = tree.box[tree.leaves[leaf]], leaf * LEAF
        group, (offset, state) = 0, random_below(state, stride)
        _recall(settled, tree.leaves[leaf], known, False)
        found = _cover(tree, box, known, max(begin, others[0]), others[1], runs)
        _recall(settled, tree.leaves[leaf], known, True)
        for run in range(found):
            start, stop = runs[run, 0], runs[run, 1]
            pairs = (stop - start + LEAF - 1) // LEAF * LEAF * LEAF
            while group + offset < pairs:
                # The xor keeps successive edges from sharing an end, so that they balance faster.
                row, column = (group + offset) >> LEAF_BITS, (group + offset) & (LEAF - 1)
                u, v = np.uint32(begin + column), np.uint32(start + (row ^ column))
                if u < v < stop:
                    ends_u[size], ends_v[size] = u, v
                    size += np.uint64(_touch(x[u] - x[v], y[u] - y[v], r[u] + r[v]))
                group += stride
                if stride > 1:
                    offset, state = random_below(state, stride)
            group -= pairs
        leaf += 1
    return leaf, int(np.int64(size))


@kernel
def flood(settled: Settled, tree: Tree, part: Ints) -> None:
    """Label each position with the first position of its connected part.

    A search skips the nodes whose disks all have their label, so it finds each disk only once.
    """
    x, y, r, span, box = tree.x, tree.y, tree.r, tree.span, tree.box
    unlabelled, stack = span[:, 1] - span[:, 0], np.empty(len(part), np.int64)
    known = _no_verdicts(tree)
    for i in range(len(part)):
        part[i] = -1
    for first in range(len(part)):
        if part[first] >= 0:
            continue
        _label(tree, first, first, part, unlabelled)
        stack[0], size = first, 1
        while size:
            size, node, a = size - 1, 1, stack[size - 1]
            _recall(settled, tree.leaves[a // LEAF], known, False)
            while node:
                dx = max(box[node, 0] - x[a], x[a] - box[node, 3], 0.0)
                dy = max(box[node, 1] - y[a], y[a] - box[node, 4], 0.0)
                possible = unlabelled[node] and known[node] != NONE_TOUCH
                if possible and _touch(dx, dy, (box[node, 5] + r[a]) * (1 + BLUR)):
                    if span[node, 1] - span[node, 0] > LEAF:
                        node *= 2
                        continue
                    for b in range(span[node, 0], span[node, 1]):
                        if part[b] < 0 and _touch(x[a] - x[b], y[a] - y[b], r[a] + r[b]):
                            _label(tree, b, first, part, unlabelled)
                            stack[size], size = b, size + 1
                node = next_subtree(node)
            _recall(settled, tree.leaves[a // LEAF], known, True)


@helper
def _label(tree: Tree, position: int, label: int, part: Ints, unlabelled: Ints) -> None:
    part[position], node = label, tree.leaves[position // LEAF]
    while node:
        unlabelled[node] -= 1
        node >>= 1
