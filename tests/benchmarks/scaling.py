"""Time against disks, beside OR-Tools and NetworkX, as a table and as docs/images/speed.svg.

python -m tests.benchmarks.scaling
"""

from functools import partial
from pathlib import Path

import networkx as nx
from matplotlib import rc_context
from matplotlib.figure import Figure

from algorithms import Disks, densest
from tests.benchmarks import referee
from tests.benchmarks.solving import by_referee, timed, warm_up
from tests.benchmarks.workloads import workload

PLOT = Path(__file__).parents[2] / "docs" / "images" / "speed.svg"
SIZES = 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000  # a disk touches one in 50, on average


def by_networkx(x, y, r):
    graph = nx.Graph(referee.planar_pairs(x, y, r).T.tolist())
    return nx.approximation.densest_subgraph(graph, iterations=10, method="greedy++")


def ours(algorithm, **options):
    return lambda *columns: densest(Disks(*columns), algorithm, **options)


# Each solver, the most disks that it is given, and its line.
SOLVERS = {
    "NetworkX, 10 rounds of greedy++": (by_networkx, 10_000, "s:", "#777777"),
    "OR-Tools, exact": (by_referee, 30_000, "^:", "#000000"),
    "exact": (ours("exact"), 100_000, "^-", "#009e73"),
    "sample, ε = 0.5": (ours("sample", eps=0.5), 100_000, "D-", "#cc79a7"),
    "peel, ε = 0.5": (ours("peel", eps=0.5), 100_000, "v-", "#e69f00"),
    "auto, ε = 0.03": (ours("auto", eps=0.03), 1_000_000, "o-", "#0072b2"),
}


def draw(times):
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.subplots()
    for name, (_, _, style, colour) in SOLVERS.items():
        axes.loglog(SIZES[: len(times[name])], times[name], style, color=colour, label=name)
    axes.set_xticks(
        SIZES, [f"{n:,}\n{n * n / 100:.0e}".replace("+0", "").replace("+", "") for n in SIZES]
    )
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set(xlabel="Disks, and touching pairs", ylabel="Seconds")
    axes.grid(color="#dddddd")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "speed"}):
        figure.savefig(PLOT, metadata={"Date": None})


def main():
    warm_up()
    scenes, times = [workload("cities", n, n / 50) for n in SIZES], {}
    print(f"| Seconds for | {' | '.join(f'{n:,}' for n in SIZES)} |\n|---|{'---|' * len(SIZES)}")
    for name, (solve, most, *_) in SOLVERS.items():
        times[name] = [timed(partial(solve, *s))[0] for s in scenes if s.shape[1] <= most]
        cells = [f"{float(f'{seconds:.2g}'):g}" for seconds in times[name]] + [""] * len(SIZES)
        print(f"| {name} | {' | '.join(cells[: len(SIZES)])} |", flush=True)
    draw(times)


if __name__ == "__main__":
    main()
