"""What the searches for disks and for boxes share.

Numba's cache watches only a kernel's own file, so after a change here touch the files that use it.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from algorithms.arrays import Ints
from algorithms.jit import helper
from algorithms.kernels.kdtree import LEAF, KdTree

UNDECIDED, NONE_TOUCH, ALL_TOUCH = range(3)  # verdicts on a node, for some queries
PAIRS_PER_CALL = 2**20  # of a `thin` kernel, roughly
DIGITS = 1024  # the largest base of `radix_sort`

T = TypeVar("T", bound=KdTree)
Q = TypeVar("Q")


@helper
def cover(
    tree: T, classify: Callable[[T, int, Q], int], queries: Q, first: int, last: int, runs: Ints
) -> int:
    """Find the shapes, at positions from `first` up to `last`, that may touch one of the queries.

    `classify` gives the verdict on a node. Writes ascending runs of positions as rows
    (start, stop, whether all surely touch), and returns how many.
    """
    count, node = 0, 1
    while node:
        start, stop = max(tree.span[node, 0], first), min(tree.span[node, 1], last)
        verdict = classify(tree, node, queries) if start < stop else NONE_TOUCH
        if verdict != NONE_TOUCH:
            sure = verdict == ALL_TOUCH
            if not sure and tree.span[node, 1] - tree.span[node, 0] > LEAF:
                node *= 2
                continue
            if not (count and runs[count - 1, 1] == start and runs[count - 1, 2] == sure):
                runs[count, 0], runs[count, 2] = start, sure
                count += 1
            runs[count - 1, 1] = stop
        node = next_subtree(node)
    return count


@helper
def next_subtree(node: int) -> int:
    """Climb to the next subtree on the right, or out of the root to 0."""
    while node & 1:
        node >>= 1
    return node + (node > 0)


@helper
def take_ranks(found: Ints, size: np.uint64, spare: Ints, digits: Ints, ranks: Ints) -> None:
    """Replace each rank with the id that has it among the first `size` of `found`.

    `found` is longer than the tree by one. `spare`, as long, and DIGITS `digits` are scratch.
    """
    if len(ranks):
        radix_sort(found, size, len(found) - 1, spare, digits)
    for i in range(len(ranks)):
        ranks[i] = found[ranks[i]]


@helper
def radix_sort(values: Ints, size: np.uint64, most: int, spare: Ints, digits: Ints) -> None:
    """Sort the first `size` values, none above `most`."""
    width, shift = 1, 0
    while most >> 2 * width and 1 << width < DIGITS:  # two digits are enough for most scenes
        width += 1
    while most >> shift:
        _sort_by_digit(values, spare, size, shift, digits[: 1 << width])
        _sort_by_digit(spare, values, size, shift + width, digits[: 1 << width])
        shift += 2 * width


@helper
def _sort_by_digit(source: Ints, target: Ints, size: np.uint64, shift: int, digits: Ints) -> None:
    mask = len(digits) - 1
    for digit in range(len(digits)):
        digits[digit] = 0
    for i in range(size):
        digits[np.uint64(source[i] >> shift & mask)] += 1
    before = 0
    for digit in range(len(digits)):
        digits[digit], before = before, before + digits[digit]
    for i in range(size):
        at = np.uint64(source[i] >> shift & mask)
        target[np.uint32(digits[at])] = source[i]
        digits[at] += 1


@helper
def random_below(state: np.uint64, below: int) -> tuple[int, np.uint64]:
    """A whole number below the given one, and the next state (Steele, Lea and Flood's SplitMix)."""
    state += np.uint64(0x9E3779B97F4A7C15)
    bits = (state ^ state >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return int(np.int64(bits >> np.uint64(11)) * 2.0**-53 * below), state
