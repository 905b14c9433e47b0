"""Every figure of docs/speed.md, in full: python -m tests.benchmarks [PART ...]

`solving:exact,Peru` runs only the rows that have all these words, and so does `tangent:halo`.
"""

import subprocess
import sys
import time

PARTS = (
    "solving",
    "growth",
    "tangent",
    "pairs",
    "scaling",
    "following",
    "drawing",
    "motion",
    "mapping",
    "window",
    "explaining",
    "loading",
    "rows",
)

for asked in sys.argv[1:] or PARTS:  # a process for each, so that none warms up another
    part, *words = asked.replace(":", ",").split(",")
    if part not in PARTS:
        sys.exit(f"{part!r} is no part of the benchmark: choose from {', '.join(PARTS)}")
    print(f"\n## {part.title()}\n", flush=True)
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{part}", *words], check=True)
    print(f"\nThis part took {time.perf_counter() - start:.0f} s.", flush=True)
