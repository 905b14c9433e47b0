"""Kernels that count, list and draw the touching pairs between two trees, a leaf at a time.

Each first covers the possible neighbours of a leaf of queries with nodes of the other tree, going
by their bboxes and by the `separators`. Squares decide only the pairs that rounding cannot
affect; the rest go to the rule of `disks.touch`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.arrays import Floats, Ints
from algorithms.jit import helper, kernel
from algorithms.kernels.kdtree import LEAF, DiskTree
from algorithms.kernels.search import (
    ALL_TOUCH,
    DIGITS,
    NONE_TOUCH,
    PAIRS_PER_CALL,
    UNDECIDED,
    cover,
    next_subtree,
    radix_sort,
    random_below,
    take_ranks,
)
from algorithms.kernels.separators import Separated
from algorithms.shapes.disks import SLACK

CANDIDATES_AT_ONCE = 512  # candidates tested at once: they stay in the fastest cache
SHARED_RATIO = 4  # a binary search costs about as much as listing and sorting so many disks
UNSURE = 2  # from `_touch_by_squares`, beside 0 and 1
BBOX_MARGIN = 1e-14  # widens a test against a bbox, as hypot need not be monotone in its last digit
SINGLE_MARGIN = 4e-6  # four times what single precision can add to a scaled difference of squares

Singles = NDArray[np.float32]
SingleDisk = tuple[np.float32, np.float32, np.float32]


@helper
def _touch_by_squares(dx: float, dy: float, radii: float) -> int:
    """Whether the disks touch, going by squares; UNSURE where rounding or overflow could matter."""
    reach = radii * SLACK
    excess = dx * dx + dy * dy - reach * reach
    return int(excess < 0) if abs(excess) > 1e-12 * (reach * reach) + 1e-290 else UNSURE


@helper
def _touch(dx: float, dy: float, radii: float) -> bool:
    """`disks.touch`, without a square root where the case is clear."""
    verdict = _touch_by_squares(dx, dy, radii)
    return math.hypot(dx, dy) <= radii * SLACK if verdict == UNSURE else verdict == 1


@helper
def _no_verdicts(tree: DiskTree) -> Ints:
    """For each node, its verdict for the current queries. At first, all are undecided."""
    return np.zeros(len(tree.span), np.int8)


@helper
def _load_verdicts(separated: Separated, node: int, known: Ints, erase: bool) -> None:
    """Write to `known` the verdicts for a node of queries and its ancestors, or erase them."""
    while node:
        row = separated.first[node]
        while row:
            known[separated.rows[row, 0]] = UNDECIDED if erase else separated.rows[row, 1]
            row = separated.rows[row, 2]
        node >>= 1


@helper
def _classify(tree: DiskTree, node: int, queries: tuple[Floats, Ints]) -> int:
    """The verdict on a node, for queries given by their bbox and the verdicts known for them."""
    bbox, known = queries
    x0, x1 = tree.bbox[node, 0] - bbox[3], bbox[0] - tree.bbox[node, 3]
    y0, y1 = tree.bbox[node, 1] - bbox[4], bbox[1] - tree.bbox[node, 4]
    near = max(x0, x1, 0.0), max(y0, y1, 0.0), tree.bbox[node, 5] + bbox[5]
    far = -min(x0, x1), -min(y0, y1), tree.bbox[node, 2] + bbox[2]
    margin = 0.0 if near == far else BBOX_MARGIN
    if known[node] == NONE_TOUCH or not _touch(near[0], near[1], near[2] * (1 + margin)):
        return NONE_TOUCH
    sure = known[node] == ALL_TOUCH or _touch(far[0], far[1], far[2] * (1 - margin))
    return ALL_TOUCH if sure else UNDECIDED


def visits(tree: DiskTree, leaf: int, query: tuple[float, float, float]) -> dict[int, int]:
    """The nodes that `pick` looks at for a query, with their verdicts. It compiles nothing."""
    verdicts, about = {}, (np.array(2 * query), _no_verdicts(tree))

    def classify(tree: DiskTree, node: int, about: tuple[Floats, Ints]) -> int:
        verdicts[node] = _classify(tree, node, about)
        return verdicts[node]

    scaled = tree._replace(span=tree.span * (LEAF // leaf))  # `cover` knows a leaf by its size
    with np.errstate(all="ignore"):
        cover(scaled, classify, about, 0, scaled.span[1, 1], np.empty((len(tree.ids), 3), np.int64))
    return verdicts


@kernel
def count(
    separated: Separated,
    tree: DiskTree,
    queries: DiskTree,
    leaves: tuple[int, int],
    most: int,
    mirrored: bool,
    out: Ints,
) -> int:
    """Add to out[0] how many disks touch each query of these leaves, stopping once past `most`.

    If `mirrored`, the trees are one, and a leaf looks only ahead and counts each pair at both ends.
    The running sum of out[1] is then also to be added. Returns how many of all that were counted
    were tested one by one, and not counted with a whole node.
    """
    runs, known, tested = np.empty((len(tree.leaves), 3), np.int64), _no_verdicts(tree), 0
    near = np.empty((4, CANDIDATES_AT_ONCE), np.float32)
    where = np.empty(CANDIDATES_AT_ONCE, np.int64)
    near_counts = np.empty(CANDIDATES_AT_ONCE, np.int32)
    counts, steps = out[0], out[1]
    for leaf in range(leaves[0], leaves[1]):
        node, begin = queries.leaves[leaf], leaf * LEAF
        bbox, end = queries.bbox[node], queries.span[node, 1]
        scale = 1 / max(bbox[3] - bbox[0], bbox[4] - bbox[1], bbox[5], 1e-300)
        _load_verdicts(separated, node, known, False)
        found = cover(tree, _classify, (bbox, known), begin if mirrored else 0, len(tree.ids), runs)
        _load_verdicts(separated, node, known, True)
        sure = 0
        for run in range(found):
            sure += (runs[run, 1] - runs[run, 0]) * runs[run, 2]
            if mirrored and runs[run, 2]:
                steps[max(runs[run, 0], end)] += end - begin
                steps[runs[run, 1]] -= end - begin
        for query in range(begin, end):
            counts[query] += sure
        run = 0 if sure <= most else found
        while run < found:
            run, size = _gather(
                tree, runs, run, found, (bbox[0], bbox[1], scale), near, where, near_counts
            )
            for query in range(begin, end):
                if counts[query] > most:
                    continue
                x, y, r = queries.x[query], queries.y[query], queries.r[query]
                scaled = _singles((x - bbox[0]) * scale, (y - bbox[1]) * scale, r * scale)
                hits, unsure_count = _count_roughly(near, size, scaled, near_counts)
                for i in range(size if unsure_count else 0):
                    hit, unsure = _touch_roughly(near, np.uint64(i), scaled)
                    if unsure:
                        j = where[i]
                        change = _touch(x - tree.x[j], y - tree.y[j], r + tree.r[j]) - hit
                        hits, near_counts[i] = hits + change, near_counts[i] + change
                counts[query] += hits
                tested += hits
            for i in range(size if mirrored else 0):
                ahead = near_counts[i] if where[i] >= end else 0
                counts[np.uint64(where[i])] += ahead
                tested += ahead
    return tested


@helper
def _gather(
    tree: DiskTree,
    runs: Ints,
    run: int,
    last: int,
    frame: tuple[float, float, float],
    near: Singles,
    where: Ints,
    near_counts: Ints,
) -> tuple[int, int]:
    """Fill `near` with disks from the undecided runs. Returns the next run, and how many.

    `frame` is a corner and a scale that put the queries within 0 and 1. Each disk gets a margin.
    """
    (x0, y0, scale), size = frame, 0
    while run < last and size < CANDIDATES_AT_ONCE:
        start = runs[run, 0]
        taken = 0 if runs[run, 2] else min(runs[run, 1] - start, CANDIDATES_AT_ONCE - size)
        for i in range(np.uint64(taken)):
            source, target = np.uint64(start) + i, np.uint64(size) + i
            r = tree.r[source] * scale
            near[0, target] = (tree.x[source] - x0) * scale
            near[1, target] = (tree.y[source] - y0) * scale
            near[2, target] = r
            near[3, target] = SINGLE_MARGIN * (1 + r) * (1 + r) if r < 1e15 else np.inf
        for i in range(np.uint64(taken)):
            where[np.uint64(size) + i], near_counts[np.uint64(size) + i] = np.uint64(start) + i, 0
        size, runs[run, 0] = size + taken, start + taken
        run += runs[run, 2] or start + taken == runs[run, 1]
    return run, size


@helper
def _singles(x: float, y: float, r: float) -> SingleDisk:
    return np.float32(x), np.float32(y), np.float32(r)


@helper
def _touch_roughly(near: Singles, i: int | np.uint64, query: SingleDisk) -> tuple[bool, bool]:
    """Whether the disks seem to touch in single precision, and whether that may be wrong."""
    dx, dy, radii = near[0, i] - query[0], near[1, i] - query[1], near[2, i] + query[2]
    excess = dx * dx + dy * dy - radii * radii
    return excess < np.float32(0), not abs(excess) > near[3, i]


@helper
def _count_roughly(
    near: Singles, size: int, query: SingleDisk, near_counts: Ints
) -> tuple[int, int]:
    """How many seem to touch, and how many are unsure. Adds to `near_counts`. It must vectorise."""
    hits = unsure_count = np.int32(0)
    for i in range(np.uint64(size)):
        hit, unsure = _touch_roughly(near, i, query)
        hits, unsure_count = np.int32(hits + hit), np.int32(unsure_count + unsure)
        near_counts[i] = np.int32(near_counts[i] + hit)
    return int(hits), int(unsure_count)


class Hints(NamedTuple):
    """For `pick`: the order in which to take the queries, and the node of each in `separated`."""

    order: Ints
    nodes: Ints  # 0 for none
    separated: Separated

    @staticmethod
    def none(queries: int) -> "Hints":
        nothing = Separated(np.zeros(1, np.int32), np.empty((0, 3), np.int32))
        return Hints(np.arange(queries), np.zeros(queries, np.int64), nothing)


@kernel
def pick(
    hints: Hints,
    tree: DiskTree,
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
    firsts[q+1] with the ids at those ranks. If most of a long report lies in nodes that surely
    touch, their ids are `shared`: sorted once for all the queries in a row that have those nodes.
    """
    runs, bbox = np.empty((len(tree.leaves), 3), np.int64), np.empty(6)
    found, spare = np.empty(len(tree.ids) + 1, np.int32), np.empty(len(tree.ids) + 1, np.int32)
    digits, verdicts = np.empty(DIGITS, np.int32), np.empty(len(tree.ids), np.int32)
    shared, shared_runs = np.empty(len(found), np.int32), np.empty((len(runs) + 1, 2), np.int64)
    xs, ys, rs, ids, known = tree.x, tree.y, tree.r, tree.ids, _no_verdicts(tree)
    shared_runs[0, 1] = 0
    for q in hints.order[first:last]:
        x, y, r = queries[0, q], queries[1, q], queries[2, q]
        bbox[0], bbox[1], bbox[2], bbox[3], bbox[4], bbox[5] = x, y, r, x, y, r
        _load_verdicts(hints.separated, hints.nodes[q], known, False)
        covered = cover(tree, _classify, (bbox, known), 0, len(ids), runs)
        _load_verdicts(hints.separated, hints.nodes[q], known, True)
        size, itself, wanted = np.uint64(0), own[q], ranks[firsts[q] : firsts[q + 1]]
        sure = _worth_sharing(runs, covered, len(wanted))
        for run in range(covered):
            if sure and runs[run, 2]:
                continue
            start, stop = np.uint64(runs[run, 0]), np.uint64(runs[run, 1])
            for j in range(start, stop):  # apart from the next loop, so that it vectorises
                verdicts[j] = _touch_by_squares(x - xs[j], y - ys[j], r + rs[j])
            for j in range(start, stop):
                hit = verdicts[j]
                if hit == UNSURE:
                    hit = _touch(x - xs[j], y - ys[j], r + rs[j])
                found[size] = ids[j]
                size += np.uint64(hit & (ids[j] != itself))
        if not sure:
            sizes[q] = size
            take_ranks(found, size, spare, digits, wanted)
            continue
        if _keep_sure_runs(runs, covered, shared_runs):
            _list_runs(ids, shared_runs, shared)
            radix_sort(shared, np.uint64(sure), len(ids), spare, digits)
        radix_sort(found, size, len(ids), spare, digits)
        sizes[q] = _take_from_both(shared[:sure], itself, found[: np.int64(size)], spare, wanted)


