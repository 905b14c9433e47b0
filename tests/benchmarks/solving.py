"""The solvers against their targets, which are stated in B: the time of the OR-Tools referee.

    python -m tests.benchmarks.solving

DENSEDISKS_DATA may name a folder that holds peru_cell_towers.csv.gz.
"""

import multiprocessing
import os
import threading
import time
import tracemalloc
from pathlib import Path

import numpy as np
import psutil

from algorithms import Boxes, Disks, Intervals, densest, regions
from tests.benchmarks import referee
from tests.benchmarks.workloads import KINDS, boxes, intervals, workload
from viewer.files import load

OPTIMA = {"uniform": (7345925, 36124), "cities": (2672435, 4150), "heavy": (1494069, 6300)}
MILLIONS = {"uniform": 2_000, "cities": 20_000, "heavy": 2_000}  # mean degrees
SHAPES = {2: Intervals, 3: Disks, 4: Boxes}  # by their number of columns
SMALL_SIZES = {"eps": 0.5, "psi": 32}
DRAWS_PER_DISK = 20
PERU_CITIES = {"Lima": (-77.04, -12.05), "Arequipa": (-71.54, -16.40), "Trujillo": (-79.03, -8.11)}


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def by_referee(x, y, r):
    return referee.optimum(len(r), referee.planar_pairs(x, y, r))


def warm_up():
    """Load every kernel."""
    disks = Disks(*workload("cities", 20_000, 400))
    for algorithm in "auto", "exact", "peel", "sample":
        densest(disks, algorithm, samples=100_000, **SMALL_SIZES)
    regions(disks, 1)
    densest(Boxes(*boxes("cities", 20_000, 400)))


def warm_call(columns, solve, options):
    """The median time of up to three calls, a result, and the peak memory of the process."""
    warm_up()
    disks = SHAPES[len(columns)](*columns)
    process, done, sizes = psutil.Process(), threading.Event(), [0]

    def watch():
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    runs = []
    while len(runs) < 3 and sum(seconds for seconds, _ in runs) < 8:
        runs.append(timed(lambda: solve(disks, **options)))
    done.set()
    return *sorted(runs, key=lambda run: run[0])[len(runs) // 2], max(sizes)


def measure(name, columns, algorithm, B, allowed, **options):
    """Print a row, from a process of its own so that the memory is this call's.

    With a `count` among the options it measures `regions`, and else `densest`.
    """
    count = options.get("count")
    call = columns, regions if count else densest, options | {"algorithm": algorithm}
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        seconds, found, peak = pool.apply(warm_call, call)
    work = f"`{algorithm}`" + (f", ε = {options['eps']}" if options else "")
    work += f", {count} regions" if count else ""
    gap = max(result.upper_bound / result.density - 1 for result in (found if count else [found]))
    cells = f"{seconds:.2f} s", in_b(seconds / B), in_b(allowed), f"{peak / 1e9:.2f} GB"
    print(f"| {work} | {name} | {' | '.join(cells)} | {gap:.1%} |", flush=True)
    assert algorithm != "auto" or gap <= options["eps"]
    return found


def measure_peru(path, B):
    scene = load(path).scene
    columns, places = (scene.disks.x, scene.disks.y, scene.disks.r), scene.geography
    measure("Peru's towers", columns, "auto", B, 1 / 20, eps=0.01)
    found = measure("Peru's towers", columns, "auto", B, 1 / 10, eps=0.03, count=12)
    middles = [np.median([places.lon[r.members], places.lat[r.members]], axis=1) for r in found]
    for city, place in PERU_CITIES.items():
        assert np.linalg.norm(np.subtract(middles, place), axis=1).min() < 0.1, city


def in_b(share):
    return f"B/{float(f'{1 / share:.3g}'):g}" if share < 1 else f"{share:.2g} B"


def targets(B):
    print("| Work | Scene | Time | In B | Target | Memory | Bound above the answer |")
    print("|---|---|---|---|---|---|---|")
    for kind, optimum in OPTIMA.items():
        result = measure(f"{kind}, 50,000", workload(kind, 50_000, 400), "exact", B, 1 / 20)
        assert (result.edges, len(result.members)) == optimum
    for kind in KINDS:
        measure(f"{kind}, 100,000", workload(kind, 100_000, 2_000), "auto", B, 1 / 25, eps=0.03)
    for kind, degree in MILLIONS.items():
        measure(f"{kind}, 1,000,000", workload(kind, 10**6, degree), "auto", B, 1 / 2, eps=0.03)
    measure("boxes, cities, 1,000,000", boxes("cities", 10**6, 20_000), "auto", B, 1 / 8, eps=0.03)
    measure("intervals, 1,000,000", intervals(10**6, 20_000), "auto", B, 1 / 12, eps=0.03)
    if (peru := Path(os.environ.get("DENSEDISKS_DATA", ""), "peru_cell_towers.csv.gz")).exists():
        measure_peru(peru, B)
    for algorithm in "peel", "sample":
        for kind in KINDS:
            measure(f"{kind}, 100,000", workload(kind, 100_000, 2_000), algorithm, B, 2, eps=0.5)


def cost(algorithm, kind, n):
    """The least of three times, and the most that NumPy and Python held at once."""
    disks = Disks(*workload(kind, n, n / 50))

    def run():
        return densest(disks, algorithm, samples=DRAWS_PER_DISK * n, **SMALL_SIZES)

    seconds = min(timed(run)[0] for _ in range(3))
    tracemalloc.start()
    run()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds, peak / 1e6


def growth():
    print("| Work | Scene | Time | Times longer (target 20) | Memory | Times more (target 12) |")
    print("|---|---|---|---|---|---|")
    warm_up()
    for algorithm in "peel", "sample":
        for kind in KINDS:
            (short, low), (long, high) = (cost(algorithm, kind, n) for n in (10_000, 100_000))
            print(
                f"| `{algorithm}` | {kind} | {short:.2f} s → {long:.2f} s | {long / short:.1f} | "
                f"{low:.1f} MB → {high:.0f} MB | {high / low:.1f} |",
                flush=True,
            )


def main():
    scene = workload("cities", 50_000, 400)
    B, (edges, members) = timed(lambda: by_referee(*scene))
    assert (edges, len(members)) == OPTIMA["cities"]
    print(f"B = {B:.1f} s\n", flush=True)
    targets(B)
    print()
    growth()


if __name__ == "__main__":
    main()
