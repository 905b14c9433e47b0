"""What the kernels of every shape use.

Numba's cache watches only a kernel's own file, so after a change here touch the files that use it.
"""

import numpy as np

from algorithms.arrays import Ints
from algorithms.jit import helper

PAIRS_PER_CALL = 2**20  # of a `thin` kernel, roughly
DIGITS = 1024  # the largest base of `radix_sort`


@helper
def next_subtree(node: int) -> int:
    """Climb to the next subtree on the right, or out of the root to 0."""
    while node & 1:
        node >>= 1
    return node + (node > 0)


@helper
def radix_sort(values: Ints, size: np.uint64, most: int, spare: Ints, digits: Ints) -> None:
    """Sort the first `size` values, none above `most`. `spare` and DIGITS `digits` are scratch."""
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