@helper
def _worth_sharing(runs: Ints, covered: int, wanted: int) -> int:
    """How many disks the sure runs hold, if that is far more than the other work, or else 0."""
    sure, other = 0, wanted
    for run in range(covered):
        length = runs[run, 1] - runs[run, 0]
        sure, other = sure + length * runs[run, 2], other + length * (1 - runs[run, 2])
    return sure if wanted and sure > SHARED_RATIO * other else 0


@helper
def _keep_sure_runs(runs: Ints, covered: int, kept: Ints) -> bool:
    """Copy them to `kept`, where a stop of 0 ends them. Returns whether that changed it."""
    row, changed = 0, False
    for run in range(covered):
        if runs[run, 2]:
            changed |= kept[row, 1] != runs[run, 1] or kept[row, 0] != runs[run, 0]
            kept[row, 0], kept[row, 1], row = runs[run, 0], runs[run, 1], row + 1
    changed |= kept[row, 1] != 0
    kept[row, 1] = 0
    return bool(changed)


@helper
def _list_runs(ids: Ints, runs: Ints, out: Ints) -> None:
    row = size = 0
    while runs[row, 1]:
        for j in range(runs[row, 0], runs[row, 1]):
            out[size], size = ids[j], size + 1
        row += 1


@helper
def _take_from_both(many: Ints, itself: int, few: Ints, places: Ints, ranks: Ints) -> int:
    """`take_ranks` from two ascending lists as one, without `itself`. Returns its length."""
    gap = _count_below(many, itself)
    gap = gap if gap < len(many) and many[gap] == itself else len(many)
    for i in range(len(few)):  # the rank of each of the few
        below = _count_below(many, few[i])
        places[i] = i + below - (gap < below)
    for i in range(len(ranks)):
        before = _count_below(places[: len(few)], ranks[i])
        if before < len(few) and places[before] == ranks[i]:
            ranks[i] = few[before]
        else:
            ranks[i] = many[ranks[i] - before + (ranks[i] - before >= gap)]
    return len(many) + len(few) - (gap < len(many))


