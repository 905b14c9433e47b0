"""How the time grows on scenes whose pairs are nearly tangent.

python -m tests.benchmarks.tangent [WORD ...]
"""

import sys
import time

from algorithms import Disks, densest
from tests.benchmarks.workloads import NEAR_MISSES, near_misses, placed

SIZES = 24_000, 96_000
EPS = {"auto": 0.1, "peel": 0.1, "sample": 0.9}  # at 0.1, sampling would draw 650 million edges
PLACES = (0, 0, 1), (1, 1e5, 1e9), (2.5, -30, 1e-200), (4, 1e3, 3)  # turn, shift and scale


def cpu_time(columns, algorithm):
    """The least of up to three calls."""
    disks, times = Disks(*columns), []
    while len(times) < 3 and sum(times) < 0.5:
        start = time.process_time()
        densest(disks, algorithm, eps=EPS[algorithm])
        times.append(time.process_time() - start)
    return min(times)


def worst_growth(kind, side, algorithm):
    """The two times at the place where the second is the most times longer."""
    if (kind, algorithm) == ("mixed", "peel"):
        return "not run"  # each of its many passes is quadratic
    places = PLACES if kind in ("halo", "kissing", "shore") else PLACES[:1]  # the others are slow
    times = [
        [cpu_time(placed(near_misses(kind, n, side), *place), algorithm) for n in SIZES]
        for place in places
    ]
    short, long = max(times, key=lambda pair: pair[1] / pair[0])
    return f"{short:.2f} s → {long:.2f} s, {long / short:.1f} times"


def main(*words):
    algorithms = [algorithm for algorithm in EPS if algorithm in words] or list(EPS)
    words = [word for word in words if word not in EPS]
    for algorithm in algorithms:  # loads the kernels
        densest(Disks(*near_misses("wobble", 6000)), algorithm, eps=EPS[algorithm])
    print(f"| Scene | {' | '.join(f'`{each}`' for each in algorithms)} |")
    print("|---" * (len(algorithms) + 1) + "|")
    for kind in NEAR_MISSES:
        for side in (1,) if kind == "mixed" else (1, -1):
            name = kind if kind == "mixed" else f"{kind}, {'misses' if side > 0 else 'hits'}"
            if all(word in name for word in words):
                cells = (worst_growth(kind, side, algorithm) for algorithm in algorithms)
                print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
