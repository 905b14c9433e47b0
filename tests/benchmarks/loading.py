"""How long a million rows take to load, against numpy.loadtxt on the clean file.

Also the longest that another thread, such as the window's, had to wait meanwhile.

    python -m tests.benchmarks.loading [ROWS [KIND ...]]
"""

import gzip
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import shapely

from tests.viewer.files.maps import write_layer
from tests.viewer.files.workbooks import workbook
from viewer.files import load, save_scene
from viewer.scene import Settings

REPEATS = 3


def lines(head, pattern, rows, tail=""):
    return head + "".join(pattern.format(*row, i=i) for i, row in enumerate(rows)) + tail


def clean(rows):
    return lines("x,y,r\n", "{},{},{}\n", rows)


def with_gaps(rows):
    filled = (row if i % 100 else (*row[:2], "NA") for i, row in enumerate(rows))
    return "Survey of 2024\n\n" + clean(filled) + "\nSource: the survey office\n"


def geojson(rows):
    point = '{{"type":"Feature","geometry":{{"type":"Point","coordinates":[{},{}]}},'
    features = lines("", point + '"properties":{{"radius":{}}}}},\n', rows)
    return '{"type":"FeatureCollection","features":[\n' + features[:-2] + "]}"


def write_scene(path, rows):
    path.with_suffix(".csv").write_text(clean(rows))
    save_scene(path, load(path.with_suffix(".csv")).scene, Settings())


def write_geopackage(path, rows):
    lon, lat, radius = np.transpose(rows)
    write_layer(path.with_suffix(".gpkg"), shapely.points(lon, lat), radius=radius).replace(path)


def text(make, encoding="utf-8"):
    return lambda path, rows: path.write_bytes(make(rows).encode(encoding))


def patterned(head, pattern, tail=""):
    return text(lambda rows: lines(head, pattern, rows, tail))


KINDS = {
    "clean": text(clean),
    "gzip": lambda path, rows: path.write_bytes(gzip.compress(clean(rows).encode(), 1)),
    "utf-16": text(lambda rows: clean(rows).replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
    "decimal-commas": text(lambda rows: clean(rows).replace(",", ";").replace(".", ",")),
    "aligned": patterned("x y r\n", "{:12} {:12} {:10}\n"),
    "quoted": patterned('"x","y","r"\n', '"{}","{}","{}"\n'),
    "labels": patterned("x,y,r,label\n", "{},{},{},disk {i}\n"),
    "geographic": patterned("lon,lat,range\n", "{},{},{}\n"),
    "gaps": text(with_gaps),
    "units": patterned("lon,lat,r\n", "{},{},{} m\n"),
    "xlsx": lambda path, rows: path.write_bytes(workbook(Sheet=["xyr", *rows])),
    "geojson": text(geojson),
    "geopackage": write_geopackage,
    "svg": patterned("<svg>\n", '<circle cx="{}" cy="{}" r="{}"/>\n', "</svg>"),
    "scene": write_scene,
}


def watched(work):
    """The seconds that the work takes on a thread, and the longest wait of this one."""
    results = []  # kept, so that freeing them is not timed
    worker = threading.Thread(target=lambda: results.append(work()))
    start = last = time.perf_counter()
    longest = 0.0
    worker.start()
    while worker.is_alive():
        worker.join(0.01)
        longest, last = max(longest, time.perf_counter() - last), time.perf_counter()
    assert results, "the work failed"
    return last - start, longest


def measure(path, baseline):
    """The two alternate, so that both meet the same load on the machine."""
    ours, theirs = [], []
    while len(ours) < REPEATS and sum(seconds for seconds, _ in ours) < 5:
        theirs.append(watched(lambda: np.loadtxt(baseline, delimiter=",", skiprows=1))[0])
        ours.append(watched(lambda: load(path)))
    return min(ours)[0], min(ours)[0] / min(theirs), max(pause for _, pause in ours)


def main(count=1_000_000, kinds=()):
    random = np.random.default_rng(0)
    # An array, since a million lists would slow the garbage collector during the loads.
    rows = np.round(random.uniform([-80, -40, 1], [-20, 40, 999], (count, 3)), 6)
    print(f"| {count:,} rows | Time | Times loadtxt | Longest pause |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        baseline, path = Path(folder, "baseline.csv"), Path(folder, "disks")
        baseline.write_text(clean(rows.tolist()))
        for kind in kinds or KINDS:
            KINDS[kind](path, rows.tolist())
            seconds, ratio, pause = measure(path, baseline)
            print(f"| {kind} | {seconds:.2f} s | {ratio:.1f} | {pause * 1000:.0f} ms |", flush=True)
    floor = watched(lambda: sum(1 for _ in range(50 * count)))[1]
    print(f"\nThe machine's own noise: a plain Python loop makes a pause of {floor * 1000:.0f} ms.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), kinds=sys.argv[2:])
