"""The solvers in seconds and in B: the time of the OR-Tools referee.

    python -m tests.benchmarks.solving [WORD ...]

It runs the rows that have all the words. DENSEDISKS_DATA may name a folder that holds
peru_cell_towers.csv.gz, and DENSEDISKS_B may give B in seconds, from an earlier run.
"""

import multiprocessing
import os
import sys
import threading
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
import psutil

from algorithms import Boxes, Disks, Intervals, densest, regions
from tests.benchmarks import referee
from tests.benchmarks.workloads import KINDS, boxes, intervals, workload
from viewer.files import load

OPTIMA = {
    "uniform, 50,000": (7345925, 36124),
    "cities, 50,000": (2672435, 4150),
    "heavy, 50,000": (1494069, 6300),
    "Peru's towers": (151895795, 28446),
}
MILLIONS = {"uniform": 2_000, "cities": 20_000, "heavy": 2_000}  # mean degrees
SHAPES = {2: Intervals, 3: Disks, 4: Boxes}  # by their number of columns
SMALL_SIZES = {"eps": 0.5, "psi": 32}
PERU = Path(os.environ.get("DENSEDISKS_DATA", ""), "peru_cell_towers.csv.gz")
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


def measure(columns, algorithm, options):
    """Time, results and memory, from a process of its own so that the memory is this call's.

    With a `count` among the options it measures `regions`, and else `densest`.
    """
    solve = regions if "count" in options else densest
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        seconds, found, peak = pool.apply(
            warm_call, (columns, solve, options | {"algorithm": algorithm})
        )
    return seconds, found if "count" in options else [found], peak


@cache
def peru():
    return load(PERU).scene


def peru_columns():
    return peru().disks.x, peru().disks.y, peru().disks.r


def assert_has_perus_cities(found):
    places = peru().geography
    middles = [np.median([places.lon[r.members], places.lat[r.members]], axis=1) for r in found]
    for city, place in PERU_CITIES.items():
        assert np.linalg.norm(np.subtract(middles, place), axis=1).min() < 0.1, city


def rows():
    """The algorithm, its options, the scene's name, and a way to make the scene."""

    def each_kind(algorithm, options, n, degree=None):
        for kind in KINDS:
            make = partial(workload, kind, n, degree or MILLIONS[kind])
            yield algorithm, options, f"{kind}, {n:,}", make

    close = {"eps": 0.03}
    yield from each_kind("exact", {}, 50_000, 400)
    yield from each_kind("auto", close, 100_000, 2_000)
    yield from each_kind("auto", close, 10**6)
    yield "auto", close, "boxes, cities, 1,000,000", partial(boxes, "cities", 10**6, 20_000)
    yield "auto", close, "intervals, 1,000,000", partial(intervals, 10**6, 20_000)
    if PERU.exists():
        yield "exact", {}, "Peru's towers", peru_columns
        yield "auto", {"eps": 0.01}, "Peru's towers", peru_columns
        yield "auto", close | {"count": 12}, "Peru's towers", peru_columns
    for algorithm in "peel", "sample":
        yield from each_kind(algorithm, {"eps": 0.5}, 100_000, 2_000)


def in_b(share):
    return f"B/{float(f'{1 / share:.3g}'):g}" if share < 1 else f"{share:.2g} B"


def yardstick():
    scene = workload("cities", 50_000, 400)
    B, (edges, members) = timed(lambda: by_referee(*scene))
    assert (edges, len(members)) == OPTIMA["cities, 50,000"]
    return B


def main(*words):
    B = float(os.environ.get("DENSEDISKS_B") or yardstick())
    print(f"B = {B:.1f} s\n\n| Work | Scene | Time | In B | Memory | Bound above the answer |")
    print("|---|---|---|---|---|---|", flush=True)
    for algorithm, options, scene, make in rows():
        work = f"`{algorithm}`" + (f", ε = {options['eps']}" if options else "")
        work += f", {options['count']} regions" if "count" in options else ""
        if not all(word in f"{work} {scene}" for word in words):
            continue
        seconds, found, peak = measure(make(), algorithm, options)
        gap = max(result.upper_bound / result.density - 1 for result in found)
        cells = f"{seconds:.2f} s", in_b(seconds / B), f"{peak / 1e9:.2f} GB", f"{gap:.1%}"
        print(f"| {work} | {scene} | {' | '.join(cells)} |", flush=True)
        assert algorithm != "auto" or gap <= options["eps"]
        assert algorithm != "exact" or (found[0].edges, len(found[0].members)) == OPTIMA[scene]
        if "count" in options:
            assert_has_perus_cities(found)


if __name__ == "__main__":
    main(*sys.argv[1:])
