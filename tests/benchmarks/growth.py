"""Time and memory of the paper's algorithms, on ten times the disks and 100 times the pairs."""

import tracemalloc

from algorithms import Disks, densest
from tests.benchmarks.solving import SMALL_SIZES, timed, warm_up
from tests.benchmarks.workloads import KINDS, workload

DRAWS_PER_DISK = 20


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


def main():
    print("| Work | Scene | Time | Times longer | Memory | Times more |")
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


if __name__ == "__main__":
    main()
