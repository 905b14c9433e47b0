"""What it costs to keep the proof through an edit, against a new solve at 3%.

python -m tests.benchmarks.following
"""

from functools import partial

import numpy as np

from algorithms import Disks, densest
from algorithms.solvers.following import KeptProof
from tests.benchmarks.solving import timed
from tests.benchmarks.workloads import workload

EPS, MOVES = 0.03, 40


def dragged(columns, disks):
    """The scenes of a drag that takes these disks a tenth of the way across."""
    for _ in range(MOVES):
        columns = columns.copy()
        columns[0, disks] += 0.1 / MOVES
        yield Disks(*columns)


def deleted(columns, disks):
    for count in range(1, MOVES + 1):
        yield Disks(*np.delete(columns, disks[:count], axis=1))


def main():
    columns = workload("cities", 100_000, 2_000)
    disks = Disks(*columns)
    runs = [timed(partial(densest, disks, eps=EPS)) for _ in range(4)][1:]  # warm
    solve, result = sorted(runs, key=lambda run: run[0])[1]
    edits = {
        "drag a member of the answer": dragged(columns, result.members[:1]),
        "drag ten members": dragged(columns, result.members[:10]),
        "delete a member": deleted(columns, result.members),
    }
    print(f"A new solve of cities, 100,000, takes {solve:.2f} s.\n")
    print("| Edit | Time | Times less than a solve |\n|---|---|---|")
    for name, scenes in edits.items():
        proof, times = KeptProof.of(disks, result), []
        for scene in scenes:
            seconds, proof = timed(partial(proof.after, scene))
            times.append(seconds)
        assert proof.best.density <= densest(scene, "exact").density <= proof.upper_bound
        print(f"| {name} | {np.median(times) * 1000:.1f} ms | {solve / np.median(times):.0f} |")


if __name__ == "__main__":
    main()