@helper
def _count_below(ascending: Ints, value: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if ascending[middle] < value else (low, middle)
    return low


@kernel
def thin(
    separated: Separated,
    tree: DiskTree,
    leaf: int,
    last: int,
    others: tuple[int, int],
    stride: int,
    seed: int,
    out: Ints,
) -> tuple[int, int]:
    """Keep each touching pair u < v with probability 1/stride, for u in these leaves.

    v lies in the range `others`. The candidates of each u are cut into groups of `stride`, and each
    group gives one at random, so that the kept degrees vary little. Stops after the leaf that
    brings the two rows of `out` to PAIRS_PER_CALL. Returns the next leaf and the number of pairs,
    which are tree positions.
    """
    runs = np.empty((len(tree.leaves), 3), np.int64)
    before = np.empty(len(tree.leaves) + 1, np.int64)
    x, y, r, ends_u, ends_v = tree.x, tree.y, tree.r, out[0], out[1]
    size, state, known = np.uint64(0), np.uint64(seed), _no_verdicts(tree)
    drawn, verdicts = np.empty(LEAF, np.uint32), np.empty(LEAF, np.int32)
    while leaf < last and size < np.uint64(PAIRS_PER_CALL):
        node, begin = tree.leaves[leaf], leaf * LEAF
        _load_verdicts(separated, node, known, False)
        found = cover(
            tree, _classify, (tree.bbox[node], known), max(begin, others[0]), others[1], runs
        )
        _load_verdicts(separated, node, known, True)
        before[0], first_run, width = 0, 0, np.uint64(tree.span[node, 1] - begin)
        for run in range(found):  # the candidates before each run, in whole leaves
            before[run + 1] = before[run] + ((runs[run, 1] - runs[run, 0] + LEAF - 1) & -LEAF)
        total = before[found]
        for group in range(0, total, stride):
            while before[first_run + 1] <= group:
                first_run += 1
            for column in range(width):
                offset, at = 0, np.uint64(first_run)
                if stride > 1:
                    offset, state = random_below(state, stride)
                # The xor keeps successive edges from sharing an end, so that they balance faster.
                place = (group + offset) ^ np.int64(column)
                while before[at + np.uint64(1)] <= min(place, total - 1):
                    at += np.uint64(1)
                v = runs[at, 0] + place - before[at]
                drawn[column] = v if v < runs[at, 1] else 0  # which no u comes before
            for column in range(width):  # apart from the next loop, so that it has no branch
                u, v = np.uint64(begin) + column, drawn[column]
                verdict = _touch_by_squares(x[u] - x[v], y[u] - y[v], r[u] + r[v])
                verdicts[column] = verdict * (u < v)
            for column in range(width):
                u, v = np.uint64(begin) + column, drawn[column]
                hit = verdicts[column]
                if hit == UNSURE:
                    hit = _touch(x[u] - x[v], y[u] - y[v], r[u] + r[v])
                ends_u[size], ends_v[size] = u, v
                size += np.uint64(hit)
        leaf += 1
    return leaf, int(np.int64(size))


@kernel
def flood(separated: Separated, tree: DiskTree, part: Ints) -> None:
    """Replace each −1 in `part` with the first position of its connected part.

    A search skips the nodes whose disks all have their label, so it finds each disk only once.
    """
    x, y, r, span, bbox = tree.x, tree.y, tree.r, tree.span, tree.bbox
    unlabelled, stack = span[:, 1] - span[:, 0], np.empty(len(part), np.int64)
    known = _no_verdicts(tree)
    for first in range(len(part)):
        if part[first] >= 0:
            continue
        _label(tree, first, first, part, unlabelled)
        stack[0], size = first, 1
        while size:
            size, node, a = size - 1, 1, stack[size - 1]
            _load_verdicts(separated, tree.leaves[a // LEAF], known, False)
            while node:
                dx = max(bbox[node, 0] - x[a], x[a] - bbox[node, 3], 0.0)
                dy = max(bbox[node, 1] - y[a], y[a] - bbox[node, 4], 0.0)
                possible = unlabelled[node] and known[node] != NONE_TOUCH
                if possible and _touch(dx, dy, (bbox[node, 5] + r[a]) * (1 + BBOX_MARGIN)):
                    if span[node, 1] - span[node, 0] > LEAF:
                        node *= 2
                        continue
                    for b in range(span[node, 0], span[node, 1]):
                        if part[b] < 0 and _touch(x[a] - x[b], y[a] - y[b], r[a] + r[b]):
                            _label(tree, b, first, part, unlabelled)
                            stack[size], size = b, size + 1
                node = next_subtree(node)
            _load_verdicts(separated, tree.leaves[a // LEAF], known, True)


@helper
def _label(tree: DiskTree, position: int, label: int, part: Ints, unlabelled: Ints) -> None:
    part[position], node = label, tree.leaves[position // LEAF]
    while node:
        unlabelled[node] -= 1
        node >>= 1
