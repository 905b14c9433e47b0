"""How long it takes to filter, sort and search a million rows, against numpy.loadtxt on them.

Each is the first use of its column. Also the longest that another thread had to wait meanwhile.

    python -m tests.benchmarks.rows [ROWS]
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from tests.benchmarks.loading import lines, watched
from viewer.files import load
from viewer.files.rows.filtering import filtered
from viewer.files.rows.listing import Listing, RowChoice
from viewer.scene.filters import Filters, parse_condition


def tasks(scene):
    def where(text):
        return partial(filtered, scene, Filters((parse_condition(text),)))

    def listed(**choice):
        return partial(Listing, scene, (), RowChoice(**choice))

    listing = listed(column=5)()
    return {
        "filter on a few words": where("radio=LTE"),
        "filter on distinct numbers": where("range<500"),
        "merge duplicates": partial(filtered, scene, Filters(merge_duplicates=True)),
        "sort by distinct numbers": listed(column=4),
        "sort by distinct words": listed(column=2, descending=True),
        "search": listed(search="tower 12345"),
        "a screenful of sorted rows": lambda: [*map(listing.row, range(20))],
    }


def main(count=1_000_000):
    random = np.random.default_rng(0)
    numbers = np.round(random.uniform([-80, -40, 1], [-20, 40, 999], (count, 3)), 6).tolist()
    radios = random.choice(["GSM", "UMTS", "LTE"], count).tolist()
    print(f"| {count:,} rows | Time | Times loadtxt | Longest pause |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path, rows = (
            Path(folder, "towers.csv"),
            ([a, *b] for a, b in zip(radios, numbers, strict=True)),
        )
        path.write_text(lines("name,radio,lon,lat,range\n", "tower {i},{},{},{},{}\n", rows))
        del numbers  # a million lists would slow the garbage collector
        baseline = partial(np.loadtxt, path, delimiter=",", skiprows=1, usecols=(2, 3, 4))
        for name, task in tasks(load(path).scene).items():
            theirs, (seconds, pause) = watched(baseline)[0], watched(task)
            ratio = seconds / theirs
            print(f"| {name} | {seconds:.2f} s | {ratio:.1f} | {pause * 1000:.0f} ms |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
