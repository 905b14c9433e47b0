"""How the CPU time of section 2.2 grows on four times the disks, against (n + k) log n."""

import gc
import math
import time

import numpy as np

from algorithms import Disks, pairs
from tests.benchmarks.workloads import workload

SCENES = {
    "uniform": lambda n: workload("uniform", n, 4),
    "a column, all on the sweep line": lambda n: (np.zeros(n), 3 * np.arange(n), np.ones(n)),
    "a tangent grid": lambda n: (*np.divmod(np.arange(n), math.isqrt(n)), np.full(n, 0.5)),
}


def cost(columns):
    """The time, and (n + k) log n."""
    gc.collect()  # the cells of the last scene
    disks, start = Disks(*columns), time.process_time()
    k = len(pairs(disks, "decomposition"))
    return time.process_time() - start, (len(disks) + k) * math.log(len(disks))


def main():
    print("| Scene | 4,000 → 16,000 disks | Times longer | (n + k) log n |\n|---|---|---|---|")
    for name, make in SCENES.items():
        (short, low), (long, high) = (cost(make(n)) for n in (4000, 16_000))
        growth = f"{long / short:.1f} | {high / low:.1f}"
        print(f"| {name} | {short:.1f} s → {long:.1f} s | {growth} |", flush=True)


if __name__ == "__main__":
    main()
